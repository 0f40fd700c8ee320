//! Relations between points, and their images.
//!
//! A node of a relation lists the moves at its level, and has a *rest*: a relation further down
//! that neither reads nor changes this level. So a union of local relations stays as small as they
//! are, and its chain of rests sorts them by their top levels, as saturation needs.

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::store::{EMPTY, FULL, Node, Partial};
use super::{Diagrams, Level, Point, Set};
use crate::automata::Limited;

/// Relations are never collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation(pub(super) u32);

impl Relation {
    pub const EMPTY: Self = Self(0);
    pub const IDENTITY: Self = Self(1);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Move {
    pub from: u8,
    pub to: u8,
    pub then: Relation,
}

#[derive(Clone, Copy)]
pub(super) struct Head {
    pub level: Level,
    pub rest: Relation,
    /// Whether its chain of rests ends in the identity.
    pub may_stay: bool,
    start: u32,
    end: u32,
}

impl Head {
    pub fn moves(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(super) struct Relations {
    heads: Vec<Head>,
    /// Those of one node are sorted by their values.
    pub moves: Vec<Move>,
    unique: HashTable<(u64, Relation)>,
    unions: FxHashMap<(Relation, Relation), Relation>,
    inverses: FxHashMap<Relation, Relation>,
    changes: FxHashMap<Relation, Relation>,
}

impl Relations {
    pub fn new() -> Self {
        let terminal = |may_stay| Head {
            level: Level::BOTTOM,
            rest: Relation::EMPTY,
            may_stay,
            start: 0,
            end: 0,
        };
        let (unique, unions, inverses, changes) = Default::default();
        Self {
            heads: [false, true].map(terminal).into(),
            moves: Vec::new(),
            unique,
            unions,
            inverses,
            changes,
        }
    }

    #[inline(always)]
    pub fn head(&self, relation: Relation) -> Head {
        self.heads[relation.0 as usize]
    }

    /// The moves at a level that is not below the relation's own, and the rest.
    #[inline(always)]
    pub fn at(&self, relation: Relation, level: Level) -> (Range<usize>, Relation) {
        let head = self.head(relation);
        if head.level == level { (head.moves(), head.rest) } else { (0..0, relation) }
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn bytes(&self) -> usize {
        let memos = 24 * (self.unions.len() + self.inverses.len() + self.changes.len());
        48 * self.heads.len() + size_of_val(self.moves.as_slice()) + memos
    }
}

impl Diagrams<'_> {
    pub(super) fn relation_node(
        &mut self,
        level: Level,
        moves: &[Move],
        rest: Relation,
    ) -> Partial<Relation> {
        self.charge(16 + 2 * moves.len())?;
        if moves.is_empty() {
            return Ok(rest);
        }
        let hash = FxBuildHasher.hash_one((level, moves, rest));
        let all = &mut self.relations;
        let is_same = |&(_, other): &(u64, Relation)| {
            let head = all.heads[other.0 as usize];
            (head.level, head.rest, &all.moves[head.moves()]) == (level, rest, moves)
        };
        if let Some(&(_, known)) = all.unique.find(hash, is_same) {
            return Ok(known);
        }
        let (relation, start) = (Relation(all.heads.len() as u32), all.moves.len() as u32);
        all.moves.extend(moves);
        let may_stay = all.head(rest).may_stay;
        all.heads.push(Head { level, rest, may_stay, start, end: all.moves.len() as u32 });
        all.unique.insert_unique(hash, (hash, relation), |entry| entry.0);
        self.report_memory()?;
        Ok(relation)
    }

    /// The relation that a set of `pairs` describes. It has the primed copies of only the `changed`
    /// levels, which are sorted; all others keep their values.
    pub fn relation(&mut self, pairs: &Set, changed: &[Level]) -> Limited<Relation> {
        self.run(|this| this.compile(pairs.node(), changed, &mut FxHashMap::default()))
    }

    fn compile(
        &mut self,
        pairs: Node,
        changed: &[Level],
        known: &mut FxHashMap<(Node, usize), Relation>,
    ) -> Partial<Relation> {
        if pairs == EMPTY {
            return Ok(Relation::EMPTY);
        } else if pairs == FULL && changed.is_empty() {
            return Ok(Relation::IDENTITY);
        } else if let Some(&relation) = known.get(&(pairs, changed.len())) {
            return Ok(relation);
        }
        let level = self.level(pairs).min(changed.first().copied().unwrap_or(Level::BOTTOM));
        let is_changed = changed.first() == Some(&level);
        let (below, arity) = (&changed[usize::from(is_changed)..], self.arity(level));
        let mut moves = Vec::new();
        for from in 0..arity {
            let row = self.child(pairs, level, from);
            for to in if is_changed && row != EMPTY { 0..arity } else { from..from + 1 } {
                let child = self.child(row, level.primed(), to);
                if child != EMPTY {
                    let then = self.compile(child, below, known)?;
                    moves.push(Move { from: from as u8, to: to as u8, then });
                }
            }
        }
        let mut rest = Relation::EMPTY;
        let stays = || moves.iter().filter(|it| it.from == it.to);
        if let Some(&Move { then, .. }) = stays().next()
            && stays().filter(|it| it.then == then).count() == arity
        {
            rest = then;
            moves.retain(|it| it.from != it.to);
        }
        let relation = self.relation_node(level, &moves, rest)?;
        known.insert((pairs, changed.len()), relation);
        Ok(relation)
    }

    /// The highest that it reads or changes.
    pub fn first_level(&self, relation: Relation) -> Level {
        self.relations.head(relation).level
    }

    pub fn unite(&mut self, relations: impl IntoIterator<Item = Relation>) -> Limited<Relation> {
        self.unite_all(relations.into_iter().collect())
    }

    /// Not generic, or its sort would be compiled anew for each caller.
    fn unite_all(&mut self, mut relations: Vec<Relation>) -> Limited<Relation> {
        relations.sort_by_key(|&relation| self.first_level(relation));
        let mut upwards = relations.into_iter().rev();
        self.run(|this| upwards.try_fold(Relation::EMPTY, |a, b| this.relation_union(a, b)))
    }

    pub(super) fn relation_union(&mut self, a: Relation, b: Relation) -> Partial<Relation> {
        if a == Relation::EMPTY || a == b {
            return Ok(b);
        } else if b == Relation::EMPTY {
            return Ok(a);
        }
        let (a, b) = if a.0 < b.0 { (a, b) } else { (b, a) };
        if let Some(&known) = self.relations.unions.get(&(a, b)) {
            return Ok(known);
        }
        let level = self.relations.head(a).level.min(self.relations.head(b).level);
        let [(left, left_rest), (right, right_rest)] =
            [a, b].map(|it| self.relations.at(it, level));
        let mut both = [&self.relations.moves[left], &self.relations.moves[right]].concat();
        both.sort_by_key(|it| (it.from, it.to));
        let mut moves = Vec::with_capacity(both.len());
        for same in both.chunk_by(|a, b| (a.from, a.to) == (b.from, b.to)) {
            let then = self.relation_union(same[0].then, same[same.len() - 1].then)?;
            moves.push(Move { then, ..same[0] });
        }
        let rest = self.relation_union(left_rest, right_rest)?;
        let union = self.relation_node(level, &moves, rest)?;
        self.relations.unions.insert((a, b), union);
        Ok(union)
    }

    pub fn inverse(&mut self, relation: Relation) -> Limited<Relation> {
        self.run(|this| this.relation_inverse(relation))
    }

    fn relation_inverse(&mut self, relation: Relation) -> Partial<Relation> {
        let head = self.relations.head(relation);
        if head.level == Level::BOTTOM {
            return Ok(relation);
        } else if let Some(&known) = self.relations.inverses.get(&relation) {
            return Ok(known);
        }
        let mut moves = self.relations.moves[head.moves()].to_vec();
        for it in &mut moves {
            *it = Move { from: it.to, to: it.from, then: self.relation_inverse(it.then)? };
        }
        moves.sort_by_key(|it| (it.from, it.to));
        let rest = self.relation_inverse(head.rest)?;
        let inverse = self.relation_node(head.level, &moves, rest)?;
        self.relations.inverses.insert(relation, inverse);
        Ok(inverse)
    }

    /// The steps that change something.
    pub(super) fn changing(&mut self, relation: Relation) -> Partial<Relation> {
        let head = self.relations.head(relation);
        if head.level == Level::BOTTOM {
            return Ok(Relation::EMPTY);
        } else if let Some(&known) = self.relations.changes.get(&relation) {
            return Ok(known);
        }
        let mut moves = self.relations.moves[head.moves()].to_vec();
        for it in moves.iter_mut().filter(|it| it.from == it.to) {
            it.then = self.changing(it.then)?;
        }
        moves.retain(|it| it.then != Relation::EMPTY);
        let rest = self.changing(head.rest)?;
        let result = self.relation_node(head.level, &moves, rest)?;
        self.relations.changes.insert(relation, result);
        Ok(result)
    }

    /// Where one step leads from `set`.
    pub fn image(&mut self, set: &Set, relation: Relation) -> Limited<Set> {
        self.image_within(set, relation, &self.constant(true))
    }

    /// From where one step leads into `set`.
    pub fn preimage(&mut self, set: &Set, relation: Relation) -> Limited<Set> {
        let inverse = self.inverse(relation)?;
        self.image(set, inverse)
    }

    /// Whether it leads from one point to the other. They differ at the `differences`.
    pub(super) fn relates(
        &self,
        relation: Relation,
        ends: [&Point; 2],
        differences: &[Level],
    ) -> bool {
        let mut pending = vec![(relation, differences)];
        while let Some((relation, differences)) = pending.pop() {
            let head = self.relations.head(relation);
            if relation == Relation::EMPTY || differences.first().is_some_and(|&it| it < head.level)
            {
                continue;
            } else if relation == Relation::IDENTITY {
                return true;
            }
            let values = ends.map(|point| point.value(head.level) as u8);
            let taken =
                self.relations.moves[head.moves()].iter().find(|it| [it.from, it.to] == values);
            pending.push((head.rest, differences));
            pending
                .extend(taken.map(|it| (it.then, &differences[usize::from(it.from != it.to)..])));
        }
        false
    }
}
