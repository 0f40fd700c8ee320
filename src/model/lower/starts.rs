//! The start events and start gates of files that can start in several ways. To the rest of
//! lowering they are only implicit events, and one more plant.

use std::sync::Arc;

use super::draft::{Body, Draft, Evaluation, Start};
use super::foreign::{Documents, Numbering};
use super::lowering::Lowering;
use super::report::Fallible;
use super::variables::event_for_value;
use crate::automata::Alphabet;
use crate::diagnostics::Span;
use crate::diagnostics::catalogue::language::WRONG_KIND;
use crate::model::Role;
use crate::model::document::{Document, EdgeDecl};
use crate::system::{Choice, Component, Rule, Slot, StartStep, VariableId};

/// `M[1,2]` as `M_1_2`, to go inside another name.
fn flattened(name: &str) -> String {
    name.replace(['[', ','], "_").replace(']', "")
}

impl Lowering<'_> {
    /// The states and variables of `.hsc` files that have several initial values, with their places.
    pub(super) fn open_slots(&self) -> Vec<(Slot, Span)> {
        let mut open = Vec::new();
        for (id, draft) in (0..).zip(&self.drafts).filter(|(_, draft)| !draft.is_foreign) {
            let component = draft.component;
            let state = (Slot::State(component), self.automaton_names.span(id));
            open.extend((!draft.other_starts.is_empty()).then_some(state));
            for (index, _) in draft.variables.iter().enumerate().filter(|it| it.1.initial.len() > 1)
            {
                let span = draft.variable_names.span(index as u32);
                open.push((Slot::Variable(VariableId { component, index }), span));
            }
        }
        open
    }

    /// Each initial value of a slot with its event: `start_Tank_level[2]`, or `start_Door_open`.
    pub(super) fn choices(&self, slot: Slot) -> Vec<(String, i64)> {
        let id = self.component_drafts[slot.component()];
        let (draft, owner) = (&self.drafts[id as usize], flattened(self.automaton_names.name(id)));
        let Slot::Variable(VariableId { index, .. }) = slot else {
            let states = [draft.declared(0)].into_iter().chain(draft.other_starts.iter().copied());
            let event = |state| format!("start_{owner}_{}", draft.states.name(state));
            return states.map(|state| (event(state), draft.number(state).into())).collect();
        };
        let (name, it) = (draft.variable_names.name(index as u32), &draft.variables[index]);
        let stem =
            if draft.is_input { format!("start_{name}") } else { format!("start_{owner}_{name}") };
        it.initial.iter().map(|value| (event_for_value(&stem, &it.domain, value), value)).collect()
    }

    /// One step for each slot, with the place of the first.
    pub(super) fn choose_values(
        &mut self,
        open: &[(Slot, Span)],
    ) -> Option<(Vec<StartStep>, Span)> {
        let mut steps = Vec::new();
        for &(slot, _) in open {
            let choice = |(name, value): (String, i64)| {
                Some(Choice { event: self.event_names.get(&name)?, values: vec![value] })
            };
            let choices: Vec<_> =
                self.choices(slot).into_iter().map(choice).collect::<Option<_>>()?;
            let draft = &mut self.drafts[self.component_drafts[slot.component()] as usize];
            draft.implicit_events.extend(choices.iter().map(|choice| choice.event));
            steps.push(StartStep { slots: vec![slot], choices });
        }
        self.drafts.iter_mut().for_each(|draft| draft.implicit_events.sort_unstable());
        Some((steps, open.first()?.1))
    }

    /// Lets no plant move before all gates have. Returns the start events of the `.hsc` files.
    pub(super) fn put_choices_first(
        &mut self,
        steps: Option<(Vec<StartStep>, Span)>,
        documents: Documents,
    ) -> Alphabet {
        let starts = self.drafts.iter().flat_map(|it| it.implicit_events.iter().copied());
        let ordinary = self.plant_events().difference(&starts.collect());
        for (document, numbering) in documents {
            let _ = self.hold_back(document, numbering, &ordinary);
        }
        let Some((steps, span)) = steps else { return Alphabet::default() };
        let own = steps.iter().flat_map(|step| &step.choices).map(|choice| choice.event).collect();
        let mut gate = Draft { start: Start::At(0), ..Draft::new(Role::Plant) };
        let states = (1..=steps.len()).map(|step| format!("step_{step}")).chain(["running".into()]);
        states.for_each(|name| _ = gate.states.insert(name, span));
        let component = Component::start_gate(steps, &ordinary);
        let events = component.events();
        let mentions = events.iter().map(|event| (event, span)).collect();
        let component = Some(Arc::new(component));
        gate.body = Evaluation::Ready(Body { events, mentions, component, ..Body::default() });
        let mut names =
            ["startup".into()].into_iter().chain((2..).map(|it| format!("startup_{it}")));
        let name = names.find(|name| self.automaton_names.declaration(name).is_none());
        self.implicit_plant = self.add_draft(&name.unwrap_or_default(), span, gate).ok();
        own
    }

    pub(super) fn note_choices(&mut self, document: &Document, numbering: &Numbering) {
        for step in document.startup.iter().flat_map(|startup| &startup.steps) {
            for slot in &step.slots {
                let events = step.choices.iter().map(|it| numbering.events[it.event as usize]);
                self.drafts[numbering.automata[slot.component()] as usize]
                    .implicit_events
                    .extend(events);
            }
        }
    }

    /// Until the initial state is chosen, a condition on it would test an arbitrary one.
    fn hold_back(
        &mut self,
        document: &Document,
        mut numbering: Numbering,
        events: &Alphabet,
    ) -> Fallible {
        let Some(startup) = &document.startup else { return Ok(()) };
        let (gate, id) = (&document.automata[startup.gate], numbering.automata[startup.gate]);
        let held = gate.edges.iter().map(|edge| numbering.events[edge.event]).collect();
        let others = events.difference(&held);
        let (mut gate, last, span) = (gate.clone(), gate.states.len() - 1, gate.span);
        let (first, action) = (numbering.events.len(), None);
        numbering.events.extend(others.iter());
        let edge = EdgeDecl { source: last, event: first, target: last, action, span };
        gate.edges.extend(
            (first..numbering.events.len()).map(|event| EdgeDecl { event, ..edge.clone() }),
        );
        let mut builder = self.foreign_automaton(id, &gate, &numbering)?;
        let rule =
            |(condition, span): &_| (Rule::Initial(self.renumber(condition, &numbering)), *span);
        builder.rules = startup.conditions.iter().map(rule).collect();
        let mut body = self.end_body(id, builder);
        if let Some(gate) = body.component.as_mut().map(Arc::make_mut) {
            gate.start_steps =
                startup.steps.iter().map(|it| self.foreign_start_step(it, &numbering)).collect();
        }
        self.drafts[id as usize].body = Evaluation::Ready(body);
        Ok(())
    }

    fn foreign_start_step(&self, step: &StartStep, numbering: &Numbering) -> StartStep {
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

    /// Its start events would be events of the plant.
    pub(super) fn check_one_start(&self, id: u32, draft: &Draft, component: &Component) {
        if !component.start_steps.is_empty()
            || !draft.is_foreign && !draft.implicit_events.is_empty()
        {
            self.report.add(WRONG_KIND, self.automaton_names.span(id), |error| {
                error(format!("a {} must start in one way", draft.role.keyword()))
                    .note("give it one initial state, and each of its variables one initial value")
            });
        }
    }
}
