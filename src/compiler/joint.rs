//! What follows once every supervisor exists: the check of all together, the coordinators, and the
//! reduction of each automaton to a controller.

use std::sync::Arc;

use super::analysis::in_parallel;
use super::engines::{needs_automata, refuses_starts_exactly};
use super::findings::Findings;
use super::queries::{self, ClosedLoop, JointTask, Reduction, SymbolicJointTask};
use super::statements::Statement;
use super::{Analysis, Controllers, Database, Options, Supervisor};
use crate::automata::Alphabet;
use crate::control::reduction::{Controller, ReductionFailure};
use crate::control::{
    Coordinator, Enforcer, Engine, Form, HighLevel, LocalSupervisor, NeverAllowed, Solution,
    Together, Verdict, each_contains_the_optimum,
};
use crate::model::{Model, NamedPart, PartId};

/// A quick reduction leaves out supervisors with more transitions than this.
const LARGEST_QUICK_REDUCTION: usize = 1_000_000;

/// Checks the supervisors together while reducing each, and then adds the coordinators.
pub fn join(
    db: &Database,
    model: &Model,
    whole: &Statement,
    options: Options,
    analysis: &mut Analysis,
    findings: &mut Findings,
) {
    let supervisors = &analysis.supervisors;
    let automata = supervisors.iter().map(|it| it.automaton().map(|_| it));
    let jobs = std::iter::once(None).chain(automata.flatten().map(Some)).collect();
    let (mut joint, reduced): (Vec<_>, Vec<_>) = in_parallel(db, jobs, |db, job| match job {
        None => (Some(check_together(db, model, whole, supervisors, options)), None),
        Some(supervisor) => (None, reduce(db, supervisor, options)),
    })
    .into_iter()
    .unzip();
    let (together, solved) = joint.swap_remove(0).expect("the first job checks them together");
    findings.together(&together, whole, supervisors);
    let coordinators = coordinators(&together, &solved, analysis);
    let automata = coordinators.iter().filter(|it| it.automaton().is_some()).collect();
    let more = in_parallel(db, automata, |db, it| reduce(db, it, options));
    analysis.supervisors.extend(coordinators);
    let automata = analysis.supervisors.iter_mut().filter(|it| it.automaton().is_some());
    for (supervisor, reduced) in automata.zip(reduced.into_iter().skip(1).chain(more)) {
        match reduced {
            Some(Err(failure)) => findings.reduction(supervisor, &failure),
            reduced => supervisor.controller = reduced.and_then(Result::ok),
        }
    }
    if together.nonblocking.holds() {
        let on_automata = || never_allowed(db, whole, &analysis.supervisors, options);
        if let Some(never) = together.never_allowed.as_ref().or_else(on_automata) {
            findings.never_allowed(never, whole, &analysis.supervisors);
            let events = never.refusals.iter().flat_map(|it| &it.events);
            analysis.never_allowed = Some(events.copied().collect());
        }
        findings.lost_together(&together, &analysis.supervisors);
        findings.restricted_starts(&analysis.supervisors);
    }
    analysis.together = Some(together);
}

fn never_allowed<'db>(
    db: &'db Database,
    whole: &Statement,
    supervisors: &[Supervisor],
    options: Options,
) -> Option<&'db NeverAllowed> {
    let enforcer = |supervisor: &Supervisor| {
        Some(Enforcer {
            supervisor: supervisor.automaton()?.clone(),
            problem: supervisor.statement.explicit.as_ref()?.problem.clone(),
            high: supervisor.solution.high.clone(),
        })
    };
    let enforcers: Vec<_> = supervisors.iter().map(enforcer).collect::<Option<_>>()?;
    let problem = whole.explicit.as_ref()?.problem.clone();
    Some(queries::never_allowed(db, ClosedLoop::new(db, problem, enforcers, options.limits)))
}

