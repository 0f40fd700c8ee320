//! What the editor and the server agree on at the start. A capability that is not declared is absent.

use serde_json::Value;
use tower_lsp::lsp_types::{self as lsp, OneOf};

use super::commands;
use super::kinds::{TOKEN_MODIFIERS, TOKEN_TYPES};
use super::lines::Encoding;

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
            shows_diagrams: lists("/experimental/hscc/commands", commands::SHOW_DIAGRAM),
            replays_witnesses: lists("/experimental/hscc/commands", commands::REPLAY),
        }
    }
}

pub fn of_server(editor: Editor) -> lsp::ServerCapabilities {
    let legend = lsp::SemanticTokensLegend {
        token_types: TOKEN_TYPES.into(),
        token_modifiers: TOKEN_MODIFIERS.map(lsp::SemanticTokenModifier::new).into(),
    };
    let tokens = lsp::SemanticTokensOptions {
        legend,
        full: Some(lsp::SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = lsp::WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let synchronisation = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let actions = lsp::CodeActionOptions {
        code_action_kinds: Some(vec![lsp::CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let rename = lsp::RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    lsp::ServerCapabilities {
        position_encoding: Some(match editor.encoding {
            Encoding::Utf8 => lsp::PositionEncodingKind::UTF8,
            Encoding::Utf16 => lsp::PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(synchronisation.into()),
        code_action_provider: Some(if editor.takes_action_literals {
            actions.into()
        } else {
            true.into()
        }),
        code_lens_provider: Some(lsp::CodeLensOptions { resolve_provider: None }),
        completion_provider: Some(lsp::CompletionOptions {
            trigger_characters: Some([".", "\"", "/", "("].map(String::from).into()),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(lsp::ExecuteCommandOptions {
            commands: commands::OF_SERVER.map(String::from).into(),
            ..Default::default()
        }),
        folding_range_provider: Some(true.into()),
        hover_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if editor.prepares_renames {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        semantic_tokens_provider: Some(tokens.into()),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        workspace: Some(lsp::WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
