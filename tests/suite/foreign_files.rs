//! Other tools' files as people have them. Those in `tests/cases/unread/` state their answers.

use crate::support::Folder;

fn case(name: &str) -> String {
    format!("{}/tests/cases/unread/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The supervisor of `--flat`, as JSON.
fn supervisor(folder: &Folder, model: &str) -> serde_json::Value {
    folder.run(&["build", model, "--flat", "--emit", "json"]).exits(0);
    serde_json::from_str(&folder.read("out/Main.json")).unwrap()
}

fn after(supervisor: &serde_json::Value, run: &str) -> Option<u64> {
    run.split(' ').try_fold(0, |state, event| {
        let mut edges = supervisor["transitions"].as_array().unwrap().iter();
        edges.find(|edge| edge[0] == state && edge[1] == event)?[2].as_u64()
    })
}

#[test]
fn supremicas_files_give_their_stated_answers_in_every_format() {
    let folder = Folder::new();
    for (name, states, allowed, refused) in [
        ("automata.xml", 2, "start done start", "start force"),
        ("counter.wmod", 5, "start done start done take start", "start done start done start"),
        ("state_guard.wmod", 3, "start done open close", "open start"),
        // One more than the closed loop's four, for the start event.
        ("two_starts.wmod", 5, "start_Level_high start", "start_Level_low start"),
    ] {
        let direct = supervisor(&folder, &case(name));
        assert_eq!(direct["states"], states, "{name}");
        assert!(after(&direct, allowed).is_some() && after(&direct, refused).is_none(), "{name}");
        for out in ["x.hsc", "x.cif", "x.wmod"] {
            folder.run(&["convert", &case(name), out]).exits(0);
            assert_eq!(supervisor(&folder, out), direct, "{name} as {out}");
        }
    }
}

#[test]
fn an_import_is_found_whatever_its_letter_case() {
    let folder = Folder::new();
    let counter = std::fs::read(case("counter.wmod")).unwrap();
    folder.write("Lib/Zähler.wmod", counter).write("m.hsc", "import \"lib\\ZÄHLER.wmod\";\n");
    folder.write(
        "Lib/cell.wmod",
        "<Module><ComponentList><Instance Name='C' ModuleName='zähler'/></ComponentList></Module>",
    );
    let runs = ["m.hsc", "Lib/cell.wmod", &case("from_windows/cell.cif")]
        .map(|it| folder.run(&["check", it]).exits(0));
    if folder.path("LIB").exists() {
        return;
    }
    for (run, spelled) in
        runs.into_iter().zip(["Lib\\Zähler.wmod", "Zähler.wmod", "Parts/press.cif"])
    {
        run.says("warning[import-case]").says(&format!("is spelled `{spelled}` on the disk"));
    }
    folder.run(&["fix", "m.hsc"]).exits(0);
    assert_eq!(folder.read("m.hsc"), "import \"Lib\\Zähler.wmod\";\n");
    folder.write("A.hsc", "").write("a.HSC", "").write("m.hsc", "import \"a.hsc\";");
    folder.run(&["check", "m.hsc"]).exits(1).says("no such file");
}

#[test]
fn the_content_tells_the_format_where_the_extension_does_not() {
    let folder = Folder::new();
    folder
        .run(&["build", &case("automata.xml"), "--flat", "--emit", "hsc,json,gen,wmod,cif,fsm,ads"])
        .exits(0);
    let written = ["hsc", "json", "gen", "wmod", "cif", "fsm", "ads"]
        .map(|it| folder.read(&format!("out/Main.{it}")));
    let model =
        "<model type='FSA'><data><state id='1' initial='true'/><state id='2'/></data></model>";
    for text in written
        .into_iter()
        .chain([std::fs::read_to_string(case("automata.xml")).unwrap(), model.into()])
    {
        for name in ["m.txt", "m.xml", "m"] {
            folder.write(name, &text).write("root.hsc", format!("import \"{name}\";"));
            for root in [name, "root.hsc"] {
                folder.run(&["convert", root, "back.hsc"]).exits(0);
                // `.fsm` and `.ads` hold the blocked event in one more state.
                let states = folder.read("back.hsc").matches("  state ").count();
                assert!(matches!(states, 2 | 3), "{text}");
            }
        }
    }
    for text in ["Dear colleague,\nhere is the model; I hope it works.", "<svg/>", "{\"a\": 1}"] {
        let run = folder.write("m.txt", text).run(&["check", "m.txt"]).exits(1);
        assert!(!run.says("in no format that hscc reads").says("`.xmd`").stderr.contains("syntax"));
    }
    folder
        .write("m.txt", "event a;\nplant P { initial }")
        .run(&["check", "m.txt"])
        .exits(1)
        .says("syntax-error");
}
