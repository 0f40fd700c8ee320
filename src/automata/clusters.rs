//! Groups of automata that shared events tie together.

use rustc_hash::FxHashMap;

use super::{Automaton, Event};

/// Disjoint sets of numbers, each named by its smallest member: union-find with path halving.
pub struct DisjointSets(Vec<u32>);

impl DisjointSets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Returns the name that stays and the one that goes, if the sets were two.
    pub fn join(&mut self, a: u32, b: u32) -> Option<(u32, u32)> {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        (a != b).then_some((a.min(b), a.max(b)))
    }
}

/// The indices of `parts`, grouped by chains of shared events that `joins` accepts.
pub fn cluster_indices(parts: &[&Automaton], joins: impl Fn(Event) -> bool) -> Vec<Vec<usize>> {
    let mut classes = DisjointSets::new(parts.len());
    let mut first_user: FxHashMap<Event, u32> = FxHashMap::default();
    for (index, part) in (0..).zip(parts) {
        for event in part.alphabet().iter().filter(|&event| joins(event)) {
            classes.join(index, *first_user.entry(event).or_insert(index));
        }
    }
    let mut groups = vec![Vec::new(); parts.len()];
    (0..parts.len()).for_each(|index| groups[classes.find(index as u32) as usize].push(index));
    groups.retain(|group| !group.is_empty());
    groups
}

pub fn clusters<'a>(
    parts: &[&'a Automaton],
    joins: impl Fn(Event) -> bool,
) -> Vec<Vec<&'a Automaton>> {
    let members = |group: Vec<usize>| group.into_iter().map(|index| parts[index]).collect();
    cluster_indices(parts, joins).into_iter().map(members).collect()
}
