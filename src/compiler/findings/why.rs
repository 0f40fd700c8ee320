//! The answer to "why can this event not happen after this run?".

use super::Findings;
use crate::automata::Event;
use crate::compiler::engines::symbolic_problem;
use crate::compiler::phrases::Blame;
use crate::compiler::queries::with_budget;
use crate::compiler::{Analysis, Db, Options, Root, Supervisor, stated_specs};
use crate::control::{ChainEnd, Explanation, explain, symbolic};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::DISABLED;
use crate::model::Role;
use crate::system::Objection;

/// Why the last event of `run` cannot happen after the others in the closed loop: one note for the
/// plant that cannot do it, or for each supervisor that disables it. Where a supervisor is missing,
/// its specs answer. If an earlier event cannot happen, the notes are about that one. Empty if the
/// whole run can happen.
pub fn why(
    db: &dyn Db,
    root: Root,
    options: Options,
    analysis: &Analysis,
    run: &[Event],
) -> Vec<Diagnostic> {
    Findings::new(db, root, options).answer(analysis, run, false)
}

/// Like [`why`], with the changes after which a supervisor would allow the event.
pub fn why_with_fixes(
    db: &dyn Db,
    root: Root,
    options: Options,
    analysis: &Analysis,
    run: &[Event],
) -> Vec<Diagnostic> {
    Findings::new(db, root, options).answer(analysis, run, true)
}

impl Findings<'_> {
    fn answer(&self, analysis: &Analysis, run: &[Event], wants_fixes: bool) -> Vec<Diagnostic> {
        let objection = self.first_objection(analysis, run);
        let possible = match &objection {
            Some((at, _, true)) => &run[..*at],
            Some((at, _, false)) => &run[..=*at],
            None => run,
        };
        let refusal = |it: &Supervisor| it.form()?.first_refusal(&self.model.system, possible);
        let refusals: Vec<_> = analysis.supervisors.iter().map(refusal).collect();
        let (at, mut notes): (_, Vec<_>) = match (refusals.iter().flatten().min(), objection) {
            (Some(&at), _) => {
                let refusing =
                    analysis.supervisors.iter().zip(&refusals).filter(|it| *it.1 == Some(at));
                (at, refusing.map(|(it, _)| self.disabled(it, &run[..=at], wants_fixes)).collect())
            }
            (None, Some((at, blame, is_impossible))) => {
                (at, vec![self.refused(&run[..=at], blame, is_impossible)])
            }
            (None, None) => return Vec::from_iter(self.undecided(analysis, run)),
        };
        for note in notes.iter_mut().filter(|_| at + 1 < run.len()) {
            let asked = self.say.event(run[run.len() - 1]);
            note.message = format!("the run does not get as far as {asked}: {}", note.message);
        }
        notes
    }

    /// Where a plant, or a spec that has no supervisor, first objects to `run`; who does, if some
    /// plant has the event; and whether that makes the step impossible.
    fn first_objection(
        &self,
        analysis: &Analysis,
        run: &[Event],
    ) -> Option<(usize, Option<Blame>, bool)> {
        let missing = analysis.supervisors.iter().filter(|it| it.form().is_none());
        let unsupervised: Vec<_> = match analysis.supervisors.is_empty() {
            true => self.model.with_role(Role::Plant).chain(stated_specs(self.model)).collect(),
            false => missing.flat_map(|it| it.statement.components()).collect(),
        };
        let stepper = self.say.stepper();
        let mut before = stepper.initial();
        for (at, &event) in run.iter().enumerate() {
            let step = stepper.step(&before, event);
            let blame =
                |objection: &Objection| Some(self.say.blame(objection, &before, Some(event)));
            let mut users = stepper.users(event).iter().map(|&id| self.model.component(id).role);
            let mut objections = step.objections.iter();
            if let Some(objection) = objections.clone().find(|it| stepper.prevents(it)) {
                return Some((at, blame(objection), true));
            } else if !users.any(|role| role == Role::Plant) {
                return Some((at, None, true));
            } else if let Some(objection) =
                objections.find(|it| unsupervised.contains(&it.component))
            {
                return Some((at, blame(objection), false));
            }
            before.apply(&step.changes);
        }
        None
    }

    fn refused(&self, run: &[Event], blame: Option<Blame>, is_impossible: bool) -> Diagnostic {
        let (before, event) = (&run[..run.len() - 1], run[run.len() - 1]);
        let (name, after) = (self.say.event(event), self.say.after(before));
        let message = match is_impossible {
            true => format!("the plant cannot do {name} {after}"),
            false => format!("{name} is forbidden {after}"),
        };
        let note = |span| Diagnostic::new(DISABLED, span, message);
        match blame {
            Some(blame) if blame.values.is_empty() => note(blame.span).label(blame.label),
            Some(blame) => note(blame.span).label(blame.label).note(blame.sentence),
            None => note(self.model.event(event).span).label("no plant has this event"),
        }
    }

    /// The answer where nothing objects to the run, if a supervisor is missing.
    fn undecided(&self, analysis: &Analysis, run: &[Event]) -> Option<Diagnostic> {
        let (&event, before) = run.split_last()?;
        let missing = analysis.supervisors.iter().find(|it| it.form().is_none());
        if missing.is_none() && !(analysis.supervisors.is_empty() && analysis.has_errors()) {
            return None;
        }
        let (name, after) = (self.say.event(event), self.say.after(before));
        let message = format!("the plant can do {name} {after}, and no spec forbids it");
        let consequence = match missing.filter(|it| it.outcome().is_some()) {
            Some(it) => {
                format!("yet no event is enabled at all, since {}", self.say.lack(&it.statement))
            }
            None => "whether a supervisor would allow it is not known, since none was made".into(),
        };
        let note = Diagnostic::new(DISABLED, self.model.event(event).span, message);
        Some(note.note(consequence + "; the error below says why"))
    }

    fn disabled(&self, supervisor: &Supervisor, run: &[Event], wants_fixes: bool) -> Diagnostic {
        let statement = &supervisor.statement;
        let note = Diagnostic::new(DISABLED, statement.span, self.disables(statement, run));
        let Some(explanation) = self.explanation(supervisor, run) else {
            return note.note("the search for the cause passed the limit");
        };
        let note = self.because(note, supervisor, &explanation).promote_first_label();
        // A step that a spec forbids outright is forbidden on purpose.
        let is_outright =
            explanation.chain.causes.is_empty() && explanation.chain.end == ChainEnd::Forbidden;
        match wants_fixes
            && !(is_outright || explanation.optimum_allows || supervisor.is_coordinator)
        {
            true => self.with_remedies(note, statement, run),
            false => note,
        }
    }

    fn explanation(&self, supervisor: &Supervisor, run: &[Event]) -> Option<Explanation> {
        let statement = &supervisor.statement;
        with_budget(self.db, self.options.limits, |budget| match &statement.explicit {
            Some(explicit) if supervisor.guards().is_none() => {
                let own = statement.events.project(run);
                explain(&explicit.problem, &supervisor.solution.high, &own, budget).ok()?
            }
            _ => {
                let (problem, abstracting) = symbolic_problem(self.model, statement);
                let own = statement.events.union(&self.model.system.start_events()).project(run);
                symbolic::explain(&problem, abstracting.as_ref(), &own, budget)
            }
        })
    }
}
