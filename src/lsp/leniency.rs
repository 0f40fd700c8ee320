//! Makes a message that the protocol allows into one that tower-lsp takes.
//!
//! The protocol says to ignore unknown values, but the library's types refuse a whole message for
//! one. So a part that the server does not read is not passed on.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::Url;

pub fn acceptable(request: Request) -> Request {
    let (mut method, id, params) = request.into_parts();
    let params = params.and_then(|params| what_is_read(&method, params));
    // It never answers such a request, which must get "method not found".
    if id.is_some() && method.starts_with("$/") {
        method = format!("unknown {method}").into();
    }
    let mut request = Request::build(method);
    if let Some(params) = params {
        request = request.params(params);
    }
    if let Some(id) = id {
        request = request.id(id);
    }
    request.finish()
}

fn what_is_read(method: &str, it: Value) -> Option<Value> {
    let is_uri = |uri: &Value| uri.as_str().is_some_and(|uri| Url::parse(uri).is_ok());
    let folders = |list: &Value| -> Value {
        let uris = list.as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        uris.filter(|uri| is_uri(uri)).map(|uri| json!({"uri": uri, "name": ""})).collect()
    };
    let document = &it["textDocument"];
    Some(match method {
        // Some editors send `params: null`, or `{}` with `shutdown`.
        _ if it.is_null() => return None,
        "shutdown" => return None,
        "initialize" => json!({
            // The one field that takes any value. `Editor::new` reads them from there.
            "capabilities": {"experimental": it["capabilities"]},
            "initializationOptions": it["initializationOptions"],
            "rootPath": it["rootPath"],
            "rootUri": Some(&it["rootUri"]).filter(|uri| is_uri(uri)),
            "workspaceFolders": folders(&it["workspaceFolders"]),
        }),
        "textDocument/codeAction" => {
            let context = json!({"diagnostics": [], "only": it["context"]["only"]});
            json!({"textDocument": document, "range": it["range"], "context": context})
        }
        "textDocument/completion" => json!({"textDocument": document, "position": it["position"]}),
        "textDocument/formatting" => {
            json!({"textDocument": document, "options": {"tabSize": 2, "insertSpaces": true}})
        }
        "workspace/didChangeWatchedFiles" => json!({"changes": []}),
        "workspace/didChangeWorkspaceFolders" => {
            let [added, removed] = ["added", "removed"].map(|key| folders(&it["event"][key]));
            json!({"event": {"added": added, "removed": removed}})
        }
        _ => it,
    })
}
