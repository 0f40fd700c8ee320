//! Takes the *free* levels out of a search: those that can take any value at any time, whatever the
//! others have and without changing them. Buttons and most sensors are free, and so is what only
//! they hold back. No reachable set depends on them, and a move that reads one need not wait for it.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::store::Partial;
use super::{Diagrams, Level, Relation, Set};
use crate::automata::Limited;

impl Diagrams<'_> {
    /// The free levels that `bound` does not read, and what is left of `relation` without them.
    pub(super) fn without_free_levels(
        &mut self,
        mut relation: Relation,
        bound: &Set,
    ) -> Limited<(Vec<Level>, Relation)> {
        let (mut free, mut found) = (Vec::new(), self.free_levels(relation)?);
        let bounded = if found.is_empty() { Vec::new() } else { self.support(bound) };
        loop {
            found.retain(|level| bounded.binary_search(level).is_err());
            if found.is_empty() {
                return Ok((free, relation));
            }
            let levels: FixedBitSet = found.iter().map(|level| level.index()).collect();
            relation =
                self.run(|this| this.forget(relation, &levels, &mut FxHashMap::default()))?;
            free.append(&mut found);
            found = self.free_levels(relation)?;
        }
    }

    /// Those whose values are strongly connected by moves that need and change nothing else.
    fn free_levels(&self, relation: Relation) -> Limited<Vec<Level>> {
        let mut free = Vec::new();
        let mut head = self.relations.head(relation);
        while head.level != Level::BOTTOM {
            let moves = &self.relations.moves[head.moves()];
            self.budget.charge(1 + moves.len())?;
            let local = moves.iter().filter(|it| self.relations.head(it.then).may_stay);
            let (mut ahead, mut behind, mut before) = (1_u64, 1_u64, (0, 0));
            while (ahead, behind) != before {
                before = (ahead, behind);
                for it in local.clone() {
                    ahead |= (ahead >> it.from & 1) << it.to;
                    behind |= (behind >> it.to & 1) << it.from;
                }
            }
            free.extend((ahead & behind == self.all_values(head.level)).then_some(head.level));
            head = self.relations.head(head.rest);
        }
        Ok(free)
    }

    /// Lets the `levels` have any values before and after a step.
    fn forget(
        &mut self,
        relation: Relation,
        levels: &FixedBitSet,
        known: &mut FxHashMap<Relation, Relation>,
    ) -> Partial<Relation> {
        let head = self.relations.head(relation);
        if head.level == Level::BOTTOM || head.level.index() >= levels.len() {
            return Ok(relation);
        } else if let Some(&result) = known.get(&relation) {
            return Ok(result);
        }
        let mut moves = self.relations.moves[head.moves()].to_vec();
        for it in &mut moves {
            it.then = self.forget(it.then, levels, known)?;
        }
        let rest = self.forget(head.rest, levels, known)?;
        let result = if levels.contains(head.level.index()) {
            moves.iter().try_fold(rest, |union, it| self.relation_union(union, it.then))?
        } else {
            self.relation_node(head.level, &moves, rest)?
        };
        known.insert(relation, result);
        Ok(result)
    }
}
