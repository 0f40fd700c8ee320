//! Minimisation by partition refinement on signatures (Moore, 1956), in which the largest group of
//! a split keeps its block (Hopcroft, 1971).
//!
//! While many states change block, sweeping all of them in order is fastest and needs no reverse
//! edges. Once few do, a worklist visits only their predecessors, so a long chain stays linear.
//! Signatures are compared by hash; a last exact pass catches a collision and starts again.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::tables::mix;
use super::{Automaton, Budget, Edge, Limited, Predecessors, State};
use crate::thresholds::Cutoff;

/// The smallest automaton with the same generated and marked languages. It is canonical: two
/// automata on one alphabet have the same languages exactly if their results are equal.
pub fn minimise(automaton: Automaton, budget: &Budget) -> Limited<Automaton> {
    for seed in 0.. {
        let mut partition = Partition::new(&automaton, seed);
        partition.refine(budget).map_err(|limit| limit.growing(automaton.alphabet()))?;
        let Some(stand_ins) = partition.into_stand_ins() else { continue };
        let unchanged = automaton.states().eq(stand_ins.iter().copied());
        if !(unchanged && is_breadth_first(&automaton)) {
            return Ok(automaton.redirect(|state| Some(stand_ins[state as usize])));
        }
        break;
    }
    Ok(automaton)
}

fn is_breadth_first(automaton: &Automaton) -> bool {
    let mut discovered = 1;
    automaton.states().all(|state| {
        state < discovered
            && automaton.edges(state).iter().all(|edge| {
                discovered += State::from(edge.target == discovered);
                edge.target < discovered
            })
    })
}

struct Partition<'a> {
    automaton: &'a Automaton,
    seed: u64,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    size: u32,
    /// During a split: how many members were looked at, and their largest group.
    examined: u32,
    largest: u32,
}

/// The examined states of one block that have one signature.
struct Group {
    block: u32,
    size: u32,
}

impl<'a> Partition<'a> {
    fn new(automaton: &'a Automaton, seed: u64) -> Self {
        let size = automaton.state_count() as u32;
        let blocks = vec![Block { size, ..Block::default() }];
        Self { automaton, seed, block_of: vec![0; size as usize], blocks }
    }

    fn refine(&mut self, budget: &Budget) -> Limited<()> {
        let mut crowded: Vec<State> = self.automaton.states().collect();
        let mut predecessors = None;
        let mut queued = FixedBitSet::with_capacity(crowded.len());
        let mut idle_sweeping = 0;
        let mut moved = self.split(&crowded, budget)?;
        while !moved.is_empty() {
            let busy = moved.len() * Cutoff::BusySweepRatio.get() > crowded.len();
            if busy || idle_sweeping < Cutoff::IdleSweeps.get() * self.block_of.len() {
                crowded.retain(|&state| !self.is_alone(state));
                idle_sweeping += if busy { 0 } else { crowded.len() };
                moved = self.split(&crowded, budget)?;
                continue;
            }
            let predecessors = predecessors.get_or_insert_with(|| {
                let undecided = |source, _| (!self.is_alone(source)).then_some(source);
                Predecessors::select(self.automaton, undecided)
            });
            let sources = moved.iter().flat_map(|&state| predecessors.get(state)).copied();
            let touched: Vec<State> =
                sources.filter(|&s| !self.is_alone(s) && !queued.put(s as usize)).collect();
            touched.iter().for_each(|&state| queued.remove(state as usize));
            moved = self.split(&touched, budget)?;
        }
        Ok(())
    }

    fn is_alone(&self, state: State) -> bool {
        self.blocks[self.block_of[state as usize] as usize].size == 1
    }

    #[inline]
    fn label(&self, edge: &Edge) -> u64 {
        u64::from(edge.event) << 32 | u64::from(self.block_of[edge.target as usize])
    }

    #[inline]
    fn signature(&self, state: State) -> u64 {
        let own = self.block_of[state as usize] << 1 | u32::from(self.automaton.is_marked(state));
        let edges = self.automaton.edges(state).iter();
        // A sum, so that the edges' hashes do not wait for each other.
        edges.fold(mix(mix(u64::from(own) ^ self.seed << 32)), |sum, edge| {
            sum.wrapping_add(mix(self.label(edge) ^ mix(self.seed)))
        })
    }

    /// Regroups `states` by signature and returns those that got a new block. States that were not
    /// examined keep the old block; where there are none, the largest group does.
    fn split(&mut self, states: &[State], budget: &Budget) -> Limited<Vec<State>> {
        let mut numbers: FxHashMap<u64, u32> = FxHashMap::default();
        numbers.reserve(states.len().min(4 * self.blocks.len()));
        let mut groups: Vec<Group> = Vec::new();
        let mut group_of = Vec::with_capacity(states.len());
        for &state in states {
            budget.charge(1 + self.automaton.edges(state).len() / 2)?;
            let number = *numbers.entry(self.signature(state)).or_insert_with(|| {
                groups.push(Group { block: self.block_of[state as usize], size: 0 });
                groups.len() as u32 - 1
            });
            groups[number as usize].size += 1;
            group_of.push(number);
        }
        drop(numbers);
        for (number, group) in groups.iter().enumerate() {
            let block = &mut self.blocks[group.block as usize];
            if block.examined == 0 || group.size > groups[block.largest as usize].size {
                block.largest = number as u32;
            }
            block.examined += group.size;
        }
        let first_new = self.blocks.len() as u32;
        let mut new_block = Vec::with_capacity(groups.len());
        for (number, group) in groups.iter().enumerate() {
            let old = self.blocks[group.block as usize];
            if old.examined == old.size && old.largest == number as u32 {
                new_block.push(group.block);
            } else {
                new_block.push(self.blocks.len() as u32);
                self.blocks.push(Block { size: group.size, ..Block::default() });
            }
        }
        for (group, &block) in groups.iter().zip(&new_block) {
            let old = &mut self.blocks[group.block as usize];
            old.examined = 0;
            old.size = old.size.saturating_sub(if block >= first_new { group.size } else { 0 });
        }
        let mut moved = Vec::new();
        for (&state, &group) in states.iter().zip(&group_of) {
            let block = new_block[group as usize];
            if block >= first_new {
                self.block_of[state as usize] = block;
                moved.push(state);
            }
        }
        Ok(moved)
    }

    /// The first state of each state's block, or `None` if a block holds states that differ.
    fn into_stand_ins(self) -> Option<Vec<State>> {
        let automaton = self.automaton;
        let mut first = vec![State::MAX; self.blocks.len()];
        let labels = |state| automaton.edges(state).iter().map(|edge| self.label(edge));
        let stand_in = |state: State| {
            let first = &mut first[self.block_of[state as usize] as usize];
            *first = state.min(*first);
            let alike = *first == state
                || automaton.is_marked(state) == automaton.is_marked(*first)
                    && labels(state).eq(labels(*first));
            alike.then_some(*first)
        };
        automaton.states().map(stand_in).collect()
    }
}
