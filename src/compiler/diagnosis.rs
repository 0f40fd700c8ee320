//! Finds what is at fault where a supervisor is missing or disables an event, and the changes that
//! help. Each change is made in a copy of the source, and offered only if it works there. A build that
//! succeeds runs none of this.

use rustc_hash::FxHashSet;

use super::requests::Stating;
use crate::advice::{Adviser, Disabling};
use crate::automata::Event;
use crate::control::conflicts::{Conflict, Remedy};
use crate::control::{ChainEnd, Explanation, Questions};
use crate::database::{Db, Remembering, Root, front, unfolded};
use crate::diagnostics::{Diagnostic, Edit, Fix};
use crate::outcome::{Diagnosis, Options, Outcome, Proposal, Request, Solved};
use crate::thresholds::Allowance;

/// Each search may take a second, and nobody reads further before mending these.
const MOST_DIAGNOSED: usize = 5;

struct Search<'a> {
    db: &'a dyn Db,
    root: Root,
    options: Options,
    adviser: Adviser<'a>,
    memory: Remembering<'a>,
}

/// Adds a diagnosis to each problem that has no supervisor on the plant itself. The instances of a
/// family share the first one's.
pub fn diagnose(db: &dyn Db, root: Root, options: Options, outcome: &mut Outcome) {
    let (search, mut places) = (Search::new(db, root, options), FxHashSet::default());
    for supervisor in &mut outcome.supervisors {
        let Some(result) = supervisor.result().filter(|it| it.supervisor.is_empty()) else {
            continue;
        };
        if places.insert(supervisor.request.span) && result.optimal.witness().is_none() {
            let (request, known) = (&supervisor.request, result.cause.as_ref());
            let conflict =
                || (places.len() <= MOST_DIAGNOSED).then(|| search.conflict(request, known))?;
            supervisor.diagnosis = search.nothing_marked(request).or_else(conflict);
        }
    }
    if let Some(together) = outcome.together.as_ref().filter(|it| it.cannot_coordinate)
        && let Some(whole) = &outcome.evidence.whole
    {
        outcome.evidence.diagnosis = search
            .nothing_marked(whole)
            .or_else(|| search.conflict(whole, together.cause.as_ref()));
    }
}

/// Why the last event of `run` cannot happen after the others in the closed loop: one note for the
/// plant that cannot do it, or for each supervisor that disables it. Where a supervisor is missing,
/// its specs answer. If an earlier event cannot happen, the notes are about that one. Empty if the
/// whole run can happen.
pub fn why(
    db: &dyn Db,
    root: Root,
    options: Options,
    outcome: &Outcome,
    run: &[Event],
) -> Vec<Diagnostic> {
    Search::new(db, root, options).why(outcome, run, false)
}

/// Like [`why`], with the changes after which a supervisor would allow the event.
pub fn why_with_fixes(
    db: &dyn Db,
    root: Root,
    options: Options,
    outcome: &Outcome,
    run: &[Event],
) -> Vec<Diagnostic> {
    Search::new(db, root, options).why(outcome, run, true)
}

impl<'a> Search<'a> {
    fn new(db: &'a dyn Db, root: Root, options: Options) -> Self {
        Self {
            db,
            root,
            options,
            adviser: Adviser::new(db, root, options),
            memory: Remembering(db),
        }
    }

