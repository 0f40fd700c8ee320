//! Each request once through the protocol. The details are tested in `src/ide`.

use serde_json::{Value, json};

use super::RAILROAD;
use super::client::{Client, find};
use crate::support::Folder;

pub fn formatting(client: &Client, name: &str) -> Value {
    let mut params = client.document(name);
    params["options"] = json!({"tabSize": 2, "insertSpaces": true});
    params
}

fn railroad(folder: &Folder) -> Client<'_> {
    let mut client = Client::new(folder);
    client.open("m.hsc", &format!("{RAILROAD}\nsupervisor Signal {{ spec Bridge; }}\n"));
    client
}

fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().map(|item| &item[field]).collect()
}

#[test]
fn navigation() {
    let folder = Folder::new();
    let mut client = railroad(&folder);
    let mut at = client.at("m.hsc", "on_bridge;");
    let definition = client.request("textDocument/definition", at.clone());
    assert_eq!(definition[0]["range"]["start"], client.at("m.hsc", "on_bridge {")["position"]);
    let highlights = client.request("textDocument/documentHighlight", at.clone());
    assert_eq!(each(&highlights, "kind"), [2, 3]);
    at["context"] = json!({"includeDeclaration": false});
    assert_eq!(each(&client.request("textDocument/references", at), "uri").len(), 1);

    let outline = client.request("textDocument/documentSymbol", client.document("m.hsc"));
    assert_eq!(
        each(&outline, "name"),
        ["arrive", "wait", "enter", "leave", "Train", "Bridge", "Signal"]
    );
    assert_eq!(each(&outline[4]["children"], "name"), ["away", "at_signal", "on_bridge"]);
    let folds = client.request("textDocument/foldingRange", client.document("m.hsc"));
    assert_eq!(folds[0], json!({"startLine": 0, "endLine": 2, "kind": "comment"}));

    folder.write("deep/closed.hsc", "const Bridges = 2;");
    let found = client.request("workspace/symbol", json!({"query": "bridg"}));
    let mut names = each(&found, "name");
    names.sort_by_key(|name| name.as_str());
    assert_eq!(names, ["Bridge", "Bridges", "on_bridge"]);
}

#[test]
fn hover_and_lenses_give_the_compilers_sizes_and_verdicts() {
    let folder = Folder::new();
    let mut client = railroad(&folder);
    client.wait_for(|it| it["method"] == "workspace/codeLens/refresh");
    client.settle();
    folder.write("copy/m.hsc", client.text("m.hsc"));
    let report = folder.run(&["check", "copy/m.hsc", "--format", "json"]).json();
    let size = &report["supervisors"][0]["sizes"]["supervisor"];
    let size = format!("{} states, {} transitions", size["states"], size["transitions"]);

    let lens = &client.request("textDocument/codeLens", client.document("m.hsc"))[0];
    assert_eq!(lens["range"]["start"], client.at("m.hsc", "Signal")["position"]);
    let title = lens["command"]["title"].as_str().unwrap();
    assert!(title.starts_with(&size) && title.contains("MOC violated"), "{title}");
    let hover = client.request("textDocument/hover", client.at("m.hsc", "Signal"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains(&size), "{hover}");

    client.replace("m.hsc", "spec Bridge;", "spec Brige;");
    client.settle();
    let lens = &client.request("textDocument/codeLens", client.document("m.hsc"))[0];
    assert_eq!(lens["command"]["title"], "not checked: the model has errors");
}

#[test]
fn completion_replaces_the_word_being_typed() {
    let folder = Folder::new();
    folder.write("parts/pump.GEN", "").write("parts/notes.txt", "");
    let mut client = Client::new(&folder);
    let text = "import \"parts/\";\nevent démarre;\nplant P { state s { /* 😀 */ dé ";
    client.open("m.hsc", text);
    let items = client.request("textDocument/completion", client.at("m.hsc", "é "));
    let range = client.range(text, text.len() - "dé ".len()..text.len() - 1);
    assert_eq!(items["items"][0]["textEdit"], json!({"newText": "démarre", "range": range}));
    let files = client.request("textDocument/completion", client.at("m.hsc", "\";"));
    assert_eq!(each(&files["items"], "label"), ["pump.GEN"]);
}

#[test]
fn rename_reaches_every_importer_even_closed_ones() {
    let folder = Folder::new();
    let library = "event go: controllable;\nplant P { initial s; state s { go -> s; } }\n";
    let user = "import \"../lib.hsc\";\r\n/* 😀 */ spec S { allow go if P.s; }\r\n";
    folder.write("lib.hsc", library).write("a/one.hsc", user).write("b/two.hsc", user);
    folder.write("unrelated.hsc", library).write(".old/three.hsc", user);
    folder.write("target/large.hsc", format!("{user}/*{}*/", " ".repeat(3 << 20)));
    let mut client = Client::new(&folder);
    client.open("a/one.hsc", user);
    let mut at = client.at("a/one.hsc", "go");
    let prepared = client.request("textDocument/prepareRename", at.clone());
    assert_eq!(prepared["range"], client.range(user, find(user, "go")));

    at["newName"] = json!("go-on");
    let changes = client.request("textDocument/rename", at.clone())["changes"].take();
    assert_eq!(changes.as_object().unwrap().len(), 5);
    for (name, text) in [("lib.hsc", library), ("a/one.hsc", user), ("b/two.hsc", user)] {
        assert_eq!(client.edited(text, &changes[client.uri(name)]), text.replace("go", "`go-on`"));
    }
    at["newName"] = json!("");
    let id = client.start_request("textDocument/rename", at);
    assert_eq!(client.response(id)["error"]["code"], -32803);
}

#[test]
fn semantic_tokens_are_relative_and_count_columns() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", "event 𝒳: controllable;\nevent a, b: unobservable, high;");
    let tokens = client.request("textDocument/semanticTokens/full", client.document("m.hsc"));
    let legend = &client.log[0]["result"]["capabilities"]["semanticTokensProvider"]["legend"];
    assert_eq!(legend["tokenTypes"][0], "event");
    assert_eq!(
        legend["tokenModifiers"],
        json!(["declaration", "controllable", "unobservable", "high"])
    );
    assert_eq!(tokens["data"], json!([0, 6, 2, 0, 0b11, 1, 6, 1, 0, 0b1101, 0, 3, 1, 0, 0b1101]));
}

