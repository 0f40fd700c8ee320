//! Whole builds of random models: the code, run through every state, against the closed loop of the
//! supervisors as they were before their reduction.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;

use super::interpreter::Interpreter;
use crate::automata::Automaton;
use crate::compiler::analyse;
use crate::compiler::random_models::RandomModel;
use crate::control::Engine;
use crate::database::front;
use crate::model::Model;
use crate::outcome::{Controllers, Options, Outcome, stated_specs};
use crate::runtime::statements::Routine;
use crate::runtime::{Language, Origin, Program};
use crate::system::testing::{Behaviour, behaviour, rounds};
use crate::system::{Stepper, System};
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced_among};

const MOST_STATES: usize = 150;

fn closed_loop(model: &Model, outcome: &Outcome) -> Option<Automaton> {
    let (mut system, mut specs): (System, _) = ((*model.system).clone(), stated_specs(model));
    for supervisor in &outcome.supervisors {
        specs.extend(supervisor.existing().unwrap().append_to(&mut system));
    }
    Some(behaviour(&system, &specs, 4 * MOST_STATES)?.automaton)
}

/// The code refuses no step of the closed loop, and lets the plant make no other. Only a start may be
/// refused at a later start event than the first that rules it out. If it `is_exact`, it accepts
/// nothing at all that the closed loop does not have.
fn check(
    model: &Model,
    program: &Program,
    plant: &Behaviour,
    closed: &Automaton,
    is_exact: bool,
) -> Result<(), String> {
    let (code, stepper) = (Interpreter::new(program), Stepper::new(&model.system));
    let observable = model.events_where(|it| it.observable);
    let mut memory = code.start();
    for (number, event) in observable.iter().enumerate() {
        let is_controllable = code.answer(Routine::Controllable, &mut memory, number as i64);
        assert_eq!(is_controllable, model.event(event).controllable);
    }
    assert_eq!(code.report(&memory, observable.len()), None);

    let (mut pending, mut seen) = (vec![(0, Some(0), memory, String::new())], HashSet::new());
    while let Some((at, allowed, memory, run)) = pending.pop() {
        if !seen.insert((at, allowed, memory.clone())) {
            continue;
        }
        let configuration = plant.configurations[at as usize].as_ref();
        if allowed.is_none() && configuration.is_none_or(|it| stepper.has_started(it)) {
            return Err(format!("it allows the run{run}"));
        }
        for event in model.events_where(|_| true).iter() {
            let run = format!("{run} {}", model.event(event).name);
            let number = observable.position(event);
            let next = number.map_or(Some(memory.clone()), |it| code.report(&memory, it));
            let allowed = allowed.and_then(|it| closed.target(it, event));
            match (plant.automaton.target(at, event), next) {
                (_, None) if allowed.is_some() => return Err(format!("it refuses the run{run}")),
                (_, Some(_)) if is_exact && allowed.is_none() => {
                    return Err(format!("it accepts{run}"));
                }
                (Some(target), Some(next)) => pending.push((target, allowed, next, run)),
                _ => {}
            }
        }
    }
    Ok(())
}

/// `None` if the model has no supervisor, or is too large for the reference.
fn check_build(
    text: &RandomModel,
    round: usize,
    kinds: &mut BTreeSet<&str>,
) -> Option<Result<(), String>> {
    let (db, root) = text.open();
    let model = &front(&db, root).model;
    let plant = behaviour(&model.system, &[], MOST_STATES)?;
    let engine = [Engine::Explicit, Engine::Symbolic][round % 2];
    let options = Options {
        engine,
        modular: round % 3 == 2,
        controllers: Controllers::Thorough,
        ..Options::default()
    };
    let mut outcome = analyse(&db, root, options);
    outcome.diagnostics.retain(|it| it.code.name != "property-violated");
    (!outcome.has_errors() && !outcome.supervisors.is_empty()).then_some(())?;
    let (closed, supervision) = (closed_loop(model, &outcome)?, outcome.supervision());
    let (program, puts_off_refusals) = forced_among(Threshold::is_of_generated_code, round, || {
        let (origin, unfolded) = (Origin { name: "m", command: "" }, outcome.unfolded.as_deref());
        (Program::new(&origin, model, unfolded, &supervision), Cutoff::LongestStartTest.get() < 100)
    });
    let program = match program {
        Ok(program) => program,
        Err(reason) => return Some(Err(reason)),
    };
    let says = |text| program.files(Language::C)[0].1.contains(text);
    let sees_all = model.events.iter().all(|it| it.observable) && !says("need not be reported");
    let is_exact = sees_all && !puts_off_refusals && !says("too large to follow");

    let starts = model.system.start_events();
    let is_hidden = |it| !model.event(it).observable;
    let mut steps = model.system.start_steps().map(|it| it.2);
    let has_logic = !program.logic.events.is_empty();
    let features = [
        ("exact", is_exact),
        ("tables alone", !has_logic),
        ("automata beside logic", has_logic && !supervision.controllers.is_empty()),
        ("observers", supervision.guards.iter().any(|it| !it.1.observers.is_empty())),
        ("several supervisors", outcome.supervisors.len() > 1),
        ("several gates", model.system.start_gates().count() > 1),
        ("hidden starts", has_logic && starts.iter().any(is_hidden)),
        (
            "half-hidden starts",
            steps.any(|it| it.events().any(is_hidden) && !it.events().all(is_hidden)),
        ),
        ("refused starts", outcome.diagnostics.iter().any(|it| it.code.name == "restricted-start")),
    ];
    kinds.extend(features.into_iter().filter(|it| it.1).map(|it| it.0));
    Some(check(model, &program, &plant, &closed, is_exact))
}

#[test]
fn the_code_of_a_random_model_allows_what_its_closed_loop_allows() {
    let (mut kinds, mut checked) = (BTreeSet::new(), 0);
    for round in 0.. {
        let text = RandomModel::new(&mut Rng::with_seed(round as u64));
        let Some(outcome) = check_build(&text, round, &mut kinds) else { continue };
        outcome.unwrap_or_else(|fault| panic!("round {round}: {fault} {text}"));
        checked += 1;
        if checked == rounds(150) {
            break;
        }
    }
    assert_eq!(kinds.len(), 9, "{kinds:?}");
}
