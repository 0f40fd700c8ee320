//! Finds the models of the workspace, and notices when files change on disk.
//!
//! It polls, since not every editor watches files, and none watches imports outside the workspace.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::FxHashMap;

use super::importers;
use super::state::Shared;
use crate::diagnostics::FileId;
use crate::ide::Entry;

const POLL_INTERVAL: Duration = Duration::from_secs(1);
/// Between searches it rests this many times as long as the last one took.
const REST: u32 = 50;
const MOST_LISTED: usize = 50_000;
/// File times are this coarse on some disks, so a younger file can change and keep its stamp.
const CLOCK_STEP: Duration = Duration::from_secs(2);

/// The time and length of a file; `None` if it is missing.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub struct Watcher(Mutex<FxHashMap<FileId, Stamp>>);

/// Polls for ever, and `searches` for new files too if the editor will not tell of them.
pub async fn watch(watcher: Arc<Watcher>, shared: Arc<Shared>, searches: bool) {
    let mut next_search = Instant::now();
    loop {
        tokio::time::sleep(POLL_INTERVAL).await;
        let (watcher, shared, start) = (watcher.clone(), shared.clone(), Instant::now());
        if searches && start >= next_search {
            let _ = tokio::task::spawn_blocking(move || watcher.search(&shared)).await;
            next_search = start + REST * start.elapsed();
        } else {
            let _ = tokio::task::spawn_blocking(move || watcher.poll(&shared)).await;
        }
    }
}

impl Watcher {
    /// Reads again each known file that may have changed.
    fn poll(&self, shared: &Shared) {
        let mut stamps = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let paths: Vec<_> = {
            let db = &shared.lock().workspace.db;
            db.files().into_iter().map(|file| (file, file.path(db).to_owned())).collect()
        };
        for (file, path) in paths {
            let stamp = fs::metadata(path).and_then(|it| Ok((it.modified()?, it.len()))).ok();
            let is_young =
                |(time, _): (SystemTime, u64)| time.elapsed().is_ok_and(|age| age < CLOCK_STEP);
            if stamps.remove(&file) != Some(stamp) {
                shared.update(|state| state.reload(file));
            }
            if !stamp.is_some_and(is_young) {
                stamps.insert(file, stamp);
            }
        }
    }

    /// Polls, and also looks for models in the workspace and beside the open files.
    pub fn search(&self, shared: &Shared) {
        let (workspace, beside) = shared.lock().snapshot().folders();
        let paths = importers::search(&workspace, &beside, importers::QUICK).models;
        shared.update(|state| {
            let files: BTreeSet<_> =
                paths.iter().map(|path| state.workspace.db.file(path)).collect();
            state.set_models_on_disk(files.into_iter().collect());
        });
        self.poll(shared);
    }
}

/// What a folder holds, for completing the path of an import.
pub fn list(folder: &Path) -> Vec<Entry> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_LISTED);
    let describe = |entry: fs::DirEntry| {
        Some(Entry {
            name: entry.file_name().into_string().ok()?,
            is_folder: entry.path().is_dir(),
        })
    };
    entries.filter_map(describe).collect()
}
