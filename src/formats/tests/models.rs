//! A model with variables has the same closed loop in each format that holds a whole one.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use crate::automata::{Alphabet, Automaton, Budget, Event, State, minimise};
use crate::diagnostics::Span;
use crate::formats::Target;
use crate::formats::testing::{model_of, written};
use crate::model::{ComponentSource, EventInfo, Model, StateInfo, VariableInfo};
use crate::system::testing::{Behaviour, EVENTS, behaviour, random_system};
use crate::system::{Component, Role, Stepper};

const TARGETS: [Target; 3] = [Target::Hsc, Target::Cif, Target::Wmod];

/// Names that clash with each other, with keywords, and with what the random expressions have.
const NAMES: [&str; 16] = [
    "a", "b", "a.b", "a.e0", "x[1]", "x", "red", "Colour", "not", "if", "end", "any", "e1", "s0",
    "é", "1",
];

pub fn random_model(random: &mut Rng) -> Model {
    let mut system = random_system(random, 3);
    // The gate is not written, so another plant has to make every event possible.
    let all: Alphabet = (0..EVENTS).collect();
    let loops = Automaton::from_transitions(&all, 1, all.iter().map(|it| (0, it, 0)), |_| true);
    system.components.push(Arc::new(Component::plain(Role::Plant, Arc::new(loops))));

    let span = Span::default();
    let event = |at| EventInfo {
        name: if at < EVENTS { format!("e{at}") } else { format!("start_{at}") },
        start: None,
        controllable: at < EVENTS && random.bool(),
        observable: true,
        high: false,
        span,
    };
    let events = (0..EVENTS + system.start_events().len() as Event).map(event).collect();
    let mut shuffled = || {
        let mut names = NAMES.map(String::from);
        random.shuffle(&mut names);
        names.into_iter()
    };
    let source = |(name, component): (_, &Arc<Component>)| {
        let mut names = shuffled();
        let variables = component.variables.iter().zip(&mut names);
        let variables = variables.map(|(_, name)| VariableInfo { name, span }).collect();
        let names = names.chain((0..).map(|at| format!("more{at}")));
        let states = component.graph.states().zip(names).map(|(_, name)| StateInfo { name, span });
        let (mentions, edges, rules, states_before_initial, is_input) = Default::default();
        let states = states.collect();
        ComponentSource {
            is_always_enforced: true,
            is_invented: false,
            name,
            span,
            states,
            states_before_initial,
            variables,
            mentions,
            edges,
            rules,
            is_input,
            is_variable: false,
            has_nameless_state: false,
        }
    };
    let mut names = NAMES.map(String::from);
    Rng::with_seed(system.components[0].edges.len() as u64).shuffle(&mut names);
    let sources = names.into_iter().zip(&system.components).map(source).collect();
    Model { events, sources, system: Arc::new(system), ..Model::default() }
}

/// The closed loop from each start that can be controlled, by the definition and over the events
/// `e0`, `e1` and so on. `None` if the model is large.
pub fn closed_loops(model: &Model) -> Option<HashSet<Automaton>> {
    let (system, stepper) = (&*model.system, Stepper::new(&model.system));
    let all = behaviour(system, &Vec::from_iter(system.with_role(Role::Spec)), 600)?;
    let (graph, events) = (&all.automaton, all.automaton.alphabet());
    let is_forced = |event| !model.event(event).controllable && !is_start(model, event);
    let is_safe = |state: State| {
        let Some(at) = &all.configurations[state as usize] else { return false };
        let is_possible = |event| !stepper.is_prevented(at, event);
        events
            .iter()
            .all(|it| !is_forced(it) || graph.target(state, it).is_some() || !is_possible(it))
    };
    let mut good: HashSet<_> = graph.states().filter(|&state| is_safe(state)).collect();
    loop {
        let mut live: HashSet<_> = good.iter().copied().filter(|&it| graph.is_marked(it)).collect();
        let leads_on = |live: &HashSet<_>, state| {
            graph.edges(state).iter().any(|it| live.contains(&it.target))
        };
        while let more =
            Vec::from_iter(good.difference(&live).copied().filter(|&it| leads_on(&live, it)))
            && !more.is_empty()
        {
            live.extend(more);
        }
        live.retain(|&state| {
            graph.edges(state).iter().all(|it| !is_forced(it.event) || good.contains(&it.target))
        });
        if std::mem::replace(&mut good, live).len() == good.len() {
            break;
        }
    }
    Some(from_each_start(model, &all, &good))
}

