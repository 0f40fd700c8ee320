//! Code actions and lenses, and the commands behind them. The server runs a command itself, unless
//! the editor has declared one of its own that does better.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::answers::present;
use super::capabilities::{APPLY_EDIT, DESCRIBE, OPEN, REPLAY, SHOW_DIAGRAM};
use super::client::Client;
use super::publishing;
use super::snapshot::Snapshot;
use crate::diagnostics::{Diagnostic, Span};
use crate::ide::{self, Lens, Remedy, Topic};

fn command(title: &str, name: &str, arguments: Value) -> Value {
    json!({"title": title, "command": name, "arguments": arguments})
}

impl Snapshot {
    pub fn actions(&self, uri: &Url, range: lsp::Range) -> Option<Value> {
        let file = self.file(uri)?;
        let span = Span::new(file, self.lines(file)?.bytes(range));
        let remedies = ide::remedies(&self.workspace, span).into_iter();
        Some(remedies.filter_map(|(diagnostic, it)| self.action(diagnostic, it)).collect())
    }

    fn action(&self, diagnostic: &Diagnostic, remedy: Remedy) -> Option<Value> {
        let mut action = match remedy {
            Remedy::Fix(fix) => {
                let edit = self.workspace_edit(&fix.edits)?;
                if !self.editor.takes_action_literals {
                    return Some(command(&fix.title, APPLY_EDIT, json!([edit])));
                }
                let is_preferred = diagnostic.only_fix() == Some(&fix);
                let is_preferred = self.editor.takes_preferred_actions.then_some(is_preferred);
                present(json!({"title": fix.title, "edit": edit, "isPreferred": is_preferred}))
            }
            Remedy::Replay { title, root, events } if self.editor.replays_witnesses => {
                let command =
                    command(&title, REPLAY, json!([{"root": self.uri(root)?, "events": events}]));
                if !self.editor.takes_action_literals {
                    return Some(command);
                }
                json!({"title": title, "command": command})
            }
            Remedy::Replay { .. } => return None,
        };
        action["kind"] = "quickfix".into();
        action["diagnostics"] = json!([publishing::convert(self, diagnostic)]);
        Some(action)
    }

    pub fn lenses(&self, uri: &Url) -> Option<Value> {
        let lens = |Lens { span, title, root, topic }| {
            let (range, root) = (self.range(span), self.uri(root)?);
            let about = |key: &str, name: String| match self.editor.shows_diagrams {
                true => {
                    let place = json!({"textDocument": {"uri": uri}, "position": range.start, "root": root, key: name});
                    command(&title, SHOW_DIAGRAM, json!([place]))
                }
                false => command(&title, DESCRIBE, json!([root, name, key == "supervisor"])),
            };
            let command = match topic {
                Topic::Model => command(&title, OPEN, json!([root])),
                Topic::Supervisor(name) => about("supervisor", name),
                Topic::Judged(name) => about("component", name),
            };
            Some(json!({"range": range, "command": command}))
        };
        Some(ide::lenses(&self.workspace, self.file(uri)?).into_iter().filter_map(lens).collect())
    }

    /// `None` unless it is one of the server's commands, with the right arguments.
    pub fn execute(&self, client: &Client, params: &Value) -> Option<()> {
        let (arguments, show) =
            (&params["arguments"], |text: &str| client.show(lsp::MessageType::INFO, text));
        let uri = || Url::parse(arguments[0].as_str()?).ok();
        match params["command"].as_str()? {
            APPLY_EDIT if self.editor.applies_edits => {
                client.request(
                    "workspace/applyEdit",
                    Some(json!({"edit": arguments[0].as_object()?})),
                );
            }
            APPLY_EDIT => show("This editor takes no edits from hscc. Run `hscc fix`."),
            OPEN if self.editor.shows_documents => {
                client.request(
                    "window/showDocument",
                    Some(json!({"uri": uri()?, "takeFocus": true})),
                );
            }
            OPEN => {
                let root = self.file(&uri()?)?.name(&self.workspace.db);
                show(&format!("This file is checked as part of {}", root.display()));
            }
            DESCRIBE => {
                let (root, name) = (self.file(&uri()?)?, arguments[1].as_str()?);
                show(&ide::plain_text(&ide::describe(
                    &self.workspace,
                    root,
                    name,
                    arguments[2].as_bool()?,
                )));
            }
            _ => return None,
        }
        Some(())
    }
}
