//! The files of a supervisor of guards, through the command line.

use crate::support::{Folder, example};

/// Ten counters to 15 have 10^12 states, and one plant has them all.
const COUNTERS: &str = "
event add[1..10], take[1..10]: controllable;
event spill;
plant Bins {
  var n[1..10]: 0..15 = 0;
  initial on;
  state on {
    for i in 1..10 {
      add[i] -> on do n[i] := n[i] + 1;
      take[i] -> on if n[i] > 0 do n[i] := n[i] - 1;
    }
    spill -> on if n[1] > 0 do n[1] := n[1] - 1, n[2] := n[2] + 1;
  }
}
spec Ordered { allow add[3] if Bins.n[3] < Bins.n[4]; }
";

/// The states of the closed loop.
fn closed_loop(folder: &Folder, model: &str) -> serde_json::Value {
    let run = folder.run(&["check", model, "--flat", "--engine", "symbolic", "--format", "json"]);
    let report: serde_json::Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
    report["supervisors"][0]["sizes"]["closed_loop"]["states"].clone()
}

#[track_caller]
fn assert_is_optimal(folder: &Folder, model: &str) {
    let run = folder.run(&["verify", model, "--engine", "symbolic", "--format", "json"]).exits(0);
    let report: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(report["verification"]["maximally_permissive"]["verdict"], "holds", "{model}");
}

#[test]
fn a_model_too_large_to_unfold_is_converted_and_its_guards_are_imported() {
    let folder = Folder::new();
    folder.write("m.hsc", COUNTERS);
    let expected = closed_loop(&folder, "m.hsc");
    assert!(expected.as_str().unwrap().len() > 11);
    for model in ["x.hsc", "x.cif", "x.wmod"] {
        folder.run(&["convert", "m.hsc", model]).exits(0);
        assert_eq!(closed_loop(&folder, model), expected, "{model}");
        folder
            .run(&["build", model, "--engine", "symbolic", "--emit", "hsc,json,cif,wmod"])
            .exits(0);
        assert_is_optimal(&folder, "out/Main.wmod");
        folder.run(&["verify", "out/Main.cif", "--engine", "symbolic"]).exits(0);
        // The file has the names that CIF gives the model.
        folder.run(&["convert", model, "same.cif"]).exits(0);
        folder.write("both.hsc", "import \"same.cif\"; import controller K from \"out/Main.cif\";");
        assert_is_optimal(&folder, "both.hsc");
        for file in ["out/Main.hsc", "out/Main.json"] {
            folder.write(
                "both.hsc",
                format!("import \"{model}\"; import spec Built from \"{file}\";"),
            );
            assert_eq!(closed_loop(&folder, "both.hsc"), expected, "{model} with {file}");
            folder.write(
                "both.hsc",
                format!("import \"{model}\"; import controller Built from \"{file}\";"),
            );
            assert_is_optimal(&folder, "both.hsc");
        }
    }
}

#[test]
fn an_unobservable_event_rules_out_the_other_tools() {
    let folder = Folder::new();
    folder.write("m.hsc", "event a: controllable; event u: unobservable; plant P { initial x; state x { a, u -> x; } }");
    let run = folder.run(&["build", "m.hsc", "--engine", "symbolic", "--emit", "hsc,cif"]).exits(1);
    run.says("cannot be written as .cif").says("`u`");
    assert!(!folder.path("out/Main.hsc").exists());
}

#[test]
fn guards_become_the_automaton_that_the_explicit_engine_gives() {
    let (folder, model) = (Folder::new(), example("small_factory"));
    for engine in ["explicit", "symbolic"] {
        let flags = ["--flat", "--engine", engine, "--emit", "gen,fsm,ads,dot", "-o", engine];
        folder.run(&[&["build", &model], &flags[..]].concat()).exits(0);
    }
    for file in ["Main.gen", "Main.fsm", "Main.ads", "Main.dot"] {
        let [explicit, symbolic] =
            ["explicit", "symbolic"].map(|it| folder.read(&format!("{it}/{file}")));
        assert_eq!(explicit, symbolic);
    }
}

#[test]
fn a_huge_closed_loop_is_code_but_no_automaton() {
    let folder = Folder::new();
    folder.write("m.hsc", COUNTERS);
    let run = folder.run(&["build", "m.hsc", "--emit", "c,gen"]).exits(1);
    run.says("a .gen file holds one automaton").says("hsc, json, cif, wmod, c or st");
    assert!(!folder.path("out/m_controller.c").exists());
    folder.run(&["build", "m.hsc", "--emit", "c,st"]).exits(0);
    assert!(folder.read("out/m_controller.c").contains("state->v_bins_n_3 < state->v_bins_n_4"));
    assert!(folder.read("out/m_controller.st").contains("v_bins_n_3 < v_bins_n_4"));
}

#[test]
fn a_huge_closed_loop_is_drawn_in_part() {
    let folder = Folder::new();
    folder.write("m.hsc", COUNTERS);
    let graph = |flags: &[&str]| {
        folder.run(
            &[&["graph", "m.hsc", "Main", "--engine", "symbolic", "-o", "m.dot"], flags].concat(),
        )
    };
    graph(&[]).exits(1).says("too large to draw whole");
    graph(&["--controller"]).exits(1).says("has no controller to draw");
    graph(&["--after", "add[3]"]).exits(1).says("does not allow that run");
    graph(&["--around", "Bins.n[3] = 100"]).exits(2).says("is a number in 0..15");
    graph(&["--around", "Bins.m[3] = 1"]).exits(2).says("did you mean `Bins.n[3]`");
    graph(&["--around", "Bins.n[1] = 15, Bins.n[2] = 15"]).exits(1).says("reaches no state");
    for place in [["--after", "add[4] add[4]"], ["--around", "Bins.n[4]=2"]] {
        graph(&[&["--states", "2"], &place[..]].concat())
            .exits(0)
            .says("drew Main (supervisor): 2 of its states");
        let picture = folder.read("m.dot");
        assert!(
            picture.contains("Bins.n[4] = 2") && picture.contains("[label=\"Bins.n[1] = 1\""),
            "{picture}"
        );
    }
    graph(&["--plant", "--after", "add[3]"]).exits(0).says("drew Main (plant)");
}
