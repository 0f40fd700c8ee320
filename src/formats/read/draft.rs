//! Collects the one bare automaton of a `.gen`, `.fsm`, `.ads` or `.json` file.

use rustc_hash::FxHashMap;

use super::source::{Fallible, Source, too_complex};
use crate::diagnostics::Span;
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, EventDecl, StateDecl};
use crate::syntax::normalise;

/// TCT's own limit. A larger file may have more, since it pays for them with its length.
const MAX_STATES: usize = 2_000_000;
const BYTES_PER_EXTRA_STATE: usize = 32;
pub const MAX_TRANSITIONS: usize = 8_000_000;
pub const MAX_EVENTS: usize = 1_000_000;

pub struct Draft {
    pub events: Vec<EventDecl>,
    pub automaton: AutomatonDecl,
    event_numbers: FxHashMap<String, usize>,
    max_states: usize,
}

impl Draft {
    pub fn new(source: Source<'_>, name: &str) -> Self {
        let first_word = source.text.split_whitespace().next();
        let span = first_word.map_or(source.at(0), |word| source.span(word));
        Self {
            events: Vec::new(),
            automaton: AutomatonDecl::new(normalise(name).into(), span),
            event_numbers: FxHashMap::default(),
            max_states: MAX_STATES.max(source.text.len() / BYTES_PER_EXTRA_STATE),
        }
    }

    pub fn find_event(&self, name: &str) -> Option<usize> {
        self.event_numbers.get(normalise(name).as_ref()).copied()
    }

    /// Finds the event, or declares it with no attributes.
    pub fn event(&mut self, name: &str, span: Span) -> usize {
        self.find_event(name).unwrap_or_else(|| {
            let name = normalise(name).into_owned();
            self.event_numbers.insert(name.clone(), self.events.len());
            self.events.push(plain_event(name, span));
            self.events.len() - 1
        })
    }

    pub fn state(&mut self, name: String, span: Span) -> usize {
        self.automaton.states.push(StateDecl { name, span, marked: false });
        self.automaton.states.len() - 1
    }

    /// Refuses more than memory could hold. Readers call it for each line or token, with the
    /// number of states that are about to be added.
    pub fn make_room(&self, states: usize, span: Span) -> Fallible<()> {
        for (count, limit, what) in [
            (self.automaton.states.len().saturating_add(states), self.max_states, "states"),
            (self.automaton.edges.len(), MAX_TRANSITIONS, "transitions"),
            (self.events.len(), MAX_EVENTS, "events"),
        ] {
            if count > limit {
                return Err(too_complex(span, format!("the file has more than {limit} {what}")));
            }
        }
        Ok(())
    }

    /// Adds the states `0..count`, named by their numbers.
    pub fn numbered_states(&mut self, count: usize, span: Span) -> Fallible<()> {
        self.make_room(count, span)?;
        self.automaton.states.reserve_exact(count);
        (0..count).for_each(|number| _ = self.state(number.to_string(), span));
        Ok(())
    }

    pub fn edge(&mut self, source: usize, event: usize, target: usize, span: Span) {
        self.automaton.edges.push(EdgeDecl::plain(source, event, target, span));
    }

    pub fn finish(mut self) -> Document {
        self.automaton.alphabet = (0..self.events.len()).collect();
        Document { events: self.events, automata: vec![self.automaton], ..Document::default() }
    }
}

pub fn plain_event(name: String, span: Span) -> EventDecl {
    EventDecl { name, span, controllable: None, observable: None, high: None }
}
