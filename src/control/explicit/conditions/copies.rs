//! Copies of a plant that run together on diagrams, and share only some of their events.

use crate::automata::{Alphabet, Automaton, Event, Run};
use crate::control::explicit::product_on_diagrams::Composite;
use crate::control::explicit::silent_reach::Continuation;
use crate::system::{ComponentId, Expr, Role};

/// One copy, with its own numbers for the events that it does not share.
pub struct PlantCopy {
    pub parts: Vec<ComponentId>,
    /// By the plant's event.
    numbers: Vec<Event>,
}

impl PlantCopy {
    /// Adds a copy in which an event has the number that it has in copy `owner(event)`.
    pub fn add(all: &mut Composite, plants: &[&Automaton], owner: impl Fn(Event) -> Event) -> Self {
        let bound = Alphabet::of(plants.iter().copied()).bound() as Event;
        let numbers: Vec<_> = (0..bound).map(|event| event + bound * owner(event)).collect();
        let renamed = plants.iter().map(|plant| plant.rename_events(|it| numbers[it as usize]));
        Self { parts: all.add(Role::Plant, renamed), numbers }
    }

    pub fn event(&self, event: Event) -> Event {
        self.numbers[event as usize]
    }

    pub fn events(&self, events: &Alphabet) -> Alphabet {
        events.iter().map(|event| self.event(event)).collect()
    }

    pub fn goal(&self, all: &Composite, continuation: Continuation) -> Expr {
        match continuation {
            Continuation::Event(event) => all.enabling(&self.parts, self.event(event)),
            Continuation::Marking => all.marking(&self.parts),
        }
    }

    /// Its own share of a run of all copies, in the plant's numbers.
    pub fn run(&self, run: &[Event]) -> Run {
        let original = |event: Event| event % self.numbers.len() as Event;
        let own = run.iter().filter(|&&event| self.event(original(event)) == event);
        own.map(|&event| original(event)).collect()
    }
}
