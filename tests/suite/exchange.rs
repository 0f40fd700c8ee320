//! What we write, we and ESCET can read, and the other way round. The files in
//! `tests/cases/exchange` state their answers in their first lines.

use serde_json::Value;

use crate::support::Folder;

const KEYS: [&str; 5] =
    ["controllable", "observable", "safe", "nonblocking", "maximally_permissive"];

fn case(name: &str) -> String {
    format!("{}/tests/cases/exchange/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Those of the closed loop, on which both engines must agree.
#[track_caller]
fn states(folder: &Folder, model: &str) -> String {
    let [explicit, symbolic] = ["explicit", "symbolic"].map(|engine| {
        let run = folder.run(&["check", model, "--flat", "--engine", engine, "--format", "json"]);
        run.exits(0).json()["supervisors"][0]["sizes"]["closed_loop"]["states"].clone()
    });
    assert_eq!(explicit, symbolic);
    explicit.as_str().unwrap().into()
}

#[track_caller]
fn verdicts(folder: &Folder, model: &str) -> [Value; 5] {
    let report = folder.run(&["verify", model, "--format", "json"]).json();
    assert!(report["verification"].is_object(), "{report}");
    KEYS.map(|key| report["verification"][key]["verdict"].clone())
}

#[track_caller]
fn verdicts_beside(folder: &Folder, model: &str, supervisor: &str) -> [Value; 5] {
    folder.write("both.hsc", format!("import {model:?}; import controller K from {supervisor:?};"));
    verdicts(folder, "both.hsc")
}

#[test]
fn guards_that_exclude_each_other_are_one_event_in_each_format() {
    let folder = Folder::new();
    let text = std::fs::read_to_string(case("exclusive_guards.cif")).unwrap();
    let more: String = (59..119).map(|k| format!("case {k}: {} ", k * k * 37 % 4000)).collect();
    let longer = text
        .replace("else 4000", &(more + "else 4000"))
        .replace("0..59", "0..119")
        .replace("mod 60", "mod 120");
    for (name, text) in [("short.cif", text), ("long.cif", longer)] {
        folder.write(name, text);
        let mut counts = Vec::new();
        for file in [name, "x.wmod", "x.hsc", "x.cif"] {
            if file != name {
                assert_eq!(folder.run(&["convert", name, file]).exits(0).stderr, "");
            }
            let run =
                folder.run(&["check", file, "--engine", "symbolic", "--format", "json"]).exits(0);
            assert!(!run.stdout.contains("split-event"), "{file}");
            counts.push(run.json()["supervisors"][0]["sizes"]["closed_loop"]["states"].clone());
        }
        assert_eq!(counts, ["9"; 4], "{name}");
    }
}

#[test]
fn converted_files_read_back_with_their_closed_loop() {
    let folder = Folder::new();
    for (name, file, count) in [
        ("written_cif_unreadable.hsc", "x.cif", "14"),
        ("written_wmod_unreadable.cif", "x.wmod", "199"),
        ("written_assignment_never_fits.hsc", "x.cif", "1"),
    ] {
        let run = folder.run(&["convert", &case(name), file]).exits(0);
        assert!(!run.stderr.contains("cannot read"), "{run:?}");
        assert_eq!([states(&folder, &case(name)), states(&folder, file)], [count; 2], "{name}");
    }
    assert!(!folder.read("x.cif").contains(":="), "ESCET refuses a value that never fits");

    folder
        .run(&["convert", &case("wmod_loses_start.hsc"), "x.wmod"])
        .exits(0)
        .says("as controllable events");
    folder.run(&["build", "x.wmod", "--flat", "--emit", "json"]).exits(0);
    let supervisor: Value = serde_json::from_str(&folder.read("out/Main.json")).unwrap();
    let starts = supervisor["transitions"].as_array().unwrap().iter().filter(|it| it[0] == 0);
    assert_eq!(Vec::from_iter(starts.map(|it| &it[1])), ["start_P_x_1"]);
}

#[test]
fn long_and_deep_expressions_read_back_or_convert_says_so() {
    let folder = Folder::new();
    let model = |lets: &str, value: &str| {
        format!(
            "event c: controllable; {lets} plant P {{ var x: 0..9 = 0; initial s;
               state s {{ c -> s if {value} < 5 do x := x + 1; }} }}"
        )
    };
    let sum = format!("x{}", " + x - x".repeat(200));
    let nested = format!("{}x{}", "(if x > 8 then 0 else 0 + ".repeat(33), ")".repeat(33));
    for value in [sum, nested] {
        folder.write("m.hsc", model("", &value));
        for file in ["x.hsc", "x.cif", "x.wmod"] {
            assert_eq!(folder.run(&["convert", "m.hsc", file]).exits(0).stderr, "");
            assert_eq!(states(&folder, file), "6");
        }
    }
    let lets: String = (1..120).map(|at| format!("let v{at} = 0 + v{};", at - 1)).collect();
    folder.write("m.hsc", model(&format!("let v0 = P.x; {lets}"), "v119"));
    folder
        .run(&["convert", "m.hsc", "x.cif"])
        .exits(0)
        .says("hscc cannot read this .cif file again");
}

