//! The verdicts on the whole closed loop, each with its meaning and its grounds.

use super::Page;
use super::markup::{Html, counted, html, prose, table};
use crate::diagnostics::Severity;
use crate::model::Role;
use crate::outcome::{Assessment, Judged, Piece, Prose, Verdict, Verification, wording};
use crate::system::encoding::BigUint;

fn size(states: &BigUint) -> Html {
    let text = wording::states(states);
    match text.split_once('^').and_then(|(base, rest)| Some((base, rest.split_once(' ')?))) {
        Some((base, (power, noun))) => {
            html!(" The closed loop has {}<sup>{}</sup> {}.", base, power, noun)
        }
        None => html!(" The closed loop has {}.", text),
    }
}

pub fn badge(class: &'static str, text: &str) -> Html {
    html!("<span class=\"badge {}\">{}</span>", class, text)
}

impl Page<'_> {
    /// The counts for the head of the page, and the section.
    pub(super) fn verdicts(&self) -> (Html, Html) {
        let verification = self.outcome.verification.as_ref();
        let scope = match verification.filter(|_| self.judged().is_some()) {
            Some(verification) => self.verified(verification),
            None => self.synthesised(),
        };
        let mut rows = self.outcome.assessments();
        // A reviewer asks this first.
        crate::sorting::by_key(&mut rows, |it| it.key != "safe");
        rows.extend(verification.into_iter().flat_map(|it| it.on_properties()).map(|it| it.1));
        let verdicts = [Verdict::Violated, Verdict::Unknown, Verdict::Holds].map(|verdict| {
            let (count, word) =
                (rows.iter().filter(|it| it.verdict == verdict).count(), verdict.word());
            let verb = if verdict == Verdict::Holds && count > 1 { "hold" } else { word };
            (count > 0).then(|| badge(word, &format!("{} {verb}", counted(count, "claim"))))
        });
        let findings = [Severity::Error, Severity::Warning, Severity::Note].map(|severity| {
            let count =
                self.outcome.diagnostics.iter().filter(|it| it.severity == severity).count();
            let word = super::findings::severity_word(severity);
            (count > 0).then(|| html!("<a href=\"#findings\">{}</a>", counted(count, word)))
        });
        let body = html!(
            "<p>{}</p>\n{}<p class=\"aside\">A <i>plant</i> says what the machine can do, and a \
             <i>requirement</i> what it may do. The <i>closed loop</i> is the plants under control. \
             <i>Unknown</i> means that there is neither a proof nor a counterexample. Every verdict \
             is about the model, and holds for the machine only as far as the plants describe it.</p>\n",
            scope,
            self.verdict_table(&rows)
        );
        (Html::joined(verdicts.into_iter().chain(findings).flatten(), " "), body)
    }

    pub(super) fn verdict_table(&self, rows: &[Assessment]) -> Html {
        let row = |it: &Assessment| {
            html!(
                "<tr><td>{}</td><th scope=\"row\"><b>{}</b> {}</th><td>{}</td></tr>\n",
                badge(it.word(), it.word()),
                prose(&it.title),
                it.meaning,
                self.with_links(&it.grounds)
            )
        };
        table("verdicts", &["Verdict", "Claim", "Grounds"], rows.iter().map(row).collect())
    }

    fn with_links(&self, Prose(pieces): &Prose) -> Html {
        let piece = |piece: &Piece| match piece {
            Piece::Words(words) => Html::trusted((*words).into()),
            Piece::Text(text) => prose(text),
            Piece::Run(run, shows) => self.run_link(run, html!("{}", shows)),
            Piece::HighLevelRun(run) => prose(&self.say.run(run)),
            Piece::Events(events) => self.event_links(events.iter()),
            &Piece::Quotation(span) => {
                html!("{} {}", self.sources.quotation(span), self.sources.link(span))
            }
            Piece::Findings => html!("<a href=\"#findings\">findings</a>"),
            Piece::LineBreak => html!("<br>"),
        };
        pieces.iter().map(piece).collect()
    }

    fn synthesised(&self) -> Html {
        let supervisors = &self.outcome.supervisors;
        let (unenforced, enforced): (Vec<_>, Vec<_>) =
            self.declared(Role::Spec).partition(|&id| self.is_unenforced(id));
        let states = match &supervisors[..] {
            [only] if only.problem().plants.len() == self.stated.with_role(Role::Plant).count() => {
                only.closed_loop_states.as_ref()
            }
            _ => None,
        };
        let is_restricted = supervisors.iter().any(|it| it.accepted_starts().is_some());
        html!(
            "hscc made {} for {} and {}.{}{}{}",
            counted(supervisors.len(), "supervisor"),
            counted(self.declared(Role::Plant).count(), "plant"),
            counted(enforced.len(), "requirement"),
            states.map(size),
            self.component_links(unenforced).within(|it| {
                html!(" <strong>No supervisor enforces {}</strong>, so no verdict covers that.", it)
            }),
            is_restricted.then(|| html!(
                " <strong>Some starts are refused</strong>, and the verdicts are about the \
                 <a href=\"#supervisors\">others</a>."
            ))
        )
    }

    fn verified(&self, verification: &Verification) -> Html {
        let subject = match &verification.controllers {
            Judged::Controllers(ids) => {
                html!("under the control of {}", self.component_links(ids.clone()))
            }
            _ => html!(
                "with the requirements in the place of a controller, since the model has none"
            ),
        };
        html!(
            "hscc examined {} {}.{}{}",
            counted(self.declared(Role::Plant).count(), "plant"),
            subject,
            verification.states().map(size),
            verification.verdicts.refused_start.as_ref().map(|run| html!(
                " <strong>Some starts are refused</strong>, such as that of {}, and the verdicts \
                 are about the others.",
                self.run_link(run, html!("A start that is refused"))
            ))
        )
    }
}
