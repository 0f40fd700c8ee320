//! The text of generated code, and what `build` says about it. `src/runtime/tests` runs its
//! statements, and `.ci/checks/60-generated-code` and `66-avr` give it to compilers.

use crate::support::{Folder, Run};

pub fn without_comments(code: &str) -> String {
    let [open, close] = if code.starts_with("/*") { ["/*", "*/"] } else { ["(*", "*)"] };
    let pieces = code.split(open).skip(1);
    pieces.map(|piece| piece.split_once(close).unwrap().1).collect()
}

/// The entries of a table, in C or Structured Text without comments.
pub fn table(code: &str, name: &str) -> Vec<i32> {
    let declared = [format!("_t {name}["), format!("{name} : ARRAY")];
    let rest = declared.iter().find_map(|it| code.split_once(it)).unwrap().1;
    let entries = rest.split_once('=').unwrap().1.split_once(';').unwrap().0;
    entries
        .split(',')
        .map(|it| it.trim_matches(['{', '}', '[', ']', ' ', '\n']).parse().unwrap())
        .collect()
}

fn case(file: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/cases/code/{file}", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

/// The run, and the header, the source and the function block.
fn build(file: &str, text: &str, engine: &str) -> (Run, [String; 3]) {
    let (folder, stem) = (Folder::new(), file.split('.').next().unwrap());
    let run = folder.write(file, text).run(&["build", file, "--emit", "c,st", "--engine", engine]);
    let read = |extension| folder.read(&format!("out/{stem}_controller.{extension}"));
    (run.exits(0), ["h", "c", "st"].map(read))
}

#[test]
fn a_full_name_keeps_its_meaning_where_a_short_one_does_not() {
    let before = case("names_change_meaning.cif");
    let after = before.replace("bool door_locked", "bool door_closed, door_locked");
    let [(run, before), (_, after)] = [before, after].map(|it| build("m.cif", &it, "auto"));
    // The comment on the line that declares it.
    let meaning = |code: &str, name: &str| {
        let line = code.lines().find(|it| it.trim().split([' ', ',']).next() == Some(name));
        line.unwrap().split_once("SafetyFence.").unwrap().1.split(':').next().unwrap().to_owned()
    };
    let short = "M_EV_INFEED_CONVEYOR_SAFETYFENCE_DOOR_X1";
    let full = "M_E_INFEED_CONVEYOR_SAFETYFENCE_DOOR_LOCKED_TRUE_3C051938";
    assert_eq!(
        [&before, &after].map(|it| meaning(&it[0], short)),
        ["door_locked[true]", "door_closed[true]"]
    );
    for [header, _, block] in [before, after] {
        let alias = header.split_once(&format!("{full} = ")).unwrap().1.split(',').next().unwrap();
        assert_eq!(meaning(&header, alias), "door_locked[true]");
        let output = full.replace("M_E", "may").to_lowercase();
        assert_eq!(meaning(&block, &output), "door_locked[true]");
        let number = block.split_once(&format!("{alias}, {full}: observed_no := ")).unwrap().1;
        assert!(
            block.contains(&format!(
                "{output} := is_enabled[{}];",
                number.split(';').next().unwrap()
            ))
        );
    }
    run.says("note: the short name `M_EV_INFEED_").says("use the full names, such as `M_E_INFEED_");
}

#[test]
fn whole_names_and_small_tables_get_no_note() {
    assert_eq!(build("m.hsc", &case("matiec_for.hsc"), "auto").0.stderr, "");
}

#[test]
fn two_names_with_one_digest_are_refused_rather_than_numbered() {
    let events = "AbCDefgHijKlMNopqrst, AbCdEFGhIJKlMnopQrst";
    let text = format!("event {events}; plant P {{ initial s; state s {{ {events} -> s; }} }}");
    let run = Folder::new().write("m.hsc", text).run(&["build", "m.hsc", "--emit", "c"]);
    run.exits(1).says("would both be `abcdefghijklmnopqrst_187648f6`; rename one");
}

#[test]
fn the_name_of_the_file_takes_no_name_of_the_code() {
    let (_, [header, source, _]) = build("next.hsc", &case("next.hsc"), "auto");
    assert!(header.contains("} next_state;") && !source.contains("next_state("));

    let (run, [.., block]) = build("enabled.hsc", &case("enabled.hsc"), "auto");
    run.says("no output `enabled_ev_go`").says("such as `may_ev_go`");
    assert!(!block.contains("enabled_ev_go"));
    for name in ["ENABLED_EV_GO,", "ENABLED_EV_EV_GO,", "enabled_go :", "may_ev_go :"] {
        assert!(block.contains(name), "{name}");
    }
}

#[test]
fn structured_text_has_no_form_that_a_known_compiler_gets_wrong() {
    let extremes = "event go: controllable;
        plant P { var x: -9223372036854775807 - 1..-9223372036854775807 = -9223372036854775807 - 1;
          initial s; state s { go -> s do x := -9223372036854775807; } }";
    for (text, wanted) in [
        (&*case("matiec_for.hsc"), "WHILE rule_no < rules_end DO"),
        (&case("strucpp_lint.hsc"), "v_p_x := -LINT#5000000001;"),
        (&case("strucpp_not.hsc"), "v_p_a <> 1 OR v_p_b <> 2"),
        (extremes, "v_p_x := (-LINT#9223372036854775807 - 1);"),
    ] {
        let block = without_comments(&build("m.hsc", text, "symbolic").1[2]);
        assert!(block.contains(wanted), "{block}");
        assert!(["FOR ", "NOT (", "#-"].iter().all(|form| !block.contains(form)), "{block}");
    }
}

#[test]
fn comments_say_who_each_part_is() {
    let (_, [_, source, block]) = build("m.hsc", &case("observer_comment.hsc"), "symbolic");
    assert!([source, block].iter().all(|it| it.contains("* done in the observer of T for Main *")));
    let unused = include_str!("../cases/wrong/unused_event_enabled.hsc");
    assert!(build("m.hsc", unused, "auto").1[0].contains("ghost: controllable, never enabled"));
}

#[test]
fn a_table_that_no_avr_can_hold_gets_a_note_and_an_error_there() {
    let (run, [_, source, _]) = build("m.hsc", &case("avr_table.hsc"), "explicit");
    let bytes = 2 * table(&without_comments(&source), "NEXT_STATE").len();
    let message = format!("the table NEXT_STATE takes {bytes} bytes, and on an AVR none can");
    run.says(&format!("note: {message}"));
    assert!(source.contains(&format!("#ifdef __AVR__\n#error \"hscc: {message}")));
}
