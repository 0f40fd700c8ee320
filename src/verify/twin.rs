//! Two copies of a system that take observable events together and the others apart, so that its
//! runs are the pairs of runs that look alike (Tsitsiklis 1989).

use std::sync::Arc;

use super::parties::{Parties, Party, ordinary_events};
use super::{Task, View};
use crate::automata::{Alphabet, Automaton, Event, Run};
use crate::system::{
    Choice, Component, ComponentId, Edge, Expr, Role, Rule, Slot, StartStep, System, VariableId,
};

/// An event that the copies take apart keeps its number in the first, and is `offset` higher in the
/// second. Twice that higher is the *probe* of an unobservable event, which both copies have. A
/// probe is never taken: it is there to ask both about the event at once.
pub struct Twin {
    /// The unobservable events, start events aside.
    unseen: Alphabet,
    /// Those, and all events of each start step that has an unobservable one.
    apart: Alphabet,
    offset: Event,
}

/// How the observable start events of the second copy compare with those of the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Likeness {
    Same,
    /// They may stop earlier. A controller cannot refuse such a start either, since it does not
    /// know that no more will come.
    Prefix,
}

impl Twin {
    pub fn new(task: &Task, view: &View, likeness: Likeness) -> (Self, Parties) {
        let (system, originals) = (&task.system, &task.system.components);
        let offset = originals.iter().map(|it| it.events().bound()).max().unwrap_or(0) as Event;
        let unseen = ordinary_events(system).difference(&view.observable);
        let hidden_starts = system.start_events().difference(&view.observable);
        let apart = unseen.union(&system.whole_start_steps(&hidden_starts));
        let (twin, count) = (Self { unseen, apart, offset }, originals.len());
        let second =
            |id: ComponentId| id + count * usize::from(originals[id].start_steps.is_empty());
        let firsts = originals.iter().map(|it| match it.start_steps.is_empty() {
            true => twin.copy(it, 0, &|id| id),
            false => twin.gate(it, &second),
        });
        let seconds = originals.iter().map(|it| match it.start_steps.is_empty() {
            true => twin.copy(it, offset, &second),
            false => Component::of_rules(Role::Plant, twin.rules(it, offset, &second)),
        });
        let probes = Automaton::word(&twin.in_both(&twin.unseen), &[]);
        let alike = starts_alike(system, &view.observable, likeness, &second);
        let added = [
            Component::plain(Role::Spec, Arc::new(probes)),
            Component::of_rules(Role::Plant, vec![Rule::Initial(alike)]),
        ];
        let all = firsts.chain(seconds).chain(added);
        let mut parties = Parties::new(&System { components: all.map(Arc::new).collect() }, task);
        parties.join(Party::Controller, task.controllers.iter().copied());
        parties.join(Party::Twin, view.controllers.iter().map(|id| id + count));
        parties.join(Party::Probe, task.controllers.iter().map(|id| id + count).chain([2 * count]));
        for spec in task.specs.iter().chain(&task.unenforced_specs) {
            parties.let_define_starts(spec + count);
        }
        for plant in system.with_role(Role::Plant).filter(|_| task.refuses_faults) {
            parties.set_faults(plant + count, Party::Twin);
        }
        (twin, parties.finish(std::iter::empty()))
    }

    /// For each event, the one that stands for it in both copies at once.
    pub fn in_both(&self, events: &Alphabet) -> Alphabet {
        let probe = |event| event + 2 * self.offset * Event::from(self.unseen.contains(event));
        events.iter().map(probe).collect()
    }

    /// The run of each copy.
    pub fn split(&self, run: &[Event]) -> [Run; 2] {
        [0, 1].map(|copy| {
            let is_own = |&&event: &&Event| {
                [copy, 2].contains(&(event / self.offset))
                    || !self.apart.contains(event % self.offset)
            };
            run.iter().filter(is_own).map(|event| event % self.offset).collect()
        })
    }

    /// What an event is called in the copy whose own events are `shift` higher.
    fn names(&self, event: Event, shift: Event) -> impl Iterator<Item = Event> + use<> {
        let own = if self.apart.contains(event) { event + shift } else { event };
        std::iter::once(own).chain(self.unseen.contains(event).then_some(event + 2 * self.offset))
    }

