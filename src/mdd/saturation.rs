//! Reachability by constrained saturation (Ciardo, Lüttgen and Siminiceanu 2001; Zhao and Ciardo
//! 2009): each node is closed under the moves that begin at its level, as soon as it is made.
//!
//! A move that only reads its first level is handed down to the child for that value, so that it
//! fires as low as it can (conditional locality; Molnár and Majzik 2019).

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::relation::Move;
use super::store::{EMPTY, FULL, Node, Partial};
use super::{Diagrams, Level, Relation, Set};
use crate::automata::Limited;
use crate::thresholds::Cutoff;

/// For the relations that have closed a node, those that close its children.
#[derive(Default)]
pub(super) struct Closures {
    /// For each relation, once it is known.
    below: Vec<Option<Below>>,
    by_value: Vec<Relation>,
    /// For each level, how many of its relations hand moves down.
    counts: FxHashMap<Level, usize>,
}

#[derive(Clone, Copy)]
enum Below {
    Same(Relation),
    /// From this position of [`Closures::by_value`]. They have the moves that keep their value.
    ByValue(u32),
}

impl Closures {
    #[inline(always)]
    fn of(&self, below: Below, value: usize) -> Relation {
        match below {
            Below::Same(relation) => relation,
            Below::ByValue(start) => self.by_value[start as usize + value],
        }
    }
}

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
        let question = (set.clone(), relation, bound.clone());
        if let Some(known) = self.searches.as_ref().and_then(|searches| searches.get(&question)) {
            return Ok(known.clone());
        } else if set.is_empty() {
            return Ok(set.clone());
        }
        let (free, relation) = self.without_free_levels(relation, bound)?;
        let (free, relation) = (self.levels(free)?, self.run(|this| this.changing(relation))?);
        let set = self.exists(set, &free)?;
        let reached = self.fire_from_root(&set, Relation::IDENTITY, bound, relation)?;
        if let Some(searches) = &mut self.searches {
            searches.insert(question, reached.clone());
        }
        Ok(reached)
    }

    pub fn kept_searches(&self) -> usize {
        self.searches.as_ref().map_or(0, FxHashMap::len)
    }

    /// Whether to keep each result of [`reach`](Self::reach), for a task that may be begun again.
    pub fn keep_searches(&mut self, keeps: bool) {
        self.searches = keeps.then(FxHashMap::default);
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
            } else if closure == Relation::EMPTY {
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
        let (local, below) = (self.relations.at(closure, level).0, self.below(closure, level)?);
        let part = |this: &Self, from: usize, to: usize, step| {
            let closure = this.closures.of(below, to);
            let was_closed = closure == this.closures.of(below, from);
            Firing {
                set: this.child(set, level, from),
                step,
                bound: this.child(bound, level, to),
                closure,
                closed_within: if was_closed {
                    this.child(closed_within, level, from)
                } else {
                    EMPTY
                },
            }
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
            self.close(level, bound, local, below)?;
        }
        let result = self.finish_node(level)?;
        Ok(self.images.insert([set, bound, step.0, closure.0], result))
    }

    #[inline]
    fn below(&mut self, closure: Relation, level: Level) -> Partial<Below> {
        if self.relations.head(closure).level != level {
            return Ok(Below::Same(closure));
        }
        match self.closures.below.get(closure.0 as usize) {
            Some(&Some(known)) => Ok(known),
            _ => self.hand_down(closure),
        }
    }

    #[cold]
    fn hand_down(&mut self, closure: Relation) -> Partial<Below> {
        let head = self.relations.head(closure);
        let mut reads = self.relations.moves[head.moves()].to_vec();
        reads.retain(|it| it.from == it.to);
        let mut below = Below::Same(head.rest);
        let count = self.closures.counts.entry(head.level).or_default();
        if !reads.is_empty() && *count < Cutoff::MostClosures.get() {
            *count += 1;
            let mut each = vec![head.rest; self.arity(head.level)];
            for Move { from, then, .. } in reads {
                each[usize::from(from)] = self.relation_union(head.rest, then)?;
            }
            below = Below::ByValue(self.closures.by_value.len() as u32);
            self.closures.by_value.extend(each);
        }
        self.closures.below.resize(self.relations.len(), None);
        self.closures.below[closure.0 as usize] = Some(below);
        Ok(below)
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

    /// Closes the last pending node under the `moves` at its level.
    fn close(
        &mut self,
        level: Level,
        bound: Node,
        moves: Range<usize>,
        below: Below,
    ) -> Partial<()> {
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
                } else if taken.to == from && matches!(below, Below::ByValue(_)) {
                    continue;
                }
                self.charge(2)?;
                let closure = self.closures.of(below, taken.to.into());
                let was_closed = closure == self.closures.of(below, from.into());
                let firing = Firing {
                    set: self.pending[base + usize::from(from)],
                    step: taken.then,
                    bound: self.child(bound, level, taken.to.into()),
                    closure,
                    closed_within: if was_closed {
                        self.child(bound, level, from.into())
                    } else {
                        EMPTY
                    },
                };
                grown |= u64::from(self.add_to(base + usize::from(taken.to), firing)?) << taken.to;
            }
        }
        Ok(())
    }
}
