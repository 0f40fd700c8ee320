//! Finds a marked run of a product without building the product.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{
    Abstraction, Alphabet, Automaton, Budget, Ending, Limited, Moves, Network, Run, SearchTree,
    clusters,
};
use crate::thresholds::Allowance;

/// A short run after which every part is marked, or `None` if there is none.
pub fn find_marked(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    if parts.iter().any(|part| part.is_empty()) {
        return Ok(None);
    }
    let mut run = Run::new();
    for group in clusters(parts, |_| true) {
        if group.iter().all(|part| part.is_marked(0)) {
            continue;
        }
        let found = budget
            .within(Allowance::DirectSearch, || nearest_first(&group, budget))
            .or_else(|_| by_hiding_everything(&group, budget))?;
        let Some(found) = found else { return Ok(None) };
        run.extend(found);
    }
    Ok(Some(run))
}

/// Weighted A* search (Pohl, 1970), guided by how far each part is from its own marked states.
fn nearest_first(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    budget.charge(parts.iter().map(|part| part.size().transitions / 4).sum())?;
    let distances: Vec<_> = parts.iter().map(|part| part.distances_to_marked()).collect();
    let mut network = Network::new(parts, &[]);
    let mut table = network.table();
    let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
    let (mut moves, mut tree) = (Moves::default(), SearchTree::default());
    while let Some(Reverse((_, depth, state))) = queue.pop() {
        if network.is_marked(table.key(state)) {
            return Ok(Some(tree.run_to(state)));
        }
        network.moves(table.key(state), &mut moves);
        table.number(&mut moves);
        for (event, target) in moves.edges() {
            if tree.discover(state, event, target) {
                let locals = network.locals(table.key(target)).zip(&distances);
                let left: Option<u32> = locals.map(|(local, table)| table[local as usize]).sum();
                queue.extend(left.map(|left| Reverse((2 * left + depth, depth + 1, target))));
                budget.charge(parts.len())?;
            }
        }
        budget.advance(moves.work, table.len(), table.bytes())?;
    }
    Ok(None)
}

pub(super) fn by_hiding_everything(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let abstraction = Abstraction::new(parts, &Alphabet::default(), budget)?;
    if abstraction.parts.iter().any(|part| part.is_empty() || !part.is_marked(0)) {
        return Ok(None);
    }
    abstraction.history.lift(&[], Ending::Marked, budget)
}
