//! The start events and the start gate of `.hsc` files that can start in several ways.

use std::sync::Arc;

use super::Lowering;
use super::draft::{Body, Draft, Start};
use super::order::Evaluation;
use super::variables::event_for_value;
use crate::automata::Alphabet;
use crate::diagnostics::Span;
use crate::model::Role;
use crate::system::{Choice, Component, Domain, Slot, StartStep, ValueSet, VariableId};

/// A state or a variable with several initial values.
pub struct OpenSlot {
    slot: Slot,
    span: Span,
    /// `start_Tank_level`, or `start_Door` for a state.
    stem: String,
    choices: Choices,
}

enum Choices {
    /// Each with its number in the component.
    States(Vec<(String, i64)>),
    Values(Domain, ValueSet),
}

impl OpenSlot {
    fn choices(&self) -> Box<dyn Iterator<Item = (String, i64)> + '_> {
        match &self.choices {
            Choices::States(states) => Box::new(
                states.iter().map(|(name, state)| (format!("{}_{name}", self.stem), *state)),
            ),
            Choices::Values(domain, values) => Box::new(
                values.iter().map(|value| (event_for_value(&self.stem, domain, value), value)),
            ),
        }
    }

    pub fn events(&self) -> impl Iterator<Item = (String, Span)> {
        self.choices().map(|(name, _)| (name, self.span))
    }
}

/// `M[1,2]` as `M_1_2`, to go inside another name.
fn flattened(name: &str) -> String {
    name.replace(['[', ','], "_").replace(']', "")
}

impl Lowering<'_> {
    pub(super) fn open_slots(&self) -> Vec<OpenSlot> {
        let mut open = Vec::new();
        for (id, draft) in (0..).zip(&self.drafts).filter(|(_, draft)| !draft.is_foreign) {
            let (component, owner) = (draft.component, flattened(self.automaton_names.name(id)));
            if let (Start::At(first), [_, ..]) = (draft.start, &draft.other_starts[..]) {
                let choice =
                    |&state: &u32| (draft.states.name(state).into(), draft.number(state).into());
                let choices = Choices::States(
                    [first].iter().chain(&draft.other_starts).map(choice).collect(),
                );
                let span = self.automaton_names.span(id);
                open.push(OpenSlot {
                    slot: Slot::State(component),
                    span,
                    stem: format!("start_{owner}"),
                    choices,
                });
            }
            for (index, variable) in
                draft.variables.iter().enumerate().filter(|it| it.1.initial.len() > 1)
            {
                let (name, span) = (
                    draft.variable_names.name(index as u32),
                    draft.variable_names.span(index as u32),
                );
                let stem = if draft.is_input {
                    format!("start_{name}")
                } else {
                    format!("start_{owner}_{name}")
                };
                let choices = Choices::Values(variable.domain.clone(), variable.initial.clone());
                open.push(OpenSlot {
                    slot: Slot::Variable(VariableId { component, index }),
                    span,
                    stem,
                    choices,
                });
            }
        }
        open
    }

    /// One step for each slot, with the place of the first.
    pub(super) fn start_steps(&mut self, open: Vec<OpenSlot>) -> Option<(Vec<StartStep>, Span)> {
        let mut steps = Vec::new();
        for slot in &open {
            let choice = |(name, value): (String, i64)| {
                Some(Choice { event: self.event_names.get(&name)?, values: vec![value] })
            };
            let choices: Vec<_> = slot.choices().map(choice).collect::<Option<_>>()?;
            let draft = self.draft_of(slot.slot);
            self.drafts[draft as usize]
                .start_events
                .extend(choices.iter().map(|choice| choice.event));
            steps.push(StartStep { slots: vec![slot.slot], choices });
        }
        self.drafts.iter_mut().for_each(|draft| draft.start_events.sort_unstable());
        Some((steps, open.first()?.span))
    }

    /// Returns the start events.
    pub(super) fn add_start_gate(&mut self, steps: Option<(Vec<StartStep>, Span)>) -> Alphabet {
        let Some((steps, span)) = steps else { return Alphabet::default() };
        let own = steps.iter().flat_map(|step| &step.choices).map(|choice| choice.event).collect();
        let mut gate = Draft { start: Start::At(0), ..Draft::new(Role::Plant) };
        let states = (1..=steps.len()).map(|step| format!("step_{step}")).chain(["running".into()]);
        states.for_each(|name| _ = gate.states.insert(name, span));
        let component =
            Component::start_gate(steps, &self.plant_events().difference(&self.start_events()));
        let events = component.events();
        let mentions = events.iter().map(|event| (event, span)).collect();
        gate.body = Evaluation::Ready(Body {
            events,
            mentions,
            component: Some(Arc::new(component)),
            ..Body::default()
        });
        let mut names =
            std::iter::once("startup".into()).chain((2..).map(|it| format!("startup_{it}")));
        let name: Option<String> =
            names.find(|name: &String| self.automaton_names.declaration(name).is_none());
        self.start_gate = self.add_draft(&name.unwrap_or_default(), span, gate).ok();
        own
    }

    pub(super) fn plant_events(&self) -> Alphabet {
        let plants = self.drafts.iter().filter(|draft| draft.role == Role::Plant);
        plants.filter_map(|draft| draft.body.ready()).flat_map(|body| body.events.iter()).collect()
    }

    pub(super) fn start_events(&self) -> Alphabet {
        self.drafts.iter().flat_map(|draft| draft.start_events.iter().copied()).collect()
    }
}
