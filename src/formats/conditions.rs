//! Reasoning about conditions that readers and writers share.

use std::collections::BTreeMap;

use crate::automata::{Budget, Event};
use crate::system::{ComponentId, Edge, Expr, Slot, VariableId, satisfy};
use crate::thresholds::Allowance;

/// False only if no values make the condition true.
pub fn may_hold(condition: &Expr) -> bool {
    let budget = Budget::default();
    budget.within(Allowance::NeedlessCondition, || satisfy(condition, &budget)) != Ok(None)
}

/// An expression that is used more than once is shared, unless it is small.
pub fn shared(expr: Expr) -> Expr {
    if expr.written_size() > 8 { Expr::named("", expr) } else { expr }
}

/// That a component of `count` states is where `edge` starts, and that its guard holds.
pub fn is_enabled(id: ComponentId, count: usize, edge: &Edge) -> Expr {
    let is_there = (count > 1).then(|| Expr::in_state(id, edge.source, count as u32));
    Expr::all(is_there.into_iter().chain([edge.guard.clone()]))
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
                cases.push((is_enabled(component, count, edge), value));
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
                let cases =
                    cases.map(|(test, target)| (test.clone(), Expr::Bool(is_among(target))));
                Some(Expr::cases(cases, part.clone()))
            }
            _ => None,
        })
    };
    changes.into_iter().map(|(event, changes)| (event, after(changes))).collect()
}

/// Whether the engines can take it: it is not too deep, and no step of it overflows.
pub fn is_computable(expr: &Expr) -> bool {
    let mut overflows = false;
    expr.rewrite(&mut |part| {
        overflows |= matches!(part, Expr::Arithmetic(..)) && part.bounds().is_none();
        None
    });
    !overflows && expr.depth() <= crate::system::MAX_DEPTH
}
