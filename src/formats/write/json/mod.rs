//! Our own JSON forms: version 1 here, for one automaton, and version 2 in `guards`.

mod expressions;
mod guards;

use std::io;

use super::{Export, Part, Sink};
use crate::model::EventInfo;
pub use guards::write_guards;

fn quoted(name: &str) -> String {
    serde_json::Value::from(name).to_string()
}

fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

fn event_entry(EventInfo { name, controllable, observable, .. }: &EventInfo) -> String {
    let name = quoted(name);
    format!("{{\"name\": {name}, \"controllable\": {controllable}, \"observable\": {observable}}}")
}

pub fn write(export: &Export<'_>, part: &Part<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let automaton = &*part.graph;
    out.text("{\n  \"version\": 1,\n  \"name\": ").text(&quoted(&part.name));

    out.text(",\n  \"events\": [");
    let (columns, mut middles) = (automaton.alphabet().columns(), Vec::new());
    let mut separator = "\n";
    for event in automaton.alphabet().iter() {
        let info = &export.events[event as usize];
        out.text(separator).text("    ").text(&event_entry(info));
        middles.push(format!(", {}, ", quoted(&info.name)));
        separator = ",\n";
    }

    out.text("\n  ],\n  \"states\": ").number(automaton.states().end).text(",\n  \"initial\": ");
    match part.start() {
        Some(initial) => out.number(initial),
        None => out.text("null"),
    };
    out.text(",\n  \"marked\": [").list(part.marked(), Sink::number)?;

    out.text("],\n  \"transitions\": [");
    let mut separator = "\n";
    let mut digits = itoa::Buffer::new();
    for state in automaton.states() {
        let source = digits.format(state);
        for edge in automaton.edges(state) {
            out.text(separator).text("    [").text(source).text(&middles[columns.of(edge.event)]);
            out.number(edge.target).text("]");
            separator = ",\n";
        }
        out.drain()?;
    }
    out.text("\n  ]\n}\n");
    Ok(())
}
