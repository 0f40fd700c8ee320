//! The errors that end a build: no supervisor, a closed loop that blocks, a limit.

use super::phrases::list;
use super::{Findings, Statement, Supervisor};
use crate::automata::{Event, Exhausted, Resource};
use crate::compiler::{Controllers, wording};
use crate::control::reduction::ReductionFailure;
use crate::control::{HighLevel, SynthesisResult, Together, Verdict};
use crate::diagnostics::catalogue::control::*;
use crate::diagnostics::{Diagnostic, Span};

impl Findings<'_> {
    pub(super) fn no_supervisor(
        &self,
        supervisor: &Supervisor,
        outcome: &SynthesisResult,
    ) -> Diagnostic {
        let statement = &supervisor.statement;
        let is_abstraction_at_fault = outcome.optimal.witness().is_some();
        let message = if is_abstraction_at_fault {
            format!(
                "`{}` has no supervisor on this abstraction, though the plant has one",
                statement.name
            )
        } else {
            format!("`{}` has no supervisor", statement.name)
        };
        let error = Diagnostic::new(NO_SUPERVISOR, statement.span, message);
        let error = match &outcome.cause {
            Some(cause) => self.tell(error, statement, cause),
            None => error.note("the search for the cause passed the limit"),
        };
        match outcome.optimal {
            Verdict::Holds(_) => return error,
            Verdict::Violated(_) => error
                .note("only the abstraction is at fault: it hides events that a supervisor needs"),
            Verdict::Unknown(()) => error.note("the abstraction may be at fault"),
        }
        .fix(self.promotion(statement, &outcome.remedy))
    }

    pub(super) fn blocking_loop(
        &self,
        statement: &Statement,
        outcome: &SynthesisResult,
        run: &[Event],
    ) -> Diagnostic {
        let message = format!("the closed loop of `{}` blocks", statement.name);
        let error = Diagnostic::new(BLOCKING_LOOP, statement.span, message);
        self.blocks(error, statement, run)
            .note("the supervisor was made on an abstraction that hides this")
            .fix(self.promotion(statement, &outcome.remedy))
    }

    fn blocks(&self, error: Diagnostic, statement: &Statement, run: &[Event]) -> Diagnostic {
        self.say
            .label_unfinished(error, statement.components(), run)
            .note(format!("{}, no marked state can be reached", self.say.after(run)))
            .witness(self.say.names(run))
    }

    pub fn together(&mut self, together: &Together, whole: &Statement, supervisors: &[Supervisor]) {
        let error = match &together.nonblocking {
            Verdict::Violated(run) if together.cannot_coordinate => {
                self.no_coordinator(together, whole, supervisors, run)
            }
            Verdict::Violated(run) => self.conflict(whole, supervisors, run),
            Verdict::Unknown(Some(limit)) => self.limit(None, whole.span, limit),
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
        let mut error = Diagnostic::new(NO_SUPERVISOR, whole.span, message);
        let seen = &whole.problem.attributes.observable;
        let hidden =
            whole.problem.events().filter(|e| self.model.event(e).observable && !seen.contains(e));
        if !hidden.is_empty() {
            let hidden = self.say.events(hidden.iter());
            error = error
                .note(format!("no `observe` clause has {hidden}, so no coordinator sees that"));
        }
        if let Some(cause) = &together.cause {
            return self.tell(error, whole, cause);
        }
        let error = self.blocks(error, whole, run);
        let mut outcomes = supervisors.iter().filter_map(|it| Some((it, it.outcome()?)));
        let Some((strict, outcome)) = outcomes.find(|(_, outcome)| !outcome.optimal.holds()) else {
            return error;
        };
        error
            .note(format!("the abstraction of `{}` may be all that is at fault", strict.name()))
            .fix(self.promotion(&strict.statement, &outcome.remedy))
    }

    fn conflict(&self, whole: &Statement, supervisors: &[Supervisor], run: &[Event]) -> Diagnostic {
        let possible = self.possible_after(&whole.plants, run);
        let holds_back = |supervisor: &&Supervisor| {
            let Some(automaton) = supervisor.automaton() else { return false };
            let refuses = |state| possible.iter().any(|&e| automaton.follow(state, e).is_none());
            automaton.after(run).is_some_and(|state| !automaton.is_marked(state) || refuses(state))
        };
        let involved: Vec<_> = supervisors.iter().filter(holds_back).collect();
        let span = involved.first().map_or(whole.span, |first| first.statement.span);
        let message = "the supervisors and the plants block when they run together";
        let mut error = self.blocks(Diagnostic::new(CONFLICT, span, message), whole, run);
        if !involved.is_empty() {
            error = error
                .note(format!("it is held there by {}", list(involved.iter().map(|it| it.name()))));
        }
        error.note("`--modular` adds coordinators that prevent this")
    }

    /// The events that the plants can do next.
    fn possible_after(&self, plants: &[usize], run: &[Event]) -> Vec<Event> {
        let mut is_possible = vec![true; self.model.events.len()];
        for (plant, state) in self.say.states_after(plants.iter().copied(), run) {
            for event in plant.automaton.alphabet().iter() {
                is_possible[event as usize] &= plant.automaton.target(state, event).is_some();
            }
        }
        (0..)
            .zip(is_possible)
            .filter_map(|(event, is_possible)| is_possible.then_some(event))
            .collect()
    }

    pub fn reduction(&mut self, supervisor: &Supervisor, failure: &ReductionFailure) {
        let statement = &supervisor.statement;
        let error = match failure {
            ReductionFailure::Exhausted(limit) => {
                self.limit(Some(statement), statement.span, limit)
            }
            ReductionFailure::Disagreement(event) => {
                let event = self.say.event(*event);
                let message =
                    format!("the controller of `{}` disagrees with it on {event}", statement.name);
                Diagnostic::new(INTERNAL_ERROR, statement.span, message)
            }
        };
        self.add_once(statement, error);
    }

    /// `statement` is `None` for the work on all supervisors together.
    pub(super) fn limit(
        &self,
        statement: Option<&Statement>,
        span: Span,
        limit: &Exhausted,
    ) -> Diagnostic {
        let mebibytes = self.options.limits.mebibytes();
        let subject =
            statement.map_or("all supervisors together".into(), |it| format!("`{}`", it.name));
        let excess = match limit.resource {
            Resource::Memory => format!("more than the limit of {mebibytes} MiB"),
            Resource::Work => format!("more work than goes with the limit of {mebibytes} MiB"),
        };
        let step = limit.progress.step;
        let mut error = Diagnostic::new(
            LIMIT_EXCEEDED,
            span,
            format!("too large: {step} needs {excess}, for {subject}"),
        );
        let ids: Vec<usize> = match statement {
            Some(statement) => statement.components().collect(),
            None => (0..self.model.components.len()).collect(),
        };
        let parts = ids.into_iter().map(|id| &self.model.components[id]);
        let grown = list(
            parts
                .filter(|it| it.automaton.alphabet().intersects(&limit.events))
                .map(|it| it.name.as_str()),
        );
        if !grown.is_empty() {
            error = error.note(format!(
                "the automaton made from {grown} would have {} states or more",
                limit.progress.states
            ));
        }
        if let Some(growth) = limit.progress.growth {
            error = error.note(wording::growth(growth));
        }
        let is_one_for_all = statement
            .is_some_and(|it| it.declaration.is_none() && !it.specs.is_empty())
            && !self.options.modular
            && limit.progress.growth.is_none();
        let advice = [
            (self.options.flat, "leave out `--flat`, to synthesise on an abstraction"),
            (is_one_for_all, "try `--modular`, for one small supervisor for each spec"),
            (
                statement.is_some_and(|it| it.declaration.is_some() && it.specs.len() > 1),
                "try giving the specs to several supervisors",
            ),
            (
                statement.is_some_and(|it| matches!(it.high, HighLevel::Declared(_))),
                "try fewer high-level events, or `high auto;` inside a `supervisor` declaration",
            ),
            (
                self.options.controllers == Controllers::Thorough && step.contains("reducing"),
                "a build that emits no code needs no controller",
            ),
        ];
        let advice = advice.into_iter().filter_map(|(applies, advice)| applies.then_some(advice));
        advice
            .fold(error, Diagnostic::note)
            .note(format!("`--limit {}` raises the limit", mebibytes * 4))
    }
}
