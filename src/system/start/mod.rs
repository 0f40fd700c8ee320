//! Several possible starts.
//!
//! A slot with more than one initial value is *open*. Runs begin with start events that choose a
//! value for each open slot. A start gate (see
//! [`Component::start_steps`](super::Component::start_steps)) puts these events first and in order.
//! Each file may have a gate of its own, and the slots of one component are all in the same one.
//! Until its event comes, an open slot holds its least initial value, which means nothing.
//!
//! A supervisor may refuse a start, whether or not its events are declared controllable. It sees only
//! the observable ones, so it accepts or refuses together all starts that differ only in the others.

mod condition;
mod observation;
mod ordinary;
mod plan;
mod steps;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Component, ComponentId, Expr, Role, Rule, Slot, System};
use crate::automata::{Alphabet, Automaton, Event, State};
pub use plan::plan_steps;
pub use steps::{Choice, StartStep};

impl Component {
    /// The gate that takes `start_steps` in order, and then lets `others` happen.
    pub fn start_gate(start_steps: Vec<StartStep>, others: &Alphabet) -> Self {
        let last = start_steps.len() as State;
        let choices = (0..).zip(&start_steps).flat_map(|(at, step)| {
            step.choices.iter().map(move |choice| (at, choice.event, at + 1))
        });
        let transitions = choices.chain(others.iter().map(|event| (last, event, last)));
        let graph =
            Automaton::from_transitions(others, last as usize + 1, transitions, |at| at == last);
        Self { start_steps, ..Self::plain(Role::Plant, Arc::new(graph)) }
    }
}

impl System {
    pub fn start_gates(&self) -> impl Iterator<Item = ComponentId> + '_ {
        (0..self.components.len()).filter(|&id| !self.components[id].start_steps.is_empty())
    }

    pub fn has_several_starts(&self) -> bool {
        self.start_gates().next().is_some()
    }

    /// Each step with its gate, and the state of the gate in which it is taken.
    pub fn start_steps(&self) -> impl Iterator<Item = (ComponentId, u32, &StartStep)> {
        self.start_gates().flat_map(|gate| {
            (0..).zip(&self.components[gate].start_steps).map(move |(at, step)| (gate, at, step))
        })
    }

    pub fn start_events(&self) -> Alphabet {
        let choices = self.start_steps().flat_map(|(.., step)| &step.choices);
        choices.map(|choice| choice.event).collect()
    }

    pub fn is_start_gate(&self, id: ComponentId) -> bool {
        !self.components[id].start_steps.is_empty()
    }

    /// Some components, and the gates, which take part in everything.
    pub fn with_start(
        &self,
        ids: impl IntoIterator<Item = ComponentId>,
    ) -> impl Iterator<Item = ComponentId> {
        ids.into_iter().chain(self.start_gates())
    }

    /// Those of `events` that happen once the start is over.
    pub fn after_start(&self, events: &Alphabet) -> Alphabet {
        events.difference(&self.start_events())
    }

    /// The events of which each run begins with one, list by list.
    pub fn start_choices(&self) -> impl Iterator<Item = Vec<Event>> {
        self.start_steps().map(|(.., step)| step.events().collect())
    }

    /// Each start event, with each slot that it gives a value.
    pub fn first_assignments(&self) -> impl Iterator<Item = (Event, Slot)> {
        let steps = self.start_steps().map(|(.., step)| step);
        steps.flat_map(|step| {
            step.events().flat_map(|event| step.slots.iter().map(move |&slot| (event, slot)))
        })
    }

    pub fn open_slots(&self) -> impl Iterator<Item = Slot> {
        self.start_steps().flat_map(|(.., step)| step.slots.iter().copied())
    }

    /// The state that a component which never moves is in once the start is over.
    pub fn resting_state(&self, id: ComponentId) -> State {
        self.components[id].start_steps.len() as State
    }

    /// The events that a gate offers next in `state`. `None` once its start is over.
    pub fn offered_first(
        &self,
        id: ComponentId,
        state: State,
    ) -> Option<impl Iterator<Item = Event>> {
        self.components[id].start_steps.get(state as usize).map(StartStep::events)
    }

    /// Whether `run` ends before all its start events have happened.
    pub fn is_within_start(&self, run: &[Event]) -> bool {
        run.len() < self.start_steps().count()
    }

    /// The events of the steps that have one of `events`.
    pub fn whole_start_steps(&self, events: &Alphabet) -> Alphabet {
        let steps = self.start_steps().map(|(.., step)| step);
        let touched = steps.filter(|step| step.events().any(|event| events.contains(event)));
        touched.flat_map(StartStep::events).collect()
    }

    /// The states that can change while the start events happen, since there are edges for those.
    pub(super) fn movers(&self) -> BTreeSet<Slot> {
        let starts = self.start_events();
        let moves = |&id: &ComponentId| {
            let graph = &self.components[id].graph;
            !self.is_start_gate(id)
                && graph.alphabet().intersects(&starts)
                && graph.transitions().any(|(from, event, to)| from != to && starts.contains(event))
        };
        (0..self.components.len())
            .filter(|id| !starts.is_empty() && moves(id))
            .map(Slot::State)
            .collect()
    }

    /// Diagrams hold the starts as one set, with no state between two start events. So no guard,
    /// assignment or `Allow` rule may be about one, and no rule that holds at the start may read an
    /// automaton that moves on one.
    pub fn fits_diagrams(&self) -> bool {
        let starts = self.start_events();
        let movers = self.movers();
        let names_one = |rule: &Rule| match rule {
            Rule::Allow { events, .. } => events.intersects(&starts),
            Rule::Never(it) | Rule::Initial(it) => reads_any(it, &movers),
            Rule::Marked(_) => false,
        };
        starts.is_empty()
            || !self.components.iter().any(|component| {
                component.edges.iter().any(|edge| starts.contains(edge.event))
                    || component.rules.iter().any(names_one)
            })
    }

    /// The value of a slot that is not open.
    pub fn fixed_start(&self, slot: Slot) -> Option<i64> {
        Some(self.initial(slot)).filter(|values| values.len() == 1)?.first()
    }

    /// What the initial values must meet together for a start to be possible: the `Initial` rules,
    /// and the plants' `Never` rules. Each comes with its component and its index there.
    ///
    /// An `Initial` rule reads an automaton that moves on start events as it is before them. A `Never`
    /// rule that reads one is no such condition, and is tested step by step.
    pub fn start_conditions(&self) -> Vec<(ComponentId, usize, Expr)> {
        let (movers, mut conditions) = (self.movers(), Vec::new());
        let before = |slot| self.fixed_start(slot).filter(|_| movers.contains(&slot));
        for (id, component) in self.components.iter().enumerate() {
            for (at, rule) in component.rules.iter().enumerate() {
                let condition = match rule {
                    Rule::Initial(_) if component.role.is_judged() => continue,
                    Rule::Initial(it) if reads_any(it, &movers) => it.certainly().given(&before),
                    Rule::Initial(it) => it.certainly(),
                    Rule::Never(it) if component.role == Role::Plant && !reads_any(it, &movers) => {
                        !it.certainly()
                    }
                    _ => continue,
                };
                conditions.push((id, at, condition));
            }
        }
        conditions
    }
}

pub(super) fn reads_any(condition: &Expr, slots: &BTreeSet<Slot>) -> bool {
    !slots.is_empty() && !condition.slots().is_disjoint(slots)
}
