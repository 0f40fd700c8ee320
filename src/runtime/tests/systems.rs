//! Programs for random systems and their guards, run against `Stepper::step`.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;

use super::interpreter::Interpreter;
use crate::automata::testing::random_subset;
use crate::automata::{Alphabet, Budget, Event};
use crate::control::testing::{SystemProblem, solve};
use crate::model::{ComponentSource, EventInfo, Model, VariableInfo};
use crate::runtime::{Origin, Program, Supervision};
use crate::system::testing::{EVENTS, random_system, rounds};
use crate::system::{Component, Exploration, Guards, Stepper, Subsystem, System};
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced, never_forced};

fn named(problem: &SystemProblem) -> Model {
    let events = (0..problem.events().bound() as Event).map(|event| EventInfo {
        name: format!("e{event}"),
        start: None,
        controllable: problem.controllable.contains(event),
        observable: problem.observable.contains(event),
        high: false,
        span: Default::default(),
    });
    let source = |it: &Arc<Component>| ComponentSource {
        name: "A".into(),
        is_invented: false,
        span: Default::default(),
        states: Vec::new(),
        states_before_initial: 0,
        variables: vec![
            VariableInfo { name: "x".into(), span: Default::default() };
            it.variables.len()
        ],
        mentions: Vec::new(),
        edges: Vec::new(),
        rules: Vec::new(),
        is_input: false,
        is_variable: false,
        has_nameless_state: false,
        is_always_enforced: false,
    };
    let sources = problem.system.components.iter().map(source).collect();
    Model {
        events: events.collect(),
        sources,
        system: Arc::new(problem.system.clone()),
        ..Model::default()
    }
}

/// Gives each component a gate of its own, as if each had its own file, so that they start in any order.
fn split_gate(system: &mut System) {
    let gate = system.components.pop().unwrap();
    let steps = gate.start_steps.chunk_by(|a, b| a.slots[0].component() == b.slots[0].component());
    let steps = steps.map(<[_]>::to_vec).chain([Vec::new()]);
    let others: Alphabet = (0..EVENTS).collect();
    system.components.extend(steps.map(|it| Arc::new(Component::start_gate(it, &others))));
}

fn random_problem(rng: &mut Rng, round: usize) -> (SystemProblem, Guards) {
    loop {
        let (mut system, events) = (random_system(rng, 4), (0..EVENTS).collect());
        if round.is_multiple_of(3) {
            split_gate(&mut system);
        }
        let observable =
            random_subset(rng, &events, [1.0, 0.7][round % 2]).union(&system.start_events());
        let mut problem =
            SystemProblem::whole(system, random_subset(rng, &events, 0.8), observable);
        problem.specs.retain(|_| rng.u8(..3) > 0);
        let solution = solve(&problem, &Budget::default()).unwrap();
        if let Some(guards) =
            solution.supervisor.filter(|_| (4u32.into()..200u32.into()).contains(&solution.states))
        {
            return (problem, guards);
        }
    }
}

/// Returns whether the program knew of every event that it cannot happen.
fn check(
    problem: &SystemProblem,
    guards: &Guards,
    program: &Program,
    puts_off_refusals: bool,
) -> bool {
    let mut system = problem.system.clone();
    let members = problem.members().into_iter().chain(guards.append_to(&mut system));
    let closed_loop = Subsystem::new(system, members, &problem.events());
    let (mut exploration, plant) = (Exploration::new(&closed_loop), Stepper::new(&problem.system));
    let code = Interpreter::new(program);
    let (mut pending, mut seen) = (vec![(0, code.start())], HashSet::new());
    let (starts, mut is_exact) = (problem.system.start_events(), true);
    while let Some((state, memory)) = pending.pop() {
        if !seen.insert((state, memory.clone())) {
            continue;
        }
        let at = exploration.configuration(state);
        for event in closed_loop.events.iter() {
            let (is_seen, number) =
                (problem.observable.contains(event), problem.observable.position(event));
            let next = number.map_or(Some(memory.clone()), |it| code.report(&memory, it));
            match (exploration.follow(state, event), next) {
                (Some(target), next) => pending.push((target, next.expect("it refuses too much"))),
                (None, Some(_)) if starts.contains(event) => assert!(puts_off_refusals),
                (None, Some(_)) if is_seen => {
                    let objections = plant.step(&at, event).objections;
                    assert!(objections.iter().any(|it| plant.prevents(it)), "it allows too much");
                    is_exact = false;
                }
                (None, _) => {}
            }
        }
    }
    is_exact
}

#[test]
fn a_program_decides_as_the_closed_loop_of_its_guards_does() {
    let (mut rng, mut kinds) = (Rng::with_seed(1), BTreeMap::<_, usize>::new());
    for round in 0..rounds(150) {
        let (problem, guards) = random_problem(&mut rng, round);
        let model = named(&problem);
        let (controllers, specs, needed) = (Vec::new(), problem.specs.clone(), &problem.observable);
        let supervision =
            Supervision { controllers, guards: vec![("Main", &guards)], specs, needed };
        let (program, puts_off_refusals) = forced(round, || {
            let program =
                Program::new(&Origin { name: "m", command: "" }, &model, None, &supervision);
            (program.unwrap(), Cutoff::LongestStartTest.get() < 100)
        });
        let is_exact = check(&problem, &guards, &program, puts_off_refusals);
        assert!(is_exact || problem.observable != problem.events(), "round {round}");
        let features = [
            ("observers", !guards.observers.is_empty()),
            ("restricted starts", guards.start.constant().is_none()),
            ("several gates", problem.system.start_gates().count() > 1),
            ("shared values", program.logic.values.iter().any(|it| it.is_shared)),
        ];
        features
            .into_iter()
            .for_each(|(kind, is_so)| *kinds.entry(kind).or_default() += usize::from(is_so));
    }
    assert!(kinds.values().all(|&count| count > 0), "{kinds:?}");
    let others = Vec::from_iter(never_forced().into_iter().filter(Threshold::is_of_generated_code));
    assert_eq!(others, [Threshold::Size(Cutoff::EditorProductLimit)]);
}
