//! Builds the automaton of the tuples that a step function reaches.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::job::Stopped;
use crate::automata::{Alphabet, Automaton, Budget, Builder, Event, State};

/// Starts from the tuple of `width` zeros. `step` rewrites a copy of its first argument, and says
/// whether the event is possible. Returns the tuples too, end to end.
pub fn explore(
    width: usize,
    alphabet: Alphabet,
    budget: &Budget,
    mut step: impl FnMut(&[State], Event, &mut [State]) -> Result<bool, Stopped>,
    is_marked: impl Fn(&[State]) -> bool,
) -> Result<(Automaton, Vec<State>), Stopped> {
    let (mut tuples, mut count, mut done) = (vec![0; width], 1, 0);
    let of = |state: State| state as usize * width..(state as usize + 1) * width;
    let mut index = HashTable::new();
    index.insert_unique(FxBuildHasher.hash_one(&tuples[..]), 0, |_| 0);
    let (mut builder, mut next) = (Builder::new(alphabet.clone()), vec![0; width]);
    while done < count {
        let current = tuples[of(done)].to_vec();
        for event in alphabet.iter() {
            budget.charge(2 + width)?;
            next.copy_from_slice(&current);
            if !step(&current, event, &mut next)? {
                continue;
            }
            let hash = FxBuildHasher.hash_one(&next[..]);
            let known = index.find(hash, |&state| tuples[of(state)] == next).copied();
            builder.edge(event, known.unwrap_or(count));
            if known.is_none() {
                tuples.extend(&next);
                index.insert_unique(hash, count, |&state| {
                    FxBuildHasher.hash_one(&tuples[of(state)])
                });
                count += 1;
                budget
                    .hold(count as usize, builder.bytes() + 4 * tuples.len() + 8 * index.len())?;
            }
        }
        builder.end_state(is_marked(&current));
        budget.hold(count as usize, builder.bytes() + 4 * tuples.len())?;
        done += 1;
    }
    Ok((builder.finish(), tuples))
}
