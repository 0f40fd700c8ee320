//! Runs the server on standard input and output, and ends it when the protocol says so.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use futures::FutureExt;
use tokio::sync::Notify;
use tower_lsp::jsonrpc::Request;

use super::checker::STACK_BYTES;
use super::client::Client;
use super::input;
use super::server::Server;

/// Requests that wait must not hold up the edits and cancellations behind them.
const MESSAGES_IN_FLIGHT: usize = 1024;
/// How long the last answers may take once the input has ended.
const GRACE: Duration = Duration::from_millis(500);
const EDITOR_POLL_INTERVAL: Duration = Duration::from_secs(1);

/// Serves until the editor leaves, and says whether it asked for a shutdown first.
pub fn serve() -> io::Result<bool> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(16)
        .thread_stack_size(STACK_BYTES)
        .build()?;
    let was_shut_down = runtime.block_on(session());
    // Dropping the runtime would wait for requests that nobody wants any more.
    runtime.shutdown_background();
    was_shut_down
}

async fn session() -> io::Result<bool> {
    let (client, socket) = Client::start();
    let (was_shut_down, exit) = (Arc::new(AtomicBool::new(false)), Arc::new(Notify::new()));
    let service = tower::service_fn({
        let (mut server, was_shut_down, exit) =
            (Server::new(client), was_shut_down.clone(), exit.clone());
        move |message: Request| {
            match (message.method(), message.params().and_then(|it| it["processId"].as_i64())) {
                ("initialize", Some(editor)) => _ = tokio::spawn(end_with(editor, exit.clone())),
                // tower-lsp goes on reading after `exit` for as long as the input is open.
                ("exit", _) => exit.notify_one(),
                _ => {}
            }
            let reply = server.take(message);
            was_shut_down.store(server.is_shut_down, Ordering::Relaxed);
            reply.map(Ok::<_, Infallible>)
        }
    });
    let ended = Arc::new(Notify::new());
    let input = input::start({
        let ended = ended.clone();
        move || ended.notify_one()
    })?;
    let server = tower_lsp::Server::new(input, tokio::io::stdout(), socket);
    tokio::select! {
        () = server.concurrency_level(MESSAGES_IN_FLIGHT).serve(service) => {}
        () = exit.notified() => {}
        // It would also finish every request after the input has ended.
        () = async { ended.notified().await; tokio::time::sleep(GRACE).await } => {}
    }
    Ok(was_shut_down.load(Ordering::Relaxed))
}

/// Another process may keep the input open after the editor's has ended.
async fn end_with(editor: i64, exit: Arc<Notify>) {
    loop {
        tokio::time::sleep(EDITOR_POLL_INTERVAL).await;
        if has_ended(editor) {
            return exit.notify_one();
        }
    }
}

#[cfg(unix)]
fn has_ended(process: i64) -> bool {
    let Ok(process @ 1..) = libc::pid_t::try_from(process) else { return false };
    // SAFETY: signal 0 is never sent; the call only asks whether the process exists.
    let is_refused = unsafe { libc::kill(process, 0) } != 0;
    is_refused && io::Error::last_os_error().raw_os_error() == Some(libc::ESRCH)
}

/// Here only the end of the input tells.
#[cfg(not(unix))]
fn has_ended(_: i64) -> bool {
    false
}
