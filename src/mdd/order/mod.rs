//! Orders items so that those of each group lie close together, which keeps diagrams small.
//!
//! The cost of an order is the weighted sum of the spans of the groups. FORCE (Aloul, Markov and
//! Sakallah 2003) finds the rough shape, and moving one item at a time to its best place refines it.
//! Both get stuck where a whole part of a machine has to move, so they work on ever finer clusters
//! of items (the multilevel scheme; Safro, Ron and Brandt 2006).

mod coarsening;
mod line;

use crate::automata::{Budget, Limited};
use line::{Line, WINDOW};

/// An item in more groups is a hub.
const USUAL_GROUPS: usize = 8;
const FORCE_ROUNDS: usize = 20;
const REFINING_ROUNDS: usize = 12;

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

    /// A cheap order. The items may be numbered in a good one already, so that is tried too.
    pub fn order(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let mut given: Vec<usize> = (0..self.memberships.len()).collect();
        self.force(&mut given, budget)?;
        self.refine(&mut given, budget)?;
        Ok(std::cmp::min_by_key(given, self.multilevel(budget)?, |it| self.cost(&positions(it))))
    }

    /// The same with less weight on *hubs*, the items that are in far more groups than is usual. A
    /// hub is one value to remember across each cut, however many groups have it.
    pub fn with_lighter_hubs(&self) -> Self {
        let share = |item: usize| {
            (64 * USUAL_GROUPS / self.memberships[item].len().max(USUAL_GROUPS)).max(1) as i64
        };
        let mut groups = Vec::new();
        for Group { items, weight } in &self.groups {
            let mut items = items.clone();
            items.sort_by_key(|&item| share(item));
            // Each tier of hubs is left out in turn, and the rest keep the weight that it lacks.
            let (mut start, mut given) = (0, 0);
            while start + 1 < items.len() {
                let least = share(items[start]);
                groups.push(Group {
                    items: items[start..].to_vec(),
                    weight: *weight * (least - given),
                });
                given = least;
                start = items.partition_point(|&item| share(item) < 2 * least);
            }
        }
        Self::new(self.memberships.len(), groups)
    }

    /// From the coarsest clusters to the items. Each stage keeps the better of the order that it
    /// inherits and one that it makes afresh.
    fn multilevel(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let count = self.memberships.len();
        let mut far_first = self.breadth_first(&Vec::from_iter(0..count));
        far_first.reverse();
        let mut fresh = self.breadth_first(&far_first);
        self.force(&mut fresh, budget)?;
        self.refine(&mut fresh, budget)?;
        let (clusters, coarse) = self.coarsened(budget)?;
        if count <= 4 || 16 * clusters.len() > 15 * count {
            return Ok(fresh);
        }
        let mut order: Vec<usize> =
            coarse.multilevel(budget)?.into_iter().flat_map(|at| clusters[at].clone()).collect();
        self.refine(&mut order, budget)?;
        Ok(std::cmp::min_by_key(order, fresh, |order| self.cost(&positions(order))))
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
            let count = self.memberships.len();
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
