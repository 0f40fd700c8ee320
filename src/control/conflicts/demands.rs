//! The single things that a spec demands, and a problem without some of them.
//!
//! Where a demand is dropped, the spec lets the step happen and stays in its state. Every run that
//! was legal stays legal, so dropping more never takes a supervisor away.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::automata::{Automaton, Event, State};
use crate::control::Problem;
use crate::control::symbolic::SystemProblem;
use crate::system::{Component, ComponentId, Edge, Expr, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Demand {
    pub spec: ComponentId,
    pub restriction: Restriction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Restriction {
    Rule(usize),
    /// The guards of the edge with this index and of its alternatives.
    Guards(usize),
    /// A state has no edge for this event, or, with `None`, for any of several.
    NoEdge(State, Option<Event>),
    /// Some states are not marked.
    Marking,
}

impl Problem {
    /// All that its specs demand, except that their variables stay in range.
    pub fn demands(&self) -> Vec<Demand> {
        demands(&self.on_slice())
    }

    pub fn without(&self, dropped: impl IntoIterator<Item = Demand>) -> Self {
        let whole = SystemProblem { system: (*self.system).clone(), ..SystemProblem::default() };
        self.on(relaxed(&whole, dropped).system)
    }
}

pub fn demands(problem: &SystemProblem) -> Vec<Demand> {
    let of_spec = |&spec: &ComponentId| {
        let Component { graph, edges, rules, .. } = &*problem.system.components[spec];
        let rules = (0..rules.len()).filter(|&at| !matches!(rules[at], Rule::Initial(_)));
        let guards = (0..edges.len()).filter(|&at| {
            let range =
                problem.system.components[spec].edge_range(edges[at].source, edges[at].event);
            range.start == at && edges[range].iter().all(|edge| edge.guard != Expr::TRUE)
        });
        let partial = graph.states().filter(|&it| graph.edges(it).len() < graph.alphabet().len());
        let marking = graph.states().find(|&state| !graph.is_marked(state));
        (rules.map(Restriction::Rule))
            .chain(guards.map(Restriction::Guards))
            .chain(partial.map(|state| Restriction::NoEdge(state, None)))
            .chain(marking.map(|_| Restriction::Marking))
            .map(|restriction| Demand { spec, restriction })
            .collect::<Vec<_>>()
    };
    problem.specs.iter().flat_map(of_spec).collect()
}

/// Rules and states keep their indices.
pub fn relaxed(
    problem: &SystemProblem,
    dropped: impl IntoIterator<Item = Demand>,
) -> SystemProblem {
    let mut by_spec: BTreeMap<_, Vec<_>> = BTreeMap::new();
    dropped.into_iter().for_each(|it| by_spec.entry(it.spec).or_default().push(it.restriction));
    let mut relaxed = problem.clone();
    for (spec, restrictions) in by_spec {
        let component = without(&problem.system.components[spec], &restrictions);
        relaxed.system.components[spec] = Arc::new(component);
    }
    relaxed
}

fn without(spec: &Component, dropped: &[Restriction]) -> Component {
    let (mut relaxed, graph, mut loops) = (spec.clone(), &spec.graph, Vec::new());
    for &restriction in dropped {
        match restriction {
            Restriction::Rule(at) => {
                let always_met = Expr::Bool(!matches!(spec.rules[at], Rule::Never(_)));
                relaxed.rules[at] = spec.rules[at].with_condition(always_met);
            }
            Restriction::Guards(at) => {
                let Edge { source, event, statement, .. } = spec.edges[at];
                let alternatives = &spec.edges[spec.edge_range(source, event)];
                let guard = !Expr::any(alternatives.iter().map(|edge| edge.guard.clone()));
                let (target, updates) = (source, Vec::new());
                relaxed.edges.push(Edge { source, event, target, guard, updates, statement });
            }
            Restriction::NoEdge(state, only) => {
                let events = graph.alphabet().iter().filter(|&it| only.is_none_or(|e| e == it));
                let missing = events.filter(|&event| graph.target(state, event).is_none());
                loops.extend(missing.map(|event| (state, event, state)));
            }
            Restriction::Marking => {}
        }
    }
    crate::sorting::by_key(&mut relaxed.edges, |edge| (edge.source, edge.event));
    let marks_all = dropped.contains(&Restriction::Marking);
    if marks_all || !loops.is_empty() {
        relaxed.graph = Arc::new(Automaton::from_transitions(
            graph.alphabet(),
            graph.state_count(),
            graph.transitions().chain(loops),
            |state| marks_all || graph.is_marked(state),
        ));
    }
    relaxed
}
