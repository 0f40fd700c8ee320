//! Version 2: a supervisor of guards, with all that a program needs in order to run it.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::expressions::Terms;
use super::{array, event_entry, quoted};
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::formats::write::nesting::Shallow;
use crate::formats::write::vocabulary::Vocabulary;
use crate::formats::write::{NamedGuards, Part, Sink};
use crate::system::{ComponentId, Expr, Role, Rule, Slot, StartStep, Update};

pub fn write_guards(named: &NamedGuards<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let (model, followed) = (named.model, followed(named));
    let parts = || followed.iter().map(|(_, part)| part);
    let domains = parts().flat_map(|part| &part.variables).map(|it| &it.domain);
    let expressions = named.expressions().chain(parts().flat_map(Part::expressions));
    let terms = Terms::new(named, Vocabulary::new(domains, expressions));
    let events = model.events.iter().map(|event| quoted(&event.name)).collect();
    let file = File { named, terms, events };

    let observers = named.observers.iter().map(|(_, it)| it.automaton.alphabet().clone());
    let alphabets =
        parts().map(|it| it.events()).chain(observers).chain([model.system.start_events()]);
    let named_events = alphabets.flat_map(|it| Vec::from_iter(it.iter()));
    let used: Alphabet = named_events.chain(named.guards.keys().copied()).collect();

    out.text("{\n  \"version\": 2,\n  \"name\": ").text(&quoted(named.name));
    list(out, "  ", "events", used.iter().map(|event| event_entry(model.event(event))))?;
    list(out, "  ", "enums", file.terms.enumerations())?;
    list(out, "  ", "definitions", file.terms.definitions())?;
    list(out, "  ", "guards", named.guards.iter().map(|(&event, guard)| file.guard(event, guard)))?;
    out.text(",\n  \"start\": ").text(&file.terms.term(&named.start));
    let step =
        |(.., step): (_, _, &StartStep)| array(step.events().map(|it| file.event(it).into()));
    list(out, "  ", "start_events", model.system.start_steps().map(step))?;
    objects(out, "automata", &followed, |out, (id, part)| file.automaton(*id, part, out))?;
    objects(out, "observers", &named.observers, |out, (name, it)| {
        file.observer(name, &it.automaton, out)
    })?;
    out.text("\n}\n");
    Ok(())
}

/// The model's components that the guards read, directly or not. Each has only the rules that can
/// keep it from a step, and comes after those that its `Never` rules read.
fn followed<'a>(named: &NamedGuards<'a>) -> Vec<(ComponentId, Part<'a>)> {
    let (system, mut shallow) = (&named.model.system, Shallow::default());
    let read: BTreeSet<_> = named.expressions().flat_map(Expr::components).collect();
    let mut pending: Vec<_> = read.into_iter().filter(|&id| !named.is_observer(id)).collect();
    let mut found = BTreeMap::new();
    while let Some(id) = pending.pop() {
        found.entry(id).or_insert_with(|| {
            let mut part = Part::of_model(named.model, id);
            let is_known =
                |it: &Rule| it.condition().components().iter().all(|it| named.is_followed(*it));
            let holds_back =
                |it: &Rule| matches!(it, Rule::Allow { .. } | Rule::Never(_)) && is_known(it);
            let is_spec = part.role == Role::Spec;
            part.rules.retain(|rule| is_spec && holds_back(rule));
            part.map_expressions(|expr| shallow.of(expr));
            pending.extend(part.expressions().flat_map(Expr::components));
            part
        });
    }
    system.order_of_never_rules().into_iter().filter_map(|id| found.remove_entry(&id)).collect()
}

struct File<'a> {
    named: &'a NamedGuards<'a>,
    terms: Terms<'a>,
    /// Quoted.
    events: Vec<String>,
}