fn is_start(model: &Model, event: Event) -> bool {
    model.event(event).name.starts_with("start_")
}

/// The languages within the `good` states, after each way through the start events.
pub fn from_each_start(
    model: &Model,
    all: &Behaviour,
    good: &HashSet<State>,
) -> HashSet<Automaton> {
    let (is_start, stepper) = (|event| is_start(model, event), Stepper::new(&model.system));
    let graph = &all.automaton;
    let chosen = graph.transitions().filter(|it| is_start(it.1)).map(|it| it.2).chain([0]);
    // A file may have its start events as ordinary ones.
    let has_started = |state: State| {
        all.configurations[state as usize].iter().all(|it| stepper.has_started(it))
            && !graph.edges(state).iter().any(|edge| is_start(edge.event))
    };
    let from = |start: State| {
        let swap = |state| {
            if state == start {
                0
            } else if state == 0 {
                start
            } else {
                state
            }
        };
        let kept = graph
            .transitions()
            .filter(|it| !is_start(it.1) && good.contains(&it.0) && good.contains(&it.2));
        let edges = kept.map(|(from, it, to)| {
            (swap(from), model.event(it).name[1..].parse().unwrap(), swap(to))
        });
        let is_marked = |state| graph.is_marked(swap(state));
        let part = Automaton::from_transitions(
            &(0..EVENTS).collect(),
            graph.state_count(),
            edges,
            is_marked,
        );
        minimise(part, &Budget::default()).unwrap()
    };
    chosen.filter(|&it| good.contains(&it) && has_started(it)).map(from).collect()
}

#[test]
fn a_written_model_has_the_same_closed_loop() {
    let mut compared = [0; 3];
    for seed in 0..150 {
        let original = random_model(&mut Rng::with_seed(seed));
        let Some(expected) = closed_loops(&original) else { continue };
        // A model that says more of its start events has to spell them out.
        let mut special = original.clone();
        special.events[EVENTS as usize..].iter_mut().for_each(|event| event.controllable = true);
        if !original.system.start_events().is_empty() {
            let text = written(Target::Hsc, &special);
            let found = closed_loops(&model_of(Target::Hsc, &text).unwrap());
            assert!(
                text.contains("start_") && found.is_none_or(|it| it == expected),
                "{seed}\n{text}"
            );
        }
        // Only a lowered model has the automata that Supremica needs for some rules.
        let mut model = original;
        for (at, target) in [1, 0, 2].map(|at| (at, TARGETS[at])) {
            let text = written(target, &model);
            let back =
                model_of(target, &text).unwrap_or_else(|error| panic!("{seed}: {error}\n{text}"));
            let found = closed_loops(&back);
            assert!(found.as_ref().is_none_or(|found| *found == expected), "{seed}\n{text}");
            compared[at] += usize::from(found.is_some() && !expected.is_empty());
            if target == Target::Hsc {
                assert_eq!(crate::syntax::format(&text).as_ref(), Some(&text));
            }
            model = back;
        }
    }
    assert!(compared.iter().all(|&count| count > 30), "{compared:?}");
}

const TANK: &str = "\
event drain, fill: controllable;

enum Mode = manual, automatic;
input demand: 0..2;
let Full = Tank.level == 3;

plant Tank {
  var level: 0..3 = 0;
  var mode: Mode = any;
  initial idle;
  state idle {
    fill -> idle if not Full and demand > 0 do level := level + 1;
    drain -> idle if level > 0 do level := if mode == manual then 0 else level - 1;
  }
}

spec Safe {
  allow drain if demand == 0 or Full;
}
";

#[test]
fn a_model_keeps_its_words() {
    let model = model_of(Target::Hsc, TANK).unwrap();
    assert_eq!(written(Target::Hsc, &model), TANK);
    let judged = format!(
        "{TANK}
controller Mine {{
  allow fill if demand == 2;
}}

property Useful {{
  possible drain, fill;
  always reachable Full;
}}
"
    );
    assert_eq!(written(Target::Hsc, &model_of(Target::Hsc, &judged).unwrap()), judged);
    let cif = written(Target::Cif, &model);
    insta::assert_snapshot!(cif);
    assert_eq!(written(Target::Hsc, &model_of(Target::Cif, &cif).unwrap()), TANK);
    let wmod = written(Target::Wmod, &model);
    assert!(
        wmod.contains("<VariableComponent Name=\"Tank:level\">") && wmod.contains("\"+=\""),
        "{wmod}"
    );
}
