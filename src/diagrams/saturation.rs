//! Reachability by constrained saturation (Ciardo, Lüttgen and Siminiceanu 2001; Zhao and Ciardo
//! 2009): each node is closed under the moves that begin at its level, as soon as it is made.

use super::relation::Move;
use super::store::{EMPTY, FULL, Node, Partial};
use super::{Diagrams, Level, Relation, Set};
use crate::automata::Limited;

/// The part below some level of a step and of the search that follows it.
#[derive(Clone, Copy)]
struct Firing {
    set: Node,
    step: Relation,
    /// The result stays within this.
    bound: Node,
    /// The result is closed under this.
    closure: Relation,
    /// A bound within which `set` is known to be closed, or else empty. It only saves work.
    closed_within: Node,
}

impl Diagrams<'_> {
    /// The points that steps of `relation` reach from `set` without leaving `bound`.
    pub fn reach(&mut self, set: &Set, relation: Relation, bound: &Set) -> Limited<Set> {
        self.fire_from_root(set, Relation::IDENTITY, bound, relation)
    }

    /// Where one step leads from `set` into `bound`.
    pub fn image_within(&mut self, set: &Set, relation: Relation, bound: &Set) -> Limited<Set> {
        self.fire_from_root(set, relation, bound, Relation::EMPTY)
    }

    fn fire_from_root(
        &mut self,
        set: &Set,
        step: Relation,
        bound: &Set,
        closure: Relation,
    ) -> Limited<Set> {
        let (set, bound) = (set.node(), bound.node());
        self.build(|this| this.fire(Firing { set, step, bound, closure, closed_within: EMPTY }))
    }

    #[inline]
    fn fire(&mut self, firing: Firing) -> Partial {
        let Firing { set, step, bound, closure, closed_within } = firing;
        if set == EMPTY || bound == EMPTY || step == Relation::EMPTY {
            return Ok(EMPTY);
        } else if step == Relation::IDENTITY {
            if bound == closed_within {
                return Ok(set);
            } else if set == FULL || set == bound {
                return Ok(bound);
            } else if closure == Relation::EMPTY || closure == Relation::IDENTITY {
                return self.intersection(set, bound);
            }
        }
        match self.images.get([set, bound, step.0, closure.0]) {
            Some(known) => Ok(known),
            None => self.fire_children(firing),
        }
    }

    #[inline(never)]
    fn fire_children(&mut self, firing: Firing) -> Partial {
        self.collect_if_due()?;
        let Firing { set, step, bound, closure, mut closed_within } = firing;
        let relations = self.relations.head(step).level.min(self.relations.head(closure).level);
        let level = self.level(set).min(self.level(bound)).min(relations);
        if self.level(closed_within) < level {
            closed_within = EMPTY;
        }
        let (moves, rest) = self.relations.at(step, level);
        let (local, below) = self.relations.at(closure, level);
        let part = |this: &Self, from: usize, to: usize, step| Firing {
            set: this.child(set, level, from),
            step,
            bound: this.child(bound, level, to),
            closure: below,
            closed_within: this.child(closed_within, level, from),
        };
        let base = self.pending.len();
        if rest == Relation::EMPTY {
            self.pending.resize(base + self.arity(level), EMPTY);
        } else {
            for value in 0..self.arity(level) {
                let child = self.fire(part(self, value, value, rest))?;
                self.pending.push(child);
            }
        }
        self.charge(moves.len())?;
        for at in moves {
            let Move { from, to, then } = self.relations.moves[at];
            self.add_to(base + usize::from(to), part(self, from.into(), to.into(), then))?;
        }
        if !local.is_empty() {
            self.close(level, bound, closure)?;
        }
        let result = self.finish_node(level)?;
        Ok(self.images.insert([set, bound, step.0, closure.0], result))
    }

    /// Adds the result of a firing to a pending child. Returns whether that grew.
    #[inline]
    fn add_to(&mut self, at: usize, firing: Firing) -> Partial<bool> {
        let old = self.pending[at];
        if old == firing.bound {
            return Ok(false);
        }
        let added = self.fire(firing)?;
        self.pending[at] = self.union(old, added)?;
        Ok(self.pending[at] != old)
    }

    /// Closes the last pending node under the moves of `closure` at its level.
    fn close(&mut self, level: Level, bound: Node, closure: Relation) -> Partial<()> {
        let (moves, below) = self.relations.at(closure, level);
        let base = self.pending.len() - self.arity(level);
        let is_occupied = |(value, &child): (usize, &Node)| u64::from(child != EMPTY) << value;
        let mut grown: u64 = self.pending[base..].iter().enumerate().map(is_occupied).sum();
        while grown != 0 {
            let from = grown.trailing_zeros() as u8;
            grown &= grown - 1;
            let all = &self.relations.moves[moves.clone()];
            let first = moves.start + all.partition_point(|it| it.from < from);
            for at in first..moves.end {
                let taken = self.relations.moves[at];
                if taken.from != from {
                    break;
                }
                self.charge(2)?;
                let firing = Firing {
                    set: self.pending[base + usize::from(from)],
                    step: taken.then,
                    bound: self.child(bound, level, taken.to.into()),
                    closure: below,
                    closed_within: self.child(bound, level, from.into()),
                };
                grown |= u64::from(self.add_to(base + usize::from(taken.to), firing)?) << taken.to;
            }
        }
        Ok(())
    }
}
