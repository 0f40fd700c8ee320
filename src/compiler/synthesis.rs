//! One round of synthesis: states the problems, solves them side by side, and joins the supervisors.

use std::collections::BTreeSet;

use super::parallel::in_parallel;
use super::requests::Stating;
use crate::control::{Plan, Problem, Questions, ReductionFailure, Solution};
use crate::database::{Database, Remembering, Root, unfolded};
use crate::model::{Model, Role, Unfolded};
use crate::outcome::{Controllers, Options, Origin, Outcome, Parts, Request, Solved, Stop};
use crate::system::{Objection, Stepper};
use crate::thresholds::{Allowance, Cutoff};

/// Gives no diagnostics yet.
pub fn synthesise(
    db: &Database,
    model: &Model,
    root: Root,
    options: Options,
    plan: Plan,
) -> Outcome {
    let unfolded = plan.unfolding_work().map(|work| unfolded(db, root, work));
    let mut outcome =
        Outcome { unfolded: unfolded.clone().and_then(Result::ok), ..Outcome::default() };
    outcome.evidence.stop = lack_of_plant(model, outcome.unfolded.as_deref());
    if outcome.evidence.stop.is_some() {
        return outcome;
    }
    let stating = Stating::new(db, model, outcome.unfolded.clone(), options);
    let requests = stating.requests(plan.takes_parts());
    if let Some(Err(too_large)) = unfolded
        && let Some(need) = requests.iter().find_map(|it| plan.need_of_automata(&it.problem))
    {
        outcome.evidence.stop = Some(Stop::TooLarge(too_large, need));
        return outcome;
    }
    let mut whole = stating.whole(requests.iter());
    outcome.observed = whole.problem.attributes.observable.clone();
    [outcome.evidence.plant_block, outcome.evidence.fault] =
        plan.flaws_of_plant(&whole.problem, &Remembering(db));

    let fitting: Vec<_> =
        requests.iter().filter(|it| it.problem.missing_high_events().is_empty()).collect();
    let (mut solved, unsolved) = solve(db, model, &fitting, options, plan);
    if !unsolved.is_empty() {
        // A part of a spec is no problem for diagrams, so the whole spec takes the place of its parts.
        solved.retain(|it| it.problem().specs.iter().all(|spec| !unsolved.contains(spec)));
        let specs = stating.for_each_spec(&Vec::from_iter(unsolved));
        solved.extend(solve(db, model, &Vec::from_iter(&specs), options, plan.after_parts()).0);
        whole = stating.whole(solved.iter().map(|it| &it.request));
    }
    outcome.supervisors = solved;
    let is_usable = |it: &Solved| it.result().is_some_and(|found| found.nonblocking.holds());
    if fitting.len() == requests.len() && outcome.supervisors.iter().all(is_usable) {
        join(db, &whole, options, plan, &mut outcome);
    }
    (outcome.evidence.requests, outcome.evidence.whole) = (requests, Some(whole));
    outcome
}

/// Whether there is no plant, or none that can start.
fn lack_of_plant(model: &Model, unfolded: Option<&Unfolded>) -> Option<Stop> {
    if model.with_role(Role::Plant).next().is_none() {
        return Some(Stop::NoPlant);
    }
    let mut empty =
        unfolded.into_iter().flat_map(|it| &it.parts).filter(|it| it.automaton.is_empty());
    if unfolded.is_some() && empty.clone().next().is_none() {
        return None;
    }
    let stepper = Stepper::new(&model.system);
    let counts =
        |it: &Objection| model.component(it.component).role == Role::Plant || stepper.prevents(it);
    let objection = stepper.objections_to_start().into_iter().find(counts);
    let place = || match unfolded {
        Some(_) => empty.find(|it| it.role == Role::Plant).map(|it| it.span),
        None => stepper.gate_without_start().map(|id| model.sources[id].span),
    };
    objection.map(Stop::RuledOutStart).or_else(|| { place }().map(Stop::NoStart))
}

