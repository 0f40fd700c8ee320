//! Merges the items that belong together most, so that they move as one.

use std::cmp::Reverse;

use super::{Group, Hypergraph};
use crate::automata::{Budget, Limited};

/// A larger group says too little about any two of its items.
const LARGEST_GROUP: usize = 24;
const LARGEST_CLUSTER: usize = 3;

impl Hypergraph {
    /// Clusters of a few items each, and the graph between the clusters.
    pub(super) fn coarsened(&self, budget: &Budget) -> Limited<(Vec<Vec<usize>>, Self)> {
        let count = self.memberships.len();
        let weight = |groups: &Vec<usize>| groups.iter().map(|&it| self.groups[it].weight).sum();
        let totals: Vec<i64> = self.memberships.iter().map(weight).collect();
        let (mut shared, mut pairs) = (vec![0; count], Vec::new());
        for item in 0..count {
            let groups = self.memberships[item].iter().map(|&group| &self.groups[group]);
            let mut others = Vec::new();
            for Group { items, weight } in groups.filter(|it| it.items.len() <= LARGEST_GROUP) {
                budget.charge(items.len())?;
                for &other in items.iter().filter(|&&other| other > item) {
                    others.extend((shared[other] == 0).then_some(other));
                    shared[other] += 1024 * weight / (items.len() as i64 - 1);
                }
            }
            for other in others {
                let affinity =
                    1024 * std::mem::take(&mut shared[other]) / (totals[item] + totals[other]);
                pairs.push((Reverse(affinity), item, other));
            }
        }
        pairs.sort_unstable();

        // An item whose best partners are taken stays alone, rather than join a far weaker one.
        let (mut best, mut cluster_of) = (vec![0; count], vec![None; count]);
        let mut clusters: Vec<Vec<usize>> = Vec::new();
        for (Reverse(affinity), a, b) in pairs {
            (best[a], best[b]) = (best[a].max(affinity), best[b].max(affinity));
            let wants = |item: usize| 2 * affinity >= best[item];
            match (cluster_of[a], cluster_of[b]) {
                (None, None) if wants(a) && wants(b) => {
                    (cluster_of[a], cluster_of[b]) = (Some(clusters.len()), Some(clusters.len()));
                    clusters.push(vec![a, b]);
                }
                (Some(at), None) | (None, Some(at))
                    if wants(a) && wants(b) && clusters[at].len() < LARGEST_CLUSTER =>
                {
                    clusters[at].push(if cluster_of[a].is_some() { b } else { a });
                    (cluster_of[a], cluster_of[b]) = (Some(at), Some(at));
                }
                _ => {}
            }
        }
        clusters
            .extend((0..count).filter(|&item| cluster_of[item].is_none()).map(|item| vec![item]));
        clusters.sort_unstable();
        let mut numbers = vec![0; count];
        for (at, cluster) in clusters.iter().enumerate() {
            cluster.iter().for_each(|&item| numbers[item] = at);
        }
        let merged = |group: &Group| Group {
            items: group.items.iter().map(|&it| numbers[it]).collect(),
            weight: group.weight,
        };
        let graph = Self::new(clusters.len(), self.groups.iter().map(merged).collect());
        Ok((clusters, graph))
    }
}
