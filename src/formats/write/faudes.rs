//! libFAUDES generators, in the token style that every release reads.

use std::io;

use super::export::Form;
use super::names::{StateNames, legal, restrict};
use super::{Export, Part, Sink, Target};

pub fn write(export: &Export<'_>, part: &Part<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let automaton = &*part.graph;
    let events = export.spelling(Target::Gen, Form::Written, |export| {
        event_names(export).iter().map(|name| quoted(name)).collect()
    });
    let states = StateNames::of(part, StateNames::Numbered { prefix: "", first: 1 }, |names| {
        legal(names.iter().copied(), symbol).iter().map(|name| quoted(name)).collect()
    });

    out.text("<Generator>\n").text(&quoted(&symbol(&part.name))).text("\n\n<Alphabet>\n");
    let has_levels = export.has_levels();
    for event in automaton.alphabet().iter() {
        let info = &export.events[event as usize];
        let flags = [
            (info.controllable, 'C'),
            (!info.observable, 'o'),
            (has_levels, if info.high { 'A' } else { 'a' }),
        ];
        let flags: String = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        out.text(&events[event as usize]);
        if !flags.is_empty() {
            out.text(" +").text(&flags).text("+");
        }
        out.text("\n");
    }

    out.text("</Alphabet>\n\n<States>\n");
    if part.states.is_none() && automaton.state_count() > 1 {
        out.text("<Consecutive> 1 ").number(automaton.states().end).text(" </Consecutive>\n");
    } else {
        for state in automaton.states() {
            out.state(&states, state).text("\n").drain()?;
        }
    }

    out.text("</States>\n\n<TransRel>\n");
    for (source, event, target) in automaton.transitions() {
        out.state(&states, source).text(" ").text(&events[event as usize]).text(" ");
        out.state(&states, target).text("\n").drain()?;
    }

    out.text("</TransRel>\n\n<InitStates>\n");
    if let Some(initial) = part.start() {
        out.state(&states, initial).text("\n");
    }
    out.text("</InitStates>\n\n<MarkedStates>\n");
    for state in part.marked() {
        out.state(&states, state).text("\n").drain()?;
    }
    out.text("</MarkedStates>\n\n</Generator>\n");
    Ok(())
}

pub fn event_names(export: &Export<'_>) -> Vec<String> {
    legal(export.event_names(), symbol)
}

fn symbol(name: &str) -> String {
    restrict(name, |character| character.is_ascii_graphic() && !matches!(character, '"' | '#'))
}

fn quoted(symbol: &str) -> String {
    format!("\"{}\"", symbol.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;"))
}
