//! Takes the editor's messages one by one: applies each change at once, which keeps them in order,
//! and answers requests on other threads.
//!
//! It does not implement tower-lsp's `LanguageServer`, which has a reader compiled for every message
//! of the protocol, and refuses those with a value that it does not know.

use std::path::PathBuf;
use std::sync::Arc;

use futures::FutureExt;
use futures::future::{self, BoxFuture};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tokio::task::AbortHandle;
use tower_lsp::jsonrpc::{Error, ErrorCode, Id, Request, Response, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use super::capabilities::{self, Editor};
use super::checker::Checker;
use super::client::Client;
use super::disk::{self, Watcher};
use super::input::{INVALID, UNREADABLE};
use super::progress::{self, Activity};
use super::requests::{self, error, read};
use super::snapshot::{Stopped, guarded, local_path};
use super::state::{Shared, State};

const NOT_INITIALISED: ErrorCode = ErrorCode::ServerError(-32002);

pub struct Server {
    client: Client,
    shared: Arc<Shared>,
    watcher: Arc<Watcher>,
    activity: Activity,
    is_initialised: bool,
    pub is_shut_down: bool,
    unanswered: FxHashMap<Id, AbortHandle>,
}

impl Server {
    pub fn new(client: Client) -> Self {
        let (shared, (watcher, activity, unanswered)) =
            (Arc::new(Shared::new()), Default::default());
        Self {
            client,
            shared,
            watcher,
            activity,
            is_initialised: false,
            is_shut_down: false,
            unanswered,
        }
    }

    pub fn take(&mut self, message: Request) -> BoxFuture<'static, Option<Response>> {
        let (method, id, params) = message.into_parts();
        let params = params.unwrap_or_default();
        let Some(id) = id else {
            if self.is_initialised && !self.is_shut_down {
                // A notification gets no reply. A panic has been printed, and the server can go on.
                let _ = guarded(|| self.notice(&method, &params));
            }
            return future::ready(None).boxed();
        };
        let result = match &*method {
            UNREADABLE => Err(Error::parse_error()),
            INVALID => Err(Error::invalid_request()),
            "initialize" if !self.is_initialised => self.initialise(&params),
            _ if !self.is_initialised => {
                Err(error(NOT_INITIALISED, "Server not initialized".into()))
            }
            _ if self.is_shut_down || method == "initialize" => Err(Error::invalid_request()),
            "shutdown" => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ => return self.ask(id, method.into_owned(), params),
        };
        future::ready(Some(Response::from_parts(id, result))).boxed()
    }

    fn initialise(&mut self, params: &Value) -> Result<Value> {
        let editor = Editor::new(&params["capabilities"]);
        let mut folders = paths(&params["workspaceFolders"]);
        folders.extend(path(&params["rootUri"]));
        folders.dedup();
        // Old editors give nothing else.
        folders
            .extend(params["rootPath"].as_str().filter(|_| folders.is_empty()).map(PathBuf::from));
        self.shared.update(|state| (state.editor, state.folders) = (editor, folders));
        self.configure(&params["initializationOptions"]);
        let (shared, watcher) = (self.shared.clone(), self.watcher.clone());
        Checker::start(shared.clone(), watcher.clone(), self.client.clone(), self.activity.clone())
            .map_err(|cause| error(ErrorCode::InternalError, cause.to_string()))?;
        tokio::spawn(disk::watch(watcher, shared, !editor.watches_files));
        if editor.shows_progress {
            tokio::spawn(progress::show(self.client.clone(), self.activity.subscribe()));
        }
        self.is_initialised = true;
        let name = json!({"name": "hscc", "version": env!("CARGO_PKG_VERSION")});
        Ok(json!({"capabilities": capabilities::of_server(editor), "serverInfo": name}))
    }

    fn configure(&self, settings: &Value) {
        for warning in self.shared.update(|state| state.configure(settings)) {
            self.client.show(MessageType::WARNING, &warning);
        }
    }

    fn notice(&self, method: &str, params: &Value) -> Result<()> {
        let (document, shared) = (&params["textDocument"], &self.shared);
        let (uri, version) = (|| read::<Url>(&document["uri"]), || read(&document["version"]));
        match method {
            "initialized" if shared.lock().editor.watches_files => {
                let registration = json!({
                    "id": "models",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": {"watchers": [{"globPattern": "**/*.[hH][sS][cC]"}]},
                });
                self.client.request(
                    "client/registerCapability",
                    Some(json!({"registrations": [registration]})),
                );
            }
            "$/cancelRequest" => {
                self.unanswered.get(&read(&params["id"])?).into_iter().for_each(AbortHandle::abort)
            }
            "textDocument/didOpen" => {
                let (uri, version, text) = (uri()?, version()?, read(&document["text"])?);
                shared.update(|state| state.open(uri, version, text));
            }
            "textDocument/didChange" => {
                let (uri, version, changes) =
                    (uri()?, version()?, read(&params["contentChanges"])?);
                shared.update(|state| state.edit(uri, version, changes));
            }
            "textDocument/didClose" => uri().map(|uri| shared.update(|state| state.close(&uri)))?,
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]["hscc"]),
            "workspace/didChangeWatchedFiles" => shared.update(|state| state.needs_search = true),
            "workspace/didChangeWorkspaceFolders" => shared.update(|state| {
                let [added, removed] = ["added", "removed"].map(|key| paths(&params["event"][key]));
                state.folders.retain(|folder| !removed.contains(folder));
                state.folders.extend(added);
                state.needs_search = true;
            }),
            // Its parameters come back in `hscc/settled` after the last diagnostic.
            "hscc/settle" => shared.update(|state| {
                state.needs_search = true;
                state.settling.push(params.clone());
            }),
            _ => {}
        }
        Ok(())
    }

    fn ask(
        &mut self,
        id: Id,
        method: String,
        params: Value,
    ) -> BoxFuture<'static, Option<Response>> {
        if requests::SEARCHING.contains(&&*method) {
            let _ = guarded(|| self.watcher.search(&self.shared));
        }
        let (client, shared) = (self.client.clone(), self.shared.clone());
        let question = Arc::new(Question { client, shared, method, params });
        // The first attempt begins here, so that no edit comes between a request and its text.
        let (mut activity, mut attempt) = (self.activity.subscribe(), question.clone().attempt());
        let task = tokio::spawn(async move {
            loop {
                if let Some(answer) = attempt.await.map_err(|_| Error::internal_error())?? {
                    return Ok(answer);
                }
                activity.changed().await.map_err(|_| Error::internal_error())?;
                attempt = question.clone().attempt();
            }
        });
        self.unanswered.retain(|_, task| !task.is_finished());
        self.unanswered.insert(id.clone(), task.abort_handle());
        task.map(|result| {
            Some(Response::from_parts(id, result.unwrap_or(Err(Error::request_cancelled()))))
        })
        .boxed()
    }
}

struct Question {
    client: Client,
    shared: Arc<Shared>,
    method: String,
    params: Value,
}

impl Question {
    /// An edit to the request's own file makes the request void; after any other change it is tried again.
    fn attempt(self: Arc<Self>) -> oneshot::Receiver<Result<Option<Value>>> {
        let uri = read::<Url>(&self.params["textDocument"]["uri"]).ok();
        let version = move |state: &State| state.document(uri.as_ref()?).map(|it| it.version);
        let (asked, (reply, answer)) = (version(&self.shared.lock()), oneshot::channel());
        tokio::task::spawn_blocking(move || {
            let Self { client, shared, method, params } = &*self;
            // The channel closes when the editor cancels the request.
            while !reply.is_closed() {
                let snapshot =
                    Some(shared.lock()).filter(|it| version(it) == asked).map(|it| it.snapshot());
                let result = match snapshot
                    .map(|it| guarded(|| requests::answer(&it, client, method, params)))
                {
                    Some(Ok(result)) => result,
                    Some(Err(Stopped::Cancelled)) => continue,
                    Some(Err(Stopped::Panicked(message))) => {
                        Err(error(ErrorCode::InternalError, message))
                    }
                    None => Err(Error::content_modified()),
                };
                return drop(reply.send(result));
            }
        });
        answer
    }
}

fn path(uri: &Value) -> Option<PathBuf> {
    local_path(&read(uri).ok()?)
}

fn paths(folders: &Value) -> Vec<PathBuf> {
    folders.as_array().into_iter().flatten().filter_map(|folder| path(&folder["uri"])).collect()
}
