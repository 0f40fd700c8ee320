//! A walk through a product in which the first automaton's state mostly settles the rest.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashSet;

use crate::automata::{Edge, Event, State};

/// The pairs seen so far. A state's first partner needs no hashing.
pub struct Reached<Rest> {
    first: Vec<Option<Rest>>,
    others: FxHashSet<(State, Rest)>,
    /// Breadth first, which is the order in which the automata's states lie in memory.
    waiting: VecDeque<(State, Rest)>,
}

impl<Rest: Copy + Eq + Hash> Reached<Rest> {
    pub fn new(states: usize, initial: Rest) -> Self {
        let mut reached = Self {
            first: vec![None; states],
            others: FxHashSet::default(),
            waiting: VecDeque::new(),
        };
        reached.add(0, initial);
        reached
    }

    #[inline]
    pub fn add(&mut self, state: State, rest: Rest) {
        match &mut self.first[state as usize] {
            Some(first) if *first == rest || !self.others.insert((state, rest)) => return,
            Some(_) => {}
            vacant => *vacant = Some(rest),
        }
        self.waiting.push_back((state, rest));
    }

    /// A pair that has not been taken before.
    pub fn take(&mut self) -> Option<(State, Rest)> {
        self.waiting.pop_front()
    }

    pub fn len(&self) -> usize {
        self.first.len() + self.others.len()
    }

    pub fn bytes(&self) -> usize {
        (self.first.len() + self.others.capacity() + self.waiting.len())
            * size_of::<(State, Rest)>()
    }
}

/// Looks up one state's edges for events in ascending order.
pub struct Cursor<'a>(pub &'a [Edge]);

impl Cursor<'_> {
    #[inline]
    pub fn target(&mut self, event: Event) -> Option<State> {
        while let [edge, rest @ ..] = self.0 {
            if edge.event > event {
                break;
            }
            self.0 = rest;
            if edge.event == event {
                return Some(edge.target);
            }
        }
        None
    }
}
