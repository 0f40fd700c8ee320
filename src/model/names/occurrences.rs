//! Where each name is declared and used, as an editor needs it.

use super::namespaces::Names;
use super::symbol::{SymbolId, Type};
use crate::diagnostics::Span;
use crate::syntax::tree::ExprId;

#[derive(Debug, PartialEq, Eq)]
pub struct Symbols {
    /// With the indices that the text binds, and the types of values.
    pub names: Names,
    /// Sorted by span; declarations too.
    pub occurrences: Vec<Occurrence>,
    /// The uses that refer to nothing, and that a declaration could mend.
    pub undeclared: Vec<Undeclared>,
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
