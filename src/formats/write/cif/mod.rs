//! CIF. A name with dots is declared in groups, as ESCET does for its supervisors, so that the file
//! can be merged with the model that it came from.

mod controller;
mod names;
mod sums;

use std::io;

use rustc_hash::FxHashMap;

use super::expressions::Dialect;
use super::ranges::Ranges;
use super::{Export, Part, Sink};
use crate::automata::State;
use crate::model::Role;
use crate::system::{Domain, Expr, Rule};
pub use controller::fit_to_controller_tools;
pub use names::event_names;
use names::{Names, Place};

pub fn write(export: &Export<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let names = Names::new(export);
    let mut members = declarations(export, &names);
    let components = export.written().filter(|(_, part)| !part.is_input);
    let own =
        |(id, _): (usize, _)| (id, members.remove(names.parts[id].as_str()).unwrap_or_default());
    let components: Vec<_> = components.map(own).collect();

    let mut items: Vec<_> =
        members.into_iter().map(|(scope, lines)| (words(scope), None, lines)).collect();
    for (id, lines) in components {
        items.push((words(split(&names.parts[id]).0), Some(id), lines));
    }
    // A group is opened only once, where its first component comes. The tools derive their order
    // of variables from that of the file, so the model's is kept as far as that allows.
    let mut firsts: FxHashMap<Vec<&str>, usize> = FxHashMap::default();
    for (groups, component, _) in &items {
        for (depth, &id) in (1..=groups.len()).zip(component.iter().cycle()) {
            firsts.entry(groups[..depth].to_vec()).or_insert(id);
        }
    }
    items.sort_by_cached_key(|(groups, component, _)| {
        let group = |at: usize| (firsts.get(&groups[..=at]).copied(), groups[at]);
        Vec::from_iter((0..groups.len()).map(group).chain([(*component, "")]))
    });
    declare_data(export, &names, out);
    let mut open: &[&str] = &[];
    for (groups, component, lines) in &items {
        move_between(std::mem::replace(&mut open, groups), groups, out);
        let indent = "  ".repeat(groups.len());
        let Some(id) = *component else {
            lines.iter().for_each(|line| _ = out.text(&indent).text(line));
            continue;
        };
        let (part, place) = (&export.parts[id], names.inside(Some(id)));
        let inner = format!("{indent}  ");
        Component { part, id, names: &names, place, indent, inner }.write(lines, out)?;
    }
    move_between(open, &[], out);
    Ok(())
}

/// A path's scope, which is empty at the top level, and its last word.
fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('.').unwrap_or(("", path))
}

fn words(scope: &str) -> Vec<&str> {
    scope.split_terminator('.').collect()
}

/// Closes and opens groups.
fn move_between(from: &[&str], to: &[&str], out: &mut Sink<'_>) {
    let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    for depth in (shared..from.len()).rev() {
        out.text(&"  ".repeat(depth)).text("end\n");
    }
    for (depth, group) in to.iter().enumerate().skip(shared) {
        out.text(&"  ".repeat(depth)).text("group ").text(group).text(":\n");
    }
}

/// The lines that declare events and inputs, by the path of their scope.
fn declarations<'a>(export: &Export<'_>, names: &'a Names) -> FxHashMap<&'a str, Vec<String>> {
    let mut lines: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for event in export.declared().iter().map(|event| event as usize) {
        let (scope, name) = split(&names.events[event]);
        let prefix = if export.events[event].controllable { "" } else { "un" };
        lines.entry(scope).or_default().push(format!("{prefix}controllable {name};\n"));
    }
    for (id, part) in export.written().filter(|(_, part)| part.is_input) {
        let (scope, name) = split(&names.parts[id]);
        let domain = domain(names, &names.inside(Some(id)), &part.variables[0].domain);
        lines.entry(scope).or_default().push(format!("input {domain} {name};\n"));
    }
    lines
}

/// The enumerations and named expressions.
fn declare_data(export: &Export<'_>, names: &Names, out: &mut Sink<'_>) {
    for (at, name) in names.enumerations.iter().enumerate() {
        out.text(&format!("enum {name} = {};\n", names.literals[at].join(", ")));
    }
    let (place, mut ranges) = (names.inside(None), Ranges::default());
    for (name, definition) in names.definitions.iter().zip(&names.vocabulary.definitions) {
        // ESCET's controller checker takes no `int` without a range.
        let kind = match (definition.body.domain(), ranges.of(&definition.body)) {
            (Domain::Range(..), Some((low, high))) if export.is_controlled => {
                format!("int[{low}..{high}]")
            }
            (Domain::Range(..), _) => "int".into(),
            (other, _) => domain(names, &place, &other),
        };
        out.text(&format!("alg {kind} {name} = {};\n", place.print(&definition.body)));
    }
}

fn domain(names: &Names, place: &Place<'_>, domain: &Domain) -> String {
    match domain {
        Domain::Bool => "bool".into(),
        Domain::Range(low, high) => format!("int[{low}..{high}]"),
        Domain::Enum(all) => place.refer(&names.enumerations[names.vocabulary.enumeration(all)]),
    }
}

struct Component<'a> {
    part: &'a Part<'a>,
    id: usize,
    names: &'a Names,
    place: Place<'a>,
    indent: String,
    /// One level further in.
    inner: String,
}

