//! Single points, and a look at the nodes of a set.

use rustc_hash::FxHashSet;

use super::store::{EMPTY, FULL, Node};
use super::{Diagrams, Level, Set};
use crate::automata::Limited;

/// A value for each level.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Point(pub(super) Vec<u8>);

impl Point {
    pub fn value(&self, level: Level) -> usize {
        self.0[level.index()].into()
    }
}

impl Diagrams<'_> {
    /// The least point.
    pub fn pick(&self, set: &Set) -> Option<Point> {
        self.least_point(set.node())
    }

    pub(super) fn least_point(&self, mut node: Node) -> Option<Point> {
        let mut point = vec![0; self.level_count()];
        while node > FULL {
            let value = self.children(node).iter().position(|&child| child != EMPTY)?;
            point[self.level(node).index()] = value as u8;
            node = self.children(node)[value];
        }
        (node == FULL).then_some(Point(point))
    }

    pub fn contains(&self, set: &Set, point: &Point) -> bool {
        let mut node = set.node();
        while node > FULL {
            node = self.children(node)[point.value(self.level(node))];
        }
        node == FULL
    }

    pub fn singleton(&mut self, point: &Point) -> Limited<Set> {
        let literals = point.0.iter().enumerate().map(|(at, value)| (Level::new(at), 1 << value));
        self.build(|this| this.cube_node(literals))
    }

    /// The nodes that are not terminal.
    pub(super) fn nodes(&self, set: &Set) -> Vec<Node> {
        self.nodes_above(set, Level::BOTTOM)
    }

    fn nodes_above(&self, set: &Set, level: Level) -> Vec<Node> {
        let mut nodes = Vec::from_iter(Some(set.node()).filter(|&node| self.level(node) < level));
        let (mut seen, mut next) = (FxHashSet::default(), 0);
        while let Some(&node) = nodes.get(next) {
            let children = self.children(node).iter();
            nodes
                .extend(children.filter(|&&child| self.level(child) < level && seen.insert(child)));
            next += 1;
        }
        nodes
    }

    /// How many nodes it has.
    pub fn size(&self, set: &Set) -> usize {
        self.nodes(set).len()
    }

    /// The levels that it depends on, from the top, with no primes.
    pub fn support(&self, set: &Set) -> Vec<Level> {
        let level = |node| Level::new(self.level(node).index());
        let mut levels: Vec<_> = self.nodes(set).into_iter().map(level).collect();
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// The first level that it depends on.
    pub fn top(&self, set: &Set) -> Option<Level> {
        (set.node() > FULL).then(|| self.level(set.node()))
    }

    /// Splits a set at `level`: each distinct set that the values above leave, unless it is empty,
    /// after the set of those values.
    pub fn split_above(&mut self, set: &Set, level: Level) -> Limited<Vec<(Set, Set)>> {
        let mut above = self.nodes_above(set, level);
        above.sort_by_key(|&node| std::cmp::Reverse(self.level(node)));
        let mut seen = FxHashSet::default();
        let mut rests = vec![set.node()];
        rests.extend(above.iter().rev().flat_map(|&node| self.children(node)));
        rests.retain(|&node| node != EMPTY && self.level(node) >= level && seen.insert(node));
        let mut parts = Vec::new();
        for rest in rests {
            let ways = self.build(|this| {
                let mut copies = rustc_hash::FxHashMap::from_iter([(rest, FULL)]);
                for &node in &above {
                    for value in 0..this.children(node).len() {
                        let copy = copies.get(&this.children(node)[value]);
                        this.pending.push(copy.copied().unwrap_or(EMPTY));
                    }
                    copies.insert(node, this.finish_node(this.level(node))?);
                }
                Ok(copies[&set.node()])
            })?;
            parts.push((ways, self.handle(rest)));
        }
        Ok(parts)
    }

    /// The distinct children of a set's first node, each after the values that lead to it.
    pub fn branches(&mut self, set: &Set) -> Vec<(u64, Set)> {
        let mut branches: Vec<(u64, Node)> = Vec::new();
        for (value, &child) in self.children(set.node()).iter().enumerate() {
            match branches.iter_mut().find(|branch| branch.1 == child) {
                Some(branch) => branch.0 |= 1 << value,
                None => branches.push((1 << value, child)),
            }
        }
        branches.into_iter().map(|(values, child)| (values, self.handle(child))).collect()
    }
}
