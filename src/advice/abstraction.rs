//! Warnings about an abstraction that may cost the supervisor some freedom.

use super::adviser::{Adviser, for_supervisor};
use crate::automata::{Alphabet, Event};
use crate::control::{
    Answer, Continuation, MissingContinuation, MocWitness, Searched, SynthesisResult,
};
use crate::diagnostics::catalogue::control::*;
use crate::diagnostics::{Code, Diagnostic};
use crate::outcome::{Request, Solved, wording};

impl Adviser<'_> {
    pub(super) fn moc(&self, supervisor: &Solved) -> Option<Diagnostic> {
        let conditions = &supervisor.solution.conditions;
        let warning = match &conditions.moc {
            Answer::Holds(_) => return None,
            Answer::Violated(witness) => self.moc_violated(supervisor, witness),
            Answer::Unknown(Searched(depth)) => {
                let message =
                    "the abstraction may hide an observation that the supervisor could use";
                let reach = depth.map_or("the search passed its limit before it got anywhere".into(), |depth| {
                    format!("no counterexample has blocks of up to {depth} events, and no proof was found")
                });
                self.blame(MOC_UNKNOWN, message, supervisor, conditions.moc_repair.as_slice(), &[])
                    .note(reach)
            }
        };
        let warning = self.point_at_supervisor(warning, &supervisor.request);
        let warning =
            supervisor.result().into_iter().fold(warning, |it, found| it.note(self.loss(found)));
        Some(warning.fix(self.promotion(&supervisor.request, &conditions.moc_repair)))
    }

    /// Past a limit, the error says this instead.
    pub(super) fn large_abstraction(&self, supervisor: &Solved) -> Option<Diagnostic> {
        let growth = supervisor.solution.growth.filter(|_| supervisor.result().is_some())?;
        let request = &supervisor.request;
        let message =
            format!("the abstraction of {} costs more than it saves", self.say.supervisor(request));
        let note = Diagnostic::new(LARGE_ABSTRACTION, request.span, message);
        Some(note.note(wording::growth(growth)))
    }

    fn moc_violated(&self, supervisor: &Solved, witness: &MocWitness) -> Diagnostic {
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
        supervisor: &Solved,
        first: &[Event],
        second: &[Event],
    ) -> Diagnostic {
        let (observable, high) = (supervisor.observable(), &supervisor.solution.high);
        let culprit = |suspects: &[Event], only: Alphabet| {
            let event = only.project(suspects).first().copied().or(only.iter().next());
            event.map_or(supervisor.request.span, |event| self.model.event(event).span)
        };
        Diagnostic::new(code, culprit(first, observable.difference(high)), message)
            .label("observable, but not high-level")
            .also(culprit(second, high.difference(observable)), "high-level, but not observable")
    }

    fn point_at_supervisor(&self, diagnostic: Diagnostic, request: &Request) -> Diagnostic {
        if !request.is_declared() && !self.options.modular {
            return diagnostic;
        }
        diagnostic.also(request.span, for_supervisor(request))
    }

    /// What the abstraction means for this spec.
    fn loss(&self, result: &SynthesisResult) -> String {
        match &result.optimal {
            Answer::Holds(_) if result.supervisor.is_empty() => {
                "this spec loses nothing: it has no supervisor on the low level either".into()
            }
            Answer::Holds(_) => {
                "this spec loses nothing: the closed loop equals the low-level optimum".into()
            }
            Answer::Violated(run) if run.is_empty() => {
                "this spec loses everything: it has a supervisor only on the low level".into()
            }
            Answer::Violated(run) => format!(
                "this spec loses the run {}:\nthe optimal supervisor allows it, and this one forbids its last event",
                self.say.run(run)
            ),
            Answer::Unknown(()) => "whether this spec loses anything is not known".into(),
        }
    }

    /// A failed condition matters only if optimality could not be shown another way.
    pub(super) fn not_optimal(
        &self,
        supervisor: &Solved,
        result: &SynthesisResult,
    ) -> Option<Diagnostic> {
        let (request, conditions, say) =
            (&supervisor.request, &supervisor.solution.conditions, &self.say);
        if result.optimal.holds() {
            return None;
        }
        let hidden =
            result.remedy.iter().next().map_or(request.span, |event| self.model.event(event).span);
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
                format!("{} is not proved to be maximally permissive", say.supervisor(request));
            Diagnostic::new(NOT_SHOWN_OPTIMAL, hidden, message).label("not high-level")
        } else {
            return None;
        };
        let warning = self.point_at_supervisor(warning, request).note(self.loss(result));
        Some(warning.fix(self.promotion(request, &result.remedy)))
    }
}
