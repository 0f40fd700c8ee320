//! Each writer's output, read back, is the automaton that was written.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::automata::{Alphabet, Automaton, Event, State};
use crate::diagnostics::{FileId, Span};
use crate::formats::write::{Part, event_names};
use crate::formats::{Export, Format, Target, losses, read, write};
use crate::model::document::{AutomatonDecl, Document};
use crate::model::{EventInfo, Role};

/// Pieces of names that mean something to one of the formats.
const PIECES: [&str; 32] = [
    "a",
    "a",
    "A",
    "b",
    "_",
    "_2",
    "1",
    "2",
    "s0",
    ".",
    ".",
    "[1]",
    "-",
    " ",
    "\t",
    "\n",
    "\"",
    "'",
    "#",
    "%",
    "<",
    "&lt;",
    "+C+",
    "é",
    "門",
    "$",
    "end",
    "tau",
    ":accepting",
    "EMPTY_TRACE",
    "EVENTS",
    "unreachable",
];

pub fn names(random: &mut Rng, count: usize) -> Vec<String> {
    let mut names = BTreeSet::new();
    while names.len() < count {
        names.insert(
            (0..random.usize(1..4)).map(|_| PIECES[random.usize(..PIECES.len())]).collect(),
        );
    }
    let mut names = Vec::from_iter(names);
    random.shuffle(&mut names);
    names
}

fn automaton(random: &mut Rng, events: usize) -> Automaton {
    let alphabet: Alphabet = (0..events as Event).filter(|_| random.u8(..4) > 0).collect();
    let states = random.u32(0..6);
    let mut edges = Vec::new();
    for (source, event) in (0..states).flat_map(|s| alphabet.iter().map(move |e| (s, e))) {
        edges.extend((random.u8(..3) == 0).then(|| (source, event, random.u32(..states))));
    }
    let marked = random.u32(..) & random.u32(..) | if random.u8(..4) == 0 { !0 } else { 0 };
    Automaton::from_transitions(&alphabet, states as usize, edges, |state| marked >> state & 1 == 1)
}

/// Walks both in step: the reachable parts must be the same graph.
fn assert_same_graph(
    part: &Part<'_>,
    names: &[String],
    document: &Document,
    found: &AutomatonDecl,
) {
    assert_eq!(part.initial.len() as usize, found.initial.len());
    let mut pairs: BTreeMap<State, usize> =
        part.initial.iter().map(|it| it as State).zip(found.initial.clone()).collect();
    let mut open = Vec::from_iter(pairs.clone());
    while let Some((state, twin)) = open.pop() {
        assert_eq!(part.graph.is_marked(state), found.states[twin].marked);
        let edges: Vec<_> = found.edges.iter().filter(|edge| edge.source == twin).collect();
        assert_eq!(edges.len(), part.graph.edges(state).len());
        for edge in part.graph.edges(state) {
            let name = &names[edge.event as usize];
            let twin =
                edges.iter().find(|e| document.events[e.event].name == *name).unwrap().target;
            match pairs.insert(edge.target, twin) {
                Some(known) => assert_eq!(known, twin),
                None => open.push((edge.target, twin)),
            }
        }
    }
}

