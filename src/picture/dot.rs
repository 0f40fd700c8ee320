//! A diagram in Graphviz's DOT language.

use std::io::{self, Write};

use super::diagram::Diagram;
use super::text::visible;

/// Graphviz refuses a quoted string of more than 16 kB, but joins several with `+`.
const PIECE: usize = 2000;

impl Diagram<'_> {
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph {} {{", quoted(std::slice::from_ref(&self.title)))?;
        let heading: Vec<_> =
            [self.caption()].into_iter().chain(self.notes().map(String::from)).collect();
        writeln!(out, "  rankdir=LR;\n  labelloc=t;\n  label={};", quoted(&heading))?;
        writeln!(out, "  node [shape=ellipse, width=0.5];")?;
        let states = self.states();
        for &state in states.iter().filter(|&&state| self.is_initial(state)) {
            let start = if state == 0 { "start".into() } else { format!("start{state}") };
            writeln!(out, "  {start} [shape=none, label=\"\", width=0];\n  {start} -> {state};")?;
        }
        for &state in &states {
            let border = if self.is_marked(state) { ", peripheries=2" } else { "" };
            let fill = if self.continues(state) { ", style=filled" } else { "" };
            writeln!(out, "  {state} [label={}{border}{fill}];", quoted(&(self.describe)(state)))?;
        }
        for arrow in states.iter().flat_map(|&state| self.arrows(state)) {
            let tick = if arrow.controllable { ", arrowhead=normalnonetee" } else { "" };
            let dashes = if arrow.observable { "" } else { ", style=dashed" };
            let label = quoted(&Vec::from_iter(self.label(&arrow).into_iter().map(|it| it.text)));
            writeln!(out, "  {} -> {} [label={label}{tick}{dashes}];", arrow.source, arrow.target)?;
        }
        writeln!(out, "}}")
    }
}

fn quoted(lines: &[String]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| visible(line)).collect();
    let mut text = String::from('"');
    for (count, character) in lines.join("\n").chars().enumerate() {
        if count > 0 && count % PIECE == 0 {
            text.push_str("\" + \"");
        }
        match character {
            '\n' => text.push_str("\\n"),
            '"' | '\\' => text.extend(['\\', character]),
            '&' => text.push_str("&amp;"),
            _ => text.push(character),
        }
    }
    text + "\""
}
