//! Turns instantiated CIF components into a document's automata and requirements.

use super::ranges::test_invariants_first;
use super::scopes::{ScopeId, Scopes};
use super::syntax::tree::{self, Automaton, Direction, Kind, Member};
use super::values::Evaluator;
use crate::diagnostics::Span;
use crate::diagnostics::catalogue::formats::UNSUPPORTED_CONSTRUCT;
use crate::formats::distinct::Distinct;
use crate::formats::read::nondeterminism::split_events;
use crate::formats::read::problem::{
    events_used, free_spec_events, report_if_no_start, report_supervisors,
};
use crate::formats::read::source::{Fallible, Findings, Stored};
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, Requirement, StateDecl};
use crate::system::{Expr, Role, Rule};

pub struct Flattener<'t> {
    pub scopes: &'t Scopes<'t>,
    pub evaluator: Evaluator<'t>,
    pub document: Document,
    /// The edges that send or receive, until all are known.
    pub transfers: Vec<Transfer<'t>>,
    pub only_supervisors: bool,
    pub judges_supervisors: bool,
    names: Distinct,
}

/// An edge that sends or receives.
pub struct Transfer<'t> {
    pub scope: ScopeId,
    pub automaton: usize,
    /// Without its guard and updates.
    pub edge: EdgeDecl,
    pub direction: &'t Direction,
    pub guard: Expr,
    pub updates: &'t [tree::Update],
}

pub fn flatten<'t>(scopes: &'t Scopes<'t>, wanted: Stored) -> Fallible<Document> {
    let order = scopes.in_order();
    let automata = || order.iter().filter_map(|&id| Some((id, scopes.all[id].automaton()?)));
    let is_supervisor = |automaton: &Automaton| automaton.kind == Some(Kind::Supervisor);
    let only_supervisors = automata().all(|(_, automaton)| is_supervisor(automaton));
    let stored = automata().filter(|(_, automaton)| is_supervisor(automaton));
    let stored: Vec<_> =
        stored.map(|(id, _)| (scopes.all[id].name.clone(), scopes.all[id].span)).collect();
    let judges_supervisors = wanted == Stored::Everything;
    if !judges_supervisors {
        report_supervisors(&stored, only_supervisors, &mut scopes.findings.borrow_mut());
    }

    let mut flattener = Flattener {
        scopes,
        evaluator: Evaluator::new(scopes, vec![None; scopes.all.len()]),
        document: Document { events: scopes.events.clone(), ..Document::default() },
        transfers: Vec::new(),
        only_supervisors,
        judges_supervisors,
        names: Distinct::default(),
    };
    let keeps_all = only_supervisors || judges_supervisors;
    let kept = || automata().filter(|(_, automaton)| keeps_all || !is_supervisor(automaton));
    kept().for_each(|(id, automaton)| flattener.declare_automaton(id, automaton));
    order.iter().try_for_each(|&id| flattener.declare_variables(id))?;
    let Document { automata, events, .. } = &flattener.document;
    let names = automata.iter().map(|it| &it.name).chain(events.iter().map(|it| &it.name));
    flattener.names = names.collect();

    kept().try_for_each(|(id, automaton)| flattener.edges(id, automaton))?;
    order.iter().try_for_each(|&id| flattener.predicates(id))?;
    flattener.initial_values(&order)?;
    flattener.channels()?;
    if scopes.findings.borrow().has_errors() {
        return Ok(Document::default());
    }
    flattener.check_validity(&order);
    flattener.finish()
}

