//! Parses components and what they declare.

use std::rc::Rc;

use super::annotations::Annotation;
use super::expressions::{data_type, expression, expressions};
use super::functions::function;
use super::lexer::{Cursor, is_input_output};
use super::locations::{constraint, kind, location};
use super::tree::{
    Automaton, Body, Definition, Expression, File, Initial, Member, Parameter, Path, Shape, Type,
    Word,
};
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{Fallible, Findings, Source, malformed, too_deep};

/// What can follow the `:` of an automaton, and cannot begin an invariant.
const AUTOMATON_OPENERS: &str = "alg alphabet const cont controllable disc end enum equation event \
    initial input invariant location marked monitor plant requirement supervisor type uncontrollable";

pub fn parse(source: Source<'_>, room: &mut usize, findings: &mut Findings) -> Fallible<File> {
    let cursor = &mut Cursor::new(source, room, findings)?;
    let (mut imports, mut body, mut namespace) = (Vec::new(), Body::default(), None);
    body.reachable = reachable(cursor, "@@");
    while !cursor.peek().is_empty() {
        if cursor.eat("import") {
            imports.extend(cursor.list(",", Cursor::string)?);
            cursor.expect(";")?;
        } else if namespace.is_none() && cursor.eat("namespace") {
            namespace = Some(cursor.path()?);
            cursor.expect(";")?;
        } else {
            member(cursor, &mut body)?;
        }
    }
    if let Some(Path { text, span, .. }) = namespace {
        if text.split('.').count() > MAX_NESTING {
            return Err(too_deep(span, MAX_NESTING));
        }
        for text in text.rsplit('.').map(String::from) {
            let members = vec![(Word { text, span }, Member::Component(Box::new(body)))];
            body = Body { members, ..Body::default() };
        }
    }
    Ok(File { imports, body })
}

/// One declaration in a group.
fn member(cursor: &mut Cursor<'_>, body: &mut Body) -> Fallible<()> {
    let is_automaton = kind(cursor.peek()).is_some() && {
        let first = cursor.ahead(3);
        let opens = || is_input_output(first) || AUTOMATON_OPENERS.split(' ').any(|it| it == first);
        matches!(cursor.ahead(1), "automaton" | "def") || cursor.ahead(2) == ":" && opens()
    };
    let reachable = reachable(cursor, "@");
    if is_automaton || matches!(cursor.peek(), "group" | "automaton") {
        body.members.push(component(cursor, reachable)?);
        return Ok(());
    }
    body.reachable.extend(reachable);
    if cursor.eat("func") {
        body.members.push(function(cursor)?);
    } else {
        declaration(cursor, body)?;
    }
    Ok(())
}

fn component(cursor: &mut Cursor<'_>, reachable: Vec<Expression>) -> Fallible<(Word, Member)> {
    let first = cursor.take();
    if kind(first).is_some() {
        cursor.eat("automaton");
    }
    let is_definition = cursor.eat("def");
    let name = cursor.word()?;
    let parameters = is_definition.then(|| parameters(cursor)).transpose()?;
    cursor.expect(":")?;

    let mut body = Body { reachable, ..Body::default() };
    if first == "group" {
        while !cursor.eat("end") {
            cursor.nested(|cursor| member(cursor, &mut body))?;
        }
    } else {
        body.automaton = Some(Automaton { kind: kind(first), ..Automaton::default() });
        automaton(cursor, &mut body)?;
    }
    Ok(match parameters {
        Some(parameters) => (name, Member::Definition(Box::new(Definition { parameters, body }))),
        None => (name, Member::Component(Box::new(body))),
    })
}

fn automaton(cursor: &mut Cursor<'_>, body: &mut Body) -> Fallible<()> {
    while cursor.peek() != "location" {
        declaration(cursor, body)?;
    }
    let mut locations = Vec::new();
    while cursor.peek() == "location" {
        locations.push(location(cursor)?);
    }
    if let [_, _, ..] = locations[..]
        && let Some(nameless) = locations.iter().find(|it| it.name.text.is_empty())
    {
        let message = "a location without a name must be the only one of its automaton";
        cursor.findings.irregular(nameless.name.span, message);
    }
    body.automaton.get_or_insert_default().locations = locations;
    while is_input_output(cursor.peek()) {
        declaration(cursor, body)?;
    }
    if cursor.eat("end") { Ok(()) } else { Err(cursor.expected("`edge`, `location` or `end`")) }
}

