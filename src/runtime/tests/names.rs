//! No name of a file or an event makes two identifiers one.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::programs;
use crate::control::Engine;
use crate::runtime::names::{c_string, comment, full_word, prefix, short_words};
use crate::runtime::{Language, Program};

#[test]
fn short_words_are_legal_and_distinct_whatever_the_case() {
    let names = ["Go", "go", "go_x1", "move[2,-1]", "__a__", "Tür", "機", "*/", "if"];
    let expected = ["go_x2", "go", "go_x1", "move_2_1", "a", "tur", "u6a5f", "event_x3", "if"];
    assert_eq!(short_words(&names), expected);
    assert_eq!(["My Cell", "3rd", "?"].map(prefix), ["my_cell", "model_3rd", "model"]);
}

/// Programs are written against them. The digests are those of `sha256sum`.
#[test]
fn full_words_never_change() {
    let names = ["go", "Go", "move[2,-1]", "*/", "go_6cc8519b"];
    let expected = ["go", "go_6cc8519b", "move_2_1_3ea8a443", "ed962336", "go_6cc8519b_1b5f93dc"];
    assert_eq!(names.map(full_word), expected);
}

#[test]
fn full_words_are_legal_and_tell_all_names_apart() {
    let (mut rng, mut owners) = (Rng::with_seed(1), BTreeMap::new());
    let long = "conveyor_".repeat(12);
    let pieces = ["a", "A", "ä", "_", ".", "[", "]", "-", "1", "x1", "ß", "ss", &long];
    for _ in 0..5_000 {
        let mut name: String =
            (0..rng.usize(..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        // Each word is then tried as a name.
        for _ in 0..3 {
            let word = full_word(&name);
            let is_legal = |it: u8| it.is_ascii_lowercase() || it.is_ascii_digit();
            assert!(word.split('_').all(|it| !it.is_empty() && it.bytes().all(is_legal)), "{word}");
            assert!(word.len() < 100);
            assert_eq!(*owners.entry(word.clone()).or_insert(name.clone()), name);
            name = word;
        }
    }
}

#[test]
fn text_cannot_leave_a_comment_or_a_string() {
    assert_eq!(comment("a*/ü{\n"), "a<U+002A><U+002F>ü<U+007B><U+000A>");
    assert_eq!(c_string("\"??/ü1"), r#""\042\077\077/\303\2741""#);
}

/// With all that code can have: variables, shared values and both kinds of division.
fn model(events: &[String]) -> String {
    let events = Vec::from_iter(events.iter().map(|it| format!("`{it}`"))).join(", ");
    format!(
        "event {events}, zz: controllable;
        plant P {{
          var a: -2..2 = 1; var b: -2..2 = -1; initial s;
          state s {{ {events} -> s; zz -> s if b != 0 do a := b / -2, b := a % -2; }}
        }}"
    )
}

/// Without comments and strings.
fn code(program: &Program, language: Language) -> String {
    let mut text: String = program.files(language).into_iter().map(|it| it.1).collect();
    for [open, close] in [["/*", "*/"], ["(*", "*)"], ["\"", "\""]] {
        let (mut kept, mut rest) = (String::new(), &*text);
        while let Some((before, inside)) = rest.split_once(open) {
            kept += before;
            rest = inside.split_once(close).unwrap().1;
        }
        text = kept + rest;
    }
    text
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    words.filter(|it| it.starts_with(|c: char| !c.is_ascii_digit()))
}

#[test]
fn no_two_identifiers_become_one_when_files_and_events_are_named_after_them() {
    let plain = &programs(&model(&["go".into()]), Engine::Symbolic, &["zq"])[0];
    let own = (code(plain, Language::C) + &code(plain, Language::StructuredText)).to_lowercase();
    assert!(["zq_quotient", "zq_remainder", "shared_0", "v_p_a"].iter().all(|it| own.contains(it)));
    let (mut files, mut events) = (BTreeSet::new(), BTreeSet::new());
    for word in words(&own) {
        for (at, _) in word.match_indices('_') {
            files.insert(&word[..at]);
            events.insert(word[at + 1..].to_owned());
        }
    }
    // The model has `zz` already.
    let events = Vec::from_iter(events.into_iter().filter(|it| !["", "zz"].contains(&&**it)));
    let files = Vec::from_iter(files);
    assert!(files.contains(&"enabled") && events.contains(&"ev_go".into()));

    let harmless = Vec::from_iter((0..events.len()).map(|at| format!("q{at}")));
    let harmless = &programs(&model(&harmless), Engine::Symbolic, &["zq"])[0];
    let distinct = |it: &Program| BTreeSet::from_iter(words(&code(it, Language::C))).len();
    for (file, program) in files.iter().zip(programs(&model(&events), Engine::Symbolic, &files)) {
        assert_eq!(distinct(&program), distinct(harmless), "{file}");

        let text = code(&program, Language::StructuredText).to_lowercase();
        let (functions, block) = text.split_once("\ntype ").unwrap();
        let functions = functions.lines().filter_map(|it| it.strip_prefix("function "));
        let lines = block.split("\ncase ").next().unwrap().lines();
        let declared = functions
            .chain(lines)
            .filter_map(|it| words(it.trim_start_matches("function_block")).next());
        let declared = Vec::from_iter(declared.filter(|it| !["var", "end_var"].contains(it)));
        assert_eq!(BTreeSet::from_iter(&declared).len(), declared.len(), "{file}");
        assert!(declared.len() > 3 * events.len());
    }
}
