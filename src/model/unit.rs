//! The input to lowering: files, as the imports reach them.

use super::document::Document;
use crate::diagnostics::{FileId, Span};
use crate::syntax::Tree;
use crate::syntax::tree::{Kind, Name, Ref, Statement};
use crate::system::Role;

/// A file comes once if imported whole, and once more for each name that it is imported under.
/// Imported files come before the files that import them, so the root is last.
#[derive(Clone)]
pub struct Unit<'a> {
    pub file: FileId,
    pub content: Content<'a>,
    pub alias: Option<Alias>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    Source {
        text: &'a str,
        tree: &'a Tree,
    },
    Foreign(&'a Document),
    /// A file that could not be read, and so may have declared any name.
    Missing,
}

/// The `plant M` of `import plant M from "…";`.
#[derive(Clone, Debug)]
pub struct Alias {
    pub role: Role,
    pub name: String,
    pub span: Span,
    pub statement: Span,
}

impl Alias {
    /// What the importer calls an automaton or a requirement of `document`.
    pub fn name_of(&self, own: &str, document: &Document) -> String {
        if document.is_single() { self.name.clone() } else { format!("{}.{own}", self.name) }
    }
}

/// An `.hsc` file.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub tree: &'a Tree,
}

impl<'a> Unit<'a> {
    pub fn source(&self) -> Option<Source<'a>> {
        let Content::Source { text, tree } = self.content else { return None };
        Some(Source { file: self.file, text, tree })
    }

    /// Whether its alias stands for several automata, which keep their names: a controller, a
    /// property or a supervisor of guards comes with the automata that it reads.
    pub fn keeps_names(&self) -> bool {
        let (Some(source), Some(Alias { role, .. })) = (self.source(), &self.alias) else {
            return false;
        };
        source.automata().nth(1).is_some()
            && (role.is_judged() || *role == Role::Spec && source.guards().is_some())
    }
}

impl<'a> Source<'a> {
    /// Its automata and compositions, each with its name.
    pub fn automata(self) -> impl Iterator<Item = (Ref, Kind)> {
        self.tree[self.tree.items].iter().filter_map(|it| match it.kind {
            Kind::Automaton { name, .. } | Kind::Composition { name, .. } => Some((name, it.kind)),
            _ => None,
        })
    }

    /// The name of its first automaton if that is a spec without states, as a supervisor of guards is.
    pub fn guards(self) -> Option<Name> {
        let (name, Kind::Automaton { role: Role::Spec, body, .. }) = self.automata().next()? else {
            return None;
        };
        let is_state = |it: &Statement| matches!(it.kind, Kind::State { .. });
        (!self.tree[body].iter().any(is_state)).then_some(name.name)
    }

    /// The place of `key`, with which a name begins: of `` `start[1]` `` only the family's part.
    pub fn span_of_key(self, name: Name, key: &str) -> Span {
        let span = name.0.span(self.file);
        match name.0.of(self.text).rfind('[').filter(|_| key != name.text(self.text)) {
            Some(bracket) => {
                Span { start: span.start + 1, end: span.start + bracket as u32, ..span }
            }
            None => span,
        }
    }
}