fn parameters(cursor: &mut Cursor<'_>) -> Fallible<Vec<(Word, Parameter)>> {
    cursor.expect("(")?;
    let mut parameters = Vec::new();
    while !cursor.eat(")") {
        let parameter = match cursor.peek() {
            "controllable" | "uncontrollable" | "event" => {
                Parameter::Event { controllable: event_keywords(cursor)?.0 }
            }
            _ if cursor.eat("location") => Parameter::Location,
            "alg" => Parameter::Algebraic(keyword_and_type(cursor)?),
            "input" => keyword_and_type(cursor).map(|_| Parameter::Input)?,
            _ => Parameter::Component(cursor.path()?),
        };
        parameters.extend(cursor.list(",", |cursor| {
            let name = cursor.word()?;
            while cursor.eat_any(&["~", "!", "?"]).is_some() {}
            Ok((name, parameter.clone()))
        })?);
        if cursor.peek() != ")" {
            cursor.expect(";")?;
        }
    }
    Ok(parameters)
}

/// Stops early at a word that shows the `;` to be missing, so as to swallow nothing that matters.
fn skip_input_output(cursor: &mut Cursor<'_>) {
    const STOPS: &str = "; plant requirement supervisor invariant needs disables location edge \
        marked alphabet monitor controllable uncontrollable group automaton import";
    let stops = |token: &str| token.is_empty() || STOPS.split(' ').any(|it| it == token);
    let mut is_in_list = false;
    // `print … for initial` is the one other use of that word.
    while !stops(cursor.peek()) && (is_in_list || cursor.peek() != "initial") {
        is_in_list = matches!(cursor.peek(), "for" | ",");
        cursor.take();
    }
}

/// A declaration that ends in `;`.
fn declaration(cursor: &mut Cursor<'_>, body: &mut Body) -> Fallible<()> {
    let span = cursor.span();
    match (cursor.peek(), &mut body.automaton) {
        ("disc", None) => return Err(malformed(span, "only an automaton has discrete variables")),
        (keyword @ ("alphabet" | "monitor"), Some(automaton)) => {
            cursor.take();
            let events =
                if cursor.peek() == ";" { Vec::new() } else { cursor.list(",", Cursor::path)? };
            let slot =
                if keyword == "monitor" { &mut automaton.monitor } else { &mut automaton.alphabet };
            if slot.replace(events).is_some() {
                return Err(malformed(span, format!("an automaton has one `{keyword}`")));
            }
        }
        (keyword, _) if is_input_output(keyword) => {
            let what = format!("the `{keyword}` declarations, which serve simulation");
            cursor.findings.set_aside(span, what);
            skip_input_output(cursor);
        }
        (name, None) if cursor.is_name(name) && cursor.ahead(1) == ":" => {
            let name = cursor.word()?;
            cursor.take();
            let definition = cursor.path()?;
            let arguments = cursor.enclosed(["(", ",", ")"], expression)?;
            body.members.push((name, Member::Instance { definition, arguments }));
        }
        _ => match data(cursor)? {
            Some(members) => body.members.extend(members),
            None => constraint(cursor, &mut body.constraints)?,
        },
    }
    cursor.expect(";")
}