#[test]
fn numbers_past_32_bits_get_a_note() {
    let folder = Folder::new();
    for file in ["x.cif", "x.wmod"] {
        let run = folder.run(&["convert", &case("written_product_overflows.hsc"), file]);
        run.exits(0).says("have 32 bits, so its own tool may refuse or miscalculate those of `P`");
        assert!(
            !folder.run(&["convert", &case("tank.cif"), file]).exits(0).stderr.contains("bits")
        );
    }
}

#[test]
fn a_step_that_an_invariant_of_the_plant_rules_out_does_not_happen() {
    let folder = Folder::new();
    for name in ["input_plant_invariant.cif", "overflow_behind_state_invariant.cif"] {
        assert_eq!(states(&folder, &case(name)), "2", "{name}");
        for file in ["x.hsc", "x.cif", "x.wmod"] {
            folder.run(&["convert", &case(name), file]).exits(0);
            assert_eq!(states(&folder, file), "2", "{name} as {file}");
        }
    }
    let counter = "plant P: uncontrollable u; disc int[0..2] x;
        location: initial; marked; edge u do x := x + 1; end plant invariant P.x <= 2;";
    assert_eq!(states(folder.write("m.cif", counter), "m.cif"), "3");

    // In our own language the fault comes first, and a converted file has to keep that.
    let ours = "event c: controllable; event u;
        plant P { var x: 0..2 = 2; var f: bool = false; initial a; never f;
          state a { c -> b; } state b { u -> b do x := x + 1, f := true; } }";
    assert_eq!(states(folder.write("m.hsc", ours), "m.hsc"), "1");
    for file in ["x.cif", "x.wmod"] {
        folder.run(&["convert", "m.hsc", file]).exits(0);
        assert_eq!(states(&folder, file), "1", "{file}");
    }
}

#[test]
fn a_supervisor_in_cif_keeps_to_what_the_controller_checker_takes() {
    let folder = Folder::new();
    let products = "event c, d: controllable; let Gap = P.x - P.y;
        plant P { var x: 0..4 = 0; var y: 1..3 = 1; initial s; never x == 4 and y == 3;
          state s { c -> s if Gap * 2 < 5 do x := (x - 1) % 5; d -> s if x * y != 4 do y := y + 1; } }
        spec S { never -Gap > 1; }";
    folder.write("products.hsc", products);
    let cases = ["written_guard_subtracts.cif", "written_keeps_requirements.cif", "tank.cif"];
    for model in cases.map(case).into_iter().chain(["products.hsc".into()]) {
        let run = folder.run(&["build", &model, "--engine", "symbolic", "--emit", "cif"]).exits(0);
        let text = folder.read("out/Main.cif");
        let without_assignments = text.replace("x := x - 1", "").replace("level := level - 1", "");
        for refused in ["requirement", "-", "*", "initial ", "alg int "] {
            assert!(!without_assignments.contains(refused), "{refused} in {text}");
        }
        assert!(text.lines().all(|it| !it.contains("invariant") || it.contains("needs")), "{text}");
        assert!(!run.stderr.contains("ESCET"), "{run:?}");
        assert_eq!(verdicts(&folder, "out/Main.cif")[..4], ["holds"; 4], "{text}");
        assert_eq!(verdicts_beside(&folder, &model, "out/Main.cif"), ["holds"; 5], "{text}");
    }

    let refused = "event c: controllable; input i: bool;
        plant P { var x: -1..1 = any; initial s; never i and x == 1; state s { c -> s do x := 0; } }";
    folder.write("m.hsc", refused);
    let run = folder.run(&["build", "m.hsc", "--engine", "symbolic", "--emit", "cif"]).exits(0);
    run.says("take no state invariant").says("takes no negative number").says("takes one start");
}

