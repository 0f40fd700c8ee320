//! Layered placement of a directed graph, after Sugiyama: nodes in columns from left to right.
//!
//! Between two columns of nodes is one of labels, and an edge has a slot of its own in every
//! column that it crosses. So no label can overlap another, or a node.

use std::collections::VecDeque;

const SWEEPS: usize = 16;
const RELAXATIONS: usize = 60;
const NODE_SPACING: f32 = 22.0;
const EDGE_SPACING: f32 = 11.0;

/// The room that something needs around its anchor.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub width: f32,
    pub above: f32,
    pub below: f32,
}

/// Between two different nodes.
pub struct Link {
    pub ends: [usize; 2],
    pub label: Extent,
}

/// The place of a node or a label, or where an edge crosses a column.
#[derive(Default)]
pub struct Slot {
    pub extent: Extent,
    pub column: usize,
    pub y: f32,
    /// The slots joined to this one in the column before and the column after.
    neighbours: [Vec<usize>; 2],
}

pub struct Route {
    /// From the left node to the right node.
    pub slots: Vec<usize>,
    pub label: usize,
}

pub struct Layers {
    /// The first slots are the nodes, in their order.
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    /// The slots of each column, from the top.
    pub columns: Vec<Vec<usize>>,
    nodes: usize,
}

impl Layers {
    /// The first node is in the first column.
    pub fn new(nodes: &[Extent], links: &[Link]) -> Self {
        let slot = |(&extent, rank)| Slot { extent, column: 2 * rank, ..Slot::default() };
        let slots = nodes.iter().zip(ranks(nodes.len(), links)).map(slot).collect();
        let mut layers =
            Self { slots, routes: Vec::new(), columns: Vec::new(), nodes: nodes.len() };
        links.iter().for_each(|link| layers.route(link));
        layers.place_labels(links);
        layers.fill_columns();
        layers.untangle();
        layers.straighten();
        layers
    }

    fn route(&mut self, link: &Link) {
        let mut ends = link.ends;
        crate::sorting::by_key(&mut ends, |&node| self.slots[node].column);
        let [first, last] = ends.map(|node| self.slots[node].column);
        let mut slots = vec![ends[0]];
        for column in first + 1..last {
            slots.push(self.slots.len());
            self.slots.push(Slot { column, ..Slot::default() });
        }
        slots.push(ends[1]);
        for pair in slots.windows(2) {
            self.slots[pair[0]].neighbours[1].push(pair[1]);
            self.slots[pair[1]].neighbours[0].push(pair[0]);
        }
        self.routes.push(Route { label: slots[1], slots });
    }

    /// A label goes beside the source, where a reader looks for what can happen next, unless it
    /// would make that column the fullest. Short edges have least choice, so they choose first.
    fn place_labels(&mut self, links: &[Link]) {
        let room = |extent: Extent| extent.above + extent.below + EDGE_SPACING;
        let mut filled = vec![0.0; 2 * self.nodes];
        self.slots.iter().for_each(|slot| filled[slot.column] += room(slot.extent));
        let mut order: Vec<_> = (0..links.len()).collect();
        crate::sorting::by_key(&mut order, |&link| self.routes[link].slots.len());
        for link in order {
            let (Link { ends, label }, route) = (&links[link], &mut self.routes[link]);
            let mut choices: Vec<_> = route.slots.iter().copied().skip(1).step_by(2).collect();
            if route.slots[0] != ends[0] {
                choices.reverse();
            }
            let fullest = filled.iter().copied().fold(0.0, f32::max);
            let after = |&slot: &usize| fullest.max(filled[self.slots[slot].column] + label.above);
            route.label = choices
                .into_iter()
                .min_by(|a, b| after(a).total_cmp(&after(b)))
                .unwrap_or(route.label);
            self.slots[route.label].extent = *label;
            filled[self.slots[route.label].column] += label.above;
        }
    }

