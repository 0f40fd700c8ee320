//! The files that an editor works on, and what is known about them so far.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::checked::{Checked, Settings};
use super::roots::Imports;
use crate::database::{self, Database, Front};
use crate::diagnostics::catalogue::language::SYNTAX_ERROR;
use crate::diagnostics::{Diagnostic, Edit, FileId, Span};
use crate::formats::{Format, Reading};

/// Cheap to clone. A clone is a snapshot, which a change to the original cancels.
#[derive(Clone)]
pub struct Workspace {
    pub db: Database,
    pub settings: Settings,
    /// The `.hsc` files that may import an open one.
    pub on_disk: Arc<[FileId]>,
    open: Arc<[FileId]>,
    /// The last result of the slow checks for each root. It outlives edits, so nothing flickers.
    checked: Arc<FxHashMap<FileId, Checked>>,
}

impl Workspace {
    pub fn new(db: Database) -> Self {
        let (on_disk, open, checked) = Default::default();
        Self { db, settings: Settings::default(), on_disk, open, checked }
    }

    /// Follows every change, and marks earlier results as out of date.
    pub fn set_open(&mut self, files: Vec<FileId>) {
        self.open = files.into();
        Arc::make_mut(&mut self.checked).values_mut().for_each(|it| it.is_stale = true);
    }

    pub fn is_source(&self, file: FileId) -> bool {
        !matches!(database::reading(&self.db, file), Reading::Foreign(_))
    }

    /// Whether it is checked when nothing imports it. Other formats hold one automaton, or have an
    /// extension such as `.xml` that most files have for other reasons.
    pub(super) fn is_model(&self, file: FileId) -> bool {
        let format = Format::from_path(file.name(&self.db));
        self.is_source(file) || matches!(format, Some(Format::Cif | Format::Wmod))
    }

    /// Every known `.hsc` file, some perhaps twice.
    pub(super) fn sources(&self) -> impl Iterator<Item = FileId> {
        self.open.iter().chain(&*self.on_disk).copied().filter(|&file| self.is_source(file))
    }

    pub(super) fn imports(&self) -> Imports {
        let has_foreign = self.open.iter().any(|&file| !self.is_source(file));
        Imports::new(&self.db, self.open.iter().chain(&*self.on_disk).copied(), has_foreign)
    }

    /// The whole models that a file is part of, open ones first.
    pub(super) fn roots_of(&self, file: FileId) -> Vec<FileId> {
        let mut roots = self.imports().roots_of(file);
        roots.retain(|&root| self.is_model(root));
        crate::sorting::by_key(&mut roots, |root| !self.open.contains(root));
        roots
    }

    /// The models to check, first the one edited last.
    pub fn open_roots(&self) -> Vec<FileId> {
        let (imports, mut seen) = (self.imports(), FxHashSet::default());
        let roots = self.open.iter().rev().flat_map(|&file| imports.roots_of(file));
        roots.filter(|&root| self.is_model(root) && seen.insert(root)).collect()
    }

    /// The open files that are only parts of other models. Each is checked by itself as well.
    pub fn open_parts(&self) -> Vec<FileId> {
        let roots = self.open_roots();
        let is_part = |file: &FileId| self.is_source(*file) && !roots.contains(file);
        self.open.iter().rev().copied().filter(is_part).collect()
    }

    pub fn front(&self, root: FileId) -> &Front {
        database::front(&self.db, self.db.root(root, &[]))
    }

    pub(super) fn checked(&self, root: FileId) -> Option<&Checked> {
        self.checked.get(&root)
    }

    pub fn record(&mut self, root: FileId, checked: Checked) {
        Arc::make_mut(&mut self.checked).insert(root, checked);
    }

    pub fn forget_all_but(&mut self, roots: &[FileId]) {
        Arc::make_mut(&mut self.checked).retain(|root, _| roots.contains(root));
    }

    /// The quick checks' diagnostics and the slow ones' last, with the errors that open parts have by
    /// themselves. Models that share a file report its mistakes once.
    pub fn diagnostics(&self, roots: &[FileId]) -> Vec<&Diagnostic> {
        let slow = |root| self.checked(root).into_iter().flat_map(|checked| &checked.diagnostics);
        let all =
            roots.iter().flat_map(|&root| self.front(root).diagnostics.iter().chain(slow(root)));
        let parts = self.open.iter().copied().filter(|file| !roots.contains(file));
        let all = all.chain(parts.flat_map(slow));
        let mut seen = FxHashSet::default();
        all.filter(|it| seen.insert((it.code, it.primary.span, &it.message))).collect()
    }

    /// Those that [`diagnostics`](Self::diagnostics) has from one model, or from one open part.
    pub(super) fn diagnostics_of(&self, file: FileId) -> impl Iterator<Item = &Diagnostic> {
        let quick = self.roots_of(file).contains(&file).then(|| &self.front(file).diagnostics);
        quick.into_iter().chain(self.checked(file).map(|it| &it.diagnostics)).flatten()
    }

