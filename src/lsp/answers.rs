//! The answer to each request: asks `ide`, and puts what it says in the protocol's terms.

use tower_lsp::lsp_types::{self as lsp, TextDocumentPositionParams as Place, Url};

use super::snapshot::Snapshot;
use super::{disk, importers, kinds};
use crate::compiler;
use crate::ide::{self, Outlined};

fn markup(markdown: String, takes_markdown: bool) -> lsp::MarkupContent {
    match takes_markdown {
        true => lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value: markdown },
        false => lsp::MarkupContent {
            kind: lsp::MarkupKind::PlainText,
            value: ide::plain_text(&markdown),
        },
    }
}

#[expect(deprecated, reason = "the protocol's type cannot be built without its old field")]
fn information(
    name: String,
    kind: lsp::SymbolKind,
    location: lsp::Location,
    container_name: Option<String>,
) -> lsp::SymbolInformation {
    lsp::SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name }
}

impl Snapshot {
    pub fn hover(&self, place: &Place) -> Option<lsp::Hover> {
        let (span, text) = ide::hover(&self.workspace, self.cursor(place)?)?;
        Some(lsp::Hover {
            contents: lsp::HoverContents::Markup(markup(text, self.editor.markdown_in_hovers)),
            range: Some(self.range(span)),
        })
    }

    pub fn completions(&self, place: &Place) -> Option<lsp::CompletionResponse> {
        let found = ide::complete(&self.workspace, self.cursor(place)?, disk::list)?;
        let items = found.items.into_iter().enumerate().map(|(rank, item)| lsp::CompletionItem {
            text_edit: Some(
                lsp::TextEdit::new(self.range(item.replaces), item.text.clone()).into(),
            ),
            label: item.text,
            kind: Some(kinds::completion(item.kind, self.editor.new_completion_kinds)),
            detail: item.detail,
            documentation: item.doc.map(|doc| match self.editor.markdown_in_completions {
                true => lsp::Documentation::MarkupContent(markup(doc, true)),
                false => lsp::Documentation::String(ide::plain_text(&doc)),
            }),
            sort_text: Some(format!("{rank:04}")),
            ..Default::default()
        });
        Some(lsp::CompletionList { is_incomplete: found.is_partial, items: items.collect() }.into())
    }

    pub fn definitions(&self, place: &Place) -> Option<lsp::GotoDefinitionResponse> {
        let spans = ide::definitions(&self.workspace, self.cursor(place)?);
        Some(spans.into_iter().filter_map(|span| self.location(span)).collect::<Vec<_>>().into())
    }

    pub fn references(&self, place: &Place, with_declarations: bool) -> Option<Vec<lsp::Location>> {
        let places = ide::references(&self.workspace, self.cursor(place)?).places.into_iter();
        let wanted = places.filter(|&(_, is_declaration)| with_declarations || !is_declaration);
        wanted.take(ide::MOST_ITEMS).map(|(span, _)| self.location(span)).collect()
    }

    pub fn highlights(&self, place: &Place) -> Option<Vec<lsp::DocumentHighlight>> {
        let highlight = |(span, is_declaration)| {
            let kind = if is_declaration {
                lsp::DocumentHighlightKind::WRITE
            } else {
                lsp::DocumentHighlightKind::READ
            };
            lsp::DocumentHighlight { range: self.range(span), kind: Some(kind) }
        };
        Some(
            ide::highlights(&self.workspace, self.cursor(place)?)?
                .into_iter()
                .map(highlight)
                .collect(),
        )
    }

    pub fn prepare_rename(
        &self,
        place: &Place,
    ) -> Option<Result<lsp::PrepareRenameResponse, String>> {
        let found = ide::prepare_rename(&self.workspace, self.cursor(place)?);
        Some(found.map(|(span, placeholder)| lsp::PrepareRenameResponse::RangeWithPlaceholder {
            range: self.range(span),
            placeholder,
        }))
    }

