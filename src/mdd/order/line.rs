//! Moves one item at a time to the place where the groups are shortest.

use super::{Group, Hypergraph, ends, positions};

/// How far one item is moved at most.
pub const WINDOW: usize = 64;

/// An order, with what it takes to price a move.
pub struct Line<'a> {
    graph: &'a Hypergraph,
    order: &'a mut [usize],
    positions: Vec<usize>,
    /// For each group, its first and last item.
    ends: Vec<[usize; 2]>,
    /// For each item, the weight of the groups that begin with it, less that of those that end.
    opened: Vec<i64>,
    /// For each item, the weight of the moving item's groups that otherwise begin, and end, there.
    own: Vec<[i64; 2]>,
}

impl<'a> Line<'a> {
    pub fn new(graph: &'a Hypergraph, order: &'a mut [usize]) -> Self {
        let (positions, opened, own) =
            (positions(order), vec![0; order.len()], vec![[0; 2]; order.len()]);
        let ends =
            graph.groups.iter().map(|it| ends(it.items.iter().copied(), &positions)).collect();
        let mut line = Self { graph, order, positions, ends, opened, own };
        (0..graph.groups.len()).for_each(|group| line.open(group, 1));
        line
    }

    fn open(&mut self, group: usize, sign: i64) {
        let ([first, last], weight) = (self.ends[group], sign * self.graph.groups[group].weight);
        self.opened[first] += weight;
        self.opened[last] -= weight;
    }

    /// Returns whether it moved.
    pub fn move_to_best_place(&mut self, item: usize) -> bool {
        let (graph, from) = (self.graph, self.positions[item]);
        // The weight of the item's groups that lie wholly after it, less that of those before it.
        let mut pull = 0;
        for &group in &graph.memberships[item] {
            self.open(group, -1);
            let Group { items, weight } = &graph.groups[group];
            if self.ends[group].contains(&item) {
                pull += if self.ends[group][0] == item { *weight } else { -weight };
                self.ends[group] =
                    ends(items.iter().copied().filter(|&it| it != item), &self.positions);
            }
            (0..2).for_each(|end| self.own[self.ends[group][end]][end] += weight);
        }
        let mut best = (0, from);
        let (mut change, mut ahead) = (0, pull);
        for to in from + 1..self.order.len().min(from + WINDOW) {
            let (other, [begin, end]) = (self.order[to], self.own[self.order[to]]);
            change += self.opened[other] - (ahead - begin);
            ahead -= begin + end;
            best = if change < best.0 { (change, to) } else { best };
        }
        (change, ahead) = (0, -pull);
        for to in (from.saturating_sub(WINDOW)..from).rev() {
            let (other, [begin, end]) = (self.order[to], self.own[self.order[to]]);
            change += -self.opened[other] - (ahead - end);
            ahead -= begin + end;
            best = if change < best.0 { (change, to) } else { best };
        }
        let to = best.1;
        if from < to {
            self.order[from..=to].rotate_left(1);
        } else {
            self.order[to..=from].rotate_right(1);
        }
        (from.min(to)..=from.max(to)).for_each(|at| self.positions[self.order[at]] = at);
        for &group in &graph.memberships[item] {
            let [first, last] = self.ends[group];
            (self.own[first], self.own[last]) = ([0; 2], [0; 2]);
            self.ends[group] = ends([first, last, item].into_iter(), &self.positions);
            self.open(group, 1);
        }
        from != to
    }
}
