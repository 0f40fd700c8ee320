//! The answer to each request: asks `ide`, and puts what it says in the protocol's terms.

use tower_lsp::lsp_types::{
    self as lsp, SemanticTokenType, TextDocumentPositionParams as Place, Url,
};

use super::snapshot::Snapshot;
use super::{disk, publishing};
use crate::compiler;
use crate::diagnostics::Span;
use crate::ide::{self, CompletionKind, Outlined};
use crate::model::symbols::SymbolKind;

pub const TOKEN_TYPES: [SemanticTokenType; 9] = [
    SemanticTokenType::EVENT,
    SemanticTokenType::ENUM,
    SemanticTokenType::CLASS,
    SemanticTokenType::INTERFACE,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::FUNCTION,
];
pub const TOKEN_MODIFIERS: [&str; 4] = ["declaration", "controllable", "unobservable", "high"];

/// The protocol's nearest kinds, for colours, outlines and completions.
fn kinds(kind: SymbolKind) -> (SemanticTokenType, lsp::SymbolKind, lsp::CompletionItemKind) {
    use {SemanticTokenType as T, lsp::CompletionItemKind as C, lsp::SymbolKind as S};
    match kind {
        SymbolKind::Event => (T::EVENT, S::EVENT, C::EVENT),
        SymbolKind::Group => (T::ENUM, S::ENUM, C::ENUM),
        SymbolKind::Plant => (T::CLASS, S::CLASS, C::CLASS),
        SymbolKind::Spec => (T::INTERFACE, S::INTERFACE, C::INTERFACE),
        SymbolKind::Supervisor => (T::CLASS, S::MODULE, C::MODULE),
        SymbolKind::State => (T::ENUM_MEMBER, S::ENUM_MEMBER, C::ENUM_MEMBER),
        SymbolKind::Constant => (T::VARIABLE, S::CONSTANT, C::CONSTANT),
        SymbolKind::Enum => (T::ENUM, S::ENUM, C::ENUM),
        SymbolKind::Literal => (T::ENUM_MEMBER, S::ENUM_MEMBER, C::ENUM_MEMBER),
        SymbolKind::Input => (T::PROPERTY, S::PROPERTY, C::PROPERTY),
        SymbolKind::Variable => (T::PROPERTY, S::FIELD, C::FIELD),
        SymbolKind::Let => (T::FUNCTION, S::FUNCTION, C::FUNCTION),
        SymbolKind::Index => (T::PARAMETER, S::VARIABLE, C::VARIABLE),
    }
}

fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

impl Snapshot {
    pub fn hover(&self, place: &Place) -> Option<lsp::Hover> {
        let (span, text) = ide::hover(&self.workspace, self.cursor(place)?)?;
        Some(lsp::Hover {
            contents: lsp::HoverContents::Markup(markdown(text)),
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
            kind: Some(match item.kind {
                CompletionKind::Name(kind) => kinds(kind).2,
                CompletionKind::Keyword => lsp::CompletionItemKind::KEYWORD,
                CompletionKind::File => lsp::CompletionItemKind::FILE,
                CompletionKind::Folder => lsp::CompletionItemKind::FOLDER,
            }),
            detail: item.detail,
            documentation: item.doc.map(|doc| lsp::Documentation::MarkupContent(markdown(doc))),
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
        let edits = ide::rename(&self.workspace, self.cursor(place)?, name);
        edits.map(|edits| self.workspace_edit(&edits)).transpose()
    }

    pub fn fixes(&self, uri: &Url, range: lsp::Range) -> Option<lsp::CodeActionResponse> {
        let file = self.file(uri)?;
        let fixes = self.workspace.fixes(Span::new(file, self.lines(file)?.bytes(range)));
        let actions = fixes.into_iter().map(|(diagnostic, fix)| lsp::CodeAction {
            title: fix.title.clone(),
            kind: Some(lsp::CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![publishing::convert(self, diagnostic)]),
            edit: self.workspace_edit(&fix.edits),
            is_preferred: Some(diagnostic.only_fix() == Some(fix)),
            ..Default::default()
        });
        Some(actions.map(Into::into).collect())
    }

    pub fn lenses(&self, uri: &Url) -> Option<Vec<lsp::CodeLens>> {
        let lens = |(span, title)| {
            let command = Some(lsp::Command::new(title, String::new(), None));
            lsp::CodeLens { range: self.range(span), command, data: None }
        };
        Some(ide::lenses(&self.workspace, self.file(uri)?).into_iter().map(lens).collect())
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
        Some(items.into_iter().map(|item| self.outlined(item)).collect::<Vec<_>>().into())
    }

    #[expect(deprecated, reason = "the protocol's type cannot be built without its old field")]
    fn outlined(&self, item: Outlined) -> lsp::DocumentSymbol {
        lsp::DocumentSymbol {
            name: item.name,
            detail: Some(item.detail),
            kind: kinds(item.kind).1,
            tags: None,
            deprecated: None,
            range: self.range(item.item),
            selection_range: self.range(item.span),
            children: Some(item.children.into_iter().map(|child| self.outlined(child)).collect()),
        }
    }

    #[expect(deprecated, reason = "the protocol's type cannot be built without its old field")]
    pub fn search(&self, query: &str) -> Option<Vec<lsp::SymbolInformation>> {
        let symbols = ide::search(&self.workspace, query).into_iter().filter_map(|found| {
            let (kind, location) = (kinds(found.kind).1, self.location(found.span)?);
            let (name, container_name) = (found.name, found.parent);
            Some(lsp::SymbolInformation {
                name,
                kind,
                tags: None,
                deprecated: None,
                location,
                container_name,
            })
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
        Some(folds.collect())
    }

    pub fn tokens(&self, uri: &Url) -> Option<lsp::SemanticTokensResult> {
        let mut previous = lsp::Position::default();
        let tokens = ide::colours(&self.workspace, self.file(uri)?)?.into_iter().map(|name| {
            let (lsp::Range { start, end }, kind) = (self.range(name.span), kinds(name.kind).0);
            let before = std::mem::replace(&mut previous, start);
            let modifiers = std::iter::once(name.is_declaration).chain(name.traits);
            lsp::SemanticToken {
                delta_line: start.line - before.line,
                delta_start: start.character
                    - if start.line == before.line { before.character } else { 0 },
                length: end.character.saturating_sub(start.character),
                token_type: TOKEN_TYPES.iter().take_while(|other| **other != kind).count() as u32,
                token_modifiers_bitset: (0..)
                    .zip(modifiers)
                    .map(|(bit, is_set)| u32::from(is_set) << bit)
                    .sum(),
            }
        });
        Some(lsp::SemanticTokens { result_id: None, data: tokens.collect() }.into())
    }
}
