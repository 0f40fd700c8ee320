//! Two copies of a system that take observable events together and the others apart, so that its
//! runs are the pairs of runs that look alike (Tsitsiklis 1989).

use std::sync::Arc;

use super::Task;
use super::parties::{Parties, Party};
use crate::automata::{Alphabet, Automaton, Event, Run};
use crate::system::{Component, ComponentId, Edge, Role, Rule, Slot, System, VariableId};

/// An unobservable event keeps its number in the first copy, and is `offset` higher in the second.
/// Twice that higher is its *probe*, which both copies have. A probe is never taken: it is there to
/// ask both about the event at once.
pub struct Twin {
    unseen: Alphabet,
    offset: Event,
}

impl Twin {
    pub fn new(task: &Task, unseen: &Alphabet) -> (Self, Parties) {
        let originals = &task.system.components;
        let offset = originals.iter().map(|it| it.events().bound()).max().unwrap_or(0) as Event;
        let twin = Self { unseen: unseen.clone(), offset };
        let count = originals.len();
        let second =
            |id: ComponentId| id + count * usize::from(originals[id].start_steps.is_empty());
        let firsts = originals.iter().map(|it| sharing_starts(twin.copy(it, 0, &|id| id), &second));
        let seconds = originals.iter().map(|it| match it.start_steps.is_empty() {
            true => twin.copy(it, offset, &second),
            false => twin.allowing(&it.events().intersection(unseen)),
        });
        let probes = Automaton::word(&twin.in_both(unseen), &[]);
        let all = firsts.chain(seconds).chain([Component::plain(Role::Spec, Arc::new(probes))]);
        let system = System { components: all.map(Arc::new).collect() };

        let mut parties = Parties::new(&system, task);
        parties.join(Party::Controller, task.controllers.iter().copied());
        parties.join(Party::Twin, task.controllers.iter().map(|id| id + count));
        parties.join(Party::Probe, [2 * count]);
        for plant in task.system.with_role(Role::Plant).filter(|_| task.refuses_faults) {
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
                    || !self.unseen.contains(event % self.offset)
            };
            run.iter().filter(is_own).map(|event| event % self.offset).collect()
        })
    }

    /// What an event is called in the copy whose unobservable events are `shift` higher.
    fn names(&self, event: Event, shift: Event) -> impl Iterator<Item = Event> + use<> {
        let is_unseen = self.unseen.contains(event);
        let own = if is_unseen { event + shift } else { event };
        std::iter::once(own).chain(is_unseen.then_some(event + 2 * self.offset))
    }

    fn copy(
        &self,
        original: &Component,
        shift: Event,
        number: &impl Fn(ComponentId) -> ComponentId,
    ) -> Component {
        let mut copy = original.clone();
        let rename =
            |events: &Alphabet| events.iter().flat_map(|it| self.names(it, shift)).collect();
        let graph = &original.graph;
        if graph.alphabet().intersects(&self.unseen) {
            let transitions = graph.transitions().flat_map(|(source, event, target)| {
                self.names(event, shift).map(move |event| (source, event, target))
            });
            let (alphabet, states) = (rename(graph.alphabet()), graph.state_count());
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
        for rule in &mut copy.rules {
            *rule = rule.with_condition(rule.condition().renumbered(number));
            if let Rule::Allow { events, .. } = rule {
                *events = rename(events);
            }
        }
        copy
    }

    /// In place of a second start gate: a plant that has its unobservable events.
    fn allowing(&self, unseen: &Alphabet) -> Component {
        let loops = unseen.iter().map(|event| (0, event + self.offset, 0));
        let graph = Automaton::from_transitions(&Alphabet::default(), 1, loops, |_| true);
        Component::plain(Role::Plant, Arc::new(graph))
    }
}

/// Lets each start event of a gate choose the same values in the `second` copy.
fn sharing_starts(mut gate: Component, second: &impl Fn(ComponentId) -> ComponentId) -> Component {
    let twin = |&slot: &Slot| match slot {
        Slot::State(id) => Slot::State(second(id)),
        Slot::Variable(id) => Slot::Variable(VariableId { component: second(id.component), ..id }),
    };
    for step in &mut gate.start_steps {
        step.slots.extend(step.slots.iter().map(twin).collect::<Vec<_>>());
        step.choices.iter_mut().for_each(|choice| choice.values.extend_from_within(..));
    }
    gate
}
