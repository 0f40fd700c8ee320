//! Covers a set by few and large cubes that avoid another set, by the *expand* and *irredundant*
//! steps of Espresso (Brayton, Hachtel, McMullen and Sangiovanni-Vincentelli, 1984).

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::layers::Layer;
use super::store::{EMPTY, FULL, Node};
use super::{Diagrams, Layers, Level, Point, Set};
use crate::automata::Limited;

/// Some levels, from the top, each with the bits of its values.
pub type Cube = Vec<(Level, u64)>;

impl Diagrams<'_> {
    /// Prime cubes that hold all of the `sets` and nothing of `avoided`, which shares no point with
    /// them. `None` if it takes more than `most`. Other things being equal, they read the levels
    /// that are `preferred`.
    pub fn cover(
        &mut self,
        sets: &[Set],
        avoided: &Layers,
        most: usize,
        preferred: impl Fn(Level) -> bool,
    ) -> Limited<Option<Vec<Cube>>> {
        let (mut cubes, mut covered) = (Vec::new(), Vec::new());
        for set in sets {
            let (mut rest, mut subtracted) = (set.clone(), 0);
            loop {
                let union = self.any(covered[subtracted..].iter().cloned())?;
                (rest, subtracted) = (self.minus(&rest, &union)?, covered.len());
                if rest.is_empty() {
                    break;
                } else if rest.is_full() {
                    return Ok(Some(vec![Cube::new()]));
                }
                // Subtracting costs the most, so many cubes are grown in between.
                let paths = Paths::new(self, &rest)?;
                for &edge in &paths.edges {
                    let point = paths.through(self, edge);
                    self.budget.charge(1 + point.0.len() / 2 + (cubes.len() - subtracted) / 8)?;
                    let holds = |cube: &Cube| {
                        cube.iter().all(|&(level, values)| values >> point.value(level) & 1 == 1)
                    };
                    if cubes[subtracted..].iter().any(holds) {
                        continue;
                    } else if cubes.len() == most {
                        return Ok(None);
                    }
                    let cube = self.expand(&point, avoided, &preferred)?;
                    covered.push(self.cube(&cube)?);
                    cubes.push(cube);
                }
            }
        }
        Ok(Some(cubes))
    }

    /// Drops the cubes that a cover of `set` can do without, the longest first.
    pub fn drop_redundant(&mut self, cubes: &mut Vec<Cube>, set: &Set) -> Limited<()> {
        cubes.sort_by_key(Vec::len);
        let mut sets = cubes.iter().map(|cube| self.cube(cube)).collect::<Limited<Vec<_>>>()?;
        for at in (0..cubes.len()).rev() {
            let mut own = self.and(set, &sets[at])?;
            for (_, other) in sets.iter().enumerate().filter(|&(other, _)| other != at) {
                own = self.minus(&own, other)?;
            }
            if own.is_empty() {
                cubes.remove(at);
                sets.remove(at);
            }
        }
        Ok(())
    }

    /// A prime cube around a point. Literals are dropped from the top down or from the bottom up,
    /// whichever leaves fewer, and the rest are then widened.
    fn expand(
        &mut self,
        point: &Point,
        avoided: &Layers,
        preferred: impl Fn(Level) -> bool,
    ) -> Limited<Cube> {
        let edges: usize = avoided.layers.iter().map(|layer| layer.children.len() + 4).sum();
        self.budget.charge(edges)?;
        let own = |layer: &Layer| 1 << point.value(layer.level);
        let values: Vec<u64> = avoided.layers.iter().map(own).collect();
        let literals = |values: &[u64]| -> Cube {
            let levels = avoided.layers.iter().map(|layer| layer.level).zip(values.iter().copied());
            levels.filter(|&(level, values)| values != self.all_values(level)).collect()
        };
        let mut sweep = Sweep::new(avoided);
        let drop_whole = |_, old, safe, all| if safe == all { all } else { old };
        let (mut down, mut up) = (values.clone(), values);
        if avoided.layers.iter().any(|layer| !preferred(layer.level)) {
            sweep.downwards(&mut down, |level, old, safe, all| {
                if preferred(level) { old } else { drop_whole(level, old, safe, all) }
            });
        }
        sweep.downwards(&mut down, drop_whole);
        sweep.upwards(&mut up, drop_whole);
        let mut best = if literals(&up).len() < literals(&down).len() { up } else { down };
        sweep.downwards(&mut best, |_, _, safe, _| safe);
        Ok(literals(&best))
    }
}