    pub fn rename(&self, place: &Place, name: &str) -> Option<Result<lsp::WorkspaceEdit, String>> {
        let (folders, mut beside) = self.folders();
        // An importer is often a folder or two further up, even if the workspace ends below it.
        let above = beside.iter().flat_map(|it| it.ancestors().skip(1)).map(|it| it.to_owned());
        beside.extend(above.collect::<Vec<_>>());
        let on_disk = importers::search(&folders, &beside, importers::THOROUGH);
        if let Some(gap) = &on_disk.gap {
            return Some(Err(format!("a file that uses this name might be missed: {gap}")));
        }
        let mut workspace = self.workspace.clone();
        workspace.on_disk = on_disk.models.iter().map(|path| workspace.db.file(path)).collect();
        let edits = ide::rename(&workspace, self.cursor(place)?, name);
        edits.map(|edits| self.workspace_edit(&edits)).transpose()
    }

    pub fn formatting(&self, uri: &Url) -> Option<Vec<lsp::TextEdit>> {
        Some(
            self.workspace
                .format(self.file(uri)?)?
                .iter()
                .map(|edit| self.text_edit(edit))
                .collect(),
        )
    }

    pub fn outline(&self, uri: &Url) -> Option<lsp::DocumentSymbolResponse> {
        let items = ide::outline(&self.workspace, self.file(uri)?)?;
        if self.editor.nests_symbols {
            return Some(
                items.into_iter().map(|item| self.outlined(item)).collect::<Vec<_>>().into(),
            );
        }
        let listed = |item: &Outlined, parent: Option<&Outlined>| {
            let kind = kinds::symbol(item.kind, self.editor.new_outline_kinds);
            let location = lsp::Location::new(uri.clone(), self.range(item.item));
            information(item.name.clone(), kind, location, parent.map(|it| it.name.clone()))
        };
        let flat = items.iter().flat_map(|item| {
            let children = item.children.iter().map(move |child| listed(child, Some(item)));
            std::iter::once(listed(item, None)).chain(children)
        });
        Some(flat.collect::<Vec<_>>().into())
    }

    #[expect(deprecated, reason = "the protocol's type cannot be built without its old field")]
    fn outlined(&self, item: Outlined) -> lsp::DocumentSymbol {
        lsp::DocumentSymbol {
            name: item.name,
            detail: Some(item.detail),
            kind: kinds::symbol(item.kind, self.editor.new_outline_kinds),
            tags: None,
            deprecated: None,
            range: self.range(item.item),
            selection_range: self.range(item.span),
            children: Some(item.children.into_iter().map(|child| self.outlined(child)).collect()),
        }
    }

    pub fn search(&self, query: &str) -> Option<Vec<lsp::SymbolInformation>> {
        let symbols = ide::search(&self.workspace, query).into_iter().filter_map(|found| {
            let kind = kinds::symbol(found.kind, self.editor.new_search_kinds);
            Some(information(found.name, kind, self.location(found.span)?, found.parent))
        });
        Some(symbols.collect())
    }

    pub fn folds(&self, uri: &Url) -> Option<Vec<lsp::FoldingRange>> {
        let (db, file) =
            (&self.workspace.db, self.file(uri).filter(|&file| self.workspace.is_source(file))?);
        let folds = ide::folds(file.text(db), compiler::tree(db, file)).into_iter().map(|fold| {
            let lsp::Range { start, end } = self.range(fold.range.span(file));
            let kind = fold.is_comment.then_some(lsp::FoldingRangeKind::Comment);
            lsp::FoldingRange {
                start_line: start.line,
                end_line: end.line,
                kind,
                ..Default::default()
            }
        });
        Some(folds.take(self.editor.most_folds.unwrap_or(u32::MAX) as usize).collect())
    }

    pub fn tokens(&self, uri: &Url) -> Option<lsp::SemanticTokensResult> {
        let mut previous = lsp::Position::default();
        let tokens = ide::colours(&self.workspace, self.file(uri)?)?.into_iter().map(|name| {
            let lsp::Range { start, end } = self.range(name.span);
            let before = std::mem::replace(&mut previous, start);
            let modifiers = std::iter::once(name.is_declaration).chain(name.traits);
            lsp::SemanticToken {
                delta_line: start.line - before.line,
                delta_start: start.character
                    - if start.line == before.line { before.character } else { 0 },
                length: end.character.saturating_sub(start.character),
                token_type: kinds::token_type(name.kind),
                token_modifiers_bitset: (0..)
                    .zip(modifiers)
                    .map(|(bit, is_set)| u32::from(is_set) << bit)
                    .sum(),
            }
        });
        Some(lsp::SemanticTokens { result_id: None, data: tokens.collect() }.into())
    }
}
