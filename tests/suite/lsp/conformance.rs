//! An editor gets only what it has declared that it can take, and its settings cannot stop the server.

use serde_json::{Value, json};

use super::RAILROAD;
use super::client::Client;
use crate::support::Folder;

fn plain(folder: &Folder) -> Client<'_> {
    let params = json!({"capabilities": {"workspace": {"applyEdit": true}}});
    let mut client = Client::initialised(folder, params);
    client.open("m.hsc", &format!("/// Says **when**.\nevent spare;\n{RAILROAD}"));
    client
}

fn execute(client: &mut Client, command: &Value, effect: &str) -> Value {
    client.request("workspace/executeCommand", command.clone());
    client.wait_for(|it| it["method"] == effect)["params"].take()
}

#[test]
fn a_plain_editor_gets_plain_text_flat_symbols_and_old_kinds() {
    let folder = Folder::new();
    let mut client = plain(&folder);
    let offered = &client.log[0]["result"]["capabilities"];
    assert_eq!([&offered["renameProvider"], &offered["codeActionProvider"]], [true, true]);
    let hover =
        client.request("textDocument/hover", client.at("m.hsc", "spare"))["contents"].take();
    assert_eq!(hover["kind"], "plaintext");
    assert!(hover["value"].as_str().unwrap().starts_with("event spare\n\nSays when."), "{hover}");

    let outline = client.request("textDocument/documentSymbol", client.document("m.hsc"));
    let state = outline.as_array().unwrap().iter().find(|it| it["name"] == "away").unwrap();
    assert!(state["containerName"] == "Train" && state["location"].is_object());
    let items =
        client.request("textDocument/completion", client.at("m.hsc", "wait[i]"))["items"].take();
    assert_eq!(items[0]["documentation"], "Says when.");
    for list in [outline, items, client.request("workspace/symbol", json!({"query": ""}))] {
        assert!(
            list.as_array().unwrap().iter().all(|it| it["kind"].as_u64().unwrap() <= 18),
            "{list}"
        );
    }

    let diagnostics = client.diagnostics("m.hsc");
    assert!(diagnostics.iter().any(|it| it["code"] == "unused-event"));
    assert!(
        diagnostics.iter().all(|it| it["tags"].is_null() && it["relatedInformation"].is_null())
    );
    assert!(diagnostics.iter().any(|it| it["message"].as_str().unwrap().contains("\nm.hsc:")));
}

#[test]
fn a_plain_editor_gets_commands_that_the_server_carries_out() {
    let folder = Folder::new();
    let mut client = plain(&folder);
    let warning = client.diagnostics("m.hsc").into_iter().find(|it| it["code"] == "moc-violated");
    let lenses = client.request("textDocument/codeLens", client.document("m.hsc"));
    let message = execute(&mut client, &lenses[0]["command"], "window/showMessage");
    assert!(message["message"].as_str().unwrap().contains("MOC: violated"));

    let mut params = client.document("m.hsc");
    params["range"] = warning.unwrap()["range"].take();
    params["context"] = json!({"diagnostics": [], "only": ["refactor"]});
    assert_eq!(client.request("textDocument/codeAction", params.clone()), json!([]));
    params["context"]["only"] = json!(["quickfix"]);
    let commands = client.request("textDocument/codeAction", params);
    assert!(commands.as_array().unwrap().iter().all(|it| it["command"] == "hscc.applyEdit"));
    let edit = execute(&mut client, &commands[0], "workspace/applyEdit");
    client.apply("m.hsc", &edit["edit"]["changes"][client.uri("m.hsc")]);
    assert_eq!(client.codes("m.hsc"), ["unused-event"]);
}

#[test]
fn a_wrong_setting_gets_a_warning_and_a_changed_one_takes_effect() {
    let folder = Folder::new();
    let warnings = |options| {
        let mut client = Client::with(&folder, "utf-16", options);
        client.settle();
        client.log.iter().filter(|it| it["method"] == "window/showMessage").count()
    };
    assert_eq!(warnings(json!({"memoryLimit": 256.0, "other": 1})), 0);
    assert_eq!(warnings(json!([])), 0);
    assert_eq!(warnings(json!({"memoryLimit": 0, "modular": "yes", "engine": "fast"})), 3);

    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"hscc": {"engine": "symbolic"}}}),
    );
    client.settle();
    let lens =
        client.request("textDocument/codeLens", client.document("m.hsc"))[0]["command"].take();
    assert!(lens["title"].as_str().unwrap().contains("guard"), "{lens}");
    let picture = client.request("hscc/diagram", lens["arguments"][0].clone());
    assert!(picture["details"][0].as_str().unwrap().starts_with("allow "), "{picture}");
}

#[test]
fn values_that_the_server_does_not_know_are_ignored_in_every_list() {
    let folder = Folder::new();
    let kinds = json!({"valueSet": [1, 4711, "novel"]});
    let capabilities = json!({
        "general": {"positionEncodings": ["utf-8", "utf-7"]},
        "workspace": {
            "workspaceEdit": {"resourceOperations": ["create", "link"], "failureHandling": "retry"},
            "symbol": {"symbolKind": kinds, "tagSupport": kinds},
        },
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "markdown", "plaintext"]},
            "completion": {"completionItem": {
                "documentationFormat": ["asciidoc", "plaintext", "markdown"],
                "insertTextModeSupport": kinds,
            }},
            "signatureHelp": {"signatureInformation": {"documentationFormat": ["asciidoc"]}},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "licence"]}},
            "publishDiagnostics": {"tagSupport": kinds},
        },
    });
    let folders = json!([{"uri": "no scheme", "name": "odd"}]);
    let params =
        json!({"capabilities": capabilities, "trace": "compact", "workspaceFolders": folders});
    let mut client = Client::initialised(&folder, params);
    client.open("m.hsc", &format!("/// Says **when**.\nevent  spare;\n{RAILROAD}"));
    let hover = client.request("textDocument/hover", client.at("m.hsc", "spare"));
    assert_eq!(hover["contents"]["kind"], "markdown");

    let mut params = client.at("m.hsc", "wait[i]");
    params["context"] = json!({"triggerKind": "thought"});
    let items = client.request("textDocument/completion", params)["items"].take();
    assert_eq!(items[0]["documentation"], "Says when.");

    let diagnostics = client.diagnostics("m.hsc");
    let range = &diagnostics.iter().find(|it| it["code"] == "moc-violated").unwrap()["range"];
    let foreign = json!({"range": range, "message": {"kind": "asciidoc"}, "tags": ["novel"]});
    let mut params = client.document("m.hsc");
    params["range"] = range.clone();
    params["context"] = json!({"diagnostics": [foreign], "only": ["novel", "quickfix"]});
    assert!(client.request("textDocument/codeAction", params.clone())[0].is_object());
    params["options"] = json!({"tabSize": 4, "insertSpaces": true, "rulers": [80]});
    assert!(client.request("textDocument/formatting", params)[0].is_object());
}
