//! Random problems, and slow answers straight from the definitions, for property tests.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fastrand::Rng;

use super::EventAttributes;
use crate::automata::testing::{canonical, closure, random_automaton, random_parts, random_subset};
use crate::automata::{Alphabet, Automaton, Budget, Product, State, compose, project, refs};

pub use super::explicit::AutomataProblem;
pub use super::symbolic::{SystemProblem, solve};

/// Up to `plants` plants and as many specs. A third of the problems are fully observed.
pub fn random_problem(rng: &mut Rng, plants: usize) -> AutomataProblem {
    let parts = random_parts(rng, plants, 4);
    let events = Alphabet::of(refs(&parts));
    let spec = |rng: &mut Rng| {
        let own: Alphabet = rng.choose_multiple(events.iter(), 2).into_iter().collect();
        let states = rng.usize(1..=3);
        Arc::new(random_automaton(rng, &own, states))
    };
    let specs = (0..rng.usize(1..=plants)).map(|_| spec(rng)).collect();
    with_random_attributes(rng, parts.into_iter().map(Arc::new).collect(), specs)
}

pub fn with_random_attributes(
    rng: &mut Rng,
    plants: Vec<Arc<Automaton>>,
    specs: Vec<Arc<Automaton>>,
) -> AutomataProblem {
    let events = Alphabet::of(refs(&plants));
    let seen = [0.6, 0.8, 1.0][rng.usize(..3)];
    let attributes = EventAttributes {
        controllable: random_subset(rng, &events, 0.8),
        observable: random_subset(rng, &events, seen),
    };
    let families = events.iter().map(|event| [event].into_iter().collect()).collect();
    AutomataProblem { plants, specs, attributes, families }
}

/// Machines that work in cycles, and specs that hand work from one to another: these often conflict.
pub fn random_factory(rng: &mut Rng) -> AutomataProblem {
    let cycle = |rng: &mut Rng, events: Vec<u32>| {
        let states = events.len() as State;
        let mut edges: Vec<_> =
            (0..).zip(&events).map(|(s, &e)| (s, e, (s + 1) % states)).collect();
        let (source, other) = (rng.u32(..states), rng.u32(1..states));
        let event = events[((source + other) % states) as usize];
        edges.extend(rng.bool().then(|| (source, event, rng.u32(..states))));
        let also_marked = rng.u32(..2 * states);
        let is_marked = |state| state == 0 || state == also_marked;
        Arc::new(Automaton::from_transitions(&Alphabet::default(), events.len(), edges, is_marked))
    };
    let (mut plants, mut next) = (Vec::new(), 0);
    for _ in 0..rng.usize(2..=4) {
        let own = rng.u32(2..=3);
        let borrowed = (next > 0 && rng.f64() < 0.3).then(|| rng.u32(..next));
        plants.push(cycle(rng, (next..next + own).chain(borrowed).collect()));
        next += own;
    }
    let events: Alphabet = (0..next).collect();
    let specs = (0..rng.usize(2..=3)).map(|_| {
        let mut pair = rng.choose_multiple(events.iter(), 2);
        rng.shuffle(&mut pair);
        cycle(rng, pair)
    });
    let specs = specs.collect();
    with_random_attributes(rng, plants, specs)
}

/// Two plants, each with an event that is only observable and one that is only high-level, and
/// that high-level alphabet. MOC then depends on whether they can agree on an order of the two.
pub fn random_order_problem(rng: &mut Rng) -> (AutomataProblem, Alphabet) {
    let plant = |first| Arc::new(random_automaton(rng, &(first..first + 2).collect(), 3));
    let plants = [0, 2].map(plant).to_vec();
    let mut problem = with_random_attributes(rng, plants, Vec::new());
    problem.attributes.observable = [0, 2].into_iter().collect();
    (problem, [1, 3].into_iter().collect())
}

/// The spec's events and some others.
pub fn random_high(rng: &mut Rng, problem: &AutomataProblem) -> Alphabet {
    random_subset(rng, &problem.events(), 0.3).union(&problem.spec_events())
}

pub fn is_nonblocking(automaton: &Automaton) -> bool {
    let finishes =
        |state| closure(automaton, [state], |_| true).iter().any(|&s| automaton.is_marked(s));
    automaton.states().all(finishes)
}

/// Removes runs that break controllability, normality or nonblocking until none does.
pub fn optimum_by_definition(problem: &AutomataProblem) -> Automaton {
    let budget = Budget::default();
    let plant = canonical(&problem.plants());
    let events = plant.alphabet();
    // The spec, completed with one last state for everything that it forbids.
    let spec = canonical(&problem.specs());
    let outside = spec.state_count() as State;
    let step = |state, event| (state < outside).then(|| spec.follow(state, event)).flatten();
    let rows = (0..=outside)
        .flat_map(|s| events.iter().map(move |e| (s, e, step(s, e).unwrap_or(outside))));
    let complete =
        Automaton::from_transitions(events, outside as usize + 1, rows, |s| spec.is_marked(s));
    let both = compose(&[&plant, &complete], &budget).unwrap();
    let observer = project(&both, &problem.attributes.observable, &budget).unwrap().mark_all();
    let full = Product::explore(&[&plant, &complete, &observer], &budget).unwrap();
    let graph = &full.automaton;
    let mut looks: BTreeMap<State, Vec<State>> = BTreeMap::new();
    graph.states().for_each(|state| looks.entry(full.local(state, 2)).or_default().push(state));
    let mut alive: BTreeSet<State> =
        graph.states().filter(|&s| full.local(s, 1) != outside).collect();
    loop {
        let before = alive.clone();
        let inside = |state: State| before.contains(&state);
        alive.retain(|&state| {
            let edges = graph.edges(state);
            edges
                .iter()
                .all(|e| problem.attributes.controllable.contains(e.event) || inside(e.target))
                && looks[&full.local(state, 2)].iter().all(|&other| inside(other))
                && graph
                    .shortest_way(state, |_, e| inside(e.target), |s| graph.is_marked(s))
                    .is_some()
        });
        if alive == before {
            return canonical(&[&graph.redirect(|state| inside(state).then_some(state))]);
        }
    }
}

/// So many events that the next few lie on both sides of a word of 64 bits.
pub const UNUSED: u32 = 62;

/// The same problem, numbered after events that never happen.
pub fn with_many_events(problem: &AutomataProblem) -> AutomataProblem {
    let unused = Automaton::word(&(0..UNUSED).collect(), &[]);
    let widen = |part: &Arc<Automaton>| {
        Arc::new(canonical(&[&part.rename_events(|event| event + UNUSED), &unused]))
    };
    let shift = |events: &Alphabet| events.iter().map(|event| event + UNUSED).collect();
    let EventAttributes { controllable, observable } = &problem.attributes;
    AutomataProblem {
        plants: problem.plants.iter().map(widen).collect(),
        specs: problem.specs.iter().map(widen).collect(),
        attributes: EventAttributes {
            controllable: shift(controllable),
            observable: unused.alphabet().union(&shift(observable)),
        },
        families: problem.families.iter().map(shift).collect(),
    }
}

impl super::SynthesisResult {
    /// The supervisor of the explicit engine, which may have no states.
    pub fn automaton(&self) -> std::sync::Arc<Automaton> {
        let super::Supervisor::Automaton(automaton) = &self.supervisor else {
            panic!("it has guards")
        };
        automaton.clone()
    }
}
