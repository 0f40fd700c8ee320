//! The way to the editor. Messages leave in the order in which they are sent, and nobody waits for that.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use futures::StreamExt;
use futures::channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Id, Request, Response};
use tower_lsp::lsp_types::MessageType;

#[derive(Clone)]
pub struct Client {
    messages: UnboundedSender<Request>,
    requests: Arc<Mutex<Requests>>,
}

#[derive(Default)]
struct Requests {
    sent: i64,
    unanswered: FxHashMap<Id, oneshot::Sender<bool>>,
}

/// The transport's end.
pub struct Socket(UnboundedReceiver<Request>, UnboundedSender<Response>);

impl tower_lsp::Loopback for Socket {
    type RequestStream = UnboundedReceiver<Request>;
    type ResponseSink = UnboundedSender<Response>;

    fn split(self) -> (Self::RequestStream, Self::ResponseSink) {
        (self.0, self.1)
    }
}

impl Client {
    pub fn start() -> (Self, Socket) {
        let ((messages, outgoing), (incoming, mut replies)) =
            (unbounded(), unbounded::<Response>());
        let client = Self { messages, requests: Arc::default() };
        let own = client.clone();
        tokio::spawn(async move {
            while let Some(reply) = replies.next().await {
                own.requests().unanswered.remove(reply.id()).map(|it| it.send(reply.is_ok()));
            }
        });
        (client, Socket(outgoing, incoming))
    }

    fn requests(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn notify(&self, method: &'static str, params: Value) {
        // It fails only when the server is ending.
        let _ = self.messages.unbounded_send(Request::build(method).params(params).finish());
    }

    pub fn show(&self, kind: MessageType, message: &str) {
        self.notify("window/showMessage", json!({"type": kind, "message": message}));
    }

    /// Whoever cares can await whether the editor did it.
    pub fn request(&self, method: &'static str, params: Option<Value>) -> oneshot::Receiver<bool> {
        let (mut requests, (reply, outcome)) = (self.requests(), oneshot::channel());
        requests.sent += 1;
        let id = Id::Number(requests.sent);
        requests.unanswered.insert(id.clone(), reply);
        let request =
            params.into_iter().fold(Request::build(method).id(id), |it, params| it.params(params));
        let _ = self.messages.unbounded_send(request.finish());
        outcome
    }
}
