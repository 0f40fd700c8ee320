use fastrand::Rng;

use super::Habits;
use crate::diagnostics::{FileId, apply_fixes, compatible_fixes};
use crate::syntax::{parse, tokens};

const CIF: &str = "\
controllable start, stop;
uncontrollable done;
const int N = 3;
input bool go;
alg bool Full = Press.n = N;
plant automaton Press:
  disc int[0..3] n = 0;
  location idle:
    initial;
    marked;
    edge start when not Full, go do n := (n + 1) mod 4 goto busy;
    edge stop;
  location busy: edge done goto idle;
  location lost;
end
requirement Order:
  location: initial; marked; edge start;
end
requirement {start, stop} needs Press.idle;
requirement Calm: Press.n = 2 disables stop;
requirement invariant not (Press.busy and go);
";

const SUPREMICA: &str = "\
plant P {
  var n: 0..3 = 0;
  initial accepting state a { up -> b if n < 3 & !Q.x & Q.y do n += 1; }
  state b { forbidden; down -> a if n > 0 | Q.x do n--; }
  blocked jam;
}
specification K { accepting s; foreach i in 1..2 { never Q.x & Q.y; } }
";

/// The messages, and the text after all fixes that there are.
fn mended(text: &str) -> (Vec<String>, String) {
    let messages = parse(FileId(0), text).errors.into_iter().map(|it| it.message).collect();
    let round = |text: String, _| {
        let errors = parse(FileId(0), &text).errors;
        apply_fixes(FileId(0), &text, &compatible_fixes(errors.iter().flat_map(|it| &it.fixes)))
    };
    (messages, (0..3).fold(text.into(), round))
}

#[test]
fn each_habit_gets_one_error_and_its_fix_gives_our_spelling() {
    let shown = [CIF, SUPREMICA].map(|text| {
        let (messages, mended) = mended(text);
        assert!(parse(FileId(0), &mended).errors.is_empty(), "{mended}");
        let distinct: std::collections::BTreeSet<_> = messages.iter().collect();
        assert_eq!(distinct.len(), messages.len(), "{messages:?}");
        format!("{}\n\n{mended}", messages.join("\n"))
    });
    insta::assert_snapshot!(shown.join("────────\n"));
}

#[test]
fn another_slip_is_still_reported() {
    let (messages, _) =
        mended("controllable a;\nconst N = ;\nplant P:\n  state s { a -> s }\nend\n");
    assert_eq!(messages.len(), 4, "{messages:?}");
}

#[test]
fn the_other_tools_words_are_ordinary_names() {
    let words = "controllable location edge end when goto needs disables requirement invariant disc \
                 alg monitor mod div accepting forbidden blocked foreach automaton def int state";
    for w in words.split(' ') {
        let text = format!(
            "event {w}, x: controllable;\nconst {w} = {w} - -1;\nplant {w} = {w};\n\
             plant {w} {{\n var {w}: 0..1 = 0;\n initial {w};\n marked {w};\n state {w};\n\
             state {w} {{\n {w} -> {w} if {w} do {w} := {w};\n {w}, x ->\n {w};\n }}\n\
             allow {w} if {w} and {w};\n never {w};\n}}\nsupervisor {w} {{ spec {w}; plant {w}, x; }}"
        );
        assert!(parse(FileId(0), &text).errors.is_empty() && Habits::find(&text).is_none(), "{w}");
    }
    assert!(Habits::find(include_str!("../every_construct.hsc")).is_none());
}

#[test]
fn a_habit_shorter_than_its_mask_moves_no_offset() {
    let text = "Q.x mod} )mod{\nstart é";
    assert_eq!(Habits::find(text).unwrap().masked(text).len(), text.len());
}

#[test]
fn jumbled_habits_give_errors_and_fixes_within_the_text() {
    let (mut rng, both) =
        (Rng::with_seed(1), format!("{CIF}{SUPREMICA} é 門 n' def group monitor"));
    let all: Vec<_> = tokens(&both).map(|it| it.range.of(&both)).collect();
    for _ in 0..1500 {
        let mut text = String::new();
        for _ in 0..rng.usize(1..8) {
            for word in all[rng.usize(..all.len())..].iter().take(rng.usize(1..9)) {
                text += word;
                text += rng.choice([" ", " ", " ", "\n", ""]).unwrap();
            }
        }
        assert!(
            Habits::find(&text).is_none_or(|it| it.masked(&text).len() == text.len()),
            "{text}"
        );
        for error in parse(FileId(0), &text).errors {
            assert!(text.get(error.primary.span.range()).is_some(), "{text}");
            error.fixes.iter().for_each(|fix| drop(apply_fixes(FileId(0), &text, &[fix])));
        }
    }
}
