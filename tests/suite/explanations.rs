//! What a model that is wrong is told, word for word.

use serde_json::Value;

use crate::support::Folder;

/// A folder with a copy of each file in a folder of `tests/cases`, and their names.
pub fn cases(kind: &str) -> (Folder, Vec<String>) {
    let folder = Folder::new();
    for entry in
        std::fs::read_dir(format!("{}/tests/cases/{kind}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    {
        let path = entry.unwrap().path();
        folder.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    let names = folder.listing();
    (folder, names)
}

pub fn transcript(folder: &Folder, arguments: &str) -> String {
    let run = folder.run(&arguments.split(' ').collect::<Vec<_>>());
    let (first, second) = match arguments.starts_with("why") {
        true => (run.stdout, run.stderr),
        false => (run.stderr, run.stdout),
    };
    format!("$ hscc {arguments}\n{first}{second}\n")
}

#[test]
fn each_mistake_is_told_the_same_way_by_both_engines() {
    for kind in ["unclear", "explained"] {
        let (folder, names) = cases(kind);
        for name in names {
            let [explicit, symbolic] = ["explicit", "symbolic"]
                .map(|engine| folder.run(&["check", &name, "--engine", engine]).stderr);
            assert_eq!(explicit, symbolic);
            insta::assert_snapshot!(name.split('.').next().unwrap(), explicit);
        }
    }
}

#[test]
fn why_answers_the_question_first() {
    let (folder, _) = cases("unclear");
    let questions = [
        "why lift_missing_loop.hsc call up",
        "why lift_wrong_line.hsc open",
        "why lift_wrong_line.hsc arrive",
        "why lift_never_moves.hsc up arrive down",
    ];
    insta::assert_snapshot!(questions.map(|it| transcript(&folder, it)).concat());
}

#[test]
fn a_supervisor_for_one_statement_goes_by_its_line() {
    let (folder, _) = cases("unclear");
    folder.write(
        "fine.hsc",
        folder.read("lift_wrong_line.hsc").replace("allow open if Lift.top;", ""),
    );
    let commands = ["check lift_wrong_line.hsc", "why fine.hsc open up", "simulate fine.hsc open"];
    let said = commands.map(|it| transcript(&folder, &format!("{it} --modular"))).concat();
    assert!(!said.lines().any(|line| line.contains("Safe.") && !line.contains("//")), "{said}");
    insta::assert_snapshot!(said);
    folder.run(&["build", "fine.hsc", "--modular"]).exits(0).says("Safe_1.hsc");
}

#[test]
fn a_spec_that_is_one_automaton_gets_one_supervisor_with_its_name() {
    let (folder, _) = cases("wrong");
    let text = folder.read("three_names.hsc");
    folder.write(
        "guarded.hsc",
        text.replace("if n < 2", "if n < 2 and Q.a")
            + "plant Q { initial a; state a { take -> b; } state b { take -> a; } }",
    );
    for model in ["three_names.hsc", "guarded.hsc"] {
        let report = folder.run(&["build", model, "--modular", "--format", "json"]).exits(0).json();
        let [only] = &report["supervisors"].as_array().unwrap()[..] else { panic!("{report}") };
        assert_eq!([&only["name"], &only["title"]], ["B", "B"]);
        assert!(only["files"][0].as_str().unwrap().ends_with("B.hsc"));
    }
}

/// Lines and columns count from 1, and these models are ASCII.
fn applied(text: &str, fix: &Value) -> String {
    let offset = |edit: &Value, line: &str, column: &str| {
        let [line, column] = [line, column].map(|key| edit[key].as_u64().unwrap() as usize - 1);
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let mut edits: Vec<_> = fix["edits"].as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| std::cmp::Reverse(offset(edit, "line", "column")));
    edits.into_iter().fold(text.to_owned(), |mut edited, edit| {
        let range = offset(edit, "line", "column")..offset(edit, "end_line", "end_column");
        edited.replace_range(range, edit["text"].as_str().unwrap());
        edited
    })
}

#[test]
fn each_choice_gives_a_supervisor_and_is_never_made_unasked() {
    let mut changes = String::new();
    for kind in ["unclear", "explained"] {
        let (folder, names) = cases(kind);
        for name in names {
            let (text, report) =
                (folder.read(&name), folder.run(&["check", &name, "--format", "json"]).json());
            let mut diagnostics = report["diagnostics"].as_array().unwrap().iter();
            let Some(error) = diagnostics.find(|it| it["code"] == "no-supervisor") else {
                continue;
            };
            for fix in error["fixes"].as_array().unwrap() {
                assert_eq!(fix["choice"], true);
                let edited = applied(&text, fix);
                folder.write("edited.hsc", &edited).run(&["check", "edited.hsc"]).exits(0);
                changes += &format!(
                    "{name}: {}\n",
                    fix["title"].as_str().unwrap().split(':').next().unwrap()
                );
                changes.extend(
                    edited
                        .lines()
                        .filter(|&it| !text.lines().any(|old| old == it))
                        .map(|it| format!("    {it}\n")),
                );
            }
            folder.run(&["fix", &name]).exits(1).says("nothing to fix");
            assert_eq!(folder.read(&name), text);
        }
    }
    insta::assert_snapshot!(changes);
}

#[test]
fn fix_rewrites_a_model_that_was_typed_as_cif() {
    let (folder, _) = cases("unclear");
    folder.run(&["fix", "cif_habits.hsc"]).exits(0);
    insta::assert_snapshot!(folder.read("cif_habits.hsc"));
}

#[test]
fn explain_knows_each_heading_of_the_summary() {
    let (folder, _) = cases("unclear");
    let summary = folder.run(&["check", "lift_never_moves.hsc"]).exits(0).stdout;
    let headings =
        summary.lines().next().unwrap().split("  ").map(str::trim).filter(|it| !it.is_empty());
    for term in headings.chain(["lcc", "observer", "normality", "guards", "engine"]) {
        let words: Vec<_> = ["explain"].into_iter().chain(term.split(' ')).collect();
        assert!(folder.run(&words).exits(0).stdout.len() > 100, "{term}");
    }
    folder.run(&["explain", "nonblokcing"]).exits(2).says("did you mean `nonblocking`?");
}

#[test]
fn a_family_that_marks_nothing_gets_one_edit() {
    let model = "event go[1..3]: controllable;
        plant P[i in 1..3] { initial s; marked; state s { go[i] -> s; } }";
    let report = Folder::new().write("m.hsc", model).run(&["check", "m.hsc", "--format", "json"]);
    let report = report.exits(1).json();
    let mut all = report["diagnostics"].as_array().unwrap().iter();
    let error = all.find(|it| it["code"] == "no-supervisor").unwrap();
    assert_eq!(error["fixes"][0]["edits"].as_array().unwrap().len(), 1, "{error}");
}
