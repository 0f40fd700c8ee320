//! Parses files, and follows their imports.

use std::io::ErrorKind;

use rustc_hash::FxHashSet;

use super::file_system::Unreadable;
use super::foreign::{join_overlapping, reading};
use super::foreign_taking;
use super::import_path::find_import;
use super::storage::{Db, File, Root};
use crate::diagnostics::catalogue::language::{BAD_IMPORT, TOO_LARGE, UNREADABLE_FILE};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::formats::{Format, Reading, Stored};
use crate::model::{Alias, Content, Role, Unit};
use crate::syntax::tree::Kind;
use crate::syntax::{self, MAX_TOKENS, Tree};

const MAX_IMPORT_DEPTH: usize = 200;
pub const MAX_IMPORTS: usize = 10_000;
/// For all of a model's files together.
const MAX_TEXT_BYTES: usize = 192 << 20;

/// The tree of an `.hsc` file.
pub fn tree(db: &dyn Db, file: FileId) -> &Tree {
    parse(db, db.input(file))
}

#[salsa::tracked(no_eq)]
fn parse(db: &dyn Db, file: File) -> Tree {
    syntax::parse(file.id(db), file.id(db).text(db))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    pub statement: Span,
    /// The string, with its quotes.
    pub path: Span,
    pub file: FileId,
}

/// Everything that a root file reaches.
#[derive(Default)]
pub struct Loaded<'db> {
    pub units: Vec<Unit<'db>>,
    /// The root first.
    pub files: Vec<FileId>,
    pub imports: Vec<Import>,
    pub diagnostics: Vec<Diagnostic>,
    stored: Stored,
    seen: FxHashSet<FileId>,
    whole: FxHashSet<FileId>,
    named: FxHashSet<(FileId, String)>,
    tokens: usize,
    bytes: usize,
}

pub fn load(db: &dyn Db, root: Root) -> Loaded<'_> {
    let (file, stored) = (root.file(db), root.stored(db));
    let mut loaded = Loaded { stored, ..Loaded::default() };
    loaded.visit(db, file, None, Span::new(file, 0..0), 0);
    join_overlapping(db, stored, &mut loaded.units, &mut loaded.diagnostics);
    loaded
}

impl<'db> Loaded<'db> {
    fn visit(
        &mut self,
        db: &'db dyn Db,
        file: FileId,
        alias: Option<Alias>,
        at: Span,
        depth: usize,
    ) {
        let is_new = match &alias {
            Some(alias) => {
                self.named.insert((file, format!("{} {}", alias.role.keyword(), alias.name)))
            }
            None => self.whole.insert(file),
        };
        if is_new {
            let stored = match &alias {
                None => self.stored,
                Some(alias) if alias.role == Role::Controller => Stored::Supervisors,
                Some(alias) if alias.role.is_judged() => Stored::Everything,
                Some(_) => Stored::Nothing,
            };
            let content = self.content(db, (file, stored), at, depth).unwrap_or_else(|error| {
                self.diagnostics.extend(error.map(|error| *error));
                Content::Missing
            });
            self.units.push(Unit { file, content, alias });
        }
    }

    fn content(
        &mut self,
        db: &'db dyn Db,
        (file, stored): (FileId, Stored),
        at: Span,
        depth: usize,
    ) -> Result<Content<'db>, Option<Box<Diagnostic>>> {
        let refuse = |code, message: String| Some(Box::new(Diagnostic::new(code, at, message)));
        let is_first = self.touch(file);
        let text = &*file
            .contents(db)
            .map_err(|reason| {
                let code =
                    if *reason == Unreadable::TooLarge { TOO_LARGE } else { UNREADABLE_FILE };
                let path = file.name(db);
                let mut error = refuse(code, format!("cannot read `{}`: {reason}", path.display()));
                let is_missing = matches!(reason, Unreadable::Io { kind: ErrorKind::NotFound, .. });
                if is_missing && path.parent().is_some_and(|folder| folder.ends_with("out")) {
                    let note = "`hscc build` writes a supervisor there only in the formats that `--emit` lists";
                    error.iter_mut().for_each(|error| error.notes.push(note.into()));
                }
                error
            })?
            .text;
        self.bytes += if is_first { text.len() } else { 0 };
        if depth > MAX_IMPORT_DEPTH {
            return Err(refuse(
                TOO_LARGE,
                format!("imports nest more than {MAX_IMPORT_DEPTH} deep"),
            ));
        } else if self.bytes > MAX_TEXT_BYTES {
            let message = format!("the model's files hold more than {} MiB", MAX_TEXT_BYTES >> 20);
            return Err(refuse(TOO_LARGE, message));
        }
        if let Some(foreign) = foreign_taking(db, file, stored) {
            foreign.files.iter().for_each(|&other| _ = self.touch(other));
            self.diagnostics.extend(foreign.diagnostics.iter().filter(|_| is_first).cloned());
            let failed = foreign.diagnostics.iter().any(Diagnostic::is_error);
            return if failed { Err(None) } else { Ok(Content::Foreign(&foreign.document)) };
        }
        if reading(db, file) == Reading::Unknown {
            let (name, known) = (file.name(db).display(), Format::ALL.map(Format::extension));
            let error = Diagnostic::new(
                BAD_IMPORT,
                at,
                format!("`{name}` is in no format that hscc reads"),
            );
            let note = format!("the formats are `.hsc`, `.{}`", known.join("`, `."));
            return Err(Some(error.note(note).into()));
        }
        let tree = tree(db, file);
        if is_first {
            self.tokens += tree.token_count;
            if self.tokens > MAX_TOKENS {
                let message =
                    format!("the model's files have more than {MAX_TOKENS} words and symbols");
                return Err(refuse(TOO_LARGE, message));
            }
            self.diagnostics.extend(tree.errors.iter().cloned());
            self.follow_imports(db, file, (text, tree), depth);
        }
        Ok(Content::Source { text, tree })
    }

    fn touch(&mut self, file: FileId) -> bool {
        let is_first = self.seen.insert(file);
        self.files.extend(is_first.then_some(file));
        is_first
    }

    fn follow_imports(
        &mut self,
        db: &'db dyn Db,
        from: FileId,
        (text, tree): (&str, &Tree),
        depth: usize,
    ) {
        for item in &tree[tree.items] {
            let Kind::Import { path, alias } = item.kind else { continue };
            let (statement, span) = (item.range.span(from), path.span(from));
            // Whichever limit it is has been reported.
            if self.tokens > MAX_TOKENS
                || self.bytes > MAX_TEXT_BYTES
                || self.imports.len() > MAX_IMPORTS
            {
                return self.units.push(Unit {
                    file: from,
                    content: Content::Missing,
                    alias: None,
                });
            }
            let mut quoted = path.of(text).chars();
            let _quotes = (quoted.next(), quoted.next_back());
            let (file, warning) = find_import(db, span, quoted.as_str());
            self.diagnostics.extend(warning);
            self.imports.push(Import { statement, path: span, file });
            if self.imports.len() > MAX_IMPORTS {
                let message = format!("the model has more than {MAX_IMPORTS} imports");
                self.diagnostics.push(Diagnostic::new(TOO_LARGE, span, message));
            }
            let alias = alias.map(|(role, name)| Alias {
                role,
                name: name.text(text).into(),
                span: name.0.span(from),
                statement,
            });
            self.visit(db, file, alias, span, depth + 1);
        }
    }
}
