//! Turns the answers of `control` into diagnostics.

mod abstraction;
mod causes;
mod closed_loop;
mod conflicts;
mod declarations;
mod failures;
mod limits;
mod remedies;
mod why;

pub use why::{why, why_with_fixes};

use super::statements::Statement;
use super::{Db, Options, Phrases, Root, Supervisor, front, make_high, position};
use crate::automata::Alphabet;
use crate::control::{HighLevel, Verdict};
use crate::diagnostics::catalogue::control::{BLOCKING_PLANT, NO_SUPERVISOR};
use crate::diagnostics::{Code, Diagnostic, Fix, Span};
use crate::model::Model;

pub struct Findings<'db> {
    db: &'db dyn Db,
    root: Root,
    options: Options,
    model: &'db Model,
    say: Phrases<'db>,
    found: Vec<Diagnostic>,
    /// For each diagnostic about a supervisor: where that is stated, and how often it came again.
    repeats: rustc_hash::FxHashMap<(Code, Span), (usize, usize)>,
}

impl<'db> Findings<'db> {
    pub fn new(db: &'db dyn Db, root: Root, options: Options) -> Self {
        let model = &front(db, root).model;
        let (found, repeats) = Default::default();
        Self { db, root, options, model, say: Phrases::new(db, model), found, repeats }
    }

    /// Findings on a variant of the model, which has the same source.
    fn about<'a>(&'a self, model: &'a Model) -> Findings<'a> {
        let say = Phrases::new(self.db, model);
        Findings { model, say, ..Findings::new(self.db, self.root, self.options) }
    }

    /// `--modular` names a supervisor after its spec, or after one part of it. Where the model has no
    /// such name, people are shown the line instead.
    pub fn give_titles<'s>(&self, statements: impl Iterator<Item = &'s mut Statement>) {
        let mut uses = rustc_hash::FxHashMap::<String, usize>::default();
        for statement in statements.filter(|it| self.options.modular && it.declaration.is_none()) {
            let [spec] = statement.specs[..] else { continue };
            let (source, line) = (&self.model.sources[spec], position(self.db, statement.span).0);
            let title = match source.is_invented {
                true => format!("line {line}"),
                false if source.name != statement.name => format!("{}, line {line}", source.name),
                false => continue,
            };
            statement.title =
                Some(match *uses.entry(title.clone()).and_modify(|it| *it += 1).or_insert(1) {
                    1 => title,
                    number => format!("{title} ({number})"),
                });
        }
    }

    pub fn supervisor(&mut self, supervisor: &Supervisor) {
        let statement = &supervisor.statement;
        let mut found: Vec<Diagnostic> = self.moc(supervisor).into_iter().collect();
        found.extend(self.large_abstraction(supervisor));
        match &supervisor.solution.outcome {
            Err(limit) => {
                let culprit = supervisor.solution.culprit.as_ref();
                found.push(self.limit(Some(statement), statement.span, limit, culprit));
            }
            Ok(outcome) if outcome.supervisor.is_empty() => {
                match self.repeats.get_mut(&(NO_SUPERVISOR, statement.span)) {
                    Some((_, again)) => *again += usize::from(statement.title.is_none()),
                    None => found.push(self.no_supervisor(supervisor, outcome)),
                }
            }
            Ok(outcome) => match &outcome.nonblocking {
                Verdict::Violated(run) => found.push(self.blocking_loop(statement, outcome, run)),
                Verdict::Unknown(limit) => {
                    found.extend(
                        limit
                            .iter()
                            .map(|limit| self.limit(Some(statement), statement.span, limit, None)),
                    );
                }
                Verdict::Holds(_) => found.extend(self.not_optimal(supervisor, outcome)),
            },
        }
        found.into_iter().for_each(|diagnostic| self.add_once(statement, diagnostic));
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for (index, again) in self.repeats.into_values().filter(|&(_, again)| again > 0) {
            self.found[index].notes.push(format!("the same goes for {again} more of this family"));
        }
        // Supervisors may fail for one reason, and a plant that blocks may be that reason.
        let mut errors = rustc_hash::FxHashSet::default();
        self.found.retain(|it| {
            it.code != NO_SUPERVISOR || errors.insert((it.primary.span, it.message.clone()))
        });
        self.found.retain(|it| {
            it.code != BLOCKING_PLANT || errors.iter().all(|error| error.0 != it.primary.span)
        });
        self.found
    }

    /// The instances of a family share their place, and their common mistake is reported once.
    fn add_once(&mut self, statement: &Statement, diagnostic: Diagnostic) {
        let entry = self.repeats.entry((diagnostic.code, statement.span));
        if entry.and_modify(|(_, again)| *again += 1).or_insert((self.found.len(), 0)).1 == 0 {
            self.found.push(diagnostic);
        }
    }

    /// The edit that adds `events` to a declared high-level alphabet.
    fn promotion(&self, statement: &Statement, events: &Alphabet) -> Option<Fix> {
        let HighLevel::Declared(_) = statement.high else { return None };
        // Whole families read best, and their other instances are no part of this problem.
        let spans: rustc_hash::FxHashSet<Span> =
            events.iter().map(|e| self.model.event(e).span).collect();
        let elsewhere = self.model.events_where(|event| spans.contains(&event.span));
        let events = events.union(&elsewhere.difference(&statement.events));
        make_high(self.db, self.root, statement.declared(self.model), &events)
    }
}

/// The label for the place that states a supervisor.
fn for_supervisor(statement: &Statement) -> String {
    match statement.title {
        Some(_) => "for the supervisor of this statement".into(),
        None => format!("for the supervisor `{}`", statement.name),
    }
}