    /// Depth first, which is already free of crossings for a tree.
    fn fill_columns(&mut self) {
        let count = self.slots.iter().map(|slot| slot.column + 1).max().unwrap_or(0);
        self.columns = vec![Vec::new(); count];
        let mut is_placed = vec![false; self.slots.len()];
        let mut stack: Vec<_> = (0..self.nodes).rev().collect();
        while let Some(slot) = stack.pop() {
            if !std::mem::replace(&mut is_placed[slot], true) {
                self.columns[self.slots[slot].column].push(slot);
                stack.extend(self.slots[slot].neighbours[1].iter().rev());
            }
        }
    }

    /// Orders each column by where its neighbours are, and keeps the order that crosses least.
    /// Meanwhile `y` is a slot's position in its column.
    fn untangle(&mut self) {
        (0..self.columns.len()).for_each(|column| self.number(column));
        let mut best = (self.crossings(), self.columns.clone());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for column in self.sweep(side) {
                let mut order = std::mem::take(&mut self.columns[column]);
                let key = |&slot: &usize| {
                    let Slot { neighbours, y, .. } = &self.slots[slot];
                    let sum: f32 = neighbours[side].iter().map(|&other| self.slots[other].y).sum();
                    if neighbours[side].is_empty() {
                        *y
                    } else {
                        sum / neighbours[side].len() as f32
                    }
                };
                crate::sorting::by(&mut order, |a, b| key(a).total_cmp(&key(b)));
                self.columns[column] = order;
                self.number(column);
            }
            self.sweep(1 - side).into_iter().for_each(|column| self.swap_neighbours(column));
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
    }

    /// The columns, starting on the left (0) or the right (1).
    fn sweep(&self, side: usize) -> Vec<usize> {
        let columns = 0..self.columns.len();
        if side == 0 { columns.collect() } else { columns.rev().collect() }
    }

    fn number(&mut self, column: usize) {
        for (position, &slot) in self.columns[column].iter().enumerate() {
            self.slots[slot].y = position as f32;
        }
    }

    fn swap_neighbours(&mut self, column: usize) {
        for at in 1..self.columns[column].len() {
            let (upper, lower) = (self.columns[column][at - 1], self.columns[column][at]);
            let cost = |a, b| self.crossings_of(a, b, 0) + self.crossings_of(a, b, 1);
            if cost(lower, upper) < cost(upper, lower) {
                self.columns[column].swap(at - 1, at);
            }
        }
        self.number(column);
    }

    fn crossings_of(&self, upper: usize, lower: usize, side: usize) -> usize {
        let ends =
            |slot: usize| self.slots[slot].neighbours[side].iter().map(|&end| self.slots[end].y);
        ends(upper).map(|a| ends(lower).filter(|&b| b < a).count()).sum()
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for column in &self.columns {
            // Where the edges of the slots above arrive, sorted.
            let mut above: Vec<f32> = Vec::new();
            for &slot in column {
                let ends = || self.slots[slot].neighbours[1].iter().map(|&end| self.slots[end].y);
                crossings +=
                    ends().map(|y| above.len() - above.partition_point(|&a| a <= y)).sum::<usize>();
                ends().for_each(|y| above.insert(above.partition_point(|&a| a <= y), y));
            }
        }
        crossings
    }

