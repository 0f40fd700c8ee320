//! The queries that do automata work. Their keys hold no spans, so moving text reruns none.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Db;
use crate::automata::{Automaton, Budget, Limits, Monitor, Progress, Run, refs};
use crate::control::reduction::{Controller, ReductionFailure, Supervised, reduce};
use crate::control::{
    self, Enforcer, EventAttributes, FurtherConditions, HighLevel, LocalSupervisor, NeverAllowed,
    Problem, Solution, Together,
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

#[salsa::tracked]
pub fn further_conditions<'db>(db: &'db dyn Db, task: Task<'db>) -> Arc<FurtherConditions> {
    let Solution { high, conditions, .. } = &**solution(db, task);
    with_budget(db, task.limits(db), |budget| {
        Arc::new(FurtherConditions::check(task.problem(db), high, &conditions.moc, budget))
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
            task.members(db),
            task.may_coordinate(db),
            budget,
        ))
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
    work(&Budget::new(limits, &watch))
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