#[test]
fn the_file_of_one_supervisor_leaves_out_the_specs_of_others() {
    let folder = Folder::new();
    let model = "event a, b: controllable;
        plant P { var n: 0..3 = 0; initial s; state s { a -> s do n := (n + 1) % 4; b -> s; } }
        spec Low { never P.n == 3; } spec Once { initial x; state x { b -> y; } state y; }
        supervisor First { spec Low; } supervisor Second { spec Once; }";
    folder
        .write("m.hsc", model)
        .run(&["build", "m.hsc", "--engine", "symbolic", "--emit", "cif"])
        .exits(0);
    assert!(!folder.read("out/First.cif").contains("Once"));
    assert!(folder.read("out/Second.cif").contains("supervisor automaton Once"));
}

const LIFT: &str = "
input bool armed;
plant Lift:
  controllable up, down;
  disc int[0..3] level = 0;
  location: initial; marked; edge up do level := level + 1; edge down when level > 0 do level := level - 1;
end
requirement Turns:
  location first: initial; marked; edge Lift.up goto second; edge Lift.down;
  location second: initial; marked; edge Lift.down goto first;
end
requirement invariant Lift.up needs armed;
requirement invariant Lift.level <= 2;";

/// `LIFT` in the form of ESCET's output.
fn controlled(guard: &str, declarations: &str) -> String {
    let model = LIFT.replace("requirement", "supervisor");
    format!(
        "{model} {declarations}
        supervisor automaton sup: alphabet Lift.up, Lift.down;
          location: initial; marked; edge Lift.up when {guard}; edge Lift.down when true; end"
    )
}

#[test]
fn escets_output_is_judged_beside_its_model_and_alone_states_no_requirement() {
    let folder = Folder::new();
    folder.write("lift.cif", LIFT);
    let nodes = "type n_type = tuple(int var; int low; int high);
        const list[2] n_type n_nodes = [(2, 1, -2), (0, -2, -1)];
        alg list[3] bool n_values = [armed, Lift.level mod 2 > 0, Lift.level div 2 mod 2 > 0];
        func bool n_eval(int idx; list[3] bool values): n_type node; bool val;
          while idx >= 0: node := n_nodes[idx]; val := values[node[var]];
            idx := if val: node[high] else node[low] end; end return idx = -1; end";
    for text in [controlled("Lift.level < 2", ""), controlled("n_eval(0, n_values)", nodes)] {
        folder.write("out.cif", text);
        assert_eq!(verdicts_beside(&folder, "lift.cif", "out.cif"), ["holds"; 5]);
        assert_eq!(verdicts(&folder, "out.cif"), ["holds", "holds", "holds", "holds", "unknown"]);
        let run = folder.run(&["verify", "out.cif"]).exits(0).says("note[no-requirement]");
        assert!(!run.says("(the file states no requirement)").stderr.contains("too-strict"));
    }
    folder.write("out.cif", controlled("false", ""));
    assert_eq!(verdicts_beside(&folder, "lift.cif", "out.cif")[4], "violated");
    folder.write(
        "out.cif",
        controlled("true", "").replace("supervisor invariant Lift.up needs armed;", ""),
    );
    assert_eq!(verdicts_beside(&folder, "lift.cif", "out.cif")[2], "violated");

    folder.write("lift.cif", LIFT.replace("0..3", "0..4")).write("out.cif", controlled("true", ""));
    folder
        .run(&["verify", "both.hsc"])
        .exits(1)
        .says("`Lift` has no variable `level` of this type");
    folder.write(
        "out.cif",
        controlled("n_eval(0, n_values)", &nodes.replace("idx = -1", "idx = -2")),
    );
    folder.run(&["verify", "out.cif"]).exits(1).says("the user-defined function `n_eval`");
}

#[test]
fn a_file_is_blamed_for_its_real_fault() {
    let folder = Folder::new();
    assert_eq!(states(&folder, &case("heading_without_colon.ads")), "2");
    let whole = "M\nState size:\n2\nMarker states:\n0\nVocal states:\nTransitions:\n0 1 1\n1 2 0\n";
    assert_eq!(states(folder.write("m.ads", whole.replace(':', "")), "m.ads"), "2");
    for (old, new, cause) in [
        ("State size:", "State sise:", "`State size:` is missing before this heading"),
        ("size:\n2", "size:", "the number of states is missing before this heading"),
        ("Vocal states:", "Marker states:", "this heading is repeated or out of order"),
        ("Marker states:", "Markers:", "expected one of the headings"),
    ] {
        folder
            .write("m.ads", whole.replace(old, new))
            .run(&["check", "m.ads"])
            .exits(1)
            .says(cause);
    }
    folder.write("m.gen", whole).run(&["check", "m.gen"]).exits(1).says("looks like a .ads file");
    folder.write("other.des", r#"{"states": ["a"], "transitions": []}"#);
    for file in [&case("not_json.nza"), "other.des"] {
        folder.run(&["check", file]).exits(1).says("is in no format that hscc reads");
    }
}
