//! What all findings about one model draw on. The other files add their methods.

use rustc_hash::{FxHashMap, FxHashSet};

use super::phrases::Phrases;
use super::source_edits::make_high;
use crate::automata::Alphabet;
use crate::control::HighLevel;
use crate::database::{Db, Root, front};
use crate::diagnostics::{Code, Diagnostic, Fix, Span};
use crate::model::Model;
use crate::outcome::{Options, Request};

pub struct Adviser<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) root: Root,
    pub(super) options: Options,
    pub(super) model: &'db Model,
    pub(super) say: Phrases<'db>,
    pub(super) found: Vec<Diagnostic>,
    /// For each diagnostic about a supervisor: where that is stated, and how often it came again.
    pub(super) repeats: FxHashMap<(Code, Span), (usize, usize)>,
}

impl<'db> Adviser<'db> {
    pub fn new(db: &'db dyn Db, root: Root, options: Options) -> Self {
        let model = &front(db, root).model;
        let (found, repeats) = Default::default();
        Self { db, root, options, model, say: Phrases::new(db, model), found, repeats }
    }

    /// For a variant of the model, which has the same source.
    pub(super) fn about<'a>(&'a self, model: &'a Model) -> Adviser<'a> {
        let say = Phrases::new(self.db, model);
        Adviser { model, say, ..Adviser::new(self.db, self.root, self.options) }
    }

    /// The instances of a family share their place, and their common mistake is reported once.
    pub(super) fn add_once(&mut self, request: &Request, diagnostic: Diagnostic) {
        let entry = self.repeats.entry((diagnostic.code, request.span));
        if entry.and_modify(|(_, again)| *again += 1).or_insert((self.found.len(), 0)).1 == 0 {
            self.found.push(diagnostic);
        }
    }

    /// The edit that adds `events` to a declared high-level alphabet.
    pub(super) fn promotion(&self, request: &Request, events: &Alphabet) -> Option<Fix> {
        let HighLevel::Declared(_) = request.problem.high else { return None };
        // Whole families read best, and their other instances are no part of this problem.
        let spans: FxHashSet<Span> = events.iter().map(|e| self.model.event(e).span).collect();
        let elsewhere = self.model.events_where(|event| spans.contains(&event.span));
        let events = events.union(&elsewhere.difference(&request.problem.events));
        make_high(self.db, self.root, request.declared(self.model), &events)
    }
}

/// The label for the place that states a supervisor.
pub(super) fn for_supervisor(request: &Request) -> String {
    match request.title {
        Some(_) => "for the supervisor of this statement".into(),
        None => format!("for the supervisor `{}`", request.name),
    }
}
