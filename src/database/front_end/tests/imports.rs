//! Models of several files.

use super::Project;
use crate::database::{Database, InMemory};

const JSON: &str = r#"{"version": 1, "name": "Stored",
  "events": [{"name": "go[1]", "controllable": true, "observable": true}],
  "states": 2, "initial": 1, "marked": [0], "transitions": [[1, "go[1]", 0]]}"#;

#[test]
fn each_file_is_read_once_by_whatever_path() {
    let files = [
        ("m.hsc", "import \"parts/a.hsc\"; import \"./parts/../parts\\b.HSC\";"),
        ("parts/a.hsc", "import \"b.HSC\"; import \"../m.hsc\"; plant A { alphabet go; }"),
        ("parts/b.HSC", "import \"a.hsc\"; event go; plant B { alphabet go; }"),
    ];
    let project = Project::new(&files, &[]).without_errors();
    assert_eq!((project.sizes(), project.front().files.len()), ("A 1/0, B 1/0".into(), 3));
}

#[test]
fn a_foreign_automaton_takes_the_name_and_role_of_its_import() {
    let root = "import plant P from \"s.json\"; import spec K from \"s.json\";
        event go[1..2]: controllable; override go[1]: unobservable, high;
        spec R { allow go[1] if P.`1`; } supervisor S { spec K, R; }";
    let project = Project::new(&[("m.hsc", root), ("s.json", JSON)], &[]).without_errors();
    assert_eq!(project.sizes(), "K 2/1, P 2/1, R 1/1");
    assert_eq!(
        (project.high(), project.front().model.event(0).observable),
        ("go[1]".into(), false)
    );
    assert_eq!(Project::new(&[("s.json", JSON)], &[]).without_errors().sizes(), "Stored 2/1");
}

#[test]
fn an_emitted_supervisor_compiles_alone_and_beside_its_model() {
    let emitted =
        "event go[1], go[2]: controllable; spec S { initial s; state s { go[1], go[2] -> s; } }";
    let model = "event go[1..2]: controllable, high; plant P { initial s; state s { go -> s; } }
        spec K { alphabet go[1]; } supervisor S { spec K; }";
    assert_eq!(Project::of(emitted).rendered(), "");
    for import in ["import \"out/S.hsc\";", "import plant Running from \"out/S.hsc\";"] {
        let project =
            Project::new(&[("m.hsc", &format!("{import} {model}")), ("out/S.hsc", emitted)], &[]);
        assert_eq!((project.rendered(), project.high()), (String::new(), "go[1] go[2]".into()));
    }
}

#[test]
fn files_must_agree_on_an_event_unless_it_is_overridden() {
    let codes = |root| Project::new(&[("m.hsc", root), ("s.json", JSON)], &[]).codes();
    assert_eq!(codes("import \"s.json\"; event go[1];"), ["conflicting-attributes"]);
    assert_eq!(codes("import \"s.json\"; event go[1]; override go: uncontrollable;"), [""; 0]);
    assert_eq!(
        codes("import \"s.json\"; override go: high; override go[1]: low;"),
        ["conflicting-attributes"]
    );
}

#[test]
fn a_file_that_fails_to_load_causes_no_other_errors() {
    let files = [
        ("m.hsc", "import \"bad.json\"; import \"gone.hsc\"; spec K { alphabet x; }"),
        ("bad.json", "{"),
    ];
    let codes = Project::new(&files, &[]).codes();
    assert!(codes.len() == 2 && codes[0] == "unreadable-file", "{codes:?}");
}

#[test]
fn only_a_doubtful_code_page_is_mentioned() {
    let codes = |bytes: &[u8]| {
        let db = Database::new(InMemory::from_iter([("m.hsc", bytes)]));
        Project { root: db.root(db.file("m.hsc"), &[]), db }.codes()
    };
    assert_eq!(codes(b"event Gr\xf6\xdfe, cr\xe9\xe9;"), [""; 0]);
    assert_eq!(codes(b"event \xef\xf3\xf1\xea;"), ["doubtful-encoding"]);
}

