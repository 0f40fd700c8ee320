//! The database, and the files that are its inputs. A file is read when it is first asked for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use salsa::Setter;

use super::decode::{Encoding, decode};
use super::file_system::{FileSystem, MAX_FILE_BYTES, Unreadable, respell, simplify};
use crate::automata::{Monitor, Progress};
use crate::diagnostics::{self, Diagnostic, FileId, Fix, LineIndex, Source, Span, apply_fixes};
use crate::formats::Stored;

#[derive(Clone, PartialEq, Eq)]
pub struct Contents {
    pub text: Arc<str>,
    pub encoding: Encoding,
}

#[salsa::input]
pub struct File {
    #[returns(copy)]
    pub id: FileId,
    /// What identifies it.
    pub path: PathBuf,
    /// As it was first spelled.
    pub name: PathBuf,
    pub contents: Result<Contents, Unreadable>,
}

/// A model: the file that it starts from, and the `-D` values.
#[salsa::input(debug)]
pub struct Root {
    #[returns(copy)]
    pub file: FileId,
    pub defines: Vec<(String, i64)>,
    /// What it takes of the supervisors and properties in other tools' files.
    #[returns(copy)]
    pub stored: Stored,
}

#[salsa::db]
pub trait Db: salsa::Database {
    fn input(&self, file: FileId) -> File;

    /// The file that an `import` in `from` names.
    fn import(&self, from: FileId, path: &str) -> FileId;

    /// The path of an `import` in `from` with the letter case that the disk has, if that differs.
    fn respell(&self, from: FileId, path: &str) -> Option<String>;

    /// Passes the progress of long work on to whoever watches.
    fn report(&self, progress: Progress);

    /// Adds to [`Database::work_done`]. No query may depend on that.
    fn count_work(&self, task: &'static str, units: u64);

    /// A database of its own, in which `fix` has been applied.
    fn edited(&self, fix: &Fix) -> Database;
}

/// Clones share everything, and may go to other threads. A change waits until they are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Self>,
    file_system: Arc<dyn FileSystem>,
    known: Arc<Mutex<Known>>,
    monitor: Arc<dyn Monitor + Send + Sync>,
}

type Defines = Vec<(String, i64)>;

#[derive(Default)]
struct Known {
    files: Vec<File>,
    by_path: FxHashMap<PathBuf, FileId>,
    overlays: FxHashMap<PathBuf, Arc<str>>,
    roots: FxHashMap<(FileId, Defines, Stored), Root>,
    /// By the name of each task: how often it ran, and its work.
    work_done: FxHashMap<&'static str, (usize, u64)>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn report(&self, progress: Progress) {
        self.monitor.poll(progress);
    }

    fn count_work(&self, task: &'static str, units: u64) {
        let mut known = self.known();
        let (runs, work) = known.work_done.entry(task).or_default();
        (*runs, *work) = (*runs + 1, *work + units);
    }

    fn edited(&self, fix: &Fix) -> Database {
        let mut edited = self.afresh();
        for file in fix.edits.iter().map(|edit| edit.span.file).collect::<BTreeSet<_>>() {
            edited.set_overlay(file.path(self), Some(&apply_fixes(file, file.text(self), &[fix])));
        }
        edited
    }

    fn input(&self, file: FileId) -> File {
        self.known().files[file.0 as usize]
    }

    fn import(&self, from: FileId, path: &str) -> FileId {
        // A model written on Windows should work elsewhere.
        let (from, path) = (self.input(from), path.replace('\\', "/"));
        let beside = |file: &Path| file.parent().unwrap_or(file).join(&path);
        self.load(&beside(from.path(self)), &beside(from.name(self)))
    }

    fn respell(&self, from: FileId, path: &str) -> Option<String> {
        respell(&*self.file_system, from.path(self).parent()?, path)
    }
}

impl Database {
    pub fn new(file_system: impl FileSystem + 'static) -> Self {
        Self::with_storage(file_system, salsa::Storage::new(None))
    }

    fn with_storage(file_system: impl FileSystem + 'static, storage: salsa::Storage<Self>) -> Self {
        Self {
            storage,
            file_system: Arc::new(file_system),
            known: Arc::default(),
            monitor: Arc::new(()),
        }
    }

