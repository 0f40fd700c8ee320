//! Version 2: a supervisor of guards, with all that a program needs in order to run it.

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::expressions::Terms;
use super::{event_entry, quoted};
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::formats::write::nesting::Shallow;
use crate::formats::write::vocabulary::Vocabulary;
use crate::formats::write::{NamedGuards, Part, Sink};
use crate::system::{ComponentId, Expr, Role, Rule, Slot};

pub fn write_guards(named: &NamedGuards<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let (model, followed) = (named.model, followed(named));
    let parts = || followed.iter().map(|(_, part)| part);
    let domains = parts().flat_map(|part| &part.variables).map(|it| &it.variable.domain);
    let expressions = named.expressions().chain(parts().flat_map(Part::expressions));
    let terms = Terms::new(named, Vocabulary::new(domains, expressions));
    let events = model.events.iter().map(|event| quoted(&event.name)).collect();
    let file = File { named, terms, events };

    let observers = named.observers.iter().map(|(_, it)| it.automaton.alphabet().clone());
    let alphabets = parts().map(Part::events).chain(observers).chain([model.system.start_events()]);
    let mut used: Vec<Event> = named.guards.keys().copied().collect();
    alphabets.for_each(|alphabet| used.extend(alphabet.iter()));
    let used: Alphabet = used.into_iter().collect();

    out.text("{\n  \"version\": 2,\n  \"name\": ").text(&quoted(named.name));
    list(out, "  ", "events", used.iter().map(|event| event_entry(model.event(event))))?;
    list(out, "  ", "enums", file.terms.enumerations())?;
    list(out, "  ", "definitions", file.terms.definitions())?;
    list(out, "  ", "guards", named.guards.iter().map(|(&event, guard)| file.guard(event, guard)))?;
    out.text(",\n  \"start\": ").text(&file.terms.term(&named.start));
    let steps = model
        .system
        .start_steps()
        .map(|(.., step)| array(step.choices.iter().map(|choice| file.event(choice.event).into())));
    list(out, "  ", "start_events", steps)?;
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
            part.rules.retain(|rule| part.role == Some(Role::Spec) && holds_back(rule));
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
        let variables = part.variables.iter().map(|it| {
            let (domain, first) =
                (&it.variable.domain, it.variable.initial.first().unwrap_or_default());
            let (kind, initial) =
                (self.terms.domain(domain), self.terms.term(&Expr::of(domain, first)));
            format!("{{\"name\": {}, \"type\": {kind}, \"initial\": {initial}}}", quoted(it.name))
        });
        list(out, INNER, "variables", variables)?;
        list(out, INNER, "starts", self.starts(id, part, &states))?;

        let plain = part.automaton.states().flat_map(|from| {
            let edges = part.plain_edges(from).into_owned().into_iter();
            edges.map(move |edge| (from, edge.event, edge.target))
        });
        let guarded = part.edges.iter().map(|edge| {
            let mut text = self.edge(&states, (edge.source, edge.event, edge.target));
            if edge.guard != Expr::TRUE {
                text += &format!(", \"if\": {}", self.terms.term(&edge.guard));
            }
            let updates = edge.updates.iter().map(|it| (it.variable, it.value.clone()));
            text + &self.assignments(part, updates) + "}"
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
        list(out, INNER, "allow", allow.into_iter())?;
        list(out, INNER, "never", never.into_iter())
    }

    /// What the start events do to a component.
    fn starts(
        &self,
        id: ComponentId,
        part: &Part<'_>,
        states: &[String],
    ) -> impl Iterator<Item = String> {
        let steps = self.named.model.system.start_steps().map(|(.., step)| step);
        let steps = steps.filter(move |step| step.slots.iter().any(|slot| slot.component() == id));
        steps.flat_map(|step| step.choices.iter().map(move |choice| (step, choice))).map(
            move |(step, choice)| {
                let mut text = format!("{{\"event\": {}", self.event(choice.event));
                if let Some(state) = step.value(choice, Slot::State(id)) {
                    text += &format!(", \"to\": {}", states[state as usize]);
                }
                let values =
                    step.slots.iter().zip(&choice.values).filter_map(|(slot, &value)| match slot {
                        Slot::Variable(it) if it.component == id => Some((
                            it.index,
                            Expr::of(&part.variables[it.index].variable.domain, value),
                        )),
                        _ => None,
                    });
                text + &self.assignments(part, values) + "}"
            },
        )
    }

    /// The field `set` with its comma, or nothing.
    fn assignments(&self, part: &Part<'_>, values: impl Iterator<Item = (usize, Expr)>) -> String {
        let entry = |(index, value): (usize, Expr)| {
            format!("{}: {}", quoted(part.variables[index].name), self.terms.term(&value))
        };
        let entries: Vec<_> = values.map(entry).collect();
        if entries.is_empty() {
            String::new()
        } else {
            format!(", \"set\": {{{}}}", entries.join(", "))
        }
    }
}

/// The indentation of an automaton's fields.
const INNER: &str = "      ";

fn header(name: &str, states: &[String], out: &mut Sink<'_>) {
    out.text(INNER).text("\"name\": ").text(&quoted(name)).text(",\n");
    out.text(INNER).text("\"states\": ").text(&array(states.iter().cloned()));
}

pub fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// A further field of an object, with a line for each item.
fn list(
    out: &mut Sink<'_>,
    indent: &str,
    key: &str,
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    out.text(",\n").text(indent).text("\"").text(key).text("\": [");
    let mut is_first = true;
    for item in items {
        out.text(if is_first { "\n" } else { ",\n" })
            .text(indent)
            .text("  ")
            .text(&item)
            .drain()?;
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
