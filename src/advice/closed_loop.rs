//! Notes on a closed loop that has its guarantees, and may still not be what its author wants.

use super::adviser::{Adviser, for_supervisor};
use crate::automata::{Alphabet, Event};
use crate::control::{NeverAllowed, Refusal, Together};
use crate::database::front;
use crate::diagnostics::catalogue::control::{
    LOST_TOGETHER, NEVER_ALLOWED, RESTRICTED_START, STEP_OUT_OF_RANGE,
};
use crate::diagnostics::{Diagnostic, Severity, Span};
use crate::formats::spell;
use crate::outcome::{Request, Solved};
use crate::system::{Reason, Slot};

/// Events that are never allowed, and whose chains of causes end at the same places.
struct Group {
    /// With the cause of the first event, and no message yet.
    note: Diagnostic,
    events: Vec<Event>,
    /// The events that are disabled on the way to them.
    disabled: Vec<Event>,
}

impl Adviser<'_> {
    pub fn never_allowed(&mut self, found: &NeverAllowed, whole: &Request, supervisors: &[Solved]) {
        if found.is_stuck && found.refusals.is_empty() {
            let plant =
                whole.problem.plants.first().map_or(whole.span, |&id| self.model.sources[id].span);
            let note = Diagnostic::new(NEVER_ALLOWED, plant, "nothing at all can happen");
            self.found.push(note.note("no event is enabled at the start"));
        }
        let silencing = &front(self.db, self.root).silencing;
        let places = |note: &Diagnostic| -> Vec<Span> {
            note.secondary.iter().map(|label| label.span).collect()
        };
        let mut groups: Vec<Group> = Vec::new();
        for refusal in &found.refusals {
            let mut note = self.refusal(refusal, &supervisors[refusal.by]);
            let disabled = refusal.run[refusal.run.len() - 1];
            // Each event is silenced apart, or one `#[allow]` would hide the rest of its group.
            let mut events = refusal.events.clone();
            crate::sorting::by_key(&mut events, |&event| event != disabled);
            events.retain(|&event| {
                note.primary.span = self.model.event(event).span;
                !silencing.silences(&note)
            });
            let Some(&first) = events.first() else { continue };
            note.primary.span = self.model.event(first).span;
            match groups.iter_mut().find(|group| places(&group.note) == places(&note)) {
                Some(group) => {
                    group.events.extend(events);
                    group.disabled.push(disabled);
                }
                None => groups.push(Group { note, events, disabled: vec![disabled] }),
            }
        }
        for (index, Group { mut note, events, disabled }) in groups.into_iter().enumerate() {
            let opening =
                if found.is_stuck && index == 0 { "nothing at all can happen: " } else { "" };
            let verb = if events.len() == 1 { "is" } else { "are" };
            let names = self.say.events(events.iter().copied());
            note.message = format!("{opening}{names} {verb} never allowed");
            let later = Alphabet::from_iter(events).filter(|event| !disabled.contains(&event));
            if !later.is_empty() {
                let later = self.say.events(later.iter());
                note.notes.push(format!("the plant does not get as far as {later}"));
            }
            let run =
                note.witness.as_ref().map(|it| it.labels.join(" ")).filter(|it| it.len() < 60);
            let given = run.map_or("this run".into(), |run| format!("`{run}`"));
            self.found.push(
                note.note(format!(
                    "`hscc why`, given {given}, tells the cause and looks for a fix"
                )),
            );
        }
    }

    /// The chain of causes, as `why` gives it.
    fn refusal(&self, refusal: &Refusal, supervisor: &Solved) -> Diagnostic {
        let request = &supervisor.request;
        let note = Diagnostic::new(NEVER_ALLOWED, request.span, "")
            .note(self.disables(request, &refusal.run));
        let mut note = match &refusal.explanation {
            Some(explanation) => self.because(note, supervisor, explanation),
            None => note,
        };
        // A note asks for no change, so `hscc fix` is to make none.
        note.fixes.clear();
        if request.is_declared() || note.secondary.is_empty() {
            note = note.also(request.span, for_supervisor(request));
        }
        // The chain's own run may be one that a plant of another supervisor rules out.
        note.witness(self.say.witness(&refusal.run))
    }

    pub fn restricted_starts(&mut self, supervisors: &[Solved]) {
        for supervisor in supervisors {
            let Some(condition) = supervisor.accepted_starts() else { continue };
            let request = &supervisor.request;
            let place = |slot: Slot| match (slot, &self.model.sources[slot.component()]) {
                (Slot::Variable(id), source) => source.variables[id.index].span,
                (Slot::State(_), source) => source.span,
            };
            let first = condition.as_ref().and_then(|it| it.slots().first().copied());
            let message =
                format!("{} can control only some of the starts", self.say.supervisor(request));
            let note = match &condition {
                Some(it) => format!("the start must meet `{}`", spell(self.model, it)),
                None => {
                    "the condition is too long to show; `hscc simulate` shows the starts".into()
                }
            };
            let warning = Diagnostic::new(RESTRICTED_START, first.map_or(request.span, place), message)
                .note(note)
                .note("the controller refuses every other start; `hscc why`, given such a start, tells the cause");
            // To declare a start controllable is to ask for that.
            let read = condition.as_ref().map(|it| it.slots());
            let is_asked = self.model.system.first_assignments().any(|(event, slot)| {
                self.model.event(event).controllable
                    && read.as_ref().is_none_or(|it| it.contains(&slot))
            });
            let severity = if is_asked { Severity::Note } else { warning.severity };
            self.add_once(request, Diagnostic { severity, ..warning });
        }
    }

    /// `run` keeps the specs, and its last step leaves a range or needs an undefined value.
    pub fn fault(&mut self, run: Option<&[Event]>, whole: &Request) {
        let Some((run, (&event, before))) = run.and_then(|run| Some((run, run.split_last()?)))
        else {
            return;
        };
        let is_member = |id| whole.problem.components().any(|member| member == id);
        let blame = |is_kind: fn(&Reason) -> bool| {
            self.say.blame_for(run, |it| is_kind(&it.reason) && is_member(it.component))
        };
        let out_of_range = blame(|it| matches!(it, Reason::OutOfRange { .. }));
        let trouble = if out_of_range.is_some() { "go out of range" } else { "be undefined" };
        let Some(blame) = out_of_range.or_else(|| blame(Reason::is_fault)) else { return };
        let consequence = match self.model.event(event).is_forced() {
            true => "it cannot be disabled, so a supervisor must steer clear of this earlier",
            false => {
                "a supervisor disables it there; if the plant cannot do it, give the edge a condition"
            }
        };
        let message = format!("{} is forbidden where it would {trouble}", self.say.event(event));
        let note = Diagnostic::new(STEP_OUT_OF_RANGE, blame.span, message)
            .note(format!("{}, {}", self.say.after(before), blame.sentence))
            .note(consequence);
        self.found.push(note.witness(self.say.witness(run)));
    }

    /// A loss that a supervisor has alone is reported with that supervisor.
    pub fn lost_together(&mut self, together: &Together, supervisors: &[Solved]) {
        let Some(run) = together.optimal.witness().filter(|run| !run.is_empty()) else { return };
        let refusal = |it: &Solved| it.existing()?.first_refusal(&self.model.system, run);
        let Some(at) = supervisors.iter().filter_map(refusal).min() else { return };
        let is_optimal_alone = |it: &&Solved| {
            it.is_coordinator() || it.result().is_some_and(|result| result.optimal.holds())
        };
        let refusing = supervisors.iter().filter(|it| refusal(it) == Some(at));
        let Some(strict) = refusing.clone().find(is_optimal_alone) else { return };
        let (request, run) = (&strict.request, &run[..=at]);
        let message = "the whole closed loop is not maximally permissive";
        let advice = if strict.is_coordinator() {
            "a coordinator cannot undo what the supervisors' abstractions hide"
        } else {
            "this supervisor is the best for its own plant and observations, so it needs more of either"
        };
        let note = Diagnostic::new(LOST_TOGETHER, request.span, message)
            .note(self.disables(request, run))
            .note("one supervisor for all specs and all plants would allow that")
            .note(advice);
        self.found.push(note.witness(self.say.witness(run)));
    }
}
