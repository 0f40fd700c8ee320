//! One whole model as the features see it: its names, and what they were lowered to.

use super::Workspace;
use super::markdown::prose;
use crate::automata::{Alphabet, Event};
use crate::database::{self, Database, Front};
use crate::diagnostics::{FileId, Span};
use crate::model::names::{Occurrence, Symbol, SymbolId, Symbols, Type, family};
use crate::model::{ComponentId, Model};

/// Lists end here: no editor shows more, and as JSON each item takes some kilobytes.
pub const MOST_ITEMS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub file: FileId,
    pub offset: u32,
}

impl Cursor {
    pub fn span(self) -> Span {
        Span { file: self.file, start: self.offset, end: self.offset }
    }
}

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub workspace: &'a Workspace,
    pub db: &'a Database,
    pub root: FileId,
    pub symbols: &'a Symbols,
}

impl<'a> View<'a> {
    pub fn new(workspace: &'a Workspace, root: FileId) -> Self {
        let db = &workspace.db;
        Self { workspace, db, root, symbols: database::symbols(db, db.root(root, &[])) }
    }

    /// The first model that a file is part of.
    pub fn of(workspace: &'a Workspace, file: FileId) -> Option<Self> {
        Some(Self::new(workspace, *workspace.roots_of(file).first()?))
    }

    pub fn front(self) -> &'a Front {
        self.workspace.front(self.root)
    }

    pub fn model(self) -> &'a Model {
        &self.front().model
    }

    pub fn source(self, span: Span) -> &'a str {
        span.file.text(self.db).get(span.range()).unwrap_or_default()
    }

    pub fn symbol(self, id: SymbolId) -> &'a Symbol {
        &self.symbols.names.symbols[id]
    }

    pub fn all_symbols(self) -> &'a [Symbol] {
        &self.symbols.names.symbols
    }

    /// The `///` comment on its declaration, as Markdown.
    pub fn doc(self, Symbol { item, .. }: &Symbol) -> Option<String> {
        let tree =
            self.workspace.is_source(item.file).then(|| database::tree(self.db, item.file))?;
        Some(prose(&tree.doc(item.file.text(self.db), item.start)?))
    }

    pub fn type_name(self, symbol: &Symbol) -> Option<&'a str> {
        Some(match symbol.value_type? {
            Type::Bool => "bool",
            Type::Number => "number",
            Type::Enum(id) => &self.symbol(id).name,
        })
    }

    pub fn occurrences_in(self, file: FileId) -> &'a [Occurrence] {
        let all = &self.symbols.occurrences;
        let rest = &all[all.partition_point(|it| it.span.file < file)..];
        &rest[..rest.partition_point(|it| it.span.file == file)]
    }

    pub fn occurrences_of(self, symbol: SymbolId) -> impl Iterator<Item = &'a Occurrence> {
        self.symbols.occurrences.iter().filter(move |it| it.symbol == symbol)
    }

    /// The name that the cursor is in or just after.
    pub fn name_at(self, cursor: Cursor) -> Option<&'a Occurrence> {
        let names = self.occurrences_in(cursor.file);
        let before = &names[..names.partition_point(|it| it.span.start <= cursor.offset)];
        before.last().filter(|it| cursor.offset <= it.span.end)
    }

    /// The instance that a name and literal indices after it spell, such as `start[1]`.
    pub fn literal_instance(self, name: &Occurrence) -> Option<String> {
        let rest = name.span.file.text(self.db).get(name.span.end as usize..)?.strip_prefix('[')?;
        let length = rest.find(|c: char| !c.is_ascii_digit() && !", -".contains(c))?;
        let indices = rest[..length].replace(' ', "");
        rest[length..]
            .starts_with(']')
            .then(|| format!("{}[{indices}]", self.symbol(name.symbol).name))
    }

    /// The event of this name, or the instances of this family.
    pub fn events(self, name: &str) -> Alphabet {
        self.model().events_where(|event| event.name == name || family(&event.name) == name)
    }

    /// The components that a plant or spec of this name stands for.
    pub fn components(self, name: &str) -> Vec<ComponentId> {
        self.model().members(name).unwrap_or_default()
    }

    /// An event's attributes, as they would be declared.
    pub fn attributes(self, event: Event) -> String {
        let event = self.model().event(event);
        let pairs = crate::syntax::ATTRIBUTES.iter().zip([
            event.controllable,
            event.observable,
            event.high,
        ]);
        pairs.map(|(pair, has)| pair[usize::from(!has)]).collect::<Vec<_>>().join(", ")
    }
}

/// A file's name without its folder.
pub fn short_name(db: &Database, file: FileId) -> String {
    file.name(db).file_name().unwrap_or_default().to_string_lossy().into_owned()
}
