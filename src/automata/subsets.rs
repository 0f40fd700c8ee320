//! The subset construction (Rabin and Scott, 1959), and with it the natural projection.

use fixedbitset::FixedBitSet;

use super::{Alphabet, Automaton, Budget, Builder, Interner, Limited, State};

/// A projection, each of whose states stands for the states of the source that one word leads to.
pub struct Subsets {
    pub automaton: Automaton,
    /// For each of its states, the sorted states of the source.
    pub members: Interner,
}

impl Subsets {
    /// Hides the events outside `keep`. `prune` may shrink a set of targets before it is closed
    /// under hidden events, for a caller that cares only whether some member is bad.
    pub fn build(
        source: &Automaton,
        keep: &Alphabet,
        budget: &Budget,
        prune: impl Fn(&mut Vec<State>),
    ) -> Limited<Self> {
        let keep = keep.intersection(source.alphabet());
        let mut builder = Builder::new(keep.clone());
        let mut closer = Closer::new(source, &keep);
        let mut buckets: Vec<Vec<State>> = vec![Vec::new(); keep.len()];
        let (columns, mut offered) = (keep.columns(), Vec::new());
        if !source.is_empty() {
            closer.close(&mut vec![0]);
        }
        let mut subset = 0;
        while (subset as usize) < closer.members.len() {
            let mut marked = false;
            for &state in closer.members.get(subset) {
                marked |= source.is_marked(state);
                closer.work += 1 + source.edges(state).len();
                for edge in source.edges(state) {
                    if closer.kept.contains(edge.event as usize) {
                        let column = columns.of(edge.event);
                        let bucket = &mut buckets[column];
                        if bucket.is_empty() {
                            offered.push(column);
                        }
                        bucket.push(edge.target);
                    }
                }
            }
            offered.sort_unstable();
            for column in offered.drain(..) {
                let bucket = &mut buckets[column];
                prune(bucket);
                builder.edge(keep.as_slice()[column], closer.close(bucket));
                bucket.clear();
            }
            builder.end_state(marked);
            let bytes = source.bytes() + closer.bytes() + builder.bytes();
            budget
                .advance(std::mem::take(&mut closer.work), closer.members.len(), bytes)
                .map_err(|limit| limit.growing(source.alphabet()))?;
            subset += 1;
        }
        Ok(Self { automaton: builder.finish(), members: closer.members })
    }
}

/// `Q(L)` and `Q(Lm)`, where `Q` erases the events outside `keep`. Not minimised.
pub fn project(source: &Automaton, keep: &Alphabet, budget: &Budget) -> Limited<Automaton> {
    Ok(Subsets::build(source, keep, budget, |_| ())?.automaton)
}

/// Closes sets of states under hidden events, and numbers the results.
struct Closer<'a> {
    source: &'a Automaton,
    kept: FixedBitSet,
    members: Interner,
    /// Many edges enter a subset through the same states, so each such kernel is closed once.
    kernels: Interner,
    closure_of_kernel: Vec<State>,
    seen: FixedBitSet,
    work: usize,
}

impl<'a> Closer<'a> {
    fn new(source: &'a Automaton, keep: &Alphabet) -> Self {
        Self {
            source,
            kept: keep.mask(),
            members: Interner::default(),
            kernels: Interner::default(),
            closure_of_kernel: Vec::new(),
            seen: FixedBitSet::with_capacity(source.state_count()),
            work: 0,
        }
    }

    fn close(&mut self, states: &mut Vec<State>) -> State {
        states.sort_unstable();
        states.dedup();
        self.work += states.len() + 4;
        let (kernel, is_new) = self.kernels.intern(states);
        if is_new {
            self.seen.extend(states.iter().map(|&state| state as usize));
            let mut next = 0;
            while let Some(&state) = states.get(next) {
                self.work += 1 + self.source.edges(state).len();
                for edge in self.source.edges(state) {
                    let hidden = !self.kept.contains(edge.event as usize);
                    if hidden && !self.seen.put(edge.target as usize) {
                        states.push(edge.target);
                    }
                }
                next += 1;
            }
            states.iter().for_each(|&state| self.seen.remove(state as usize));
            states.sort_unstable();
            self.closure_of_kernel.push(self.members.intern(states).0);
        }
        self.closure_of_kernel[kernel as usize]
    }

    fn bytes(&self) -> usize {
        self.members.bytes() + self.kernels.bytes()
    }
}
