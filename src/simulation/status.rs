//! What the simulator shows after each move.

use super::Simulator;
use super::closed_loop::Participant;
use crate::automata::{Event, Limits};
use crate::compiler::why;
use crate::diagnostics::printable;
use crate::model::Role;
use crate::outcome::Options;
use crate::system::{Slot, Valuation};

const WIDTH: usize = 100;
const INDENT: usize = 13;

/// Finding a cause takes a search, so unasked it is done for few events, and briefly.
const MOST_EXPLAINED: usize = 6;
const BRIEF_SEARCH: Limits = Limits::from_mebibytes(2);

impl Simulator<'_> {
    /// The state of each component, the enabled events, and the disabled ones with the reason.
    pub fn status(&self) -> String {
        let (participants, run) = (self.closed_loop.participants(), self.closed_loop.run());
        let heading = match run.last() {
            None => "at the start".to_owned(),
            Some(&event) => format!("after step {}, {}", run.len(), self.name(event)),
        };
        let mark = if self.closed_loop.is_marked() { " (marked)" } else { "" };
        let mut text = format!("\n{heading}{mark}\n");
        let roles = [Role::Plant, Role::Spec, Role::Controller, Role::Property];
        for role in roles.map(Some).into_iter().chain([None]) {
            let title = role.map_or("supervisors", Role::plural);
            let own = participants.iter().filter(|it| it.role == role);
            text += &filled(title, own.filter_map(|it| self.state(it)));
        }
        let has_menu = self.has_menu();
        let entry = |(at, &event): (usize, &Event)| {
            let number = if has_menu { format!("{}) ", at + 1) } else { String::new() };
            number + &self.described(event)
        };
        text + &match &self.closed_loop.enabled()[..] {
            [] => line("enabled", "nothing"),
            enabled => filled("enabled", enabled.iter().enumerate().map(entry)),
        } + &self.disabled()
    }

    fn disabled(&self) -> String {
        let mut text = String::new();
        let mut searches = 0;
        for (event, refusals) in self.closed_loop.possible() {
            let Some(refusal) = self.refusal(event) else { continue };
            let title = if text.is_empty() { "disabled" } else { "" };
            text += &line(title, &format!("{} is {refusal}", self.described(event)));
            if refusals.iter().any(|&(at, _)| self.closed_loop.participants()[at].role.is_some()) {
                continue;
            }
            searches += 1;
            let brief = Options { limits: BRIEF_SEARCH, ..self.options };
            let causes = if searches <= MOST_EXPLAINED {
                self.causes(event, brief, why)
            } else {
                Vec::new()
            };
            // A cause that was found points at the spec that breaks or the states that block.
            text += &match causes.iter().find(|cause| !cause.primary.message.is_empty()) {
                Some(cause) => cause
                    .notes
                    .iter()
                    .map(|note| line("", &format!("  {}", printable(note))))
                    .collect(),
                None => line(
                    "",
                    &format!("  it leads to trouble later: ask `why {}`", self.name(event)),
                ),
            };
        }
        text
    }

    fn described(&self, event: Event) -> String {
        let info = self.model.event(event);
        let kind = match (info.controllable, info.observable) {
            _ if info.start.is_some() => " (start)",
            (true, true) => "",
            (false, true) => " (uncontrollable)",
            (_, false) => " (unobservable)",
        };
        self.name(event) + kind
    }

    /// `None` for a start gate, which no model declares, and for a nameless statement that holds.
    fn state(&self, it: &Participant) -> Option<String> {
        let (id, at) = (it.components.start, self.closed_loop.configuration());
        let state = match it.role {
            Some(_) if !self.model.is_written(id) => return None,
            Some(_) if self.model.sources[id].is_invented => {
                let place = self.say.line(self.model.sources[id].span);
                return it.is_overruled.then(|| format!("{}: BROKEN", printable(&place)));
            }
            None if it.is_overruled => "OVERRULED".into(),
            Some(Role::Spec) if it.is_overruled => "BROKEN".into(),
            Some(Role::Plant) if it.is_overruled => "NO STATE".into(),
            None => {
                match self.outcome.supervisors.iter().find(|own| own.title() == it.name)?.guards() {
                    Some(_) => "guards".into(),
                    None => at.state(id).to_string(),
                }
            }
            Some(_) if self.model.component(id).is_stateless => "kept".into(),
            Some(_)
                if !self.model.system.slots(id).all(|slot| self.closed_loop.is_chosen(slot)) =>
            {
                "not started".into()
            }
            Some(_) if self.model.sources[id].is_featureless() => "its only state".into(),
            Some(_) => {
                let variables =
                    self.model.system.slots(id).filter(|it| matches!(it, Slot::Variable(_)));
                let values: Vec<_> = variables.map(|slot| at.get(slot)).collect();
                self.model.local_state(id, at.state(id), &values)
            }
        };
        Some(printable(&format!("{}: {state}", it.name)).into_owned())
    }
}

fn line(title: &str, text: &str) -> String {
    format!("  {title:INDENT$}{text}\n")
}

/// As many items to a line as fit. Nothing at all for no items.
fn filled(title: &str, items: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(last) if INDENT + last.len() + item.len() + 5 <= WIDTH => {
                *last += &format!("   {item}")
            }
            _ => lines.push(item),
        }
    }
    lines
        .iter()
        .enumerate()
        .map(|(at, text)| line(if at == 0 { title } else { "" }, text))
        .collect()
}
