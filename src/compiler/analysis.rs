//! A whole compilation: runs the queries that a model needs, side by side, and gathers the answers.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::findings::Findings;
use super::queries::{self, ClosedLoop, JointTask, Plants, Reduction, Task};
use super::statements::{Statement, statements, whole_statement};
use super::{Database, Root, front};
use crate::automata::{Alphabet, Automaton, Limits, Size};
use crate::control::reduction::{Controller, ReductionFailure};
use crate::control::{
    Coordinator, Enforcer, FurtherConditions, HighLevel, LocalSupervisor, Solution,
    SynthesisResult, Together,
};
use crate::diagnostics::Diagnostic;
use crate::model::Model;

/// Each thread may hold tables of its own, so more of them would need more memory than is stated.
const MOST_THREADS: usize = 4;

/// A quick reduction leaves out supervisors with more transitions than this.
const LARGEST_QUICK_REDUCTION: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub flat: bool,
    pub modular: bool,
    pub all_conditions: bool,
    pub controllers: Controllers,
    pub limits: Limits,
}

/// How hard to try to reduce each supervisor to a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Controllers {
    Skip,
    /// For the report: a fraction of the work of synthesis.
    Quick,
    /// For code: every supervisor gets one, or the build fails.
    Thorough,
}

impl Default for Options {
    fn default() -> Self {
        let (controllers, limits) = (Controllers::Skip, Limits::DEFAULT);
        Self { flat: false, modular: false, all_conditions: false, controllers, limits }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// Those of the front end too. None is silenced.
    pub diagnostics: Vec<Diagnostic>,
    /// The problems that could be attempted, whatever became of them, and then the coordinators.
    pub supervisors: Vec<Supervisor>,
    /// `None` unless every supervisor exists and is nonblocking alone.
    pub together: Option<Arc<Together>>,
}

/// Its automata and runs use the model's event numbers.
#[derive(Clone, Debug)]
pub struct Supervisor {
    pub statement: Statement,
    pub solution: Arc<Solution>,
    pub further: Option<Arc<FurtherConditions>>,
    pub controller: Option<Arc<Controller>>,
    /// A coordinator has no specs, and its plant is an abstraction that no component stands for.
    pub is_coordinator: bool,
}

impl Analysis {
    /// The observable events, less those that `observe` clauses keep from every supervisor.
    pub fn observed(&self, model: &Model) -> Alphabet {
        let stated = self.supervisors.iter().filter(|supervisor| !supervisor.is_coordinator);
        let statements: Vec<_> = stated.map(|supervisor| supervisor.statement.clone()).collect();
        whole_statement(model, &statements).problem.attributes.observable.clone()
    }

