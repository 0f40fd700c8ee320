//! A step that a plant's invariant rules out does not happen in CIF, so it leaves no range either.
//! Our `Never` rules are not tested after a fault, so for those steps the invariant becomes a guard.

use crate::automata::{Event, State};
use crate::formats::conditions::{after_each_event, is_computable};
use crate::formats::distinct::Distinct;
use crate::formats::read::source::{Fallible, too_complex};
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, Requirement};
use crate::system::{Edge, Expr, Role, Rule, Update, may_hold};

pub fn test_invariants_first(document: &mut Document, names: &mut Distinct) -> Fallible<()> {
    let automata = &document.automata;
    let faults = std::cell::LazyCell::new(|| {
        Vec::from_iter(automata.iter().enumerate().map(|(id, it)| faults(id, it)))
    });
    let mut added = Vec::new();
    for Requirement { name, span, role, rule } in &document.requirements {
        let (Role::Plant, Rule::Never(condition)) = (role, rule) else { continue };
        let faults: Vec<_> = condition.components().iter().flat_map(|&id| &faults[id]).collect();
        if faults.is_empty() {
            continue;
        }
        let moves = |id: usize| {
            (automata[id].states.len(), automata[id].edges.iter().map(as_edge).collect())
        };
        for (event, after) in after_each_event(condition, moves) {
            let faults = faults.iter().filter(|it| it.0 == event).map(|it| it.1.clone());
            let is_ruled_out = Expr::all([Expr::any(faults), after]).certainly();
            if !is_computable(&is_ruled_out) {
                let message = "this is too complex to test on values out of range";
                return Err(too_complex(*span, message));
            } else if may_hold(&is_ruled_out) {
                let name = names.claim(format!("{name}_out_of_range"));
                added.push((name, *span, Rule::allow(event, !is_ruled_out)));
            }
        }
    }
    added.into_iter().for_each(|(name, span, rule)| document.invent(name, span, Role::Plant, rule));
    Ok(())
}

/// When a plant assigns a value that does not fit, for each edge that may.
fn faults(id: usize, automaton: &AutomatonDecl) -> Vec<(Event, Expr)> {
    let edges = automaton.edges.iter().filter(|it| automaton.is_plant() && it.action.is_some());
    let fits = |it: &Update| it.value.fits(&automaton.variables[it.variable].domain);
    let fault = |edge: Edge| {
        let is_enabled = edge.guard.when_in(id, edge.source, automaton.states.len());
        (edge.event, Expr::all([is_enabled, !Expr::all(edge.updates.iter().map(fits))]))
    };
    edges.map(as_edge).map(fault).filter(|(_, fault)| may_hold(fault)).collect()
}

fn as_edge(edge: &EdgeDecl) -> Edge {
    let plain = Edge::plain(edge.source as State, edge.event as Event, edge.target as State);
    Edge { guard: edge.guard(), updates: edge.updates().to_vec(), ..plain }
}
