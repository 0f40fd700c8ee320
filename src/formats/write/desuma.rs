//! `.fsm` files of DESUMA and MDESops.

use std::io;

use super::export::Form;
use super::names::{StateNames, legal, restrict};
use super::{Export, Part, Sink, Target};
use crate::automata::Event;
use crate::formats::distinct::Distinct;

pub fn write(export: &Export<'_>, part: &Part<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let automaton = &*part.graph;
    let Some(initial) = part.start() else {
        out.text("0\n");
        return Ok(());
    };
    let events = export.spelling(Target::Fsm, Form::Bare, event_names);
    let states = StateNames::of(part, StateNames::Numbered { prefix: "", first: 0 }, |names| {
        legal(names.iter().copied(), word)
    });
    let flags = |event: Event| {
        let info = &export.events[event as usize];
        match (info.controllable, info.observable) {
            (true, true) => "\tc\to\n",
            (true, false) => "\tc\tuo\n",
            (false, true) => "\tuc\to\n",
            (false, false) => "\tuc\tuo\n",
        }
    };

    let blocked = part.blocked();
    out.number(automaton.states().end + u32::from(!blocked.is_empty())).text("\n");
    // The first state of the file is the initial one.
    for state in std::iter::once(initial).chain(automaton.states().filter(|&s| s != initial)) {
        let marked = if automaton.is_marked(state) { "\t1\t" } else { "\t0\t" };
        let edges = automaton.edges(state);
        out.text("\n").state(&states, state).text(marked).number(edges.len() as u32).text("\n");
        for edge in edges {
            out.text(&events[edge.event as usize]).text("\t").state(&states, edge.target);
            out.text(flags(edge.event));
        }
        out.drain()?;
    }

    // The alphabet is the events on edges, so a blocked event needs an edge that is never taken.
    if !blocked.is_empty() {
        let taken = automaton.states().map(|state| states.get(state));
        let spare = Distinct::from_iter(taken).claim("unreachable".into());
        out.text("\n").text(&spare).text("\t0\t").number(blocked.len() as u32).text("\n");
        for event in blocked.iter() {
            out.text(&events[event as usize]).text("\t").text(&spare).text(flags(event));
        }
    }
    Ok(())
}

pub fn event_names(export: &Export<'_>) -> Vec<String> {
    legal(export.event_names(), |name| match word(name) {
        name if name == crate::formats::FSM_EMPTY_EVENT => name + "_",
        name => name,
    })
}

fn word(name: &str) -> String {
    restrict(name, |character| character.is_ascii_graphic())
}
