//! The errors of a model that is too large.

use super::adviser::Adviser;
use super::phrases::list;
use crate::automata::{Exhausted, Resource};
use crate::control::HighLevel;
use crate::diagnostics::catalogue::control::LIMIT_EXCEEDED;
use crate::diagnostics::{Diagnostic, Span};
use crate::outcome::{Origin, Request, wording};
use crate::system::encoding::Culprit;

impl Adviser<'_> {
    /// `statement` is `None` for the work on all supervisors together. The symbolic engine names a
    /// `culprit`.
    pub(super) fn limit(
        &self,
        request: Option<&Request>,
        span: Span,
        limit: &Exhausted,
        culprit: Option<&Culprit>,
    ) -> Diagnostic {
        let mebibytes = self.options.limits.mebibytes();
        let subject =
            request.map_or("all supervisors together".into(), |it| self.say.supervisor(it));
        let excess = match limit.resource {
            Resource::Memory => format!("more than the limit of {mebibytes} MiB"),
            Resource::Work => format!("more work than goes with the limit of {mebibytes} MiB"),
            Resource::Method => "more than decision diagrams can express".into(),
        };
        let message = format!("too large: {} needs {excess}, for {subject}", limit.progress.step);
        let mut error = Diagnostic::new(LIMIT_EXCEEDED, span, message);
        error.notes.extend(match culprit {
            Some(culprit) => self.culprit(culprit),
            None => Vec::from_iter(self.grown_automaton(request, limit)),
        });
        error.notes.extend(limit.progress.growth.map(wording::growth));
        error.notes.extend(self.advice(request, limit, culprit.is_some()).map(String::from));
        error.note(format!("`--limit {}` raises the limit", mebibytes * 4))
    }

    fn grown_automaton(&self, request: Option<&Request>, limit: &Exhausted) -> Option<String> {
        let model = self.model;
        let mut ids: Vec<_> = match request {
            Some(request) => request.problem.components().collect(),
            None => (0..model.sources.len()).collect(),
        };
        ids.retain(|&id| model.component(id).events().intersects(&limit.events));
        let (grown, states) = (self.say.components(ids), limit.progress.states);
        (!grown.is_empty())
            .then(|| format!("the automaton made from {grown} would have {states} states or more"))
    }

    fn culprit(&self, culprit: &Culprit) -> Vec<String> {
        match culprit {
            Culprit::Diagrams(slots) => {
                let declared = slots.iter().filter(|it| self.model.is_written(it.component()));
                let names: Vec<_> = declared.map(|&slot| self.model.slot_name(slot)).collect();
                let names = list(names.iter().map(String::as_str));
                Vec::from_iter(
                    (!names.is_empty()).then(|| format!("the diagrams grew most at {names}")),
                )
            }
            Culprit::Observer { cluster, splitting } => {
                let cluster = self.say.components(cluster.iter().copied());
                let grown = format!("the observer that tracks the hidden state of {cluster} grew");
                let events = self.say.events(splitting.iter());
                let split = format!("observing some of {events} would split it");
                [grown].into_iter().chain((!splitting.is_empty()).then_some(split)).collect()
            }
        }
    }

    fn advice(
        &self,
        request: Option<&Request>,
        limit: &Exhausted,
        is_symbolic: bool,
    ) -> impl Iterator<Item = &'static str> {
        let options = self.options;
        let is_one_for_all = request
            .is_some_and(|it| it.origin == Origin::Main && !it.problem.specs.is_empty())
            && limit.progress.growth.is_none();
        let advice = [
            (options.flat && !is_symbolic, "leave out `--flat`, to synthesise on an abstraction"),
            (
                options == options.only_automata() && limit.progress.growth.is_none(),
                "leave out `--engine explicit`, to get a supervisor of guards",
            ),
            (is_one_for_all, "try `--modular`, for one small supervisor for each spec"),
            (
                request.is_some_and(|it| it.is_declared() && it.problem.specs.len() > 1),
                "try giving the specs to several supervisors",
            ),
            (
                request.is_some_and(|it| matches!(it.problem.high, HighLevel::Declared(_))),
                "try fewer high-level events, or `high auto;` inside a `supervisor` declaration",
            ),
        ];
        advice.into_iter().filter_map(|(applies, advice)| applies.then_some(advice))
    }
}
