//! The report to hand over: one HTML page that needs no other file, and is complete without its
//! script. The script adds a filter, and steps through runs on the diagrams.

mod bearing;
mod components;
mod events;
mod findings;
mod markup;
mod naming;
mod restrictions;
mod runs;
mod sources;
mod supervisors;
mod verdicts;

use std::cell::RefCell;

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::{Digest, Sha256};

use crate::advice::Phrases;
use crate::automata::Event;
use crate::database::{Database, Root, front};
use crate::formats::spell;
use crate::model::{ComponentId, Model, Role};
use crate::outcome::{Judged, Outcome};
use crate::system::Expr;
use markup::{Html, code, commas, html};
use naming::Naming;
use sources::Sources;

/// In bytes. A longer condition is broken at its connectives.
const LONGEST_LINE: usize = 110;

/// The page on a build that succeeded, or on a verification that gave verdicts. `command` is how to
/// get it again.
pub fn page(db: &Database, root: Root, outcome: &Outcome, command: &str) -> String {
    let front = front(db, root);
    let sources = Sources::new(db, &front.files);
    let naming = Naming::new(db, &front.model, outcome);
    let supervised = outcome.supervisors.iter().flat_map(|it| &it.request.problem.specs);
    let mut is_supervised = vec![false; front.model.sources.len()];
    supervised.for_each(|&id| is_supervised[id] = true);
    let page = Page {
        outcome,
        stated: &front.model,
        model: &naming.model,
        naming: &naming,
        sources: &sources,
        say: Phrases::new(db, &naming.model),

        is_supervised,
        runs: RefCell::default(),
    };
    page.document(command).to_string()
}

/// What every section draws on. Each section's file adds its methods.
struct Page<'a> {
    outcome: &'a Outcome,
    /// The model that the outcome is about.
    stated: &'a Model,
    /// The same with the page's names, and with the observers.
    model: &'a Model,
    naming: &'a Naming,
    sources: &'a Sources<'a>,
    say: Phrases<'a>,

    /// For each component, whether it is a spec of some supervisor.
    is_supervised: Vec<bool>,
    /// The witnesses that the page has referred to so far.
    runs: RefCell<Vec<runs::Witness>>,
}

impl Page<'_> {
    fn document(&self, command: &str) -> Html {
        let (tally, verdicts) = self.verdicts();
        let (findings, never, supervisors) = (self.findings(), self.never(), self.supervisors());
        let sections = [
            ("verdicts", "Verdicts", verdicts),
            ("findings", "Findings", findings),
            ("never", "Never allowed", never),
            ("runs", "Runs", self.runs()),
            ("events", "Events and guards", self.events()),
            ("requirements", "Requirements", self.components(&[Role::Spec, Role::Property])),
            ("controllers", "Controllers", self.components(&[Role::Controller])),
            ("supervisors", "Supervisors", supervisors),
            ("plants", "Plants", self.components(&[Role::Plant])),
            ("source", "Source", self.sources.section()),
        ];
        let sections = sections.iter().filter(|(.., body)| !body.is_empty());
        let contents =
            sections.clone().map(|(id, title, _)| html!("<a href=\"#{}\">{}</a>", id, title));
        let sections = sections.map(|(id, title, body)| {
            html!("<section id=\"{}\">\n<h2>{}</h2>\n{}</section>\n", id, title, body)
        });
        let kind = if self.judged().is_some() { "Verification report" } else { "Synthesis report" };
        // A checkout on Windows may have changed the line ends, which a browser changes back.
        let [style, script] =
            [include_str!("page.css"), include_str!("page.js")].map(|it| it.replace('\r', ""));
        html!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{2}'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}: {1}</title>
<style>{3}</style>
</head>
<body>
<nav aria-label="Contents">{4}</nav>
<main>
<header>
<p class="kind">{1}</p>
<h1>{0}</h1>
<p class="tally">{5}</p>
<p class="aside">Made by hscc {6} with {7}</p>
</header>
{8}</main>
<script type="module">{9}</script>
</body>
</html>
"#,
            self.sources.root_name(),
            kind,
            BASE64_STANDARD.encode(Sha256::digest(&script)),
            Html::trusted(style),
            contents.collect::<Html>(),
            tally,
            env!("CARGO_PKG_VERSION"),
            code(command),
            sections.collect::<Html>(),
            Html::trusted(script),
        )
    }

    /// What `hscc verify` judged. `None` in a build.
    fn judged(&self) -> Option<&Judged> {
        let judged = self.outcome.verification.as_ref().map(|it| &it.controllers);
        judged.filter(|&it| *it != Judged::Supervisors)
    }

    /// Whether the model's author wrote it, so that it has a place on the page.
    fn is_declared(&self, id: ComponentId) -> bool {
        id < self.stated.sources.len() && self.stated.is_written(id)
    }

    /// Whether it only chooses how to start, and so has no place on the page.
    fn is_start(&self, event: Event) -> bool {
        self.stated.event(event).start.is_some()
    }

    fn declared(&self, role: Role) -> impl Iterator<Item = ComponentId> {
        self.stated.with_role(role).filter(|&id| self.is_declared(id))
    }

    /// Whether it is a spec that the verdicts say nothing of.
    fn is_unenforced(&self, id: ComponentId) -> bool {
        self.model.component(id).role == Role::Spec
            && self.judged().is_none()
            && !self.is_supervised[id]
    }

    fn component_link(&self, id: ComponentId) -> Html {
        html!("<a href=\"#component-{}\">{}</a>", id, code(&self.model.sources[id].name))
    }

    fn component_links(&self, ids: impl IntoIterator<Item = ComponentId>) -> Html {
        commas(ids.into_iter().filter(|&id| self.is_declared(id)).map(|id| self.component_link(id)))
    }

    fn event_link(&self, event: Event) -> Html {
        let name = code(&self.model.event(event).caption());
        match self.is_start(event) {
            true => name,
            false => html!("<a href=\"#event-{}\">{}</a>", event, name),
        }
    }

    fn event_links(&self, events: impl IntoIterator<Item = Event>) -> Html {
        commas(events.into_iter().map(|event| self.event_link(event)))
    }

    fn expression(&self, expr: &Expr) -> Html {
        html!("<code>{}</code>", self.operands_in_lines(expr))
    }

    /// A long `and` or `or` gets a line for each operand.
    fn operands_in_lines(&self, expr: &Expr) -> Html {
        let text = spell(self.model, expr);
        let (word, operands) = match expr {
            Expr::All(operands) if text.len() > LONGEST_LINE => ("and ", operands),
            Expr::Any(operands) if text.len() > LONGEST_LINE => ("or ", operands),
            _ => return html!("{}", text),
        };
        let line = |(at, operand): (usize, &Expr)| {
            let (word, inner) = ((at > 0).then_some(word), self.operands_in_lines(operand));
            let is_compound = matches!(operand, Expr::All(_) | Expr::Any(_) | Expr::If(..))
                || matches!(operand, Expr::Named(it) if it.name.is_empty())
                || matches!(operand, Expr::InState { states, .. } if states.len() > 1);
            let inner = if is_compound { html!("({})", inner) } else { inner };
            html!("<span class=\"operand\">{}{} </span>", word, inner)
        };
        operands.iter().enumerate().map(line).collect()
    }
}
