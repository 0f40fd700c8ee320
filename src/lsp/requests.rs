//! Which answer each request gets.
//!
//! The protocol says to ignore unknown values, but its types refuse a whole message for one. So only
//! the fields that an answer needs are read.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};

use super::client::Client;
use super::snapshot::Snapshot;

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

/// Those that must miss no file, and so first catch up with the disk.
pub const SEARCHING: [&str; 3] =
    ["textDocument/references", "textDocument/rename", "workspace/symbol"];

pub fn error(code: ErrorCode, message: String) -> Error {
    Error { code, message: message.into(), data: None }
}

pub fn read<T: DeserializeOwned>(value: &Value) -> Result<T> {
    T::deserialize(value).map_err(|cause| Error::invalid_params(cause.to_string()))
}

/// `None` while the answer waits for the checker.
pub fn answer(
    it: &Snapshot,
    client: &Client,
    method: &str,
    params: &Value,
) -> Result<Option<Value>> {
    let (uri, place) = (|| read(&params["textDocument"]["uri"]), || read(params));
    let (context, failed) = (&params["context"], |reason| error(REQUEST_FAILED, reason));
    Ok(Some(match method {
        "textDocument/hover" => it.hover(&place()?).into(),
        "textDocument/completion" => it.completions(&place()?).into(),
        "textDocument/definition" => json!(it.definitions(&place()?)),
        "textDocument/references" => {
            json!(it.references(&place()?, read(&context["includeDeclaration"])?))
        }
        "textDocument/documentHighlight" => it.highlights(&place()?).into(),
        "textDocument/prepareRename" => {
            it.prepare_rename(&place()?).transpose().map_err(failed)?.into()
        }
        "textDocument/rename" => {
            let edit = it.rename(&place()?, &read::<String>(&params["newName"])?);
            edit.transpose().map_err(failed)?.into()
        }
        "textDocument/codeAction" => match context["only"].as_array() {
            Some(kinds) if !kinds.iter().any(|kind| kind == "" || kind == "quickfix") => json!([]),
            _ => it.actions(&uri()?, read(&params["range"])?).into(),
        },
        "textDocument/codeLens" => it.lenses(&uri()?).into(),
        "textDocument/formatting" => it.formatting(&uri()?).into(),
        "textDocument/documentSymbol" => it.outline(&uri()?).into(),
        "textDocument/foldingRange" => it.folds(&uri()?).into(),
        "textDocument/semanticTokens/full" => it.tokens(&uri()?).into(),
        "workspace/symbol" => it.search(&read::<String>(&params["query"])?),
        "workspace/executeCommand" => {
            let done = it.execute(client, params);
            json!(done.ok_or(Error::invalid_params("unknown command, or wrong arguments"))?)
        }
        "hscc/diagram" => return Ok(it.diagram(&place()?, &read(params)?)),
        "hscc/replay" => it.replay(&read(params)?).map_err(failed)?,
        // Lets a test see that a fault in one request spares the server.
        #[cfg(debug_assertions)]
        "hscc/panic" => panic!("the editor asked for a panic"),
        _ => return Err(Error::method_not_found()),
    }))
}
