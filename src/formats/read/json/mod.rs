//! Our own JSON forms: version 1 here, for one automaton, and version 2 in `guards`.

mod common;
mod guards;
mod terms;

use serde::Deserialize;

use super::draft::Draft;
use super::source::{Fallible, Source, malformed, unsupported};
use crate::model::document::Document;
use common::{EventEntry, Name, Places, declare_events, listed_event, parse};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an automaton")]
struct File<'a> {
    version: u32,
    name: Option<String>,
    #[serde(borrow)]
    events: Vec<EventEntry<'a>>,
    states: u32,
    initial: Option<u32>,
    marked: Vec<u32>,
    #[serde(borrow)]
    transitions: Vec<(u32, Name<'a>, u32)>,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

pub fn read(source: Source<'_>, stem: &str) -> Fallible<Document> {
    // An automaton may be huge, so it is tried first and parsed once.
    match parse(source) {
        Ok(file) => automaton(&file, source, stem),
        Err(error) => match parse(source) {
            Ok(Version { version: 2 }) => guards::read(source, stem),
            Ok(Version { version: version @ (0 | 3..) }) => {
                Err(unsupported(Places(source).key("version"), format!("version {version}")))
            }
            // A supervisor of guards is no automaton, so `error` would miss the point.
            Err(syntax) if source.text.contains("\"guards\"") => Err(syntax),
            _ => Err(error),
        },
    }
}

fn automaton(file: &File<'_>, source: Source<'_>, stem: &str) -> Fallible<Document> {
    let places = Places(source);
    let key = |name| places.key(name);
    let state = |number: u32, span| {
        if number >= file.states {
            let message = format!("there is no state {number}: `states` is {}", file.states);
            return Err(malformed(span, message));
        }
        Ok(number as usize)
    };
    if file.version != 1 {
        let message = format!("an automaton of version {}", file.version);
        return Err(unsupported(key("version"), message));
    }

    let name = file.name.as_deref().filter(|name| !name.is_empty());
    let mut draft = Draft::new(source, name.unwrap_or(stem));
    declare_events(&file.events, places, &mut draft)?;

    draft.numbered_states(file.states as usize, key("states"))?;
    if file.states > 0 {
        let initial = file.initial.map(|number| state(number, key("initial"))).transpose()?;
        let missing =
            || malformed(key("initial"), "an automaton with states needs an `initial` one");
        draft.automaton.initial = vec![initial.ok_or_else(missing)?];
    }
    let list = key("marked");
    for &number in &file.marked {
        draft.automaton.states[state(number, list)?].marked = true;
    }
    let list = key("transitions");
    for (from, name, to) in &file.transitions {
        let span = places.of(name, list);
        let event = listed_event(&draft, name, span)?;
        draft.make_room(0, span)?;
        draft.edge(state(*from, span)?, event, state(*to, span)?, span);
    }
    Ok(draft.finish())
}