/// A node, and a value of its level.
type Edge = (Node, u8);

/// A point of a set for each of its edges.
struct Paths {
    /// From the top down, with one for each child of a node that is not empty.
    edges: Vec<Edge>,
    /// For each node but the root, one edge that leads to it.
    parents: FxHashMap<Node, Edge>,
}

impl Paths {
    /// The set is neither empty nor full.
    fn new(diagrams: &Diagrams, set: &Set) -> Limited<Self> {
        let (mut nodes, mut edges, mut parents) =
            (vec![set.node()], Vec::new(), FxHashMap::default());
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            let children = diagrams.children(node);
            diagrams.budget.charge(4 + children.len())?;
            for (value, &child) in children.iter().enumerate() {
                if child == EMPTY || children[..value].contains(&child) {
                    continue;
                }
                edges.push((node, value as u8));
                if child != FULL
                    && let Entry::Vacant(free) = parents.entry(child)
                {
                    free.insert((node, value as u8));
                    nodes.push(child);
                }
            }
            next += 1;
        }
        Ok(Self { edges, parents })
    }

    fn through(&self, diagrams: &Diagrams, edge: Edge) -> Point {
        let below = diagrams.children(edge.0)[usize::from(edge.1)];
        let mut point = diagrams.least_point(below).expect("the child is not empty");
        for (node, value) in
            std::iter::successors(Some(edge), |it| self.parents.get(&it.0).copied())
        {
            point.0[diagrams.level(node).index()] = value;
        }
        point
    }
}

/// Changes the values of each layer in turn, such that the cube goes on avoiding the layers.
struct Sweep<'a> {
    layers: &'a Layers,
    /// For each node, whether the cube has a path from the root to it.
    is_reached: Vec<bool>,
    /// For each node, whether the cube has a path from it to the full terminal.
    is_met: Vec<bool>,
}

impl<'a> Sweep<'a> {
    fn new(layers: &'a Layers) -> Self {
        let mut is_met = vec![false; layers.len()];
        is_met[FULL as usize] = true;
        Self { layers, is_reached: vec![false; layers.len()], is_met }
    }

    /// `widen` takes a layer's level, its values, those that it may have, and all.
    fn downwards(&mut self, values: &mut [u64], widen: impl Fn(Level, u64, u64, u64) -> u64) {
        let layers = &self.layers.layers;
        layers.iter().zip(&*values).rev().for_each(|(layer, &values)| self.meet(layer, values));
        self.restart();
        for (layer, values) in layers.iter().zip(values) {
            self.widen(layer, values, &widen);
            self.reach(layer, *values);
        }
    }

    fn upwards(&mut self, values: &mut [u64], widen: impl Fn(Level, u64, u64, u64) -> u64) {
        let layers = &self.layers.layers;
        self.restart();
        layers.iter().zip(&*values).for_each(|(layer, &values)| self.reach(layer, values));
        for (layer, values) in layers.iter().zip(values).rev() {
            self.widen(layer, values, &widen);
            self.meet(layer, *values);
        }
    }

    fn restart(&mut self) {
        self.is_reached.fill(false);
        self.is_reached[self.layers.root()] = true;
    }

    fn widen(&self, layer: &Layer, values: &mut u64, widen: impl Fn(Level, u64, u64, u64) -> u64) {
        let all = u64::MAX >> (64 - layer.arity);
        if *values != all {
            let mut safe = all;
            for (_, children) in layer.rows().filter(|&(node, _)| self.is_reached[node]) {
                for (value, &child) in children.iter().enumerate() {
                    safe &= !(u64::from(self.is_met[child as usize]) << value);
                }
            }
            *values = widen(layer.level, *values, safe, all);
        }
    }

    fn reach(&mut self, layer: &Layer, values: u64) {
        for (node, children) in layer.rows() {
            if self.is_reached[node] {
                bits(values).for_each(|value| self.is_reached[children[value] as usize] = true);
            }
        }
    }

    fn meet(&mut self, layer: &Layer, values: u64) {
        for (node, children) in layer.rows() {
            self.is_met[node] = bits(values).any(|value| self.is_met[children[value] as usize]);
        }
    }
}

/// The positions of the ones in a word.
pub(super) fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}
