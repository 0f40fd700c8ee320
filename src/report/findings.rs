//! The compiler's diagnostics, and what the closed loop never allows.

use rustc_hash::FxHashMap;

use super::Page;
use super::markup::{Html, html, prose, table};
use super::verdicts::badge;
use crate::automata::{Event, Run};
use crate::diagnostics::catalogue::control::NEVER_ALLOWED;
use crate::diagnostics::{Diagnostic, Label, Severity};
use crate::model::Role;
use crate::system::Rule;

pub fn severity_word(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

impl Page<'_> {
    /// The gravest first.
    pub(super) fn findings(&self) -> Html {
        let names = self.stated.events.iter().map(|event| event.name.as_str());
        let events: FxHashMap<&str, Event> = names.zip(0..).collect();
        let mut all: Vec<_> = self.outcome.diagnostics.iter().enumerate().collect();
        crate::sorting::by_key(&mut all, |(_, it)| std::cmp::Reverse(it.severity));
        let finding = |(number, it): (usize, &Diagnostic)| {
            let run = it.witness.as_ref().and_then(|witness| {
                witness.events.iter().map(|name| events.get(name.as_str()).copied()).collect()
            });
            self.finding(number, it, run)
        };
        all.into_iter().map(finding).collect()
    }

    fn finding(&self, number: usize, diagnostic: &Diagnostic, run: Option<Run>) -> Html {
        let place = |Label { span, message }: &Label| {
            let (link, line) = (self.sources.link(*span), self.sources.quotation(*span));
            let remark = prose(message).within(|it| html!("<br>{}", it));
            html!("<li>{} {}{}</li>", link, line, remark)
        };
        let places = std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
        let notes = diagnostic.notes.iter().map(|note| html!("<li>{}</li>", prose(note)));
        let (word, message) = (severity_word(diagnostic.severity), prose(&diagnostic.message));
        let witness = run.map(|run| {
            let title = html!("<a href=\"#finding-{}\">Finding</a>: {}", number, message);
            html!("<p>Step by step: {}.</p>", self.run_link(&run, title))
        });
        html!(
            "<article class=\"item finding\" id=\"finding-{}\"><h3>{} {}</h3>\
             <p class=\"aside\">{} ({})</p><ul class=\"places\">{}</ul>{}{}</article>\n",
            number,
            badge(word, word),
            message,
            prose(diagnostic.code.what),
            diagnostic.code.name,
            places.map(place).collect::<Html>(),
            notes.collect::<Html>().within(|it| html!("<ul>{}</ul>", it)),
            witness
        )
    }

    pub(super) fn never(&self) -> Html {
        html!("{}{}", self.never_allowed_events(), self.forbidden_situations())
    }

    fn never_allowed_events(&self) -> Html {
        let all = self.outcome.diagnostics.iter().enumerate();
        let causes = all.filter(|(_, it)| it.code == NEVER_ALLOWED).map(|(number, it)| {
            html!("<li><a href=\"#finding-{}\">Why</a> {}.</li>", number, prose(&it.message))
        });
        let causes = causes.collect::<Html>().within(|it| html!("<ul>{}</ul>\n", it));
        let found = match self.outcome.never_allowed() {
            None if self.judged().is_some() => return causes,
            None => html!("hscc did not search for events that the closed loop never allows."),
            Some(events) if events.is_empty() => html!(
                "hscc found no controllable event that the plants can do and the closed loop never \
                 allows. That search has a limit, so this is no proof."
            ),
            Some(events) => html!(
                "The plants can do these events, and the closed loop never allows them: {}.",
                self.event_links(events.iter())
            ),
        };
        html!("<p>{}</p>\n{}", found, causes)
    }

    fn forbidden_situations(&self) -> Html {
        let enforced = self.declared(Role::Spec).filter(|&id| !self.is_unenforced(id));
        let rows = enforced.flat_map(|id| {
            let rules = self.model.component(id).rules.iter().zip(&self.model.sources[id].rules);
            rules.filter(|(rule, _)| matches!(rule, Rule::Never(_))).map(move |(rule, &span)| {
                html!(
                    "<tr class=\"item\"><td>{}</td><td>{} {}</td></tr>\n",
                    self.expression(rule.condition()),
                    self.component_link(id),
                    self.sources.link(span)
                )
            })
        });
        let verification = self.outcome.verification.as_ref().filter(|_| self.judged().is_some());
        let opening = match verification.is_none_or(|it| it.verdicts.safe.holds()) {
            true => html!("No run of the closed loop leads into these situations."),
            false => html!(
                "The requirements forbid these situations, but <strong>the closed loop is not \
                 proved safe</strong>."
            ),
        };
        table("situations", &["Situation", "Forbidden by"], rows.collect())
            .within(|table| html!("<p>{}</p>\n{}", opening, table))
    }
}