    /// Moves every slot towards its neighbours, keeping order and distance within each column.
    fn straighten(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.y = 0.0);
        for round in 0..RELAXATIONS {
            self.sweep(round % 2).into_iter().for_each(|column| self.relax(column));
        }
        // One edge can make room for another.
        for _ in 0..3 {
            (0..self.routes.len()).for_each(|route| self.level(route));
        }
    }

    /// Puts as long stretches of an edge on one level as its neighbours leave room for.
    fn level(&mut self, route: usize) {
        let slots = self.routes[route].slots.clone();
        let mut rest = &slots[1..slots.len() - 1];
        while let [first, ..] = *rest {
            let ([mut top, mut bottom], mut length) = (self.room(first), 1);
            while let Some([upper, lower]) = rest.get(length).map(|&slot| self.room(slot))
                && upper.max(top) <= lower.min(bottom)
            {
                (top, bottom, length) = (upper.max(top), lower.min(bottom), length + 1);
            }
            let stretch;
            (stretch, rest) = rest.split_at(length);
            let mean = stretch.iter().map(|&slot| self.slots[slot].y).sum::<f32>() / length as f32;
            stretch.iter().for_each(|&slot| self.slots[slot].y = mean.max(top).min(bottom));
        }
    }

    /// How far up and down a slot can move without moving another.
    fn room(&self, slot: usize) -> [f32; 2] {
        let column = &self.columns[self.slots[slot].column];
        let at = column.partition_point(|&other| self.slots[other].y < self.slots[slot].y);
        let top =
            column[..at].last().map(|&upper| self.slots[upper].y + self.distance(upper, slot));
        let bottom =
            column.get(at + 1).map(|&lower| self.slots[lower].y - self.distance(slot, lower));
        [top.unwrap_or(f32::MIN), bottom.unwrap_or(f32::MAX)]
    }

    /// The least distance between two slots that follow each other in a column.
    fn distance(&self, upper: usize, lower: usize) -> f32 {
        let spacing = if upper.min(lower) < self.nodes { NODE_SPACING } else { EDGE_SPACING };
        self.slots[upper].extent.below + spacing + self.slots[lower].extent.above
    }

    /// The least-squares placement of one column, by pooling slots that push against each other.
    fn relax(&mut self, column: usize) {
        struct Pool {
            slots: usize,
            weight: f32,
            pull: f32,
        }
        let order = &self.columns[column];
        let mut offsets = vec![0.0];
        for pair in order.windows(2) {
            offsets.push(offsets[offsets.len() - 1] + self.distance(pair[0], pair[1]));
        }
        let mut pools: Vec<Pool> = Vec::new();
        for (&slot, offset) in order.iter().zip(&offsets) {
            // The slight pull to the middle places a slot that has no neighbours.
            let mut pool = Pool { slots: 1, weight: 0.001, pull: -0.001 * offset };
            for &other in self.slots[slot].neighbours.iter().flatten() {
                // A long edge should bend at its ends, and run straight in between.
                let weight = if slot.min(other) < self.nodes { 1.0 } else { 6.0 };
                pool.weight += weight;
                pool.pull += weight * (self.slots[other].y - offset);
            }
            while let Some(upper) =
                pools.pop_if(|upper| upper.pull / upper.weight > pool.pull / pool.weight)
            {
                pool.slots += upper.slots;
                pool.weight += upper.weight;
                pool.pull += upper.pull;
            }
            pools.push(pool);
        }
        let levels =
            pools.iter().flat_map(|pool| std::iter::repeat_n(pool.pull / pool.weight, pool.slots));
        for ((&slot, offset), level) in order.iter().zip(&offsets).zip(levels) {
            self.slots[slot].y = level + offset;
        }
    }
}

/// Each node's rank: after all its neighbours that a breadth-first search finds before it.
fn ranks(nodes: usize, links: &[Link]) -> Vec<usize> {
    let mut adjacent = vec![[Vec::new(), Vec::new()]; nodes];
    for &Link { ends: [source, target], .. } in links {
        adjacent[source][0].push(target);
        adjacent[target][1].push(source);
    }
    let mut ranks: Vec<Option<usize>> = vec![None; nodes];
    for root in 0..nodes {
        let mut queue = VecDeque::from([root]);
        while let Some(node) = queue.pop_front() {
            if ranks[node].is_none() {
                let earlier = adjacent[node].iter().flatten().filter_map(|&other| ranks[other]);
                ranks[node] = Some(earlier.max().map_or(0, |rank| rank + 1));
                queue.extend(&adjacent[node][0]);
            }
        }
    }
    ranks.into_iter().flatten().collect()
}
