//! Diagnostics in the protocol's terms, and which of them the editor has.

use std::collections::BTreeMap;

use serde_json::json;
use tower_lsp::lsp_types as lsp;

use super::client::Client;
use super::snapshot::Snapshot;
use crate::diagnostics::catalogue::language::{SYNTAX_ERROR, UNREACHABLE_STATE, UNUSED_EVENT};
use crate::diagnostics::{Diagnostic, FileId, Label, Severity, printable};

const METHOD: &str = "textDocument/publishDiagnostics";

#[derive(Default)]
pub struct Publisher {
    /// A file that is not here has no diagnostics.
    shown: BTreeMap<lsp::Url, lsp::PublishDiagnosticsParams>,
}

impl Publisher {
    /// Sends what differs from last time, and clears the files that have nothing left.
    pub fn publish(&mut self, snapshot: &Snapshot, roots: &[FileId], client: &Client) {
        let empty = |uri: &lsp::Url| {
            lsp::PublishDiagnosticsParams::new(uri.clone(), Vec::new(), snapshot.version(uri))
        };
        let mut wanted = BTreeMap::new();
        for diagnostic in snapshot.workspace.diagnostics(roots) {
            let Some(uri) = snapshot.uri(diagnostic.primary.span.file) else { continue };
            wanted
                .entry(uri)
                .or_insert_with_key(empty)
                .diagnostics
                .push(convert(snapshot, diagnostic));
        }
        let cleared = self.shown.keys().filter(|uri| !wanted.contains_key(uri)).map(empty);
        let changed = wanted.values().filter(|params| self.shown.get(&params.uri) != Some(params));
        cleared.chain(changed.cloned()).for_each(|params| client.notify(METHOD, json!(params)));
        self.shown = wanted;
    }

    /// What to show for the open files whose syntax errors have changed, until more is known.
    pub fn after_parsing(&self, snapshot: &Snapshot) -> Vec<lsp::PublishDiagnosticsParams> {
        let code = Some(lsp::NumberOrString::String(SYNTAX_ERROR.name.into()));
        let syntax = |list: &[lsp::Diagnostic]| {
            Vec::from_iter(list.iter().filter(|it| it.code == code).cloned())
        };
        let changed = snapshot.workspace.parsed().filter_map(|(file, diagnostics)| {
            let uri = snapshot.uri(file)?;
            let list: Vec<_> = diagnostics.into_iter().map(|it| convert(snapshot, it)).collect();
            let (shown, version) = (
                self.shown.get(&uri).map_or(&[][..], |it| &it.diagnostics),
                snapshot.version(&uri),
            );
            (syntax(shown) != syntax(&list))
                .then(|| lsp::PublishDiagnosticsParams::new(uri, list, version))
        });
        changed.collect()
    }

    pub fn show(&mut self, params: lsp::PublishDiagnosticsParams, client: &Client) {
        client.notify(METHOD, json!(params));
        self.shown.insert(params.uri.clone(), params);
    }
}

pub fn convert(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let Diagnostic { code, primary, witness, .. } = diagnostic;
    let related = |label: &Label| {
        let (location, message) = (snapshot.location(label.span)?, labelled(snapshot, label));
        Some(lsp::DiagnosticRelatedInformation { location, message })
    };
    lsp::Diagnostic {
        range: snapshot.range(primary.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Note => lsp::DiagnosticSeverity::INFORMATION,
        }),
        code: Some(lsp::NumberOrString::String(code.name.into())),
        code_description: None,
        source: Some("hscc".into()),
        message: message(snapshot, diagnostic),
        related_information: (snapshot.editor.shows_related_places)
            .then(|| diagnostic.secondary.iter().filter_map(related).collect()),
        tags: (snapshot.editor.takes_diagnostic_tags
            && [UNUSED_EVENT, UNREACHABLE_STATE].contains(code))
        .then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        data: witness.as_ref().map(|witness| json!({"witness": witness.events})),
    }
}

/// The protocol has one text for a diagnostic, so the label, the notes and the witness join it.
fn message(snapshot: &Snapshot, diagnostic: &Diagnostic) -> String {
    let Diagnostic { message, primary, notes, witness, fixes, .. } = diagnostic;
    let paragraph = |heading: &str, text: &str| {
        format!("{heading}{}", text.lines().map(printable).collect::<Vec<_>>().join("\n  "))
    };
    let run = witness.as_ref().map(|it| it.labels.join(" "));
    let unsaid = run.filter(|run| !notes.iter().any(|note| note.contains(run)));
    let mut lines = vec![paragraph("", message)];
    lines.extend((!primary.message.is_empty()).then(|| labelled(snapshot, primary)));
    let elsewhere = diagnostic.secondary.iter().filter(|_| !snapshot.editor.shows_related_places);
    lines.extend(elsewhere.map(|label| {
        let file = label.span.file.name(&snapshot.workspace.db).file_name().unwrap_or_default();
        let place = format!("{}:{}: ", file.display(), snapshot.range(label.span).start.line + 1);
        paragraph(&printable(&place), &labelled(snapshot, label))
    }));
    lines.extend(notes.iter().map(|note| paragraph("note: ", note)));
    lines.extend(unsaid.map(|run| paragraph("witness: ", &run)));
    lines.extend(fixes.iter().map(|fix| paragraph("help: ", &fix.title)));
    lines.join("\n")
}

/// A label is not shown under its text here, so it quotes that text if it is short.
fn labelled(snapshot: &Snapshot, label: &Label) -> String {
    const LONGEST: usize = 40;
    let source = label.span.file.text(&snapshot.workspace.db).get(label.span.range());
    let text =
        match source.filter(|it| (1..=LONGEST).contains(&it.len()) && !it.contains(['\n', '\r'])) {
            Some(source) => format!("`{source}`: {}", label.message),
            None => label.message.clone(),
        };
    printable(&text).into()
}
