//! Shutdown, exit, panics, cancellation and limits.

use serde_json::json;

use super::client::Client;
use super::{HUGE, RAILROAD};
use crate::support::Folder;

/// A server that has begun work which it would not finish.
fn busy(folder: &Folder) -> Client<'_> {
    let mut client = Client::with(folder, "utf-16", json!({"memoryLimit": 8000}));
    client.open("m.hsc", HUGE);
    client.wait_for(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == "begin");
    client
}

#[test]
fn shutdown_then_exit_succeeds_while_input_is_open_and_work_runs() {
    let folder = Folder::new();
    let mut client = busy(&folder);
    assert_eq!(client.request("shutdown", json!(null)), json!(null));
    let late = client.start_request("textDocument/hover", client.at("m.hsc", "Lamp"));
    assert_eq!(client.response(late)["error"]["code"], -32600);
    client.notify("exit", json!(null));
    let _still_open = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn exit_without_shutdown_fails() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.send(json!({"method": "exit"}));
    let _still_open = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn the_server_ends_when_its_editor_vanishes() {
    let folder = Folder::new();
    let mut client = busy(&folder);
    client.start_request("hscc/diagram", client.at("m.hsc", "All"));
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editors_process_while_input_is_open() {
    let folder = Folder::new();
    let mut editor = Client::new(&folder);
    let params = json!({"processId": editor.server.id(), "capabilities": {}});
    let mut client = Client::initialised(&folder, params);
    client.settle();
    editor.server.kill().and_then(|()| editor.server.wait()).unwrap();
    let _still_open = client.server.stdin.take();
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_fails_one_request_only() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.open("m.hsc", RAILROAD);
    let id = client.start_request("hscc/panic", json!(null));
    assert_eq!(client.response(id)["error"]["code"], -32603);
    assert!(client.request("textDocument/hover", client.at("m.hsc", "Train")).is_object());
    client.replace("m.hsc", "-> on_bridge", "-> on_brige");
    assert_eq!(client.codes("m.hsc"), ["unknown-name"]);
}

#[test]
fn a_message_that_makes_no_sense_gets_an_error_and_the_server_goes_on() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    client.send(json!({"id": 77, "method": 1}));
    assert_eq!(client.response(77)["error"]["code"], -32600);
    let id = client.start_request("$/unknown", json!({}));
    assert_eq!(client.response(id)["error"]["code"], -32601);
    for nonsense in ["", "{\"jsonrpc\":", &"[".repeat(100_000)] {
        client.log.clear();
        client.send_raw(nonsense);
        client.wait_for(|it| it["error"]["code"] == -32700);
    }
    let id = client.start_request("textDocument/hover", json!({"position": "nowhere"}));
    assert_eq!(client.response(id)["error"]["code"], -32602);
    client.open("m.hsc", RAILROAD);
    assert_eq!(client.codes("m.hsc"), ["moc-violated"]);
}

#[test]
fn requests_are_answered_during_synthesis_and_can_be_cancelled() {
    let folder = Folder::new();
    let mut client = busy(&folder);
    let slow = client.start_request("hscc/diagram", client.at("m.hsc", "All"));
    assert!(client.request("textDocument/hover", client.at("m.hsc", "All")).is_object());
    assert!(
        client.request("textDocument/completion", client.at("m.hsc", "new;"))["items"].is_array()
    );
    client.notify("$/cancelRequest", json!({"id": slow}));
    assert_eq!(client.response(slow)["error"]["code"], -32800);
}

#[test]
fn an_edit_cancels_background_work_and_ends_its_progress() {
    let folder = Folder::new();
    let mut client = busy(&folder);
    client.replace("m.hsc", "40", "4");
    assert_eq!(client.codes("m.hsc"), [""; 0]);
    client.wait_for(|it| it["method"] == "$/progress" && it["params"]["value"]["kind"] == "end");
}

#[test]
fn a_model_past_the_budget_gets_one_note() {
    let folder = Folder::new();
    let mut client = Client::with(&folder, "utf-16", json!({"memoryLimit": 1}));
    client.open("m.hsc", &format!("{HUGE}supervisor Again {{ spec Turns; }}\n"));
    let [note] = &client.diagnostics("m.hsc")[..] else { panic!("{:?}", client.log) };
    assert_eq!((&note["code"], &note["severity"]), (&json!("limit-exceeded"), &json!(3)));
    assert!(note["message"].as_str().unwrap().contains("too large to check as you type"));
}

#[test]
fn the_server_survives_text_past_the_limits_of_the_language() {
    let folder = Folder::new();
    let mut client = Client::new(&folder);
    let chain: String = (0..20_000).map(|n| format!("const C{n} = C{} + 1;\n", n + 1)).collect();
    for text in [
        format!("const A = {}1{};", "(".repeat(50_000), ")".repeat(50_000)),
        format!("plant P {{ state s {{ {}", "for i in 1..2 { ".repeat(5_000)),
        format!("spec S {{ never {}P.s; }}", "not ".repeat(50_000)),
        "event e[1..2000000000, 1..2000000000];".to_owned(),
        "const A = 9223372036854775807 + 1 / 0;".to_owned(),
        chain,
    ] {
        client.open("m.hsc", &text);
        assert!(client.diagnostics("m.hsc").iter().any(|it| it["severity"] == 1));
        for method in ["documentSymbol", "foldingRange", "semanticTokens/full", "codeLens"] {
            client.request(&format!("textDocument/{method}"), client.document("m.hsc"));
        }
        let mut end = client.document("m.hsc");
        end["position"] = json!({"line": 1_000_000, "character": 0});
        client.request("textDocument/completion", end);
        client.close("m.hsc");
    }
    client.open("m.hsc", RAILROAD);
    assert!(client.codes("m.hsc").contains(&"moc-violated".to_owned()));
}

#[test]
fn requests_out_of_turn_and_unknown_ones_get_their_errors() {
    let folder = Folder::new();
    let frame = |(id, method): (u8, &str)| {
        let body = json!({"jsonrpc": "2.0", "id": id, "method": method, "params": {}}).to_string();
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    };
    let methods =
        ["shutdown", "initialize", "initialize", "textDocument/moniker", "shutdown", "shutdown"];
    let input: String = (0..).zip(methods).map(frame).collect();
    let output = folder.run_with_input(&["lsp"], &input).exits(0).stdout;
    let bodies = output.split("Content-Length").filter_map(|it| it.split_once("\r\n\r\n"));
    let mut codes = [Some(0); 6];
    for reply in bodies.map(|it| serde_json::from_str::<serde_json::Value>(it.1).unwrap()) {
        codes[reply["id"].as_u64().unwrap() as usize] = reply["error"]["code"].as_i64();
    }
    assert_eq!(codes, [Some(-32002), None, Some(-32600), Some(-32601), None, Some(-32600)]);
}
