//! Parses locations, their edges, and the predicates that components can state too.

use super::expressions::{expression, expressions, guards};
use super::lexer::{Cursor, is_input_output};
use super::tree::{
    Constraints, Direction, Edge, Expression, Form, Invariant, Kind, Location, Path, Update, Word,
};
use crate::formats::read::source::Fallible;

const URGENCY: &str = "urgency, which only matters where time passes";

pub fn kind(token: &str) -> Option<Kind> {
    match token {
        "plant" => Some(Kind::Plant),
        "requirement" => Some(Kind::Requirement),
        "supervisor" => Some(Kind::Supervisor),
        _ => None,
    }
}

pub fn location(cursor: &mut Cursor<'_>) -> Fallible<Location> {
    let nameless = Word { text: String::new(), span: cursor.span() };
    cursor.expect("location")?;
    let name = if matches!(cursor.peek(), ":" | ";") { nameless } else { cursor.word()? };
    let mut location = Location { name, constraints: Constraints::default(), edges: Vec::new() };
    if cursor.eat(";") {
        return Ok(location);
    }
    cursor.expect(":")?;
    while !matches!(cursor.peek(), "location" | "end") && !is_input_output(cursor.peek()) {
        let (span, is_bare) = (cursor.span(), cursor.ahead(1) == ";");
        let always = Expression { form: Form::Bool(true), span };
        if cursor.eat("edge") {
            location.edges.push(edge(cursor)?);
        } else if cursor.eat("urgent") {
            cursor.findings.set_aside(span, URGENCY);
        } else if is_bare && cursor.eat("initial") {
            location.constraints.initial.push(always);
        } else if is_bare && cursor.eat("marked") {
            location.constraints.marked.push(always);
        } else {
            constraint(cursor, &mut location.constraints)?;
        }
        cursor.expect(";")?;
    }
    Ok(location)
}

fn edge(cursor: &mut Cursor<'_>) -> Fallible<Edge> {
    let (mut events, mut tau) = (Vec::new(), None);
    cursor.list(",", |cursor| {
        let span = cursor.span();
        if cursor.eat("tau") || matches!(cursor.peek(), "when" | "now" | "do" | "goto") {
            tau = Some(span);
        } else {
            events.push(edge_event(cursor)?);
        }
        Ok(())
    })?;
    events.shrink_to_fit();
    let guards = cursor.after("when", expressions)?.unwrap_or_default();
    let span = cursor.span();
    if cursor.eat("now") {
        cursor.findings.set_aside(span, URGENCY);
    }
    let updates = cursor.after("do", updates)?.unwrap_or_default();
    Ok(Edge { events, tau, guards, updates, target: cursor.after("goto", Cursor::word)? })
}

fn edge_event(cursor: &mut Cursor<'_>) -> Fallible<(Path, Direction)> {
    let event = cursor.path()?;
    let direction = match cursor.eat_any(&["!", "?"]) {
        None => Direction::Synchronise,
        Some("?") => Direction::Receive,
        Some(_) => match cursor.peek() {
            "," | ";" | "when" | "now" | "do" | "goto" => Direction::Send(None),
            _ => Direction::Send(Some(Box::new(expression(cursor)?))),
        },
    };
    Ok((event, direction))
}

fn updates(cursor: &mut Cursor<'_>) -> Fallible<Vec<Update>> {
    cursor.list(",", |cursor| cursor.nested(update))
}

fn update(cursor: &mut Cursor<'_>) -> Fallible<Update> {
    if cursor.eat("if") {
        let branches = cursor.list("elif", |cursor| Ok((guards(cursor)?, updates(cursor)?)))?;
        let otherwise = cursor.after("else", updates)?.unwrap_or_default();
        return cursor.expect("end").map(|()| Update::If(branches, otherwise));
    }
    let assigned = expression(cursor)?;
    cursor.expect(":=")?;
    Ok(Update::Assign(assigned, expression(cursor)?))
}

pub fn constraint(cursor: &mut Cursor<'_>, constraints: &mut Constraints) -> Fallible<()> {
    let kind = kind(cursor.peek());
    if cursor.eat("initial") {
        constraints.initial.extend(expressions(cursor)?);
    } else if cursor.eat("marked") {
        constraints.marked.extend(expressions(cursor)?);
    } else if cursor.eat("equation") {
        constraints.equations.extend(cursor.list(",", equation)?.into_iter().flatten());
    } else if kind.is_some() || cursor.peek() == "invariant" {
        if cursor.take() != "invariant" {
            cursor.eat("invariant");
        }
        constraints.invariants.extend(cursor.list(",", |cursor| invariant(cursor, kind))?);
    } else {
        return Err(cursor.expected("a declaration"));
    }
    Ok(())
}

fn equation(cursor: &mut Cursor<'_>) -> Fallible<Option<(Word, Expression)>> {
    let (name, is_derivative) = (cursor.word()?, cursor.eat("'"));
    cursor.expect("=")?;
    Ok(Some((name, expression(cursor)?)).filter(|_| !is_derivative))
}

fn invariant(cursor: &mut Cursor<'_>, kind: Option<Kind>) -> Fallible<Invariant> {
    let start = cursor.span();
    let name = (cursor.ahead(1) == ":").then(|| cursor.word()).transpose()?;
    if name.is_some() {
        cursor.take();
    }
    // A set of events and a set of values begin alike.
    let mut is_on_set = cursor.peek() == "{" && {
        let close = (2..).step_by(2).find(|&at| cursor.ahead(at) != ",");
        close.is_some_and(|at| cursor.ahead(at + 1) == "needs")
    };
    let mut events = None;
    if is_on_set || cursor.ahead(1) == "needs" {
        events = Some(event_set(cursor)?);
        cursor.expect("needs")?;
    }
    let mut predicate = expression(cursor)?;
    if events.is_none() && cursor.eat("disables") {
        is_on_set = cursor.peek() == "{";
        events = Some(event_set(cursor)?);
        predicate = Expression { span: predicate.span, form: Form::Unary("not", predicate.into()) };
    }
    if let Some(Word { text, span }) = name.as_ref().filter(|_| is_on_set) {
        let message = format!("`{text}` has a name, so it must be about one event, not a set");
        cursor.findings.irregular(*span, message);
    }
    Ok(Invariant { kind, name, events, predicate, span: cursor.since(start) })
}

fn event_set(cursor: &mut Cursor<'_>) -> Fallible<Vec<Path>> {
    if !cursor.eat("{") {
        return Ok(vec![cursor.path()?]);
    }
    let events = cursor.list(",", Cursor::path)?;
    cursor.expect("}").map(|()| events)
}
