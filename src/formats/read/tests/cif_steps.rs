//! Channels and nondeterminism, against CIF's definition of a step.

use std::collections::BTreeSet;

use super::{load, refuses};
use crate::formats::Format::Cif;
use crate::model::document::Document;
use crate::system::{Role, Rule, Slot};

/// Each automaton's location, and its one variable. Both are 0 or 1.
type Configuration = Vec<[i64; 2]>;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Plant,
    Spec,
    Sender,
    Receiver,
}

/// On the one event, `u`.
struct Edge {
    source: i64,
    target: i64,
    /// An automaton, and the value that its variable must have.
    guard: Option<(usize, i64)>,
    /// A receiver assigns what it receives instead.
    assigned: Option<i64>,
    /// A constant, or else its own variable.
    sent: Option<i64>,
}

type Model = Vec<(Part, Vec<Edge>)>;

fn random_model(random: &mut fastrand::Rng) -> Model {
    let (mut parts, others) = match random.bool() {
        true => (vec![Part::Sender, Part::Receiver], 4),
        false => (vec![Part::Plant], 2),
    };
    let all = [Part::Plant, Part::Spec, Part::Sender, Part::Receiver];
    parts.extend((0..random.usize(..3)).map(|_| all[random.usize(..others)]));
    let mut edges = || -> Vec<_> {
        let count = random.usize(1..4);
        let edge = |_| Edge {
            source: random.i64(0..2),
            target: random.i64(0..2),
            guard: random.bool().then(|| (random.usize(..parts.len()), random.i64(0..2))),
            assigned: random.bool().then(|| random.i64(0..2)),
            sent: random.bool().then(|| random.i64(0..2)),
        };
        (0..count).map(edge).collect()
    };
    parts.iter().map(|&part| (part, edges())).collect()
}

fn text(model: &Model) -> String {
    let data = if model[0].0 == Part::Sender { "int" } else { "" };
    let mut text = format!("uncontrollable {data} u;");
    for (at, (part, edges)) in model.iter().enumerate() {
        let kind = if *part == Part::Spec { "requirement" } else { "plant" };
        text += &format!("\n{kind} A{at}: disc int[0..1] x;");
        for source in 0..2 {
            text += &format!(" location l{source}: initial {};", source == 0);
            for edge in edges.iter().filter(|edge| edge.source == source) {
                let (direction, assigned) = match part {
                    Part::Sender => (edge.sent.map_or("!x".into(), |it| format!("!{it}")), None),
                    Part::Receiver => ("?".into(), Some("?".into())),
                    _ => (String::new(), None),
                };
                let guard = edge.guard.map_or("true".into(), |(at, it)| format!("A{at}.x = {it}"));
                let update = edge
                    .assigned
                    .map(|it| format!("do x := {}", assigned.unwrap_or(it.to_string())));
                let update = update.unwrap_or_default();
                text += &format!(" edge u{direction} when {guard} {update} goto l{};", edge.target);
            }
        }
        text += " end";
    }
    text
}

/// Where `u` can lead, and whether a spec refuses it. One that does stays as it is.
fn by_definition(model: &Model, now: &Configuration) -> BTreeSet<(Configuration, bool)> {
    let enabled = |at: usize| {
        let holds = |edge: &&Edge| edge.guard.is_none_or(|(other, value)| now[other][1] == value);
        model[at]
            .1
            .iter()
            .filter(move |edge| edge.source == now[at][0])
            .filter(holds)
            .map(move |it| (at, it))
    };
    let with = |part| (0..model.len()).filter(move |&at| model[at].0 == part);
    let mut groups: Vec<Vec<_>> = with(Part::Plant).map(|at| enabled(at).collect()).collect();
    if model[0].0 == Part::Sender {
        groups.extend(
            [Part::Sender, Part::Receiver].map(|part| with(part).flat_map(enabled).collect()),
        );
    }
    let specs: Vec<Vec<_>> = with(Part::Spec).map(|at| enabled(at).collect()).collect();
    let is_refused = specs.iter().any(Vec::is_empty);
    groups.extend(specs.into_iter().filter(|edges| !edges.is_empty()));
    let mut steps = vec![(now.clone(), 0)];
    for group in groups {
        let take = |(mut next, mut sent): (Configuration, i64), &(at, edge): &(usize, &Edge)| {
            if model[at].0 == Part::Sender {
                sent = edge.sent.unwrap_or(now[at][1]);
            }
            let assigned =
                edge.assigned.map(|it| if model[at].0 == Part::Receiver { sent } else { it });
            next[at] = [edge.target, assigned.unwrap_or(now[at][1])];
            (next, sent)
        };
        steps =
            steps.iter().flat_map(|step| group.iter().map(|it| take(step.clone(), it))).collect();
    }
    steps.into_iter().map(|(next, _)| (next, is_refused)).collect()
}

