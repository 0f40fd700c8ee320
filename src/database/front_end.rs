//! The query from a root file to its model.

use std::sync::Arc;

use super::imports::{self, Import};
use super::queries::Remembering;
use super::silence::Silencing;
use super::storage::{Db, Root};
use crate::diagnostics::catalogue::language::DOUBTFUL_ENCODING;
use crate::diagnostics::{Diagnostic, FileId, excerpt};
use crate::model::names::Symbols;
use crate::model::{self, ComponentId, Model, Unfolded};
use crate::system::unfold::TooLarge;

#[derive(Debug, PartialEq, Eq)]
pub struct Front {
    /// After an error it is only what could be saved, and nothing may be synthesised from it.
    pub model: Model,
    /// In the order of files and places, without those that are silenced.
    pub diagnostics: Vec<Diagnostic>,
    /// Every file that was asked for, readable or not, the root first.
    pub files: Vec<FileId>,
    pub imports: Vec<Import>,
    pub silencing: Silencing,
}

impl Front {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

#[salsa::tracked]
pub fn front(db: &dyn Db, root: Root) -> Front {
    let loaded = imports::load(db, root);
    let (model, found) = model::lower(&loaded.units, root.defines(db), &Remembering(db));
    let (silencing, complaints) = Silencing::new(&loaded.units, &loaded.imports);
    let mut diagnostics = [loaded.diagnostics, found, complaints].concat();
    name_guessed_encodings(db, &loaded.files, &model, &mut diagnostics);
    diagnostics.retain(|diagnostic| !silencing.silences(diagnostic));
    diagnostics.sort_by_cached_key(|diagnostic| {
        let span = diagnostic.primary.span;
        (loaded.files.iter().position(|&file| file == span.file), span.start)
    });
    Front { model, diagnostics, files: loaded.files, imports: loaded.imports, silencing }
}

/// A file that is not UTF-8 does not say what it is. Tells the user where the guess may be wrong.
fn name_guessed_encodings(
    db: &dyn Db,
    files: &[FileId],
    model: &Model,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for &file in files {
        let Some(guess) = file.contents(db).ok().and_then(|contents| contents.encoding.guess())
        else {
            continue;
        };
        let advice = format!("the file is not UTF-8 and was read as {guess}; save it as UTF-8");
        for error in diagnostics
            .iter_mut()
            .filter(|found| found.is_error() && found.primary.span.file == file)
        {
            if file.text(db).get(error.primary.span.range()).is_some_and(|text| !text.is_ascii()) {
                error.notes.push(advice.clone());
            }
        }
        // Western words seldom have three accents in a row; other scripts, misread, nearly always.
        let is_garbled =
            |name: &str| name.split(|c: char| c.is_ascii()).any(|run| run.chars().count() > 2);
        let events = model.events.iter().map(|event| (&event.name, event.span));
        let automata = model.sources.iter().map(|source| (&source.name, source.span));
        let states =
            model.sources.iter().flat_map(|c| &c.states).map(|state| (&state.name, state.span));
        let mut names = events.chain(automata).chain(states);
        if let Some((name, span)) = names.find(|(name, span)| span.file == file && is_garbled(name))
        {
            let message = format!("the name `{}` looks garbled", excerpt(name));
            diagnostics.push(Diagnostic::new(DOUBTFUL_ENCODING, span, message).note(advice));
        }
    }
}

/// Only an editor needs this, so a build does not pay for it.
#[salsa::tracked]
pub fn symbols(db: &dyn Db, root: Root) -> Symbols {
    Symbols::new(&imports::load(db, root).units)
}

/// Every plant and spec as ordinary automata, if that takes at most `work`. The model must have no
/// errors.
pub fn unfolded(db: &dyn Db, root: Root, work: u64) -> Result<Arc<Unfolded>, TooLarge> {
    unfolded_whole(db, root, work).clone()
}

#[salsa::tracked]
fn unfolded_whole(db: &dyn Db, root: Root, work: u64) -> Result<Arc<Unfolded>, TooLarge> {
    Unfolded::whole(&front(db, root).model, work, &Remembering(db)).map(Arc::new)
}

/// Just these components, as for a picture.
pub fn unfold(
    db: &dyn Db,
    model: &Model,
    ids: &[ComponentId],
    work: u64,
) -> Result<Unfolded, TooLarge> {
    Unfolded::new(model, ids, work, &Remembering(db))
}

#[cfg(test)]
mod tests;
