//! Remembers the answers of work on automata and diagrams. Their inputs hold no spans, so moving text
//! reruns none of it.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::storage::Db;
use crate::automata::{AnyAnswer, Budget, Limits, Memory, Monitor, Progress, Query};
use crate::system::unfold::{Cache, Job, JobResult, Machine, MachineJob, Oversized};

pub struct Remembering<'db>(pub &'db dyn Db);

impl Memory for Remembering<'_> {
    fn answer(&self, query: Query) -> AnyAnswer {
        answer(self.0, Asked::new(self.0, query)).0.clone()
    }
}

#[salsa::interned]
struct Asked<'db> {
    query: Query,
}

/// An interned query never changes, so no answer is ever compared with an earlier one.
struct Remembered(AnyAnswer);

impl PartialEq for Remembered {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[salsa::tracked]
fn answer<'db>(db: &'db dyn Db, asked: Asked<'db>) -> Remembered {
    let query = asked.query(db);
    Remembered(with_budget(db, query.name, query.limits, |budget| query.run(budget)))
}

impl Cache for Remembering<'_> {
    fn machine(&self, job: MachineJob) -> Result<Arc<Machine>, Oversized> {
        unfold_variables(self.0, VariablesJob::new(self.0, job)).clone()
    }

    fn parts(&self, job: Job) -> Arc<JobResult> {
        lower_rule(self.0, RuleJob::new(self.0, job)).clone()
    }
}

impl Monitor for Remembering<'_> {
    fn poll(&self, _: Progress) {
        self.0.unwind_if_revision_cancelled();
    }
}

#[salsa::interned]
struct RuleJob<'db> {
    job: Job,
}

#[salsa::tracked]
fn lower_rule<'db>(db: &'db dyn Db, rule: RuleJob<'db>) -> Arc<JobResult> {
    Arc::new(rule.job(db).run(&Remembering(db)))
}

#[salsa::interned]
struct VariablesJob<'db> {
    job: MachineJob,
}

#[salsa::tracked]
fn unfold_variables<'db>(
    db: &'db dyn Db,
    variables: VariablesJob<'db>,
) -> Result<Arc<Machine>, Oversized> {
    variables.job(db).run(&Remembering(db))
}

/// Gives `work` a budget that reports progress and notices cancellation.
pub fn with_budget<T>(
    db: &dyn Db,
    name: &'static str,
    limits: Limits,
    work: impl FnOnce(&Budget) -> T,
) -> T {
    let watch = Watch { db, large: limits.memory / 4, turn: OnceCell::new() };
    let budget = Budget::new(limits, &watch);
    let result = work(&budget);
    db.count_work(name, budget.spent());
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
