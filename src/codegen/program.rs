//! What the generated code does, whatever its language: automata that follow the same events.
//!
//! A reduced controller leaves to the plant all that the plant enforces. So beside the
//! controllers runs a copy of each plant automaton, as far as the reported events show it. With
//! those, the code knows which commands are possible now, and which reports cannot be true.

use std::borrow::Cow;

use super::names::{self, comment};
use crate::automata::{Alphabet, Automaton, Budget, Event, minimise, project};
use crate::control::reduction::Controller;
use crate::model::{Model, Role, Unfolded};

/// A plant automaton whose observable part is larger, or costlier to find, is not followed.
const MOST_FOLLOWED_STATES: usize = 10_000;
const FOLLOWING_EFFORT: u64 = 20_000_000;

/// What the code says that it was built from.
pub struct Origin<'a> {
    /// The model's file name without its extension.
    pub name: &'a str,
    /// The file name and the options that shaped the result.
    pub command: &'a str,
}

pub struct Program<'a> {
    pub(super) prefix: String,
    command: String,
    /// Every observable event.
    pub(super) events: Vec<Signal<'a>>,
    pub(super) parts: Vec<Part<'a>>,
    unfollowed: Vec<&'a str>,
}

pub(super) struct Signal<'a> {
    pub event: Event,
    pub name: &'a str,
    /// The end of its identifier.
    pub word: String,
    pub controllable: bool,
    /// Whether it must be reported. The code ignores the others.
    pub is_needed: bool,
    /// Whether no plant has it, so that it can never happen.
    pub is_unused: bool,
}

pub(super) struct Part<'a> {
    pub name: &'a str,
    pub automaton: Cow<'a, Automaton>,
    /// `None` for a part that follows a plant automaton.
    pub controller: Option<&'a Controller>,
}

impl<'a> Program<'a> {
    /// `needed` are the events that must be reported, among them all that a controller follows.
    pub fn new(
        origin: &Origin,
        model: &'a Model,
        unfolded: &'a Unfolded,
        needed: &Alphabet,
        controllers: &[(&'a str, &'a Controller)],
    ) -> Self {
        let observable = model.events_where(|event| event.observable);
        let names: Vec<_> = observable.iter().map(|event| &*model.event(event).name).collect();
        let plants = || unfolded.parts.iter().filter(|part| part.role == Role::Plant);
        let unused = observable.difference(&Alphabet::of(plants().map(|it| &*it.automaton)));
        let signal = |(event, word)| Signal {
            event,
            name: &model.event(event).name,
            word,
            controllable: model.event(event).controllable,
            is_needed: needed.contains(event),
            is_unused: unused.contains(event),
        };
        let events = observable.iter().zip(names::words(&names)).map(signal).collect();

        let part = |&(name, controller): &(_, &'a Controller)| Part {
            name,
            automaton: Cow::Borrowed(&controller.automaton),
            controller: Some(controller),
        };
        let mut parts: Vec<_> = controllers.iter().map(part).collect();
        let mut unfollowed = Vec::new();
        for plant in plants() {
            let (name, seen) = (&*plant.name, plant.automaton.alphabet().intersection(needed));
            if seen.is_empty() {
                continue;
            }
            match follower(&plant.automaton, &seen) {
                Some(it) => parts.push(Part { name, automaton: Cow::Owned(it), controller: None }),
                None => unfollowed.push(name),
            }
        }
        if !unused.is_empty() {
            let automaton = Cow::Owned(Automaton::from_transitions(&unused, 1, [], |_| true));
            parts.push(Part { name: "(refuses unused events)", automaton, controller: None });
        }
        let (prefix, command) = (names::prefix(origin.name), comment(origin.command));
        Self { prefix, command, events, parts, unfollowed }
    }

    /// The name of its files, without an extension. It is also the function block's name.
    pub fn stem(&self) -> String {
        format!("{}_controller", self.prefix)
    }

    /// The lines of the comment that opens each file.
    pub(super) fn banner(&self) -> Vec<String> {
        let version = env!("CARGO_PKG_VERSION");
        let mut lines = vec![
            format!("Built by hscc {version} from {}", self.command),
            "Do not edit: change the model and build again.".to_owned(),
            String::new(),
            "Its parts each follow the reported events, and an event needs the consent of all:"
                .into(),
        ];
        for (number, part) in self.parts.iter().enumerate() {
            let role = if part.controller.is_some() { "supervisor" } else { "plant" };
            let (name, states) = (comment(part.name), part.automaton.state_count());
            let plural = if states == 1 { "" } else { "s" };
            lines.push(format!("{number:>4}  {role} {name}, {states} state{plural}"));
        }
        let too_large = |name: &&str| format!("Plant {} is too large to follow.", comment(name));
        lines.extend(self.unfollowed.iter().map(too_large));
        lines
    }
}

impl Signal<'_> {
    /// For the comment on its declaration.
    pub fn description(&self) -> String {
        let kind = if self.controllable { "controllable" } else { "uncontrollable" };
        let need = match (self.is_unused, self.is_needed) {
            (true, _) => ", never enabled, since no plant has it",
            (false, true) => "",
            (false, false) => ", always enabled, need not be reported",
        };
        format!("{}: {kind}{need}", comment(self.name))
    }
}

fn follower(plant: &Automaton, seen: &Alphabet) -> Option<Automaton> {
    let budget = &Budget::default();
    let observe = || minimise(project(plant, seen, budget)?.mark_all(), budget);
    let follower = budget.capped(FOLLOWING_EFFORT, observe).ok()?;
    (1..=MOST_FOLLOWED_STATES).contains(&follower.state_count()).then_some(follower)
}
