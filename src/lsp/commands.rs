//! Code actions and lenses, and the commands behind them. The server runs a command itself, unless
//! the editor has declared one of its own that does better.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{self as lsp, Url};

use super::capabilities::{APPLY_EDIT, DESCRIBE, OPEN, REPLAY, SHOW_DIAGRAM};
use super::client::Client;
use super::extensions::{DiagramParams, Run};
use super::publishing;
use super::snapshot::Snapshot;
use crate::diagnostics::{Diagnostic, Span};
use crate::ide::{self, Lens, Remedy, Topic};

fn command(title: String, name: &str, arguments: Vec<Value>) -> lsp::Command {
    lsp::Command::new(title, name.into(), Some(arguments))
}

impl Snapshot {
    pub fn actions(&self, uri: &Url, range: lsp::Range) -> Option<lsp::CodeActionResponse> {
        let file = self.file(uri)?;
        let remedies =
            ide::remedies(&self.workspace, Span::new(file, self.lines(file)?.bytes(range)));
        Some(
            remedies
                .into_iter()
                .filter_map(|(diagnostic, it)| self.action(diagnostic, it))
                .collect(),
        )
    }

    fn action(&self, diagnostic: &Diagnostic, remedy: Remedy) -> Option<lsp::CodeActionOrCommand> {
        let mut action = lsp::CodeAction {
            kind: Some(lsp::CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![publishing::convert(self, diagnostic)]),
            ..Default::default()
        };
        match remedy {
            Remedy::Fix(fix) => {
                let is_preferred = diagnostic.only_fix() == Some(&fix);
                action.is_preferred = self.editor.takes_preferred_actions.then_some(is_preferred);
                (action.edit, action.title) = (Some(self.workspace_edit(&fix.edits)?), fix.title);
            }
            Remedy::Replay { title, root, events } if self.editor.replays_witnesses => {
                let run = Run { root: self.uri(root)?, events };
                action.command = Some(command(title.clone(), REPLAY, vec![json!(run)]));
                action.title = title;
            }
            Remedy::Replay { .. } => return None,
        }
        if self.editor.takes_action_literals {
            return Some(action.into());
        }
        let edit = || command(action.title, APPLY_EDIT, vec![json!(action.edit)]);
        Some(action.command.unwrap_or_else(edit).into())
    }

    pub fn lenses(&self, uri: &Url) -> Option<Vec<lsp::CodeLens>> {
        let lens = |Lens { span, title, root, topic }| {
            let (range, root) = (self.range(span), self.uri(root)?);
            let (name, is_supervisor) = match topic {
                Topic::Model => {
                    return Some(lsp::CodeLens {
                        range,
                        command: Some(command(title, OPEN, vec![json!(root)])),
                        data: None,
                    });
                }
                Topic::Supervisor(name) => (name, true),
                Topic::Judged(name) => (name, false),
            };
            let command = if self.editor.shows_diagrams {
                let document = lsp::TextDocumentIdentifier::new(uri.clone());
                let place = lsp::TextDocumentPositionParams::new(document, range.start);
                let (supervisor, component) =
                    if is_supervisor { (Some(name), None) } else { (None, Some(name)) };
                let params =
                    DiagramParams { place, root: Some(root), supervisor, component, run: None };
                command(title, SHOW_DIAGRAM, vec![json!(params)])
            } else {
                command(title, DESCRIBE, vec![json!(root), json!(name), json!(is_supervisor)])
            };
            Some(lsp::CodeLens { range, command: Some(command), data: None })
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
