//! `check`, `build`, `why`, `shrink` and `fix`, and the library, as their users see them.

use serde_json::json;

use crate::support::{Folder, example};

#[test]
fn the_report_has_the_fields_of_the_contract() {
    let report = Folder::new()
        .run(&["build", &example("oc_without_moc"), "--format", "json", "--all-conditions"])
        .exits(0)
        .json();
    let (supervisor, conditions) =
        (&report["supervisors"][0], &report["supervisors"][0]["conditions"]);
    assert_eq!((&report["version"], &supervisor["name"]), (&json!(1), &json!("Main")));
    assert_eq!(
        (&supervisor["high"], &supervisor["observable"]),
        (&json!(["b", "c"]), &json!(["a", "c"]))
    );
    assert_eq!(conditions["moc"]["witness"], json!([["c"], ["b", "c"]]));
    let verdicts =
        ["moc", "oc", "observer", "lcc"].map(|name| conditions[name]["verdict"].as_str().unwrap());
    assert_eq!(verdicts, ["violated", "holds", "violated", "holds"]);
    assert_eq!(
        supervisor["guarantees"],
        json!({"nonblocking": "holds", "maximally_permissive": "violated"})
    );
    assert_eq!(supervisor["sizes"]["supervisor"], json!({"states": 2, "transitions": 1}));
    assert_eq!(supervisor["files"].as_array().unwrap().len(), 2);
    assert_eq!(report["together"]["maximally_permissive"], "violated");
    let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
    let warning = diagnostics.find(|it| it["code"] == "moc-violated").unwrap();
    assert!(warning["severity"] == "warning" && warning["line"].as_u64() > Some(1));
}

#[test]
fn an_emitted_supervisor_compiles_again_and_the_bytes_repeat() {
    let folder = Folder::new();
    for output in ["one", "two"] {
        folder.run(&["build", &example("paint_cell"), "-o", output]).exits(0);
    }
    let name = folder.listing().into_iter().find(|name| name.ends_with(".hsc")).unwrap();
    assert_eq!(folder.read(&name), folder.read(&name.replace("one", "two")));
    folder.run(&["convert", &name, "again.json"]).exits(0);
    assert_eq!(folder.read("again.json"), folder.read(&name.replace(".hsc", ".json")));
    folder.run(&["check", &name, "--deny", "warnings"]).exits(0);
}

#[test]
fn denied_warnings_write_nothing_until_they_are_silenced_or_fixed() {
    let folder = Folder::new();
    let railroad = std::fs::read_to_string(example("railroad")).unwrap();
    let build = |name| folder.run(&["build", name, "--deny", "warnings"]);
    folder.write("m.hsc", railroad.replace('\n', "\r\n"));
    build("m.hsc").exits(1).says("moc-violated");
    assert_eq!(folder.listing(), ["m.hsc"]);

    folder
        .write("quiet.hsc", railroad.replace("event enter", "#[allow(moc-violated)]\nevent enter"));
    build("quiet.hsc").exits(0);

    folder.run(&["fix", "m.hsc"]).exits(0).says("declare `enter` high");
    let fixed = railroad.replace("enter[1..2]: controllable;", "enter[1..2]: controllable, high;");
    assert_eq!(folder.read("m.hsc"), fixed.replace('\n', "\r\n"));
    build("m.hsc").exits(0);
    folder.run(&["fix", "m.hsc"]).exits(0).says("nothing to fix");
}

#[test]
fn why_answers_or_names_the_unknown_event() {
    let (folder, model) = (Folder::new(), example("railroad"));
    folder
        .run(&["why", &model, "arrive[1] enter[1]", "arrive[2]"])
        .exits(0)
        .says("`Bridge` is in `serving[1]`");
    folder.run(&["why", &model, "arrive[1]", "enter[1]"]).exits(0).says("`enter[1]` is enabled");
    folder.run(&["why", &model, "arive[1]"]).exits(2).says("did you mean `arrive[1]`?");
}

