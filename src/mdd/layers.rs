//! One set copied into flat arrays, level by level, for counting and for many questions about it.

use std::ops::Range;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::store::{EMPTY, FULL, Node};
use super::{Diagrams, Level, Set};
use crate::automata::Limited;

/// Nodes go by their positions here: the two terminals, and then the others from the top down.
pub struct Layers {
    pub(super) set: Set,
    nodes: Vec<Node>,
    pub(super) layers: Vec<Layer>,
    /// For each layer, the nodes further down that an edge from above it leads to.
    passing: Vec<Vec<Node>>,
}

/// The nodes of one level.
pub(super) struct Layer {
    pub level: Level,
    pub positions: Range<usize>,
    pub arity: usize,
    pub children: Vec<u32>,
}

impl Layer {
    /// Each node with its children.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.positions.clone().zip(self.children.chunks_exact(self.arity))
    }
}

impl Layers {
    pub fn set(&self) -> &Set {
        &self.set
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn root(&self) -> usize {
        self.set.node().min(2) as usize
    }

    /// The nodes that the values above `level` can leave.
    fn cut(&self, level: Level) -> impl Iterator<Item = Node> {
        let at = self.layers.partition_point(|layer| layer.level < level);
        let own = self.layers.get(at).map_or(0..0, |layer| layer.positions.clone());
        self.nodes[own].iter().chain(&self.passing[at]).copied()
    }
}

impl Diagrams<'_> {
    pub fn layers(&mut self, set: &Set) -> Limited<Layers> {
        let mut inner = self.nodes(set);
        self.budget.charge(16 * inner.len())?;
        inner.sort_by_key(|&node| self.level(node));
        let nodes: Vec<Node> = [EMPTY, FULL].into_iter().chain(inner).collect();
        let positions: FxHashMap<Node, u32> = nodes.iter().copied().zip(0..).collect();
        let (mut layers, mut start) = (Vec::new(), 2);
        let mut passing = vec![Vec::from_iter(set.is_full().then_some(FULL))];
        let mut is_passing = vec![false; nodes.len()];
        for group in nodes[2..].chunk_by(|&a, &b| self.level(a) == self.level(b)) {
            let (level, end) = (self.level(group[0]), start + group.len());
            let children = group.iter().flat_map(|&node| self.children(node));
            let children: Vec<u32> = children.map(|child| positions[child]).collect();

            let next = nodes.get(end).map(|&node| self.level(node));
            let new = children.iter().map(|&child| child as usize);
            let new = new.filter(|&it| it != 0 && !std::mem::replace(&mut is_passing[it], true));
            let old = passing[layers.len()].iter().copied();
            let mut below: Vec<Node> = old.chain(new.map(|position| nodes[position])).collect();
            below.retain(|&node| Some(self.level(node)) != next);
            self.budget.charge(4 * below.len())?;
            passing.push(below);

            layers.push(Layer { level, positions: start..end, arity: self.arity(level), children });
            start = end;
        }
        Ok(Layers { set: set.clone(), nodes, layers, passing })
    }

    /// Like [`meets`](Self::meets), but it passes over the levels above `other`.
    pub fn layers_meet(&mut self, layers: &Layers, other: &Set) -> Limited<bool> {
        self.run(|this| {
            for node in layers.cut(this.level(other.node())) {
                this.charge(1)?;
                if this.nodes_meet(node, other.node())? {
                    return Ok(true);
                }
            }
            Ok(false)
        })
    }

    /// The [projection](Self::project) of what the layers share with `other`.
    pub fn project_layers(&mut self, layers: &Layers, other: &Set, levels: &Set) -> Limited<Set> {
        self.build(|this| {
            let top = this.level(other.node()).min(this.level(levels.node()));
            layers.cut(top).try_fold(EMPTY, |union, node| {
                this.charge(1)?;
                let shared = this.intersection(node, other.node())?;
                let projection = this.projection(shared, levels.node())?;
                this.union(union, projection)
            })
        })
    }

    /// The greatest sum of the values of a point, each times the `weight` of its level. `None` if the
    /// set is empty.
    pub fn greatest_sum(
        &self,
        layers: &Layers,
        weights: &[(Level, i128)],
    ) -> Limited<Option<i128>> {
        let best =
            |&(level, weight): &(Level, i128)| (weight * (self.arity(level) as i128 - 1)).max(0);
        // For each node, the least that its levels fall short of their best values.
        let mut losses = vec![None; layers.len()];
        losses[FULL as usize] = Some(0);
        for layer in layers.layers.iter().rev() {
            self.budget.charge(layer.children.len())?;
            let own = weights.iter().find(|it| it.0 == layer.level).unwrap_or(&(Level(0), 0));
            for (position, children) in layer.rows() {
                let loss = |(value, &child): (i128, &u32)| {
                    Some(losses[child as usize]? + best(own) - own.1 * value)
                };
                losses[position] = (0..).zip(children).filter_map(loss).min();
            }
        }
        Ok(losses[layers.root()].map(|loss| weights.iter().map(best).sum::<i128>() - loss))
    }

    /// How many points it has, if the levels that are not `counted` are left out. It must not
    /// depend on those.
    pub fn count(&mut self, set: &Set, counted: impl Fn(Level) -> bool) -> Limited<BigUint> {
        let layers = self.layers(set)?;
        let free = |level| if counted(level) { self.arity(level) as u64 } else { 1 };
        let factors: Vec<u64> = (0..self.level_count()).map(Level::new).map(free).collect();
        // Each count is for the levels from `starts` down. It is extended upwards as needed.
        let mut counts = vec![BigUint::ZERO; layers.len()];
        let mut starts = vec![factors.len(); layers.len()];
        counts[1] = 1_u8.into();
        let extend = |count: &mut BigUint, start: &mut usize, to: usize| {
            factors[to..*start].iter().for_each(|&factor| *count *= factor);
            self.budget.charge((1 + *start - to) * (2 + count.bits() as usize / 512))?;
            *start = to;
            Limited::Ok(())
        };
        let mut uses = vec![0_u32; layers.len()];
        layers.layers.iter().flat_map(|it| &it.children).for_each(|&it| uses[it as usize] += 1);
        for layer in layers.layers.iter().rev() {
            for (position, children) in layer.rows() {
                let mut sum = BigUint::ZERO;
                for child in children.iter().map(|&child| child as usize).filter(|&it| it != 0) {
                    extend(&mut counts[child], &mut starts[child], layer.level.index() + 1)?;
                    sum += &counts[child];
                    uses[child] -= 1;
                    if uses[child] == 0 {
                        counts[child] = BigUint::ZERO;
                    }
                }
                (counts[position], starts[position]) = (sum, layer.level.index());
            }
        }
        let root = layers.root();
        extend(&mut counts[root], &mut starts[root], 0)?;
        Ok(counts.swap_remove(root))
    }
}
