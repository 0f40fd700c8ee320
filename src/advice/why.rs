//! The answer to "why can this event not happen after this run?".

use super::adviser::Adviser;
use super::phrases::Blame;
use crate::automata::Event;
use crate::control::Explanation;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::DISABLED;
use crate::model::Role;
use crate::outcome::{Outcome, Proposal, Solved, stated_specs};
use crate::system::Objection;

/// Where a run cannot go on.
pub struct Halt<'a> {
    /// The position of the event.
    pub at: usize,
    /// Those that disable it. If there are none, a plant or a spec objects.
    pub supervisors: Vec<&'a Solved>,
    objection: Option<(Option<Blame>, bool)>,
}

/// Why a supervisor disables an event, unless the search passed the limit, and what would change that.
pub type Disabling = Option<(Explanation, Vec<Proposal>)>;

impl Adviser<'_> {
    /// `None` if nothing objects to the run.
    pub fn halt<'a>(&self, outcome: &'a Outcome, run: &[Event]) -> Option<Halt<'a>> {
        let objection = self.first_objection(outcome, run);
        let possible = match &objection {
            Some((at, _, true)) => &run[..*at],
            Some((at, _, false)) => &run[..=*at],
            None => run,
        };
        let refusal = |it: &Solved| it.existing()?.first_refusal(&self.model.system, possible);
        let refusals: Vec<_> = outcome.supervisors.iter().map(refusal).collect();
        let Some(&at) = refusals.iter().flatten().min() else {
            let (at, blame, is_impossible) = objection?;
            return Some(Halt {
                at,
                supervisors: Vec::new(),
                objection: Some((blame, is_impossible)),
            });
        };
        let refusing = outcome.supervisors.iter().zip(refusals).filter(|it| it.1 == Some(at));
        Some(Halt { at, supervisors: refusing.map(|it| it.0).collect(), objection: None })
    }

    /// With one of `causes` for each supervisor of `halt`.
    pub fn on_halt(
        &self,
        Halt { at, supervisors, objection }: Halt,
        causes: &[Disabling],
        run: &[Event],
    ) -> Vec<Diagnostic> {
        let refused =
            objection.map(|(blame, is_impossible)| self.refused(&run[..=at], blame, is_impossible));
        let disabled =
            supervisors.iter().zip(causes).map(|(it, cause)| self.disabled(it, &run[..=at], cause));
        let mut notes: Vec<_> = refused.into_iter().chain(disabled).collect();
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
        outcome: &Outcome,
        run: &[Event],
    ) -> Option<(usize, Option<Blame>, bool)> {
        let missing = outcome.supervisors.iter().filter(|it| it.existing().is_none());
        let unsupervised: Vec<_> = match outcome.supervisors.is_empty() {
            true => self.model.with_role(Role::Plant).chain(stated_specs(self.model)).collect(),
            false => missing.flat_map(|it| it.request.problem.components()).collect(),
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
    pub fn undecided(&self, outcome: &Outcome, run: &[Event]) -> Option<Diagnostic> {
        let (&event, before) = run.split_last()?;
        let missing = outcome.supervisors.iter().find(|it| it.existing().is_none());
        if missing.is_none() && !(outcome.supervisors.is_empty() && outcome.has_errors()) {
            return None;
        }
        let (name, after) = (self.say.event(event), self.say.after(before));
        let message = format!("the plant can do {name} {after}, and no spec forbids it");
        let consequence = match missing.filter(|it| it.result().is_some()) {
            Some(it) => {
                format!("yet no event is enabled at all, since {}", self.say.lack(&it.request))
            }
            None => "whether a supervisor would allow it is not known, since none was made".into(),
        };
        let note = Diagnostic::new(DISABLED, self.model.event(event).span, message);
        Some(note.note(consequence + "; the error below says why"))
    }

    fn disabled(&self, supervisor: &Solved, run: &[Event], cause: &Disabling) -> Diagnostic {
        let request = &supervisor.request;
        let note = Diagnostic::new(DISABLED, request.span, self.disables(request, run));
        let Some((explanation, proposals)) = cause else {
            return note.note("the search for the cause passed the limit");
        };
        self.with_proposals(
            self.because(note, supervisor, explanation).promote_first_label(),
            proposals,
            run,
        )
    }
}
