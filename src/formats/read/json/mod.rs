//! Our own JSON forms: version 1 here, for one automaton, and version 2 in `guards`.

mod guards;
mod terms;

use std::borrow::Cow;

use serde::Deserialize;

use super::draft::Draft;
use super::source::{Fallible, Source, malformed, unsupported};
use crate::diagnostics::Span;
use crate::model::document::Document;
use crate::syntax::normalise;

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
#[serde(deny_unknown_fields, expecting = "an event")]
struct EventEntry<'a> {
    #[serde(borrow)]
    name: Name<'a>,
    controllable: Option<bool>,
    observable: Option<bool>,
}

/// Borrowed unless it has escapes, which is how we know its place.
#[derive(Deserialize)]
#[serde(transparent)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl Name<'_> {
    fn text(&self) -> String {
        normalise(&self.0).into()
    }
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

#[derive(Clone, Copy)]
struct Places<'a>(Source<'a>);

impl Places<'_> {
    fn key(self, name: &str) -> Span {
        let found = self.0.text.matches(&format!("\"{name}\"")).next();
        found.map_or(self.0.at(0), |key| self.0.span(key))
    }

    fn of(self, name: &Name<'_>, otherwise: Span) -> Span {
        match name.0 {
            Cow::Borrowed(slice) => self.0.span(slice),
            Cow::Owned(_) => otherwise,
        }
    }
}

fn parse<'a, T: Deserialize<'a>>(source: Source<'a>) -> Fallible<T> {
    serde_json::from_str(source.text).map_err(|error| {
        let line = source.span(source.line(error.line())).start as usize;
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(message.as_str(), |parts| parts.0);
        malformed(
            source.at(line + error.column().saturating_sub(1)),
            message.replace("expected u32", "expected a whole number"),
        )
    })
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

fn declare_events(
    entries: &[EventEntry<'_>],
    places: Places<'_>,
    draft: &mut Draft,
) -> Fallible<()> {
    let list = places.key("events");
    for entry in entries {
        let (name, span) = (&entry.name.0, places.of(&entry.name, list));
        if name.is_empty() {
            return Err(malformed(span, "an event needs a name"));
        } else if draft.find_event(name).is_some() {
            return Err(malformed(span, format!("the event `{name}` is listed twice")));
        }
        draft.make_room(0, span)?;
        let event = draft.event(name, span);
        draft.events[event].controllable = entry.controllable;
        draft.events[event].observable = entry.observable;
    }
    Ok(())
}

fn listed_event(draft: &Draft, name: &Name<'_>, span: Span) -> Fallible<usize> {
    let unlisted = || malformed(span, format!("`{}` is not among the `events`", name.0));
    draft.find_event(&name.0).ok_or_else(unlisted)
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
        return Err(unsupported(
            key("version"),
            format!("an automaton of version {}", file.version),
        ));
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