#[test]
fn what_shrink_prints_can_be_pasted() {
    let folder = Folder::new();
    let factory = std::fs::read_to_string(example("small_factory")).unwrap();
    folder.write("m.hsc", &factory);
    let pasted = folder.run(&["shrink", "m.hsc", "--flat"]).exits(0).stdout;
    folder.write("m.hsc", factory + &pasted);
    let report = folder.run(&["check", "m.hsc", "--format", "json"]).exits(0).json();
    let flat =
        folder.run(&["check", &example("small_factory"), "--flat", "--format", "json"]).json();
    let events =
        |report: &serde_json::Value| report["supervisors"][0]["high"].as_array().unwrap().len();
    assert!(events(&report) < events(&flat));
    assert_eq!(report["together"]["maximally_permissive"], "holds");
}

#[test]
fn shrink_keeps_what_coordinators_need_and_prints_only_what_compiles() {
    let folder = Folder::new();
    let blind =
        "event a; plant P { initial s; state s { a -> s; } } spec K { initial s; state s; }";
    let coordinated = "event a, b, x, y: controllable;
        plant P { initial i; marked i; state i { a -> p; x -> i; } state p { b -> i; y -> i; } }
        spec NoB { initial s; alphabet b; state s; } spec NoY { initial s; alphabet y; state s; }";
    for model in [blind, coordinated] {
        folder.write("m.hsc", model);
        let pasted = folder.run(&["shrink", "m.hsc", "--modular"]).exits(0).stdout;
        folder.write("m.hsc", format!("{model}\n{pasted}"));
        let report =
            folder.run(&["check", "m.hsc", "--modular", "--format", "json"]).exits(0).json();
        assert_eq!(report["together"]["maximally_permissive"], "holds");
    }
    folder.write("m.hsc", format!("{coordinated} spec Two {{ allow a if P.p; allow x if P.p; }}"));
    folder.run(&["shrink", "m.hsc", "--modular"]).exits(1).says("splits `Two`");
}

#[test]
fn fix_mends_an_empty_clause_and_an_override_but_does_not_choose_between_names() {
    let folder = Folder::new();
    let parts = "event open1, open2: high; plant P { initial s; state s { open1, open2 -> s; } }\n";
    let spec = |event| format!("{parts}spec K {{ initial s; state s {{ {event} -> s; }} }}\n");
    for (slip, mended) in [
        ("supervisor S { spec K; high; }", "supervisor S { spec K; high open1; }"),
        ("override open1: low;", "override open1: high;"),
    ] {
        folder.write("m.hsc", spec("open1") + slip);
        folder.run(&["fix", "m.hsc"]).exits(0).says("m.hsc:3: ");
        assert_eq!(folder.read("m.hsc"), spec("open1") + mended);
    }
    folder.write("m.hsc", spec("open3"));
    folder.run(&["fix", "m.hsc"]).exits(1).says("`open1`?").says("`open2`?");
    assert_eq!(folder.read("m.hsc"), spec("open3"));
}

#[test]
fn a_loss_that_shows_only_with_all_plants_is_reported_for_a_lone_supervisor() {
    let folder = Folder::new();
    folder.write(
        "m.hsc",
        "event go: controllable; event u;
        plant P { initial a; state a { go -> b; } state b { u -> a; } }
        plant Lock { initial a; alphabet u; state a; }
        spec K { initial s; alphabet u; state s; } supervisor S { spec K; plant P; }",
    );
    folder.run(&["check", "m.hsc"]).exits(0).says("would allow `go`");
}