    fn renamed(&self, events: &Alphabet, shift: Event) -> Alphabet {
        events.iter().flat_map(|event| self.names(event, shift)).collect()
    }

    fn copy(
        &self,
        original: &Component,
        shift: Event,
        number: &impl Fn(ComponentId) -> ComponentId,
    ) -> Component {
        let mut copy = Component { rules: self.rules(original, shift, number), ..original.clone() };
        let graph = &original.graph;
        if graph.alphabet().intersects(&self.apart) {
            let transitions = graph.transitions().flat_map(|(source, event, target)| {
                self.names(event, shift).map(move |event| (source, event, target))
            });
            let (alphabet, states) = (self.renamed(graph.alphabet(), shift), graph.state_count());
            let graph = Automaton::from_transitions(&alphabet, states, transitions, |_| true);
            copy.graph = Arc::new(graph);
        }
        for mut edge in std::mem::take(&mut copy.edges) {
            edge.guard = edge.guard.renumbered(number);
            edge.updates.iter_mut().for_each(|it| it.value = it.value.renumbered(number));
            let names = self.names(edge.event, shift);
            copy.edges.extend(names.map(|event| Edge { event, ..edge.clone() }));
        }
        copy.edges.sort_by_key(|edge| (edge.source, edge.event));
        copy
    }

    fn rules(
        &self,
        original: &Component,
        shift: Event,
        number: &impl Fn(ComponentId) -> ComponentId,
    ) -> Vec<Rule> {
        let copy = |rule: &Rule| match rule.with_condition(rule.condition().renumbered(number)) {
            Rule::Allow { events, condition } => {
                Rule::Allow { events: self.renamed(&events, shift), condition }
            }
            other => other,
        };
        original.rules.iter().map(copy).collect()
    }

    /// One gate starts both copies. An observable step chooses the same values in the `second`, and
    /// any other step is taken once for each.
    fn gate(
        &self,
        original: &Component,
        second: &impl Fn(ComponentId) -> ComponentId,
    ) -> Component {
        let twin = |&slot: &Slot| match slot {
            Slot::State(id) => Slot::State(second(id)),
            Slot::Variable(id) => {
                Slot::Variable(VariableId { component: second(id.component), ..id })
            }
        };
        let mut steps = Vec::new();
        for step in &original.start_steps {
            let mut copy = step.clone();
            if step.events().any(|event| self.apart.contains(event)) {
                steps.push(step.clone());
                copy.slots = step.slots.iter().map(twin).collect();
                copy.choices.iter_mut().for_each(|choice| choice.event += self.offset);
            } else {
                copy.slots.extend(step.slots.iter().map(twin));
                copy.choices.iter_mut().for_each(|choice| choice.values.extend_from_within(..));
            }
            steps.push(copy);
        }
        let own = original.start_steps.iter().flat_map(StartStep::events).collect();
        let others = original.graph.alphabet().difference(&own);
        let others = self.renamed(&others, 0).union(&self.renamed(&others, self.offset));
        Component {
            rules: self.rules(original, 0, &|id| id),
            ..Component::start_gate(steps, &others)
        }
    }
}

/// What the steps that have both observable and unobservable events must meet in the two copies.
fn starts_alike(
    system: &System,
    observable: &Alphabet,
    likeness: Likeness,
    second: &impl Fn(ComponentId) -> ComponentId,
) -> Expr {
    let steps: Vec<&StartStep> = system.start_steps().map(|(.., step)| step).collect();
    let (mut conditions, mut second_is_silent) =
        (Vec::new(), Expr::Bool(likeness == Likeness::Prefix));
    for step in steps.into_iter().rev() {
        let (seen, hidden): (Vec<&Choice>, Vec<&Choice>) =
            step.choices.iter().partition(|choice| observable.contains(choice.event));
        let is_silent = if hidden.is_empty() { Expr::FALSE } else { system.one_of(step, &hidden) };
        second_is_silent = Expr::all([second_is_silent, is_silent.renumbered(second)]);
        if !seen.is_empty() && !hidden.is_empty() {
            let observations = seen.iter().map(|&choice| system.one_of(step, &[choice]));
            let in_both = |it: Expr| Expr::all([it.renumbered(second), it]);
            let same = observations.chain([is_silent]).map(in_both);
            conditions.push(Expr::any(same.chain([second_is_silent.clone()])));
        }
    }
    Expr::all(conditions)
}
