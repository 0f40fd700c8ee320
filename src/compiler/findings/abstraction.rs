//! Warnings about an abstraction that may cost the supervisor some freedom.

use super::{Findings, Statement, Supervisor, for_supervisor};
use crate::automata::{Alphabet, Event};
use crate::compiler::wording;
use crate::control::{
    Continuation, MissingContinuation, MocWitness, Searched, SynthesisResult, Verdict,
};
use crate::diagnostics::catalogue::control::*;
use crate::diagnostics::{Code, Diagnostic};

impl Findings<'_> {
    pub(super) fn moc(&self, supervisor: &Supervisor) -> Option<Diagnostic> {
        let conditions = &supervisor.solution.conditions;
        let warning = match &conditions.moc {
            Verdict::Holds(_) => return None,
            Verdict::Violated(witness) => self.moc_violated(supervisor, witness),
            Verdict::Unknown(Searched(depth)) => {
                let message =
                    "the abstraction may hide an observation that the supervisor could use";
                let reach = depth.map_or("the search passed its limit before it got anywhere".into(), |depth| {
                    format!("no counterexample has blocks of up to {depth} events, and no proof was found")
                });
                self.blame(MOC_UNKNOWN, message, supervisor, conditions.moc_repair.as_slice(), &[])
                    .note(reach)
            }
        };
        let warning = self.point_at_supervisor(warning, &supervisor.statement);
        let warning =
            supervisor.outcome().into_iter().fold(warning, |it, found| it.note(self.loss(found)));
        Some(warning.fix(self.promotion(&supervisor.statement, &conditions.moc_repair)))
    }

    /// Past a limit, the error says this instead.
    pub(super) fn large_abstraction(&self, supervisor: &Supervisor) -> Option<Diagnostic> {
        let growth = supervisor.solution.growth.filter(|_| supervisor.outcome().is_some())?;
        let statement = &supervisor.statement;
        let message = format!(
            "the abstraction of {} costs more than it saves",
            self.say.supervisor(statement)
        );
        let note = Diagnostic::new(LARGE_ABSTRACTION, statement.span, message);
        Some(note.note(wording::growth(growth)))
    }

    fn moc_violated(&self, supervisor: &Supervisor, witness: &MocWitness) -> Diagnostic {
        let MocWitness { run, high, behind } = witness;
        let say = &self.say;
        let (both, seen) =
            ([&behind[..], run].concat(), |run| supervisor.observable().project(run));
        let repair = &supervisor.solution.conditions.moc_repair;
        let suspects = [repair.project(&both), both.clone()].concat();
        let message = "the abstraction hides an observation that the supervisor could use";
        let after = say.after(run);
        let shown = if seen(run).is_empty() {
            "unobserved".into()
        } else {
            format!("with just {} observed", say.run(&seen(run)))
        };
        let (note, replay) = if high.is_empty() {
            let doubt = "the high level cannot rule out that none of its events has happened";
            (
                format!(
                    "{after}, {doubt},\nyet the plant cannot show {} without one",
                    say.run(&seen(run))
                ),
                run,
            )
        } else {
            let (high, example) = (say.run(high), say.run(behind));
            let doubt = format!("the high level cannot rule out {high}");
            (
                format!(
                    "{after}, {doubt},\nyet the plant cannot do that {shown}: it takes a run such as {example}"
                ),
                behind,
            )
        };
        self.blame(MOC_VIOLATED, message, supervisor, &suspects, &both)
            .note(note)
            .witness(say.witness(replay))
    }

    /// Points at an event that is only observable and one that is only high-level, if possible
    /// among the first and the second suspects.
    fn blame(
        &self,
        code: Code,
        message: &str,
        supervisor: &Supervisor,
        first: &[Event],
        second: &[Event],
    ) -> Diagnostic {
        let (observable, high) = (supervisor.observable(), &supervisor.solution.high);
        let culprit = |suspects: &[Event], only: Alphabet| {
            let event = only.project(suspects).first().copied().or(only.iter().next());
            event.map_or(supervisor.statement.span, |event| self.model.event(event).span)
        };
        Diagnostic::new(code, culprit(first, observable.difference(high)), message)
            .label("observable, but not high-level")
            .also(culprit(second, high.difference(observable)), "high-level, but not observable")
    }

    fn point_at_supervisor(&self, diagnostic: Diagnostic, statement: &Statement) -> Diagnostic {
        if statement.declaration.is_none() && !self.options.modular {
            return diagnostic;
        }
        diagnostic.also(statement.span, for_supervisor(statement))
    }

    /// What the abstraction means for this spec.
    fn loss(&self, outcome: &SynthesisResult) -> String {
        match &outcome.optimal {
            Verdict::Holds(_) if outcome.supervisor.is_empty() => {
                "this spec loses nothing: it has no supervisor on the low level either".into()
            }
            Verdict::Holds(_) => {
                "this spec loses nothing: the closed loop equals the low-level optimum".into()
            }
            Verdict::Violated(run) if run.is_empty() => {
                "this spec loses everything: it has a supervisor only on the low level".into()
            }
            Verdict::Violated(run) => format!(
                "this spec loses the run {}:\nthe optimal supervisor allows it, and this one forbids its last event",
                self.say.run(run)
            ),
            Verdict::Unknown(()) => "whether this spec loses anything is not known".into(),
        }
    }

    /// A failed condition matters only if optimality could not be shown another way.
    pub(super) fn not_optimal(
        &self,
        supervisor: &Supervisor,
        outcome: &SynthesisResult,
    ) -> Option<Diagnostic> {
        let (statement, conditions, say) =
            (&supervisor.statement, &supervisor.solution.conditions, &self.say);
        if outcome.optimal.holds() {
            return None;
        }
        let hidden = outcome
            .remedy
            .iter()
            .next()
            .map_or(statement.span, |event| self.model.event(event).span);
        let about = |code, message: &str, note: String, run: &[Event]| {
            Diagnostic::new(code, hidden, message)
                .label("not high-level")
                .note(note)
                .witness(say.witness(run))
        };
        let goal = |continuation| match continuation {
            Continuation::Event(event) => say.event(event),
            Continuation::Marking => "a marked state".into(),
        };
        let warning = if let Some(MissingContinuation { run, continuation }) =
            conditions.lcc.witness()
        {
            let note = format!(
                "{}, {} seems impossible to prevent,\nyet the plant gets to it only by a controllable low-level event",
                say.after(run),
                goal(*continuation)
            );
            about(
                LCC_VIOLATED,
                "the abstraction hides an event that the supervisor could disable",
                note,
                run,
            )
        } else if let Some(MissingContinuation { run, continuation }) =
            conditions.observer.witness()
        {
            let note = format!(
                "{}, the high level expects {},\nyet no low-level events take the plant there",
                say.after(run),
                goal(*continuation)
            );
            about(
                OBSERVER_VIOLATED,
                "the abstraction hides a choice that the plant makes",
                note,
                run,
            )
        } else if conditions.moc.holds() {
            let message =
                format!("{} is not proved to be maximally permissive", say.supervisor(statement));
            Diagnostic::new(NOT_SHOWN_OPTIMAL, hidden, message).label("not high-level")
        } else {
            return None;
        };
        let warning = self.point_at_supervisor(warning, statement).note(self.loss(outcome));
        Some(warning.fix(self.promotion(statement, &outcome.remedy)))
    }
}