impl File<'_> {
    fn event(&self, event: Event) -> &str {
        &self.events[event as usize]
    }

    fn guard(&self, event: Event, condition: &Expr) -> String {
        format!("{{\"event\": {}, \"if\": {}}}", self.event(event), self.terms.term(condition))
    }

    /// Without its closing brace.
    fn edge(&self, states: &[String], (from, event, to): (State, Event, State)) -> String {
        let [from, to] = [from, to].map(|state| &states[state as usize]);
        format!("{{\"from\": {from}, \"event\": {}, \"to\": {to}", self.event(event))
    }

    fn observer(&self, name: &str, graph: &Automaton, out: &mut Sink<'_>) -> io::Result<()> {
        let states: Vec<_> = graph.states().map(|state| format!("\"s{state}\"")).collect();
        header(name, &states, out);
        list(out, INNER, "edges", graph.transitions().map(|it| self.edge(&states, it) + "}"))
    }

    fn automaton(&self, id: ComponentId, part: &Part<'_>, out: &mut Sink<'_>) -> io::Result<()> {
        let states: Vec<_> = part.states.iter().flatten().map(|name| quoted(name)).collect();
        header(&part.name, &states, out);
        let variables = part.variables.iter().zip(&part.variable_names).map(|(it, name)| {
            let (name, kind) = (quoted(name), self.terms.domain(&it.domain));
            let initial = self.terms.term(&Expr::of(&it.domain, it.initial.first().unwrap_or(0)));
            format!("{{\"name\": {name}, \"type\": {kind}, \"initial\": {initial}}}")
        });
        list(out, INNER, "variables", variables)?;
        list(out, INNER, "starts", self.starts(id, part, &states))?;

        let plain = part.graph.states().flat_map(|from| {
            let edges = part.plain_edges(from).into_owned().into_iter();
            edges.map(move |edge| (from, edge.event, edge.target))
        });
        let guarded = part.edges.iter().map(|edge| {
            let mut text = self.edge(&states, (edge.source, edge.event, edge.target));
            if edge.guard != Expr::TRUE {
                text += &format!(", \"if\": {}", self.terms.term(&edge.guard));
            }
            text + &self.assignments(part, &edge.updates) + "}"
        });
        list(out, INNER, "edges", plain.map(|it| self.edge(&states, it) + "}").chain(guarded))?;

        let (mut allow, mut never) = (Vec::new(), Vec::new());
        for rule in &part.rules {
            match rule {
                Rule::Allow { events, condition } => {
                    allow.extend(events.iter().map(|it| self.guard(it, condition)))
                }
                other => never.push(self.terms.term(other.condition())),
            }
        }
        list(out, INNER, "allow", allow)?;
        list(out, INNER, "never", never)
    }

    /// What the start events do to a component.
    fn starts(&self, id: ComponentId, part: &Part<'_>, states: &[String]) -> Vec<String> {
        let mut entries = Vec::new();
        let steps = self.named.model.system.start_steps().map(|(.., step)| step);
        for step in steps.filter(|step| step.slots.iter().any(|slot| slot.component() == id)) {
            for choice in &step.choices {
                let mut text = format!("{{\"event\": {}", self.event(choice.event));
                if let Some(state) = step.value(choice, Slot::State(id)) {
                    text += &format!(", \"to\": {}", states[state as usize]);
                }
                entries.push(text + &self.assignments(part, &step.updates(choice, id, part)) + "}");
            }
        }
        entries
    }

    /// The field `set` with its comma, or nothing.
    fn assignments(&self, part: &Part<'_>, updates: &[Update]) -> String {
        let name = |it: &Update| quoted(part.variable_names[it.variable]);
        let entry = |it| format!("{}: {}", name(it), self.terms.term(&it.value));
        let entries = Vec::from_iter(updates.iter().map(entry)).join(", ");
        if updates.is_empty() { entries } else { format!(", \"set\": {{{entries}}}") }
    }
}

/// The indentation of an automaton's fields.
const INNER: &str = "      ";

fn header(name: &str, states: &[String], out: &mut Sink<'_>) {
    out.text(INNER).text("\"name\": ").text(&quoted(name)).text(",\n");
    out.text(INNER).text("\"states\": ").text(&array(states.iter().cloned()));
}

/// A further field of an object, with a line for each item.
fn list(
    out: &mut Sink<'_>,
    indent: &str,
    key: &str,
    items: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    out.text(",\n").text(indent).text("\"").text(key).text("\": [");
    let mut is_first = true;
    for item in items {
        out.text(if is_first { "\n" } else { ",\n" });
        out.text(indent).text("  ").text(&item).drain()?;
        is_first = false;
    }
    if !is_first {
        out.text("\n").text(indent);
    }
    out.text("]");
    Ok(())
}

/// As [`list`], for objects of several lines.
fn objects<T>(
    out: &mut Sink<'_>,
    key: &str,
    items: &[T],
    fields: impl Fn(&mut Sink<'_>, &T) -> io::Result<()>,
) -> io::Result<()> {
    out.text(",\n  \"").text(key).text("\": [");
    for (at, item) in items.iter().enumerate() {
        fields(out.text(if at == 0 { "\n    {\n" } else { ",\n    {\n" }), item)?;
        out.text("\n    }");
    }
    out.text(if items.is_empty() { "]" } else { "\n  ]" });
    Ok(())
}
