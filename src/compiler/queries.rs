//! The queries that do automata work. Their keys hold no spans, so moving text reruns none.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Db;
use crate::automata::{Alphabet, Automaton, Budget, Limits, Monitor, Progress, Run, refs};
use crate::control::diagnosis::{self, Allowed, Conflict, Demand, Families, Remedy};
use crate::control::reduction::{Controller, ReductionFailure, Supervised, reduce};
use crate::control::symbolic::{self, Abstracting, BigUint};
use crate::control::{
    self, Enforcer, EventAttributes, Form, FurtherConditions, HighLevel, LocalSupervisor,
    MocMethod, NeverAllowed, Problem, Solution, Together,
};
use crate::thresholds::Allowance;

#[salsa::interned]
pub struct Task<'db> {
    pub problem: Arc<Problem>,
    pub high: HighLevel,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn solution<'db>(db: &'db dyn Db, task: Task<'db>) -> Arc<Solution> {
    with_budget(db, task.limits(db), |budget| {
        Arc::new(control::solve(task.problem(db), task.high(db), budget))
    })
}

/// `None` if the explicit engine does not finish in a moment.
#[salsa::tracked]
pub fn prompt_solution<'db>(db: &'db dyn Db, task: Task<'db>) -> Option<Arc<Solution>> {
    with_budget(db, task.limits(db), |budget| {
        budget.within(Allowance::PromptExplicit, || {
            let solution = control::solve(task.problem(db), task.high(db), budget);
            (!budget.is_spent()).then(|| Arc::new(solution))
        })
    })
}

#[salsa::interned]
pub struct SymbolicTask<'db> {
    pub problem: Arc<symbolic::Problem>,
    pub abstracting: Option<Abstracting>,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn symbolic_solution<'db>(db: &'db dyn Db, task: SymbolicTask<'db>) -> Arc<Solution> {
    with_budget(db, task.limits(db), |budget| {
        Arc::new(symbolic::assess(task.problem(db), task.abstracting(db).as_ref(), budget))
    })
}

/// Like [`plant_block`], on diagrams.
#[salsa::tracked]
pub fn symbolic_plant_block<'db>(db: &'db dyn Db, task: SymbolicTask<'db>) -> Option<Run> {
    let symbolic::Problem { system, plants, .. } = &**task.problem(db);
    with_budget(db, task.limits(db), |budget| symbolic::plant_block(system, plants, budget))
}

#[salsa::tracked]
pub fn fault<'db>(db: &'db dyn Db, task: SymbolicTask<'db>) -> Option<Run> {
    let problem = task.problem(db);
    with_budget(db, task.limits(db), |it| symbolic::fault(&problem.system, &problem.members(), it))
}

/// The arguments of [`diagnosis::conflict`].
#[salsa::interned]
pub struct ConflictTask<'db> {
    pub problem: Arc<symbolic::Problem>,
    pub statements: Vec<Vec<Demand>>,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn conflict<'db>(db: &'db dyn Db, task: ConflictTask<'db>) -> Option<Conflict> {
    with_budget(db, task.limits(db), |it| {
        diagnosis::conflict(task.problem(db), task.statements(db), it)
    })
}

/// The arguments of [`diagnosis::remedies`].
#[salsa::interned]
pub struct RemedyTask<'db> {
    pub problem: Arc<symbolic::Problem>,
    pub families: Families,
    pub run: Run,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn remedies<'db>(db: &'db dyn Db, task: RemedyTask<'db>) -> Vec<Remedy> {
    with_budget(db, task.limits(db), |budget| {
        diagnosis::remedies(task.problem(db), task.families(db), task.run(db), budget)
    })
}

#[salsa::tracked]
pub fn allowed<'db>(db: &'db dyn Db, task: SymbolicTask<'db>, run: Run) -> Option<Allowed> {
    let (problem, abstracting) = (task.problem(db), task.abstracting(db).as_ref());
    with_budget(db, task.limits(db), |budget| {
        budget
            .within(Allowance::Remedies, || diagnosis::allowed(problem, abstracting, &run, budget))
    })
}

#[salsa::interned]
pub struct Further<'db> {
    pub problem: Arc<Problem>,
    pub high: Alphabet,
    #[returns(copy)]
    pub moc: Option<MocMethod>,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn further_conditions<'db>(db: &'db dyn Db, task: Further<'db>) -> Arc<FurtherConditions> {
    with_budget(db, task.limits(db), |budget| {
        Arc::new(FurtherConditions::check(task.problem(db), task.high(db), task.moc(db), budget))
    })
}

