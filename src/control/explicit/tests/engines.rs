//! What the symbolic engine says of whole problems, and what diagrams say for the explicit one,
//! against the definitions.

use super::forced::check_guarantees;
use super::*;
use crate::automata::{Limits, Product, compose};
use crate::control::symbolic::{self, Abstracting};
use crate::system::{Role, Stepper};
use crate::thresholds::forcing::{forced, forced_past};

fn on_system(problem: &AutomataProblem) -> symbolic::SystemProblem {
    let EventAttributes { controllable, observable } = problem.attributes.clone();
    let mut whole = symbolic::SystemProblem { controllable, observable, ..Default::default() };
    problem.plants.iter().for_each(|it| _ = whole.add_automaton(Role::Plant, it.clone()));
    problem.specs.iter().for_each(|it| _ = whole.add_automaton(Role::Spec, it.clone()));
    whole
}

/// The plants and specs under `supervisors`, by `step`.
fn running(problem: &AutomataProblem, supervisors: &[Supervisor]) -> Automaton {
    if supervisors.iter().any(Supervisor::is_empty) {
        return Automaton::empty(problem.events());
    }
    let mut system = on_system(problem).system;
    supervisors.iter().for_each(|supervisor| _ = supervisor.append_to(&mut system));
    let stepper = Stepper::new(&system);
    let (mut states, mut edges, mut source) = (vec![stepper.initial()], Vec::new(), 0);
    while let Some(before) = states.get(source).cloned() {
        for event in problem.events().iter() {
            let (step, mut after) = (stepper.step(&before, event), before.clone());
            if step.objections.is_empty() {
                after.apply(&step.changes);
                let known = states.iter().position(|state| *state == after);
                edges.push((source as u32, event, known.unwrap_or(states.len()) as u32));
                states.extend(known.is_none().then_some(after));
            }
        }
        source += 1;
    }
    let is_marked = |state: u32| {
        (0..system.components.len())
            .all(|id| stepper.unmarked(id, &states[state as usize]).is_none())
    };
    canonical(&[&Automaton::from_transitions(&problem.events(), states.len(), edges, is_marked)])
}

#[test]
fn guards_on_a_declared_abstraction_give_the_closed_loop_of_its_automaton() {
    let (mut rng, mut seen) = (Rng::with_seed(61), BTreeSet::new());
    for round in 0..300 {
        let problem = random_problem(&mut rng, 2 + round % 2);
        let (whole, high) = (on_system(&problem), random_high(&mut rng, &problem));
        let owners = (0..whole.system.components.len()).collect();
        let abstracting =
            Abstracting { high: high.clone(), unfolded: problem.clone().into(), owners };
        let budget = Budget::new(Limits::from_mebibytes(8), &());
        let assess = || symbolic::assess(&whole, Some(&abstracting), &budget);
        let solution = if round % 3 == 0 { forced(round, assess) } else { assess() };
        let Ok(found) = solution.result else { continue };
        let explicit = outcome(&problem, HighLevel::Declared(high)).automaton();
        let running = running(&problem, std::slice::from_ref(&found.supervisor));
        assert_eq!(running, closed_loop(&problem, &[&explicit]), "round {round}");
        let optimum = optimum_by_definition(&problem);
        seen.insert(check_guarantees(
            &found.nonblocking,
            &found.optimal,
            &running,
            &optimum,
            round,
        ));
        let happen: Alphabet = running.transitions().map(|(_, event, _)| event).collect();
        let mut refusals = found.never_allowed.iter().flat_map(|it| &it.refusals);
        assert!(refusals.all(|it| it.events.iter().all(|&event| !happen.contains(event))));
    }
    assert_eq!(seen, BTreeSet::from(["blocks", "loses", "optimal", "unknown"]));
}