/// The events, types, constants or variables of one declaration, if such a one comes next.
fn data(cursor: &mut Cursor<'_>) -> Fallible<Option<Vec<(Word, Member)>>> {
    let members = match cursor.peek() {
        "controllable" | "uncontrollable" | "event" => {
            let (controllable, data) = event_keywords(cursor)?;
            each_name(cursor, |_| Ok(Member::Event { controllable, data: data.clone() }))
        }
        "const" => {
            let declared = keyword_and_type(cursor)?;
            each_name(cursor, |cursor| {
                cursor.expect("=")?;
                Ok(Member::Constant(declared.clone(), expression(cursor)?))
            })
        }
        "alg" => {
            let declared = keyword_and_type(cursor)?;
            each_name(cursor, |cursor| {
                Ok(Member::Algebraic(declared.clone(), cursor.after("=", expression)?))
            })
        }
        "disc" => {
            let declared = keyword_and_type(cursor)?;
            each_name(cursor, |cursor| Ok(Member::Discrete(declared.clone(), initial(cursor)?)))
        }
        "input" => {
            let declared = keyword_and_type(cursor)?;
            each_name(cursor, |_| Ok(Member::Input(declared.clone())))
        }
        _ if cursor.eat("cont") => each_name(cursor, |cursor| {
            cursor.after("=", expression)?;
            cursor.after("der", expression).map(|_| Member::Continuous)
        }),
        _ if cursor.eat("type") => each_name(cursor, |cursor| {
            cursor.expect("=")?;
            data_type(cursor).map(Member::Type)
        }),
        _ if cursor.eat("enum") => each_name(cursor, literals),
        _ => return Ok(None),
    };
    members.map(Some)
}

fn each_name(
    cursor: &mut Cursor<'_>,
    mut rest: impl FnMut(&mut Cursor<'_>) -> Fallible<Member>,
) -> Fallible<Vec<(Word, Member)>> {
    cursor.list(",", |cursor| Ok((cursor.word()?, rest(cursor)?)))
}

fn keyword_and_type(cursor: &mut Cursor<'_>) -> Fallible<Rc<Type>> {
    cursor.take();
    data_type(cursor).map(Rc::new)
}

fn literals(cursor: &mut Cursor<'_>) -> Fallible<Member> {
    cursor.expect("=")?;
    // Early releases of CIF put them in braces.
    let has_braces = cursor.eat("{");
    let literals = cursor.list(",", Cursor::word)?;
    if has_braces {
        cursor.expect("}")?;
    }
    Ok(Member::Enumeration(literals))
}

fn initial(cursor: &mut Cursor<'_>) -> Fallible<Initial> {
    if cursor.eat("=") {
        Ok(Initial::OneOf(vec![expression(cursor)?]))
    } else if !cursor.eat("in") {
        Ok(Initial::Default)
    } else if cursor.eat("any") {
        Ok(Initial::Any)
    } else {
        cursor.expect("{")?;
        let values = expressions(cursor)?;
        cursor.expect("}").map(|()| Initial::OneOf(values))
    }
}

/// Takes what comes before event names. Gives their controllability, and their type.
fn event_keywords(cursor: &mut Cursor<'_>) -> Fallible<(Option<bool>, Option<Rc<Type>>)> {
    let first = cursor.take();
    if first != "event" {
        cursor.eat("event");
    }
    let is_channel =
        cursor.is_name(cursor.ahead(1)) || matches!(cursor.ahead(1), "[" | "(" | "func");
    let span = cursor.span();
    let data = match is_channel {
        false => None,
        true if cursor.eat("void") => Some(Rc::new(Type { shape: Shape::Void, span })),
        true => Some(Rc::new(data_type(cursor)?)),
    };
    Ok(((first != "event").then_some(first == "controllable"), data))
}

/// The predicates of the reachability annotations that come next and start with `prefix`.
fn reachable(cursor: &mut Cursor<'_>, prefix: &str) -> Vec<Expression> {
    let mut predicates = Vec::new();
    while let Some(Annotation { name, arguments }) = cursor.annotation(prefix) {
        match cursor.aside(arguments, only_argument) {
            Ok(predicate) => predicates.push(predicate),
            Err(_) => {
                let span = cursor.span_of(name);
                cursor.findings.irregular(span, format!("`{name}` takes one predicate"));
            }
        }
    }
    predicates
}

fn only_argument(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    cursor.expect("(")?;
    let predicate = expression(cursor)?;
    cursor.eat(",");
    cursor.expect(")").map(|()| predicate)
}
