//! Turns the document of another tool's file into drafts.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::borrowed::Borrowed;
use super::draft::{BodyBuilder, Draft, Outgoing, Start};
use super::order::Evaluation;
use super::report::Quantity;
use super::surroundings::Documents;
use super::{Failed, Fallible, Lowering};
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::model::document::{Action, AutomatonDecl, Document, Requirement};
use crate::model::{Alias, Content, Role, Unit};
use crate::system::{
    Choice, Domain, Expr, Rewritten, Rule, Slot, StartStep, Update, Variable, VariableId,
};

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
        let automata = document.automata.iter().map(|a| (a.name.as_str(), a.span, a.role));
        let requirements =
            document.requirements.iter().map(|r| (r.name.as_str(), r.span, Some(r.role)));
        let items: Vec<_> = automata.chain(requirements).collect();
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
                    self.enter(&mut draft.states, &state.name, state.span)?;
                }
                let mut initial = automaton.initial.iter().map(|&state| state as u32);
                draft.start = initial.next().map_or(Start::Nowhere, Start::At);
                (draft.other_starts, draft.is_input) = (initial.collect(), automaton.is_input);
                draft.is_variable = automaton.is_variable();
                draft.has_nameless_state = automaton.has_nameless_state;
                for variable in &automaton.variables {
                    self.enter(&mut draft.variable_names, &variable.name, variable.span)?;
                    let (domain, initial) = (variable.domain.clone(), variable.initial.clone());
                    if let Domain::Enum(enumeration) = &domain
                        && self.enum_names.insert(enumeration.name.clone(), variable.span).is_ok()
                    {
                        self.enums.push(enumeration.clone());
                    }
                    draft.variables.push(Variable { domain, initial });
                }
            }
            ids.push(match alias {
                None => self.add_draft(&self.free_name(document, name), span, draft),
                Some(alias) if items.len() == 1 => self.add_draft(&alias.name, alias.span, draft),
                Some(alias) => self.add_draft(&format!("{}.{name}", alias.name), span, draft),
            });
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
        for step in document.startup.iter().flat_map(|startup| &startup.steps) {
            for slot in &step.slots {
                let events = step.choices.iter().map(|it| numbering.events[it.event as usize]);
                self.drafts[numbering.automata[slot.component()] as usize]
                    .start_events
                    .extend(events);
            }
        }
        for (at, &id) in numbering.automata.iter().enumerate() {
            let builder = match at.checked_sub(document.automata.len()) {
                None => self.foreign_automaton(id, &document.automata[at], &numbering)?,
                Some(at) => self.foreign_requirement(&document.requirements[at], &numbering),
            };
            self.drafts[id as usize].body = Evaluation::Ready(self.end_body(id, builder));
        }
        Ok(numbering)
    }

    /// Two readers may have made up the same name.
    pub(super) fn free_name(&self, document: &Document, name: &str) -> String {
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

    pub(super) fn foreign_requirement(
        &self,
        requirement: &Requirement,
        numbering: &Numbering,
    ) -> BodyBuilder {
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

    pub(super) fn foreign_start_step(&self, step: &StartStep, numbering: &Numbering) -> StartStep {
        let draft = |slot: Slot| &self.drafts[numbering.automata[slot.component()] as usize];
        let slot = |&slot: &Slot| match slot {
            Slot::State(_) => Slot::State(draft(slot).component),
            Slot::Variable(id) => {
                Slot::Variable(VariableId { component: draft(slot).component, ..id })
            }
        };
        let value = |(&slot, &value): (&Slot, &i64)| match slot {
            Slot::State(_) => draft(slot).number(value as u32).into(),
            Slot::Variable(_) => value,
        };
        let choice = |it: &Choice| Choice {
            event: numbering.events[it.event as usize],
            values: step.slots.iter().zip(&it.values).map(value).collect(),
        };
        let slots = step.slots.iter().map(slot).collect();
        StartStep { slots, choices: step.choices.iter().map(choice).collect() }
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
