//! Takes the protocol's messages. tower-lsp runs handlers concurrently, so each one that changes the
//! state does so without awaiting, which keeps them in order.

use std::path::PathBuf;

use serde_json::{Value, json};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::{REQUEST_FAILED, Server, error};
use crate::lsp::capabilities::{self, Editor};
use crate::lsp::checker::Checker;
use crate::lsp::commands::Effect;
use crate::lsp::outbox::Outbox;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::state::local_path;
use crate::lsp::{disk, importers};

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let editor = Editor::new(&params.capabilities.experimental.unwrap_or_default());
        let mut warnings = Vec::new();
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<_> =
            folders.chain(params.root_uri).filter_map(|uri| local_path(&uri)).collect();
        folders.dedup();
        #[expect(deprecated, reason = "old editors give nothing else")]
        folders.extend(params.root_path.filter(|_| folders.is_empty()).map(PathBuf::from));
        self.update(|state| {
            (state.editor, state.folders) = (editor, folders);
            warnings = state.configure(&params.initialization_options.unwrap_or_default());
        });
        let outbox = Outbox::start(self.client.clone(), editor, self.activity.clone());
        let (shared, watcher) = (self.shared.clone(), self.watcher.clone());
        Checker::start(shared.clone(), watcher.clone(), outbox)
            .map_err(|cause| error(ErrorCode::InternalError, cause))?;
        tokio::spawn(disk::watch(watcher, shared, !editor.watches_files));
        self.warn(warnings).await;
        Ok(InitializeResult {
            capabilities: capabilities::of_server(editor),
            server_info: Some(ServerInfo {
                name: "hscc".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.shared.lock().editor.watches_files {
            let registration = Registration {
                id: "models".into(),
                method: "workspace/didChangeWatchedFiles".into(),
                register_options: Some(json!({"watchers": [{"globPattern": "**/*.[hH][sS][cC]"}]})),
            };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.update(|state| state.open(uri, version, text));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.update(|state| state.edit(uri, version, params.content_changes));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.update(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let mut warnings = Vec::new();
        self.update(|state| warnings = state.configure(&params.settings["hscc"]));
        self.warn(warnings).await;
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.update(|state| state.needs_search = true);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: Vec<WorkspaceFolder>| {
            folders.into_iter().filter_map(|it| local_path(&it.uri))
        };
        self.update(|state| {
            paths(params.event.removed)
                .for_each(|gone| state.folders.retain(|folder| *folder != gone));
            state.folders.extend(paths(params.event.added));
            state.needs_search = true;
        });
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.at(params.text_document_position_params, Snapshot::hover).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position, Snapshot::completions).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, Snapshot::definitions).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.search();
        let with_declarations = params.context.include_declaration;
        self.at(params.text_document_position, move |it, place| {
            it.references(place, with_declarations)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, Snapshot::highlights).await
    }

    async fn prepare_rename(
        &self,
        place: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let found = self.at(place, Snapshot::prepare_rename).await?;
        found.transpose().map_err(|reason| error(REQUEST_FAILED, reason))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.search();
        let RenameParams { text_document_position: place, new_name, .. } = params;
        let (workspace, mut beside) = {
            let state = self.shared.lock();
            (state.folders.clone(), Vec::from_iter(state.open_folders()))
        };
        // An importer is often a folder or two further up, even if the workspace ends below it.
        let above = beside.iter().flat_map(|it| it.ancestors().skip(1)).map(PathBuf::from);
        beside.extend(above.collect::<Vec<_>>());
        let search = move || importers::search(&workspace, &beside, importers::THOROUGH);
        let edit = self.at(place, move |it, place| it.rename(place, &new_name, &search())).await?;
        edit.transpose().map_err(|reason| error(REQUEST_FAILED, reason))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let covers = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
        if params.context.only.is_some_and(|kinds| !kinds.iter().any(covers)) {
            return Ok(Some(Vec::new()));
        }
        self.about(params.text_document, move |it, uri| it.actions(uri, params.range)).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let effect = self.answer(None, move |it| it.effect(&params)).await?;
        let effect = effect.ok_or(Error::invalid_params("unknown command, or wrong arguments"))?;
        // No handler waits for the editor's reply.
        let client = self.client.clone();
        tokio::spawn(async move {
            match effect {
                Effect::Edit(edit) => _ = client.apply_edit(edit).await,
                Effect::Message(text) => client.show_message(MessageType::INFO, text).await,
                Effect::Open(uri) => {
                    let (external, take_focus) = (None, Some(true));
                    _ = client
                        .show_document(ShowDocumentParams {
                            uri,
                            external,
                            take_focus,
                            selection: None,
                        })
                        .await
                }
            }
        });
        Ok(None)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.about(params.text_document, Snapshot::lenses).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.about(params.text_document, Snapshot::formatting).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.about(params.text_document, Snapshot::outline).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(params.text_document, Snapshot::folds).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.about(params.text_document, Snapshot::tokens).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.search();
        self.answer(None, move |snapshot| snapshot.search(&params.query)).await
    }
}
