//! Applies fixes to the text in a database, and keeps only those that help.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::database::{Database, position};
use crate::diagnostics::catalogue::{control, language};
use crate::diagnostics::{Code, Diagnostic, FileId, Fix, Span, apply_fixes, compatible_fixes};

/// Each trial checks the whole model. One that needs more needs a person.
const MOST_TRIALS: usize = 200;

/// How many times over a fix may lead to errors that have fixes of their own.
const LONGEST_CHAIN: usize = 8;

/// A fix, and the line of its first edit at the time.
pub struct Tried {
    pub file: FileId,
    pub line: usize,
    pub title: String,
}

#[derive(Default)]
pub struct Fixed {
    pub kept: Vec<Tried>,
    /// Those that left their diagnostic in place, or added an error.
    pub undone: Vec<Tried>,
    /// What `check` says of the text as it now is.
    pub diagnostics: Vec<Diagnostic>,
}

/// Applies each diagnostic's only fix as an overlay, and undoes it unless the diagnostic goes and no
/// error comes. Fixes are tried many at a time, and a batch that fails is halved.
pub fn fix(db: &mut Database, check: impl Fn(&Database) -> Vec<Diagnostic>) -> Fixed {
    let mut fixed = Fixed { diagnostics: check(db), ..Fixed::default() };
    let (mut given_up, mut most): (Vec<Mark>, _) = (Vec::new(), usize::MAX);
    for _ in 0..MOST_TRIALS {
        let open = fixed.diagnostics.iter().filter(|it| !given_up.iter().any(|mark| mark.is(it)));
        let mut batch = fixable(open);
        batch.truncate(most);
        if batch.is_empty() {
            break;
        }
        let mut trial = Trial::default();
        if let Some(after) = trial.run(db, &check, &fixed.diagnostics, batch.clone()) {
            for fixes in &trial.rounds {
                given_up.iter_mut().for_each(|mark| mark.follow(fixes));
            }
            fixed.kept.extend(trial.log);
            (fixed.diagnostics, most) = (after, most.saturating_mul(2));
            continue;
        }
        trial.originals.iter().for_each(|(&file, text)| set_text(db, file, text));
        most = batch.len().div_ceil(2);
        if let [only] = &batch[..] {
            given_up.push(Mark::of(only));
            fixed.undone.extend(trial.log.into_iter().next());
        }
    }
    fixed
}

/// Those whose only fix does not touch that of an earlier one.
fn fixable<'a>(diagnostics: impl Iterator<Item = &'a Diagnostic> + Clone) -> Vec<Diagnostic> {
    let fixes = compatible_fixes(diagnostics.clone().filter_map(Diagnostic::only_fix));
    let is_taken = |fix: &Fix| fixes.iter().any(|&taken| std::ptr::eq(taken, fix));
    diagnostics.filter(|it| it.only_fix().is_some_and(is_taken)).cloned().collect()
}

fn set_text(db: &mut Database, file: FileId, text: &str) {
    let path = file.path(db).to_owned();
    db.set_overlay(path, Some(text));
}

#[derive(Default)]
struct Trial {
    originals: BTreeMap<FileId, String>,
    rounds: Vec<Vec<Fix>>,
    log: Vec<Tried>,
}

impl Trial {
    /// The diagnostics after the fixes of `batch`, if those are to be kept. One mistake can hide
    /// the next, so a new error is no failure if its own fix mends it.
    fn run(
        &mut self,
        db: &mut Database,
        check: &impl Fn(&Database) -> Vec<Diagnostic>,
        before: &[Diagnostic],
        mut batch: Vec<Diagnostic>,
    ) -> Option<Vec<Diagnostic>> {
        let mut errors: Vec<_> = before.iter().filter(|it| it.is_error()).map(Mark::of).collect();
        let reached = errors.iter().map(|error| stage(error.code)).min().unwrap_or(u8::MAX);
        let mut mended = Vec::new();
        for _ in 0..LONGEST_CHAIN {
            let fixes: Vec<Fix> = batch.iter().filter_map(Diagnostic::only_fix).cloned().collect();
            mended.extend(batch.iter().map(Mark::of));
            mended.iter_mut().chain(&mut errors).for_each(|mark| mark.follow(&fixes));
            self.apply(db, fixes);
            let after = check(db);
            if after.iter().any(|it| mended.iter().any(|mark| mark.is(it))) {
                return None;
            }
            let is_added = |it: &&Diagnostic| {
                it.is_error() && stage(it.code) <= reached && !errors.iter().any(|e| e.is_at(it))
            };
            if !after.iter().any(|it| is_added(&it)) {
                return Some(after);
            }
            batch = Some(fixable(after.iter().filter(is_added))).filter(|it| !it.is_empty())?;
        }
        None
    }