impl Component<'_> {
    fn kind(&self) -> &'static str {
        match self.part.role {
            Role::Plant => "plant",
            Role::Spec => "requirement",
            _ => "supervisor",
        }
    }

    fn write(&self, declarations: &[String], out: &mut Sink<'_>) -> io::Result<()> {
        let (part, name) = (self.part, split(&self.names.parts[self.id]).1);
        out.text("\n").text(&self.indent);
        match (part.is_stateless, part.rules.as_slice()) {
            (true, [rule @ Rule::Never(_)]) => return self.rule(rule, &format!("{name}: "), out),
            (true, [rule @ Rule::Allow { events, .. }]) if events.len() == 1 => {
                return self.rule(rule, &format!("{name}: "), out);
            }
            (true, _) => out.text("group "),
            (false, _) => out.text(self.kind()).text(" automaton "),
        };
        out.text(name).text(":\n");
        declarations.iter().for_each(|line| _ = out.text(&self.inner).text(line));
        self.variables(out);
        for rule in &part.rules {
            if !matches!(rule, Rule::Allow { events, .. } if events.is_empty()) {
                self.rule(rule, "", out.text(&self.inner))?;
            }
        }
        if !part.is_stateless {
            self.automaton(out)?;
        }
        out.text(&self.indent).text("end\n");
        Ok(())
    }

    fn variables(&self, out: &mut Sink<'_>) {
        for (named, name) in self.part.variables.iter().zip(&self.names.variables[self.id]) {
            let (initial, own) = (&named.initial, &named.domain);
            let value = initial.first().filter(|_| initial.len() == 1);
            let value = value.map(|value| format!("= {}", self.place.print(&Expr::of(own, value))));
            let (domain, value) =
                (domain(self.names, &self.place, own), value.unwrap_or("in any".into()));
            out.text(&self.inner).text(&format!("disc {domain} {name} {value};\n"));
        }
    }

    fn rule(&self, rule: &Rule, label: &str, out: &mut Sink<'_>) -> io::Result<()> {
        let (kind, print) = (self.kind(), |condition| self.place.print(condition));
        let statement = match rule {
            Rule::Allow { events, condition } => {
                let names: Vec<_> = events.iter().map(|event| self.place.event(event)).collect();
                let (open, close) = if names.len() > 1 { ("{", "}") } else { ("", "") };
                let (names, condition) = (names.join(", "), print(condition));
                format!("{kind} invariant {label}{open}{names}{close} needs {condition}")
            }
            Rule::Never(condition) => {
                format!("{kind} invariant {label}{}", self.place.print(&!condition.clone()))
            }
            Rule::Marked(condition) => format!("marked {}", print(condition)),
            Rule::Initial(condition) => format!("initial {}", print(condition)),
        };
        out.text(&statement).text(";\n").drain()
    }

    fn automaton(&self, out: &mut Sink<'_>) -> io::Result<()> {
        let (part, states) = (self.part, &self.names.states[self.id]);
        let alphabet = part.graph.alphabet();
        let references: Vec<_> = alphabet.iter().map(|event| self.place.event(event)).collect();
        out.text(&self.inner).text(if alphabet.is_empty() { "alphabet" } else { "alphabet " });
        out.list(&references, |out, event| out.text(event))?.text(";\n");
        if part.graph.is_empty() {
            out.text(&self.inner).text("location;\n");
        }
        for state in part.listed_states() {
            let (initial, marked) =
                (part.initial.contains(state.into()), part.graph.is_marked(state));
            let has_body = initial || marked || !part.graph.edges(state).is_empty();
            out.text(&self.inner).text("location ").state(states, state);
            out.text(if has_body { ":\n" } else { ";\n" });
            for (holds, line) in [(initial, "  initial;\n"), (marked, "  marked;\n")] {
                if holds {
                    out.text(&self.inner).text(line);
                }
            }
            self.edges(state, &references, out)?;
            out.drain()?;
        }
        Ok(())
    }

    /// `references` has a name for each event of the alphabet.
    fn edges(&self, state: State, references: &[String], out: &mut Sink<'_>) -> io::Result<()> {
        let alphabet = self.part.graph.alphabet();
        let reference = |event| alphabet.position(event).map_or("", |at| references[at].as_str());
        let end = |target, out: &mut Sink<'_>| {
            if target != state {
                out.text(" goto ").state(&self.names.states[self.id], target);
            }
            out.text(";\n");
        };
        for edges in self.part.plain_edges(state).chunk_by(|a, b| a.target == b.target) {
            out.text(&self.inner).text("  edge ");
            out.list(edges, |out, edge| out.text(reference(edge.event)))?;
            end(edges[0].target, out);
        }
        for line in self.part.lines(state) {
            out.text(&self.inner).text("  edge ");
            out.list(&line.events, |out, &it| out.text(reference(it)))?;
            if line.edge.guard != Expr::TRUE {
                let indent = format!("{}    ", self.inner);
                out.text(" when ").text(&self.place.print_in_lines(&line.edge.guard, &indent));
            }
            out.text(if line.edge.updates.is_empty() { "" } else { " do " });
            out.list(&line.edge.updates, |out, update| {
                let name = &self.names.variables[self.id][update.variable];
                out.text(name).text(" := ").text(&self.place.print(&update.value))
            })?;
            end(line.edge.target, out);
        }
        Ok(())
    }
}
