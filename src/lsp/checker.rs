//! The thread that checks the open models after each change: quickly at once, and then in full.

use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use rustc_hash::FxHasher;
use tower_lsp::lsp_types::MessageType;

use super::client::Client;
use super::disk::Watcher;
use super::progress::Activity;
use super::publishing::Publisher;
use super::snapshot::{Snapshot, Stopped, guarded};
use super::state::{Shared, State};
use crate::automata::{Monitor, Progress};
use crate::diagnostics::FileId;
use crate::ide;

/// As much as a main thread gets, which is what the compiler's limits on nesting are set for.
pub const STACK_BYTES: usize = 8 << 20;
/// The slow checks wait this long for another keystroke.
const PAUSE: Duration = Duration::from_millis(10);
/// An error withdraws their results, so they wait longer: most errors last only a few keystrokes.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(500);
/// Syntax errors wait this long for the other quick checks, whose results would otherwise flicker.
const SLOW_UNROLLING: Duration = Duration::from_millis(15);
/// What the database may remember of models as they once were, besides a few times the last one.
const SPARE_BYTES: usize = 4 << 20;

pub struct Checker {
    shared: Arc<Shared>,
    watcher: Arc<Watcher>,
    client: Client,
    activity: Activity,
    publisher: Publisher,
    /// The state that is being checked.
    generation: u64,
    events: u64,
    remembered_bytes: usize,
}

impl Checker {
    pub fn start(
        shared: Arc<Shared>,
        watcher: Arc<Watcher>,
        client: Client,
        activity: Activity,
    ) -> std::io::Result<()> {
        let (publisher, generation, events, remembered_bytes) = Default::default();
        let checker = Self {
            shared,
            watcher,
            client,
            activity,
            publisher,
            generation,
            events,
            remembered_bytes,
        };
        let thread = std::thread::Builder::new().name("checker".into()).stack_size(STACK_BYTES);
        thread.spawn(|| checker.run()).map(drop)
    }

    fn run(mut self) {
        let shared = self.shared.clone();
        loop {
            let mut state = shared.wait_past(self.generation);
            if std::mem::take(&mut state.needs_search) {
                drop(state);
                self.watcher.search(&shared);
            } else if state.generation != self.generation {
                self.generation = state.generation;
                drop(state);
                self.activity.send_replace(Some("checking".into()));
                self.round();
                if shared.lock().generation == self.generation {
                    self.activity.send_replace(None);
                }
            } else {
                state
                    .settling
                    .drain(..)
                    .for_each(|token| self.client.notify("hscc/settled", token));
            }
        }
    }

    /// Gives `None` as soon as there is a newer generation.
    fn round(&mut self) -> Option<()> {
        let (roots, parts, has_errors) = self.step(|this, snapshot| {
            let roots = snapshot.workspace.open_roots();
            this.unroll(snapshot, &roots);
            this.publisher.publish(snapshot, &roots, &this.client);
            let has_errors = roots.iter().any(|&root| snapshot.workspace.front(root).has_errors());
            (roots, snapshot.workspace.open_parts(), has_errors)
        })?;
        self.shared.pause(self.generation, if has_errors { PAUSE_AFTER_ERROR } else { PAUSE });
        let files = [&roots[..], &parts].concat();
        self.change(|state| state.workspace.forget_all_but(&files))?;
        self.step(|this, snapshot| this.notice_events(snapshot, &roots))?;
        let meter = Arc::new(Meter { activity: self.activity.clone(), peak: AtomicUsize::new(0) });
        let finished = files.iter().try_for_each(|&root| self.check(root, &roots, &meter));
        self.limit_memory(meter.peak.load(Ordering::Relaxed));
        finished
    }

    /// Lowers the models. If that takes long, their syntax errors are shown meanwhile.
    fn unroll(&mut self, snapshot: &Snapshot, roots: &[FileId]) {
        let (early, Self { publisher, client, .. }) =
            (self.publisher.after_parsing(snapshot), self);
        std::thread::scope(|scope| {
            let (_working, finished) = mpsc::channel::<()>();
            if !early.is_empty() {
                scope.spawn(move || {
                    if finished.recv_timeout(SLOW_UNROLLING) == Err(mpsc::RecvTimeoutError::Timeout)
                    {
                        early.into_iter().for_each(|params| publisher.show(params, client));
                    }
                });
            }
            roots.iter().for_each(|&root| _ = snapshot.workspace.front(root));
        });
    }

    fn check(&mut self, root: FileId, roots: &[FileId], meter: &Arc<Meter>) -> Option<()> {
        let check = if roots.contains(&root) { ide::check } else { ide::check_part };
        let checked = self.step(|_, snapshot| check(&snapshot.workspace, root, meter.clone()))?;
        self.change(|state| state.workspace.record(root, checked))?;
        self.step(|this, snapshot| this.publisher.publish(snapshot, roots, &this.client))?;
        if self.shared.lock().editor.refreshes_lenses {
            self.client.request("workspace/codeLens/refresh", None);
        }
        Some(())
    }

    /// Works on a snapshot of this generation. After a panic it goes on with nothing found.
    fn step<T: Default>(&mut self, work: impl Fn(&mut Self, &Snapshot) -> T) -> Option<T> {
        loop {
            let snapshot = self.change(|state| state.snapshot())?;
            match guarded(|| work(self, &snapshot)) {
                Ok(result) => return Some(result),
                Err(Stopped::Cancelled) => {}
                Err(Stopped::Panicked(message)) => {
                    self.client.show(MessageType::ERROR, &message);
                    return Some(T::default());
                }
            }
        }
    }

    fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> Option<T> {
        let mut state = self.shared.lock();
        (state.generation == self.generation).then(|| change(&mut state))
    }

    /// An edit in one file can change the colours in another.
    fn notice_events(&mut self, snapshot: &Snapshot, roots: &[FileId]) {
        let mut hasher = FxHasher::default();
        let fronts = roots.iter().map(|&root| snapshot.workspace.front(root));
        for event in
            fronts.filter(|front| front.files.len() > 1).flat_map(|front| &front.model.events)
        {
            (&event.name, event.controllable, event.observable, event.high).hash(&mut hasher);
        }
        let has_changed = std::mem::replace(&mut self.events, hasher.finish()) != hasher.finish();
        if has_changed && snapshot.editor.refreshes_tokens {
            self.client.request("workspace/semanticTokens/refresh", None);
        }
    }

    /// The database keeps every problem that it has solved, so now and then it starts afresh.
    fn limit_memory(&mut self, round_bytes: usize) {
        self.remembered_bytes += round_bytes;
        if round_bytes > 0 && self.remembered_bytes > SPARE_BYTES + 4 * round_bytes {
            self.remembered_bytes = 0;
            let mut state = self.shared.lock();
            let fresh = state.workspace.db.afresh();
            let old = std::mem::replace(&mut state.workspace.db, fresh);
            // Freeing takes time, in which edits should not wait.
            drop(state);
            drop(old);
        }
    }
}

/// Reports progress, and estimates from above what a round leaves in the database.
struct Meter {
    activity: Activity,
    peak: AtomicUsize,
}

impl Monitor for Meter {
    fn poll(&self, progress: Progress) {
        const LEAST_BYTES: usize = 128 << 10;
        self.peak.fetch_max(progress.bytes + LEAST_BYTES, Ordering::Relaxed);
        let message = match progress.states {
            0 => progress.step.into(),
            states => format!("{}, {states} states", progress.step),
        };
        // The indicator looks by itself, so nobody is woken.
        self.activity.send_if_modified(|activity| activity.replace(message).is_none());
    }
}
