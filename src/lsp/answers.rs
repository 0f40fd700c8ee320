//! The answer to each request: asks `ide`, and puts what it says in the protocol's terms.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{self as lsp, TextDocumentPositionParams as Place, Url};

use super::snapshot::Snapshot;
use super::{disk, importers, kinds};
use crate::database;
use crate::ide::{self, Outlined};

/// The protocol has no `null` for a field that may be left out.
pub fn present(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|it| it.retain(|_, field| !field.is_null()));
    object
}

impl Snapshot {
    pub fn hover(&self, place: &Place) -> Option<Value> {
        let (span, text) = ide::hover(&self.workspace, self.cursor(place)?)?;
        let (kind, value) = match self.editor.markdown_in_hovers {
            true => ("markdown", text),
            false => ("plaintext", ide::plain_text(&text)),
        };
        Some(json!({"contents": {"kind": kind, "value": value}, "range": self.range(span)}))
    }

    pub fn completions(&self, place: &Place) -> Option<Value> {
        let found = ide::complete(&self.workspace, self.cursor(place)?, disk::list)?;
        let documentation = |doc: String| match self.editor.markdown_in_completions {
            true => json!({"kind": "markdown", "value": doc}),
            false => ide::plain_text(&doc).into(),
        };
        let items = found.items.into_iter().enumerate().map(|(rank, item)| {
            present(json!({
                "label": item.text,
                "textEdit": {"range": self.range(item.replaces), "newText": item.text},
                "kind": kinds::completion(item.kind, self.editor.new_completion_kinds),
                "detail": item.detail,
                "documentation": item.doc.map(documentation),
                "sortText": format!("{rank:04}"),
            }))
        });
        Some(json!({"isIncomplete": found.is_partial, "items": Value::from_iter(items)}))
    }

    pub fn definitions(&self, place: &Place) -> Option<Vec<lsp::Location>> {
        let spans = ide::definitions(&self.workspace, self.cursor(place)?);
        Some(spans.into_iter().filter_map(|span| self.location(span)).collect())
    }

    pub fn references(&self, place: &Place, with_declarations: bool) -> Option<Vec<lsp::Location>> {
        let places = ide::references(&self.workspace, self.cursor(place)?).places.into_iter();
        let wanted = places.filter(|&(_, is_declaration)| with_declarations || !is_declaration);
        wanted.take(ide::MOST_ITEMS).map(|(span, _)| self.location(span)).collect()
    }

    pub fn highlights(&self, place: &Place) -> Option<Value> {
        const KINDS: [lsp::DocumentHighlightKind; 2] =
            [lsp::DocumentHighlightKind::READ, lsp::DocumentHighlightKind::WRITE];
        let found = ide::highlights(&self.workspace, self.cursor(place)?)?.into_iter();
        Some(found.map(|(span, declares)| json!({"range": self.range(span), "kind": KINDS[usize::from(declares)]})).collect())
    }

    pub fn prepare_rename(&self, place: &Place) -> Option<Result<Value, String>> {
        let found = ide::prepare_rename(&self.workspace, self.cursor(place)?);
        Some(found.map(|(span, name)| json!({"range": self.range(span), "placeholder": name})))
    }

    pub fn rename(&self, place: &Place, name: &str) -> Option<Result<Value, String>> {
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

    pub fn formatting(&self, uri: &Url) -> Option<Value> {
        Some(self.workspace.format(self.file(uri)?)?.iter().map(|it| self.text_edit(it)).collect())
    }

    pub fn outline(&self, uri: &Url) -> Option<Value> {
        let items = ide::outline(&self.workspace, self.file(uri)?)?;
        if self.editor.nests_symbols {
            return Some(self.nested(&items));
        }
        let listed = |item: &Outlined, parent: Option<&str>| {
            let kind = kinds::symbol(item.kind, self.editor.new_outline_kinds);
            information(
                &item.name,
                kind,
                lsp::Location::new(uri.clone(), self.range(item.item)),
                parent,
            )
        };
        let flat = items.iter().flat_map(|item| {
            let children = item.children.iter().map(move |child| listed(child, Some(&item.name)));
            std::iter::once(listed(item, None)).chain(children)
        });
        Some(flat.collect())
    }

    fn nested(&self, items: &[Outlined]) -> Value {
        let symbol = |item: &Outlined| {
            json!({
                "name": item.name,
                "detail": item.detail,
                "kind": kinds::symbol(item.kind, self.editor.new_outline_kinds),
                "range": self.range(item.item),
                "selectionRange": self.range(item.span),
                "children": self.nested(&item.children),
            })
        };
        items.iter().map(symbol).collect()
    }

    pub fn search(&self, query: &str) -> Value {
        let symbols = ide::search(&self.workspace, query).into_iter().filter_map(|it| {
            let kind = kinds::symbol(it.kind, self.editor.new_search_kinds);
            Some(information(&it.name, kind, self.location(it.span)?, it.parent.as_deref()))
        });
        symbols.collect()
    }

    pub fn folds(&self, uri: &Url) -> Option<Value> {
        let (db, file) =
            (&self.workspace.db, self.file(uri).filter(|&file| self.workspace.is_source(file))?);
        let folds = ide::folds(file.text(db), database::tree(db, file)).into_iter().map(|fold| {
            let lsp::Range { start, end } = self.range(fold.range.span(file));
            let kind = fold.is_comment.then_some("comment");
            present(json!({"startLine": start.line, "endLine": end.line, "kind": kind}))
        });
        Some(folds.take(self.editor.most_folds.unwrap_or(u32::MAX) as usize).collect())
    }

    /// Five numbers for each: its line and column from the one before, its length, type and modifiers.
    pub fn tokens(&self, uri: &Url) -> Option<Value> {
        let (mut before, mut data) = (lsp::Position::default(), Vec::new());
        for name in ide::colours(&self.workspace, self.file(uri)?)? {
            let lsp::Range { start, end } = self.range(name.span);
            let modifiers = (0..).zip(std::iter::once(name.is_declaration).chain(name.traits));
            data.extend([
                start.line - before.line,
                start.character - if start.line == before.line { before.character } else { 0 },
                end.character.saturating_sub(start.character),
                kinds::token_type(name.kind),
                modifiers.map(|(bit, is_set)| u32::from(is_set) << bit).sum(),
            ]);
            before = start;
        }
        Some(json!({"data": data}))
    }
}

fn information(
    name: &str,
    kind: lsp::SymbolKind,
    at: lsp::Location,
    parent: Option<&str>,
) -> Value {
    present(json!({"name": name, "kind": kind, "location": at, "containerName": parent}))
}