    /// For each open `.hsc` file, what is known without lowering: its syntax errors, and the last
    /// results of the slow checks.
    pub fn parsed(&self) -> impl Iterator<Item = (FileId, Vec<&Diagnostic>)> {
        self.open.iter().copied().filter(|&file| self.is_source(file)).map(|file| {
            let slow = self.checked.values().flat_map(|checked| &checked.diagnostics);
            let slow = slow.filter(|it| it.primary.span.file == file && it.code != SYNTAX_ERROR);
            (file, database::tree(&self.db, file).errors.iter().chain(slow).collect())
        })
    }

    /// The one edit that formats a file, if it needs any. `None` if it cannot be formatted.
    pub fn format(&self, file: FileId) -> Option<Option<Edit>> {
        let old = &file.contents(&self.db).ok().filter(|_| self.is_source(file))?.text;
        let new = crate::syntax::format(old)?;
        let Change { replaced, length } = Change::within(old, 0..old.len(), &new);
        let text = new[replaced.start..replaced.start + length].to_owned();
        Some((**old != *new).then(|| Edit { span: Span::new(file, replaced), text }))
    }

    /// Moves the places in earlier results along with a change to the text.
    pub fn follow(&mut self, file: FileId, change: &Change) {
        let follow = |span: &mut Span| span.file == file && change.moves(span);
        for checked in Arc::make_mut(&mut self.checked).values_mut() {
            checked.supervisors.iter_mut().for_each(|summary| _ = follow(&mut summary.span));
            checked.judgements.iter_mut().for_each(|it| _ = follow(&mut it.span));
            for diagnostic in &mut checked.diagnostics {
                let labels = diagnostic.secondary.iter_mut().chain([&mut diagnostic.primary]);
                labels.for_each(|label| _ = follow(&mut label.span));
                // A fix for text that has changed may no longer be right.
                diagnostic
                    .fixes
                    .retain_mut(|fix| !fix.edits.iter_mut().any(|it| follow(&mut it.span)));
            }
        }
    }

    /// Makes a change that may replace a file's whole text, and follows it.
    pub fn replace_text(&mut self, file: FileId, replace: impl FnOnce(&mut Database)) {
        let old = file.contents(&self.db).map_or_else(|_| "".into(), |it| it.text.clone());
        replace(&mut self.db);
        let new = file.text(&self.db);
        if *old != *new {
            self.follow(file, &Change::within(&old, 0..old.len(), new));
        }
    }
}

/// Bytes of a text that give way to `length` others.
pub struct Change {
    replaced: Range<usize>,
    length: usize,
}

impl Change {
    /// The part of an edit that changes anything. It splits no character and no CRLF.
    pub fn within(text: &str, replaced: Range<usize>, new: &str) -> Self {
        let old = &text[replaced.clone()];
        let divides = |text: &str, at: usize| {
            text.is_char_boundary(at)
                && !(text[..at].ends_with('\r') && text[at..].starts_with('\n'))
        };
        let same = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let head = (0..=same).rfind(|&at| divides(old, at) && divides(new, at)).unwrap_or(0);
        let (old, new) = (&old[head..], &new[head..]);
        let same = old.bytes().rev().zip(new.bytes().rev()).take_while(|(a, b)| a == b).count();
        let fits = |&tail: &usize| divides(old, old.len() - tail) && divides(new, new.len() - tail);
        let tail = (0..=same).rfind(fits).unwrap_or(0);
        Self { replaced: replaced.start + head..replaced.end - tail, length: new.len() - tail }
    }

    /// Moves a span, and says whether the change touched it.
    fn moves(&self, span: &mut Span) -> bool {
        let (Range { start, end }, old) = (self.replaced.clone(), span.range());
        let after = |offset: usize| offset.max(end) - end + start + self.length;
        let from = if old.start >= end { after(old.start) } else { old.start.min(start) };
        let to = if old.end <= start { old.end } else { after(old.end) };
        *span = Span::new(span.file, from..to.max(from));
        start <= old.end && old.start <= end
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trimmed_change_makes_the_same_text_and_untouched_spans_keep_theirs() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut text = |most| -> String {
            (0..random.usize(..most))
                .map(|_| random.choice(["a", "é", "è", "\r\n", "\n"]).unwrap())
                .collect()
        };
        for _ in 0..500 {
            let (before, old, new, after) = (text(4), text(5), text(5), text(4));
            let (was, is) = (format!("{before}{old}{after}"), format!("{before}{new}{after}"));
            let change = Change::within(&was, before.len()..before.len() + old.len(), &new);
            let Range { start, end } = change.replaced;
            assert_eq!(
                [&was[..start], &is[start..start + change.length], &was[end..]].concat(),
                is
            );
            assert!(!was[..start].ends_with('\r') && !was[..end].ends_with('\r'));
            for (at, character) in was.char_indices() {
                let mut span = Span::new(FileId(0), at..at + character.len_utf8());
                let touched = change.moves(&mut span);
                assert!(if (start..end).contains(&at) {
                    touched
                } else {
                    is[span.range()] == character.to_string()
                });
            }
        }
    }
}
