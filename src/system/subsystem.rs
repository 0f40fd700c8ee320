//! Some components that run together, explored state by state with [`Stepper::step`].

use num_bigint::BigUint;

use super::{ComponentId, Configuration, Slot, Stepper, System, Valuation};
use crate::automata::{
    Alphabet, Automaton, Budget, Builder, Event, Interner, Limited, Resource, State, minimise,
};

/// The work of one step, in the units of a [`Budget`].
const STEP_WORK: usize = 100;

/// A step happens if no member objects to it. What the members read moves along.
#[derive(Clone, Debug)]
pub struct Subsystem {
    pub system: System,
    pub members: Vec<ComponentId>,
    pub events: Alphabet,
}

impl Subsystem {
    /// The start gates and their events take part too.
    pub fn new(
        system: System,
        members: impl IntoIterator<Item = ComponentId>,
        events: &Alphabet,
    ) -> Self {
        let members = system.with_start(members).collect();
        Self { members, events: events.union(&system.start_events()), system }
    }

    /// The minimal automaton of its runs. It has at least `least_states` before it is minimised.
    pub fn automaton(&self, least_states: &BigUint, budget: &Budget) -> Limited<Automaton> {
        minimise(Exploration::new(self).whole(least_states, budget)?, budget)
    }
}

/// Numbers configurations as it meets them, from 0 for the initial one.
pub struct Exploration<'a> {
    subsystem: &'a Subsystem,
    pub stepper: Stepper<'a>,
    is_member: Vec<bool>,
    /// Those of the members and what they read.
    pub slots: Vec<Slot>,
    /// The other open slots. They matter only until the start is complete.
    passing: Vec<Slot>,
    initial: Configuration,
    states: Interner,
}

impl<'a> Exploration<'a> {
    pub fn new(subsystem: &'a Subsystem) -> Self {
        let system = &subsystem.system;
        let mut is_member = vec![false; system.components.len()];
        let (mut is_read, mut pending) = (is_member.clone(), subsystem.members.clone());
        subsystem.members.iter().for_each(|&id| is_member[id] = true);
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_read[id], true) {
                pending.extend(system.components[id].reads());
            }
        }
        let varies = |slot: &Slot| !matches!(*slot, Slot::State(id) if system.components[id].graph.state_count() <= 1);
        let read = (0..is_read.len()).filter(|&id| is_read[id]);
        let slots = read.flat_map(|id| system.slots(id)).filter(varies).collect();
        let open = system.open_slots();
        let passing = open.filter(|slot| !is_read[slot.component()]).collect();
        let (stepper, states) = (Stepper::new(system), Interner::default());
        let initial = stepper.initial();
        let mut this = Self {
            subsystem,
            stepper,
            is_member,
            slots,
            passing,
            initial: initial.clone(),
            states,
        };
        this.number(&initial);
        this
    }

    fn number(&mut self, at: &Configuration) -> State {
        let is_starting = !self.passing.is_empty() && !self.stepper.has_started(at);
        let slots = self.slots.iter().chain(self.passing.iter().filter(|_| is_starting));
        let words = slots.flat_map(|&slot| [at.get(slot) as u32, (at.get(slot) >> 32) as u32]);
        self.states.intern(&words.collect::<Vec<_>>()).0
    }

    pub fn configuration(&self, state: State) -> Configuration {
        let values =
            self.states.get(state).chunks(2).map(|it| i64::from(it[0]) | (i64::from(it[1]) << 32));
        let mut at = self.initial.clone();
        at.apply(&self.slots.iter().chain(&self.passing).copied().zip(values).collect::<Vec<_>>());
        at
    }

    pub fn is_marked(&self, at: &Configuration) -> bool {
        self.subsystem.members.iter().all(|&id| self.stepper.unmarked(id, at).is_none())
    }

    /// A quick test, which most events fail in most states.
    fn has_edges(&self, at: &Configuration, event: Event) -> bool {
        let graph = |id: ComponentId| &self.subsystem.system.components[id].graph;
        let mut members = self.stepper.users(event).iter().filter(|&&id| self.is_member[id]);
        members.all(|&id| !graph(id).is_empty() && graph(id).follow(at.state(id), event).is_some())
    }

    /// Leaves `at` as it was.
    fn target(&mut self, at: &mut Configuration, event: Event) -> Option<State> {
        let step = self.has_edges(at, event).then(|| self.stepper.step(at, event))?;
        if step.objections.iter().any(|it| self.is_member[it.component]) {
            return None;
        }
        let undoing = at.apply(&step.changes);
        let target = self.number(at);
        at.apply(&undoing.into_iter().rev().collect::<Vec<_>>());
        Some(target)
    }

    /// Where `event` leads, if it can happen. One that is not the subsystem's changes nothing.
    pub fn follow(&mut self, state: State, event: Event) -> Option<State> {
        let is_own = self.subsystem.events.contains(event);
        if is_own { self.target(&mut self.configuration(state), event) } else { Some(state) }
    }

    pub fn after(&mut self, run: &[Event]) -> Option<State> {
        run.iter().try_fold(0, |state, &event| self.follow(state, event))
    }

    /// In the order of the events.
    pub fn successors(&mut self, state: State) -> Vec<(Event, State)> {
        let (mut at, events) = (self.configuration(state), self.subsystem.events.iter());
        events.filter_map(|event| Some((event, self.target(&mut at, event)?))).collect()
    }

    /// Fails at once if `least_states` are too many for the budget.
    pub fn whole(&mut self, least_states: &BigUint, budget: &Budget) -> Limited<Automaton> {
        let (events, words) = (&self.subsystem.events, 2 * self.slots.len());
        let work = |edges: usize| 2 * events.len() + (1 + edges) * (STEP_WORK + words);
        let least = usize::try_from(least_states).unwrap_or(usize::MAX);
        budget.hold(least, least.saturating_mul(32 + 4 * words))?;
        if least.saturating_mul(work(1)) as u64 > budget.remaining() {
            return Err(budget.exhausted(Resource::Work));
        }
        let (mut builder, mut state) = (Builder::new(events.clone()), 0);
        while (state as usize) < self.states.len() {
            let successors = self.successors(state);
            successors.iter().for_each(|&(event, target)| builder.edge(event, target));
            builder.end_state(self.is_marked(&self.configuration(state)));
            budget.advance(
                work(successors.len()),
                self.states.len(),
                builder.bytes() + self.states.bytes(),
            )?;
            state += 1;
        }
        Ok(builder.finish())
    }
}
