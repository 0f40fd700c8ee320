//! Reachability, forwards and backwards.

use fixedbitset::FixedBitSet;

use super::{Automaton, Builder, Edge, Event, State};

pub type Run = Vec<Event>;

const UNSEEN: State = State::MAX;

/// One value for each of some edges, grouped by the edge's target.
pub struct Predecessors {
    offsets: Vec<u32>,
    entries: Vec<u32>,
}

impl Predecessors {
    /// Lists the source of every edge.
    pub fn of(automaton: &Automaton) -> Self {
        Self::select(automaton, |source, _| Some(source))
    }

    pub fn select(automaton: &Automaton, entry: impl Fn(State, Edge) -> Option<u32>) -> Self {
        let mut offsets = vec![0u32; automaton.state_count() + 2];
        for source in automaton.states() {
            for &edge in automaton.edges(source) {
                offsets[edge.target as usize + 2] += u32::from(entry(source, edge).is_some());
            }
        }
        for at in 1..offsets.len() {
            offsets[at] += offsets[at - 1];
        }
        let mut entries = vec![0; offsets[offsets.len() - 1] as usize];
        for source in automaton.states() {
            for &edge in automaton.edges(source) {
                if let Some(value) = entry(source, edge) {
                    let next = &mut offsets[edge.target as usize + 1];
                    entries[*next as usize] = value;
                    *next += 1;
                }
            }
        }
        Self { offsets, entries }
    }

    #[inline]
    pub fn get(&self, state: State) -> &[u32] {
        let state = state as usize;
        &self.entries[self.offsets[state] as usize..self.offsets[state + 1] as usize]
    }
}

impl Automaton {
    /// For each state, the length of the shortest way to a marked state.
    pub fn distances_to_marked(&self) -> Vec<Option<u32>> {
        let mut distances: Vec<_> = self.states().map(|s| self.is_marked(s).then_some(0)).collect();
        let mut queue: Vec<State> = self.states().filter(|&state| self.is_marked(state)).collect();
        if queue.len() == self.state_count() {
            return distances;
        }
        let predecessors = Predecessors::of(self);
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            let further = distances[state as usize].map(|distance| distance + 1);
            for &source in predecessors.get(state) {
                if distances[source as usize].is_none() {
                    distances[source as usize] = further;
                    queue.push(source);
                }
            }
            next += 1;
        }
        distances
    }

    /// The states from which a marked state can be reached.
    pub fn coreachable(&self) -> FixedBitSet {
        let distances = self.distances_to_marked();
        let mut coreachable = FixedBitSet::with_capacity(distances.len());
        coreachable.extend((0..distances.len()).filter(|&state| distances[state].is_some()));
        coreachable
    }

    /// The reachable part, in breadth-first order: a numbering that depends on nothing but shape.
    pub fn reachable(&self) -> Self {
        self.redirect(Some)
    }

    /// The reachable and coreachable part.
    pub fn trim(&self) -> Self {
        let coreachable = self.coreachable();
        self.redirect(|state| coreachable.contains(state as usize).then_some(state))
    }

    /// The reachable part once each edge leads to its target's `stand_in`, or is cut if it has none.
    pub fn redirect(&self, stand_in: impl Fn(State) -> Option<State>) -> Self {
        self.explore_from(self.states().next().and_then(&stand_in), stand_in)
    }

    /// What is left to do from `state`.
    pub fn starting_at(&self, state: State) -> Self {
        self.explore_from(Some(state), Some)
    }

    fn explore_from(
        &self,
        initial: Option<State>,
        stand_in: impl Fn(State) -> Option<State>,
    ) -> Self {
        let mut builder = Builder::new(self.alphabet.clone());
        let mut numbers = vec![UNSEEN; self.state_count()];
        let mut order: Vec<State> = initial.into_iter().collect();
        order.iter().for_each(|&initial| numbers[initial as usize] = 0);
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            for edge in self.edges(state) {
                let Some(target) = stand_in(edge.target) else { continue };
                let number = &mut numbers[target as usize];
                if *number == UNSEEN {
                    *number = order.len() as State;
                    order.push(target);
                }
                builder.edge(edge.event, *number);
            }
            builder.end_state(self.is_marked(state));
            next += 1;
        }
        builder.finish()
    }

    /// Drops the other states in place, since a copy of a large automaton would double the memory.
    pub fn retain_states(mut self, keep: impl Fn(State) -> bool) -> Self {
        if self.is_empty() || !keep(0) {
            return Self::empty(self.alphabet);
        }
        let kept: Vec<State> = self.states().filter(|&state| keep(state)).collect();
        let mut numbers = vec![UNSEEN; self.state_count()];
        let mut marked = FixedBitSet::with_capacity(kept.len());
        for (number, &state) in kept.iter().enumerate() {
            numbers[state as usize] = number as State;
            marked.set(number, self.is_marked(state));
        }
        let mut offsets = vec![0];
        let mut written = 0;
        for &state in &kept {
            for at in self.offsets[state as usize]..self.offsets[state as usize + 1] {
                let Edge { event, target } = self.edges[at as usize];
                let target = numbers[target as usize];
                self.edges[written] = Edge { event, target };
                written += usize::from(target != UNSEEN);
            }
            offsets.push(written as u32);
        }
        self.edges.truncate(written);
        self.edges.shrink_to_fit();
        Self { offsets, marked, ..self }
    }

    /// A shortest run from the initial state to a `goal` state.
    pub fn shortest_run(&self, goal: impl Fn(State) -> bool) -> Option<(Run, State)> {
        self.states().next().and_then(|initial| self.shortest_way(initial, |_, _| true, goal))
    }

    /// A shortest way from `start` to a `goal` state along `usable` edges.
    pub fn shortest_way(
        &self,
        start: State,
        usable: impl Fn(State, Edge) -> bool,
        goal: impl Fn(State) -> bool,
    ) -> Option<(Run, State)> {
        let mut seen = FixedBitSet::with_capacity(self.state_count());
        seen.insert(start as usize);
        let (mut queue, mut tree) = (vec![start], SearchTree::default());
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            if goal(state) {
                return Some((tree.run_to(next as u32), state));
            }
            for &edge in self.edges(state) {
                if usable(state, edge) && !seen.put(edge.target as usize) {
                    queue.push(edge.target);
                    tree.push(next as u32, edge.event);
                }
            }
            next += 1;
        }
        None
    }
}

/// How a search first reached each of its nodes. Node 0 is the start.
#[derive(Default)]
pub struct SearchTree(Vec<(u32, Event)>);

impl SearchTree {
    /// Records the next node.
    pub fn push(&mut self, parent: u32, event: Event) {
        self.0.push((parent, event));
    }

    /// Records `node` if it is the next one, and says whether it was.
    pub fn discover(&mut self, parent: u32, event: Event, node: u32) -> bool {
        let is_new = node as usize > self.0.len();
        self.0.extend(is_new.then_some((parent, event)));
        is_new
    }

    pub fn run_to(&self, mut node: u32) -> Run {
        let mut run = Run::new();
        while node > 0 {
            let (parent, event) = self.0[node as usize - 1];
            run.push(event);
            node = parent;
        }
        run.reverse();
        run
    }
}
