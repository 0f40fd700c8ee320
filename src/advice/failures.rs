//! The errors that end a build: no supervisor, or a closed loop that blocks.

use super::adviser::Adviser;
use super::phrases::enumerate;
use crate::automata::{Alphabet, Event};
use crate::control::{Answer, ReductionFailure, SynthesisResult, Together};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::*;
use crate::outcome::{Diagnosis, Request, Solved};

impl Adviser<'_> {
    pub(super) fn no_supervisor(
        &self,
        supervisor: &Solved,
        result: &SynthesisResult,
    ) -> Diagnostic {
        let request = &supervisor.request;
        let (lack, cause) = (self.say.lack(request), result.cause.as_ref());
        let is_abstraction_at_fault = result.optimal.witness().is_some();
        if let Some(diagnosis) = &supervisor.diagnosis {
            return self.diagnosed(request, &lack, diagnosis);
        }
        let message = match is_abstraction_at_fault {
            true => format!("{lack} on this abstraction, though the plant has one"),
            false => lack,
        };
        let error = Diagnostic::new(NO_SUPERVISOR, request.span, message);
        let error = match cause {
            Some(cause) => self.tell(error, request, cause),
            None => error.note("the search for the cause passed the limit"),
        };
        match result.optimal {
            Answer::Holds(_) => return error.promote_first_label(),
            Answer::Violated(_) => self
                .at_hidden_event(error, &result.remedy)
                .note("only the abstraction is at fault: it hides events that a supervisor needs"),
            Answer::Unknown(()) => {
                error.promote_first_label().note("the abstraction may be at fault")
            }
        }
        .fix(self.promotion(request, &result.remedy))
    }

    /// Points at an event that the abstraction should not hide.
    fn at_hidden_event(&self, mut error: Diagnostic, remedy: &Alphabet) -> Diagnostic {
        let Some(event) = remedy.iter().next() else { return error };
        error.primary.span = self.model.event(event).span;
        error.label("not high-level")
    }

    pub(super) fn blocking_loop(
        &self,
        request: &Request,
        result: &SynthesisResult,
        run: &[Event],
    ) -> Diagnostic {
        let message = format!("the closed loop of {} blocks", self.say.supervisor(request));
        let error = Diagnostic::new(BLOCKING_LOOP, request.span, message);
        self.blocks(self.at_hidden_event(error, &result.remedy), request, run)
            .note("the supervisor was made on an abstraction that hides this")
            .fix(self.promotion(request, &result.remedy))
    }

    fn blocks(&self, error: Diagnostic, request: &Request, run: &[Event]) -> Diagnostic {
        self.say
            .label_unfinished(error, request.problem.components(), run)
            .note(format!("{}, no marked state can be reached", self.say.after(run)))
            .witness(self.say.witness(run))
    }

    pub(super) fn together(
        &mut self,
        together: &Together,
        whole: &Request,
        supervisors: &[Solved],
        diagnosis: Option<&Diagnosis>,
    ) {
        let error = match &together.nonblocking {
            Answer::Violated(run) if together.cannot_coordinate => {
                self.no_coordinator(together, whole, supervisors, run, diagnosis)
            }
            Answer::Violated(run) => self.conflict(whole, supervisors, run),
            Answer::Unknown(Some(limit)) => self.limit(None, whole.span, limit, None),
            Answer::Unknown(None) | Answer::Holds(_) => return,
        };
        self.found.push(error);
    }

    fn no_coordinator(
        &self,
        together: &Together,
        whole: &Request,
        supervisors: &[Solved],
        run: &[Event],
        diagnosis: Option<&Diagnosis>,
    ) -> Diagnostic {
        let message = "no coordinator can keep the supervisors from blocking";
        let diagnosed = diagnosis.map(|it| self.diagnosed(whole, message, it));
        let is_diagnosed = diagnosed.is_some();
        let mut error =
            diagnosed.unwrap_or_else(|| Diagnostic::new(NO_SUPERVISOR, whole.span, message));
        let seen = &whole.problem.attributes.observable;
        let hidden =
            whole.problem.events.filter(|e| self.model.event(e).observable && !seen.contains(e));
        if !hidden.is_empty() {
            let hidden = self.say.events(hidden.iter());
            error = error
                .note(format!("no `observe` clause has {hidden}, so no coordinator sees that"));
        }
        if is_diagnosed {
            return error;
        } else if let Some(cause) = &together.cause {
            return self.tell(error, whole, cause).promote_first_label();
        }
        let error = self.blocks(error, whole, run);
        let mut outcomes = supervisors.iter().filter_map(|it| Some((it, it.result()?)));
        let Some((strict, result)) = outcomes.find(|(_, result)| !result.optimal.holds()) else {
            return error;
        };
        error
            .note(format!(
                "the abstraction of {} may be all that is at fault",
                self.say.supervisor(&strict.request)
            ))
            .fix(self.promotion(&strict.request, &result.remedy))
    }

    fn conflict(&self, whole: &Request, supervisors: &[Solved], run: &[Event]) -> Diagnostic {
        let (system, possible) = (&self.model.system, self.possible_after(run));
        let holds_back =
            |it: &&Solved| it.existing().is_some_and(|it| it.holds_back(system, run, &possible));
        let involved: Vec<_> = supervisors.iter().filter(holds_back).collect();
        let span = involved.first().map_or(whole.span, |first| first.request.span);
        let message = "the supervisors and the plants block when they run together";
        let mut error = self.blocks(Diagnostic::new(CONFLICT, span, message), whole, run);
        if !involved.is_empty() {
            error = error.note(format!(
                "it is held there by {}",
                enumerate(involved.iter().map(|it| self.say.supervisor(&it.request)))
            ));
        }
        error.note("`--modular` adds coordinators that prevent this")
    }

    /// The events that the plants can do next.
    fn possible_after(&self, run: &[Event]) -> Vec<Event> {
        let stepper = self.say.stepper();
        let at = stepper.after(run);
        let is_possible = |&event: &Event| !stepper.is_prevented(&at, event);
        (0..self.model.events.len() as Event).filter(is_possible).collect()
    }

    pub(super) fn reduction(&mut self, supervisor: &Solved) {
        let Some(failure) = &supervisor.unreduced else { return };
        let request = &supervisor.request;
        let error = match failure {
            ReductionFailure::Exhausted(limit) => {
                let mut error = self.limit(Some(request), request.span, limit, None);
                error.notes.insert(
                    error.notes.len() - 1,
                    "a build that emits no code needs no controller".into(),
                );
                error
            }
            ReductionFailure::Disagreement(event) => {
                let event = self.say.event(*event);
                let message = format!(
                    "the controller of {} disagrees with it on {event}",
                    self.say.supervisor(request)
                );
                Diagnostic::new(INTERNAL_ERROR, request.span, message)
            }
        };
        self.add_once(request, error);
    }
}
