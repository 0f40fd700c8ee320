//! The smallest plant on which a supervisor for one spec loses nothing (after the local modular
//! control of de Queiroz and Cury, *Modular control of composed systems*, 2000).

use rustc_hash::FxHashMap;

use crate::automata::{Automaton, Event, cluster_indices};

/// Groups of plants such that no forced event is in two. Nothing outside a group can then keep it
/// from doing an event that a supervisor cannot disable: it is self-contained.
pub struct Neighbourhoods {
    groups: Vec<Vec<usize>>,
    groups_with: FxHashMap<Event, Vec<usize>>,
}

impl Neighbourhoods {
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

    /// The sorted indices of the plants in each group that shares an event with `spec`.
    pub fn of(&self, spec: &Automaton) -> Vec<usize> {
        let touched = spec.alphabet().iter().filter_map(|event| self.groups_with.get(&event));
        let touched: std::collections::BTreeSet<_> = touched.flatten().collect();
        let mut plants: Vec<_> =
            touched.into_iter().flat_map(|&at| &self.groups[at]).copied().collect();
        plants.sort_unstable();
        plants
    }
}
