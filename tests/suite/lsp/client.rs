//! A small editor that talks to the real `hscc lsp`. It waits for messages, never for time.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::support::Folder;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client<'a> {
    folder: &'a Folder,
    pub server: Child,
    inbox: Receiver<Value>,
    next_id: u64,
    utf8: bool,
    /// The text and version of each open file.
    buffers: BTreeMap<String, (String, u64)>,
    /// Everything that the server has sent.
    pub log: Vec<Value>,
}

impl<'a> Client<'a> {
    pub fn new(folder: &'a Folder) -> Self {
        Self::with(folder, "utf-16", json!(null))
    }

    /// An editor that can do everything.
    pub fn with(folder: &'a Folder, encoding: &str, options: Value) -> Self {
        let kinds = json!({"valueSet": [1]});
        let capabilities = json!({
            "general": {"positionEncodings": [encoding]},
            "window": {"workDoneProgress": true, "showDocument": {"support": true}},
            "workspace": {"codeLens": {"refreshSupport": true}, "symbol": {"symbolKind": kinds}},
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
                "rename": {"prepareSupport": true},
                "publishDiagnostics": {"relatedInformation": true, "tagSupport": kinds},
            },
            "experimental": {"hscc": {"commands": ["hscc.showDiagram", "hscc.replayWitness"]}},
        });
        let params = json!({"capabilities": capabilities, "initializationOptions": options});
        Self::initialised(folder, params)
    }

    pub fn initialised(folder: &'a Folder, mut params: Value) -> Self {
        let offered = &params["capabilities"]["general"]["positionEncodings"][0];
        let encoding = offered.as_str().unwrap_or("utf-16").to_owned();
        let mut command = folder.command(&["lsp"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let (utf8, buffers, log) = (encoding == "utf-8", BTreeMap::new(), Vec::new());
        let mut client = Self { folder, server, inbox, next_id: 0, utf8, buffers, log };
        params["rootUri"] = json!(client.uri(""));
        let answer = client.request("initialize", params);
        assert_eq!(answer["capabilities"]["positionEncoding"], encoding);
        client.notify("initialized", json!({}));
        client
    }

    pub fn uri(&self, name: &str) -> String {
        if name.starts_with("untitled:") {
            return name.to_owned();
        }
        Url::from_file_path(self.folder.path(name)).unwrap().into()
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.send_raw(&message.to_string());
    }

    pub fn send_raw(&mut self, body: &str) {
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn start_request(&mut self, method: &str, params: Value) -> u64 {
        self.next_id += 1;
        self.send(json!({"id": self.next_id, "method": method, "params": params}));
        self.next_id
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.start_request(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// The first such message, whether it has come already or not.
    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        let mut seen = 0;
        loop {
            if let Some(message) = self.log[seen..].iter().find(|message| wanted(message)) {
                return message.clone();
            }
            seen = self.log.len();
            let message = self.inbox.recv_timeout(PATIENCE).expect("the server fell silent");
            if message["method"].is_string() && !message["id"].is_null() {
                self.send(json!({"id": message["id"], "result": null}));
            }
            self.log.push(message);
        }
    }

    /// Waits until everything sent so far has been checked and reported.
    pub fn settle(&mut self) {
        self.next_id += 1;
        let token = self.next_id;
        self.notify("hscc/settle", json!({"token": token}));
        self.wait_for(|it| it["method"] == "hscc/settled" && it["params"]["token"] == token);
    }

    /// Each list of diagnostics that was published for a file, oldest first.
    pub fn published(&self, name: &str) -> Vec<Vec<Value>> {
        let uri = self.uri(name);
        let lists = self.log.iter().map(|it| &it["params"]).filter(|it| it["uri"] == uri);
        lists.filter_map(|it| it["diagnostics"].as_array().cloned()).collect()
    }

    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.settle();
        self.published(name).pop().unwrap_or_default()
    }

    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name).iter().map(|it| it["code"].as_str().unwrap().to_owned()).collect()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), (text.to_owned(), 1));
        let item = json!({"uri": self.uri(name), "languageId": "hsc", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", self.document(name));
    }

    pub fn text(&self, name: &str) -> &str {
        &self.buffers[name].0
    }

    pub fn edit(&mut self, name: &str, bytes: Range<usize>, text: &str) {
        let (uri, range) = (self.uri(name), self.range(self.text(name), bytes.clone()));
        let (buffer, version) = self.buffers.get_mut(name).unwrap();
        buffer.replace_range(bytes, text);
        *version += 1;
        let params = json!({
            "textDocument": {"uri": uri, "version": version},
            "contentChanges": [{"range": range, "text": text}],
        });
        self.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        self.edit(name, find(self.text(name), old), new);
    }

    /// Makes the server's edits in an open file.
    pub fn apply(&mut self, name: &str, edits: &Value) {
        let text = self.edited(self.text(name), edits);
        self.edit(name, 0..self.text(name).len(), &text);
    }

    pub fn edited(&self, text: &str, edits: &Value) -> String {
        let offset = |position: &Value| {
            let mut offsets = (0..=text.len()).filter(|&at| text.is_char_boundary(at));
            offsets.find(|&at| self.position(text, at) == *position).unwrap()
        };
        let mut edits: Vec<_> = (edits.as_array().unwrap().iter())
            .map(|it| (offset(&it["range"]["start"]), offset(&it["range"]["end"]), &it["newText"]))
            .collect();
        edits.sort_by_key(|&(start, ..)| start);
        edits.iter().rev().fold(text.to_owned(), |mut text, &(start, end, new)| {
            text.replace_range(start..end, new.as_str().unwrap());
            text
        })
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    /// The parameters of a request at the start of `needle`.
    pub fn at(&self, name: &str, needle: &str) -> Value {
        let mut params = self.document(name);
        params["position"] = self.position(self.text(name), find(self.text(name), needle).start);
        params
    }

    pub fn range(&self, text: &str, bytes: Range<usize>) -> Value {
        json!({"start": self.position(text, bytes.start), "end": self.position(text, bytes.end)})
    }

    fn position(&self, text: &str, offset: usize) -> Value {
        let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
        let line = before.rsplit('\n').next().unwrap();
        let character = if self.utf8 { line.len() } else { line.encode_utf16().count() };
        json!({"line": before.matches('\n').count(), "character": character})
    }
}

impl Drop for Client<'_> {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

#[track_caller]
pub fn find(text: &str, needle: &str) -> Range<usize> {
    let start = text.find(needle).unwrap_or_else(|| panic!("no {needle:?} in\n{text}"));
    start..start + needle.len()
}

fn read_message(output: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
