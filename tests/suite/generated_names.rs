//! The names that hscc makes up are for programs and files. People read what the model says.

use serde_json::json;

use crate::explanations::{cases, transcript};

/// Parts of the names that are made up for the models in `tests/cases/generated_names`.
const MADE_UP: [&str; 14] = [
    "start_Door",
    "start_Tank",
    "start_rain",
    "start_Sensor",
    "start_n",
    "startup",
    "n.value",
    "n_forbidden",
    "n_marking",
    "free_bell",
    "`requirement`",
    "requirement_2",
    "`only`",
    "`reachable`",
];

#[track_caller]
fn assert_none_in(text: &str) {
    let text = text.replace("<code>", "`").replace("</code>", "`");
    for name in MADE_UP {
        assert!(!text.contains(name), "`{name}` in\n{text}");
    }
}

#[test]
fn no_command_shows_one_on_either_engine() {
    let (folder, models) = cases("generated_names");
    for model in &models {
        for engine in ["explicit", "symbolic"] {
            let run = |command: &str, rest: &str| {
                transcript(&folder, &format!("{command} {model} --engine {engine}{rest}"))
            };
            let said = [
                run("check", ""),
                run("check", " --modular"),
                run("simulate", " --random 6"),
                run("graph", " Main"),
                run("graph", " Main --plant"),
            ];
            assert!(
                said.iter()
                    .all(|it| it.contains("holds") || it.contains("walked") || it.contains("<svg"))
            );
            assert_none_in(&said.concat());
            for command in ["build", "verify"] {
                let said = run(command, " --emit html");
                let page = said.split_whitespace().find(|word| word.ends_with(".html")).unwrap();
                assert_none_in(&(folder.read(page.trim_end_matches(',')) + &said));
            }
        }
    }
}

#[test]
fn starts_variables_and_nameless_rules_are_told_in_the_models_words() {
    let (folder, _) = cases("generated_names");
    let commands = [
        "verify starts.hsc",
        "why starts.hsc rain=true Door=open Tank.level=1",
        "why starts.hsc fill",
        "simulate starts.hsc rain=true",
        "verify nameless.cif",
        "simulate nameless.cif Sensor=Off",
        "check shared_variable.wmod --modular",
        "simulate shared_variable.wmod n=2",
    ];
    insta::assert_snapshot!(commands.map(|it| transcript(&folder, it)).concat());
}

#[test]
fn pictures_have_places_for_titles_and_leave_out_nameless_states() {
    let (folder, _) = cases("generated_names");
    let drawn = |rest: &str| transcript(&folder, &format!("graph {rest}"));
    assert!(drawn("nameless.cif requirement_2").contains(">rule at nameless.cif:21: "));
    assert!(drawn("starts.hsc Safe.1").contains(">statement at starts.hsc:23: "));
    let plant = drawn("nameless.cif Main --plant");
    assert!(plant.contains(">start with Sensor=On<") && plant.contains(">Busy, On<"), "{plant}");
    assert!(drawn("nameless.cif Main --plant --around Busy,On,always").contains("<svg"));
    let variable = drawn("shared_variable.wmod n");
    assert!(
        variable.contains(">var n: 0..3 = 2..3<") && !variable.contains(">only<"),
        "{variable}"
    );
    let around = drawn("shared_variable.wmod Main --engine symbolic --around n=1");
    assert!(around.contains(">n = 1<"), "{around}");
}

#[test]
fn programs_and_files_keep_the_names_of_start_events() {
    let (folder, _) = cases("generated_names");
    let [named, shown] = ["start_Sensor_Off", "Sensor=Off"]
        .map(|start| folder.run(&["why", "nameless.cif", start, "run"]).exits(0).stdout);
    assert!(named == shown && shown.contains("after the start `Sensor=Off`"), "{named}{shown}");

    let report = folder.run(&["verify", "nameless.cif", "--format", "json"]).json();
    let witness = json!([["start_Sensor_Off", "run", "trip"]]);
    assert_eq!(report["verification"]["controllable"]["witness"], witness);

    folder.run(&["simulate", "nameless.cif", "Sensor=On", "--save", "run.txt"]).exits(0);
    assert_eq!(folder.read("run.txt"), "start_Sensor_On\n");

    folder.run(&["build", "nameless.cif", "--emit", "hsc,json,dot"]).exits(0);
    for file in ["out/Main.hsc", "out/Main.json", "out/Main.dot"] {
        assert!(folder.read(file).contains("start_Sensor_On"), "{file}");
    }
}
