//! Version 2: a supervisor of guards. The automata that it reads belong to the model that imports
//! it, so of those only the names and types are read.

use std::sync::Arc;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::terms::{Scope, Term};
use super::{EventEntry, Name, Places, declare_events, parse};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::draft::Draft;
use crate::formats::read::source::{Fallible, Source, malformed};
use crate::model::document::{
    AutomatonDecl, Document, EdgeDecl, Requirement, StateDecl, VariableDecl,
};
use crate::system::{Enumeration, Expr, Role, Rule};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a supervisor of guards", bound(deserialize = "'de: 'a"))]
struct File<'a> {
    #[serde(rename = "version")]
    _version: u32,
    name: Option<String>,
    events: Vec<EventEntry<'a>>,
    #[serde(default)]
    enums: Vec<EnumEntry<'a>>,
    #[serde(default)]
    definitions: Vec<DefinitionEntry<'a>>,
    guards: Vec<GuardEntry<'a>>,
    start: Option<Term<'a>>,
    #[serde(rename = "start_events")]
    _start_events: Option<IgnoredAny>,
    #[serde(default)]
    automata: Vec<AutomatonEntry<'a>>,
    #[serde(default)]
    observers: Vec<ObserverEntry<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an enumeration", bound(deserialize = "'de: 'a"))]
struct EnumEntry<'a> {
    name: Name<'a>,
    literals: Vec<Name<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a definition", bound(deserialize = "'de: 'a"))]
struct DefinitionEntry<'a> {
    name: Name<'a>,
    value: Term<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a guard", bound(deserialize = "'de: 'a"))]
struct GuardEntry<'a> {
    event: Name<'a>,
    #[serde(rename = "if")]
    condition: Term<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "an automaton", bound(deserialize = "'de: 'a"))]
struct AutomatonEntry<'a> {
    name: Name<'a>,
    states: Vec<Name<'a>>,
    #[serde(default)]
    variables: Vec<VariableEntry<'a>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a variable", bound(deserialize = "'de: 'a"))]
struct VariableEntry<'a> {
    name: Name<'a>,
    #[serde(rename = "type")]
    kind: Term<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an observer", bound(deserialize = "'de: 'a"))]
struct ObserverEntry<'a> {
    name: Name<'a>,
    states: Vec<Name<'a>>,
    edges: Vec<EdgeEntry<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an edge", bound(deserialize = "'de: 'a"))]
struct EdgeEntry<'a> {
    from: Name<'a>,
    event: Name<'a>,
    to: Name<'a>,
}

pub fn read(source: Source<'_>, stem: &str) -> Fallible<Document> {
    let (file, places): (File<'_>, _) = (parse(source)?, Places(source));
    let mut draft =
        Draft::new(source, file.name.as_deref().filter(|it| !it.is_empty()).unwrap_or(stem));
    declare_events(&file.events, places, &mut draft)?;
    let event = |name: &Name<'_>, span| {
        let unlisted = || malformed(span, format!("`{}` is not among the `events`", name.text()));
        draft.find_event(&name.0).ok_or_else(unlisted)
    };

    let (mut scope, list) = (Scope::new(places), places.key("enums"));
    for EnumEntry { name, literals } in &file.enums {
        let span = places.of(name, list);
        let literals = distinct(literals, places, span)?.into_iter().map(|it| it.name).collect();
        scope.add_enumeration(Arc::new(Enumeration::named(name.text(), literals)), span)?;
    }
    let (mut document, list) = (Document::default(), places.key("observers"));
    for entry in &file.observers {
        let mut observer = automaton(&entry.name, &entry.states, places, list)?;
        let id = scope.add_automaton(&observer)?;
        for edge in &entry.edges {
            let span = places.of(&edge.event, observer.span);
            let (source, target) =
                (scope.state(id, &edge.from, span)?, scope.state(id, &edge.to, span)?);
            observer.edges.push(EdgeDecl {
                source,
                event: event(&edge.event, span)?,
                target,
                action: None,
                span,
            });
        }
        document.automata.push(observer);
    }
    let list = places.key("automata");
    for entry in &file.automata {
        let mut borrowed = automaton(&entry.name, &entry.states, places, list)?;
        for VariableEntry { name, kind } in &entry.variables {
            let span = places.of(name, borrowed.span);
            let domain = scope.domain(kind, span)?;
            borrowed.variables.push(VariableDecl {
                name: name.text(),
                span,
                initial: domain.values(),
                domain,
            });
        }
        scope.add_automaton(&borrowed)?;
        document.borrowed.push(borrowed);
    }
    let list = places.key("definitions");
    for DefinitionEntry { name, value } in &file.definitions {
        scope.define(name, value, list)?;
    }

    let (own, mut names) = (&draft.automaton.name, Distinct::default());
    document.automata.iter().for_each(|observer| _ = names.reserve(&observer.name));
    let mut require = |name, span, rule| {
        document.requirements.push(Requirement {
            name: names.claim(name),
            span,
            role: Role::Spec,
            rule,
        });
    };
    let list = places.key("guards");
    for GuardEntry { event: name, condition } in &file.guards {
        let span = places.of(name, list);
        let events = [event(name, span)? as u32].into_iter().collect();
        let rule = Rule::Allow { events, condition: scope.condition(condition, span)? };
        require(format!("{own}.{}", name.text()), span, rule);
    }
    let span = places.key("start");
    match file.start.map_or(Ok(Expr::TRUE), |start| scope.condition(&start, span))? {
        // A supervisor that allows everything is still something to import.
        Expr::Bool(true) if file.guards.is_empty() => {
            require(own.clone(), list, Rule::Marked(Expr::TRUE))
        }
        Expr::Bool(true) => {}
        start => require(format!("{own}_start"), span, Rule::Initial(start)),
    }
    Ok(Document { events: draft.events, ..document })
}

/// A spec without edges, which starts in its first state.
fn automaton(
    name: &Name<'_>,
    states: &[Name<'_>],
    places: Places<'_>,
    list: Span,
) -> Fallible<AutomatonDecl> {
    let span = places.of(name, list);
    let states = distinct(states, places, span)?;
    Ok(AutomatonDecl {
        role: Some(Role::Spec),
        states,
        initial: vec![0],
        ..AutomatonDecl::new(name.text(), span)
    })
}

/// The states or the literals of whatever is declared at `owner`.
fn distinct(names: &[Name<'_>], places: Places<'_>, owner: Span) -> Fallible<Vec<StateDecl>> {
    if names.is_empty() {
        return Err(malformed(owner, "this needs at least one state or literal"));
    }
    let mut taken = Distinct::default();
    let declare = |name: &Name<'_>| {
        let (span, name) = (places.of(name, owner), name.text());
        if !taken.reserve(&name) {
            return Err(malformed(span, format!("`{name}` is listed twice")));
        }
        Ok(StateDecl { name, span, marked: true })
    };
    names.iter().map(declare).collect()
}