#[test]
fn formatting_equals_the_commands_and_leaves_a_broken_file_alone() {
    let folder = Folder::new();
    let untidy = "// é\r\nevent   a:high ;plant P{initial s;state s{a->s;}}";
    folder.write("m.hsc", untidy).run(&["fmt", "m.hsc"]).exits(0);
    let mut client = Client::new(&folder);
    client.open("m.hsc", untidy);
    let edits = client.request("textDocument/formatting", formatting(&client, "m.hsc"));
    client.apply("m.hsc", &edits);
    assert_ne!(client.text("m.hsc"), untidy);
    assert_eq!(client.text("m.hsc"), folder.read("m.hsc"));
    assert_eq!(client.request("textDocument/formatting", formatting(&client, "m.hsc")), json!([]));
    client.replace("m.hsc", "->", "  ");
    assert_eq!(
        client.request("textDocument/formatting", formatting(&client, "m.hsc")),
        json!(null)
    );
}

#[test]
fn the_diagram_is_of_what_the_cursor_is_in() {
    let folder = Folder::new();
    let mut client = railroad(&folder);
    for (place, title, drawn) in [
        ("on_bridge;", "plant Train", "on_bridge"),
        ("free;", "spec Bridge", "serving[2]"),
        ("Signal", "supervisor Signal", "arrive[1]"),
    ] {
        let picture = client.request("hscc/diagram", client.at("m.hsc", place));
        assert_eq!(picture["title"], title);
        assert!(picture["svg"].as_str().unwrap().contains(drawn));
    }
    assert_eq!(client.request("hscc/diagram", client.at("m.hsc", "event")), json!(null));
}

#[test]
fn a_lens_leads_to_the_implicit_supervisor_and_a_diagnostic_to_its_witness() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    let warning = client.diagnostics("m.hsc").remove(0);
    let lens =
        client.request("textDocument/codeLens", client.document("m.hsc"))[0]["command"].take();
    assert_eq!(lens["command"], "hscc.showDiagram");
    assert_eq!(
        client.request("hscc/diagram", lens["arguments"][0].clone())["title"],
        "supervisor Main"
    );

    let mut params = client.document("m.hsc");
    (params["range"], params["context"]) = (warning["range"].clone(), json!({"diagnostics": []}));
    let actions = client.request("textDocument/codeAction", params);
    let mut run = actions.as_array().unwrap().last().unwrap()["command"]["arguments"][0].clone();
    assert_eq!(run["events"], warning["data"]["witness"]);
    run["events"] = json!(["arrive[2]"]);
    let moment = client.request("hscc/replay", run);
    assert_eq!(moment["component"], "Train[2]");
    let mark = &moment["marks"][1];
    assert_eq!(
        (&mark["text"], &mark["changed"]),
        (&json!("Train[2] is in at_signal"), &json!(true))
    );
    assert_eq!(mark["location"]["range"]["start"], client.at("m.hsc", "at_signal {")["position"]);
}
