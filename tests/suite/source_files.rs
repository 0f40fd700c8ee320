//! `hscc fmt`, `hscc explain`, and files as people save them.

use std::fs;

use crate::support::Folder;

const MESSY: &str = "event  départ ; // é\nplant P{initial s;\nstate s{départ->s;}}";
const TIDY: &str = "event départ; // é\nplant P {\n  initial s;\n  state s { départ -> s; }\n}\n";

type Save = fn(&str) -> Vec<u8>;

const WAYS_TO_SAVE: [Save; 4] = [
    |text| text.replace('\n', "\r").into(),
    |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.chars().map(|c| c as u8).collect(),
];

#[test]
fn fmt_and_fix_keep_the_encoding_and_line_ends() {
    for save in WAYS_TO_SAVE {
        let folder = Folder::new();
        folder.write("mon modèle.HSC", save(MESSY));
        folder.run(&["fmt", "--check", "."]).exits(1).says("mon modèle.HSC is not formatted");
        assert_eq!(fs::read(folder.path("mon modèle.HSC")).unwrap(), save(MESSY));
        folder.run(&["fmt", "."]).exits(0);
        assert_eq!(fs::read(folder.path("mon modèle.HSC")).unwrap(), save(TIDY));
        folder.run(&["fmt", "--check", "."]).exits(0);

        folder.write("slip.hsc", save(&TIDY.replace("initial s;", "initial s")));
        folder.run(&["fix", "slip.hsc"]).exits(0);
        assert_eq!(fs::read(folder.path("slip.hsc")).unwrap(), save(TIDY));
    }
}

#[test]
fn fmt_leaves_a_broken_file_alone_and_does_the_others() {
    let folder = Folder::new();
    folder.write("a.hsc", "event  a").write("b.hsc", MESSY);
    folder.run(&["fmt", "a.hsc", "b.hsc"]).exits(1).says("expected `;`");
    assert_eq!([folder.read("a.hsc"), folder.read("b.hsc")], ["event  a", TIDY]);
    folder.run(&["fmt", "gone.hsc"]).exits(2);
}

#[test]
fn explain_knows_every_code_and_its_example_gives_it() {
    let folder = Folder::new();
    folder.run(&["explain", "unknown-nme"]).exits(2).says("did you mean `unknown-name`?");
    let manual = include_str!("../../docs/diagnostics.md").replace("\r\n", "\n");
    for section in manual.split("\n## ").skip(1) {
        let code = section.lines().next().unwrap();
        folder.run(&["explain", code]).exits(0).says(&format!("[{code}]"));
        if let Some(example) = section.split("```hsc\n").nth(1) {
            folder.write("m.hsc", example.trim_end().trim_end_matches('`'));
            let command: &[&str] = match example.contains("\ncontroller ") {
                true => &["verify", "m.hsc"],
                false => &["check", "m.hsc", "--all-conditions"],
            };
            folder.run(command).says(&format!("[{code}]"));
        }
    }
}

#[test]
fn the_model_in_the_language_reference_builds() {
    let page = include_str!("../../docs/language.md");
    let model = page.split("```").nth(1).unwrap().trim_start_matches("hsc").trim_start();
    let folder = Folder::new();
    folder.write("m.hsc", model);
    folder.run(&["build", "m.hsc", "--deny", "warnings"]).exits(0);
    folder.run(&["fmt", "--check", "m.hsc"]).exits(0);
}
