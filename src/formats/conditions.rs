//! Reasoning about conditions that readers and writers share.

use std::collections::BTreeMap;

use crate::automata::Event;
use crate::system::{Comparison, ComponentId, Edge, Expr, MAX_DEPTH, Operator, Slot, VariableId};

/// An expression that is used more than once is shared, unless it is small.
pub fn shared(expr: Expr) -> Expr {
    if expr.written_size() > 8 { Expr::named("", expr) } else { expr }
}

/// For each event that can change `condition`, when it holds after that event: the weakest
/// precondition. `moves` gives a component's number of states and all its edges.
pub fn after_each_event(
    condition: &Expr,
    moves: impl Fn(ComponentId) -> (usize, Vec<Edge>),
) -> BTreeMap<Event, Expr> {
    // For each event and slot, its new values with their conditions.
    let mut changes: BTreeMap<Event, BTreeMap<Slot, Vec<(Expr, Expr)>>> = BTreeMap::new();
    let read = condition.slots();
    for component in condition.components() {
        let (count, edges) = moves(component);
        for edge in &edges {
            let variable = |index| Slot::Variable(VariableId { component, index });
            let assigned = edge.updates.iter().map(|it| (variable(it.variable), it.value.clone()));
            let moved = (edge.source != edge.target)
                .then_some((Slot::State(component), Expr::Int(edge.target.into())));
            for (slot, value) in assigned.chain(moved).filter(|(slot, _)| read.contains(slot)) {
                let cases = changes.entry(edge.event).or_default().entry(slot).or_default();
                cases.push((edge.guard.clone().when_in(component, edge.source, count), value));
            }
        }
    }
    let after = |changes: BTreeMap<Slot, Vec<(Expr, Expr)>>| {
        condition.rewrite(&mut |part| match part {
            Expr::Variable(id, _) => {
                Some(Expr::cases(changes.get(&Slot::Variable(*id))?.clone(), part.clone()))
            }
            Expr::InState { component, states, .. } => {
                let is_among = |it: &Expr| it.constant().is_some_and(|it| states.contains(it));
                let cases = changes.get(&Slot::State(*component))?.iter();
                let cases = cases.map(|(test, to)| (test.clone(), Expr::Bool(is_among(to))));
                Some(Expr::cases(cases, part.clone()))
            }
            _ => None,
        })
    };
    changes.into_iter().map(|(event, changes)| (event, after(changes))).collect()
}

/// Visits every part, and those of a definition once.
pub fn for_each_part(expr: &Expr, mut visit: impl FnMut(&Expr)) {
    expr.rewrite(&mut |part| {
        visit(part);
        None
    });
}

pub fn has_part(expr: &Expr, is_it: fn(&Expr) -> bool) -> bool {
    let mut found = false;
    for_each_part(expr, |part| found |= is_it(part));
    found
}

/// Whether the engines can take it: it is not too deep, and no step of it overflows.
pub fn is_computable(expr: &Expr) -> bool {
    let overflows = |it: &Expr| matches!(it, Expr::Arithmetic(..)) && it.bounds().is_none();
    expr.depth() <= MAX_DEPTH && !has_part(expr, overflows)
}

pub fn negative(number: Expr) -> Expr {
    Expr::Int(0).apply(Operator::Subtract, number)
}

/// `not equal`, as `a != b` where it can be.
pub fn unequal(equal: Expr) -> Expr {
    match equal {
        Expr::Compare(comparison, sides) => Expr::Compare(comparison.negated(), sides),
        other => !other,
    }
}

/// As in CIF and Supremica: a quotient is rounded towards zero, and a remainder has the sign of the
/// dividend. Ours agree with those where the dividend is not negative.
pub fn truncating(left: Expr, operator: Operator, right: Expr) -> Expr {
    if !operator.divides() || left.bounds().is_none_or(|(least, _)| least >= 0) {
        return left.apply(operator, right);
    }
    let (left, right) = (shared(left), shared(right));
    let is_negative = left.clone().compare(Comparison::Less, Expr::Int(0));
    let mirrored = negative(negative(left.clone()).apply(operator, right.clone()));
    Expr::cases([(is_negative, mirrored)], left.apply(operator, right))
}