/// With the problem that the coordinators solve, in which start events may have become controllable.
fn check_together(
    db: &Database,
    model: &Model,
    whole: &Statement,
    supervisors: &[Supervisor],
    options: Options,
) -> (Arc<Together>, Statement) {
    let refusing = whole.with_refusable_starts(model);
    let restricts_starts = supervisors
        .iter()
        .any(|it| it.statement.refuses_starts(model) || it.start_condition(model).is_some());
    let mut solved = refusing.as_ref().filter(|_| restricts_starts).unwrap_or(whole);
    if let [only] = supervisors
        && (&only.statement.plants, &only.statement.specs) == (&whole.plants, &whole.specs)
        && only.statement.explicit.as_ref().map(|it| (&it.plants, &it.specs))
            == whole.explicit.as_ref().map(|it| (&it.plants, &it.specs))
        && only.observable() == &whole.attributes.observable
        && let Some(outcome) = only.outcome()
    {
        return (Arc::new(Together::alone(outcome)), solved.clone());
    }
    let members: Option<Vec<_>> = supervisors.iter().map(|it| member(model, it, whole)).collect();
    let on_automata = |whole: &Statement| {
        let automata = supervisors.iter().map(|it| it.automaton().cloned());
        let automata: Vec<_> = automata.collect::<Option<_>>()?;
        let problem = whole.explicit.as_ref()?.problem.clone();
        let task = JointTask::new(
            db,
            problem,
            automata,
            members.clone()?,
            options.modular,
            options.limits,
        );
        Some(queries::together(db, task).clone())
    };
    let mut explicit = on_automata(solved);
    if let Some(refusing) = &refusing
        && explicit.as_ref().is_some_and(|it| it.cannot_coordinate)
        && let Some(second) = on_automata(refusing).filter(|it| it.nonblocking.holds())
    {
        (explicit, solved) = (Some(second), refusing);
    }
    // A start that one supervisor begins and another does not let end is refused, and no conflict.
    let may_refuse = refusing.is_some() && !needs_automata(model);
    let is_settled = |it: &Arc<Together>| match &it.nonblocking {
        _ if (solved.refuses_starts(model) || it.cannot_coordinate)
            && !refuses_starts_exactly(model, whole) =>
        {
            false
        }
        Verdict::Violated(run) => {
            !(may_refuse && restricts_starts && model.system.is_within_start(run))
        }
        Verdict::Unknown(_) => options.engine == Engine::Explicit,
        Verdict::Holds(_) => true,
    };
    if let Some(found) = explicit.filter(is_settled) {
        return (found, solved.clone());
    }
    let contain_optimum = (solved.explicit.as_ref().zip(members))
        .is_some_and(|(it, members)| each_contains_the_optimum(&it.problem, &members));
    let forms: Vec<Form> = supervisors.iter().filter_map(Supervisor::form).cloned().collect();
    let (problem, flags) = (Arc::new(whole.symbolic(model)), [options.modular, contain_optimum]);
    let task = SymbolicJointTask::new(db, problem, forms, flags, options.limits);
    (queries::symbolic_together(db, task).clone(), whole.clone())
}

fn member(model: &Model, supervisor: &Supervisor, whole: &Statement) -> Option<LocalSupervisor> {
    let (own, all) = (&supervisor.statement.explicit.as_ref()?.plants, whole.explicit.as_ref()?);
    let is_own = |(id, part): (&PartId, &NamedPart)| {
        own.binary_search(id).is_ok() || part.is_own() && model.is_start_gate(part.owner)
    };
    let plants = all.plants.iter().zip(all.parts(&all.plants)).map(is_own).enumerate();
    Some(LocalSupervisor {
        plants: plants.filter_map(|(at, is_own)| is_own.then_some(at)).collect(),
        events: supervisor.statement.events.clone(),
        observable: supervisor.observable().clone(),
        is_optimal: supervisor.outcome()?.optimal.holds(),
    })
}

fn reduce(
    db: &Database,
    supervisor: &Supervisor,
    options: Options,
) -> Option<Result<Arc<Controller>, ReductionFailure>> {
    let (automaton, plants) = (supervisor.automaton()?, &supervisor.outcome()?.plants);
    let transitions = automaton.size().transitions;
    let effort = match options.controllers {
        Controllers::Quick if transitions <= LARGEST_QUICK_REDUCTION => {
            1_000_000 + transitions as u64
        }
        Controllers::Thorough => options.limits.work / 4,
        Controllers::Quick | Controllers::Skip => return None,
    };
    let attributes = supervisor.statement.attributes.clone();
    let job =
        Reduction::new(db, automaton.clone(), plants.clone(), attributes, effort, options.limits);
    match queries::controller(db, job) {
        Err(ReductionFailure::Exhausted(_)) if options.controllers == Controllers::Quick => None,
        reduced => Some(reduced.clone()),
    }
}

fn coordinators(together: &Together, whole: &Statement, others: &Analysis) -> Vec<Supervisor> {
    let automaton = |coordinator: &Coordinator| {
        let problem = coordinator.problem(&whole.attributes);
        let statement = Statement {
            name: String::new(),
            title: None,
            span: whole.span,
            declaration: None,
            plants: Vec::new(),
            specs: Vec::new(),
            events: Alphabet::of(problem.plants()),
            attributes: problem.attributes.clone(),
            high: HighLevel::Flat,
            explicit: whole.explicit.as_ref().map(|it| it.without_parts(problem)),
        };
        (statement, Solution::of_coordinator(coordinator, together))
    };
    let guards = together.coordinating_guards.iter().map(|guards| {
        let form = Form::Guards(guards.clone());
        (whole.clone(), Solution::of_coordinating(form, &whole.events, together))
    });
    let supervisor = |((statement, solution), name)| Supervisor {
        statement: Statement { name, ..statement },
        solution: Arc::new(solution),
        further: None,
        closed_loop_states: None,
        controller: None,
        is_coordinator: true,
    };
    let all = together.coordinators.iter().map(automaton).chain(guards);
    all.zip(others.coordinator_names()).map(supervisor).collect()
}