impl Flattener<'_> {
    /// Reports an unsupported construct and goes on, so that one run names them all.
    pub fn attempt<T>(&self, result: Fallible<T>) -> Fallible<Option<T>> {
        match result {
            Err(error) if error.code == UNSUPPORTED_CONSTRUCT => {
                self.scopes.findings.borrow_mut().add(*error);
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    /// Adds a rule, under the name that the file gives it or else as `unnamed`.
    pub fn require(
        &mut self,
        (id, given, unnamed): (ScopeId, Option<&str>, &str),
        span: Span,
        role: Role,
        rule: Rule,
    ) -> Fallible<()> {
        let name = self.names.claim(self.scopes.all[id].qualify(given.unwrap_or(unnamed)));
        self.document.invented.extend(given.is_none().then(|| name.clone()));
        self.scopes.charge_name(&name, span)?;
        self.document.requirements.push(Requirement { name, span, role, rule });
        Ok(())
    }

    fn declare_automaton(&mut self, id: ScopeId, written: &Automaton) {
        let scope = &self.scopes.all[id];
        let mut automaton = AutomatonDecl::new(scope.name.clone(), scope.span);
        automaton.role = match written.kind {
            Some(Kind::Plant) => Some(Role::Plant),
            Some(Kind::Requirement) => Some(Role::Spec),
            Some(Kind::Supervisor) => self.judges_supervisors.then_some(Role::Controller),
            None => {
                let message = format!("`{}` has no kind; it is read as a plant", scope.name);
                self.scopes.findings.borrow_mut().doubt(scope.span, message);
                None
            }
        };
        for location in &written.locations {
            let (mut name, span) = (location.name.text.clone(), location.name.span);
            if name.is_empty() {
                (name, automaton.has_nameless_state) = ("only".into(), true);
                let variables =
                    || scope.members().filter(|it| matches!(it.1, Member::Discrete(..)));
                while variables().any(|(word, _)| word.text == name) {
                    name.push('_');
                }
            }
            automaton.states.push(StateDecl { name, span, marked: false });
        }
        self.evaluator.automata[id] = Some(self.document.automata.len());
        self.document.automata.push(automaton);
    }

    fn finish(self) -> Fallible<Document> {
        let Self { scopes, mut document, mut names, .. } = self;
        let findings = &mut *scopes.findings.borrow_mut();
        set_dormant_apart(&mut document, &mut names, findings);
        for event in document.events.iter().filter(|event| event.controllable.is_none()) {
            let message =
                format!("`{}` is uncontrollable unless another file says otherwise", event.name);
            findings.doubt(event.span, message);
        }
        free_spec_events(&mut document, &mut names, findings);
        document.automata.iter().for_each(|automaton| report_if_no_start(automaton, findings));
        split_events(&mut document, findings)?;
        test_invariants_first(&mut document, &mut names)?;
        enforce_requirements(&mut document);
        Ok(document)
    }
}

/// ESCET leaves requirements beside a supervisor, and simplifies its guards as if they are enforced.
fn enforce_requirements(document: &mut Document) {
    if document.items().any(|(.., role)| role == Some(Role::Controller)) {
        let specs = document.items().filter(|(.., role)| *role == Some(Role::Spec));
        document.enforced = specs.map(|(name, ..)| name.into()).collect();
    }
}

/// An event in no alphabet never happens, and a condition on it must not bring it to life.
fn set_dormant_apart(document: &mut Document, names: &mut Distinct, findings: &mut Findings) {
    let used = events_used(document, |_| true);
    document.requirements.retain_mut(|Requirement { name, span, role, rule }| {
        let Rule::Allow { events, condition } = rule else { return true };
        let unused = events.filter(|event| !used[event as usize]);
        *events = events.difference(&unused);
        for event in unused.iter() {
            let name = &document.events[event as usize].name;
            let message =
                format!("no automaton here has `{name}`, so only another file's plant can do it");
            findings.doubt(*span, message);
        }
        if !unused.is_empty() {
            let name = if events.is_empty() { name.clone() } else { names.claim(name.clone()) };
            document.invented.insert(name.clone());
            let rule = Rule::Allow { events: unused, condition: condition.clone() };
            document.dormant.push(Requirement { name, span: *span, role: *role, rule });
        }
        !events.is_empty()
    });
}
