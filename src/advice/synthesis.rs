//! All findings of a compilation, in the order in which they are shown.

use rustc_hash::FxHashSet;

use super::adviser::Adviser;
use crate::control::Answer;
use crate::database::front;
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::{BLOCKING_PLANT, NO_SUPERVISOR};
use crate::outcome::{Outcome, Purpose, Request, Solved};

impl Adviser<'_> {
    /// With those of the front end first, and without those that are silenced.
    pub fn diagnostics(mut self, outcome: &Outcome) -> Vec<Diagnostic> {
        outcome.evidence.stop.iter().for_each(|stop| self.stop(stop));
        outcome.evidence.whole.iter().for_each(|whole| self.synthesis(outcome, whole));
        self.merge_repeats();
        let verified = outcome.verification.iter().flat_map(|it| self.on_verification(it));
        let unjudged =
            (self.options.purpose != Purpose::Inspect).then(|| self.unjudged_controller());
        let front = front(self.db, self.root);
        let found = self.found.iter().cloned().chain(verified).chain(unjudged.flatten());
        front
            .diagnostics
            .iter()
            .cloned()
            .chain(found.filter(|it| !front.silencing.silences(it)))
            .collect()
    }

    fn synthesis(&mut self, outcome: &Outcome, whole: &Request) {
        let (evidence, supervisors) = (&outcome.evidence, &outcome.supervisors[..]);
        self.check_declarations(&evidence.requests);
        self.check_high_levels(&evidence.requests);
        self.plant_block(evidence.plant_block.as_deref());
        self.fault(evidence.fault.as_deref(), whole);
        supervisors.iter().filter(|it| !it.is_coordinator()).for_each(|it| self.supervisor(it));
        let Some(together) = &outcome.together else { return };
        self.together(together, whole, supervisors, evidence.diagnosis.as_ref());
        supervisors.iter().for_each(|it| self.reduction(it));
        if outcome.is_usable() {
            evidence.never_allowed.iter().for_each(|it| self.never_allowed(it, whole, supervisors));
            self.lost_together(together, supervisors);
            self.restricted_starts(supervisors);
        }
    }

    fn supervisor(&mut self, supervisor: &Solved) {
        let request = &supervisor.request;
        let mut found: Vec<Diagnostic> = self.moc(supervisor).into_iter().collect();
        found.extend(self.large_abstraction(supervisor));
        match &supervisor.solution.result {
            Err(limit) => found.push(self.limit(
                Some(request),
                request.span,
                limit,
                supervisor.solution.culprit.as_ref(),
            )),
            Ok(result) if result.supervisor.is_empty() => {
                match self.repeats.get_mut(&(NO_SUPERVISOR, request.span)) {
                    Some((_, again)) => *again += usize::from(request.title.is_none()),
                    None => found.push(self.no_supervisor(supervisor, result)),
                }
            }
            Ok(result) => found.extend(match &result.nonblocking {
                Answer::Violated(run) => Some(self.blocking_loop(request, result, run)),
                Answer::Unknown(limit) => {
                    limit.as_ref().map(|it| self.limit(Some(request), request.span, it, None))
                }
                Answer::Holds(_) => self.not_optimal(supervisor, result),
            }),
        }
        found.into_iter().for_each(|diagnostic| self.add_once(request, diagnostic));
    }

    fn merge_repeats(&mut self) {
        for &(index, again) in self.repeats.values().filter(|it| it.1 > 0) {
            self.found[index].notes.push(format!("the same goes for {again} more of this family"));
        }
        // Supervisors may fail for one reason, and a plant that blocks may be that reason.
        let mut errors = FxHashSet::default();
        self.found.retain(|it| {
            it.code != NO_SUPERVISOR || errors.insert((it.primary.span, it.message.clone()))
        });
        self.found.retain(|it| {
            it.code != BLOCKING_PLANT || errors.iter().all(|error| error.0 != it.primary.span)
        });
    }
}
