//! What the server knows, and every way in which that changes.

use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use salsa::Database as _;
use serde_json::Value;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, Url};

use super::capabilities::Editor;
use super::lines::Lines;
use super::snapshot::{Document, Snapshot, local_path};
use crate::database::{Database, Disk};
use crate::diagnostics::FileId;
use crate::ide::{Change, Workspace};

pub struct State {
    pub workspace: Workspace,
    /// The one edited last comes last. Two may be one file, opened through a link.
    documents: Vec<Arc<Document>>,
    pub editor: Editor,
    pub folders: Vec<PathBuf>,
    /// Counts changes, so that the checker knows when its work is out of date.
    pub generation: u64,
    /// Whether to look for importers before the next check.
    pub needs_search: bool,
    /// The tokens of `hscc/settle` that wait for the checker.
    pub settling: Vec<Value>,
}

pub struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    pub fn new() -> Self {
        let state = State {
            workspace: Workspace::new(Database::new(Disk)),
            documents: Vec::new(),
            editor: Editor::default(),
            folders: Vec::new(),
            generation: 0,
            needs_search: false,
            settling: Vec::new(),
        };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state and wakes the checker.
    pub fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_one();
        result
    }

    /// Waits until the checker has something to do after `generation`.
    pub fn wait_past(&self, generation: u64) -> MutexGuard<'_, State> {
        let waited = self.changed.wait_while(self.lock(), |state| state.is_quiet(generation));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    /// The same, for at most `time`.
    pub fn pause(&self, generation: u64, time: Duration) {
        drop(
            self.changed.wait_timeout_while(self.lock(), time, |state| state.is_quiet(generation)),
        );
    }
}

impl State {
    fn is_quiet(&self, generation: u64) -> bool {
        self.generation == generation && self.settling.is_empty() && !self.needs_search
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::new(
            self.workspace.clone(),
            self.documents.clone(),
            self.editor,
            self.folders.clone(),
        )
    }

    pub fn document(&self, uri: &Url) -> Option<&Arc<Document>> {
        self.documents.iter().find(|document| document.uri == *uri)
    }

    pub fn open(&mut self, uri: Url, version: i32, text: String) {
        let lines = Arc::new(Lines::new(text.into(), self.editor.encoding));
        let path = self.path_of(&uri);
        if let Some(file) = self.workspace.db.known_file(&path) {
            self.workspace.replace_text(file, |db| _ = db.set_overlay(path, Some(&lines.text)));
        }
        self.needs_search = true;
        self.put(uri, version, lines);
    }

    pub fn edit(&mut self, uri: Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(document) = self.document(&uri) else { return };
        let (file, mut lines) = (document.file, document.lines.clone());
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let old = &lines.text;
            let replaced = range.map_or(0..old.len(), |range| lines.bytes(range));
            self.workspace.follow(file, &Change::within(old, replaced.clone(), &text));
            let new = [&old[..replaced.start], &text, &old[replaced.end..]].concat();
            lines = Arc::new(Lines::new(new.into(), self.editor.encoding));
        }
        self.put(uri, version, lines);
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(file) = self.document(uri).map(|document| document.file) else { return };
        self.documents.retain(|document| document.uri != *uri);
        self.interrupt();
        let twin = self.documents.iter().rfind(|document| document.file == file);
        let path = file.path(&self.workspace.db).to_owned();
        self.workspace.replace_text(file, |db| {
            db.set_overlay(path, twin.map(|twin| &*twin.lines.text));
        });
    }

    /// Reads a file from disk again, unless a buffer stands in for it.
    pub fn reload(&mut self, file: FileId) {
        let mut changed = false;
        self.workspace.replace_text(file, |db| changed = db.refresh(file));
        if changed {
            self.interrupt();
        }
    }

    pub fn set_models_on_disk(&mut self, files: Vec<FileId>) {
        if *self.workspace.on_disk != files {
            self.workspace.on_disk = files.into();
            self.interrupt();
        }
    }

    /// Changes the settings that `given` names, and returns a warning for each that is wrong.
    pub fn configure(&mut self, given: &Value) -> Vec<String> {
        let before = self.workspace.settings;
        let warnings = super::settings::update(&mut self.workspace.settings, given);
        if self.workspace.settings != before {
            self.interrupt();
        }
        warnings
    }

    fn put(&mut self, uri: Url, version: i32, lines: Arc<Lines>) {
        self.documents.retain(|document| document.uri != uri);
        let path = self.path_of(&uri);
        let file = self.workspace.db.set_overlay(path, Some(&lines.text));
        self.documents.push(Arc::new(Document { uri, file, version, lines }));
        self.interrupt();
    }

    /// Starts a new generation, and stops the work on the old one.
    fn interrupt(&mut self) {
        self.generation += 1;
        self.workspace.db.trigger_cancellation();
        self.workspace.set_open(self.documents.iter().map(|document| document.file).collect());
    }

    /// A buffer with no file gets a name in the workspace, from where it can import.
    fn path_of(&self, uri: &Url) -> PathBuf {
        local_path(uri).unwrap_or_else(|| {
            let name = uri.as_str().replace(['/', '\\', ':'], " ");
            self.folders.first().cloned().unwrap_or_default().join(name)
        })
    }
}
