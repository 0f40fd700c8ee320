//! Runs independent jobs side by side.

use rayon::prelude::*;

use crate::database::Database;
use crate::thresholds::are_forced;

/// Each thread may hold tables of its own, so more of them would need more memory than is stated.
const MOST_THREADS: usize = 4;

/// Does `work` for each number below `count`. Results come in that order, and no job's budget depends
/// on another's.
pub fn in_parallel<Answer: Send>(
    db: &Database,
    count: usize,
    work: impl Fn(&Database, usize) -> Answer + Sync,
) -> Vec<Answer> {
    let answers = std::sync::Mutex::new(Vec::with_capacity(count));
    for_each(db, count, &|db, at| {
        let answer = work(db, at);
        answers.lock().expect("nothing panics while it is locked").push((at, answer));
    });
    let mut answers = answers.into_inner().expect("nothing panics while it is locked");
    crate::sorting::by_key(&mut answers, |&(at, _)| at);
    answers.into_iter().map(|(_, answer)| answer).collect()
}

/// Not generic, since each instance would compile all of rayon's machinery again.
fn for_each(db: &Database, count: usize, work: &(dyn Fn(&Database, usize) + Sync)) {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if count > 1 && !are_forced() { cores().min(MOST_THREADS).min(count) } else { 1 };
    let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let Some(Ok(pool)) = pool else { return (0..count).for_each(|at| work(db, at)) };
    let handle = db.clone();
    pool.install(move || {
        (0..count).into_par_iter().with_max_len(1).for_each_with(handle, |db, at| work(db, at))
    });
}
