//! `hscc convert`, and other tools' files as models.

use crate::support::{Folder, example};

const PRESS: &str = r#"<Generator> <A> start +C+ done "a#b" </A> <S> spare idle busy </S>
<T> idle start busy busy done idle spare done spare </T> <I> idle </I> <M> idle </M> </Generator>"#;

const CELL: &str = "
plant def Machine():
  controllable start; uncontrollable done;
  location idle: initial; marked; edge start goto busy;
  location busy: edge done goto idle;
end
A: Machine(); B: Machine();
plant Lamp:
  controllable flash;
  location: initial; marked; edge flash when A.busy;
end
requirement invariant not (A.busy and B.busy);
requirement B.start needs A.idle;
";

fn json(folder: &Folder, name: &str) -> serde_json::Value {
    serde_json::from_str(&folder.read(name)).unwrap()
}

#[test]
fn a_single_automaton_keeps_its_states_as_they_are() {
    let folder = Folder::new();
    folder.write("my press.GEN", PRESS).run(&["convert", "my press.GEN", "p.JSON"]).exits(0);
    let written = json(&folder, "p.JSON");
    assert_eq!((&written["name"], &written["initial"]), (&"my press".into(), &1.into()));
    let expected = serde_json::json!([[0, "done", 0], [1, "start", 2], [2, "done", 1]]);
    assert_eq!(written["transitions"], expected);
    folder.run(&["convert", "p.JSON", "again.json"]).exits(0);
    assert_eq!(folder.read("again.json"), folder.read("p.JSON"));
}

#[test]
fn what_a_format_cannot_hold_is_said() {
    let folder = Folder::new();
    folder.write("p.gen", PRESS.replace("done \"", "done +o+ \""));
    let run = folder.run(&["convert", "p.gen", "p.cif"]).exits(0);
    run.says("unobservable: `done`").says("`a#b` is called `a_b`");
    folder.run(&["convert", "p.gen", "p.fsm"]).exits(0).says("added unreachable state");
}

#[test]
fn several_automata_need_a_choice_or_a_larger_format() {
    let folder = Folder::new();
    folder.write("cell.cif", CELL).write("m.hsc", "import \"cell.cif\"; plant Both = A || B;");
    folder.run(&["convert", "cell.cif", "x.gen"]).exits(1).says("`A`, `B`, `Lamp`").says("--only");
    folder.run(&["convert", "cell.cif", "x.gen", "--only", "Lamb"]).exits(2).says("`Lamp`?");
    folder.run(&["convert", "cell.cif", "x.txt"]).exits(2).says(".wmod");
    folder.run(&["convert", "gone.cif", "x.hsc"]).exits(2).says("gone.cif");
    folder.run(&["convert", "m.hsc", "cell.cif"]).exits(2).says("overwrite");
    assert_eq!(folder.listing(), ["cell.cif", "m.hsc"]);
    folder.run(&["convert", "m.hsc", "both.json", "--only", "Both"]).exits(0);
    assert_eq!(json(&folder, "both.json")["states"], 4);

    // Each statement of a spec is an automaton of its own, and all of them are meant.
    let rules = "spec K { allow A.start if B.idle; allow B.start if A.idle; }";
    folder.write("k.hsc", format!("import \"cell.cif\"; {rules}"));
    folder.run(&["convert", "k.hsc", "k.json", "--only", "K"]).exits(0);
    assert_eq!(json(&folder, "k.json")["events"].as_array().unwrap().len(), 4);
}

#[test]
fn errors_point_into_the_other_tools_file() {
    let folder = Folder::new();
    folder.write("lib/part.cif", "\ninput real x;").write("cell.cif", "import \"lib/part.cif\";");
    let run = folder.run(&["convert", "cell.cif", "x.hsc"]).exits(1);
    run.says("unsupported-construct").says("part.cif:2:");
    folder.write("p.fsm", "2\nx 0 2\na x\na y\ny 0 0");
    folder.run(&["convert", "p.fsm", "x.hsc"]).exits(1).says("nondeterminism").says("p.fsm:4");
}

#[test]
fn guards_and_requirements_stay_statements() {
    let folder = Folder::new();
    folder.write("cell.cif", CELL).run(&["convert", "cell.cif", "cell.hsc"]).exits(0);
    let source = folder.read("cell.hsc");
    for statement in ["-> only if A.busy;", "never A.busy and B.busy;", "allow B.start if A.idle;"]
    {
        assert!(source.contains(statement), "{source}");
    }
    folder.run(&["fmt", "--check", "cell.hsc"]).exits(0);
}

#[test]
fn a_converted_model_has_the_same_supervisor() {
    let folder = Folder::new();
    folder.write("cell.cif", CELL);
    let supervisor = |model: &str| {
        let report = folder.run(&["check", model, "--flat", "--format", "json"]).exits(0).json();
        report["supervisors"][0]["sizes"]["supervisor"].clone()
    };
    assert_eq!(supervisor("cell.cif"), serde_json::json!({"states": 3, "transitions": 5}));
    for model in ["cell.cif", &example("small_factory")] {
        for out in ["x.hsc", "x.wmod", "x.cif"] {
            folder.run(&["convert", model, out]).exits(0);
            assert_eq!(supervisor(out), supervisor(model), "{model} as {out}");
        }
    }
}

