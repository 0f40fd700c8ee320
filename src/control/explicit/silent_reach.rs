//! The events, and the marking, that each state can reach by silent events alone.

use fixedbitset::FixedBitSet;

use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Predecessors, State, ones};

/// What can come next in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Continuation {
    Event(Event),
    /// To end in a marked state.
    Marking,
}

/// For each state, a set of continuations, as one row of bits.
#[derive(Clone)]
pub struct SilentReach {
    events: Alphabet,
    width: usize,
    bits: Vec<u64>,
}

impl SilentReach {
    /// Which of `events`, and whether marking, each state has at once or after `silent` events.
    pub fn new(
        automaton: &Automaton,
        events: &Alphabet,
        silent: &Alphabet,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut table = Self::none(automaton.state_count(), events, budget)?;
        let columns = events.columns();
        for state in automaton.states() {
            let edges = automaton.edges(state);
            budget.charge(1 + edges.len())?;
            let enabled = edges.iter().filter_map(|edge| columns.get(edge.event));
            for column in enabled.chain(automaton.is_marked(state).then_some(events.len())) {
                table.set(state, column);
            }
        }
        table.spread(automaton, silent, budget)
    }

    pub fn from_fn(
        states: usize,
        events: &Alphabet,
        budget: &Budget,
        reaches: impl Fn(State, Continuation) -> bool,
    ) -> Limited<Self> {
        let mut table = Self::none(states, events, budget)?;
        for state in 0..states as State {
            budget.charge(1 + events.len())?;
            let continuations =
                events.iter().map(Continuation::Event).chain([Continuation::Marking]).enumerate();
            for (column, _) in
                continuations.filter(|&(_, continuation)| reaches(state, continuation))
            {
                table.set(state, column);
            }
        }
        Ok(table)
    }

    /// Adds to each row those of the states that `silent` events lead to: a backward fixed point.
    pub fn spread(
        mut self,
        automaton: &Automaton,
        silent: &Alphabet,
        budget: &Budget,
    ) -> Limited<Self> {
        if silent.is_empty() {
            return Ok(self);
        }
        let silent = silent.mask();
        let predecessors = Predecessors::select(automaton, |source, edge| {
            (silent.contains(edge.event as usize) && source != edge.target).then_some(source)
        });
        let mut queue: std::collections::VecDeque<State> = automaton.states().rev().collect();
        let mut settled = FixedBitSet::with_capacity(automaton.state_count());
        while let Some(state) = queue.pop_front() {
            settled.insert(state as usize);
            budget.charge(1 + predecessors.get(state).len() * self.width)?;
            for &source in predecessors.get(state) {
                if self.absorb(source, state) && settled.contains(source as usize) {
                    settled.remove(source as usize);
                    queue.push_back(source);
                }
            }
        }
        Ok(self)
    }

    /// What each state keeps, whichever `silent` edge it takes next.
    pub fn after_every_step(
        &self,
        automaton: &Automaton,
        silent: &Alphabet,
        budget: &Budget,
    ) -> Limited<Self> {
        budget.charge(automaton.size().transitions * self.width)?;
        let (silent, mut kept) = (silent.mask(), self.clone());
        for (source, _, target) in automaton.transitions().filter(|t| silent.contains(t.1 as usize))
        {
            let row = &mut kept.bits[source as usize * self.width..][..self.width];
            row.iter_mut().zip(self.row(target)).for_each(|(own, onward)| *own &= onward);
        }
        Ok(kept)
    }

    pub fn events(&self) -> &Alphabet {
        &self.events
    }

    /// An event that is not among [`events`](Self::events) counts as reached, since this
    /// automaton does not restrict it.
    pub fn reaches(&self, state: State, continuation: Continuation) -> bool {
        let column = match continuation {
            Continuation::Event(event) => self.events.position(event),
            Continuation::Marking => Some(self.events.len()),
        };
        column.is_none_or(|column| self.row(state)[column / 64] >> (column % 64) & 1 == 1)
    }

    /// The continuations that `state` reaches here and not in `other`, a table on the same events.
    pub fn beyond(&self, other: &Self, state: State) -> impl Iterator<Item = Continuation> {
        self.difference(self.row(state), other.row(state))
    }

    /// The continuations that `to` reaches and `from` does not.
    pub fn gain(&self, from: State, to: State) -> impl Iterator<Item = Continuation> {
        self.difference(self.row(to), self.row(from))
    }

    fn difference(&self, row: &[u64], other: &[u64]) -> impl Iterator<Item = Continuation> {
        let words = row.iter().zip(other).map(|(a, b)| a & !b).enumerate();
        let columns = words.flat_map(|(word, bits)| ones(bits).map(move |bit| word * 64 + bit));
        columns.map(|at| {
            self.events
                .as_slice()
                .get(at)
                .map_or(Continuation::Marking, |&e| Continuation::Event(e))
        })
    }

    pub fn row(&self, state: State) -> &[u64] {
        &self.bits[state as usize * self.width..][..self.width]
    }

    fn none(states: usize, events: &Alphabet, budget: &Budget) -> Limited<Self> {
        let width = events.len() / 64 + 1;
        budget.hold(states, states * width * size_of::<u64>())?;
        Ok(Self { events: events.clone(), width, bits: vec![0; states * width] })
    }

    fn set(&mut self, state: State, column: usize) {
        self.bits[state as usize * self.width + column / 64] |= 1 << (column % 64);
    }

    /// Whether `state` gained anything from `other`.
    fn absorb(&mut self, state: State, other: State) -> bool {
        let mut gained = 0;
        for word in 0..self.width {
            let offered = self.bits[other as usize * self.width + word];
            let own = &mut self.bits[state as usize * self.width + word];
            gained |= offered & !*own;
            *own |= offered;
        }
        gained != 0
    }
}
