use super::geometry::{Flow, Picture};
use super::text::Point;
use super::*;
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::diagnostics::Span;
use crate::model::EventInfo;

/// Events take turns to be of each of the four kinds.
fn events(names: &[&str]) -> Vec<EventInfo> {
    let info = |(at, name): (usize, &&str)| EventInfo {
        name: name.to_string(),
        start: None,
        controllable: at % 2 == 0,
        observable: at % 4 < 2,
        high: false,
        span: Span::default(),
    };
    names.iter().enumerate().map(info).collect()
}

fn automaton(states: u32, transitions: Vec<(State, Event, State)>) -> Automaton {
    Automaton::from_transitions(&Alphabet::default(), states as usize, transitions, |s| s == 0)
}

fn dot(diagram: &Diagram) -> String {
    let mut bytes = Vec::new();
    diagram.write_dot(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn nothing_overlaps_and_every_arrow_joins_its_states() {
    let events = events(&["start", "finish[1,2]", "x", "機械が止まる", "a_rather_long_name", "y"]);
    let mut random = fastrand::Rng::with_seed(1);
    for (case, flow) in (0..150).zip([Flow::Rightwards, Flow::Downwards].into_iter().cycle()) {
        let states = random.u32(0..10);
        let pairs = (0..states).flat_map(|state| (0..6).map(move |event| (state, event)));
        let pairs: Vec<_> = pairs.filter(|_| random.u8(0..8) <= case % 7).collect();
        let edges = pairs.into_iter().map(|(state, event)| (state, event, random.u32(0..states)));
        let automaton = automaton(states, edges.collect());
        let diagram = Diagram::new("G", &automaton, &events);
        let Picture { nodes, curves, size, .. } = Picture::flowing(&diagram, flow);

        let mut boxes: Vec<_> = nodes.iter().map(|node| (node.text.centre, node.half)).collect();
        boxes
            .extend(curves.iter().map(|c| (c.label.centre, c.label.size().map(|side| side / 2.0))));
        let meet = |(a, half_a): (Point, Point), (b, half_b): (Point, Point)| {
            (0..2).all(|axis| (a[axis] - b[axis]).abs() < half_a[axis] + half_b[axis])
        };
        for (at, &(centre, half)) in boxes.iter().enumerate() {
            assert!(
                (0..2).all(|i| centre[i] - half[i] > -0.1 && centre[i] + half[i] < size[i] + 0.1)
            );
            assert!(!boxes[..at].iter().any(|&other| meet(other, (centre, half))), "case {case}");
        }
        let mut drawn = Vec::new();
        for curve in &curves {
            let state_at =
                |point: &Point| boxes.iter().position(|&b| meet(b, (*point, [0.1; 2]))).unwrap();
            let [source, target] = [curve.points.first(), curve.points.last()]
                .map(|point| nodes[state_at(point.unwrap())].state);
            assert_eq!(curve.points.len() % 3, 1);
            drawn.extend(curve.arrow.transitions.iter().map(|it| (source, it.event, target)));
        }
        drawn.sort();
        assert_eq!(drawn, automaton.transitions().collect::<Vec<_>>(), "case {case}");
    }
}

#[test]
fn names_stay_text() {
    let name = "</text><script>\"&amp;\\N\x1b";
    let (events, automaton) = (events(&[name]), automaton(2, vec![(0, 0, 1)]));
    let diagram = Diagram {
        describe: Box::new(|_| vec![name.into()]),
        ..Diagram::new(name, &automaton, &events)
    };
    let svg = diagram.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let shown = r#"</text><script>"&amp;\N\u{1b}"#;
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    assert_eq!(texts.filter(|node| node.text() == Some(shown)).count(), 3);
    assert!(dot(&diagram).contains(r#"0 -> 1 [label="</text><script>\"&amp;amp;\\N\\u{1b}", "#));
}

#[test]
fn dot_follows_the_conventions() {
    let events = events(&["go", "done", "slip", "wear", "run"]);
    let automaton = automaton(2, vec![(0, 0, 1), (0, 4, 1), (1, 1, 0), (1, 3, 1)]);
    insta::assert_snapshot!(dot(&Diagram::new("G", &automaton, &events)), @r#"
    digraph "G" {
      rankdir=LR;
      labelloc=t;
      label="G: 2 states, 4 transitions";
      node [shape=ellipse, width=0.5];
      start [shape=none, label="", width=0];
      start -> 0;
      0 [label="0", peripheries=2];
      1 [label="1"];
      0 -> 1 [label="go\nrun", arrowhead=normalnonetee];
      1 -> 0 [label="done"];
      1 -> 1 [label="wear", style=dashed];
    }
    "#);
}

#[test]
fn a_large_automaton_is_cut_to_the_states_nearest_to_one() {
    let ring = automaton(1000, (0..1000).map(|state| (state, 0, (state + 1) % 1000)).collect());
    let events = events(&["next"]);
    let diagram = Diagram::new("Ring", &ring, &events);
    assert!(!diagram.fits(READABLE_STATES));
    let diagram = diagram.around(500, 5);
    assert_eq!(diagram.states(), [498, 499, 500, 501, 502]);
    assert!(diagram.continues(502) && !diagram.continues(501));
    assert!(diagram.svg().contains("Ring: 5 of 1000 states, around state 500"));
}

#[test]
fn a_component_shows_each_guarded_edge_its_variables_and_all_its_starts() {
    let source = "event a, b, c; plant P { var n: 0..2 = any; initial s, t; never n == 2;
        state s { a, b -> t if n == 0; a -> s if n == 1 do n := 0; c -> t; } state t; }";
    let db =
        crate::database::Database::new(crate::database::InMemory::from_iter([("m.hsc", source)]));
    let model = &crate::database::front(&db, db.root(db.file("m.hsc"), &[])).model;
    let id = model.sources.iter().position(|it| it.name == "P").unwrap();
    let diagram = Diagram::of_component(model, "P", id);
    insta::assert_snapshot!(dot(&diagram), @r#"
    digraph "P" {
      rankdir=LR;
      labelloc=t;
      label="P: 2 states, 4 transitions\nvar n: 0..2 = any\nnever n == 2";
      node [shape=ellipse, width=0.5];
      start [shape=none, label="", width=0];
      start -> 0;
      start1 [shape=none, label="", width=0];
      start1 -> 1;
      0 [label="s", peripheries=2];
      1 [label="t", peripheries=2];
      0 -> 0 [label="a\nif n == 1\nn := 0"];
      0 -> 1 [label="a,\nb\nif n == 0\nc"];
    }
    "#);
    let svg = diagram.svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let update = document.descendants().find(|it| it.text() == Some("n := 0")).unwrap();
    let edge: usize = update.attribute("data-edge").unwrap().parse().unwrap();
    assert_eq!(model.system.components[id].edges[edge].updates.len(), 1);
    let arrow = ["data-source", "data-events", "data-target"]
        .map(|it| update.parent().unwrap().attribute(it));
    assert_eq!(arrow, [Some("0"); 3]);
}
