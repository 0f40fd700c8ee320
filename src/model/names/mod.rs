//! Where each name is declared and used. It goes by the text alone, with no family unrolled, so it
//! covers dead branches, empty families and models with errors.

mod declarations;
mod expressions;
mod uses;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Content, Role, Unit};
use crate::diagnostics::{FileId, Span};
use crate::syntax::tree::{ExprId, Kind, Name};
use crate::syntax::{Tree, quote, quote_state, split_instance};

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Symbols {
    pub symbols: Vec<Symbol>,
    /// Sorted by span; declarations too.
    pub occurrences: Vec<Occurrence>,
    /// The uses that refer to nothing, and that a declaration could mend.
    pub undeclared: Vec<Undeclared>,
    /// The automaton behind the name that an import gives.
    aliases: FxHashMap<SymbolId, SymbolId>,
}

/// An index into [`Symbols::symbols`].
pub type SymbolId = usize;

/// A family is one symbol, even if its instances are declared one by one.
#[derive(Debug, PartialEq, Eq)]
pub struct Symbol {
    /// Without backticks or indices.
    pub name: String,
    pub kind: SymbolKind,
    /// The name in its first declaration, which may be in another tool's file.
    pub span: Span,
    /// The whole of that declaration.
    pub item: Span,
    pub doc: Option<String>,
    /// The automaton of a state, a variable or a `let`, or the enumeration of a literal.
    pub parent: Option<SymbolId>,
    /// How many indices it takes.
    pub arity: usize,
    /// Of what it stands for in an expression, where that is known.
    pub value_type: Option<Type>,
}

impl Symbol {
    fn new(name: String, kind: SymbolKind, span: Span) -> Self {
        let value_type = match kind {
            SymbolKind::Constant | SymbolKind::Index => Some(Type::Number),
            SymbolKind::State => Some(Type::Bool),
            _ => None,
        };
        Self { name, kind, span, item: span, doc: None, parent: None, arity: 0, value_type }
    }

    /// Source text for its name, if that were `name`.
    pub fn spell<'a>(&self, name: &'a str) -> Cow<'a, str> {
        if self.parent.is_some() { quote_state(name) } else { quote(name) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Number,
    Enum(SymbolId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SymbolKind {
    Constant,
    Event,
    Group,
    Plant,
    Spec,
    Controller,
    Property,
    Supervisor,
    State,
    Enum,
    /// A value of an enumeration.
    Literal,
    Input,
    Variable,
    Let,
    /// The `i` of `i in 1..N`.
    Index,
}

impl From<Role> for SymbolKind {
    fn from(role: Role) -> Self {
        match role {
            Role::Plant => Self::Plant,
            Role::Spec => Self::Spec,
            Role::Controller => Self::Controller,
            Role::Property => Self::Property,
        }
    }
}

impl SymbolKind {
    pub fn is_automaton(self) -> bool {
        matches!(self, Self::Plant | Self::Spec | Self::Controller | Self::Property)
    }

    /// The word that declares one.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Constant => "const",
            Self::Event => "event",
            Self::Group => "group",
            Self::Plant => "plant",
            Self::Spec => "spec",
            Self::Controller => "controller",
            Self::Property => "property",
            Self::Supervisor => "supervisor",
            Self::State => "state",
            Self::Enum | Self::Literal => "enum",
            Self::Input => "input",
            Self::Variable => "var",
            Self::Let => "let",
            Self::Index => "for",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Occurrence {
    pub span: Span,
    pub symbol: SymbolId,
    pub is_declaration: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Undeclared {
    pub name: String,
    pub span: Span,
    /// Each a value or a range, in the tree of its file.
    pub indices: Vec<(ExprId, Option<ExprId>)>,
    pub need: Need,
}

/// What a place asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Event,
    /// Of this automaton.
    State(SymbolId),
    /// A name after `owner.`, or before `:=`.
    Member {
        owner: SymbolId,
        wanted: Option<Type>,
        is_assigned: bool,
    },
    /// A bare name in an expression, perhaps within an automaton.
    Value {
        within: Option<SymbolId>,
        wanted: Option<Type>,
    },
}

impl Symbols {
    pub fn new(units: &[Unit]) -> Self {
        let mut indexer = Indexer::default();
        let sources = indexer.declare(units);
        indexer.find_types(&sources);
        for source in sources {
            indexer.find_uses(source);
        }
        indexer.found.occurrences.sort_unstable();
        indexer.found.occurrences.dedup();
        indexer.found
    }

    /// The symbol that holds the members of `id`.
    pub fn behind_alias(&self, id: SymbolId) -> SymbolId {
        *self.aliases.get(&id).unwrap_or(&id)
    }

    /// The symbols whose members may follow `name.`.
    pub fn owners_named(&self, name: &str) -> Vec<SymbolId> {
        let named = (0..self.symbols.len()).filter(|&id| self.symbols[id].name == name);
        named.map(|id| self.behind_alias(id)).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Constants,
    Events,
    Automata,
    Supervisors,
    Enums,
    /// Inputs, and `let` definitions outside all automata.
    Values,
    /// The states, variables and `let` definitions of an automaton, or the literals of an enumeration.
    Members(SymbolId),
    /// Automata of a file that is only imported under another name.
    Hidden(FileId),
}

#[derive(Clone, Copy)]
struct Source<'a> {
    file: FileId,
    text: &'a str,
    tree: &'a Tree,
}

impl<'a> Source<'a> {
    fn of(unit: &Unit<'a>) -> Option<Self> {
        let Content::Source { text, tree } = unit.content else { return None };
        Some(Self { file: unit.file, text, tree })
    }

    /// Of `` `start[1]` `` only the family's part counts.
    fn name(self, name: Name) -> (String, Span) {
        let (text, mut span) = (name.text(self.text), name.0.span(self.file));
        let family = family(&text);
        if let Some(bracket) = name.0.of(self.text).rfind('[').filter(|_| family != text) {
            (span.start, span.end) = (span.start + 1, span.start + bracket as u32);
        }
        (family.into(), span)
    }
}

/// A name without its indices.
pub fn family(name: &str) -> &str {
    split_instance(name).map_or(name, |(family, _)| family)
}

#[derive(Default)]
struct Indexer {
    found: Symbols,
    names: FxHashMap<(Namespace, String), SymbolId>,
    /// Each automaton's symbol, by where its declaration starts.
    automata: FxHashMap<(FileId, u32), SymbolId>,
    /// The literal of each name, or `None` if several enumerations have one.
    literals: FxHashMap<String, Option<SymbolId>>,
    /// Symbols that await their types, each with the number of its source and its declaration.
    untyped: Vec<(SymbolId, usize, Kind)>,
}
