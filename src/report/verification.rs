//! The verifier's verdicts on controllers and properties, with their grounds.

use super::Page;
use super::markup::{Html, counted, html, prose};
use super::verdicts::{CONTROLLABLE, NONBLOCKING, OBSERVABLE, PERMISSIVE, Row, SAFE, size};
use crate::automata::Run;
use crate::compiler::{Judged, Verification};
use crate::model::Role;
use crate::system::Claim;
use crate::verify::Verdict;

impl Page<'_> {
    pub(super) fn verified(&self, verification: &Verification) -> Html {
        let subject = match &verification.controllers {
            Judged::Controllers(ids) => {
                html!("under the control of {}", self.component_links(ids.clone()))
            }
            _ => html!(
                "with the requirements in the place of a controller, since the model has none"
            ),
        };
        let explored = verification.verdicts.explored.as_ref();
        html!(
            "hscc examined {} {}.{}{}",
            counted(self.declared(Role::Plant).count(), "plant"),
            subject,
            explored.map(|it| size(&it.states)),
            verification.verdicts.refused_start.as_ref().map(|run| html!(
                " <strong>Some starts are refused</strong>, such as that of {}, and the verdicts \
                 are about the others.",
                self.run_link(run, html!("A start that is refused"))
            ))
        )
    }

    pub(super) fn on_controllers(&self, verification: &Verification) -> Vec<Row> {
        let it = &*verification.verdicts;
        let row = |found: &Verdict, title, meaning, flaw| {
            Row::new(found.word(), title, meaning, self.grounds(found, flaw))
        };
        let mut rows = vec![
            row(&it.safe, "Safe.", SAFE, "A run whose last step is not safe"),
            row(
                &it.controllable,
                "Controllable.",
                CONTROLLABLE,
                "A run whose last event is refused, and cannot be stopped",
            ),
            row(
                &it.observable,
                "Observable.",
                OBSERVABLE,
                "One of two runs that look alike, and get opposite decisions",
            ),
            row(
                &it.nonblocking,
                "Nonblocking.",
                NONBLOCKING,
                "A run after which no marked state can be reached",
            ),
            row(
                &it.permissive,
                "Maximally permissive.",
                PERMISSIVE,
                "A run that is refused without need",
            ),
        ];
        if it.nonblocking == Verdict::Unknown(None) {
            rows[3].grounds = html!("This is judged only once the closed loop is safe.");
        }
        rows[4].grounds = match (&it.permissive, &verification.controllers) {
            (Verdict::Holds, _) if verification.has_flaw() => html!(
                "Every run of the best supervisor is allowed. That does not make this closed loop \
                 correct: a verdict above is violated."
            ),
            (Verdict::Holds, Judged::Specs) => {
                html!("Only what the requirements forbid is refused.")
            }
            (Verdict::Holds, _) => html!("Every run of the best supervisor is allowed."),
            (Verdict::Unknown(_), _) if verification.lacks_requirements => {
                html!("The file states no requirement, so there is nothing to compare with.")
            }
            (Verdict::Unknown(_), _) => {
                html!("The best supervisor is too large to compare with.")
            }
            _ => html!("{} That costs freedom, not safety.", rows[4].grounds),
        };
        rows
    }

    fn grounds(&self, found: &Verdict, flaw: &str) -> Html {
        let is_explored =
            self.analysis.verification.iter().any(|it| it.verdicts.explored.is_some());
        let link = |run: &Run| self.run_link(run, html!("{}", flaw));
        match found {
            Verdict::Holds if is_explored => {
                html!("It was checked for every state that the closed loop can reach.")
            }
            Verdict::Holds => html!("It was proved without a search of the whole closed loop."),
            Verdict::Violated(runs) if runs.is_empty() => {
                html!("See the <a href=\"#findings\">findings</a>.")
            }
            Verdict::Violated(runs) => {
                html!("{}: {}.", flaw, Html::joined(runs.iter().map(link), " and "))
            }
            Verdict::Unknown(Some(_)) => html!("The search passed its limit."),
            Verdict::Unknown(None) => html!("This was not judged."),
        }
    }

    pub(super) fn on_properties(&self, verification: &Verification) -> Vec<Row> {
        let mut rows = Vec::new();
        for (property, found) in verification.on_properties() {
            let title = prose(&format!("Property {}.", property.quoted()));
            let flaw = "A run whose last step breaks it";
            let kept = found.kept.is_violated().then(|| self.grounds(&found.kept, flaw));
            let broken = property.claims.iter().zip(&found.claims).filter(|it| it.1.is_violated());
            let broken = broken.map(|(&span, claimed)| {
                let written = self.stated.claims.iter().find(|it| it.span == span);
                let why = match written.map(|it| &it.claim) {
                    Some(Claim::Possible(events)) => html!(
                        "No run has {}.",
                        self.event_links(events.intersection(&found.impossible).iter())
                    ),
                    Some(Claim::Reachable(_)) => html!("No run gets there."),
                    _ => self.grounds(claimed, "A run after which the goal is out of reach"),
                };
                html!("{} {} {}", self.sources.quotation(span), self.sources.link(span), why)
            });
            let mut grounds = Html::joined(kept.into_iter().chain(broken), "<br>");
            if grounds.is_empty() {
                grounds = self.grounds(found.overall(), flaw);
            }
            let meaning = "Each of its statements is true of the closed loop.";
            rows.push(Row { word: found.overall().word(), title, meaning, grounds });
        }
        rows
    }
}