fn assert_round_trip(target: Target, export: &Export<'_>) {
    let format = Format::from_extension(target.extension()).unwrap();
    let mut bytes = Vec::new();
    write(target, export, &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    println!("{text}");
    let (document, found) = read(
        format,
        FileId(0),
        "m",
        &text,
        crate::formats::Stored::Properties,
        &mut |_, _| unreachable!(),
    );
    assert!(!found.iter().any(|diagnostic| diagnostic.is_error()), "{found:?}");

    let names = event_names(target, export);
    assert_eq!(BTreeSet::from_iter(&*names).len(), names.len());
    let losses = losses(target, export).join("\n");
    // In CIF the automata of a group stand together, so those are found by name.
    let grouped = |part: &Part| {
        document.automata.iter().position(|it| it.name.contains('.') && it.name == part.name)
    };
    let taken: Vec<_> = export.parts.iter().filter_map(grouped).collect();
    let mut others = (0..document.automata.len()).filter(|at| !taken.contains(at));
    for part in &export.parts {
        let found = &document.automata[grouped(part).or_else(|| others.next()).unwrap()];
        assert_same_graph(part, &names, &document, found);
        if target.holds_several() {
            assert_eq!(found.role, (!part.is_supervisor).then_some(part.role));
        }
        if losses.contains("neither states nor events") {
            assert!(part.initial.is_empty());
            continue;
        }
        let added = usize::from(losses.contains("added unreachable state"));
        if !part.graph.is_empty() {
            assert_eq!(found.states.len(), part.graph.state_count() + added);
        }
        assert_eq!(found.alphabet.len(), part.graph.alphabet().len());
        for event in part.graph.alphabet().iter().map(|event| event as usize) {
            let mut alphabet = found.alphabet.iter().map(|&at| &document.events[at]);
            let (info, twin) =
                (&export.events[event], alphabet.find(|e| e.name == names[event]).unwrap());
            assert_eq!(twin.controllable.unwrap_or(false), info.controllable);
            assert!(
                twin.observable.unwrap_or(true) == info.observable
                    || losses.contains("unobservable")
            );
            let keeps_level = twin.high.unwrap_or(false) == info.high;
            assert!(keeps_level || part.is_supervisor || losses.contains("high-level"));
            assert!(twin.name == info.name || losses.contains("is called"));
        }
    }
    assert!(document.automata.len() >= export.parts.len());
}

fn round_trips(target: Target) {
    for_random_exports(target, |export| assert_round_trip(target, export));
}

fn for_random_exports(target: Target, check: impl Fn(&Export<'_>)) {
    let mut random = Rng::with_seed(6);
    for _ in 0..400 {
        let count = random.usize(0..7);
        let events: Vec<_> = (names(&mut random, count).into_iter())
            .map(|name| EventInfo {
                name,
                start: None,
                controllable: random.bool(),
                observable: random.u8(..8) > 0,
                high: random.u8(..8) == 0,
                span: Span::default(),
            })
            .collect();
        let automata: Vec<_> =
            (0..3).map(|_| std::sync::Arc::new(automaton(&mut random, count))).collect();
        let (own, states) = (names(&mut random, 3), names(&mut random, 6));
        let mut supervisor = Export::new("", &events, Vec::new());
        supervisor.hold_supervisor(&own[0], &automata[0]);
        check(&supervisor);

        let parts = automata.iter().zip(&own).map(|(automaton, name)| {
            let initial = random.choice(automaton.states()).into_iter().map(i64::from).collect();
            let mut part = Part::plain(
                name,
                random.choice([Role::Plant, Role::Spec]).unwrap(),
                automaton.clone(),
            );
            part.initial = initial;
            part.states =
                Some(states[..automaton.state_count()].iter().map(String::as_str).collect());
            part
        });
        let parts = parts.take(if target.holds_several() { 3 } else { 1 }).collect();
        check(&Export::new(&own[0], &events, parts));
    }
}

#[test]
fn json() {
    round_trips(Target::Json);
}

#[test]
fn faudes() {
    round_trips(Target::Gen);
}

#[test]
fn supremica() {
    round_trips(Target::Wmod);
}

#[test]
fn cif() {
    round_trips(Target::Cif);
}

#[test]
fn desuma() {
    round_trips(Target::Fsm);
}

#[test]
fn tct() {
    round_trips(Target::Ads);
}

#[test]
fn hsc_is_laid_out_as_the_formatter_would() {
    for_random_exports(Target::Hsc, |export| {
        let mut bytes = Vec::new();
        write(Target::Hsc, export, &mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        assert_eq!(crate::syntax::format(&text).as_ref(), Some(&text));
    });
}
