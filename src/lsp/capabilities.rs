//! What the editor and the server agree on at the start. A capability that is not declared is absent.

use serde_json::{Value, json};

use super::kinds::{TOKEN_MODIFIERS, TOKEN_TYPES};
use super::lines::Encoding;

/// The editor's commands, which take the parameters of `hscc/diagram` and of `hscc/replay`.
pub const SHOW_DIAGRAM: &str = "hscc.showDiagram";
pub const REPLAY: &str = "hscc.replayWitness";
/// The server's commands.
pub const APPLY_EDIT: &str = "hscc.applyEdit";
pub const DESCRIBE: &str = "hscc.describe";
pub const OPEN: &str = "hscc.open";

#[derive(Clone, Copy, Default)]
pub struct Editor {
    pub encoding: Encoding,
    pub shows_progress: bool,
    pub shows_documents: bool,
    pub refreshes_lenses: bool,
    pub refreshes_tokens: bool,
    pub watches_files: bool,
    pub applies_edits: bool,
    pub markdown_in_hovers: bool,
    pub markdown_in_completions: bool,
    /// Whether it copes with kinds that the first version of the protocol did not have.
    pub new_completion_kinds: bool,
    pub new_outline_kinds: bool,
    pub new_search_kinds: bool,
    pub nests_symbols: bool,
    pub takes_action_literals: bool,
    pub takes_preferred_actions: bool,
    pub prepares_renames: bool,
    pub shows_related_places: bool,
    pub takes_diagnostic_tags: bool,
    pub most_folds: Option<u32>,
    /// Whether it has these commands of ours.
    pub shows_diagrams: bool,
    pub replays_witnesses: bool,
}

impl Editor {
    pub fn new(declared: &Value) -> Self {
        let get = |path: &str| declared.pointer(path).unwrap_or_default();
        let has = |path| !get(path).is_null() && *get(path) != false;
        let lists =
            |path, item: &str| get(path).as_array().is_some_and(|it| it.contains(&item.into()));
        // Formats are listed in order of preference.
        let prefers_markdown = |path| {
            let mut formats = get(path).as_array().into_iter().flatten();
            formats
                .find(|&it| it == "markdown" || it == "plaintext")
                .is_some_and(|it| it == "markdown")
        };
        let takes_utf8 = lists("/general/positionEncodings", "utf-8");
        Self {
            encoding: if takes_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            shows_progress: has("/window/workDoneProgress"),
            shows_documents: has("/window/showDocument/support"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            applies_edits: has("/workspace/applyEdit"),
            markdown_in_hovers: prefers_markdown("/textDocument/hover/contentFormat"),
            markdown_in_completions: prefers_markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
            new_completion_kinds: has("/textDocument/completion/completionItemKind/valueSet"),
            new_outline_kinds: has("/textDocument/documentSymbol/symbolKind/valueSet"),
            new_search_kinds: has("/workspace/symbol/symbolKind/valueSet"),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            takes_preferred_actions: has("/textDocument/codeAction/isPreferredSupport"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            shows_related_places: has("/textDocument/publishDiagnostics/relatedInformation"),
            takes_diagnostic_tags: has("/textDocument/publishDiagnostics/tagSupport"),
            most_folds: get("/textDocument/foldingRange/rangeLimit").as_u64().map(|it| it as u32),
            shows_diagrams: lists("/experimental/hscc/commands", SHOW_DIAGRAM),
            replays_witnesses: lists("/experimental/hscc/commands", REPLAY),
        }
    }
}

pub fn of_server(editor: Editor) -> Value {
    const INCREMENTAL: u8 = 2;
    let options = |is_taken, options| if is_taken { options } else { json!(true) };
    json!({
        "positionEncoding": match editor.encoding { Encoding::Utf8 => "utf-8", Encoding::Utf16 => "utf-16" },
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL},
        "codeActionProvider": options(editor.takes_action_literals, json!({"codeActionKinds": ["quickfix"]})),
        "codeLensProvider": {},
        "completionProvider": {"triggerCharacters": [".", "\"", "/", "("]},
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "executeCommandProvider": {"commands": [APPLY_EDIT, DESCRIBE, OPEN]},
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "referencesProvider": true,
        "renameProvider": options(editor.prepares_renames, json!({"prepareProvider": true})),
        "semanticTokensProvider": {
            "legend": {"tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS},
            "full": true,
        },
        "workspaceSymbolProvider": true,
        "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
    })
}
