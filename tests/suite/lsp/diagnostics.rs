//! Which files get which diagnostics, and when.

use serde_json::{Value, json};

use super::RAILROAD;
use super::client::{Client, find};
use crate::support::Folder;

const MACHINE: &str = "plant Machine { initial idle; state idle { start -> idle; } }\n";
const CELL: &str = "\
import \"parts/machine.hsc\";
event start: controllable;
spec Any { initial s; state s { start -> s; } }
";

fn moc_warning(diagnostics: &[Value]) -> Option<&Value> {
    diagnostics.iter().find(|it| it["code"] == "moc-violated")
}

#[test]
fn the_moc_warning_has_its_witness_and_related_places_and_its_fix_removes_it() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    let warning = moc_warning(&client.diagnostics("m.hsc")).unwrap().clone();
    assert_eq!(warning["severity"], 2);
    assert!(warning["message"].as_str().unwrap().contains("arrive["), "{warning}");
    assert!(warning["data"]["witness"][0].as_str().unwrap().starts_with("arrive["));
    let related = &warning["relatedInformation"][0]["location"];
    assert_eq!(related["range"]["start"], client.at("m.hsc", "leave[1..2]")["position"]);

    let mut params = client.document("m.hsc");
    (params["range"], params["context"]) = (warning["range"].clone(), json!({"diagnostics": []}));
    let fix = &client.request("textDocument/codeAction", params)[0];
    assert_eq!(fix["title"], "declare `enter` high");
    client.apply("m.hsc", &fix["edit"]["changes"][client.uri("m.hsc")]);
    assert!(client.text("m.hsc").contains("event enter[1..2]: controllable, high;"));
    assert_eq!(client.codes("m.hsc"), [""; 0]);
}

#[test]
fn a_warning_moves_with_its_text_and_does_not_flicker() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    client.settle();
    client.log.clear();
    for count in 1..=5 {
        client.edit("m.hsc", 0..0, "// more\n");
        client.settle();
        let start = client.at("m.hsc", "enter[1..2]")["position"].take();
        let published = client.published("m.hsc");
        assert!(!published.is_empty(), "nothing was published after edit {count}");
        for list in published {
            assert_eq!(moc_warning(&list).expect("it flickered")["range"]["start"], start);
        }
        client.log.clear();
    }
}

#[test]
fn a_file_that_is_only_imported_is_checked_as_part_of_its_importer() {
    let folder = Folder::new();
    folder.write("cell.hsc", CELL).write("parts/machine.hsc", MACHINE);
    let mut client = Client::new(&folder);
    client.open("parts/machine.hsc", MACHINE);
    assert_eq!(client.codes("parts/machine.hsc"), [""; 0]);
    client.replace("parts/machine.hsc", "start", "strat");
    assert_eq!(client.codes("parts/machine.hsc"), ["unknown-name"]);
    client.replace("parts/machine.hsc", "strat", "start");

    std::fs::remove_file(folder.path("cell.hsc")).unwrap();
    assert_eq!(client.codes("parts/machine.hsc"), ["unknown-name"], "now it stands alone");

    // The server finds a new importer by itself, in editors that watch no files.
    client.log.clear();
    folder.write("new.hsc", CELL);
    client.wait_for(|it| it["params"]["diagnostics"] == json!([]));
    assert_eq!(client.codes("parts/machine.hsc"), [""; 0]);
}

#[test]
fn the_errors_of_a_file_show_whatever_its_importer_does() {
    let model = "event fail, go: high; plant P { initial s; state s { fail, go -> s; } }
        spec Never { alphabet fail; initial s; state s; }";
    let other_specs = "#![allow(unenforced-spec)] spec Any {} supervisor S { spec Any; }";
    for rest in ["", "slip", "override fail: controllable;", other_specs] {
        let folder = Folder::new();
        folder.write("m.hsc", model).write("sibling.hsc", format!("import \"m.hsc\"; {rest}"));
        let mut client = Client::new(&folder);
        client.open("m.hsc", model);
        assert!(client.codes("m.hsc").iter().filter(|it| *it == "no-supervisor").count() == 1);
        client.replace("m.hsc", "alphabet fail;", "");
        assert_eq!(client.codes("m.hsc"), [""; 0], "{rest}");
    }
}

#[test]
fn an_event_that_is_never_allowed_is_shown_as_information() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", include_str!("../../cases/unclear/lift_never_moves.hsc"));
    let note = &client.diagnostics("m.hsc")[0];
    assert_eq!((&note["code"], &note["severity"]), (&json!("never-allowed"), &json!(3)));
    assert_eq!(note["range"]["start"], client.at("m.hsc", "up, down")["position"]);
}

