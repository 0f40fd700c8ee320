//! The server, how it answers off the main thread, and the messages that hscc adds to the protocol.

mod handlers;

use std::any::Any;
use std::sync::Arc;

use serde_json::Value;
use tokio::sync::{oneshot, watch};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, TextDocumentIdentifier, TextDocumentPositionParams, Url};

use super::disk::Watcher;
use super::extensions::{DiagramParams, Run};
use super::snapshot::{Snapshot, Stopped, guarded};
use super::state::{Shared, State};

const REQUEST_FAILED: ErrorCode = ErrorCode::ServerError(-32803);

type Work = Box<dyn Fn(&Snapshot) -> Box<dyn Any + Send> + Send>;

pub struct Server {
    client: Client,
    shared: Arc<Shared>,
    watcher: Arc<Watcher>,
    activity: watch::Sender<Option<String>>,
}

fn error(code: ErrorCode, message: impl ToString) -> Error {
    Error { code, message: message.to_string().into(), data: None }
}

impl Server {
    pub fn new(client: Client) -> Self {
        let (shared, activity) = (Arc::new(Shared::new()), watch::Sender::new(None));
        Self { client, shared, watcher: Arc::default(), activity }
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        // The panic has been printed, and the server can go on.
        let _ = guarded(|| self.shared.update(change));
    }

    /// Answers on another thread. An edit to the request's own file makes the request void; after
    /// any other change it is tried again.
    async fn answer<T: Send + 'static>(
        &self,
        uri: Option<Url>,
        work: impl Fn(&Snapshot) -> T + Send + 'static,
    ) -> Result<T> {
        // Boxed, or the runtime's code for a task would be compiled anew for each kind of request.
        let found = self.answer_boxed(uri, Box::new(move |it| Box::new(work(it)))).await?;
        found.downcast().map(|it| *it).map_err(|_| Error::internal_error())
    }

    async fn answer_boxed(&self, uri: Option<Url>, work: Work) -> Result<Box<dyn Any + Send>> {
        let version = move |state: &State| state.document(uri.as_ref()?).map(|it| it.version);
        let (shared, asked) = (self.shared.clone(), version(&self.shared.lock()));
        let (reply, answer) = oneshot::channel();
        tokio::task::spawn_blocking(move || {
            // The channel closes when the editor cancels the request.
            while !reply.is_closed() {
                let snapshot =
                    Some(shared.lock()).filter(|it| version(it) == asked).map(|it| it.snapshot());
                let result = match snapshot.map(|snapshot| guarded(|| work(&snapshot))) {
                    Some(Ok(found)) => Ok(found),
                    Some(Err(Stopped::Cancelled)) => continue,
                    Some(Err(Stopped::Panicked(message))) => {
                        Err(error(ErrorCode::InternalError, message))
                    }
                    None => Err(Error::new(ErrorCode::ContentModified)),
                };
                return drop(reply.send(result));
            }
        });
        answer.await.map_err(|_| Error::internal_error())?
    }

    async fn warn(&self, warnings: Vec<String>) {
        for warning in warnings {
            self.client.show_message(MessageType::WARNING, warning).await;
        }
    }

    async fn about<T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        work: impl Fn(&Snapshot, &Url) -> T + Send + 'static,
    ) -> Result<T> {
        self.answer(Some(document.uri.clone()), move |snapshot| work(snapshot, &document.uri)).await
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        work: impl Fn(&Snapshot, &TextDocumentPositionParams) -> T + Send + 'static,
    ) -> Result<T> {
        self.answer(Some(place.text_document.uri.clone()), move |snapshot| work(snapshot, &place))
            .await
    }

    /// Catches up with the disk, for a request that must miss no file. It does not await, so that
    /// no edit comes between the request and its answer.
    fn search(&self) {
        let _ = guarded(|| self.watcher.search(&self.shared));
    }

    /// `hscc/diagram`: a picture of the automaton at a position. That of a supervisor waits for it.
    pub async fn diagram(&self, params: DiagramParams) -> Result<Value> {
        let mut activity = self.activity.subscribe();
        loop {
            activity.mark_unchanged();
            let (document, params) = (params.place.text_document.clone(), params.clone());
            match self.about(document, move |it, _| it.diagram(&params)).await? {
                Some(picture) => return Ok(picture),
                None => activity.changed().await.map_err(|_| Error::internal_error())?,
            }
        }
    }

    /// `hscc/replay`: where the model is after a run.
    pub async fn replay(&self, run: Run) -> Result<Value> {
        let moment = self.answer(None, move |it| it.replay(&run)).await?;
        moment.map_err(|reason| error(REQUEST_FAILED, reason))
    }

    /// `hscc/settle`: its parameters come back in `hscc/settled` after the last diagnostic.
    pub async fn settle(&self, token: Value) {
        self.update(|state| {
            state.needs_search = true;
            state.settling.push(token);
        });
    }

    pub async fn unreadable(&self) -> Result<()> {
        Err(Error::parse_error())
    }

    pub async fn invalid(&self) -> Result<()> {
        Err(Error::invalid_request())
    }

    /// `hscc/panic`: lets a test see that a fault in one request spares the server.
    #[cfg(debug_assertions)]
    pub async fn panic(&self) -> Result<()> {
        self.answer(None, |_| panic!("the editor asked for a panic")).await
    }
}
