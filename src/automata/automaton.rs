//! The automaton: integer states, and one flat array of edges sorted by state and event.

use fixedbitset::FixedBitSet;

use super::{Alphabet, Event};

pub type State = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Edge {
    pub event: Event,
    pub target: State,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Size {
    pub states: usize,
    pub transitions: usize,
}

impl Alphabet {
    /// The events of any of `parts`.
    pub fn of<'a>(parts: impl IntoIterator<Item = &'a Automaton>) -> Self {
        parts.into_iter().flat_map(|part| part.alphabet().iter()).collect()
    }
}

impl Size {
    pub const ONE: Self = Self { states: 1, transitions: 0 };

    /// The size of the product of two automata that share no event, unless it overflows.
    pub fn beside(self, other: Self) -> Option<Self> {
        let own = self.transitions.checked_mul(other.states)?;
        let transitions = own.checked_add(other.transitions.checked_mul(self.states)?)?;
        Some(Self { states: self.states.checked_mul(other.states)?, transitions })
    }
}

impl std::fmt::Display for Size {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{}/{}", self.states, self.transitions))
    }
}

/// A deterministic automaton. State 0 is initial; with no states it has the empty language.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    pub(super) alphabet: Alphabet,
    /// The edges of state `s` are `edges[offsets[s]..offsets[s + 1]]`.
    pub(super) offsets: Vec<u32>,
    pub(super) edges: Vec<Edge>,
    pub(super) marked: FixedBitSet,
}

impl Automaton {
    pub fn empty(alphabet: Alphabet) -> Self {
        Builder::new(alphabet).finish()
    }

    /// One marked state and no events: it changes no product that it joins.
    pub fn neutral() -> Self {
        Self::word(&Alphabet::default(), &[])
    }

    /// Builds from `(source, event, target)` triples in any order. Their events join `alphabet`.
    /// Repeated triples count once; the caller has ruled out two targets for one event.
    pub fn from_transitions(
        alphabet: &Alphabet,
        states: usize,
        transitions: impl IntoIterator<Item = (State, Event, State)>,
        is_marked: impl Fn(State) -> bool,
    ) -> Self {
        let mut transitions: Vec<_> = transitions.into_iter().collect();
        transitions.sort_unstable();
        transitions.dedup();
        let events = transitions.iter().map(|&(_, event, _)| event);
        let mut builder = Builder::new(alphabet.iter().chain(events).collect());
        let mut rest = transitions.into_iter().peekable();
        for state in 0..states as State {
            while let Some((_, event, target)) = rest.next_if(|&(source, ..)| source == state) {
                builder.edge(event, target);
            }
            builder.end_state(is_marked(state));
        }
        builder.finish()
    }

    /// Generates the prefixes of `word` and marks the whole of it.
    pub fn word(alphabet: &Alphabet, word: &[Event]) -> Self {
        let steps = (0..).zip(word).map(|(at, &event)| (at, event, at + 1));
        Self::from_transitions(alphabet, word.len() + 1, steps, |at| at as usize == word.len())
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    pub fn state_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn size(&self) -> Size {
        Size { states: self.state_count(), transitions: self.edges.len() }
    }

    pub fn is_empty(&self) -> bool {
        self.state_count() == 0
    }

    pub fn states(&self) -> std::ops::Range<State> {
        0..self.state_count() as State
    }

    #[inline]
    pub fn edges(&self, state: State) -> &[Edge] {
        let state = state as usize;
        &self.edges[self.offsets[state] as usize..self.offsets[state + 1] as usize]
    }

    pub fn transitions(&self) -> impl Iterator<Item = (State, Event, State)> + '_ {
        self.states()
            .flat_map(|state| self.edges(state).iter().map(move |e| (state, e.event, e.target)))
    }

    #[inline]
    pub fn is_marked(&self, state: State) -> bool {
        self.marked.contains(state as usize)
    }

