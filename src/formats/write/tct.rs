//! TCT's `.ads` files. Events are numbers there, and the odd ones are controllable.

use std::io;

use rustc_hash::FxHashSet;

use super::export::Form;
use super::names::{identifier, restrict};
use super::{Export, Part, Sink, Target};
use crate::automata::State;
use crate::model::EventInfo;

pub fn write(export: &Export<'_>, part: &Part<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let automaton = &*part.graph;
    let labels = export.spelling(Target::Ads, Form::Bare, event_names);
    // State 0 is initial, so the two change places.
    let initial = part.start().unwrap_or(0);
    let number = |state: State| match state {
        0 => initial,
        _ if state == initial => 0,
        _ => state,
    };
    let states = if part.start().is_some() { automaton.states() } else { 0..0 };
    let blocked = if states.is_empty() { Default::default() } else { part.blocked() };

    out.text("# CTCT ADS, written by hscc\n");
    for event in automaton.alphabet().iter().map(|event| event as usize) {
        let name = restrict(&export.events[event].name, |character| character.is_ascii_graphic());
        out.text("# event ").text(&labels[event]).text(": ").text(&name).text("\n");
    }
    out.text("\n").text(&identifier(&part.name));
    out.text("\n\nState size (State set will be (0,1....,size-1)):\n");
    out.number(states.end + u32::from(!blocked.is_empty())).text("\n\nMarker states:\n");
    for state in states.clone().filter(|&state| automaton.is_marked(number(state))) {
        out.number(state).text("\n").drain()?;
    }

    out.text("\nVocal states:\n\nTransitions:\n");
    for state in states.clone() {
        for edge in automaton.edges(number(state)) {
            out.number(state).text(" ").text(&labels[edge.event as usize]).text(" ");
            out.number(number(edge.target)).text("\n");
        }
        out.drain()?;
    }
    // The alphabet is the events on edges, so a blocked event needs an edge that is never taken.
    for event in blocked.iter() {
        out.number(states.end).text(" ").text(&labels[event as usize]).text(" ");
        out.number(states.end).text("\n");
    }
    Ok(())
}

/// An event that is named by a number of the right parity keeps it.
pub fn event_names(export: &Export<'_>) -> Vec<String> {
    let own = |event: &EventInfo| {
        let fits = |label: &u32| (label % 2 == 1) == event.controllable;
        event.name.parse().ok().filter(fits).filter(|label| label.to_string() == event.name)
    };
    let taken: FxHashSet<u32> = export.events.iter().filter_map(own).collect();
    let mut next = [0, 1];
    let mut fresh = |controllable: bool| {
        let next = &mut next[usize::from(controllable)];
        while taken.contains(next) {
            *next += 2;
        }
        *next += 2;
        *next - 2
    };
    let label = |it: &EventInfo| own(it).unwrap_or_else(|| fresh(it.controllable)).to_string();
    export.events.iter().map(label).collect()
}
