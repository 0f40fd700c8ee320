//! Turns instantiated CIF components into a document's automata and requirements.

use std::collections::BTreeMap;

use std::ops::Not;

use super::conditions::Translator;
use super::scopes::{ScopeId, Scopes, Symbol};
use super::tree::{Automaton, Constraints, Invariant, Kind, Path};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::problem::{
    events_used, free_spec_events, report_no_initial_state, report_supervisors,
};
use crate::formats::read::source::{Fallible, Findings, malformed};
use crate::model::Role;
use crate::model::document::{Action, AutomatonDecl, Document, EdgeDecl, Requirement, StateDecl};
use crate::system::{Expr, Rule};

const TRUE: Expr = Expr::Bool(true);
const FALSE: Expr = Expr::Bool(false);

pub fn flatten<'a>(scopes: &'a Scopes<'a>, findings: &'a mut Findings) -> Fallible<Document> {
    let order = scopes.in_order();
    let automata = || order.iter().filter_map(|&id| Some((id, scopes.all[id].automaton()?)));
    let is_supervisor = |automaton: &Automaton| automaton.kind == Some(Kind::Supervisor);
    let only_supervisors = automata().all(|(_, automaton)| is_supervisor(automaton));
    let stored = automata().filter(|(_, automaton)| is_supervisor(automaton));
    let stored: Vec<_> =
        stored.map(|(id, _)| (scopes.all[id].name.clone(), scopes.all[id].span)).collect();
    report_supervisors(&stored, only_supervisors, findings);

    let mut flattener = Flattener {
        scopes,
        translator: Translator { scopes, automata: vec![None; scopes.all.len()] },
        document: Document { events: scopes.events.clone(), ..Document::default() },
        names: Distinct::default(),
        only_supervisors,
        findings,
    };
    let kept = || automata().filter(|(_, automaton)| only_supervisors || !is_supervisor(automaton));
    for (at, (id, _)) in kept().enumerate() {
        flattener.translator.automata[id] = Some(at);
        flattener.names.reserve(&scopes.all[id].name);
    }
    scopes.events.iter().for_each(|event| _ = flattener.names.reserve(&event.name));
    for (id, automaton) in kept() {
        flattener.automaton(id, automaton)?;
    }
    for &id in &order {
        flattener.predicates(id)?;
    }
    flattener.finish()
}

struct Flattener<'a> {
    scopes: &'a Scopes<'a>,
    translator: Translator<'a>,
    document: Document,
    names: Distinct,
    only_supervisors: bool,
    findings: &'a mut Findings,
}

