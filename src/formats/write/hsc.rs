//! `.hsc` source, laid out as the formatter would leave it.

use std::io;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{StateNames, legal};
use super::{Export, Part, Sink, Target};
use crate::automata::State;
use crate::model::Role;
use crate::model::document::{AutomatonDecl, Document};
use crate::syntax::{quote, quote_state, split_instance};
use crate::system::{Expr, Rule};

/// Past this column, a list goes on in another statement.
const LIST_WIDTH: u64 = 68;

pub fn write(export: &Export<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let events = export.written_in(Target::Hsc, |name| quote(name).into_owned());
    let has_levels = export.has_levels();
    let declared = export.declared();
    let declared = declared.iter().map(|event| {
        let info = &export.events[event as usize];
        (
            events[event as usize].as_str(),
            [info.controllable, !info.observable, has_levels && info.high],
        )
    });
    declare(declared, out)?;
    let names = spell(export.parts.iter().map(|part| part.name));
    export.parts.iter().zip(&names).try_for_each(|(part, name)| automaton(part, name, &events, out))
}

fn automaton(part: &Part<'_>, name: &str, events: &[String], out: &mut Sink<'_>) -> io::Result<()> {
    let automaton = part.automaton;
    let states = StateNames::of(part, StateNames::Numbered { prefix: "s", first: 0 }, |names| {
        spell(names.iter().copied())
    });
    // A supervisor restricts the plant as a spec does, so it can be imported beside that plant.
    open(part.role.unwrap_or(Role::Spec), name, out);
    let blocked = part.blocked();
    let blocked = blocked.iter().map(|event| events[event as usize].as_str());
    header(
        &states,
        automaton.states(),
        part.initial,
        |state| automaton.is_marked(state),
        blocked,
        out,
    )?;
    for state in automaton.states() {
        let edges = automaton.edges(state);
        out.text("  state ").state(&states, state).text(if edges.is_empty() {
            ";\n"
        } else {
            " {\n"
        });
        for edges in edges.chunk_by(|a, b| a.target == b.target) {
            let names = edges.iter().map(|edge| events[edge.event as usize].as_str());
            statements(out, "    ", names, Sink::text, |out| {
                out.text(" -> ").state(&states, edges[0].target);
            })?;
        }
        out.text(if edges.is_empty() { "" } else { "  }\n" }).drain()?;
    }
    out.text("}\n");
    Ok(())
}

/// Names for one namespace, where the name of a family's instances cannot be declared as well.
pub fn legal_names<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let families: FxHashSet<_> =
        names.clone().filter_map(split_instance).map(|name| name.0).collect();
    legal(names, |name| {
        let mut name = name.to_owned();
        while families.contains(name.as_str()) {
            name.push('_');
        }
        name
    })
}

fn spell<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    legal_names(names).iter().map(|name| quote(name).into()).collect()
}

/// The names that a condition refers to.
#[derive(Clone, Copy)]
struct Context<'a> {
    /// Quoted already.
    automata: &'a [String],
    /// Not yet quoted, since a condition does that differently.
    states: &'a [Vec<String>],
}

/// Another tool's model, with its guards and state-based requirements kept as statements.
pub fn write_document(document: &Document, out: &mut dyn io::Write) -> io::Result<()> {
    let mut sink = Sink::new(out);
    let out = &mut sink;
    let events = spell(document.events.iter().map(|event| event.name.as_str()));
    let automata = document.automata.iter().map(|automaton| automaton.name.as_str());
    let requirements = document.requirements.iter().map(|requirement| requirement.name.as_str());
    let names = spell(automata.chain(requirements));
    let states = document
        .automata
        .iter()
        .map(|automaton| legal_names(automaton.states.iter().map(|state| state.name.as_str())));
    let context = Context { automata: &names, states: &states.collect::<Vec<_>>() };
    let declared = document.events.iter().zip(&events).map(|(event, name)| {
        let is = |said: Option<bool>, value| said == Some(value);
        (
            name.as_str(),
            [is(event.controllable, true), is(event.observable, false), is(event.high, true)],
        )
    });
    declare(declared, out)?;
    for (at, automaton) in document.automata.iter().enumerate() {
        guarded_automaton(context, automaton, at, &events, out)?;
    }
    for (requirement, name) in document.requirements.iter().zip(&names[document.automata.len()..]) {
        open(requirement.role, name, out);
        let predicate = match &requirement.rule {
            Rule::Never(predicate) => {
                out.text("  never ");
                predicate
            }
            Rule::Initial(_) => unreachable!("such a document is written unfolded"),
            Rule::Marked(predicate) => {
                out.text("  marked if ");
                predicate
            }
            Rule::Allow { events: allowed, condition } => {
                out.text("  allow ")
                    .list(allowed.as_slice(), |out, &event| out.text(&events[event as usize]))?
                    .text(" if ");
                condition
            }
        };
        condition(context, predicate, false, out);
        out.text(";\n}\n").drain()?;
    }
    sink.finish()
}

