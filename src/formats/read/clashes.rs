//! Whether lowering would find a document nondeterministic.

use std::sync::Arc;

use super::source::Findings;
use super::start::add_start_events;
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::model::document::{AutomatonDecl, Document, EdgeDecl};
use crate::system::unfold::{NoCache, Unfolder};
use crate::system::{Component, Edge, Expr, Role, System};

/// False only if no run gets to where two edges with different effects are enabled. With variables
/// there may be far too many runs to look at.
pub fn may_be_reached(document: &Document) -> bool {
    if document.automata.iter().any(|it| !it.variables.is_empty() || has_unguarded_clash(it)) {
        return true;
    }
    let Ok(started) = add_start_events(document.clone(), &mut Findings::default()) else {
        return true;
    };
    let system = system(&started);
    let unfolder = Unfolder::new(&system, |_| true, &NoCache);
    (0..system.components.len()).any(|id| unfolder.clash(id).is_some())
}

fn has_unguarded_clash(automaton: &AutomatonDecl) -> bool {
    let plain = automaton.edges.iter().filter(|edge| edge.action.is_none());
    let mut plain: Vec<_> = plain.map(|edge| ((edge.source, edge.event), edge.target)).collect();
    plain.sort_unstable();
    plain.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
}

/// The automata of a document without variables.
fn system(document: &Document) -> System {
    let component = |automaton: &AutomatonDecl| component(document, automaton);
    let mut components: Vec<_> = document.automata.iter().map(component).collect();
    if let Some(startup) = &document.startup {
        let steps = &mut components[startup.gate].start_steps;
        steps.clone_from(&startup.steps);
        for step in steps {
            for (slot, value) in
                step.choices.iter_mut().flat_map(|it| step.slots.iter().zip(&mut it.values))
            {
                *value = number(&document.automata[slot.component()], *value as usize).into();
            }
        }
    }
    System { components: components.into_iter().map(Arc::new).collect() }
}

fn component(document: &Document, automaton: &AutomatonDecl) -> Component {
    let renumber = &mut |part: &Expr| {
        let Expr::InState { component, states, count } = part else { return None };
        let states =
            states.iter().map(|it| number(&document.automata[*component], it as usize).into());
        Some(Expr::InState { component: *component, states: states.collect(), count: *count })
    };
    let edge = |(statement, edge): (usize, &EdgeDecl)| Edge {
        source: number(automaton, edge.source),
        event: edge.event as Event,
        target: number(automaton, edge.target),
        guard: edge.action.as_ref().map_or(Expr::TRUE, |action| action.guard.rewrite(renumber)),
        updates: Vec::new(),
        statement,
    };
    let mut edges: Vec<_> = automaton.edges.iter().enumerate().map(edge).collect();
    edges.sort_by_key(|edge| (edge.source, edge.event));
    let listed = automaton.alphabet.iter().map(|&event| event as Event);
    let alphabet: Alphabet = listed.chain(edges.iter().map(|edge| edge.event)).collect();
    let role = if automaton.is_plant() { Role::Plant } else { Role::Spec };
    if automaton.initial.is_empty() {
        return Component::plain(role, Arc::new(Automaton::empty(alphabet)));
    }
    let rows = || edges.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event));
    let firsts: Vec<_> = rows().map(|row| (row[0].source, row[0].event, row[0].target)).collect();
    let graph = Automaton::from_transitions(&alphabet, automaton.states.len(), firsts, |_| true);
    let guarded = rows().filter(|row| row.iter().any(|edge| edge.guard != Expr::TRUE));
    Component {
        edges: guarded.flatten().cloned().collect(),
        initial: automaton.initial.iter().map(|&state| number(automaton, state).into()).collect(),
        ..Component::plain(role, Arc::new(graph))
    }
}

/// A component starts in state 0, so that and the first initial state change places.
fn number(automaton: &AutomatonDecl, state: usize) -> State {
    let first = automaton.initial.first().copied().unwrap_or(0);
    (if state == first {
        0
    } else if state == 0 {
        first
    } else {
        state
    }) as State
}
