//! Programs for random systems and their guards, run against `Stepper::step`.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;

use super::logic::{Place, Term};
use super::{Origin, Program, Supervision};
use crate::automata::testing::random_subset;
use crate::automata::{Alphabet, Budget, Event};
use crate::control::symbolic::{Problem, solve};
use crate::model::{ComponentSource, EventInfo, Model, VariableInfo};
use crate::system::testing::{EVENTS, random_system};
use crate::system::{Component, Exploration, Guards, Stepper, Subsystem, System};
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced, never_forced};

/// What the generated code remembers.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Memory {
    parts: Vec<i64>,
    values: Vec<i64>,
}

impl Memory {
    fn new(program: &Program) -> Self {
        let logic = program.logic.as_ref().unwrap();
        let mut memory =
            Self { parts: vec![0; program.parts.len()], values: vec![0; logic.values.len()] };
        memory.assign(logic.variables().chain(logic.shared()));
        memory
    }

    fn assign<'t>(&mut self, assignments: impl Iterator<Item = (Place, &'t Term)>) {
        for (place, term) in assignments {
            match place {
                Place::Part(at) => self.parts[at] = self.value(term),
                Place::Value(at) => self.values[at] = self.value(term),
            }
        }
    }

    /// Evaluates every operand, as Structured Text does.
    fn value(&self, term: &Term) -> i64 {
        let operands: Vec<_> = term.operands().iter().map(|it| self.value(it)).collect();
        match *term {
            Term::Bool(truth) => truth.into(),
            Term::Number(number, _) => number,
            Term::Place(Place::Part(at)) => self.parts[at],
            Term::Place(Place::Value(at)) => self.values[at],
            Term::Not(_) => 1 - operands[0],
            Term::All(_) => operands.iter().all(|&it| it == 1).into(),
            Term::Any(_) => operands.contains(&1).into(),
            Term::Compare(comparison, _) => comparison.holds(operands[0], operands[1]).into(),
            Term::Calculate(operator, _) => {
                assert!(!operator.divides() || operands[0] >= 0 && operands[1] > 0);
                operator.apply(operands[0], operands[1]).unwrap()
            }
            Term::Euclidean(operator, _) => operator.apply(operands[0], operands[1]).unwrap_or(0),
            Term::Choose(_) => operands[2 - operands[0] as usize],
        }
    }

    fn observe(&self, program: &Program, event: Event) -> Option<Self> {
        let logic = program.logic.as_ref().unwrap();
        let own = &logic.events[program.events.iter().position(|it| it.event == event).unwrap()];
        own.conditions.iter().all(|(_, condition)| self.value(condition) == 1).then_some(())?;
        let parts = program.parts.iter().zip(&self.parts);
        let targets = parts.map(|(part, &state)| part.automaton.follow(state as u32, event));
        targets.collect::<Option<Vec<_>>>()?;
        let mut next = self.clone();
        next.assign(own.assignments.iter().map(|(place, term)| (*place, term)));
        for (part, state) in program.parts.iter().zip(&mut next.parts) {
            *state = part.automaton.follow(*state as u32, event).unwrap().into();
        }
        next.assign(logic.shared());
        Some(next)
    }
}

fn named(problem: &Problem) -> Model {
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

fn random_problem(rng: &mut Rng, round: usize) -> (Problem, Guards) {
    loop {
        let (mut system, events) = (random_system(rng, 4), (0..EVENTS).collect());
        if round.is_multiple_of(3) {
            split_gate(&mut system);
        }
        let observable =
            random_subset(rng, &events, [1.0, 0.7][round % 2]).union(&system.start_events());
        let mut problem = Problem::whole(system, random_subset(rng, &events, 0.8), observable);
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
fn check(problem: &Problem, guards: &Guards, program: &Program, puts_off_refusals: bool) -> bool {
    let mut system = problem.system.clone();
    let members = problem.members().into_iter().chain(guards.append_to(&mut system));
    let closed_loop = Subsystem::new(system, members, &problem.events());
    let (mut exploration, plant) = (Exploration::new(&closed_loop), Stepper::new(&problem.system));
    let (mut pending, mut seen) = (vec![(0, Memory::new(program))], HashSet::new());
    let (starts, mut is_exact) = (problem.system.start_events(), true);
    while let Some((state, memory)) = pending.pop() {
        if !seen.insert((state, memory.clone())) {
            continue;
        }
        let at = exploration.configuration(state);
        for event in closed_loop.events.iter() {
            let is_seen = problem.observable.contains(event);
            let next = if is_seen { memory.observe(program, event) } else { Some(memory.clone()) };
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
    let rounds = 150 * std::env::var("ROUNDS").map_or(1, |it| it.parse().unwrap());
    for round in 0..rounds {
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
            ("shared values", program.logic.as_ref().unwrap().shared().count() > 0),
        ];
        features
            .into_iter()
            .for_each(|(kind, is_so)| *kinds.entry(kind).or_default() += usize::from(is_so));
    }
    assert!(kinds.values().all(|&count| count > 0), "{kinds:?}");
    assert_eq!(never_forced().into_iter().find(Threshold::is_of_generated_code), None);
}