#[test]
fn imports_follow_the_disk_and_unsaved_buffers_and_stale_diagnostics_are_cleared() {
    let folder = Folder::new();
    let (part, broken) = ("parts/machine.hsc", MACHINE.replace("-> idle", "-> idel"));
    let mut client = Client::new(&folder);
    client.open("cell.hsc", CELL);
    assert_eq!(client.codes("cell.hsc"), ["unreadable-file"]);

    // The server notices by itself, in editors that watch no files.
    folder.write(part, &broken);
    let uri = client.uri(part);
    client.wait_for(|it| it["params"]["uri"] == uri && it["params"]["diagnostics"][0].is_object());
    assert_eq!(client.codes(part), ["unknown-name"]);
    assert_eq!(client.codes("cell.hsc"), [""; 0]);

    client.open(part, MACHINE);
    assert_eq!(client.codes(part), [""; 0], "the buffer counts, not the disk");
    client.close(part);
    assert_eq!(client.codes(part), ["unknown-name"], "the buffer was thrown away");
    client.replace("cell.hsc", "import \"parts/machine.hsc\";", MACHINE);
    assert_eq!(client.codes(part), [""; 0], "it is no longer imported");
    client.replace("cell.hsc", "-> s", "-> t");
    assert_eq!(client.codes("cell.hsc"), ["unknown-name"]);
    client.close("cell.hsc");
    assert_eq!(client.codes("cell.hsc"), [""; 0]);
}

#[test]
fn files_that_import_each_other_are_checked_once() {
    let folder = Folder::new();
    let a = "import \"b.hsc\"; const A = Missing;";
    folder.write("a.hsc", a).write("b.hsc", "import \"a.hsc\";");
    let mut client = Client::new(&folder);
    client.open("a.hsc", a);
    assert_eq!(client.codes("a.hsc"), ["unknown-name"]);
}

#[test]
fn a_buffer_with_no_file_is_checked() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("untitled:Untitled-1", RAILROAD);
    assert!(moc_warning(&client.diagnostics("untitled:Untitled-1")).is_some());
}

#[cfg(unix)]
#[test]
fn a_buffer_opened_through_a_link_is_the_file_that_others_import() {
    let folder = Folder::new();
    folder.write("cell.hsc", CELL).write("parts/machine.hsc", MACHINE);
    std::os::unix::fs::symlink(folder.path("parts"), folder.path("link")).unwrap();
    let mut client = Client::new(&folder);
    client.open("link/machine.hsc", MACHINE);
    assert_eq!(client.codes("link/machine.hsc"), [""; 0]);
    client.replace("link/machine.hsc", "-> idle", "-> idel");
    assert_eq!(client.codes("link/machine.hsc"), ["unknown-name"]);
}

#[test]
fn diagnostics_and_definitions_point_into_a_foreign_file() {
    let folder = Folder::new();
    let name = "Türen und Tore/TÜR.CIF";
    let cif = "plant Door:\r\n  controllable push;\r\n  location shut: initial; marked; edge push goto shut;\r\nend\r\n";
    folder.write(name, cif);
    let mut client = Client::new(&folder);
    client.open(
        "m.hsc",
        &format!("import \"{name}\";\nspec S {{ allow Door.push if Door.shut; }}\n"),
    );
    assert_eq!(client.codes("m.hsc"), [""; 0]);
    let definition = &client.request("textDocument/definition", client.at("m.hsc", "shut"))[0];
    assert_eq!(definition["uri"], client.uri(name));
    assert_eq!(definition["range"]["start"]["line"], 2);

    client.open(name, cif);
    client.replace(name, "goto shut", "goto ajar");
    let error = &client.diagnostics(name)[0];
    assert_eq!(error["range"], client.range(client.text(name), find(client.text(name), "ajar")));
    assert_eq!(
        client.request("textDocument/formatting", super::features::formatting(&client, name)),
        json!(null)
    );
}

#[test]
fn another_tools_model_is_checked_by_itself_and_any_other_xml_is_not() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("pom.xml", "<project>");
    client.open("m.wmod", "<Module");
    client.open("m.cif", "uncontrollable u; plant P: location: initial; marked; edge u; end\nrequirement u needs false;");
    assert_eq!(client.codes("m.cif"), ["no-supervisor"]);
    assert_eq!((client.codes("m.wmod").len(), client.codes("pom.xml").len()), (1, 0));
}

#[test]
fn a_syntax_error_shows_before_the_model_is_unrolled() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    let slow = "event e; plant P { initial s[0]; state s[i in 0..900000] { e -> s[0]; } }";
    client.open("m.hsc", &format!("const A = Unknown;\nconst B = ;\n{slow}"));
    let first = client.wait_for(|it| it["params"]["diagnostics"].is_array());
    let [only] = &first["params"]["diagnostics"].as_array().unwrap()[..] else { panic!("{first}") };
    assert_eq!(only["code"], "syntax-error");
    client.replace("m.hsc", slow, "");
    assert_eq!(client.codes("m.hsc"), ["unknown-name", "syntax-error"]);
}

#[test]
fn a_controller_is_verified_as_it_is_typed() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    let model = "event go: controllable; event done;
        plant P { initial idle; state idle { go -> busy; } state busy { done -> idle; } }
        spec Any { never false; } controller Mine { allow done if P.idle; }";
    client.open("m.hsc", model);
    let errors = client.diagnostics("m.hsc");
    let error = errors.iter().find(|it| it["code"] == "not-controllable").unwrap();
    let run = json!({"root": client.uri("m.hsc"), "events": error["data"]["witness"]});
    let objection = &client.request("hscc/replay", run)["objections"][0];
    assert_eq!(objection["location"]["range"]["start"], client.at("m.hsc", "allow")["position"]);
    let hover = client.request("textDocument/hover", client.at("m.hsc", "Mine"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("NOT controllable"), "{hover}");
    client.replace("m.hsc", "if P.idle", "if P.busy");
    assert_eq!(client.codes("m.hsc"), [""; 0]);
}
