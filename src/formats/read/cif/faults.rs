//! Uncontrollable steps that leave a range, where a plant has a state invariant.
//!
//! The invariant is tested after the step, with the faulty automaton where it was. If that breaks
//! it, the step would count as impossible and the fault would go unseen. ESCET forbids the state
//! before such a step, and so does the rule that is added here.

use std::collections::{BTreeMap, BTreeSet};

use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::nondeterminism::plants_allow;
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, Requirement};
use crate::system::{Expr, Role, Rule};

pub fn forbid_hidden_faults(document: &mut Document, names: &mut Distinct) {
    let invariants = document.requirements.iter().filter(|it| it.role == Role::Plant);
    let invariants = invariants.filter(|it| matches!(it.rule, Rule::Never(_)));
    let read: BTreeSet<_> = invariants.flat_map(|it| it.rule.condition().components()).collect();
    let mut movers = BTreeMap::<usize, BTreeSet<usize>>::new();
    for &id in &read {
        for edge in &document.automata[id].edges {
            if document.events[edge.event].controllable != Some(true) {
                movers.entry(edge.event).or_default().insert(id);
            }
        }
    }

    let mut faults = BTreeMap::<usize, (Span, Vec<Expr>)>::new();
    for (id, automaton) in document.automata.iter().enumerate() {
        for edge in &automaton.edges {
            let another_moves = movers.get(&edge.event).into_iter().flatten().any(|&it| it != id);
            if another_moves && let Some(fault) = fault(id, automaton, edge) {
                faults.entry(edge.event).or_insert((edge.span, Vec::new())).1.push(fault);
            }
        }
    }
    for (event, (span, cases)) in faults {
        let condition = Expr::all([plants_allow(document, event), Expr::any(cases)]).possibly();
        let (name, rule) = (names.claim("in_range".into()), Rule::Never(condition));
        document.invented.insert(name.clone());
        document.requirements.push(Requirement { name, span, role: Role::Spec, rule });
    }
}

/// When the edge is enabled and assigns no value that fits. `None` if it plainly never does.
fn fault(id: usize, automaton: &AutomatonDecl, edge: &EdgeDecl) -> Option<Expr> {
    let action = edge.action.as_ref()?;
    let fits = Expr::all(action.updates.iter().map(|update| {
        update.value.within(automaton.variables[update.variable].domain.bounds()).certainly()
    }));
    let here = Expr::in_state(id, edge.source as u32, automaton.states.len() as u32);
    (fits != Expr::TRUE).then(|| Expr::all([here, action.guard.clone(), !fits]))
}