fn as_read(
    document: &Document,
    event: usize,
    now: &Configuration,
) -> Option<(Configuration, bool)> {
    let value = |slot: Slot| now[slot.component()][usize::from(matches!(slot, Slot::Variable(_)))];
    let (mut next, mut is_refused) = (now.clone(), false);
    for requirement in &document.requirements {
        let Rule::Allow { events, condition } = &requirement.rule else { continue };
        (!events.contains(event as u32) || condition.holds(&value)).then_some(())?;
    }
    for (at, automaton) in document.automata.iter().enumerate() {
        let edges = automaton.edges.iter().filter(|edge| edge.event == event);
        let takes_part = automaton.alphabet.contains(&event) || edges.clone().next().is_some();
        let enabled = edges.filter(|it| it.source as i64 == now[at][0] && it.guard().holds(&value));
        let effects = enabled.map(|edge| {
            let update = edge.action.iter().flat_map(|action| &action.updates).next();
            [edge.target as i64, update.map_or(now[at][1], |it| it.value.total_value(&value))]
        });
        match Vec::from_iter(effects.collect::<BTreeSet<_>>())[..] {
            [] if !takes_part => {}
            [] if automaton.role == Some(Role::Spec) => is_refused = true,
            [] => return None,
            [effect] => next[at] = effect,
            _ => panic!("`{}` is not deterministic", automaton.name),
        }
    }
    Some((next, is_refused))
}

#[test]
fn a_family_of_events_takes_exactly_the_steps_of_the_event() {
    let (mut random, mut kept_whole) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let model = random_model(&mut random);
        let (text, count) = (text(&model), model.len());
        let (document, found) = load(Cif, &text, &[]);
        assert_eq!(document.events.len() > 1, found.iter().any(|it| it.code.name == "split-event"));
        kept_whole += usize::from(document.events[0].name == "u");
        for bits in 0..1 << (2 * count) {
            let now =
                (0..count).map(|at| [bits >> (2 * at) & 1, bits >> (2 * at + 1) & 1]).collect();
            let steps =
                (0..document.events.len()).filter_map(|event| as_read(&document, event, &now));
            assert_eq!(
                steps.collect::<BTreeSet<_>>(),
                by_definition(&model, &now),
                "{text} {now:?}"
            );
        }
    }
    assert!((30..270).contains(&kept_whole), "{kept_whole}");
}

fn event_names(text: &str) -> Vec<String> {
    load(Cif, text, &[]).0.events.into_iter().map(|event| event.name).collect()
}

#[test]
fn guards_that_overlap_only_out_of_reach_split_nothing() {
    let text = "uncontrollable u, t;
        plant A: location y: edge t goto x; location x: initial; edge t goto y; end
        plant B: location x: initial; edge t goto y; location y: edge t goto x; end
        plant C: location x: initial; edge u when A.x goto y; edge u when B.y; location y; end";
    assert_eq!(event_names(text), ["u", "t"]);
    assert_eq!(event_names(&text.replace("B.y", "B.x")), ["u[1]", "t", "u[2]"]);
    let open =
        text.replace("location y: edge t goto x; end", "location y: initial; edge t goto x; end");
    assert_eq!(event_names(&open)[..3], ["u[1]", "t", "u[2]"]);
}

#[test]
fn a_long_table_of_edges_is_not_split() {
    let rows = (0..700).map(|at| format!("edge u when x = {at} do x := {};", (at + 1) % 700));
    let head = "uncontrollable u; plant A: disc int[0..699] x; location: initial;";
    assert_eq!(event_names(&format!("{head} {} end", rows.collect::<String>())), ["u"]);
}

#[test]
fn a_rule_on_an_event_is_on_its_whole_family() {
    let text = "uncontrollable u; requirement u needs A.y;
        plant A: location x: initial; edge u; edge u goto y; location y; end";
    let document = load(Cif, text, &[]).0;
    let Rule::Allow { events, .. } = &document.requirements[0].rule else { panic!() };
    assert_eq!(events.as_slice(), [0, 1]);
}

#[test]
fn the_supervisor_gains_no_choice_among_the_outcomes_of_a_controllable_event() {
    let toggle = "controllable c;
        plant A: disc int[0..1] x; location: initial; edge c do x := x + 1; edge c do x := x - 1; end";
    let document = load(Cif, toggle, &[]).0;
    let enabled = |x| document.automata[0].edges.iter().map(move |edge| edge.guard().holds(&|_| x));
    assert!(enabled(0).eq([true, false]) && enabled(1).eq([false, true]));
    assert_eq!(event_names(&toggle.replace("0..1", "0..2")), ["c"]);

    let sender = "plant def S(): location: initial; edge c!; end controllable void c; a: S();";
    let receiver = "plant R: location: initial; edge c?; end";
    refuses(Cif, &format!("{sender} b: S(); {receiver}"), "a choice of senders", "c!");
    let (document, found) = load(Cif, sender, &[]);
    assert!(found[0].message.starts_with("no automaton receives from the channel `c`"));
    assert_eq!(document.automata[0].edges, []);
}

#[test]
fn a_value_that_no_receiver_looks_at_may_be_of_any_kind() {
    let text = "controllable string c; plant S: location: initial; edge c!fmt(\"%d\", 1); end
        plant R: disc bool b; location: initial; edge c? do b := true; end";
    assert_eq!(event_names(text), ["c"]);
    refuses(Cif, &text.replace(":= true", ":= ? = \"1\""), "`fmt`", "fmt");
}