#[test]
fn a_supervisor_in_any_format_compiles_again() {
    let folder = Folder::new();
    folder.write("cell.cif", CELL);
    folder
        .run(&["build", "cell.cif", "--flat", "--emit", "hsc,json,gen,wmod,cif,fsm,ads"])
        .exits(0);
    for extension in ["hsc", "json", "gen", "wmod", "cif", "fsm", "ads"] {
        folder.run(&["convert", &format!("out/Main.{extension}"), "back.json"]).exits(0);
        let back = json(&folder, "back.json");
        let size = (back["states"].as_u64(), back["transitions"].as_array().map(Vec::len));
        assert_eq!(size, (Some(3), Some(5)), "{extension}");
    }
}

#[test]
fn any_names_survive_a_trip_through_hsc() {
    let pieces =
        ["a", "a", "b", ".", "[1]", "[1,2]", "1", "`", "\\", " ", "\n", "é", "if", "state"];
    let mut random = fastrand::Rng::with_seed(1);
    let folder = Folder::new();
    for _ in 0..40 {
        let mut name = || (0..random.usize(1..4)).map(|_| random.choice(pieces).unwrap()).collect();
        let mut names: std::collections::BTreeSet<String> = (0..8).map(|_| name()).collect();
        let all = names.clone();
        names.retain(|name| !all.iter().any(|other| other.starts_with(&format!("{name}["))));
        let mut edges = Vec::new();
        for (source, name) in (0..3).flat_map(|s| names.iter().map(move |name| (s, name))) {
            edges.extend(random.bool().then(|| (source, name, random.u8(..3))));
        }
        let events = names.iter().map(|name| {
            serde_json::json!({"name": name, "controllable": random.bool(), "observable": random.bool()})
        });
        let events: Vec<_> = events.collect();
        let marked: Vec<_> = (0..3).filter(|_| random.bool()).collect();
        let automaton = serde_json::json!({"version": 1, "name": names.first(), "events": events,
            "states": 3, "initial": 0, "marked": marked, "transitions": edges});
        folder.write("a.json", automaton.to_string());
        for [from, to] in [["a.json", "direct.json"], ["a.json", "a.hsc"], ["a.hsc", "back.json"]] {
            folder.run(&["convert", from, to]).exits(0);
        }
        assert_eq!(folder.read("back.json"), folder.read("direct.json"));
        assert_eq!(json(&folder, "back.json")["events"].as_array().unwrap().len(), names.len());
    }
}

#[test]
fn a_name_that_a_family_has_too_is_changed() {
    let folder = Folder::new();
    folder.write("p.fsm", "2\ns 1 2\na s[1]\na[1] s\ns[1] 0 0");
    folder.run(&["convert", "p.fsm", "p.hsc"]).exits(0).says("`a` is called `a_`");
    folder.run(&["convert", "p.hsc", "p.json"]).exits(0);
    assert_eq!(
        json(&folder, "p.json")["transitions"],
        serde_json::json!([[0, "a[1]", 0], [0, "a_", 1]])
    );
}

#[test]
fn the_manuals_example_adds_to_other_tools_files() {
    let page = include_str!("../../docs/formats.md").replace('\r', "");
    let model = page.split("```hsc\n").nth(1).unwrap().split("```").next().unwrap();
    let press = "plant Press: controllable start; uncontrollable jam, done;
        location idle: initial; marked; edge start goto busy;
        location busy: edge jam; edge done goto idle; end";
    let robot = "<Generator> <T> 1 Press.done 1 </T> <I> 1 </I> <M> 1 </M> </Generator>";
    let order = "3\nnew 0 1\nPress.start running\nrunning 0 1\nPress.done over uc o\nover 1 0";
    let folder = Folder::new();
    folder.write("cell.cif", press).write("robot.gen", robot).write("order.fsm", order);
    let report = folder.write("m.hsc", model).run(&["check", "m.hsc", "--format", "json"]);
    let flow = &report.exits(0).json()["supervisors"][0];
    assert_eq!(flow["high"], serde_json::json!(["Press.done", "Press.start"]));
    assert_eq!(flow["observable"], flow["high"]);
    assert_eq!(flow["sizes"]["supervisor"], serde_json::json!({"states": 3, "transitions": 2}));
}

#[test]
fn a_start_that_cannot_be_controlled_is_refused_with_a_warning() {
    let sensor = "plant S: location on: initial; marked; location off: initial; marked; end
        requirement invariant S.on;";
    let folder = Folder::new();
    folder.write("s.cif", sensor).run(&["check", "s.cif"]).exits(0).says("must meet `S.on`");
    folder.write("m.hsc", "import \"s.cif\"; override start_S_off: controllable;");
    folder.run(&["check", "m.hsc", "--deny", "warnings"]).exits(0).says("note[restricted-start]");
    // The order of the locations does not matter.
    folder.write("s.cif", sensor.replace("S.on", "S.off"));
    folder.write("m.hsc", "import \"s.cif\"; override start_S_on: controllable;");
    folder.run(&["check", "m.hsc"]).exits(0);
}
