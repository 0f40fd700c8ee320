//! Shows in the editor what the checker is doing.

use std::time::Duration;

use serde_json::json;
use tokio::sync::watch;

use super::client::Client;

/// Shorter work shows no progress, and longer work reports this often.
const INTERVAL: Duration = Duration::from_millis(250);

/// What the checker is doing; `None` when everything is checked.
pub type Activity = watch::Sender<Option<String>>;

/// One indicator lasts from the first keystroke of a burst to the last verdict.
pub async fn show(client: Client, mut activity: watch::Receiver<Option<String>>) {
    for number in 0_u64.. {
        if activity.wait_for(Option::is_some).await.is_err() {
            return;
        }
        let Some(message) = still_busy(&mut activity).await else { continue };
        let token = format!("hscc/{number}");
        let created =
            client.request("window/workDoneProgress/create", Some(json!({"token": token})));
        if created.await != Ok(true) {
            return;
        }
        let send = |value| client.notify("$/progress", json!({"token": token, "value": value}));
        send(json!({"kind": "begin", "title": "hscc", "message": message}));
        while let Some(message) = still_busy(&mut activity).await {
            send(json!({"kind": "report", "message": message}));
        }
        send(json!({"kind": "end"}));
    }
}

/// What the checker is doing after an interval, or `None` as soon as it is done.
async fn still_busy(activity: &mut watch::Receiver<Option<String>>) -> Option<String> {
    let done = tokio::time::timeout(INTERVAL, activity.wait_for(Option::is_none)).await.is_ok();
    if done { None } else { activity.borrow().clone() }
}