#[test]
fn supervisors_are_checked_together_and_coordinated_on_diagrams() {
    let (mut rng, mut seen) = (Rng::with_seed(62), BTreeSet::new());
    for round in 0..300 {
        let whole = random_factory(&mut rng);
        let joins = |event| round % 4 > 0 && !whole.attributes.can_disable(event);
        let local = |spec| Some(Supervisor::Automaton(member(&whole, spec, joins)?.0));
        let Some(mut forms) = whole.specs.iter().map(local).collect::<Option<Vec<_>>>() else {
            continue;
        };
        let flags = [round % 3 > 0, false];
        let found = symbolic::together(&on_system(&whole), &forms, flags, &Budget::default());
        let optimum = optimum_by_definition(&whole);
        assert!(!found.cannot_coordinate || optimum.is_empty() || round % 4 == 0, "round {round}");
        seen.extend(found.coordinating_guards.as_ref().map(|_| "coordinated"));
        forms.extend(found.coordinating_guards.map(Supervisor::Guards));
        let running = running(&whole, &forms);
        seen.insert(check_guarantees(
            &found.nonblocking,
            &found.optimal,
            &running,
            &optimum,
            round,
        ));
    }
    assert!(seen.is_superset(&["blocks", "coordinated", "optimal"].into()), "{seen:?}");
}

#[test]
fn diagrams_decide_the_conditions_as_automata_do() {
    let (mut rng, mut violations) = (Rng::with_seed(63), [0; 3]);
    let on_automata = [Allowance::Clusters, Allowance::StepwiseCondition];
    for round in 0..250 {
        let problem = random_problem(&mut rng, 2);
        let (high, budget) = (random_high(&mut rng, &problem), Budget::default());
        let (plants, attributes) = (problem.plants(), &problem.attributes);
        let check = || {
            let checks = conditions::LocalChecks::new(&plants, &high, &budget);
            let loc = conditions::loc(&checks, attributes, &high, &budget);
            (checks.observer(), checks.lcc(&attributes.controllable), loc)
        };
        let (wanted, found) = (check(), forced_past(&on_automata, round, check));
        let plant = canonical(&plants);
        let runs = [found.0.witness(), found.1.witness()].map(|it| it.map(|it| it.run.clone()));
        let runs = runs
            .into_iter()
            .flatten()
            .chain(found.2.witness().into_iter().flat_map(|it| it.runs.clone()));
        runs.for_each(|run| assert!(plant.after(&run).is_some(), "round {round}"));
        let pairs = [
            (wanted.0.holds(), found.0.holds(), found.0.witness().is_some()),
            (wanted.1.holds(), found.1.holds(), found.1.witness().is_some()),
            (wanted.2.holds(), found.2.holds(), found.2.witness().is_some()),
        ];
        for (at, (is_true, holds, is_violated)) in pairs.into_iter().enumerate() {
            assert!(if is_true { !is_violated } else { !holds }, "round {round}, condition {at}");
            violations[at] += usize::from(is_violated);
        }
    }
    assert!(violations.iter().all(|&count| count > 3), "{violations:?}");
}

#[test]
fn synthesis_explores_at_least_what_was_foreseen() {
    let (mut rng, mut exact) = (Rng::with_seed(64), 0);
    for round in 0..200 {
        let (problem, budget) = (random_problem(&mut rng, 3), Budget::default());
        let (plants, specs) = (problem.plants(), problem.specs());
        let forced = problem.attributes.forced(&problem.events());
        let least = product_on_diagrams::least_explored([&plants, &specs], &forced, 1000, &budget);
        let (least, product) = (least.unwrap(), compose(&[&plants[..], &specs].concat(), &budget));
        let whole = product.unwrap().size();
        assert!(least.states <= whole.states && least.transitions <= whole.transitions, "{round}");
        if forced.intersection(&problem.spec_events()).is_empty() {
            assert_eq!(least, whole, "round {round}");
            exact += 1;
        }
    }
    assert!(exact > 20, "{exact}");
}

#[test]
fn each_way_of_counting_gives_the_states_that_the_closed_loop_reaches() {
    let mut rng = Rng::with_seed(65);
    for round in 0..150 {
        let (problem, budget) = (random_problem(&mut rng, 2), Budget::default());
        let (optimum, whole) = (optimum_by_definition(&problem), on_system(&problem));
        let parts = [problem.plants(), problem.specs()].concat();
        let product = Product::explore(&[&parts[..], &[&optimum]].concat(), &budget).unwrap();
        let locals = |at| Vec::from_iter((0..parts.len()).map(|part| product.local(at, part)));
        let wanted =
            Some(product.automaton.states().map(locals).collect::<BTreeSet<_>>().len().into());
        let count = || closed_loop_states(&optimum, [&parts, &[]], Some(&whole), &budget);
        let ways = [Allowance::CountingOneByOne, Allowance::CountingOnDiagrams];
        for skipped in 0..=2 {
            assert_eq!(forced_past(&ways[..skipped], round, count), wanted, "round {round}");
        }
    }
}
