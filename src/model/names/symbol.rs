//! What a declaration introduces.

use std::borrow::Cow;

use crate::diagnostics::Span;
use crate::syntax::tree::{Kind, Ref};
use crate::syntax::{Tree, quote, quote_state, split_instance};
use crate::system::Role;

/// An index into the model's symbols.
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
    /// The automaton of a state, a variable or a `let`, or the enumeration of a literal.
    pub parent: Option<SymbolId>,
    /// How many indices it takes.
    pub arity: usize,
    /// Of what it stands for in an expression, where that is known.
    pub value_type: Option<Type>,
}

impl Symbol {
    pub(super) fn new(name: &str, kind: SymbolKind, span: Span) -> Self {
        let value_type = match kind {
            SymbolKind::Constant | SymbolKind::Index => Some(Type::Number),
            SymbolKind::State => Some(Type::Bool),
            _ => None,
        };
        Self { name: name.into(), kind, span, item: span, parent: None, arity: 0, value_type }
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

/// A name without its indices. The last may be a word, as in the event `mode[manual]` of an input.
pub fn family(name: &str) -> &str {
    let Some((family, indices)) = name.strip_suffix(']').and_then(|it| it.rsplit_once('[')) else {
        return name;
    };
    let is_word = |index: &str| index.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let ends_in_word = indices.rsplit(',').next().is_some_and(is_word);
    if ends_in_word || split_instance(name).is_some() { family } else { name }
}

/// The names that a statement declares, without those in its braces.
pub fn declared(tree: &Tree, statement: Kind) -> Option<(SymbolKind, Vec<Ref>)> {
    Some(match statement {
        Kind::Import { alias: Some((role, name)), .. } => (role.into(), vec![Ref::plain(name)]),
        Kind::Const { name, .. } => (SymbolKind::Constant, vec![Ref::plain(name)]),
        Kind::Enum { name, .. } => (SymbolKind::Enum, vec![Ref::plain(name)]),
        Kind::Event { names, .. } => (SymbolKind::Event, tree[names].to_vec()),
        Kind::Input { names, .. } => (SymbolKind::Input, tree[names].to_vec()),
        Kind::Var { names, .. } => (SymbolKind::Variable, tree[names].to_vec()),
        Kind::Group { name, .. } => (SymbolKind::Group, vec![name]),
        Kind::Supervisor { name, .. } => (SymbolKind::Supervisor, vec![name]),
        Kind::State { name, .. } => (SymbolKind::State, vec![name]),
        Kind::Let { name, .. } => (SymbolKind::Let, vec![name]),
        Kind::Automaton { role, name, .. } | Kind::Composition { role, name, .. } => {
            (role.into(), vec![name])
        }
        _ => return None,
    })
}
