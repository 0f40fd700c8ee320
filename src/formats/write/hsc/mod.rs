//! `.hsc` source, laid out as the formatter would leave it.

mod guards;
mod names;

use std::io;

use rustc_hash::FxHashMap;

use super::export::Form;
use super::expressions::Dialect;
use super::names::StateNames;
use super::{Export, Part, Sink, Target};
use crate::automata::{Event, State};
use crate::model::Role;
use crate::syntax::quote;
use crate::system::{Claim, Domain, Expr, Rule};
pub use guards::write_guards;
pub use names::legal_names;
use names::{Names, Place, bare};

/// Past this column, a list goes on in another statement.
const LIST_WIDTH: u64 = 68;

pub fn write(export: &Export<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let events = export.spelling(Target::Hsc, Form::Written, |export| {
        legal_names(export.event_names()).iter().map(|name| quote(name).into()).collect()
    });
    declare_events(export, &events, out)?;
    let names = Names::new(export);
    declare_data(export, &names, out);
    for (id, part) in export.written().filter(|(_, part)| !part.is_input) {
        let body = Body { part, names: &names, id, place: names.inside(Some(id)), events: &events };
        out.text(gap(out));
        body.write(out)?;
    }
    Ok(())
}

/// One automaton without expressions. `events` are spelled and quoted.
fn write_plain(part: &Part<'_>, events: &[String], out: &mut Sink<'_>) -> io::Result<()> {
    let names = Names::new(&Export::new("", &[], vec![part.clone()]));
    Body { part, names: &names, id: 0, place: names.inside(Some(0)), events }.write(out)
}

fn gap(out: &Sink<'_>) -> &'static str {
    if out.position() == 0 { "" } else { "\n" }
}

/// The enumerations, inputs and named expressions.
fn declare_data(export: &Export<'_>, names: &Names, out: &mut Sink<'_>) {
    let mut lines = Vec::new();
    for (at, name) in names.enumerations.iter().enumerate() {
        let literals: Vec<_> = names.literals[at].iter().map(|literal| bare(literal)).collect();
        lines.push(format!("enum {} = {};\n", bare(name), literals.join(", ")));
    }
    for (id, part) in export.written().filter(|(_, part)| part.is_input) {
        let domain = domain(names, &part.variables[0].domain);
        lines.push(format!("input {}: {domain};\n", bare(&names.parts[id])));
    }
    for (name, definition) in names.definitions.iter().zip(&names.vocabulary.definitions) {
        let value = names.inside(None).print(&definition.body);
        lines.push(format!("let {} = {value};\n", bare(name)));
    }
    if !lines.is_empty() {
        out.text(gap(out)).text(&lines.concat());
    }
}

fn domain(names: &Names, domain: &Domain) -> String {
    match domain {
        Domain::Bool => "bool".into(),
        Domain::Range(low, high) => format!("{low}..{high}"),
        Domain::Enum(all) => bare(&names.enumerations[names.vocabulary.enumeration(all)]),
    }
}

/// The statements of one plant or spec.
struct Body<'a> {
    part: &'a Part<'a>,
    id: usize,
    names: &'a Names,
    place: Place<'a>,
    events: &'a [String],
}

