//! The operations on sets (Bryant 1986; Srinivasan, Kam, Malik and Brayton 1990).

use super::store::{EMPTY, FULL, Node, Partial};
use super::{Diagrams, Level, Set};
use crate::automata::Limited;

const AND: u32 = 1;
const OR: u32 = 2;
const MINUS: u32 = 3;
const XOR: u32 = 4;
const MEETS: u32 = 5;
const EXISTS: u32 = 6;
const PROJECT: u32 = 7;
const RESTRICT: u32 = 8;

impl Diagrams<'_> {
    /// The points whose value at `level` has its bit in `values`.
    pub fn literal(&mut self, level: Level, values: u64) -> Limited<Set> {
        self.cube(&[(level, values)])
    }

    /// The conjunction of literals, which are sorted by level.
    pub fn cube(&mut self, literals: &[(Level, u64)]) -> Limited<Set> {
        self.build(|this| this.cube_node(literals.iter().copied()))
    }

    pub(super) fn cube_node(
        &mut self,
        literals: impl DoubleEndedIterator<Item = (Level, u64)>,
    ) -> Partial {
        literals.rev().try_fold(FULL, |below, (level, values)| {
            let child = |value| if values >> value & 1 == 1 { below } else { EMPTY };
            self.pending.extend((0..self.arity(level)).map(child));
            self.finish_node(level)
        })
    }

    pub fn and(&mut self, a: &Set, b: &Set) -> Limited<Set> {
        self.build(|this| this.apply::<AND>(a.node(), b.node()))
    }

    pub fn or(&mut self, a: &Set, b: &Set) -> Limited<Set> {
        self.build(|this| this.apply::<OR>(a.node(), b.node()))
    }

    pub fn minus(&mut self, a: &Set, b: &Set) -> Limited<Set> {
        self.build(|this| this.apply::<MINUS>(a.node(), b.node()))
    }

    pub fn xor(&mut self, a: &Set, b: &Set) -> Limited<Set> {
        self.build(|this| this.apply::<XOR>(a.node(), b.node()))
    }

    pub fn not(&mut self, set: &Set) -> Limited<Set> {
        self.build(|this| this.apply::<MINUS>(FULL, set.node()))
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn choose(&mut self, condition: &Set, then: &Set, otherwise: &Set) -> Limited<Set> {
        let (inside, outside) = (self.and(condition, then)?, self.minus(otherwise, condition)?);
        self.or(&inside, &outside)
    }

    pub fn all(&mut self, sets: impl IntoIterator<Item = Set>) -> Limited<Set> {
        self.fold(sets.into_iter().collect(), true, Self::and)
    }

    pub fn any(&mut self, sets: impl IntoIterator<Item = Set>) -> Limited<Set> {
        self.fold(sets.into_iter().collect(), false, Self::or)
    }

    /// From the bottom up, so that each step rebuilds only the levels of its own operand.
    fn fold(
        &mut self,
        mut sets: Vec<Set>,
        neutral: bool,
        join: fn(&mut Self, &Set, &Set) -> Limited<Set>,
    ) -> Limited<Set> {
        let neutral = self.constant(neutral);
        sets.retain(|set| *set != neutral);
        sets.sort_by_key(|set| self.level(set.node()));
        let last = sets.pop().unwrap_or(neutral);
        sets.iter().rev().try_fold(last, |result, set| join(self, &result, set))
    }

    #[inline(always)]
    pub(super) fn union(&mut self, a: Node, b: Node) -> Partial {
        self.apply::<OR>(a, b)
    }

    #[inline(always)]
    pub(super) fn intersection(&mut self, a: Node, b: Node) -> Partial {
        self.apply::<AND>(a, b)
    }

    #[inline]
    fn apply<const OPERATION: u32>(&mut self, a: Node, b: Node) -> Partial {
        let (a, b) = if OPERATION == MINUS || a < b { (a, b) } else { (b, a) };
        match OPERATION {
            AND if a == EMPTY => Ok(EMPTY),
            AND if a == FULL || a == b => Ok(b),
            OR if a == FULL => Ok(FULL),
            OR if a == EMPTY || a == b => Ok(b),
            MINUS if a == EMPTY || b == FULL || a == b => Ok(EMPTY),
            MINUS if b == EMPTY => Ok(a),
            XOR if a == b => Ok(EMPTY),
            XOR if a == EMPTY => Ok(b),
            _ => self.apply_to_children::<OPERATION>(a, b),
        }
    }

    #[inline(never)]
    fn apply_to_children<const OPERATION: u32>(&mut self, a: Node, b: Node) -> Partial {
        if let Some(known) = self.results.get([OPERATION, a, b]) {
            return Ok(known);
        }
        let level = self.level(a).min(self.level(b));
        for value in 0..self.arity(level) {
            let (a, b) = (self.child(a, level, value), self.child(b, level, value));
            let child = self.apply::<OPERATION>(a, b)?;
            self.pending.push(child);
        }
        let result = self.finish_node(level)?;
        Ok(self.results.insert([OPERATION, a, b], result))
    }

    /// Whether they share a point. Makes no node.
    pub fn meets(&mut self, a: &Set, b: &Set) -> Limited<bool> {
        self.run(|this| this.nodes_meet(a.node(), b.node()))
    }

    pub(super) fn nodes_meet(&mut self, a: Node, b: Node) -> Partial<bool> {
        let (a, b) = (a.min(b), a.max(b));
        if a <= FULL || a == b {
            return Ok(a != EMPTY);
        } else if let Some(known) = self.results.get([MEETS, a, b]) {
            return Ok(known == FULL);
        }
        let (level, mut meet) = (self.level(a).min(self.level(b)), false);
        self.charge(2 + self.arity(level))?;
        for value in 0..self.arity(level) {
            let (a, b) = (self.child(a, level, value), self.child(b, level, value));
            if a != EMPTY && b != EMPTY && self.nodes_meet(a, b)? {
                meet = true;
                break;
            }
        }
        self.results.insert([MEETS, a, b], meet.into());
        Ok(meet)
    }

    /// Stands for some levels, in [`exists`](Self::exists) and [`project`](Self::project).
    pub fn levels(&mut self, levels: impl IntoIterator<Item = Level>) -> Limited<Set> {
        let mut literals: Vec<_> = levels.into_iter().map(|level| (level, 1)).collect();
        literals.sort_unstable();
        literals.dedup();
        self.cube(&literals)
    }

    /// Lets the [`levels`](Self::levels) have any values.
    pub fn exists(&mut self, set: &Set, levels: &Set) -> Limited<Set> {
        self.build(|this| this.quantify::<EXISTS>(set.node(), levels.node()))
    }

    /// Lets all but the [`levels`](Self::levels) have any values.
    pub fn project(&mut self, set: &Set, levels: &Set) -> Limited<Set> {
        self.build(|this| this.projection(set.node(), levels.node()))
    }

    pub(super) fn projection(&mut self, node: Node, levels: Node) -> Partial {
        self.quantify::<PROJECT>(node, levels)
    }

    fn quantify<const OPERATION: u32>(&mut self, node: Node, mut levels: Node) -> Partial {
        if node <= FULL {
            return Ok(node);
        }
        let level = self.level(node);
        while self.level(levels) < level {
            levels = self.children(levels)[0];
        }
        if levels == FULL {
            return Ok(if OPERATION == EXISTS { node } else { FULL });
        } else if let Some(known) = self.results.get([OPERATION, node, levels]) {
            return Ok(known);
        }
        let is_kept = (self.level(levels) == level) == (OPERATION == PROJECT);
        let mut result = EMPTY;
        for value in 0..self.arity(level) {
            let child = self.quantify::<OPERATION>(self.child(node, level, value), levels)?;
            if is_kept {
                self.pending.push(child);
            } else {
                result = self.union(result, child)?;
                if result == FULL {
                    break;
                }
            }
        }
        if is_kept {
            result = self.finish_node(level)?;
        } else {
            self.charge(2 + self.arity(level))?;
        }
        Ok(self.results.insert([OPERATION, node, levels], result))
    }

    /// A set that equals `set` within `care`, reads no other level than it, and is usually smaller
    /// (the restrict operator of Coudert and Madre, 1990).
    pub fn restrict(&mut self, set: &Set, care: &Set) -> Limited<Set> {
        self.build(|this| this.restriction(set.node(), care.node()))
    }

    fn restriction(&mut self, node: Node, care: Node) -> Partial {
        if node <= FULL || care <= FULL {
            return Ok(node);
        } else if node == care {
            return Ok(FULL);
        } else if let Some(known) = self.results.get([RESTRICT, node, care]) {
            return Ok(known);
        }
        let level = self.level(node).min(self.level(care));
        let values = 0..self.arity(level);
        let result = if level < self.level(node) {
            let mut wider = EMPTY;
            for value in values {
                wider = self.union(wider, self.child(care, level, value))?;
            }
            self.restriction(node, wider)?
        } else {
            // Values with the same child keep one, and a value outside `care` copies a neighbour.
            let base = self.pending.len();
            let mut cared = 0_u64;
            for value in values.clone() {
                let child = self.child(node, level, value);
                let mut wanted = self.child(care, level, value);
                if wanted != EMPTY {
                    cared |= 1 << value;
                    for other in values.clone() {
                        if self.child(node, level, other) == child {
                            wanted = self.union(wanted, self.child(care, level, other))?;
                        }
                    }
                }
                let child = self.restriction(child, wanted)?;
                self.pending.push(child);
            }
            let mut nearest = cared.trailing_zeros() as usize;
            for value in values {
                nearest = if cared >> value & 1 == 1 { value } else { nearest };
                self.pending[base + value] = self.pending[base + nearest];
            }
            self.finish_node(level)?
        };
        Ok(self.results.insert([RESTRICT, node, care], result))
    }
}
