//! `tests/released/6c80358/`: models with variables, and what that release wrote for each.
//!
//! Guards and code may be worded differently later, so only what they do is compared.
//! `.ci/checks/65-released-program` runs `program.c`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use super::{assert_same_report, files_in};
use crate::support::Folder;

const MODELS: [(&str, &[&str]); 5] =
    [("tank", &[]), ("door", &[]), ("press", &[]), ("lift", &[]), ("line", &["--modular"])];
const VERDICTS: [&str; 5] =
    ["controllable", "observable", "safe", "nonblocking", "maximally_permissive"];

fn stored(name: &str) -> std::path::PathBuf {
    super::stored("6c80358").join(name)
}

fn read(name: &str) -> String {
    fs::read_to_string(stored(name)).unwrap()
}

fn with_models() -> Folder {
    let folder = Folder::new();
    for file in files_in(&stored("")).iter().filter(|file| file.ends_with(".hsc")) {
        folder.write(file, read(file));
    }
    folder
}

/// Builds into `NAME/ENGINE/`, as the release did, and gives the report.
fn build(folder: &Folder, (name, flags): (&str, &[&str]), engine: &str, emit: &str) -> Value {
    let (model, output) = (format!("{name}.hsc"), format!("{name}/{engine}"));
    let more = ["--engine", engine, "-o", &output, "--emit", emit, "--format", "json"];
    folder.run(&[&["build", &model], flags, &more].concat()).exits(0).json()
}

/// Judges the supervisors of a build, in the files that have this extension.
#[track_caller]
fn assert_optimal(folder: &Folder, name: &str, extension: &str) {
    let files = files_in(&stored(&format!("{name}/symbolic")));
    let files = files.iter().filter(|file| file.ends_with(extension)).enumerate();
    let imports: String = files
        .map(|(at, file)| format!("import controller C{at} from \"{name}/symbolic/{file}\";\n"))
        .collect();
    assert!(!imports.is_empty());
    folder.write("loop.hsc", format!("import \"{name}.hsc\";\n{imports}"));
    let report = folder.run(&["verify", "loop.hsc", "--format", "json"]).exits(0).json();
    for verdict in VERDICTS {
        assert_eq!(report["verification"][verdict]["verdict"], "holds", "{imports}{verdict}");
    }
}

#[test]
fn models_with_variables_give_the_same_reports_and_closed_loops() {
    for model @ (name, _) in MODELS {
        let folder = with_models();
        for engine in ["explicit", "symbolic"] {
            let now = build(&folder, model, engine, "hsc,json");
            assert_same_report(&now, &stored(&format!("{name}/{engine}.json")));
        }
        // An automaton is minimal, and its states are numbered in a promised order.
        for file in files_in(&stored(&format!("{name}/explicit"))) {
            let file = format!("{name}/explicit/{file}");
            assert_eq!(folder.read(&file), read(&file), "{file}");
        }
        assert_optimal(&folder, name, ".hsc");
        assert_optimal(&folder, name, ".json");
    }
}

#[test]
fn stored_supervisors_of_guards_open_and_are_still_optimal() {
    for (name, _) in MODELS {
        let folder = with_models();
        for file in files_in(&stored(&format!("{name}/symbolic"))) {
            let file = format!("{name}/symbolic/{file}");
            folder.write(&file, read(&file));
        }
        assert_optimal(&folder, name, ".hsc");
        assert_optimal(&folder, name, ".json");
    }
}

#[test]
fn controllers_get_the_same_verdicts() {
    for (name, status) in [("lift_right", 0), ("lift_unsafe", 1), ("lift_flawed", 1)] {
        let arguments = ["verify", &format!("{name}.hsc"), "--format", "json"];
        let now = with_models().run(&arguments).exits(status).json();
        assert_same_report(&now, &stored(&format!("{name}.json")));
    }
}

#[test]
fn generated_code_keeps_the_names_that_programs_use() {
    let words = |text: &str| -> BTreeSet<String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').map(String::from).collect()
    };
    for model @ (name, _) in MODELS {
        let folder = with_models();
        build(&folder, model, "symbolic", "c,st");
        let [lower, upper] = [format!("{name}_"), format!("{}_", name.to_uppercase())];
        let starts = [&lower, &upper, "enabled_", "restart", "observed", "impossible"];
        for extension in ["h", "st"] {
            let file = format!("{name}_controller.{extension}");
            // In Structured Text the block's own variables follow its inputs and outputs.
            let mut then =
                words(read(&format!("{name}/{file}")).split("VAR CONSTANT").next().unwrap());
            then.retain(|word| starts.iter().any(|start| word.starts_with(start)));
            let now = words(&folder.read(&format!("{name}/symbolic/{file}")));
            assert!(then.len() > 8 && then.is_subset(&now), "{file}: {:?}", &then - &now);
        }
    }
}

/// It names every item that the release added, with the types that it gave them.
#[test]
fn the_released_engines_are_all_there() {
    use hscc::{Compiler, Engine};
    assert_eq!(Engine::default(), Engine::Auto);
    for (engine, has_guards) in
        [(Engine::Auto, false), (Engine::Explicit, false), (Engine::Symbolic, true)]
    {
        let compilation = Compiler::new().engine(engine).compile_file(stored("door.hsc"));
        let [supervisor] = compilation.supervisors() else { panic!("{compilation:?}") };
        assert_eq!((supervisor.has_guards(), supervisor.state_count()), (has_guards, 8));
        let after = |run: &[&'static str]| -> Option<Vec<&str>> {
            supervisor.allowed_after(run.iter().copied())
        };
        assert_eq!(after(&["start_Door_still", "start_Door_angle[1]"]).unwrap(), ["pull", "push"]);
        assert_eq!(after(&["start_Door_still", "start_Door_angle[2]"]).unwrap(), ["pull"]);
        assert_eq!(after(&["start_Door_moving", "start_Door_angle[2]"]), None);
    }
}

#[test]
fn the_released_verification_is_all_there() {
    use hscc::Verdict::{self, Holds, Unknown, Violated};
    use hscc::{Compiler, Verification};
    for (name, verdicts, property) in [
        ("lift_right", [Holds; 5], Holds),
        ("lift_unsafe", [Holds, Holds, Violated, Unknown, Holds], Holds),
        ("lift_flawed", [Violated, Violated, Holds, Violated, Violated], Violated),
    ] {
        let file = format!("{name}.hsc");
        let text = read(&file).replace("import \"lift.hsc\";", &read("lift.hsc"));
        let both: [Verification; 2] =
            [Compiler::new().verify_file(stored(&file)), Compiler::new().verify_text(&text)];
        for found in both.clone() {
            let (said, report): (&str, &str) = (found.diagnostics(), found.json_report());
            assert_eq!(found.passed(), !said.contains("error["), "{said}");
            assert_eq!(found.passed(), name == "lift_right");
            assert_eq!(VERDICTS.map(|key| found.verdict(key)), verdicts.map(Some), "{name}");
            assert_eq!(found.verdict("Useful"), None);
            let properties: Vec<(&str, Verdict)> = found.properties().collect();
            assert_eq!(properties, [("Useful", property)]);
            let now = serde_json::from_str(report).unwrap();
            assert_same_report(&now, &stored(&format!("{name}.json")));
        }
    }
}
