//! Version 2: a supervisor of guards. The automata that it reads belong to the model that imports
//! it, so of those only the names and types are read.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Deserialize;

use super::common::{EventEntry, Name, Places, declare_events, listed_event, parse};
use super::terms::{Scope, Term};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::draft::{Draft, MAX_TRANSITIONS};
use crate::formats::read::problem::stay_where_blocked;
use crate::formats::read::source::{Fallible, Source, malformed, too_complex, unsupported};
use crate::model::document::{
    Action, AutomatonDecl, Document, EdgeDecl, Requirement, StateDecl, VariableDecl,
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
    #[serde(default = "always")]
    start: Term<'a>,
    #[serde(default)]
    start_events: Vec<Vec<Name<'a>>>,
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
    from: Option<Name<'a>>,
    event: Name<'a>,
    #[serde(rename = "if", default = "always")]
    condition: Term<'a>,
    to: Option<Name<'a>>,
}

fn always<'a>() -> Term<'a> {
    Term::Constant(Expr::TRUE)
}

pub fn read(source: Source<'_>, stem: &str) -> Fallible<Document> {
    let (file, places): (File<'_>, _) = (parse(source)?, Places(source));
    let mut draft =
        Draft::new(source, file.name.as_deref().filter(|it| !it.is_empty()).unwrap_or(stem));
    declare_events(&file.events, places, &mut draft)?;

    let (mut scope, list) = (Scope::new(places), places.key("enums"));
    for EnumEntry { name, literals } in &file.enums {
        let span = places.of(name, list);
        let literals = distinct(literals, places, span)?.into_iter().map(|it| it.name).collect();
        scope.add_enumeration(Arc::new(Enumeration::named(name.text(), literals)), span)?;
    }
    let (mut document, list) = (Document::default(), places.key("observers"));
    for entry in &file.observers {
        let observer = automaton(&entry.name, &entry.states, places, list)?;
        scope.add_automaton(&observer)?;
        document.automata.push(observer);
    }
    let list = places.key("automata");
    for entry in &file.automata {
        let mut borrowed = automaton(&entry.name, &entry.states, places, list)?;
        for VariableEntry { name, kind } in &entry.variables {
            let span = places.of(name, borrowed.span);
            let domain = scope.domain(kind, span)?;
            let (name, initial) = (name.text(), domain.values());
            borrowed.variables.push(VariableDecl { name, span, initial, domain });
        }
        scope.add_automaton(&borrowed)?;
        document.borrowed.push(borrowed);
    }
    let list = places.key("definitions");
    for DefinitionEntry { name, value } in &file.definitions {
        scope.define(name, value, list)?;
    }

    for (id, (entry, observer)) in file.observers.iter().zip(&mut document.automata).enumerate() {
        add_edges((id, observer), &entry.edges, &scope, places, &mut draft)?;
    }

    let own = &draft.automaton.name;
    let mut names = Distinct::from_iter(document.automata.iter().map(|it| &it.name));
    let mut require = |name, span, rule| {
        let name = names.claim(name);
        document.requirements.push(Requirement { name, span, role: Role::Spec, rule });
    };
    let list = places.key("guards");
    for GuardEntry { event: name, condition } in &file.guards {
        let span = places.of(name, list);
        let event = listed_event(&draft, name, span)? as u32;
        let rule = Rule::allow(event, scope.condition(condition, span)?);
        require(format!("{own}.{}", name.text()), span, rule);
    }
    let span = places.key("start");
    let start = scope.condition(&file.start, span)?;
    // We test a start on the values that it chooses, and not on what has watched it.
    let starts = file.start_events.iter().flatten().filter_map(|it| draft.find_event(&it.0));
    let starts: FxHashSet<_> = starts.collect();
    let mut read = start.components().into_iter().filter_map(|id| document.automata.get(id));
    if read.any(|observer| observer.edges.iter().any(|edge| starts.contains(&edge.event))) {
        return Err(unsupported(span, "a `start` that reads an observer of start events"));
    }
    match start {
        // A supervisor that allows everything is still something to import.
        Expr::Bool(true) if file.guards.is_empty() => {
            require(own.clone(), list, Rule::Marked(Expr::TRUE))
        }
        Expr::Bool(true) => {}
        start => require(format!("{own}_start"), span, Rule::Initial(start)),
    }
    Ok(Document { events: draft.events, ..document })
}

/// An observer never refuses an event: where it has no edge it stays, and it misses a hidden one.
fn add_edges(
    (id, observer): (usize, &mut AutomatonDecl),
    entries: &[EdgeEntry<'_>],
    scope: &Scope<'_>,
    places: Places<'_>,
    draft: &mut Draft,
) -> Fallible<()> {
    let (count, mut events) = (observer.states.len(), BTreeSet::new());
    for EdgeEntry { from, event, condition, to } in entries {
        let span = places.of(event, observer.span);
        let state =
            |name: &Option<_>| name.as_ref().map(|it| scope.state(id, it, span)).transpose();
        let (from, to, event) = (state(from)?, state(to)?, listed_event(draft, event, span)?);
        let action = Action::new(scope.condition(condition, span)?, Vec::new());
        if *draft.events[event].observable.get_or_insert(true) {
            events.insert(event);
            for source in from.map_or(0..count, |it| it..it + 1) {
                let (target, action) = (to.unwrap_or(source), action.clone());
                observer.edges.push(EdgeDecl { source, event, target, action, span });
            }
            if observer.edges.len().max(count * events.len()) > MAX_TRANSITIONS {
                let message = format!("an observer has more than {MAX_TRANSITIONS} steps");
                return Err(too_complex(span, message));
            }
        }
    }
    stay_where_blocked(observer, &Vec::from_iter(events));
    Ok(())
}

/// A spec without edges, which starts in its first state.
fn automaton(name: &Name, states: &[Name], places: Places, list: Span) -> Fallible<AutomatonDecl> {
    let span = places.of(name, list);
    let (role, states) = (Some(Role::Spec), distinct(states, places, span)?);
    Ok(AutomatonDecl { role, states, initial: vec![0], ..AutomatonDecl::new(name.text(), span) })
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