    /// The names that further coordinators would get.
    pub fn coordinator_names(&self) -> impl Iterator<Item = String> {
        let taken: FxHashSet<_> = self.supervisors.iter().map(Supervisor::name).collect();
        (1..)
            .map(|number| format!("Coordinator{number}"))
            .filter(move |name| !taken.contains(&**name))
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Supervisor {
    pub fn name(&self) -> &str {
        &self.statement.name
    }

    /// `None` if synthesis passed a limit.
    pub fn outcome(&self) -> Option<&SynthesisResult> {
        self.solution.outcome.as_ref().ok()
    }

    /// `None` if there is no supervisor.
    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        self.outcome().map(|outcome| &outcome.supervisor).filter(|found| !found.is_empty())
    }

    /// The events of its plant that it may observe.
    pub fn observable(&self) -> &Alphabet {
        &self.statement.problem.attributes.observable
    }

    pub fn controller_size(&self) -> Option<Size> {
        self.controller.as_ref().map(|controller| controller.automaton.size())
    }
}

/// Unwinds with `salsa::Cancelled` if the database is about to change.
pub fn analyse(db: &Database, root: Root, options: Options) -> Analysis {
    let front = front(db, root);
    let mut analysis = Analysis { diagnostics: front.diagnostics.clone(), ..Analysis::default() };
    if front.has_errors() {
        return analysis;
    }
    let model = &front.model;
    let mut findings = Findings::new(db, root, options);
    if findings.check_plants_exist() {
        let mut statements = statements(model, options.flat, options.modular);
        findings.check_declarations(&statements);
        let whole = whole_statement(model, &statements);
        let is_complete = findings.keep_solvable(&mut statements);
        let plants = Plants::new(db, whole.problem.plants.clone(), options.limits);
        findings.plant_block(queries::plant_block(db, plants).as_deref());
        analysis.supervisors =
            in_parallel(db, statements, |db, statement| solve(db, statement, options));
        analysis.supervisors.iter().for_each(|supervisor| findings.supervisor(supervisor));
        let is_usable =
            |it: &Supervisor| it.outcome().is_some_and(|found| found.nonblocking.holds());
        if is_complete && analysis.supervisors.iter().all(is_usable) {
            join(db, &whole, options, &mut analysis, &mut findings);
        }
    }
    let found = findings.finish().into_iter();
    analysis.diagnostics.extend(found.filter(|diagnostic| !front.silencing.silences(diagnostic)));
    analysis
}

fn solve(db: &Database, statement: Statement, options: Options) -> Supervisor {
    let task = Task::new(db, statement.problem.clone(), statement.high.clone(), options.limits);
    let solution = queries::solution(db, task).clone();
    let further = options.all_conditions.then(|| queries::further_conditions(db, task).clone());
    Supervisor { statement, solution, further, controller: None, is_coordinator: false }
}

/// Checks the supervisors together while reducing each, and then adds the coordinators.
fn join(
    db: &Database,
    whole: &Statement,
    options: Options,
    analysis: &mut Analysis,
    findings: &mut Findings,
) {
    let supervisors = &analysis.supervisors;
    let jobs = std::iter::once(None).chain(supervisors.iter().map(Some)).collect();
    let (mut together, mut controllers): (Vec<_>, Vec<_>) =
        in_parallel(db, jobs, |db, job| match job {
            None => (Some(check_together(db, whole, supervisors, options)), None),
            Some(supervisor) => (None, reduce(db, supervisor, options)),
        })
        .into_iter()
        .unzip();
    let together = together.swap_remove(0).expect("the first job checks them together");
    controllers.remove(0);
    findings.together(&together, whole, supervisors);
    let coordinators = coordinators(&together, whole, analysis);
    controllers
        .extend(in_parallel(db, coordinators.iter().collect(), |db, it| reduce(db, it, options)));
    analysis.supervisors.extend(coordinators);
    for (supervisor, reduced) in analysis.supervisors.iter_mut().zip(controllers) {
        match reduced {
            Some(Err(failure)) => findings.reduction(supervisor, &failure),
            reduced => supervisor.controller = reduced.and_then(Result::ok),
        }
    }
    if together.nonblocking.holds() {
        let enforcers: Vec<_> = analysis.supervisors.iter().map(enforcer).collect();
        let closed_loop = ClosedLoop::new(db, whole.problem.clone(), enforcers, options.limits);
        let never = queries::never_allowed(db, closed_loop);
        findings.never_allowed(never, whole, &analysis.supervisors);
        findings.lost_together(&together, &analysis.supervisors);
    }
    analysis.together = Some(together);
}

fn enforcer(supervisor: &Supervisor) -> Enforcer {
    Enforcer {
        supervisor: supervisor.automaton().expect("only supervisors that exist are joined").clone(),
        problem: supervisor.statement.problem.clone(),
        high: supervisor.solution.high.clone(),
    }
}

fn check_together(
    db: &Database,
    whole: &Statement,
    supervisors: &[Supervisor],
    options: Options,
) -> Arc<Together> {
    if let [only] = supervisors
        && only.statement.problem == whole.problem
        && let Some(outcome) = only.outcome()
    {
        return Arc::new(Together::alone(outcome));
    }
    let member = |supervisor: &Supervisor| {
        let plants = supervisor.statement.plants.iter();
        Some(LocalSupervisor {
            supervisor: supervisor.automaton()?.clone(),
            plants: plants.filter_map(|id| whole.plants.binary_search(id).ok()).collect(),
            observable: supervisor.observable().clone(),
            is_optimal: supervisor.outcome()?.optimal.holds(),
        })
    };
    let members: Vec<_> = supervisors.iter().filter_map(member).collect();
    queries::together(
        db,
        JointTask::new(db, whole.problem.clone(), members, options.modular, options.limits),
    )
    .clone()
}

fn reduce(
    db: &Database,
    supervisor: &Supervisor,
    options: Options,
) -> Option<Result<Arc<Controller>, ReductionFailure>> {
    let SynthesisResult { supervisor: automaton, plants, .. } = supervisor.outcome()?;
    let transitions = automaton.size().transitions;
    let effort = match options.controllers {
        Controllers::Quick if transitions <= LARGEST_QUICK_REDUCTION => {
            1_000_000 + transitions as u64
        }
        Controllers::Thorough => options.limits.work / 4,
        Controllers::Quick | Controllers::Skip => return None,
    };
    let attributes = supervisor.statement.problem.attributes.clone();
    let job =
        Reduction::new(db, automaton.clone(), plants.clone(), attributes, effort, options.limits);
    match queries::controller(db, job) {
        Err(ReductionFailure::Exhausted(_)) if options.controllers == Controllers::Quick => None,
        reduced => Some(reduced.clone()),
    }
}

fn coordinators(together: &Together, whole: &Statement, others: &Analysis) -> Vec<Supervisor> {
    let supervisor = |(coordinator, name): (&Coordinator, String)| Supervisor {
        statement: Statement {
            name,
            span: whole.span,
            declaration: None,
            plants: Vec::new(),
            specs: Vec::new(),
            problem: Arc::new(coordinator.problem(&whole.problem.attributes)),
            high: HighLevel::Flat,
        },
        solution: Arc::new(Solution::of_coordinator(coordinator, together)),
        further: None,
        controller: None,
        is_coordinator: true,
    };
    together.coordinators.iter().zip(others.coordinator_names()).map(supervisor).collect()
}

/// Results come in the order of the jobs, and no job's budget depends on another's.
fn in_parallel<Job: Send, Answer: Send>(
    db: &Database,
    jobs: Vec<Job>,
    work: impl Fn(&Database, Job) -> Answer + Sync,
) -> Vec<Answer> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if jobs.len() > 1 { cores().min(MOST_THREADS).min(jobs.len()) } else { 1 };
    let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let Some(Ok(pool)) = pool else { return jobs.into_iter().map(|job| work(db, job)).collect() };
    let (handle, work) = (db.clone(), &work);
    pool.install(move || {
        jobs.into_par_iter().with_max_len(1).map_with(handle, |db, job| work(db, job)).collect()
    })
}