    /// The target of the edge for `event`, if `state` has one.
    #[inline]
    pub fn target(&self, state: State, event: Event) -> Option<State> {
        let edges = self.edges(state);
        edges.binary_search_by_key(&event, |edge| edge.event).ok().map(|at| edges[at].target)
    }

    /// One step as part of a composition: an event outside the alphabet leaves the state as it is.
    pub fn follow(&self, state: State, event: Event) -> Option<State> {
        self.target(state, event).or_else(|| (!self.alphabet.contains(event)).then_some(state))
    }

    /// The state after [`follow`](Self::follow)ing a whole run from the initial state.
    pub fn after(&self, run: &[Event]) -> Option<State> {
        let initial = (!self.is_empty()).then_some(0)?;
        run.iter().try_fold(initial, |state, &event| self.follow(state, event))
    }

    /// The position in `run` of the first event that it cannot [`follow`](Self::follow).
    pub fn first_refusal(&self, run: &[Event]) -> Option<usize> {
        let mut state = self.states().next();
        run.iter().position(|&event| {
            state = state.and_then(|state| self.follow(state, event));
            state.is_none()
        })
    }

    /// Gives every state an edge for every event, the new ones leading to `otherwise` of the state.
    /// That may be one past the last state, which is added without edges or mark.
    pub fn completed(&self, otherwise: impl Fn(State) -> State) -> Self {
        let mut builder = Builder::new(self.alphabet.clone());
        for state in self.states() {
            for event in self.alphabet.iter() {
                builder.edge(event, self.target(state, event).unwrap_or_else(|| otherwise(state)));
            }
            builder.end_state(self.is_marked(state));
        }
        builder.end_state(false);
        builder.finish()
    }

    /// The same automaton on other event numbers. `rename` must be one-to-one.
    pub fn rename_events(&self, rename: impl Fn(Event) -> Event) -> Self {
        let mut renamed = self.clone();
        renamed.alphabet = self.alphabet.iter().map(&rename).collect();
        for row in self.offsets.windows(2) {
            let row = &mut renamed.edges[row[0] as usize..row[1] as usize];
            row.iter_mut().for_each(|edge| edge.event = rename(edge.event));
            row.sort_unstable();
        }
        renamed
    }

    /// Marks every state, so that the marked language is the generated one.
    pub fn mark_all(mut self) -> Self {
        self.marked.insert_range(..);
        self
    }

    pub fn with_marking(mut self, is_marked: impl Fn(State) -> bool) -> Self {
        self.states().for_each(|state| self.marked.set(state as usize, is_marked(state)));
        self
    }

    pub fn bytes(&self) -> usize {
        self.edges.len() * size_of::<Edge>() + self.offsets.len() * size_of::<u32>()
    }
}

/// Builds an automaton state by state, each state's edges in ascending order of event.
pub struct Builder(Automaton);

impl Builder {
    pub fn new(alphabet: Alphabet) -> Self {
        let marked = FixedBitSet::new();
        Self(Automaton { alphabet, offsets: vec![0], edges: Vec::new(), marked })
    }

    /// Adds an edge to the state being built.
    #[inline]
    pub fn edge(&mut self, event: Event, target: State) {
        debug_assert!(self.open_edges().last().is_none_or(|last| last.event < event));
        self.0.edges.push(Edge { event, target });
    }

    #[inline]
    pub fn end_state(&mut self, marked: bool) {
        let state = self.0.state_count();
        if marked {
            if state >= self.0.marked.len() {
                self.0.marked.grow(2 * state + 64);
            }
            self.0.marked.insert(state);
        }
        self.0.offsets.push(self.0.edges.len() as u32);
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }

    pub fn finish(mut self) -> Automaton {
        // Equality compares lengths too, so the spare bits must go.
        let mut marked = FixedBitSet::with_capacity(self.0.state_count());
        marked.extend(self.0.marked.ones());
        self.0.marked = marked;
        self.0.edges.shrink_to_fit();
        self.0
    }

    fn open_edges(&self) -> &[Edge] {
        &self.0.edges[self.0.offsets[self.0.state_count()] as usize..]
    }
}
