//! The one resolver of names. It goes by the text alone, with no family unrolled, so it also covers
//! dead branches, empty families and models with errors.
//!
//! `declare` enters the declarations in namespaces, and `resolve` says which of them a name means.
//! Lowering asks that for each name that it evaluates, and then picks the instance. `uses` asks it
//! for every name in the text, for the editor. So a new kind of scope is added in the first two.

mod declare;
mod expressions;
mod namespaces;
mod occurrences;
mod resolve;
mod symbol;
mod uses;

pub(super) use namespaces::{Block, Names};
pub use occurrences::{Need, Occurrence, Symbols, Undeclared};
pub(super) use resolve::{Expected, Meaning, Place, Qualified};
pub use symbol::{Symbol, SymbolId, SymbolKind, Type, declared, family};
