//! Which way change spreads through the levels, as parts do through a production line.
//!
//! Saturation completes the lower levels first. With the source at the top they fill up one part at
//! a time, and each set on the way has to count the parts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::relation::Move;
use super::{Diagrams, Level, Point, Relation};
use crate::automata::Limited;

impl Diagrams<'_> {
    /// Whether it clearly spreads from the top down: lower levels are later to get all their
    /// values, with a correlation above one half.
    pub fn flows_down(&self, start: &Point, relations: &[Relation]) -> Limited<bool> {
        let rounds = self.last_gains(start, relations)?;
        let pairs = (0..).zip(rounds).filter(|&(_, round)| round > 0);
        let sum = |term: fn(f64, f64) -> f64| -> f64 {
            pairs.clone().map(|(level, round)| term(f64::from(level), f64::from(round))).sum()
        };
        let (count, levels, rounds) = (sum(|_, _| 1.0), sum(|x, _| x), sum(|_, y| y));
        let covariance = count * sum(|x, y| x * y) - levels * rounds;
        let variances = (count * sum(|x, _| x * x) - levels * levels)
            * (count * sum(|_, y| y * y) - rounds * rounds);
        Ok(covariance > 0.0 && 4.0 * covariance * covariance > variances)
    }

    /// For each level, the last round in which it gains a value, if all values so far can be combined.
    fn last_gains(&self, start: &Point, relations: &[Relation]) -> Limited<Vec<u32>> {
        let mut values: Vec<u64> = start.0.iter().map(|value| 1 << value).collect();
        let (mut rounds, mut waiting) =
            (vec![0; values.len()], vec![BTreeSet::new(); values.len()]);
        let (mut due, mut round) = (BTreeSet::from_iter(0..relations.len()), 0);
        while !due.is_empty() {
            round += 1;
            let mut gains = Vec::new();
            for at in std::mem::take(&mut due) {
                let mut enabled = FxHashMap::default();
                self.is_enabled(relations[at], &values, &mut enabled, &mut gains);
                self.budget.charge(16 * enabled.len())?;
                for relation in enabled.into_keys() {
                    waiting[self.relations.head(relation).level.index()].insert(at);
                }
            }
            for (level, value) in gains {
                if values[level] >> value & 1 == 0 {
                    (values[level], rounds[level]) = (values[level] | 1 << value, round);
                    due.extend(&waiting[level]);
                }
            }
        }
        Ok(rounds)
    }

    /// Whether it has a step from the `values`. Adds where such steps lead to the `gains`.
    fn is_enabled(
        &self,
        relation: Relation,
        values: &[u64],
        known: &mut FxHashMap<Relation, bool>,
        gains: &mut Vec<(usize, u8)>,
    ) -> bool {
        let head = self.relations.head(relation);
        if head.level == Level::BOTTOM {
            return head.may_stay;
        } else if let Some(&answer) = known.get(&relation) {
            return answer;
        }
        let (level, mut answer) =
            (head.level.index(), self.is_enabled(head.rest, values, known, gains));
        for &Move { from, to, then } in &self.relations.moves[head.moves()] {
            if values[level] >> from & 1 == 1 && self.is_enabled(then, values, known, gains) {
                answer = true;
                gains.push((level, to));
            }
        }
        known.insert(relation, answer);
        answer
    }
}