    fn apply(&mut self, db: &mut Database, fixes: Vec<Fix>) {
        let mut texts = BTreeMap::new();
        let all: Vec<&Fix> = fixes.iter().collect();
        for fix in &fixes {
            self.log.extend(fix.edits.first().map(|first| {
                let (line, _) = position(db, first.span);
                Tried { file: first.span.file, line, title: fix.title.clone() }
            }));
            for file in fix.edits.iter().map(|edit| edit.span.file) {
                self.originals.entry(file).or_insert_with(|| file.text(db).to_owned());
                texts.entry(file).or_insert_with(|| apply_fixes(file, file.text(db), &all));
            }
        }
        texts.iter().for_each(|(&file, text)| set_text(db, file, text));
        self.rounds.push(fixes);
    }
}

/// An error keeps the checks of later stages from running, so what those find once it is mended
/// was there before.
fn stage(code: Code) -> u8 {
    match code {
        _ if code == language::SYNTAX_ERROR => 0,
        _ if code == language::NOT_IN_PLANT => 2,
        _ if code == control::NOT_HIGH_LEVEL => 3,
        _ if code == control::CONFLICT => 5,
        _ if control::ALL.contains(&code) => 4,
        _ => 1,
    }
}

/// Recognises a diagnostic after the text has changed.
struct Mark {
    code: Code,
    message: String,
    /// Of its labels, the primary one first.
    places: Vec<Place>,
}

impl Mark {
    fn of(diagnostic: &Diagnostic) -> Self {
        let labels = std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
        let places = labels.map(|label| Place::of(label.span)).collect();
        Self { code: diagnostic.code, message: diagnostic.message.clone(), places }
    }

    fn is_at(&self, diagnostic: &Diagnostic) -> bool {
        self.code == diagnostic.code && self.places[0].has(diagnostic.primary.span)
    }

    /// The same words at the same place may be about another supervisor, which a label then shows.
    fn is(&self, diagnostic: &Diagnostic) -> bool {
        let mut labels = self.places[1..].iter().zip(&diagnostic.secondary);
        self.is_at(diagnostic)
            && self.message == diagnostic.message
            && labels.all(|(place, label)| place.has(label.span))
    }

    fn follow(&mut self, fixes: &[Fix]) {
        self.places.iter_mut().for_each(|place| place.follow(fixes));
    }
}

/// Where a span may start now. An edit at its very start leaves more than one offset.
struct Place {
    file: FileId,
    start: RangeInclusive<usize>,
}

impl Place {
    fn of(span: Span) -> Self {
        Self { file: span.file, start: span.range().start..=span.range().start }
    }

    fn has(&self, span: Span) -> bool {
        self.file == span.file && self.start.contains(&span.range().start)
    }

    fn follow(&mut self, fixes: &[Fix]) {
        let (first, last) = (*self.start.start(), *self.start.end());
        let (mut added, mut removed) = ([0; 2], [0; 2]);
        let edits = fixes.iter().flat_map(|fix| &fix.edits);
        for edit in edits.filter(|edit| edit.span.file == self.file) {
            let (old, new) = (edit.span.range(), edit.text.len());
            for (side, offset) in [first, last].into_iter().enumerate() {
                removed[side] += offset.clamp(old.start, old.end) - old.start;
            }
            added[0] += if old.end <= first && old.start < first { new } else { 0 };
            added[1] += match last {
                _ if old.contains(&last) => new.saturating_sub(1),
                _ if old.end <= last => new,
                _ => 0,
            };
        }
        self.start = first + added[0] - removed[0]..=last + added[1] - removed[1];
    }
}

#[cfg(test)]
mod tests;