/// The arguments of [`control::closed_loop_states`].
#[salsa::interned]
pub struct Counting<'db> {
    pub supervisor: Arc<Automaton>,
    pub components: Vec<Arc<Automaton>>,
    pub gates: Vec<Arc<Automaton>>,
    pub optimum_of: Option<Arc<symbolic::Problem>>,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn closed_loop_states<'db>(db: &'db dyn Db, task: Counting<'db>) -> Option<BigUint> {
    let (components, gates) = (refs(task.components(db)), refs(task.gates(db)));
    with_budget(db, task.limits(db), |budget| {
        let problem = task.optimum_of(db).as_deref();
        control::closed_loop_states(task.supervisor(db), [&components, &gates], problem, budget)
    })
}

#[salsa::interned]
pub struct Plants<'db> {
    pub parts: Vec<Arc<Automaton>>,
    #[returns(copy)]
    pub limits: Limits,
}

/// A run after which the plants alone block, if a short search finds one: it only feeds a warning.
#[salsa::tracked]
pub fn plant_block<'db>(db: &'db dyn Db, plants: Plants<'db>) -> Option<Run> {
    with_budget(db, plants.limits(db), |budget| {
        budget.begin("checking that the plant is nonblocking");
        let search = || control::find_block(&refs(plants.parts(db)), budget);
        budget.within(Allowance::BlockingPlant, search).ok().flatten()
    })
}

#[salsa::interned]
pub struct JointTask<'db> {
    pub whole: Arc<Problem>,
    pub supervisors: Vec<Arc<Automaton>>,
    pub members: Vec<LocalSupervisor>,
    #[returns(copy)]
    pub may_coordinate: bool,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn together<'db>(db: &'db dyn Db, task: JointTask<'db>) -> Arc<Together> {
    with_budget(db, task.limits(db), |budget| {
        Arc::new(control::together(
            task.whole(db),
            task.supervisors(db),
            task.members(db),
            task.may_coordinate(db),
            budget,
        ))
    })
}

/// The arguments of [`symbolic::together`].
#[salsa::interned]
pub struct SymbolicJointTask<'db> {
    pub whole: Arc<symbolic::Problem>,
    pub supervisors: Vec<Form>,
    #[returns(copy)]
    pub flags: [bool; 2],
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn symbolic_together<'db>(db: &'db dyn Db, task: SymbolicJointTask<'db>) -> Arc<Together> {
    with_budget(db, task.limits(db), |budget| {
        Arc::new(symbolic::together(task.whole(db), task.supervisors(db), task.flags(db), budget))
    })
}

#[salsa::interned]
pub struct ClosedLoop<'db> {
    pub whole: Arc<Problem>,
    pub enforcers: Vec<Enforcer>,
    #[returns(copy)]
    pub limits: Limits,
}

/// It only feeds a note, so it gets a small share of the work.
#[salsa::tracked]
pub fn never_allowed<'db>(db: &'db dyn Db, closed_loop: ClosedLoop<'db>) -> NeverAllowed {
    let limits = closed_loop.limits(db);
    with_budget(db, Limits { work: limits.work / 256, ..limits }, |budget| {
        control::never_allowed(closed_loop.whole(db), closed_loop.enforcers(db), budget)
    })
}

#[salsa::interned]
pub struct Reduction<'db> {
    pub supervisor: Arc<Automaton>,
    pub plants: Vec<Automaton>,
    pub attributes: EventAttributes,
    #[returns(copy)]
    pub effort: u64,
    #[returns(copy)]
    pub limits: Limits,
}

#[salsa::tracked]
pub fn controller<'db>(
    db: &'db dyn Db,
    job: Reduction<'db>,
) -> Result<Arc<Controller>, ReductionFailure> {
    with_budget(db, job.limits(db), |budget| {
        budget.begin("reducing the supervisor");
        let (supervisor, attributes) = (job.supervisor(db), job.attributes(db));
        let plant = &control::closed_loop_with_exits(
            &refs(job.plants(db)),
            supervisor,
            attributes,
            budget,
        )?;
        let EventAttributes { controllable, observable } = attributes;
        let supervised = Supervised { supervisor, plant, controllable, observable };
        reduce(supervised, job.effort(db), budget).map(Arc::new)
    })
}

/// Gives `work` a budget that reports progress and notices cancellation.
pub fn with_budget<T>(db: &dyn Db, limits: Limits, work: impl FnOnce(&Budget) -> T) -> T {
    let watch = Watch { db, large: limits.memory / 4, turn: OnceCell::new() };
    let budget = Budget::new(limits, &watch);
    let result = work(&budget);
    db.count_work(budget.spent());
    result
}

/// Large steps take turns, so that queries on several threads need little more memory than one.
static LARGE_STEP: Mutex<()> = Mutex::new(());

struct Watch<'db> {
    db: &'db dyn Db,
    large: usize,
    turn: OnceCell<MutexGuard<'static, ()>>,
}

impl Monitor for Watch<'_> {
    fn poll(&self, progress: Progress) {
        self.db.unwind_if_revision_cancelled();
        self.db.report(progress);
        if progress.bytes > self.large {
            self.turn.get_or_init(|| LARGE_STEP.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}
