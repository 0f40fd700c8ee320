//! The diagnostics for the verdicts on controllers.

use super::{MOST_LABELS, VerificationAdviser, undecided};
use crate::automata::Event;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::verification::*;
use crate::model::{ComponentId, Role};
use crate::outcome::{Judged, Verification};
use crate::system::Objection;
use crate::verify::Finding;

impl VerificationAdviser<'_> {
    pub(super) fn on_controllers(&self) -> Vec<Diagnostic> {
        let verdicts = &*self.verification.verdicts;
        let found = [
            verdicts.controllable.runs().first().map(|run| self.uncontrollable(run)),
            verdicts.observable.runs().first_chunk().map(|[a, b]| self.unobservable(a, b)),
            verdicts.safe.runs().first().map(|run| self.unsafe_run(run)),
            verdicts.nonblocking.runs().first().map(|run| self.blocking(run)),
            self.undecided(),
            verdicts.refused_start.as_ref().map(|run| self.refused_start(run)),
            verdicts.permissive.runs().first().and_then(|run| self.too_strict(run)),
        ];
        found.into_iter().flatten().collect()
    }

    fn uncontrollable(&self, run: &[Event]) -> Diagnostic {
        let step = self.say.last_step(run);
        let message = |name: &str| match self.verification.controllers {
            Judged::Specs => format!("{name} forbids {step}, and that event is uncontrollable"),
            _ => format!("{name} refuses {step}, and that event is uncontrollable"),
        };
        let error = self.blaming(NOT_CONTROLLABLE, run, |it| self.is_refusal(it), message);
        match self.verification.controllers {
            Judged::Specs => error.note("the model has no controller, so its specs stand in").note(
                "to judge what `hscc build` wrote, verify a file that imports this one and has \
                     `import controller Built from \"out/Main.hsc\";`",
            ),
            _ => error,
        }
    }

    fn unobservable(&self, allowed: &[Event], refused: &[Event]) -> Diagnostic {
        if self.say.is_start(refused) {
            let message =
                |name: &str| format!("{name} refuses a start by something that it cannot see");
            return self
                .blaming(NOT_OBSERVABLE, refused, |it| self.is_refusal(it), message)
                .note(format!("{} is accepted", self.say.last_step(allowed)))
                .note(format!("{} is refused", self.say.last_step(refused)))
                .note("no observable start event tells the second from the first");
        }
        let event = self.say.run(&refused[refused.len() - 1..]);
        let message =
            |name: &str| format!("{name} decides on {event} by something that it cannot see");
        let [first, second] = [allowed, refused].map(|run| self.say.after(&run[..run.len() - 1]));
        let before = [allowed, refused].into_iter().flat_map(|run| &run[..run.len() - 1]).copied();
        let is_shared_start =
            |it: &Event| self.say.is_start(&[*it]) && allowed.contains(it) && refused.contains(it);
        let unseen: std::collections::BTreeSet<_> =
            before.filter(|it| !self.model.event(*it).observable && !is_shared_start(it)).collect();
        self.blaming(NOT_OBSERVABLE, refused, |it| self.is_refusal(it), message)
            .note(format!("{event} is allowed {first}"))
            .note(format!("{event} is refused {second}"))
            .note(format!("the two differ only in the unobservable {}", self.say.events(unseen)))
    }

    fn unsafe_run(&self, run: &[Event]) -> Diagnostic {
        let (subject, step) = (self.subject(), self.say.last_step(run));
        let is_spec = |it: &Objection| self.task.specs.contains(&it.component);
        let is_forced = run.last().is_some_and(|&it| !self.model.event(it).controllable);
        let allows = if is_forced { "lets the plant do" } else { "allows" };
        let error = if self.blame(run, is_spec).is_some() {
            let message = |name: &str| format!("{subject} {allows} {step}, which breaks {name}");
            self.blaming(NOT_SAFE, run, is_spec, message)
        } else {
            let message =
                |name: &str| format!("{subject} {allows} {step}, which {name} cannot do properly");
            self.blaming(NOT_SAFE, run, |it| self.is_fault(it), message)
        };
        self.label_last_chance(error, run)
    }

    fn blocking(&self, run: &[Event]) -> Diagnostic {
        let (subject, span) = (self.subject(), self.controller_span());
        if self.verification.states().is_some_and(|count| *count == 0_u32.into()) {
            return Diagnostic::new(
                CONTROLLER_BLOCKS,
                span,
                format!("{subject} has no way to start"),
            );
        }
        let message = match self.verification.controllers {
            Judged::Specs => format!("{subject} blocks {}", self.say.after(run)),
            _ => format!("with {subject}, the plant blocks {}", self.say.after(run)),
        };
        let error = Diagnostic::new(CONTROLLER_BLOCKS, span, message)
            .note("no marked state can be reached from there")
            .witness(self.say.witness(run));
        let is_marking = |id: &ComponentId| self.model.component(*id).role != Role::Property;
        let marking = (0..self.model.sources.len()).filter(is_marking);
        self.label_refusals(self.say.label_unfinished(error, marking, run), run)
    }

    /// Points at the lines that refuse what the plant could do after `run`.
    fn label_refusals(&self, diagnostic: Diagnostic, run: &[Event]) -> Diagnostic {
        let (stepper, at) = (self.say.stepper(), self.say.stepper().after(run));
        let refusal = |event: Event| {
            let objections = stepper.step(&at, event).objections;
            let is_plant = |&id: &ComponentId| self.model.component(id).role == Role::Plant;
            let is_possible = stepper.users(event).iter().any(is_plant)
                && !objections.iter().any(|it| stepper.prevents(it));
            let objection = objections.iter().find(|it| is_possible && self.is_refusal(it))?;
            let mut label = self.label(objection, &at, Some(event));
            // The message of this diagnostic names no event for "then" to follow.
            if label.message.starts_with("then ") {
                label.message = format!("refuses {}: {}", self.say.event(event), label.message);
            }
            Some(label)
        };
        let refusals = (0..self.model.events.len() as Event).filter_map(refusal).take(MOST_LABELS);
        refusals.fold(diagnostic, |diagnostic, it| diagnostic.also(it.span, it.message))
    }

    fn refused_start(&self, run: &[Event]) -> Diagnostic {
        let message = |name: &str| format!("{name} refuses {}", self.say.last_step(run));
        self.blaming(REFUSED_START, run, |it| self.is_refusal(it), message)
            .note("the verdicts are about the other starts")
    }

    /// `None` for an uncontrollable event, which has an error of its own.
    fn too_strict(&self, run: &[Event]) -> Option<Diagnostic> {
        let step = self.say.last_step(run);
        let message = |name: &str| format!("{name} refuses {step}, which the optimum allows");
        let is_choice = self.say.is_start(run) || self.model.event(*run.last()?).controllable;
        is_choice
            .then(|| self.blaming(CONTROLLER_TOO_STRICT, run, |it| self.is_refusal(it), message))
    }

    fn undecided(&self) -> Option<Diagnostic> {
        let mut open = Vec::from_iter(Verification::findings(&self.verification.verdicts));
        open.retain(|(key, it)| {
            matches!(it, Finding::Unknown(Some(_))) && *key != "maximally_permissive"
        });
        let Some((_, Finding::Unknown(Some(limit)))) = open.first() else { return None };
        let keys: Vec<_> = open.iter().map(|(key, _)| *key).collect();
        let what = format!("{} is {}", self.subject(), keys.join(", "));
        Some(undecided(self.controller_span(), &what, limit, self.options))
    }
}