    fn questions(&self) -> Questions<'_> {
        Questions { memory: &self.memory, limits: self.options.limits }
    }

    fn why(&self, outcome: &Outcome, run: &[Event], wants_fixes: bool) -> Vec<Diagnostic> {
        let Some(halt) = self.adviser.halt(outcome, run) else {
            return Vec::from_iter(self.adviser.undecided(outcome, run));
        };
        let refused = &run[..=halt.at];
        let cause = |it: &&Solved| -> Disabling {
            let found = self.questions().explanation(it.problem(), &it.solution, refused)?;
            // A step that a spec forbids outright is forbidden on purpose.
            let is_outright =
                found.chain.causes.is_empty() && found.chain.end == ChainEnd::Forbidden;
            let searches =
                wants_fixes && !(is_outright || found.optimum_allows || it.is_coordinator());
            Some((found, if searches { self.proposals(&it.request, refused) } else { Vec::new() }))
        };
        let causes: Vec<_> = halt.supervisors.iter().map(cause).collect();
        self.adviser.on_halt(halt, &causes, run)
    }

    fn nothing_marked(&self, request: &Request) -> Option<Diagnosis> {
        let (action, edits) = self.adviser.marking(request)?;
        Some(Diagnosis::NothingMarked(
            edits.and_then(|edits| self.confirmed(request, &action, edits, &[])),
        ))
    }

    /// `known` is the cause that synthesis found. `None` if the plant itself has a supervisor, or if
    /// the search passes its allowance.
    fn conflict(&self, request: &Request, known: Option<&Explanation>) -> Option<Diagnosis> {
        let whole = self.with_whole_specs(request);
        let problem = self.adviser.own_rules(request, &whole.problem);
        let statements = self.adviser.statements(request, &problem, known);
        let groups = statements.iter().map(|(_, demands)| demands.clone()).collect();
        let Conflict { statements: kept, cause } = self.questions().conflict(&problem, groups)?;
        let others = statements.iter().enumerate().filter(|(at, _)| !kept.contains(at));
        let problem = problem.without(others.flat_map(|(_, it)| it.1.clone()));
        Some(Diagnosis::Conflict {
            reduced: Box::new(Request { problem, ..whole }),
            at_fault: kept.iter().map(|&at| (statements[at].0, statements[at].1[0])).collect(),
            cause,
            proposals: self.proposals(request, &[]),
        })
    }

    /// The changes after which there is a supervisor that allows `run`.
    fn proposals(&self, request: &Request, run: &[Event]) -> Vec<Proposal> {
        let whole = self.with_whole_specs(request);
        let (run, families) = (whole.problem.own_run(run), self.adviser.families(&whole));
        let propose = |Remedy { changes, allowed }| {
            let (action, controlled, edits) = self.adviser.change(&whole, &changes);
            let confirmed = edits.and_then(|edits| self.confirmed(request, &action, edits, &run));
            // The remedy was found on the plant itself, which says nothing of an abstraction.
            let controllable = whole.problem.attributes.controllable.union(&controlled);
            let unwritten = Proposal { action, edits: None, controllable, allowed };
            confirmed.or(request.problem.abstraction().is_none().then_some(unwritten))
        };
        self.questions()
            .remedies(&whole.problem, families, &run)
            .into_iter()
            .filter_map(propose)
            .collect()
    }

    /// `None` unless the edited model compiles, and has a supervisor that allows `run`.
    fn confirmed(
        &self,
        request: &Request,
        action: &str,
        mut edits: Vec<Edit>,
        run: &[Event],
    ) -> Option<Proposal> {
        // The instances of a family share their text, so they may ask for one edit many times.
        crate::sorting::by_key(&mut edits, |edit| edit.span);
        edits.dedup();
        let overlaps =
            |it: &[Edit]| it[0].span.file == it[1].span.file && it[0].span.end > it[1].span.start;
        if edits.windows(2).any(overlaps) {
            return None;
        }
        let fix = Fix { title: String::new(), edits };
        let edited = self.db.edited(&fix);
        let root = edited.root(self.root.file(self.db), self.root.defines(self.db));
        let model = &Some(front(&edited, root)).filter(|front| !front.has_errors())?.model;
        let work = Allowance::Remedies.units(self.options.limits.work, 0);
        let automata = request.problem.abstraction().map(|_| unfolded(&edited, root, work));
        let problem = Stating::new(&edited, model, automata.transpose().ok()?, self.options)
            .restated(request)?
            .problem;
        let allowed = self.questions().allowed(&problem, run)?;
        Some(Proposal {
            action: action.into(),
            edits: Some(fix.edits),
            controllable: problem.attributes.controllable,
            allowed,
        })
    }

    fn with_whole_specs(&self, request: &Request) -> Request {
        let stating =
            || Stating::new(self.db, &front(self.db, self.root).model, None, self.options);
        let whole = request.title.as_ref().and_then(|_| stating().restated(request));
        whole.unwrap_or_else(|| request.clone())
    }
}
