//! Takes the stored supervisors out of a file that holds their plants too, for a model that has
//! those plants already.

use std::collections::BTreeSet;

use super::nondeterminism::has_edge_for;
use crate::automata::Event;
use crate::formats::distinct::Distinct;
use crate::model::document::{Action, AutomatonDecl, Document, Requirement};
use crate::system::{Expr, Role, Rule};

/// What the supervisors read of the rest is borrowed from the importing model.
pub fn supervisors_alone(mut document: Document) -> Document {
    let roles = Vec::from_iter(document.items().map(|(.., role)| role));
    if !roles.contains(&Some(Role::Plant)) || !roles.contains(&Some(Role::Controller)) {
        return document;
    }
    let enforced = std::mem::take(&mut document.enforced);
    let is_part = |name: &String, role| role == Some(Role::Controller) || enforced.contains(name);
    document.requirements.retain(|it| is_part(&it.name, Some(it.role)));
    document.dormant.retain(|it| it.role == Role::Controller);

    let (automata, mut names) =
        (&document.automata, Distinct::from_iter(document.items().map(|it| it.0)));
    let (mut kept, mut tests) = (Vec::new(), Vec::new());
    for (id, automaton) in automata.iter().enumerate().filter(|(_, it)| is_part(&it.name, it.role))
    {
        let mut initial = automaton.variables.iter().map(|it| &it.initial);
        if automaton.initial.len() <= 1 && initial.all(|it| it.len() == 1) {
            kept.push(id);
            continue;
        }
        // It was a requirement, and starts as that does in the model. So its edges test that one.
        let on_edges = automaton.edges.iter().map(|edge| edge.event);
        for event in BTreeSet::from_iter(on_edges.chain(automaton.alphabet.iter().copied())) {
            let condition = has_edge_for(id, automaton, event).unwrap_or(Expr::TRUE);
            let name = names.claim(automaton.name.clone());
            tests.push((name, automaton.span, Rule::allow(event as Event, condition)));
        }
    }
    for (name, span, rule) in tests {
        document.invent(name, span, Role::Controller, rule);
    }

    let mut read = BTreeSet::new();
    for_each_expression(&mut document, &kept, |expr| read.extend(expr.components()));
    let order: Vec<_> = kept.iter().chain(read.iter().filter(|it| !kept.contains(it))).collect();
    let mut numbers = vec![0; document.automata.len()];
    order.iter().enumerate().for_each(|(at, &&id)| numbers[id] = at);
    for_each_expression(&mut document, &kept, |expr| *expr = expr.renumbered(&|id| numbers[id]));
    let mut automata: Vec<AutomatonDecl> =
        order.iter().map(|&&id| document.automata[id].clone()).collect();
    Document { borrowed: automata.split_off(kept.len()), automata, ..document }
}

/// Those of the rules, and of some automata.
fn for_each_expression(document: &mut Document, ids: &[usize], mut visit: impl FnMut(&mut Expr)) {
    for &id in ids {
        for edge in &mut document.automata[id].edges {
            let Some(Action { guard, updates }) = edge.action.as_deref_mut() else { continue };
            updates.iter_mut().map(|it| &mut it.value).chain([guard]).for_each(&mut visit);
        }
    }
    for Requirement { rule, .. } in document.requirements.iter_mut().chain(&mut document.dormant) {
        let mut condition = rule.condition().clone();
        visit(&mut condition);
        *rule = rule.with_condition(condition);
    }
}
