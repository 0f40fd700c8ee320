//! A green report does not hide a useless supervisor, and what the compiler advises works.

use serde_json::Value;

use crate::support::{Folder, example};

const LIFT: &str = include_str!("../cases/unclear/lift_never_moves.hsc");

fn holding(model: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.hsc", model);
    folder
}

/// The notes of a model that passes with `--deny warnings`.
fn notes(model: &str, flags: &[&str]) -> Vec<Value> {
    let arguments = [&["check", "m.hsc", "--deny", "warnings", "--format", "json"], flags].concat();
    let mut report = holding(model).run(&arguments).exits(0).json();
    serde_json::from_value(report["diagnostics"].take()).unwrap()
}

fn messages(model: &str, flags: &[&str]) -> Vec<String> {
    notes(model, flags).iter().map(|note| note["message"].as_str().unwrap().into()).collect()
}

#[test]
fn a_lift_that_never_moves_is_reported_with_the_causes_that_why_gives() {
    let declared = format!("{LIFT}supervisor S {{ spec Safe; }}");
    for (model, flags) in
        [(LIFT, &[][..]), (LIFT, &["--flat"]), (LIFT, &["--modular"]), (&declared, &[])]
    {
        let [note] = &notes(model, flags)[..] else { panic!("one note") };
        assert_eq!(note["code"], "never-allowed");
        assert_eq!(note["message"], "`up` and `down` are never allowed");
        let why = holding(model).run(&[&["why", "m.hsc", "up"], flags].concat()).exits(0);
        let causes = note["notes"].as_array().unwrap();
        assert!(causes[1].as_str().unwrap().contains("`open`, which cannot be prevented"));
        for cause in &causes[..causes.len() - 2] {
            assert!(why.stdout.contains(cause.as_str().unwrap()), "{cause}\n{}", why.stdout);
        }
    }
}

#[test]
fn the_note_is_silenced_at_the_event_or_at_the_spec() {
    let allowing = |place: &str| LIFT.replace(place, &format!("#[allow(never-allowed)] {place}"));
    for place in ["event up", "spec Safe"] {
        assert_eq!(messages(&allowing(place), &[]), [""; 0]);
    }
    let apart = allowing("event up").replace("up, down:", "down: controllable; event up:");
    assert_eq!(messages(&apart, &[]), ["`up` is never allowed"]);
}

#[test]
fn events_are_grouped_by_cause_and_a_standstill_comes_first() {
    let model = "event go[1..2], other: controllable; event bang[1..2];
        plant P[i in 1..2] { initial a; state a { go[i] -> b; } state b { bang[i] -> a; } }
        plant Q { initial s; state s { other -> s; } }
        spec Quiet { alphabet bang; initial s; state s; }
        spec Not { alphabet other; initial s; state s; }";
    let expected = [
        "nothing at all can happen: `go[1]` and `go[2]` are never allowed",
        "`other` is never allowed",
    ];
    for flags in [&[][..], &["--flat"], &["--modular"]] {
        assert_eq!(messages(model, flags), expected);
    }
}

#[test]
fn an_event_that_only_two_supervisors_together_rule_out_is_reported() {
    let model = "event a, b, c: controllable; plant P { initial s; state s { a, b, c -> s; } }
        spec AFirst { initial s; state s { a -> t; } state t { a, b -> t; } }
        spec BFirst { initial s; state s { b -> t; } state t { a, b -> t; } }";
    let expected = ["`a` is never allowed", "`b` is never allowed"];
    assert_eq!(messages(model, &["--modular"]), expected);
}

#[test]
fn a_loss_that_no_supervisor_has_alone_gets_a_note() {
    let model = "event go, on: controllable; event bang;
        plant P { initial a; state a { go -> b; } state b { bang -> a; on -> c; } state c { go -> c; } }
        plant Damper { alphabet bang; initial s; state s; }
        spec Quiet { alphabet bang; initial s; state s; }";
    assert_eq!(messages(model, &[]), [""; 0]);
    let notes = notes(&format!("{model} supervisor S {{ spec Quiet; plant P; }}"), &[]);
    let lost = notes.iter().find(|note| note["code"] == "lost-together").unwrap();
    assert_eq!((&lost["severity"], &lost["witness"][0]), (&"note".into(), &"go".into()));
}

