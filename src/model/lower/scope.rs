//! A file, and the index variables that have values at some place in it.

use std::borrow::Cow;

use crate::diagnostics::{Diagnostic, FileId, Span, excerpt};
use crate::model::names::{Block, Place};
use crate::model::unit::Source;
use crate::syntax::Tree;
use crate::syntax::tree::{ExprId, Name, Ref};

#[derive(Clone)]
pub struct Scope<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub tree: &'a Tree,
    /// The enclosing automaton: its draft, and its declaration.
    pub automaton: Option<(u32, Block)>,
    /// Innermost last, each under its name token.
    pub variables: Vec<(Name, i64)>,
}

impl<'a> Scope<'a> {
    pub fn new(Source { file, text, tree }: Source<'a>) -> Self {
        Self { file, text, tree, automaton: None, variables: Vec::new() }
    }

    pub fn name(&self, name: Name) -> Cow<'a, str> {
        name.text(self.text)
    }

    pub fn name_span(&self, name: Name) -> Span {
        name.0.span(self.file)
    }

    pub fn span(&self, name: Ref) -> Span {
        name.range().span(self.file)
    }

    pub fn expr_span(&self, expr: ExprId) -> Span {
        self.tree[expr].range.span(self.file)
    }

    pub fn expr_text(&self, expr: ExprId) -> &'a str {
        self.tree[expr].range.of(self.text)
    }

    pub fn place(&self, is_declaration: bool) -> Place<'_, i64> {
        let source = Source { file: self.file, text: self.text, tree: self.tree };
        Place {
            source,
            block: self.automaton.map(|it| it.1),
            indices: &self.variables,
            is_declaration,
        }
    }

    /// Says which instance went wrong.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        if self.variables.is_empty() {
            return diagnostic;
        }
        let show =
            |&(name, value): &(Name, i64)| format!("{} = {value}", excerpt(&self.name(name)));
        let values: Vec<_> = self.variables.iter().map(show).collect();
        diagnostic.note(format!("when {}", values.join(", ")))
    }
}