    /// Also gives a function that takes the names of the queries run since its last call.
    #[cfg(test)]
    pub fn logging(
        file_system: impl FileSystem + 'static,
    ) -> (Self, impl Fn(&Self) -> Vec<String>) {
        let log = Arc::new(Mutex::new(Vec::new()));
        let sink = log.clone();
        let storage = salsa::Storage::new(Some(Box::new(move |event: salsa::Event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                sink.lock().unwrap().push(database_key.ingredient_index());
            }
        })));
        let take = move |db: &Self| {
            let name = |index| salsa::Database::ingredient_debug_name(db, index).into_owned();
            let tasks = std::mem::take(&mut db.known().work_done).into_iter();
            let tasks = tasks.flat_map(|(task, (runs, _))| vec![task.to_owned(); runs]);
            log.lock().unwrap().drain(..).map(name).chain(tasks).collect()
        };
        (Self::with_storage(file_system, storage), take)
    }

    /// The same files under the same ids, in a database that shares nothing and has computed nothing.
    pub fn afresh(&self) -> Self {
        let fresh =
            Self { storage: salsa::Storage::new(None), known: Arc::default(), ..self.clone() };
        let known = self.known();
        let copy = |it: &File| {
            let (path, name) = (it.path(self).clone(), it.name(self).clone());
            File::new(&fresh, it.id(self), path, name, it.contents(self).clone())
        };
        let files = known.files.iter().map(copy).collect();
        let (by_path, overlays) = (known.by_path.clone(), known.overlays.clone());
        *fresh.known() = Known { files, by_path, overlays, ..Known::default() };
        fresh
    }

    /// A clone whose queries tell `monitor` of their progress.
    pub fn watched(&self, monitor: Arc<dyn Monitor + Send + Sync>) -> Self {
        Self { monitor, ..self.clone() }
    }

    /// Every path has a file, though it may be unreadable.
    pub fn file(&self, path: impl AsRef<Path>) -> FileId {
        self.load(path.as_ref(), path.as_ref())
    }

    /// The file at `path`, if anything has asked for it yet.
    pub fn known_file(&self, path: &Path) -> Option<FileId> {
        self.known().by_path.get(&self.file_system.identify(path)).copied()
    }

    /// The work of all queries so far.
    pub fn work_done(&self) -> u64 {
        self.known().work_done.values().map(|&(_, work)| work).sum()
    }

    pub fn files(&self) -> Vec<FileId> {
        (0..self.known().files.len() as u32).map(FileId).collect()
    }

    pub fn root(&self, file: FileId, defines: &[(String, i64)]) -> Root {
        self.root_taking(Stored::Properties, file, defines)
    }

    /// The same model with the supervisors that its files store as its controllers.
    pub fn with_stored_supervisors(&self, root: Root) -> Root {
        self.root_taking(Stored::Everything, root.file(self), root.defines(self))
    }

    fn root_taking(&self, stored: Stored, file: FileId, defines: &[(String, i64)]) -> Root {
        let new = || Root::new(self, file, defines.to_vec(), stored);
        *self.known().roots.entry((file, defines.to_vec(), stored)).or_insert_with(new)
    }

    /// Puts an editor's text, exactly as given, in place of the file's; `None` takes it away.
    pub fn set_overlay(&mut self, path: impl AsRef<Path>, text: Option<&str>) -> FileId {
        let identity = self.file_system.identify(path.as_ref());
        match text {
            Some(text) => self.known().overlays.insert(identity, text.into()),
            None => self.known().overlays.remove(&identity),
        };
        let file = self.file(path);
        self.refresh(file);
        file
    }

    /// Reads a file again, and says whether it has changed.
    pub fn refresh(&mut self, file: FileId) -> bool {
        let input = self.input(file);
        let contents = self.read(&self.known(), input.path(self));
        let changed = contents != *input.contents(self);
        if changed {
            let _previous = input.set_contents(self).to(contents);
        }
        changed
    }

    /// A file as it is saved, unless that is no longer what was read.
    pub fn saved_bytes(&self, file: FileId) -> Option<Vec<u8>> {
        let bytes = self.file_system.read(file.path(self)).ok()?;
        (decode(bytes.clone()).ok()?.0 == file.text(self)).then_some(bytes)
    }

    fn load(&self, path: &Path, name: &Path) -> FileId {
        let path = self.file_system.identify(path);
        let mut known = self.known();
        if let Some(&id) = known.by_path.get(&path) {
            return id;
        }
        let (id, contents) = (FileId(known.files.len() as u32), self.read(&known, &path));
        known.files.push(File::new(self, id, path.clone(), simplify(name), contents));
        known.by_path.insert(path, id);
        id
    }

    fn read(&self, known: &Known, path: &Path) -> Result<Contents, Unreadable> {
        match known.overlays.get(path) {
            Some(text) if text.len() > MAX_FILE_BYTES => Err(Unreadable::TooLarge),
            Some(text) => Ok(Contents { text: text.clone(), encoding: Encoding::default() }),
            None => {
                let (text, encoding) = decode(self.file_system.read(path)?)?;
                Ok(Contents { text: text.into(), encoding })
            }
        }
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What there is to know about a file.
impl FileId {
    /// Where to read or write it: on a disk, absolute and with links followed.
    pub fn path(self, db: &dyn Db) -> &Path {
        db.input(self).path(db)
    }

    /// What to call it in a message.
    pub fn name(self, db: &dyn Db) -> &Path {
        db.input(self).name(db)
    }

    pub fn contents(self, db: &dyn Db) -> Result<&Contents, &Unreadable> {
        db.input(self).contents(db).as_ref()
    }

    /// Empty if the file is unreadable.
    pub fn text(self, db: &dyn Db) -> &str {
        self.contents(db).map_or("", |contents| &contents.text)
    }

    pub fn lines(self, db: &dyn Db) -> &LineIndex {
        line_index(db, db.input(self))
    }
}

#[salsa::tracked]
fn line_index(db: &dyn Db, file: File) -> LineIndex {
    LineIndex::new(file.id(db).text(db))
}

/// The line and column where a span starts, both from 1.
pub fn position(db: &dyn Db, span: Span) -> (usize, usize) {
    span.file.lines(db).position(span.file.text(db), span.start)
}

pub fn render(db: &dyn Db, diagnostic: &Diagnostic, colour: bool) -> String {
    let source = |file: FileId| Source {
        name: file.name(db).display().to_string(),
        text: file.text(db),
        lines: file.lines(db),
    };
    diagnostics::render(diagnostic, source, colour)
}
