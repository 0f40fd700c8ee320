//! The errors that end a build: no supervisor, or a closed loop that blocks.

use super::{Findings, Statement, Supervisor};
use crate::automata::{Alphabet, Event};
use crate::compiler::phrases::enumerate;
use crate::control::reduction::ReductionFailure;
use crate::control::{Explanation, Form, SynthesisResult, Together, Verdict};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::*;

impl Findings<'_> {
    pub(super) fn no_supervisor(
        &self,
        supervisor: &Supervisor,
        outcome: &SynthesisResult,
    ) -> Diagnostic {
        let statement = &supervisor.statement;
        let (lack, cause) = (self.say.lack(statement), outcome.cause.as_ref());
        let is_abstraction_at_fault = outcome.optimal.witness().is_some();
        if !is_abstraction_at_fault && let Some(error) = self.diagnosed(statement, &lack, cause) {
            return error;
        }
        let message = match is_abstraction_at_fault {
            true => format!("{lack} on this abstraction, though the plant has one"),
            false => lack,
        };
        let error = Diagnostic::new(NO_SUPERVISOR, statement.span, message);
        let error = match cause {
            Some(cause) => self.tell(error, statement, cause),
            None => error.note("the search for the cause passed the limit"),
        };
        match outcome.optimal {
            Verdict::Holds(_) => return error.promote_first_label(),
            Verdict::Violated(_) => self
                .at_hidden_event(error, &outcome.remedy)
                .note("only the abstraction is at fault: it hides events that a supervisor needs"),
            Verdict::Unknown(()) => {
                error.promote_first_label().note("the abstraction may be at fault")
            }
        }
        .fix(self.promotion(statement, &outcome.remedy))
    }

    /// The error with the statements at fault and the fixes, if the plant itself has no supervisor.
    fn diagnosed(
        &self,
        statement: &Statement,
        headline: &str,
        cause: Option<&Explanation>,
    ) -> Option<Diagnostic> {
        self.nothing_marked(statement).or_else(|| {
            Some(self.with_remedies(self.conflicting(statement, headline, cause)?, statement, &[]))
        })
    }

    /// Points at an event that the abstraction should not hide.
    fn at_hidden_event(&self, mut error: Diagnostic, remedy: &Alphabet) -> Diagnostic {
        let Some(event) = remedy.iter().next() else { return error };
        error.primary.span = self.model.event(event).span;
        error.label("not high-level")
    }

    pub(super) fn blocking_loop(
        &self,
        statement: &Statement,
        outcome: &SynthesisResult,
        run: &[Event],
    ) -> Diagnostic {
        let message = format!("the closed loop of {} blocks", self.say.supervisor(statement));
        let error = Diagnostic::new(BLOCKING_LOOP, statement.span, message);
        self.blocks(self.at_hidden_event(error, &outcome.remedy), statement, run)
            .note("the supervisor was made on an abstraction that hides this")
            .fix(self.promotion(statement, &outcome.remedy))
    }

    fn blocks(&self, error: Diagnostic, statement: &Statement, run: &[Event]) -> Diagnostic {
        self.say
            .label_unfinished(error, statement.components(), run)
            .note(format!("{}, no marked state can be reached", self.say.after(run)))
            .witness(self.say.witness(run))
    }

    pub fn together(&mut self, together: &Together, whole: &Statement, supervisors: &[Supervisor]) {
        let error = match &together.nonblocking {
            Verdict::Violated(run) if together.cannot_coordinate => {
                self.no_coordinator(together, whole, supervisors, run)
            }
            Verdict::Violated(run) => self.conflict(whole, supervisors, run),
            Verdict::Unknown(Some(limit)) => self.limit(None, whole.span, limit, None),
            Verdict::Unknown(None) | Verdict::Holds(_) => return,
        };
        self.found.push(error);
    }

    fn no_coordinator(
        &self,
        together: &Together,
        whole: &Statement,
        supervisors: &[Supervisor],
        run: &[Event],
    ) -> Diagnostic {
        let message = "no coordinator can keep the supervisors from blocking";
        let diagnosed = self.diagnosed(whole, message, together.cause.as_ref());
        let is_diagnosed = diagnosed.is_some();
        let mut error =
            diagnosed.unwrap_or_else(|| Diagnostic::new(NO_SUPERVISOR, whole.span, message));
        let seen = &whole.attributes.observable;
        let hidden = whole.events.filter(|e| self.model.event(e).observable && !seen.contains(e));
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
        let mut outcomes = supervisors.iter().filter_map(|it| Some((it, it.outcome()?)));
        let Some((strict, outcome)) = outcomes.find(|(_, outcome)| !outcome.optimal.holds()) else {
            return error;
        };
        error
            .note(format!(
                "the abstraction of {} may be all that is at fault",
                self.say.supervisor(&strict.statement)
            ))
            .fix(self.promotion(&strict.statement, &outcome.remedy))
    }

    fn conflict(&self, whole: &Statement, supervisors: &[Supervisor], run: &[Event]) -> Diagnostic {
        let (system, possible) = (&self.model.system, self.possible_after(run));
        let holds_back = |supervisor: &&Supervisor| match supervisor.form() {
            Some(Form::Automaton(automaton)) => automaton.after(run).is_some_and(|state| {
                let refuses = |&event: &Event| automaton.follow(state, event).is_none();
                !automaton.is_marked(state) || possible.iter().any(refuses)
            }),
            Some(form @ Form::Guards(guards)) => {
                let mut guarded = possible.iter().filter(|event| guards.guards.contains_key(event));
                guarded
                    .any(|&event| form.first_refusal(system, &[run, &[event]].concat()).is_some())
            }
            None => false,
        };
        let involved: Vec<_> = supervisors.iter().filter(holds_back).collect();
        let span = involved.first().map_or(whole.span, |first| first.statement.span);
        let message = "the supervisors and the plants block when they run together";
        let mut error = self.blocks(Diagnostic::new(CONFLICT, span, message), whole, run);
        if !involved.is_empty() {
            error = error.note(format!(
                "it is held there by {}",
                enumerate(involved.iter().map(|it| self.say.supervisor(&it.statement)))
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

    pub fn reduction(&mut self, supervisor: &Supervisor, failure: &ReductionFailure) {
        let statement = &supervisor.statement;
        let error = match failure {
            ReductionFailure::Exhausted(limit) => {
                self.limit(Some(statement), statement.span, limit, None)
            }
            ReductionFailure::Disagreement(event) => {
                let event = self.say.event(*event);
                let message = format!(
                    "the controller of {} disagrees with it on {event}",
                    self.say.supervisor(statement)
                );
                Diagnostic::new(INTERNAL_ERROR, statement.span, message)
            }
        };
        self.add_once(statement, error);
    }
}