#[test]
fn a_model_without_a_spec_or_a_plant_says_that_nothing_is_enforced() {
    for role in ["plant", "spec"] {
        let model = format!("event go; {role} A {{ initial s; state s {{ go -> s; }} }}");
        let [message] = &messages(&model, &[])[..] else { panic!("one note") };
        assert!(message.ends_with("nothing is enforced"), "{message}");
    }
}

#[test]
fn a_missing_supervisor_has_no_verdicts() {
    let folder = holding(include_str!("../cases/unclear/lift_wrong_line.hsc"));
    let summary = folder.run(&["check", "m.hsc"]).exits(1).stdout;
    assert!(summary.contains("0/0") && !summary.contains("holds"), "{summary}");
    let report = folder.run(&["check", "m.hsc", "--format", "json"]).exits(1).json();
    assert!(report["supervisors"][0]["guarantees"]["maximally_permissive"].is_string());
}

#[test]
fn an_event_that_plants_only_watch_has_no_fix() {
    let model = include_str!("../cases/wrong/fix_repeats_itself.hsc");
    let folder = holding(model);
    let run = folder.run(&["fix", "m.hsc"]).exits(1).says("`flip`, which no plant has");
    assert!(!run.says("nothing to fix").stderr.contains("help:"));
    assert_eq!(folder.read("m.hsc"), model);
}

#[test]
fn fix_says_what_it_left_out() {
    let folder = holding("event start[1..2]; plant P { initial s; state s { strat[3] -> s; } }");
    folder.run(&["fix", "m.hsc"]).exits(1).says("does not help: m.hsc:1: did you mean `start`?");
    assert!(folder.read("m.hsc").contains("strat[3]"));
}

#[test]
fn shrink_names_the_plants_that_conditions_need() {
    let model = include_str!("../cases/wrong/shrink_does_not_compile.hsc");
    let folder = holding(model);
    folder.run(&["convert", "m.hsc", "m.cif"]).exits(0);
    for (file, start) in [("m.hsc", model), ("m.cif", "import \"m.cif\";\n")] {
        let printed = folder.run(&["shrink", "--modular", file]).exits(0).stdout;
        assert!(file == "m.cif" || printed.contains("plant Door, Interlock, P;"), "{printed}");
        folder.write("copy.hsc", format!("{start}{printed}")).run(&["check", "copy.hsc"]).exits(0);
    }
}

#[test]
fn shrink_prints_the_instances_of_a_family_whole() {
    let model = "event go[1..2]: controllable;
        plant P[i in 1..2] { initial s; state s { go[i] -> s; } }
        spec Once[i in 1..2] { initial s; state s { go[i] -> t; } state t; }\n";
    let folder = holding(&format!("{model}supervisor S[i in 1..2] {{ spec Once[i]; }}"));
    let printed = folder.run(&["shrink", "m.hsc"]).exits(0).stdout;
    folder.write("m.hsc", format!("{model}{printed}"));
    folder.run(&["check", "m.hsc", "--deny", "warnings"]).exits(0).says("S[2]");
}

#[test]
fn the_advice_of_the_manual_mends_its_railroad() {
    let (manual, railroad) = (
        include_str!("../../docs/method.md"),
        std::fs::read_to_string(example("railroad")).unwrap(),
    );
    let (_, table) = manual.split_once("| You want | Do |").unwrap();
    let quoted = || table.split('`').skip(1).step_by(2);
    let declaration = quoted().find(|code| code.contains("high auto")).unwrap();
    let directive = quoted().find(|code| code.starts_with("#[")).unwrap();
    for model in [
        format!("{railroad}{declaration}"),
        railroad.replace("event enter", &format!("{directive} event enter")),
        railroad.replace(", high", ""),
    ] {
        assert_eq!(messages(&model, &[]), [""; 0]);
    }
}
