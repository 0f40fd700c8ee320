//! Looks for values that make a condition true, by backtracking. A wide range is halved, and
//! interval arithmetic rules out the halves that it can.

use std::collections::BTreeSet;

use super::{Comparison, Domain, Expr, Slot};
use crate::automata::{Budget, Limited};

/// Values for some slots. The others may have any.
pub type Assignment = Vec<(Slot, i64)>;

/// An assignment under which the [total value](Expr::total_value) of `condition` is true.
pub fn satisfy(condition: &Expr, budget: &Budget) -> Limited<Option<Assignment>> {
    let mut pending = vec![(condition.given(&|_| None), Assignment::new())];
    while let Some((condition, assignment)) = pending.pop() {
        budget.charge(8 * condition.written_size() + assignment.len())?;
        let condition = decide_by_bounds(&condition).given(&|_| None);
        let Some((slot, bounds)) = first_read(&condition) else {
            if condition.holds(&|_| 0) {
                return Ok(Some(assignment));
            }
            continue;
        };
        for range in ranges_to_try(&condition, slot, bounds).into_iter().rev() {
            budget.charge(condition.written_size() + assignment.len())?;
            let mut assignment = assignment.clone();
            assignment.retain(|&(other, _)| other != slot);
            assignment.push((slot, range.0));
            pending.push((narrow(&condition, slot, range), assignment));
        }
    }
    Ok(None)
}

/// The leftmost slot that is read, with its least and greatest value.
fn first_read(expr: &Expr) -> Option<(Slot, (i64, i64))> {
    match expr {
        Expr::Variable(id, domain) => Some((Slot::Variable(*id), domain.bounds())),
        Expr::InState { component, count, .. } => {
            Some((Slot::State(*component), (0, i64::from(*count) - 1)))
        }
        Expr::Named(definition) if !expr.slots().is_empty() => first_read(&definition.body),
        _ => {
            let mut found = None;
            expr.for_each_operand(|operand| found = found.or_else(|| first_read(operand)));
            found
        }
    }
}

/// The halves of a variable's range, or one state from each stretch that no test tells apart.
fn ranges_to_try(condition: &Expr, slot: Slot, (low, high): (i64, i64)) -> Vec<(i64, i64)> {
    if let Slot::State(own) = slot {
        let mut firsts = BTreeSet::from([low]);
        condition.rewrite(&mut |part| {
            if let Expr::InState { component, states, .. } = part
                && *component == own
            {
                firsts.extend(states.ranges().iter().flat_map(|&(first, last)| [first, last + 1]));
            }
            None
        });
        return firsts.range(..=high).map(|&state| (state, state)).collect();
    } else if low == high {
        return vec![(low, high)];
    }
    let middle = low.midpoint(high).min(high - 1);
    vec![(low, middle), (middle + 1, high)]
}

fn narrow(condition: &Expr, slot: Slot, (low, high): (i64, i64)) -> Expr {
    if low == high {
        return condition.given(&|other| (other == slot).then_some(low));
    }
    condition.rewrite(&mut |part| match *part {
        Expr::Variable(id, _) if Slot::Variable(id) == slot => {
            Some(Expr::Variable(id, Domain::Range(low, high)))
        }
        _ => None,
    })
}

/// Replaces each comparison that the bounds of its operands settle.
fn decide_by_bounds(condition: &Expr) -> Expr {
    condition.rewrite(&mut |part| {
        let Expr::Compare(comparison, operands) = part else { return None };
        let (left, right) = (operands[0].bounds()?, operands[1].bounds()?);
        let [first, last] =
            [(left.0, right.1), (left.1, right.0)].map(|(a, b)| comparison.holds(a, b));
        let is_settled = match comparison {
            Comparison::Equal | Comparison::Unequal => left.1 < right.0 || right.1 < left.0,
            _ => first == last,
        };
        is_settled.then_some(Expr::Bool(first))
    })
}
