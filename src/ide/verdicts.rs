//! What the slow checks found about a supervisor, a controller or a property, in Markdown.

use super::Workspace;
use super::checked::Summary;
use super::judgements::Judgement;
use super::markdown::{block, code, first_few, size};
use crate::diagnostics::{FileId, printable};
use crate::formats::spell;
use crate::model::names::family;
use crate::model::{ComponentSource, Model, StateInfo};
use crate::outcome::Assessment;
use crate::system::{Expr, Guards};

/// As many as a block of a hover shows, and one more to tell that it is cut.
const GUARDS_IN_HOVER: usize = 9;

/// Of the supervisor, or else the controller or property, with this name, which may be a family's.
/// It never waits: it tells what was found last.
pub fn describe(workspace: &Workspace, root: FileId, name: &str, is_supervisor: bool) -> String {
    let checked = workspace.checked(root);
    let is_current = checked.is_some_and(|checked| !checked.is_stale);
    let all = checked.into_iter().flat_map(|checked| &checked.supervisors);
    let is_named = |own: &str| own == name || family(own) == name;
    let judged = checked.into_iter().flat_map(|checked| &checked.judgements);
    let verdicts = |it: &Judgement| format!("{}: **{}**", code(&it.title), it.verdicts.join(", "));
    // After an edit, the numbers in a guard may stand for other things.
    let model = is_current.then(|| &workspace.front(root).model);
    let mut paragraphs = first_few(match is_supervisor {
        true => all.filter(|it| is_named(&it.name)).map(|it| supervisor(it, model)).collect(),
        false => judged.filter(|it| is_named(&it.name)).map(verdicts).collect(),
    });
    if !is_current {
        paragraphs.push(
            if paragraphs.is_empty() { "Being checked…" } else { "Being checked again…" }.into(),
        );
    }
    paragraphs.join("\n\n")
}

fn supervisor(summary: &Summary, model: Option<&Model>) -> String {
    let headline = summary.synthesis().map_or_else(String::from, |found| found.size());
    let mut lines = vec![format!("{}: **{headline}**\n", code(&summary.title))];
    if let Some(facts) = &summary.facts {
        lines.push(format!("- High-level events: {}", facts.high));
        lines.push(format!("- Observable events: {}", facts.observable));
        let plant = facts.synthesis.as_ref().and_then(|found| found.plant);
        lines.extend(plant.map(|plant| format!("- High-level plant: {}", size(plant))));
        lines.push(format!("- MOC: {}", facts.moc));
    }
    if let Ok(found) = summary.synthesis() {
        lines.extend(found.closed_loop.iter().map(|states| format!("- Closed loop: {states}")));
        let line = |it: &Assessment| {
            format!("- {}: {}, {}", it.title.trim_end_matches('.'), it.word(), it.ground)
        };
        lines.extend(found.guarantees.iter().map(line));
        let rules = model
            .zip(found.supervisor.guards())
            .map(|(model, it)| guards(model, it, GUARDS_IN_HOVER));
        lines.extend(
            rules.filter(|it| !it.is_empty()).map(|it| format!("\n{}", block(&it.join("\n")))),
        );
    }
    lines.join("\n")
}

/// The first few, as statements.
pub(super) fn guards(model: &Model, guards: &Guards, most: usize) -> Vec<String> {
    let extended = (!guards.observers.is_empty()).then(|| with_observers(model, guards));
    let model = extended.as_ref().unwrap_or(model);
    let start = (guards.start != Expr::TRUE)
        .then(|| format!("initial if {};", spell(model, &guards.start)));
    let allow = |(&event, guard)| {
        format!("allow {} if {};", model.event(event).label(), spell(model, guard))
    };
    let lines = start.into_iter().chain(guards.guards.iter().map(allow));
    lines.take(most).map(|line| printable(&line).into()).collect()
}

/// Gives the observers and their states names, for the guards that read them.
fn with_observers(model: &Model, guards: &Guards) -> Model {
    let mut model = model.clone();
    guards.append_to(std::sync::Arc::make_mut(&mut model.system));
    for (number, observer) in (1..).zip(&guards.observers) {
        let state = |it| StateInfo { name: format!("s{it}"), span: Default::default() };
        let states = observer.automaton.states().map(state).collect();
        model.sources.push(ComponentSource {
            name: format!("Observer{number}"),
            states,
            ..Default::default()
        });
    }
    model
}