#[test]
fn conflicting_supervisors_fail_alone_and_get_a_coordinator_with_modular() {
    let model = "event left[0..1], right[0..1], release[0..1]: controllable;
        plant Diner[i in 0..1] {
          initial rest; marked rest;
          state rest { left[i] -> half; } state half { right[i] -> eat; } state eat { release[i] -> rest; }
        }
        spec Spoon[i in 0..1] {
          initial free;
          state free { left[i] -> here; right[1 - i] -> there; }
          state here { release[i] -> free; } state there { release[1 - i] -> free; }
        }
        supervisor Guard[i in 0..1] { spec Spoon[i]; }";
    let folder = Folder::new();
    folder.write("m.hsc", model);
    let report = folder.run(&["build", "m.hsc", "--format", "json"]).exits(1).json();
    assert_eq!(report["together"]["nonblocking"], "violated");
    assert_eq!(report["diagnostics"][0]["witness"], json!(["left[0]", "left[1]"]));
    folder.run(&["build", "m.hsc", "--modular"]).exits(0).says("Coordinator1.json");
    folder
        .run(&["why", "m.hsc", "--modular", "left[0]", "left[1]"])
        .exits(0)
        .says("`Coordinator1` disables");
    folder
        .run(&["build", &example("railroad")])
        .exits(0)
        .says("Coordinator1.hsc is left from an earlier build");
}

#[test]
fn a_note_on_many_files_is_printed_once() {
    let folder = Folder::new();
    folder.write(
        "m.hsc",
        "event go[1..9]: controllable; plant P[i in 1..9] { initial s; state s { go[i] -> s; } }
        spec K[i in 1..9] { initial s; state s { go[i] -> s; } }",
    );
    let done = folder.run(&["build", "m.hsc", "--modular", "--emit", "cif"]).exits(0);
    assert_eq!(
        done.stderr,
        "note: `go[1]` is called `go_1` in .cif (and likewise in 8 more files)\n"
    );
}

#[test]
fn the_library_gives_the_supervisor_that_the_command_writes() {
    let folder = Folder::new();
    folder.run(&["build", &example("railroad"), "--emit", "json"]).exits(0);
    let written: serde_json::Value = serde_json::from_str(&folder.read("out/Main.json")).unwrap();
    let compilation =
        hscc::Compiler::new().modular(false).limit(64).compile_file(example("railroad"));
    let supervisor = &compilation.supervisors()[0];
    let marked: Vec<_> =
        (0..=supervisor.state_count()).filter(|&state| supervisor.is_marked(state)).collect();
    assert_eq!(json!(supervisor.transitions().collect::<Vec<_>>()), written["transitions"]);
    assert_eq!((json!(marked), supervisor.name()), (written["marked"].clone(), "Main"));
    assert_eq!(supervisor.events().count(), 6);
    assert!(
        compilation.diagnostics().contains("moc-violated")
            && compilation.json_report().contains("moc-violated")
    );

    let failed = hscc::Compiler::new().define("N", 0).compile_text("const N = 1; const M = 1 / N;");
    assert!(!failed.succeeded() && failed.diagnostics().contains("division by zero"));
}

#[test]
fn a_format_that_cannot_hold_the_result_still_gives_the_json_report() {
    let folder = Folder::new();
    folder.write("tied.hsc", include_str!("../cases/wrong/json_report_missing.hsc"));
    let counter = "event up: controllable; event slip: unobservable;
        plant P { var n: 0..50000000 = 0; initial s; state s { up -> s do n := n + 1; slip -> s; } }
        spec S { never P.n > 40000000; }";
    folder.write("counter.hsc", counter);
    for (model, format, reason) in [
        ("tied.hsc", "wmod", "start"),
        ("counter.hsc", "cif", "every event is seen"),
        ("counter.hsc", "json,gen", "passes the limit"),
    ] {
        let flags = ["--engine", "symbolic", "--limit", "16", "--emit", format, "--format", "json"];
        let report = folder.run(&[&["build", model], &flags[..]].concat()).exits(1).json();
        let error = report["diagnostics"].as_array().unwrap().last().unwrap();
        assert_eq!(
            [&error["code"], &error["severity"], &error["file"]],
            ["cannot-emit", "error", model]
        );
        assert!(error["message"].as_str().unwrap().contains(reason), "{error}");
        assert_eq!(report["together"]["nonblocking"], "holds");
        assert_eq!(report["supervisors"][0]["files"], json!([]));
    }
    assert_eq!(folder.listing(), ["counter.hsc", "tied.hsc"]);
}
