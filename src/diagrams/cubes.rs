//! Covers a set by few and large cubes that avoid another set, by the *expand* and *irredundant*
//! steps of Espresso (Brayton, Hachtel, McMullen and Sangiovanni-Vincentelli, 1984).

use super::layers::Layer;
use super::store::{EMPTY, FULL};
use super::{Diagrams, Layers, Level, Set};
use crate::automata::Limited;

/// Some levels, from the top, each with the bits of its values.
pub type Cube = Vec<(Level, u64)>;

impl Diagrams<'_> {
    /// Prime cubes that hold all of `set` and nothing of `avoided`, which shares no point with it.
    /// `None` if it takes more than `most`.
    pub fn cover(
        &mut self,
        set: &Set,
        avoided: &Layers,
        most: usize,
    ) -> Limited<Option<Vec<Cube>>> {
        let (mut rest, mut cubes) = (set.clone(), Vec::new());
        while !rest.is_empty() {
            if cubes.len() == most {
                return Ok(None);
            }
            let cube = self.expand(&self.first_path(&rest), avoided)?;
            let covered = self.cube(&cube)?;
            rest = self.minus(&rest, &covered)?;
            cubes.push(cube);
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

    fn first_path(&self, set: &Set) -> Cube {
        let (mut cube, mut node) = (Vec::new(), set.node());
        while node > FULL {
            let children = self.children(node);
            let value = children.iter().position(|&child| child != EMPTY).unwrap_or(0);
            cube.push((self.level(node), 1 << value));
            node = children[value];
        }
        cube
    }

    /// A prime cube around `cube`. Literals are dropped from the top down or from the bottom up,
    /// whichever leaves fewer, and the rest are then widened.
    fn expand(&mut self, cube: &Cube, avoided: &Layers) -> Limited<Cube> {
        let edges: usize = avoided.layers.iter().map(|layer| layer.children.len() + 4).sum();
        self.budget.charge(edges + cube.len())?;
        let own = |layer: &Layer| {
            let found = cube.binary_search_by_key(&layer.level, |literal| literal.0);
            found.map_or(self.all_values(layer.level), |at| cube[at].1)
        };
        let values: Vec<u64> = avoided.layers.iter().map(own).collect();
        let literals = |values: &[u64]| -> Cube {
            let levels = avoided.layers.iter().map(|layer| layer.level).zip(values.iter().copied());
            levels.filter(|&(level, values)| values != self.all_values(level)).collect()
        };
        let mut sweep = Sweep::new(avoided);
        let drop_whole = |old, safe, all| if safe == all { all } else { old };
        let (mut down, mut up) = (values.clone(), values);
        sweep.downwards(&mut down, drop_whole);
        sweep.upwards(&mut up, drop_whole);
        let mut best = if literals(&up).len() < literals(&down).len() { up } else { down };
        sweep.downwards(&mut best, |_, safe, _| safe);
        Ok(literals(&best))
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

    /// `widen` takes a layer's values, those that it may have, and all.
    fn downwards(&mut self, values: &mut [u64], widen: impl Fn(u64, u64, u64) -> u64) {
        let layers = &self.layers.layers;
        layers.iter().zip(&*values).rev().for_each(|(layer, &values)| self.meet(layer, values));
        self.restart();
        for (layer, values) in layers.iter().zip(values) {
            self.widen(layer, values, &widen);
            self.reach(layer, *values);
        }
    }

    fn upwards(&mut self, values: &mut [u64], widen: impl Fn(u64, u64, u64) -> u64) {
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

    fn widen(&self, layer: &Layer, values: &mut u64, widen: impl Fn(u64, u64, u64) -> u64) {
        let all = u64::MAX >> (64 - layer.arity);
        if *values != all {
            let mut safe = all;
            for (_, children) in layer.rows().filter(|&(node, _)| self.is_reached[node]) {
                for (value, &child) in children.iter().enumerate() {
                    safe &= !(u64::from(self.is_met[child as usize]) << value);
                }
            }
            *values = widen(*values, safe, all);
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
