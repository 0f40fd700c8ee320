//! One consistent view of the files, and the conversion of places in them.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tower_lsp::lsp_types as lsp;

use super::capabilities::Editor;
use super::lines::Lines;
use crate::database::{Disk, FileSystem};
use crate::diagnostics::{Edit, FileId, Span};
use crate::ide::{Cursor, Workspace};

/// A buffer that is open in the editor.
pub struct Document {
    pub uri: lsp::Url,
    pub file: FileId,
    pub version: i32,
    pub lines: Arc<Lines>,
}

pub struct Snapshot {
    pub workspace: Workspace,
    documents: Vec<Arc<Document>>,
    pub editor: Editor,
    folders: Vec<PathBuf>,
    closed: RefCell<FxHashMap<FileId, Arc<Document>>>,
}

/// Why work on a snapshot gave no result.
pub enum Stopped {
    Cancelled,
    Panicked(String),
}

/// Runs `work`, and turns the unwinding of a cancellation or a panic into a value.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Stopped> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        if payload.is::<salsa::Cancelled>() {
            return Stopped::Cancelled;
        }
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Stopped::Panicked(format!("internal error in hscc: {text}"))
    })
}

impl Snapshot {
    pub fn new(
        workspace: Workspace,
        documents: Vec<Arc<Document>>,
        editor: Editor,
        folders: Vec<PathBuf>,
    ) -> Self {
        Self { workspace, documents, editor, folders, closed: RefCell::default() }
    }

    /// Those of the workspace, and those that hold open files.
    pub fn folders(&self) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let paths = self.documents.iter().filter_map(|document| local_path(&document.uri));
        (self.folders.clone(), paths.filter_map(|path| Some(path.parent()?.to_owned())).collect())
    }

    pub fn file(&self, uri: &lsp::Url) -> Option<FileId> {
        match self.buffer(uri) {
            Some(document) => Some(document.file),
            None => Some(self.workspace.db.file(local_path(uri)?)),
        }
    }

    pub fn cursor(&self, place: &lsp::TextDocumentPositionParams) -> Option<Cursor> {
        let file = self.file(&place.text_document.uri)?;
        Some(Cursor { file, offset: self.lines(file)?.offset(place.position) as u32 })
    }

    /// `None` unless the file is open.
    pub fn version(&self, uri: &lsp::Url) -> Option<i32> {
        self.buffer(uri).map(|document| document.version)
    }

    pub fn uri(&self, file: FileId) -> Option<lsp::Url> {
        Some(self.document(file)?.uri.clone())
    }

    pub fn lines(&self, file: FileId) -> Option<Arc<Lines>> {
        Some(self.document(file)?.lines.clone())
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        self.lines(span.file).map(|lines| lines.range(span.range())).unwrap_or_default()
    }

    pub fn location(&self, span: Span) -> Option<lsp::Location> {
        Some(lsp::Location::new(self.uri(span.file)?, self.range(span)))
    }

    pub fn text_edit(&self, edit: &Edit) -> Value {
        json!({"range": self.range(edit.span), "newText": edit.text})
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> Option<Value> {
        let mut changes = serde_json::Map::new();
        for edit in edits {
            let own = changes.entry(self.uri(edit.span.file)?).or_insert(json!([]));
            own.as_array_mut()?.push(self.text_edit(edit));
        }
        Some(json!({"changes": changes}))
    }

    fn buffer(&self, uri: &lsp::Url) -> Option<&Arc<Document>> {
        self.documents.iter().find(|document| document.uri == *uri)
    }

    /// The buffer, or for a closed file what its buffer would be.
    fn document(&self, file: FileId) -> Option<Arc<Document>> {
        let open = self.documents.iter().rfind(|document| document.file == file);
        if let Some(known) = open.or(self.closed.borrow().get(&file)) {
            return Some(known.clone());
        }
        let db = &self.workspace.db;
        // The editor knows a file by the user's spelling of its path, links and all.
        let (name, path) = (file.name(db), file.path(db));
        let is_spelled_right = name.exists() && Disk.identify(name) == path;
        let uri = lsp::Url::from_file_path(if is_spelled_right { name } else { path }).ok()?;
        let text = file.contents(db).map_or_else(|_| "".into(), |contents| contents.text.clone());
        let lines = Arc::new(Lines::new(text, self.editor.encoding));
        let document = Arc::new(Document { uri, file, version: 0, lines });
        self.closed.borrow_mut().insert(file, document.clone());
        Some(document)
    }
}

pub fn local_path(uri: &lsp::Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}