fn guarded_automaton(
    context: Context<'_>,
    automaton: &AutomatonDecl,
    at: usize,
    events: &[String],
    out: &mut Sink<'_>,
) -> io::Result<()> {
    let states =
        StateNames::Named(context.states[at].iter().map(|name| quote(name).into()).collect());
    let mut edges: Vec<_> = automaton.edges.iter().collect();
    edges.sort_by_key(|edge| edge.source);
    let on_edges: FxHashSet<usize> = edges.iter().map(|edge| edge.event).collect();
    let blocked = automaton.alphabet.iter().filter(|event| !on_edges.contains(event));

    open(automaton.role.unwrap_or(Role::Plant), &context.automata[at], out);
    let all = 0..automaton.states.len() as State;
    let initial = automaton.initial.first().map(|&state| state as State);
    let is_marked = |state: State| automaton.states[state as usize].marked;
    header(
        &states,
        all.clone(),
        initial,
        is_marked,
        blocked.map(|&event| events[event].as_str()),
        out,
    )?;

    let mut rest = edges.as_slice();
    for state in all {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|edge| edge.source == state as usize));
        out.text("  state ").state(&states, state).text(if own.is_empty() {
            ";\n"
        } else {
            " {\n"
        });
        // Edges that differ only in their event share a line, in the order of the file.
        let mut lines = FxHashMap::default();
        let mut ranked: Vec<_> = (own.iter().enumerate())
            .map(|(at, edge)| (*lines.entry((edge.target, &edge.action)).or_insert(at), edge))
            .collect();
        ranked.sort_by_key(|&(line, _)| line);
        for line in ranked.chunk_by(|a, b| a.0 == b.0) {
            let (first, names) =
                (line[0].1, line.iter().map(|(_, edge)| events[edge.event].as_str()));
            statements(out, "    ", names, Sink::text, |out| {
                out.text(" -> ").state(&states, first.target as State);
                if let Some(action) = &first.action {
                    condition(context, &action.guard, false, out.text(" if "));
                }
            })?;
        }
        out.text(if own.is_empty() { "" } else { "  }\n" }).drain()?;
    }
    out.text("}\n");
    Ok(())
}

fn condition(context: Context<'_>, predicate: &Expr, is_operand: bool, out: &mut Sink<'_>) {
    match predicate {
        Expr::Bool(value) => _ = out.text(if *value { "true" } else { "false" }),
        Expr::InState { component, states, count } if states.len() != 1 => {
            let tests = states.iter().map(|it| Expr::in_state(*component, it as u32, *count));
            condition(context, &Expr::any(tests), is_operand, out);
        }
        Expr::InState { component, states, .. } => {
            let state = &context.states[*component][states.first().unwrap_or(0) as usize];
            out.text(&context.automata[*component]).text(".").text(&quote_state(state));
        }
        Expr::Not(operand) => condition(context, operand, true, out.text("not ")),
        Expr::All(list) | Expr::Any(list) => {
            let is_all = matches!(predicate, Expr::All(_));
            let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
            let Some((first, rest)) = list.split_first() else {
                return condition(context, &Expr::Bool(is_all), false, out);
            };
            condition(context, first, true, out.text(open));
            for operand in rest {
                condition(context, operand, true, out.text(if is_all { " and " } else { " or " }));
            }
            out.text(close);
        }
        Expr::Named(definition) => condition(context, &definition.body, is_operand, out),
        // A document with variables is written unfolded, so this depends on states alone.
        _ => {
            let first = predicate.slots().pop_first();
            let cases = first.into_iter().flat_map(|slot| {
                let count = context.states[slot.component()].len() as u32;
                (0..count).map(move |state| {
                    let rest = predicate.given(&|it| (it == slot).then_some(state.into()));
                    Expr::all([Expr::in_state(slot.component(), state, count), rest])
                })
            });
            condition(context, &Expr::any(cases), is_operand, out);
        }
    }
}

/// Each event comes with whether it is controllable, unobservable and high.
fn declare<'a>(
    events: impl Iterator<Item = (&'a str, [bool; 3])>,
    out: &mut Sink<'_>,
) -> io::Result<()> {
    let mut events: Vec<_> = events.collect();
    events.sort_by_key(|&(_, [controllable, unobservable, high])| {
        (!controllable, unobservable, !high)
    });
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

fn open(role: Role, name: &str, out: &mut Sink<'_>) {
    let gap = if out.position() == 0 { "" } else { "\n" };
    let role = if role == Role::Plant { "plant " } else { "spec " };
    out.text(gap).text(role).text(name).text(" {\n");
}

fn header<'a>(
    names: &StateNames,
    states: std::ops::Range<State>,
    initial: Option<State>,
    is_marked: impl Fn(State) -> bool,
    blocked: impl Iterator<Item = &'a str>,
    out: &mut Sink<'_>,
) -> io::Result<()> {
    out.text("  initial");
    if let Some(initial) = initial {
        out.text(" ").state(names, initial);
    }
    out.text(";\n");
    // With no `marked` line, every state is marked.
    if !states.clone().all(&is_marked) {
        let mut marked = states.filter(|&state| is_marked(state)).peekable();
        out.text(if marked.peek().is_none() { "  marked;\n" } else { "" });
        statements(out, "  marked ", marked, |out, state| out.state(names, state), |_| {})?;
    }
    statements(out, "  alphabet ", blocked, Sink::text, |_| {})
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
