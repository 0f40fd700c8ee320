//! `tests/released/` holds models, and what commit 9fee8e1 wrote for each. Never regenerate it.

mod guards;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::code::{table, without_comments};
use crate::support::Folder;

/// The folder of output, the model, and its flags.
const BUILDS: [(&str, &str, &[&str]); 6] = [
    ("railroad", "railroad.hsc", &["--all-conditions"]),
    ("airlock", "airlock.hsc", &["--modular"]),
    ("small_factory", "small_factory.hsc", &["--flat"]),
    ("factory", "factory.cif", &[]),
    ("waters", "waters.wmod", &[]),
    ("words", "words.hsc", &[]),
];

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

fn files_in(folder: &Path) -> Vec<String> {
    let names = fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name());
    let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}

/// Later releases may add fields, and only that.
#[track_caller]
fn assert_extends(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(fields)) => fields
            .iter()
            .for_each(|(key, it)| assert_extends(&now[key], it, &format!("{path}.{key}"))),
        (Value::Array(all), Value::Array(earlier)) if all.len() == earlier.len() => {
            all.iter().zip(earlier).for_each(|(now, then)| assert_extends(now, then, path))
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

#[track_caller]
fn assert_same_report(now: &Value, stored: &Path) {
    let then: Value = serde_json::from_slice(&fs::read(stored).unwrap()).unwrap();
    for (field, it) in then.as_object().unwrap().iter().filter(|it| it.0 != "diagnostics") {
        assert_extends(&now[field], it, &format!("{}: {field}", stored.display()));
    }
    // A new finding on a model that passed is a note.
    let warnings = |report: &Value| -> Vec<Value> {
        let all = report["diagnostics"].as_array().unwrap().iter();
        all.filter(|it| it["severity"] != "note").map(|it| it["code"].clone()).collect()
    };
    assert_eq!(warnings(now), warnings(&then), "{}", stored.display());
}

/// Code may be worded differently later, but a program that was written against it must compile and
/// get the same answers. `.ci/checks/65-released-program` runs the stored code beside today's.
#[track_caller]
fn assert_same_interface_and_tables(now: &str, then: &str, file: &str) {
    let [now, then] = [now, then].map(without_comments);
    if !file.ends_with(".c") {
        // In Structured Text the block's own variables follow its inputs and outputs.
        let interface = then.split("VAR CONSTANT").next().unwrap();
        let mut lines = now.lines().map(|line| line.trim().trim_end_matches(','));
        for line in interface.lines().map(|line| line.trim().trim_end_matches(',')) {
            assert!(line.is_empty() || lines.any(|it| it == line), "{file} has lost `{line}`");
        }
    }
    if !file.ends_with(".h") {
        for name in ["FIRST_RULE", "RULE_PART", "RULE_ROW", "NEXT_STATE"] {
            assert_eq!(table(&now, name), table(&then, name), "{file}: {name}");
        }
    }
}

#[test]
fn released_models_give_the_same_files_and_reports() {
    for (name, model, flags) in BUILDS {
        let folder = Folder::new();
        folder.write(model, fs::read(stored(model)).unwrap());
        let emit = ["-o", name, "--emit", "hsc,json,gen,cif,wmod,fsm,c,st", "--format", "json"];
        let now = folder.run(&[&["build", model], flags, &emit].concat()).exits(0).json();
        assert_eq!(files_in(&folder.path(name)), files_in(&stored(name)));
        for file in files_in(&stored(name)).iter().map(|file| format!("{name}/{file}")) {
            let (now, then) = (folder.read(&file), fs::read_to_string(stored(&file)).unwrap());
            match file.contains("_controller.") {
                true => assert_same_interface_and_tables(&now, &then, &file),
                false => assert_eq!(now, then, "{file}"),
            }
        }
        assert_same_report(&now, &stored(&format!("{name}.json")));
    }
}

#[test]
fn released_supervisors_open_whole() {
    let mut opened = 0;
    for (name, ..) in BUILDS {
        for file in files_in(&stored(name)).iter().filter(|file| file.ends_with(".json")) {
            let json = stored(name).join(file);
            let wanted: Value = serde_json::from_slice(&fs::read(&json).unwrap()).unwrap();
            for path in [json.clone(), json.with_extension("hsc")] {
                let folder = Folder::new();
                folder.run(&["convert", path.to_str().unwrap(), "again.json"]).exits(0);
                let found: Value = serde_json::from_str(&folder.read("again.json")).unwrap();
                for field in ["events", "states", "initial", "marked", "transitions"] {
                    assert_eq!(found[field], wanted[field], "{} {field}", path.display());
                }
                opened += 1;
            }
        }
    }
    assert_eq!(opened, 18);
}

/// It names every item, with the types that the release gave them.
#[test]
fn the_released_library_is_all_there() {
    use hscc::{Compilation, Compiler, Supervisor, Verdict};
    let compiler: Compiler = Compiler::new().define("enum", 3).flat(true).modular(false).limit(64);
    let text = fs::read_to_string(stored("words.hsc")).unwrap();
    let both: [Compilation; 2] =
        [compiler.compile_text(&text), compiler.compile_file(stored("words.hsc"))];
    for compilation in both {
        let (said, report): (&str, &str) = (compilation.diagnostics(), compilation.json_report());
        assert!(compilation.succeeded() && report.starts_with(r#"{"version":1,"#), "{said}");
        let [supervisor]: &[Supervisor; 1] = compilation.supervisors().try_into().unwrap();
        let is_optimal = match supervisor.maximally_permissive() {
            Verdict::Holds => true,
            Verdict::Violated | Verdict::Unknown => false,
        };
        let first: Option<(usize, &str, usize)> = supervisor.transitions().next();
        assert_eq!((supervisor.name(), is_optimal, first), ("Main", true, Some((0, "var", 1))));
        assert_eq!((supervisor.state_count(), supervisor.events().count()), (3, 11));
        assert!(
            supervisor.is_marked(0) && supervisor.allows(["var"]) && !supervisor.allows(["input"])
        );
    }
}
