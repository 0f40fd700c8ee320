//! What the constructs of the language mean.

use super::Project;
use crate::database::symbols;
use crate::model::High;

const SAMPLE: &str = include_str!("../../../syntax/every_construct.hsc");

#[test]
fn every_construct_lowers() {
    let project = Project::of(SAMPLE);
    assert_eq!(project.rendered(), "");
    assert_eq!(project.high(), "finish[1] odd name start[1] start[2]");
    let [flow] = &project.front().model.supervisors[..] else { panic!() };
    assert_eq!((flow.plants.len(), &flow.high), (3, &High::Auto));
}

#[test]
fn the_order_of_declarations_does_not_matter() {
    let mut items = [
        "const N = M + 1;",
        "const M = 10;",
        "event a[1..N], b;",
        "group G = H, b;",
        "group H = events(P);",
        "plant P { state t { a -> s; } state s { a[N] -> t; } initial s; marked s; }",
        "plant Q { initial s; state s { G -> s; } }",
        "plant Both = Line || Q;",
        "plant Line = P;",
    ];
    let shape = |items: &[&str]| {
        let project = Project::of(&items.concat()).without_errors();
        let unfolded = project.unfolded();
        (
            project.alphabet("Q"),
            unfolded.parts.iter().map(|c| c.automaton.clone()).collect::<Vec<_>>(),
        )
    };
    let (expected, mut rng) = (shape(&items), fastrand::Rng::with_seed(2));
    assert!(expected.0.ends_with("a[9] a[10] a[11] b"));
    for _ in 0..30 {
        rng.shuffle(&mut items);
        assert_eq!(shape(&items), expected);
    }
}

#[test]
fn the_initial_state_comes_first_with_its_name_and_marking() {
    let text = "event a; plant P { state x; state y { a -> x; } state z { a -> y; } initial z; marked y; }";
    let project = Project::of(text);
    let plant = project.component("P");
    let state = |run: &[u32]| plant.automaton.after(run).unwrap();
    let seen = [&[][..], &[0], &[0, 0]].map(|run| {
        (
            &*plant.state_names(&project.front().model)[state(run) as usize],
            plant.automaton.is_marked(state(run)),
        )
    });
    assert_eq!(seen, [("z", false), ("y", true), ("x", false)]);
}

#[test]
fn a_full_buffer_of_no_capacity_still_blocks_but_a_filter_does_not() {
    let text = "const CAPACITY = 3; event put, a[1..3];
        plant B { initial n[0]; state n[k in 0..CAPACITY] { put -> n[k + 1] if k < CAPACITY; } }
        plant F[i in 2..2] {
          initial n[0];
          state n[k in 0..1] { for j in 1..4 { a[j] -> n[1] if k == 0 and j != i and j < 4; } }
        }";
    let project = Project::new(&[("m.hsc", text)], &[("CAPACITY", 0)]).without_errors();
    assert_eq!(project.sizes(), "B 1/0, F[2] 2/2");
    assert_eq!([project.alphabet("B"), project.alphabet("F[2]")], ["put", "a[1] a[3]"]);
}

#[test]
fn remainders_wrap_round_and_ranges_may_be_empty() {
    let text =
        "event a[(0 - 1) % 4, -7 / 2], none[1..0]; plant P { alphabet a, none; } plant Q[1..0] {}";
    let project = Project::of(text).without_errors();
    assert_eq!((project.alphabet("P"), project.sizes()), ("a[3,-4]".into(), "P 1/0".into()));
}

#[test]
fn one_name_has_many_spellings() {
    let text = "event départ, `go[1]`, 門, G.M.x, G.y;
        plant P { initial; alphabet de\u{301}part, go[2 - 1], `go[1]`, go, `門`,\u{a0}G; }";
    let project = Project::of(text).without_errors();
    assert_eq!(project.alphabet("P"), "G.M.x G.y départ go[1] 門");
    assert_eq!(project.sizes(), "P 0/0");
}

#[test]
fn a_supervisor_takes_the_plants_that_a_chain_of_events_reaches() {
    let text = "event a[1..4], lone;
        plant P[i in 1..3] { initial s; state s { a[i], a[i + 1] -> s; } }
        plant Lone { initial s; state s { lone -> s; } }
        spec K { initial s; state s { a[1] -> s; } }
        supervisor S[i in 1..2] { spec K; high a[1..i]; }";
    let project = Project::of(text).without_errors();
    let model = &project.front().model;
    let plants: Vec<_> =
        model.supervisors[1].plants.iter().map(|&id| &*model.sources[id].name).collect();
    assert_eq!((&*model.supervisors[1].name, plants), ("S[2]", vec!["P[1]", "P[2]", "P[3]"]));
}

#[test]
fn silencing_covers_a_statement_a_file_or_an_import() {
    let library = "plant L { initial s; state s; state lost; }";
    let codes = |root: &str| Project::new(&[("m.hsc", root), ("l.hsc", library)], &[]).codes();
    assert_eq!(
        codes("import \"l.hsc\"; #[allow(unused-event)] event a; event b;"),
        ["unused-event", "unreachable-state"]
    );
    assert_eq!(codes("#[allow(unreachable-state)] import \"l.hsc\"; event b;"), ["unused-event"]);
    assert_eq!(
        codes("import \"l.hsc\"; event b; #![allow(unused-event, unreachable-state)]"),
        [""; 0]
    );
    assert_eq!(codes("#![allow(duplicate)] event a, a;"), ["bad-silencing", "duplicate"]);
}

#[test]
fn every_name_in_the_text_is_in_the_symbol_index() {
    let project = Project::of(SAMPLE);
    let index = symbols(&project.db, project.root);
    for lexeme in
        crate::syntax::tokens(SAMPLE).filter(|lexeme| lexeme.token == crate::syntax::Token::Name)
    {
        let name = lexeme.range.of(SAMPLE);
        let found = index.occurrences.iter().find(|found| found.span.end == lexeme.range.end);
        match found.map(|found| &index.names.symbols[found.symbol].name) {
            Some(symbol) => assert!(name.trim_matches('`').ends_with(symbol), "{name} {symbol}"),
            None => assert!(
                ["controllable", "high", "true", "false", "bool", "any"].contains(&name),
                "{name}"
            ),
        }
    }
    let uses = |symbol| index.occurrences.iter().filter(|found| found.symbol == symbol).count();
    let named_i = (0..index.names.symbols.len()).filter(|&id| index.names.symbols[id].name == "i");
    assert_eq!(named_i.map(uses).collect::<Vec<_>>(), [1, 4]);
}
