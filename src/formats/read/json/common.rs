//! What both versions have: names with their places, and a list of events.

use std::borrow::Cow;

use serde::Deserialize;

use crate::diagnostics::Span;
use crate::formats::read::draft::Draft;
use crate::formats::read::source::{Fallible, Source, malformed};
use crate::syntax::normalise;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an event")]
pub struct EventEntry<'a> {
    #[serde(borrow)]
    name: Name<'a>,
    controllable: Option<bool>,
    observable: Option<bool>,
}

/// Borrowed unless it has escapes, which is how we know its place.
#[derive(Deserialize)]
#[serde(transparent)]
pub struct Name<'a>(#[serde(borrow)] pub Cow<'a, str>);

impl Name<'_> {
    pub fn text(&self) -> String {
        normalise(&self.0).into()
    }
}

#[derive(Clone, Copy)]
pub struct Places<'a>(pub Source<'a>);

impl Places<'_> {
    pub fn key(self, name: &str) -> Span {
        let found = self.0.text.matches(&format!("\"{name}\"")).next();
        found.map_or(self.0.at(0), |key| self.0.span(key))
    }

    pub fn of(self, name: &Name<'_>, otherwise: Span) -> Span {
        match name.0 {
            Cow::Borrowed(slice) => self.0.span(slice),
            Cow::Owned(_) => otherwise,
        }
    }
}

pub fn parse<'a, T: Deserialize<'a>>(source: Source<'a>) -> Fallible<T> {
    serde_json::from_str(source.text).map_err(|error| {
        let line = source.span(source.line(error.line())).start as usize;
        let message = error.to_string();
        let message = message.rsplit_once(" at line ").map_or(message.as_str(), |parts| parts.0);
        let span = source.at(line + error.column().saturating_sub(1));
        malformed(span, message.replace("expected u32", "expected a whole number"))
    })
}

pub fn declare_events(entries: &[EventEntry], places: Places, draft: &mut Draft) -> Fallible<()> {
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

pub fn listed_event(draft: &Draft, name: &Name<'_>, span: Span) -> Fallible<usize> {
    let unlisted = || malformed(span, format!("`{}` is not among the `events`", name.0));
    draft.find_event(&name.0).ok_or_else(unlisted)
}