impl Flattener<'_> {
    fn automaton(&mut self, id: ScopeId, written: &Automaton) -> Fallible<()> {
        let scope = &self.scopes.all[id];
        let mut automaton = AutomatonDecl::new(scope.name.clone(), scope.span);
        automaton.role = match written.kind {
            Some(Kind::Plant) => Some(Role::Plant),
            Some(Kind::Requirement) => Some(Role::Spec),
            Some(Kind::Supervisor) => None,
            None => {
                self.findings.doubt(
                    scope.span,
                    format!("`{}` has no kind; it is read as a plant", scope.name),
                );
                None
            }
        };
        let declared = written.alphabet.as_ref().map(|paths| self.events(paths, id)).transpose()?;

        for (source, location) in written.locations.iter().enumerate() {
            let name = if location.name.text.is_empty() { "only" } else { &location.name.text };
            automaton.states.push(StateDecl {
                name: name.into(),
                span: location.name.span,
                marked: false,
            });
            for edge in &location.edges {
                let target = edge.target.as_ref().map_or(Ok(source), |word| {
                    let unknown =
                        || malformed(word.span, format!("there is no location `{}`", word.text));
                    scope.location(&word.text).ok_or_else(unknown)
                })?;
                let guard = self.translator.all(&edge.guards, id)?;
                for path in &edge.events {
                    let (event, span) = (self.event(path, id)?, path.span);
                    if declared.as_ref().is_some_and(|events| events.binary_search(&event).is_err())
                    {
                        return Err(malformed(
                            span,
                            "this event is not in the automaton's `alphabet`",
                        ));
                    }
                    automaton.alphabet.push(event);
                    let guard = self.translator.copy(&guard, span)?;
                    add_edge(
                        &mut automaton,
                        EdgeDecl { source, event, target, action: None, span },
                        guard,
                    );
                }
            }
        }
        automaton.alphabet.extend(declared.into_iter().flatten());
        automaton.alphabet.sort_unstable();
        automaton.alphabet.dedup();

        if let Some(paths) = &written.monitor {
            let events =
                if paths.is_empty() { automaton.alphabet.clone() } else { self.events(paths, id)? };
            if events.iter().any(|event| automaton.alphabet.binary_search(event).is_err()) {
                return Err(malformed(paths[0].span, "a monitored event must be in the alphabet"));
            }
            self.monitor(&mut automaton, &events)?;
        }
        self.document.automata.push(automaton);
        Ok(())
    }

    /// A monitor never blocks: where no edge is enabled, it stays.
    fn monitor(&self, automaton: &mut AutomatonDecl, events: &[usize]) -> Fallible<()> {
        self.scopes.charge(automaton.states.len().saturating_mul(events.len()), automaton.span)?;
        let mut enabled: BTreeMap<_, Vec<Expr>> = BTreeMap::new();
        for edge in &automaton.edges {
            let guard = self
                .translator
                .copy(edge.action.as_ref().map_or(&TRUE, |it| &it.guard), edge.span)?;
            enabled.entry((edge.source, edge.event)).or_default().push(guard);
        }
        for source in 0..automaton.states.len() {
            for &event in events {
                let guard =
                    Expr::not(Expr::any(enabled.remove(&(source, event)).unwrap_or_default()));
                let span = automaton.states[source].span;
                add_edge(
                    automaton,
                    EdgeDecl { source, event, target: source, action: None, span },
                    guard,
                );
            }
        }
        Ok(())
    }

    /// The initialisation and marker predicates and the invariants of a component.
    fn predicates(&mut self, id: ScopeId) -> Fallible<()> {
        let scope = &self.scopes.all[id];
        let place = self.translator.automata[id];
        if scope.automaton().is_some() && place.is_none() {
            return Ok(());
        }
        for body in &scope.bodies {
            self.constraints(&body.constraints, id, &TRUE)?;
        }
        let Some((automaton, written)) = place.zip(scope.automaton()) else { return Ok(()) };
        let mut initial = Vec::new();
        for (state, location) in written.locations.iter().enumerate() {
            let here = Expr::in_state(automaton, state as u32, written.locations.len() as u32);
            let (may_start, may_mark) = self.constraints(&location.constraints, id, &here)?;
            initial.extend(may_start.then_some(state));
            self.document.automata[automaton].states[state].marked = may_mark;
        }
        self.document.automata[automaton].initial = initial;
        Ok(())
    }

    /// Adds what must hold wherever `here` does. Tells whether a location with these constraints
    /// can be initial, and whether it can be marked.
    fn constraints(
        &mut self,
        written: &Constraints,
        id: ScopeId,
        here: &Expr,
    ) -> Fallible<(bool, bool)> {
        let when_here = |condition| Expr::any([Expr::not(here.clone()), condition]);
        // A location that is never initial or marked says so itself.
        let is_needed =
            |condition: &Expr| *condition != TRUE && (*condition != FALSE || *here == TRUE);
        let mut possible = (false, false);
        if let Some(first) = written.initial.first() {
            let condition = self.translator.all(&written.initial, id)?;
            possible.0 = condition != FALSE;
            if is_needed(&condition) {
                let rule = Rule::Initial(when_here(condition));
                self.require(id, None, "initial", first.span, Role::Plant, rule)?;
            }
        }
        if let Some(first) = written.marked.first() {
            let condition = self.translator.all(&written.marked, id)?;
            possible.1 = condition != FALSE;
            if is_needed(&condition) {
                let condition = when_here(condition);
                let is_spec = |at: usize| self.document.automata[at].role == Some(Role::Spec);
                let role = if condition.components().into_iter().any(is_spec) {
                    Role::Spec
                } else {
                    Role::Plant
                };
                self.require(id, None, "marking", first.span, role, Rule::Marked(condition))?;
            }
        }
        for invariant in &written.invariants {
            self.invariant(invariant, id, here)?;
        }
        Ok(possible)
    }

    fn invariant(&mut self, invariant: &Invariant, id: ScopeId, here: &Expr) -> Fallible<()> {
        let span = invariant.predicate.span;
        let (role, unnamed) = match invariant.kind {
            Kind::Supervisor if !self.only_supervisors => {
                self.findings.set_aside(span, "the invariants of a stored supervisor");
                return Ok(());
            }
            Kind::Plant | Kind::Supervisor => (Role::Plant, "invariant"),
            Kind::Requirement => (Role::Spec, "requirement"),
        };
        let condition = self.translator.one(&invariant.predicate, id)?;
        let rule = match &invariant.events {
            None => Rule::Never(Expr::all([here.clone(), Expr::not(condition)])),
            Some(paths) => Rule::Allow {
                events: self.events(paths, id)?.into_iter().map(|it| it as u32).collect(),
                condition: Expr::any([Expr::not(here.clone()), condition]),
            },
        };
        self.require(id, invariant.name.as_ref().map(|name| &*name.text), unnamed, span, role, rule)
    }

    fn require(
        &mut self,
        id: ScopeId,
        given: Option<&str>,
        unnamed: &str,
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

    fn finish(self) -> Fallible<Document> {
        let Self { mut document, mut names, findings, .. } = self;
        set_dormant_apart(&mut document, &mut names, findings);
        for event in document.events.iter().filter(|event| event.controllable.is_none()) {
            let message =
                format!("`{}` is uncontrollable unless another file says otherwise", event.name);
            findings.doubt(event.span, message);
        }
        free_spec_events(&mut document, &mut names, findings);
        let lost = document.automata.iter().filter(|automaton| automaton.initial.is_empty());
        lost.for_each(|automaton| report_no_initial_state(automaton, findings));
        Ok(document)
    }

    fn event(&self, path: &Path, id: ScopeId) -> Fallible<usize> {
        match self.scopes.resolve(path, id)? {
            Symbol::Event(event) => Ok(event),
            _ => Err(malformed(path.span, "this is not an event")),
        }
    }

    /// Sorted and distinct.
    fn events(&self, paths: &[Path], id: ScopeId) -> Fallible<Vec<usize>> {
        let mut events =
            paths.iter().map(|path| self.event(path, id)).collect::<Fallible<Vec<_>>>()?;
        events.sort_unstable();
        events.dedup();
        Ok(events)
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

fn add_edge(automaton: &mut AutomatonDecl, edge: EdgeDecl, guard: Expr) {
    if guard != FALSE {
        automaton.edges.push(EdgeDecl { action: Action::new(guard, Vec::new()), ..edge });
    }
}
