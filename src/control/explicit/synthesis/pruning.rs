//! The fixed point of synthesis: drop the states that are unsafe or cannot finish, until none is
//! left (Wonham and Ramadge, *On the supremal controllable sublanguage of a given language*, 1987).

use fixedbitset::FixedBitSet;

use super::StateEstimates;
use crate::automata::{Alphabet, Automaton, Budget, Limited, Predecessors, State};

const ALIVE: u32 = u32::MAX;

/// For each dropped state, when it was dropped. Its cause always has a lower rank.
pub struct Ranks(Vec<u32>);

impl Ranks {
    /// Drops the `bad` states, those with a `forced` edge to a dropped state, those that look like
    /// a dropped state, and those that reach no marked state but through dropped ones.
    pub fn prune(
        graph: &Automaton,
        bad: &[State],
        forced: &Alphabet,
        estimates: Option<&StateEstimates>,
        budget: &Budget,
    ) -> Limited<Self> {
        let forced = forced.mask();
        budget.charge(graph.size().transitions)?;
        // The lowest bit of an entry tells whether the edge is forced.
        let predecessors = Predecessors::select(graph, |source, edge| {
            Some(source << 1 | u32::from(forced.contains(edge.event as usize)))
        });
        let mut ranks = Self(vec![ALIVE; graph.state_count()]);
        let mut dropped: Vec<State> = Vec::new();
        let mut spread = FixedBitSet::with_capacity(graph.state_count());
        let mut batch = bad.to_vec();
        loop {
            let mut next = dropped.len();
            let rank = next as u32;
            batch.iter().for_each(|&state| ranks.0[state as usize] = rank);
            dropped.append(&mut batch);
            while let Some(&state) = dropped.get(next) {
                let entries = predecessors.get(state);
                budget.charge(1 + entries.len())?;
                let sources =
                    entries.iter().filter(|&entry| entry & 1 == 1).map(|entry| entry >> 1);
                let alike = estimates.map(|estimates| estimates.alike(state));
                let alike = alike.filter(|alike| !spread.put(alike.start as usize));
                for affected in sources.chain(alike.into_iter().flatten()) {
                    if ranks.is_alive(affected) {
                        ranks.0[affected as usize] = dropped.len() as u32;
                        dropped.push(affected);
                    }
                }
                next += 1;
            }
            batch = ranks.unable_to_finish(graph, &predecessors, budget)?;
            if batch.is_empty() {
                return Ok(ranks);
            }
        }
    }

    #[inline]
    pub fn is_alive(&self, state: State) -> bool {
        self.0[state as usize] == ALIVE
    }

    pub fn rank(&self, state: State) -> u32 {
        self.0[state as usize]
    }

    fn unable_to_finish(
        &self,
        graph: &Automaton,
        predecessors: &Predecessors,
        budget: &Budget,
    ) -> Limited<Vec<State>> {
        budget.charge(graph.state_count())?;
        let mut open = FixedBitSet::with_capacity(graph.state_count());
        let mut queue = Vec::new();
        for state in graph.states().filter(|&state| self.is_alive(state)) {
            if graph.is_marked(state) {
                queue.push(state);
            } else {
                open.insert(state as usize);
            }
        }
        let mut next = 0;
        while let Some(&state) = queue.get(next) {
            budget.charge(predecessors.get(state).len() / 2)?;
            for source in predecessors.get(state).iter().map(|entry| entry >> 1) {
                if open.contains(source as usize) {
                    open.remove(source as usize);
                    queue.push(source);
                }
            }
            next += 1;
        }
        Ok(open.ones().map(|state| state as State).collect())
    }
}
