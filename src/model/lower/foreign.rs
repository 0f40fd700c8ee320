//! Turns the document of another tool's file into drafts.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::borrowed::Borrowed;
use super::builder::{BodyBuilder, Outgoing};
use super::draft::{Draft, Evaluation, Start};
use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::model::document::{Action, AutomatonDecl, Document, Requirement};
use crate::model::{Alias, Content, Role, Unit};
use crate::system::{Domain, Expr, Rewritten, Rule, Update, Variable, VariableId};

/// The documents that were declared without error.
pub type Documents<'a> = Vec<(&'a Document, Numbering)>;

/// The model's numbers for a document's events and automata.
pub struct Numbering {
    pub events: Vec<Event>,
    pub automata: Vec<u32>,
    /// By their numbers in expressions.
    borrowed: FxHashMap<usize, Borrowed>,
    definitions: RefCell<Rewritten>,
}

impl Lowering<'_> {
    pub(super) fn declare_document(
        &mut self,
        document: &Document,
        alias: Option<&Alias>,
    ) -> Fallible<Vec<u32>> {
        let items: Vec<_> = document.items().collect();
        if let Some(alias) = alias {
            let has = |role| items.iter().any(|item| item.2 == Some(role));
            if items.is_empty() {
                return Err(self.bad_import(alias, "the file holds no automaton"));
            } else if has(Role::Plant) && (has(Role::Controller) || has(Role::Property)) {
                return Err(self.bad_import(alias, "the file holds plants too"));
            } else if has(Role::Plant) && has(Role::Spec) {
                return Err(self.bad_import(alias, "the file holds both plants and specs"));
            }
        }

        let mut ids = Vec::new();
        for (at, &(name, span, role)) in items.iter().enumerate() {
            let role = alias.map_or(role.unwrap_or(Role::Plant), |alias| alias.role);
            let mut draft =
                Draft { body: Evaluation::Failed, is_foreign: true, ..Draft::new(role) };
            draft.is_enforced = document.enforced.contains(name);
            draft.is_invented =
                document.invented.contains(name) && (alias.is_none() || items.len() > 1);
            self.report.charge(Quantity::Declarations, 1, span)?;
            if let Some(automaton) = document.automata.get(at) {
                self.report.charge(Quantity::States, automaton.states.len(), span)?;
                for state in &automaton.states {
                    self.report.enter(&mut draft.states, &state.name, state.span)?;
                }
                let mut initial = automaton.initial.iter().map(|&state| state as u32);
                draft.start = initial.next().map_or(Start::Nowhere, Start::At);
                (draft.other_starts, draft.is_input) = (initial.collect(), automaton.is_input);
                draft.is_variable = automaton.is_variable();
                draft.has_nameless_state = automaton.has_nameless_state;
                for variable in &automaton.variables {
                    self.report.enter(&mut draft.variable_names, &variable.name, variable.span)?;
                    let (domain, initial) = (variable.domain.clone(), variable.initial.clone());
                    if let Domain::Enum(enumeration) = &domain
                        && self.enum_names.insert(enumeration.name.clone(), variable.span).is_ok()
                    {
                        self.enums.push(enumeration.clone());
                    }
                    draft.variables.push(Variable { domain, initial });
                }
            }
            let span = alias.filter(|_| document.is_single()).map_or(span, |it| it.span);
            let name = alias
                .map_or_else(|| self.free_name(document, name), |it| it.name_of(name, document));
            ids.push(self.add_draft(&name, span, draft));
        }
        let ids: Vec<u32> = ids.into_iter().collect::<Fallible<_>>()?;
        if let Some(alias) = alias.filter(|_| ids.len() > 1) {
            self.add_composition(alias, ids.clone())?;
        }
        Ok(ids)
    }

    /// Takes each document with its drafts, and leaves out those that fail.
    pub(super) fn define_documents<'d>(
        &mut self,
        declared: Vec<(&'d Document, Vec<u32>)>,
    ) -> Documents<'d> {
        let define = |(document, ids)| Some((document, self.define_document(document, ids).ok()?));
        declared.into_iter().filter_map(define).collect()
    }

    fn define_document(&mut self, document: &Document, ids: Vec<u32>) -> Fallible<Numbering> {
        let events = document.events.iter().map(|event| self.event_names.get(&event.name));
        let events = events.collect::<Option<_>>().ok_or(Failed)?;
        let borrowed = (document.automata.len()..).zip(&document.borrowed);
        let borrowed =
            borrowed.map(|(at, it)| Ok((at, self.borrow(it)?))).collect::<Fallible<_>>()?;
        let numbering =
            Numbering { events, automata: ids, borrowed, definitions: RefCell::default() };
        self.note_choices(document, &numbering);
        for (at, &id) in numbering.automata.iter().enumerate() {
            let builder = match at.checked_sub(document.automata.len()) {
                None => self.foreign_automaton(id, &document.automata[at], &numbering)?,
                Some(at) => self.foreign_requirement(&document.requirements[at], &numbering),
            };
            self.drafts[id as usize].body = Evaluation::Ready(self.end_body(id, builder));
        }
        Ok(numbering)
    }

    /// A rule on events that its own file cannot do applies to those that other files' plants bring.
    pub(super) fn wake_dormant_rules(&mut self, documents: &Documents) {
        let possible = self.plant_events();
        for (document, numbering) in documents {
            for mut it in document.dormant.iter().cloned() {
                if let Rule::Allow { events, .. } = &mut it.rule {
                    *events = events.filter(|it| possible.contains(numbering.events[it as usize]));
                    if events.is_empty() {
                        continue;
                    }
                }
                let name = self.free_name(document, &it.name);
                let Ok(id) = self.add_draft(&name, it.span, Draft::new(it.role)) else { continue };
                let body = self.end_body(id, self.foreign_requirement(&it, numbering));
                self.drafts[id as usize].body = Evaluation::Ready(body);
            }
        }
    }

    /// Two readers may have made up the same name.
    fn free_name(&self, document: &Document, name: &str) -> String {
        if !document.invented.contains(name) || self.automaton_names.get(name).is_none() {
            return name.into();
        }
        let is_it = |unit: &&Unit| matches!(unit.content, Content::Foreign(it) if std::ptr::eq(it, document));
        format!("import{}.{name}", 1 + self.units.iter().take_while(|unit| !is_it(unit)).count())
    }

    pub(super) fn foreign_automaton(
        &self,
        id: u32,
        automaton: &AutomatonDecl,
        numbering: &Numbering,
    ) -> Fallible<BodyBuilder> {
        let mut builder = BodyBuilder::default();
        let marked = automaton.states.iter().enumerate().filter(|(_, state)| state.marked);
        builder.marked = Some(marked.map(|(at, _)| at).collect());
        let mut edges: Vec<_> = automaton.edges.iter().collect();
        let on_edges = edges.iter().map(|edge| (edge.event, edge.span));
        let listed = automaton.alphabet.iter().map(|&event| (event, automaton.span));
        on_edges.chain(listed).try_for_each(|(event, span): (usize, Span)| {
            let is_new = builder.mention(numbering.events[event], span);
            self.report.charge(Quantity::Mentions, is_new.into(), span)
        })?;
        edges.sort_by_key(|edge| edge.source);
        for row in edges.chunk_by(|a, b| a.source == b.source) {
            for edge in row {
                let action = edge.action.as_ref().and_then(|it| self.foreign_action(it, numbering));
                if action.as_ref().is_some_and(|action| action.guard == Expr::FALSE) {
                    continue;
                }
                let (event, target) = (numbering.events[edge.event], edge.target as u32);
                self.add_edge(&mut builder, Outgoing { event, target, action, span: edge.span })?;
            }
            self.end_row(id, row[0].source as u32, &mut builder);
        }
        Ok(builder)
    }

    fn foreign_requirement(&self, requirement: &Requirement, numbering: &Numbering) -> BodyBuilder {
        let condition = self.renumber(requirement.rule.condition(), numbering);
        let mut rule = requirement.rule.with_condition(condition);
        if let Rule::Allow { events, .. } = &mut rule {
            *events = events.iter().map(|event| numbering.events[event as usize]).collect();
        }
        let mut builder = BodyBuilder::default();
        builder.rules.push((rule, requirement.span));
        builder
    }

    fn foreign_action(&self, action: &Action, numbering: &Numbering) -> Option<Box<Action>> {
        let update = |it: &Update| Update { value: self.renumber(&it.value, numbering), ..*it };
        let updates = action.updates.iter().map(update).collect();
        Action::new(self.renumber(&action.guard, numbering), updates)
    }

    pub(super) fn renumber(&self, expr: &Expr, numbering: &Numbering) -> Expr {
        let draft = |automaton: usize| &self.drafts[numbering.automata[automaton] as usize];
        let replace = &mut |part: &Expr| match part {
            Expr::InState { component, states, .. }
                if let Some(it) = numbering.borrowed.get(component) =>
            {
                Some(
                    self.drafts[it.draft as usize]
                        .test(states.iter().map(|at| it.states[at as usize])),
                )
            }
            Expr::Variable(id, _) if let Some(it) = numbering.borrowed.get(&id.component) => {
                Some(self.drafts[it.draft as usize].variable(it.variables[id.index]))
            }
            Expr::InState { component, states, .. } => {
                Some(draft(*component).test(states.iter().map(|state| state as u32)))
            }
            Expr::Variable(id, domain) => {
                let component = draft(id.component).component;
                Some(Expr::Variable(VariableId { component, ..*id }, domain.clone()))
            }
            _ => None,
        };
        expr.rewrite_sharing(replace, &mut numbering.definitions.borrow_mut())
    }
}
