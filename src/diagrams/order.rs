//! Orders items so that those of each group lie close together, which keeps diagrams small.
//!
//! The cost of an order is the weighted sum of the spans of the groups. FORCE (Aloul, Markov and
//! Sakallah 2003) finds the rough shape, and moving one item at a time to its best place refines it.

use crate::automata::{Budget, Limited};

const FORCE_ROUNDS: usize = 30;
const REFINING_ROUNDS: usize = 12;
/// How far one item is moved at most.
const WINDOW: usize = 128;

/// Items that belong together.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Group {
    pub items: Vec<usize>,
    pub weight: i64,
}

pub struct Hypergraph {
    groups: Vec<Group>,
    /// For each item, its groups.
    memberships: Vec<Vec<usize>>,
}

impl Hypergraph {
    pub fn new(item_count: usize, mut groups: Vec<Group>) -> Self {
        for group in &mut groups {
            group.items.sort_unstable();
            group.items.dedup();
        }
        groups.retain(|group| group.items.len() > 1);
        groups.sort_unstable();
        groups.dedup_by(|next, kept| {
            let is_same = next.items == kept.items;
            kept.weight += if is_same { next.weight } else { 0 };
            is_same
        });
        let mut memberships = vec![Vec::new(); item_count];
        for (at, group) in groups.iter().enumerate() {
            group.items.iter().for_each(|&item| memberships[item].push(at));
        }
        Self { groups, memberships }
    }

    /// Good orders from different beginnings, the cheapest first.
    pub fn orders(&self, budget: &Budget) -> Limited<Vec<Vec<usize>>> {
        let given: Vec<usize> = (0..self.memberships.len()).collect();
        let mut far_first = self.breadth_first(&given);
        far_first.reverse();
        let mut orders = Vec::new();
        for mut order in [self.breadth_first(&far_first), given] {
            self.force(&mut order, budget)?;
            self.refine(&mut order, budget)?;
            orders.push(order);
        }
        orders.sort_by_cached_key(|order| self.cost(&positions(order)));
        orders.dedup();
        Ok(orders)
    }

    fn size(&self) -> usize {
        self.memberships.iter().map(|groups| 1 + groups.len()).sum()
    }

    fn cost(&self, positions: &[usize]) -> i64 {
        let span = |group: &Group| {
            let [first, last] = ends(group.items.iter().copied(), positions);
            group.weight * (positions[last] - positions[first]) as i64
        };
        self.groups.iter().map(span).sum()
    }

    /// Each connected part from the first of its items in `roots` (Cuthill and McKee 1969).
    fn breadth_first(&self, roots: &[usize]) -> Vec<usize> {
        let (mut order, mut next) = (Vec::new(), 0);
        let (mut is_placed, mut is_used) =
            (vec![false; roots.len()], vec![false; self.groups.len()]);
        let mut place = |item: &usize| !std::mem::replace(&mut is_placed[*item], true);
        for &root in roots {
            order.extend(Some(root).filter(&mut place));
            while let Some(&item) = order.get(next) {
                let mut groups = self.memberships[item].clone();
                groups.retain(|&group| !std::mem::replace(&mut is_used[group], true));
                groups.sort_by_key(|&group| self.groups[group].items.len());
                let items = groups.iter().flat_map(|&group| &self.groups[group].items);
                order.extend(items.copied().filter(&mut place));
                next += 1;
            }
        }
        order
    }

    /// Moves each item to the mean of the centres of its groups, again and again.
    fn force(&self, best: &mut Vec<usize>, budget: &Budget) -> Limited<()> {
        let (mut order, mut places) = (best.clone(), positions(best));
        let mut least = self.cost(&places);
        for _ in 0..FORCE_ROUNDS {
            budget.charge(self.size())?;
            let mut pulls = vec![(0.0, 0.0); order.len()];
            for Group { items, weight } in &self.groups {
                let centre =
                    items.iter().map(|&it| places[it]).sum::<usize>() as f64 / items.len() as f64;
                let weight = *weight as f64 / items.len() as f64;
                for &item in items {
                    pulls[item] = (pulls[item].0 + weight * centre, pulls[item].1 + weight);
                }
            }
            let aim = |(item, &(sum, weight))| {
                if weight > 0.0 { sum / weight } else { places[item] as f64 }
            };
            let aims: Vec<f64> = pulls.iter().enumerate().map(aim).collect();
            order.sort_by(|&a, &b| aims[a].total_cmp(&aims[b]));
            let before = std::mem::replace(&mut places, positions(&order));
            let cost = self.cost(&places);
            if cost < least {
                (least, *best) = (cost, order.clone());
            } else if before == places {
                break;
            }
        }
        Ok(())
    }

    fn refine(&self, order: &mut [usize], budget: &Budget) -> Limited<()> {
        let mut line = Line::new(self, order);
        for _ in 0..REFINING_ROUNDS {
            let count = line.order.len();
            budget.charge(self.size() + count * count.min(WINDOW) / 2)?;
            if (0..count).filter(|&item| line.move_to_best_place(item)).count() == 0 {
                break;
            }
        }
        Ok(())
    }
}

pub fn positions(order: &[usize]) -> Vec<usize> {
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(at, &item)| positions[item] = at);
    positions
}

/// The first and the last of some items.
fn ends(mut items: impl Iterator<Item = usize>, positions: &[usize]) -> [usize; 2] {
    let one = items.next().unwrap_or(0);
    items.fold([one; 2], |[first, last], item| {
        let is_before = |a: usize, b: usize| positions[a] < positions[b];
        [
            if is_before(item, first) { item } else { first },
            if is_before(last, item) { item } else { last },
        ]
    })
}

/// An order, with what it takes to price a move.
struct Line<'a> {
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
    fn new(graph: &'a Hypergraph, order: &'a mut [usize]) -> Self {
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
    fn move_to_best_place(&mut self, item: usize) -> bool {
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
