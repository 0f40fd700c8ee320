//! Looks for values that make a condition true. Backtracking settles most conditions at once, and
//! finds values where arithmetic would blow up a diagram. Diagrams show that there are none.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::encoding::race;
use super::{Comparison, Component, Domain, Expr, Role, Rule, Slot, System, Variable, VariableId};
use crate::automata::{Budget, Limited};
use crate::thresholds::Allowance;

/// Values for some slots. The others may have any.
pub type Assignment = Vec<(Slot, i64)>;

/// False only if no values make the condition true.
pub fn may_hold(condition: &Expr) -> bool {
    let budget = Budget::default();
    budget.within(Allowance::NeedlessCondition, || satisfy(condition, &budget)) != Ok(None)
}

/// An assignment under which the [total value](Expr::total_value) of `condition` is true.
pub fn satisfy(condition: &Expr, budget: &Budget) -> Limited<Option<Assignment>> {
    let short = budget.units(Allowance::ShortBacktracking);
    if let Some(found) = budget.attempt(short, || by_backtracking(condition, budget))? {
        return Ok(found);
    }
    (budget.capped(budget.remaining() / 2, || on_diagrams(condition, budget)))
        .or_else(|_| by_backtracking(condition, budget))
}

impl Expr {
    /// That two of the conditions hold. It is one question, where the pairs would be many.
    pub fn two_of(conditions: &[Self]) -> Self {
        fn one_and_two(conditions: &[Expr]) -> [Expr; 2] {
            if conditions.len() < 2 {
                return [Expr::named("", Expr::any(conditions.to_vec())), Expr::FALSE];
            }
            let (left, right) = conditions.split_at(conditions.len() / 2);
            let [[left, in_left], [right, in_right]] = [left, right].map(one_and_two);
            let across = Expr::all([left.clone(), right.clone()]);
            [Expr::named("", Expr::any([left, right])), Expr::any([in_left, in_right, across])]
        }
        let [_, two] = one_and_two(conditions);
        two
    }
}

/// Encodes a system of its own, with a variable for each slot in the order of their first mention.
fn on_diagrams(condition: &Expr, budget: &Budget) -> Limited<Option<Assignment>> {
    let (mut slots, mut numbers) = (Vec::new(), FxHashMap::default());
    let condition = condition.rewrite(&mut |part| {
        let (slot, domain) = match part {
            Expr::Variable(id, domain) => (Slot::Variable(*id), domain.clone()),
            Expr::InState { component, count, .. } => {
                (Slot::State(*component), Domain::Range(0, i64::from(*count).max(1) - 1))
            }
            _ => return None,
        };
        let index = *numbers.entry(slot).or_insert(slots.len());
        slots.extend((index == slots.len()).then(|| (slot, domain.clone())));
        let variable = Expr::Variable(VariableId { component: 0, index }, domain);
        let Expr::InState { states, .. } = part else { return Some(variable) };
        Some(Expr::any(states.ranges().iter().map(|&range| variable.within(range))))
    });
    let variables = slots.iter().map(|(_, domain)| Variable {
        initial: domain.values().first().into_iter().collect(),
        domain: domain.clone(),
    });
    // The rule tells the layout which variables belong together.
    let holder = Component::of_rules(Role::Plant, vec![Rule::Marked(condition.clone())]);
    let holder = Component { variables: variables.collect(), ..holder };
    let system = System { components: vec![Arc::new(holder)] };
    let own = || system.slots(0).skip(1).zip(&slots);
    let (encoding, point) = race(&system, &[0], 1, budget, |encoding| {
        let mut sets = vec![encoding.condition(&condition)?];
        for (own, (_, domain)) in own() {
            sets.push(encoding.slot_in(own, &domain.values())?);
        }
        let all = encoding.diagrams.all(sets)?;
        Ok(encoding.diagrams.pick(&all))
    })?;
    Ok(point.map(|point| {
        let offset = |own| encoding.layout.field(own).read(&point);
        own()
            .map(|(own, (slot, it))| (*slot, it.bounds().0.wrapping_add_unsigned(offset(own))))
            .collect()
    }))
}

/// A wide range is halved, and interval arithmetic rules out the halves that it can.
fn by_backtracking(condition: &Expr, budget: &Budget) -> Limited<Option<Assignment>> {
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