impl Body<'_> {
    fn write(&self, out: &mut Sink<'_>) -> io::Result<()> {
        // A supervisor restricts the plant as a spec does, so it can be imported beside that plant.
        let role = if self.part.is_supervisor { Role::Spec } else { self.part.role }.keyword();
        out.text(role).text(" ").text(&quote(&self.names.parts[self.id])).text(" {\n");
        self.variables(out);
        if !self.part.is_stateless {
            self.automaton(out)?;
        }
        self.rules(out)?;
        self.claims(out)?;
        out.text("}\n");
        Ok(())
    }

    fn variables(&self, out: &mut Sink<'_>) {
        for (named, name) in self.part.variables.iter().zip(&self.names.variables[self.id]) {
            let (initial, own) = (&named.initial, &named.domain);
            let value = initial.first().filter(|_| initial.len() == 1);
            let value = value.map_or("any".into(), |value| self.place.print(&Expr::of(own, value)));
            out.text(&format!("  var {}: {} = {value};\n", bare(name), domain(self.names, own)));
        }
    }

    fn event(&self, event: Event) -> &str {
        &self.events[event as usize]
    }

    /// As [`statements`], for a list of events.
    fn with_events<'s>(
        &self,
        out: &mut Sink<'s>,
        start: &str,
        events: impl Iterator<Item = Event>,
        end: impl Fn(&mut Sink<'s>),
    ) -> io::Result<()> {
        statements(out, start, events.map(|it| self.event(it)), Sink::text, end)
    }

    fn automaton(&self, out: &mut Sink<'_>) -> io::Result<()> {
        let part = self.part;
        let states = match &self.names.states[self.id] {
            Some(names) => StateNames::Named(names.iter().map(|name| quote(name).into()).collect()),
            None => StateNames::Numbered { prefix: "s", first: 0 },
        };
        self.header(&states, out)?;
        for state in part.listed_states() {
            let has_edges = !part.graph.edges(state).is_empty();
            out.text("  state ").state(&states, state).text(if has_edges { " {\n" } else { ";\n" });
            self.edges(state, &states, out)?;
            out.text(if has_edges { "  }\n" } else { "" }).drain()?;
        }
        Ok(())
    }

    fn header(&self, states: &StateNames, out: &mut Sink<'_>) -> io::Result<()> {
        let part = self.part;
        out.text(if part.initial.is_empty() { "  initial" } else { "  initial " });
        out.list(part.initial.iter(), |out, it| out.state(states, it as State))?.text(";\n");
        // With no `marked` line, every state is marked.
        if !part.graph.states().all(|state| part.graph.is_marked(state)) {
            let mut marked = part.marked().peekable();
            out.text(if marked.peek().is_none() { "  marked;\n" } else { "" });
            statements(out, "  marked ", marked, |out, state| out.state(states, state), |_| {})?;
        }
        self.with_events(out, "  alphabet ", part.blocked().iter(), |_| {})
    }

    fn edges(&self, state: State, states: &StateNames, out: &mut Sink<'_>) -> io::Result<()> {
        let mut plain = self.part.plain_edges(state);
        // A model is read by people, so there the edges to one target share a line.
        if self.part.states.is_some() && plain.len() > 2 {
            let firsts: FxHashMap<_, _> =
                plain.iter().rev().map(|it| (it.target, it.event)).collect();
            plain.to_mut().sort_by_key(|edge| firsts[&edge.target]);
        }
        for edges in plain.chunk_by(|a, b| a.target == b.target) {
            self.with_events(out, "    ", edges.iter().map(|edge| edge.event), |out| {
                out.text(" -> ").state(states, edges[0].target);
            })?;
        }
        for line in self.part.lines(state) {
            let mut rest = String::new();
            if line.edge.guard != Expr::TRUE {
                rest = format!(" if {}", self.place.print(&line.edge.guard));
            }
            for (at, update) in line.edge.updates.iter().enumerate() {
                let name = bare(&self.names.variables[self.id][update.variable]);
                let value = self.place.print(&update.value);
                rest += &format!("{} {name} := {value}", if at == 0 { " do" } else { "," });
            }
            self.with_events(out, "    ", line.events.iter().copied(), |out| {
                out.text(" -> ").state(states, line.edge.target).text(&rest);
            })?;
        }
        Ok(())
    }

    fn claims(&self, out: &mut Sink<'_>) -> io::Result<()> {
        for claim in &self.part.claims {
            match claim {
                Claim::Possible(all) => self.with_events(out, "  possible ", all.iter(), |_| {})?,
                Claim::Reachable(goal) | Claim::AlwaysReachable(goal) => {
                    let always = if matches!(claim, Claim::Reachable(_)) { "" } else { "always " };
                    out.text(&format!("  {always}reachable {};\n", self.place.print(goal)));
                }
            }
        }
        Ok(())
    }

    fn rules(&self, out: &mut Sink<'_>) -> io::Result<()> {
        for rule in &self.part.rules {
            match rule {
                Rule::Allow { events, .. } if events.is_empty() => continue,
                Rule::Allow { events, .. } => {
                    let names = events.iter().map(|it| self.event(it));
                    out.text("  allow ").list(names, Sink::text)?.text(" if ")
                }
                Rule::Never(_) => out.text("  never "),
                Rule::Marked(_) => out.text("  marked if "),
                Rule::Initial(_) => out.text("  initial if "),
            };
            out.text(&self.place.print_in_lines(rule.condition(), "    ")).text(";\n").drain()?;
        }
        Ok(())
    }
}

fn declare_events(export: &Export<'_>, names: &[String], out: &mut Sink<'_>) -> io::Result<()> {
    let has_levels = export.has_levels();
    let with_attributes = |event: Event| {
        let info = &export.events[event as usize];
        let flags = [info.controllable, !info.observable, has_levels && info.high];
        (names[event as usize].as_str(), flags)
    };
    let mut events: Vec<_> = export.declared().iter().map(with_attributes).collect();
    crate::sorting::by_key(&mut events, |&(_, [control, hidden, high])| (!control, hidden, !high));
    for alike in events.chunk_by(|a, b| a.1 == b.1) {
        let words = ["controllable", "unobservable", "high"].into_iter().zip(alike[0].1);
        let attributes =
            words.filter(|word| word.1).map(|word| word.0).collect::<Vec<_>>().join(", ");
        statements(out, "event ", alike.iter().map(|event| event.0), Sink::text, |out| {
            out.text(if attributes.is_empty() { "" } else { ": " }).text(&attributes);
        })?;
    }
    Ok(())
}

/// Writes `start a, b, c end;` as often as it takes to keep the lines readable.
fn statements<'a, T>(
    out: &mut Sink<'a>,
    start: &str,
    items: impl Iterator<Item = T>,
    item: impl for<'s> Fn(&'s mut Sink<'a>, T) -> &'s mut Sink<'a>,
    end: impl Fn(&mut Sink<'a>),
) -> io::Result<()> {
    let mut items = items.peekable();
    while let Some(first) = items.next() {
        let limit = out.position() + LIST_WIDTH;
        item(out.text(start), first);
        while let Some(next) = items.next_if(|_| out.position() < limit) {
            item(out.text(", "), next);
        }
        end(out);
        out.text(";\n").drain()?;
    }
    Ok(())
}