const SENSOR: &str = "plant S: uncontrollable flip;
  location On: initial; marked; edge flip goto Off; location Off: initial; marked; edge flip goto On; end
  requirement S.flip needs S.On;";
const MOTOR: &str = "event go: controllable; plant M { initial s; state s { go -> s; } }";

#[test]
fn a_choice_of_initial_state_holds_back_every_files_events() {
    let root = format!("import \"s.cif\"; import \"t.cif\"; {MOTOR}");
    let files = [("m.hsc", &*root), ("s.cif", SENSOR), ("t.cif", &SENSOR.replace('S', "T"))];
    let project = Project::new(&files, &[]).without_errors();
    assert_eq!(project.alphabet("startup"), "S.flip T.flip go start_S_Off start_S_On");
    assert_eq!(project.alphabet("import2.startup"), "S.flip T.flip go start_T_Off start_T_On");
    assert_eq!(project.component("startup").automaton.edges(0).len(), 2);
    assert_eq!(project.alphabet("import2.requirement"), "T.flip start_T_Off");
}

#[test]
fn a_cif_requirement_applies_to_another_files_plant() {
    let cif =
        "controllable go; plant P: location: initial; marked; end requirement R: go needs false;";
    let sizes =
        |root: &str| Project::new(&[("m.hsc", root), ("r.cif", cif)], &[]).without_errors().sizes();
    assert_eq!(sizes("import \"r.cif\";"), "P 1/0");
    assert_eq!(sizes(&format!("import \"r.cif\"; {MOTOR}")), "M 1/1, P 1/0, R 1/0");
}

#[test]
fn a_cif_file_that_several_import_is_read_once() {
    let part = "import \"s.cif\"; requirement S.flip needs true;";
    let root = "import \"a.cif\"; import \"s.cif\"; import \"b.cif\";";
    let project =
        Project::new(&[("m.hsc", root), ("a.cif", part), ("b.cif", part), ("s.cif", SENSOR)], &[]);
    assert_eq!(project.codes(), ["several-initial-states"]);
    assert_eq!(project.unfolded().parts.len(), 5, "{}", project.sizes());
}

#[test]
fn an_event_that_a_flagged_generator_leaves_unflagged_is_uncontrollable() {
    let plant = "<Generator> <Alphabet> a +C+ b </Alphabet> <States> s </States> <TransRel> s a s s b s </TransRel>
        <InitStates> s </InitStates> <MarkedStates> s </MarkedStates> </Generator>";
    let root = "import \"p.gen\"; import spec K from \"k.fsm\";";
    let codes = |plant: &str| {
        Project::new(&[("m.hsc", root), ("p.gen", plant), ("k.fsm", "1\n\ns\t1\t1\nb\ts\n")], &[])
            .codes()
    };
    assert_eq!(codes(plant), ["conflicting-attributes"]);
    assert_eq!(codes(&plant.replace("+C+", "")), [""; 0]);
}

#[test]
fn slips_in_other_tools_files_are_errors() {
    for (name, text, said) in [
        ("m.cif", "plant P: location: initial; end print \"x\" requirement false;", "expected `;`"),
        ("m.cif", "import “p.cif”;", "use plain quotes"),
        ("m.gen", "<Generator> <Alphabet> “a” </Alphabet>", "use plain quotes"),
        ("m.wmod", &format!("<Module {}/>", "xmlns:a='a' ".repeat(1001)), "1000 namespaces"),
        ("m.xml", "<svg/>", "expected Supremica's `Automata`"),
        ("m.dot", "digraph { a -> b; }", "the formats are `.hsc`, `.json`"),
    ] {
        let project = Project::new(&[(name, text)], &[]);
        assert!(
            project.front().has_errors() && project.rendered().contains(said),
            "{}",
            project.rendered()
        );
    }
}
