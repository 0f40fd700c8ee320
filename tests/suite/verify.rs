//! `hscc verify`, and properties and the second opinion in `hscc build`.

use serde_json::{Value, json};

use crate::support::{Folder, example};

fn case(name: &str) -> String {
    format!("{}/tests/cases/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The report's `verification`, which both engines must agree on.
fn verified(folder: &Folder, file: &str, status: i32) -> Value {
    let [explicit, symbolic] = ["explicit", "symbolic"].map(|engine| {
        let run = folder.run(&["verify", file, "--format", "json", "--engine", engine]);
        let mut found = run.exits(status).json()["verification"].take();
        assert_eq!(found["engine"].take(), engine);
        found
    });
    assert_eq!(explicit, symbolic);
    explicit
}

fn severities(folder: &Folder, file: &str, code: &str) -> Vec<Value> {
    let report = folder.run(&["check", file, "--format", "json"]).exits(0).json();
    let all = report["diagnostics"].as_array().unwrap().iter();
    all.filter(|it| it["code"] == code).map(|it| it["severity"].clone()).collect()
}

#[test]
fn maximal_permissiveness_beside_a_violation_says_how_little_it_means() {
    let (folder, file) = (Folder::new(), case("unread/stored_supervisor_is_wrong.wmod"));
    assert_eq!(verified(&folder, &file, 1)["maximally_permissive"]["verdict"], "holds");
    let run = folder.run(&["verify", &file, "--emit", "html"]).exits(1);
    let page = run.stdout.split_whitespace().last().unwrap().to_owned();
    run.says("permissive  holds (no run of the optimum is lost, but the loop is not correct)\n");
    assert!(folder.read(&page).contains("That does not make this closed loop correct"));
}

#[test]
fn a_stored_supervisor_is_judged_and_its_witness_replays() {
    let (folder, file) = (Folder::new(), case("unread/stored_supervisor_is_wrong.wmod"));
    let found = verified(&folder, &file, 1);
    let witness = json!([["start1", "done1", "start1", "done1"]]);
    assert_eq!(found["controllable"], json!({"verdict": "violated", "witness": witness}));
    assert_eq!(found["controllers"], json!(["Stored"]));
    folder.run(&["check", &file]).exits(0).says("`hscc verify` judges");
    for which in ["not-controllable", "1"] {
        let run = folder.run(&["simulate", &file, "--witness", which]).exits(0);
        run.says("step 4 overrules: done1 is forbidden by").says("Stored in full");
    }
}

#[test]
fn a_stored_property_fails_verification_and_is_a_note_in_check() {
    let (folder, file) = (Folder::new(), case("unread/property_fails.wmod"));
    // The engines may choose differently between runs that are equally short.
    let broken = [["start1", "start2"], ["start2", "start1"]]
        .map(|run| json!([{"name": "OneAtATime", "verdict": "violated", "witness": [run]}]));
    for engine in ["explicit", "symbolic"] {
        let report =
            folder.run(&["verify", &file, "--format", "json", "--engine", engine]).exits(1).json();
        assert!(broken.contains(&report["verification"]["properties"]), "{report}");
    }
    assert_eq!(severities(&folder, &file, "property-violated"), ["note"]);
}

#[test]
fn a_reachability_annotation_is_a_property() {
    let (folder, file) = (Folder::new(), case("cif/reachable_annotation.cif"));
    assert_eq!(verified(&folder, &file, 1)["properties"][0]["verdict"], "violated");
    assert_eq!(severities(&folder, &file, "property-violated"), ["note"]);
}

/// In the shape that ESCET writes: the guards leave to the requirements what those enforce.
#[test]
fn requirements_beside_a_cif_supervisor_are_part_of_the_controller() {
    let model = |start: &str, guard: &str| {
        format!(
            "plant automaton tank:
              controllable open, drain;
              uncontrollable spill;
              disc int[0..3] level in any;
              location shut: initial; marked;
                edge open goto filling;
                edge drain when level > 0 do level := level - 1;
              location filling: edge spill do level := level + 1 goto shut;
            end
            supervisor automaton turns:
              location a: initial; marked; edge tank.drain goto b;
              location b: marked; edge tank.drain goto a;
            end
            requirement invariant tank.open needs turns.a;
            supervisor invariant tank.drain needs tank.shut;
            supervisor automaton sup:
              alphabet tank.open;
              initial {start};
              location: initial; marked; edge tank.open when {guard};
            end"
        )
    };
    let folder = Folder::new();
    folder.write("good.cif", model("tank.level != 2", "tank.level < 3"));
    assert_eq!(verified(&folder, "good.cif", 0)["safe"]["verdict"], "holds");
    folder.run(&["verify", "good.cif"]).says("refused-start").says("tank.level=2");
    folder.write("bad.cif", model("true", "true"));
    assert_eq!(verified(&folder, "bad.cif", 1)["safe"]["verdict"], "violated");
    folder
        .run(&["verify", "bad.cif"])
        .says("would make `tank.level` 4")
        .says("this allows `tank.open`");
}

#[test]
fn what_is_built_verifies_when_it_is_read_back_from_any_format() {
    let folder = Folder::new();
    let model = "event load, unload: controllable;
        event done;
        plant Oven {
          initial empty;
          marked empty;
          state empty { load -> baking; }
          state baking { done -> ready; }
          state ready { unload -> empty; }
        }
        spec Once { initial a; state a { done -> b; } state b; }";
    folder.write("oven.hsc", model);
    let formats = ["hsc", "json", "gen", "wmod", "cif", "fsm"];
    let build = ["build", "oven.hsc", "--flat", "--format", "json", "--emit", &formats.join(",")];
    assert_eq!(folder.run(&build).exits(0).json()["recheck"], "confirmed");
    verified(&folder, "oven.hsc", 1);
    for format in formats {
        let import = format!("import controller Built from \"out/Main.{format}\";");
        folder.write("both.hsc", format!("import \"oven.hsc\";\n{import}"));
        assert_eq!(verified(&folder, "both.hsc", 0)["maximally_permissive"]["verdict"], "holds");
    }
}

#[test]
fn modular_supervisors_are_read_back_beside_the_specs_that_they_are_named_after() {
    for engine in ["explicit", "symbolic"] {
        let folder = Folder::new();
        let model = "event start[1..2], mend[1..2]: controllable;
            event finish[1..2];
            event wear[1..2]: unobservable;
            plant Tool[i in 1..2] {
              var worn: 0..2 = 0;
              initial idle;
              marked idle;
              state idle { start[i] -> busy; mend[i] -> idle do worn := 0; }
              state busy { finish[i] -> idle; wear[i] -> dull if worn < 2 do worn := worn + 1; }
              state dull { finish[i] -> idle; }
            }
            spec Sharp[i in 1..2] { never Tool[i].worn == 2; }";
        folder.write("tools.hsc", model);
        let build = ["build", "tools.hsc", "--modular", "--engine", engine, "--emit", "hsc,json"];
        folder.run(&build).exits(0);
        for format in ["hsc", "json"] {
            let import = |i| format!("import controller C{i} from \"out/Sharp_{i}.{format}\";");
            folder.write("all.hsc", format!("import \"tools.hsc\";{}{}", import(1), import(2)));
            assert_eq!(verified(&folder, "all.hsc", 0)["maximally_permissive"]["verdict"], "holds");
        }
    }
}

#[test]
fn a_broken_property_stops_a_build() {
    let folder = Folder::new();
    let model = "event go: controllable;
        plant P { initial a; state a { go -> b; } state b; }
        property Stays { never P.b; }";
    folder.write("m.hsc", model);
    let report = folder.run(&["build", "m.hsc", "--format", "json"]).exits(1).json();
    assert_eq!(report["verification"]["properties"][0]["witness"], json!([["go"]]));
    assert_eq!(folder.listing(), ["m.hsc"]);
}

#[test]
fn a_verdict_that_is_unknown_fails() {
    let folder = Folder::new();
    let model = "event flip[1..40];
        plant Bit[i in 1..40] { initial a; state a { flip[i] -> b; } state b { flip[i] -> a; } }";
    folder.write("m.hsc", model);
    let run = folder.run(&["verify", "m.hsc", "--engine", "explicit", "--limit", "1"]);
    run.exits(1).says("error[undecided]").says("safe                  unknown");
    folder.run(&["verify", "m.hsc"]).exits(0).says("10^12 states");
}

#[test]
fn the_report_says_what_came_of_the_second_opinion() {
    let (folder, model) = (Folder::new(), example("railroad"));
    for (when, outcome) in [("auto", "confirmed"), ("always", "confirmed"), ("never", "skipped")] {
        let run =
            folder.run(&["build", &model, "--format", "json", "--emit", "c", "--recheck", when]);
        assert_eq!(run.exits(0).json()["recheck"], outcome);
    }
}

#[test]
fn a_newcomer_is_told_which_command_judges_what() {
    let model = "event go: controllable; event done;
        plant P { var n: 0..1 = 0; initial s; state s { go -> t; } state t { done -> s do n := 1; } }
        spec K { never P.n == 1; }";
    let folder = Folder::new();
    folder.write("m.hsc", model).run(&["verify", "m.hsc"]).exits(1).says("import controller Built");
    folder.write("mine.hsc", "import \"m.hsc\"; controller Mine { allow go if true; }");
    folder
        .run(&["check", "mine.hsc", "--deny", "warnings"])
        .exits(0)
        .says("`Mine` is neither judged");
    folder.run(&["verify", "mine.hsc"]).exits(1).says("`Mine` lets the plant do `done`");
    folder.write("judge.hsc", "import \"m.hsc\"; import controller Built from \"out/Main.hsc\";");
    folder.run(&["verify", "judge.hsc"]).exits(1).says("`hscc build` writes");
    folder.write("m.hsc", model.replace("do n := 1;", "do n := 1; n := 0;"));
    folder.run(&["check", "m.hsc"]).exits(1).says("with commas between them");
}
