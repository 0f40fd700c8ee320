use super::*;
use crate::ide::fixture;
use crate::thresholds::forcing::{Threshold, forced_among};

const MODEL: &str = "event go[1..2], stop[1..2]: controllable, high;
plant M[i in 1..2] { initial idle; state idle { go[i] -> busy; } state busy { stop[i] -> idle; } }
plant Both = M[1] || M[2];
spec K { initial k; state k { go -> k; } never M[1].busy and M[2].busy; }
plant Ring { initial at[0]; state at[n in 0..199] { stop -> at[n + 1]; } state at[200] { stop -> last; } state last { stop -> at[0]; } }
spec Each[1] { initial one; state one; } spec Each[2] { initial two; state two; }
supervisor S { spec K; plant Both; }";

#[track_caller]
fn check(piece: &str, title: &str, note: &str, drawn: &str) {
    let model = MODEL.replacen(&piece.replace("$0", ""), piece, 1);
    let (workspace, cursor) = fixture::checked(&model);
    let Some(Drawing::Done(picture)) = diagram(&workspace, cursor, Wish::default()) else {
        panic!("no picture")
    };
    assert_eq!((&*picture.title, &*picture.note), (title, note));
    assert!(picture.svg.unwrap().contains(drawn), "{drawn}");
}

#[test]
fn families_instances_compositions_statements_and_supervisors() {
    check("-> $0busy", "plant M", "M[1] is the first of 2 instances.", "go[1]");
    check("|| $0M", "plant M[2]", "", "go[2]");
    check("state $0two", "spec Each[2]", "", "two");
    check("plant $0Both", "plant Both", "", "busy, idle");
    check("initial $0k", "spec K", "", "never M[1].busy and M[2].busy");
    check("ne$0ver", "spec K", "The statement under the cursor.", "M[1] in busy");
    check("supervisor $0S", "supervisor S", "", "3 states, 4 transitions");
}

#[test]
fn a_composition_that_would_keep_an_edit_waiting_is_not_drawn() {
    let (workspace, cursor) = fixture::checked(&MODEL.replace("plant Both =", "plant $0Both ="));
    let note = |round| match forced_among(
        |it| *it == Threshold::Size(Cutoff::EditorProductLimit),
        round,
        || diagram(&workspace, cursor, Wish::default()),
    ) {
        Some(Drawing::Done(picture)) => picture.note,
        _ => panic!("no picture"),
    };
    let notes = std::collections::BTreeSet::from_iter((0..30).map(note));
    assert_eq!(Vec::from_iter(notes), ["", "Not drawn (the composition is too large)."]);
}

#[test]
fn a_nameless_requirement_goes_by_its_place() {
    let cif = "main\n//- m.cif\ncontrollable c; plant P: location: initial; edge c; end
        requirement $0c needs false;";
    let (workspace, cursor) = fixture::workspace(cif);
    let Some(Drawing::Done(picture)) = diagram(&workspace, cursor, Wish::default()) else {
        panic!("no picture")
    };
    assert_eq!(picture.title, "rule at m.cif:2");
    assert!(picture.svg.unwrap().contains(">rule at m.cif:2: "));
}

#[test]
fn a_large_automaton_is_drawn_around_the_cursor() {
    check("at[200] {$0", "plant Ring", "", "at[186]");
    check("initial $0at", "plant Ring", "", "at[14]");
}

#[test]
fn what_cannot_be_drawn_yet_says_so() {
    let (workspace, cursor) = fixture::workspace("plant P { initial $0s; }");
    let Some(Drawing::Done(picture)) = diagram(&workspace, cursor, Wish::default()) else {
        panic!("no picture")
    };
    assert_eq!((picture.svg, &*picture.note), (None, "Not drawn (it has errors)."));
    let (workspace, cursor) = fixture::workspace(&MODEL.replace("supervisor S", "supervisor $0S"));
    assert!(matches!(diagram(&workspace, cursor, Wish::default()), Some(Drawing::Pending)));
}

#[test]
fn a_wish_draws_the_implicit_supervisor_or_an_instance_with_its_places_and_the_end_of_a_run() {
    let model = "event go[1..2]: controllable; event stop; group Ends = stop;
        plant M[i in 1..2] { var n: 0..1 = 0; initial idle;
          state idle { go[i] -> busy if n == 0 do n := n + 1; } state busy { Ends -> idle; } }
        spec K { never M[1].busy and M[2].busy; }";
    let (workspace, cursor) = fixture::checked(model);
    let draw = |wish| match diagram(&workspace, cursor, wish) {
        Some(Drawing::Done(picture)) => Some(picture),
        _ => None,
    };
    assert!(draw(Wish { supervisor: Some("Gone"), ..Wish::default() }).is_none());
    let main = draw(Wish { supervisor: Some("Main"), ..Wish::default() }).unwrap();
    assert!(main.title == "supervisor Main" && main.svg.unwrap().contains("go[1]"));

    let run = ["go[2]".into()];
    let picture =
        draw(Wish { component: Some("M[2]"), run: Some(&run), ..Wish::default() }).unwrap();
    let edges: Vec<_> = picture.edges.iter().map(|it| &model[it.1.range()]).collect();
    assert_eq!(edges, ["go[i] -> busy if n == 0 do n := n + 1;", "Ends -> idle;"]);
    assert!(model[picture.states[1].1.start as usize..].starts_with("busy {"));
    assert_eq!(
        picture.current,
        Some(Current { state: 1, step: Some(Step { source: 0, event: 1, target: 1 }) })
    );
    assert!(picture.svg.unwrap().contains(">if n == 0<"));
}
