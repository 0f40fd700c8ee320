//! The self-contained groups of some automata: see [`crate::control::Neighbourhoods`].

use rustc_hash::FxHashMap;

use crate::automata::{Alphabet, Automaton, Event, cluster_indices};

/// Groups of plants such that no forced event is in two. Nothing outside a group can then keep it
/// from doing an event that a supervisor cannot disable: it is self-contained.
pub struct AutomataNeighbourhoods {
    groups: Vec<Vec<usize>>,
    groups_with: FxHashMap<Event, Vec<usize>>,
}

impl AutomataNeighbourhoods {
    pub fn new(plants: &[&Automaton], is_forced: impl Fn(Event) -> bool) -> Self {
        let groups = cluster_indices(plants, is_forced);
        let mut groups_with: FxHashMap<Event, Vec<usize>> = FxHashMap::default();
        for (index, group) in groups.iter().enumerate() {
            for event in group.iter().flat_map(|&plant| plants[plant].alphabet().iter()) {
                groups_with.entry(event).or_default().push(index);
            }
        }
        Self { groups, groups_with }
    }

    /// The sorted indices of the plants in each group that has one of `events`.
    pub fn of(&self, events: &Alphabet) -> Vec<usize> {
        let touched = events.iter().filter_map(|event| self.groups_with.get(&event));
        let touched: std::collections::BTreeSet<_> = touched.flatten().collect();
        let mut plants: Vec<_> =
            touched.into_iter().flat_map(|&at| &self.groups[at]).copied().collect();
        plants.sort_unstable();
        plants
    }
}