/// With the specs of those that the plan gave up on.
fn solve(
    db: &Database,
    model: &Model,
    requests: &[&Request],
    options: Options,
    plan: Plan,
) -> (Vec<Solved>, BTreeSet<usize>) {
    let solved = in_parallel(db, requests.len(), |db, at| {
        let questions = Questions { memory: &Remembering(db), limits: options.limits };
        let (problem, solution) = plan.solve(&requests[at].problem, questions.memory)?;
        let mut it = Solved::new(Request { problem, ..requests[at].clone() }, solution);
        if options.all_conditions {
            let declared = model.events_where(|event| event.controllable);
            it.further = questions.further_conditions(it.problem(), &it.solution, &declared);
        }
        if options.flat && it.closed_loop_states.is_none() {
            it.closed_loop_states = questions.closed_loop_states(it.problem(), &it.solution);
        }
        Some(it)
    });
    let unsolved = requests.iter().zip(&solved).filter(|it| it.1.is_none());
    let specs = unsolved.flat_map(|it| it.0.problem.specs.clone()).collect();
    (solved.into_iter().flatten().collect(), specs)
}

/// Checks the supervisors together while reducing each, and then adds the coordinators.
fn join(db: &Database, whole: &Request, options: Options, plan: Plan, outcome: &mut Outcome) {
    let stated = &outcome.supervisors;
    let jobs = in_parallel(db, 1 + stated.len(), |db, at| match at.checked_sub(1) {
        None => (
            Some(plan.join(&whole.problem, &members(stated), options.modular, &Remembering(db))),
            None,
        ),
        Some(at) => (None, Some(reduced(db, &stated[at], options))),
    });
    let (joint, supervisors): (Vec<_>, Vec<_>) = jobs.into_iter().unzip();
    let joint = joint.into_iter().flatten().next().expect("the first job checks them together");
    let coordinator = |((problem, solution), name): ((Problem, _), String)| {
        let none = |it: Parts| Parts { plants: Vec::new(), specs: Vec::new(), ..it };
        let parts =
            whole.parts.clone().map(|it| if problem.plants.is_empty() { none(it) } else { it });
        Solved::new(
            Request { name, origin: Origin::Coordinator, problem, parts, ..whole.clone() },
            solution,
        )
    };
    let added: Vec<_> =
        joint.coordinators.into_iter().zip(outcome.coordinator_names()).map(coordinator).collect();
    let added = in_parallel(db, added.len(), |db, at| reduced(db, &added[at], options));
    outcome.supervisors = supervisors.into_iter().flatten().chain(added).collect();
    if joint.together.nonblocking.holds() {
        let questions = Questions { memory: &Remembering(db), limits: options.limits };
        outcome.evidence.never_allowed = questions.never_allowed(
            &whole.problem,
            &joint.together,
            &members(&outcome.supervisors),
        );
    }
    outcome.together = Some(joint.together);
}

fn members(supervisors: &[Solved]) -> Vec<(&Problem, &Solution)> {
    supervisors.iter().map(|it| (it.problem(), &*it.solution)).collect()
}

/// With its controller, if it is an automaton and one is wanted.
fn reduced(db: &Database, supervisor: &Solved, options: Options) -> Solved {
    let transitions = supervisor.automaton().map_or(0, |it| it.size().transitions);
    let effort = match options.controllers {
        Controllers::Quick if transitions <= Cutoff::LargestQuickReduction.get() => {
            Allowance::QuickReduction
        }
        Controllers::Thorough => Allowance::ThoroughReduction,
        Controllers::Quick | Controllers::Skip => return supervisor.clone(),
    };
    let questions = Questions { memory: &Remembering(db), limits: options.limits };
    let (controller, unreduced) =
        match questions.controller(supervisor.problem(), &supervisor.solution, effort) {
            Some(Err(ReductionFailure::Exhausted(_)))
                if options.controllers == Controllers::Quick =>
            {
                (None, None)
            }
            Some(Err(failure)) => (None, Some(failure)),
            found => (found.and_then(Result::ok), None),
        };
    Solved { controller, unreduced, ..supervisor.clone() }
}
