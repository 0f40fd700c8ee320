//! The verdicts on the whole closed loop, each with its meaning and its grounds.

use super::Page;
use super::markup::{Html, counted, html, prose, table};
use crate::compiler::Rechecked;
use crate::compiler::wording::{self, verdict};
use crate::control::symbolic::BigUint;
use crate::control::{Ground, Nonblocking, Optimality, Proof, Verdict};
use crate::diagnostics::Severity;
use crate::model::Role;

pub const SAFE: &str = "No run breaks a requirement or takes a variable out of its range.";
pub const CONTROLLABLE: &str = "Control never has to stop an event that it cannot stop.";
pub const OBSERVABLE: &str = "No decision depends on something that control cannot see.";
pub const NONBLOCKING: &str = "Whatever has happened, the system can still reach a marked state, \
    in which its tasks are complete.";
pub const PERMISSIVE: &str = "No supervisor that keeps these guarantees, and disables only events \
    that it can observe, allows more.";

pub struct Row {
    /// `holds`, `violated` or `unknown`.
    pub word: &'static str,
    pub title: Html,
    pub meaning: &'static str,
    pub grounds: Html,
}

impl Row {
    pub fn new(word: &'static str, title: &str, meaning: &'static str, grounds: Html) -> Self {
        Self { word, title: html!("{}", title), meaning, grounds }
    }
}

pub fn verdict_table(rows: &[Row]) -> Html {
    let row = |it: &Row| {
        html!(
            "<tr><td>{}</td><th scope=\"row\"><b>{}</b> {}</th><td>{}</td></tr>\n",
            badge(it.word, it.word),
            it.title,
            it.meaning,
            it.grounds
        )
    };
    table("verdicts", &["Verdict", "Claim", "Grounds"], rows.iter().map(row).collect())
}

pub fn size(states: &BigUint) -> Html {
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
        let verification = self.analysis.verification.as_ref();
        let (scope, mut rows) = match verification.filter(|_| self.judged().is_some()) {
            Some(verification) => (self.verified(verification), self.on_controllers(verification)),
            None => (self.synthesised(), self.on_supervisors()),
        };
        rows.extend(verification.into_iter().flat_map(|it| self.on_properties(it)));
        let verdicts = ["violated", "unknown", "holds"].map(|word| {
            let count = rows.iter().filter(|row| row.word == word).count();
            let verb = if word == "holds" && count > 1 { "hold" } else { word };
            (count > 0).then(|| badge(word, &format!("{} {verb}", counted(count, "claim"))))
        });
        let findings = [Severity::Error, Severity::Warning, Severity::Note].map(|severity| {
            let count =
                self.analysis.diagnostics.iter().filter(|it| it.severity == severity).count();
            let word = super::findings::severity_word(severity);
            (count > 0).then(|| html!("<a href=\"#findings\">{}</a>", counted(count, word)))
        });
        let body = html!(
            "<p>{}</p>\n{}<p class=\"aside\">A <i>plant</i> says what the machine can do, and a \
             <i>requirement</i> what it may do. The <i>closed loop</i> is the plants under control. \
             <i>Unknown</i> means that there is neither a proof nor a counterexample. Every verdict \
             is about the model, and holds for the machine only as far as the plants describe it.</p>\n",
            scope,
            verdict_table(&rows)
        );
        (Html::joined(verdicts.into_iter().chain(findings).flatten(), " "), body)
    }

    fn synthesised(&self) -> Html {
        let supervisors = &self.analysis.supervisors;
        let (unenforced, enforced): (Vec<_>, Vec<_>) =
            self.declared(Role::Spec).partition(|&id| self.is_unenforced(id));
        let states = match &supervisors[..] {
            [only] if only.statement.plants.len() == self.stated.with_role(Role::Plant).count() => {
                only.closed_loop_states.as_ref()
            }
            _ => None,
        };
        let is_restricted = supervisors.iter().any(|it| it.start_condition(self.stated).is_some());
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

    fn on_supervisors(&self) -> Vec<Row> {
        let Some(together) = &self.analysis.together else { return Vec::new() };
        if self.analysis.supervisors.is_empty() {
            return Vec::new();
        }
        let safe = html!("By construction: synthesis removes every step that would do so.");
        let controllable = html!(
            "By construction: supervisors disable only controllable events that they observe, and \
             early enough."
        );
        let mut rows = vec![
            Row::new("holds", "Safe.", SAFE, safe),
            Row::new("holds", "Controllable.", CONTROLLABLE, controllable),
            self.nonblocking(&together.nonblocking),
            self.permissive(&together.optimal),
        ];
        let (word, grounds) = match self.analysis.rechecked {
            Some(Rechecked::Confirmed) => ("holds", "It ran to its end, and found nothing wrong."),
            Some(Rechecked::Refuted) => ("violated", "See the findings."),
            Some(Rechecked::Unfinished) => (
                "unknown",
                "It found nothing wrong before its share of work ran out. `--recheck always` gives it more.",
            ),
            Some(Rechecked::Skipped) | None => ("unknown", "It was turned off."),
        };
        let meaning = "A verifier that shares no algorithm with synthesis also finds the closed \
            loop safe, controllable and nonblocking.";
        rows.push(Row::new(word, "Second check.", meaning, prose(grounds)));
        rows
    }

    pub(super) fn nonblocking(&self, found: &Nonblocking) -> Row {
        let grounds = match found {
            Verdict::Holds(Proof::Construction) => {
                html!("By construction: synthesis removes every state from which it cannot.")
            }
            Verdict::Holds(Proof::Observer) => html!(
                "It holds on a simplified plant, and the real plant can follow each of that \
                 one's ways to a marked state (the observer property)."
            ),
            Verdict::Holds(Proof::Search) => {
                html!("A search of the closed loop found no way to get stuck.")
            }
            Verdict::Violated(run) => {
                html!("It cannot after {}.", self.run_link(run, html!("A run that blocks")))
            }
            Verdict::Unknown(_) => html!("The search passed its limit."),
        };
        Row::new(verdict(found), "Nonblocking.", NONBLOCKING, grounds)
    }

    pub(super) fn permissive(&self, found: &Optimality) -> Row {
        let simplified =
            |why| html!("Synthesis used a simplified plant. That loses nothing, since {}.", why);
        let grounds = match found {
            Verdict::Holds(Ground::Flat) => {
                html!("Synthesis used the whole plant, and removed only what it had to.")
            }
            Verdict::Holds(Ground::Conditions) => {
                simplified("it meets three conditions: MOC, the observer property and LCC")
            }
            Verdict::Holds(Ground::ObservationsKept) => {
                simplified("it keeps every observable event")
            }
            Verdict::Holds(Ground::MocAndControllable) => {
                simplified("all its events are controllable, and it meets the condition MOC")
            }
            Verdict::Holds(Ground::SameAsFullyObserved) => {
                simplified("a supervisor that saw all its events would allow no more")
            }
            Verdict::Holds(Ground::Comparison) => {
                html!("The closed loop was compared with the best possible one, and equals it.")
            }
            Verdict::Holds(Ground::LocalOptima) => html!(
                "Each supervisor is the best for its own plants, and nothing outside those can \
                 keep them from an event that it cannot disable."
            ),
            Verdict::Violated(run) => html!(
                "The best supervisor allows {}, which is refused here. That costs freedom, not safety.",
                self.run_link(run, html!("A run that is refused without need"))
            ),
            Verdict::Unknown(()) => {
                html!("No proof was found. At worst that costs freedom, not safety.")
            }
        };
        Row::new(verdict(found), "Maximally permissive.", PERMISSIVE, grounds)
    }
}
