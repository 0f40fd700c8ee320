//! Names, constants and instances: lowers source to automata that remember where they came from.

pub mod document;
mod lower;
mod lowered;
pub mod symbols;
mod unit;

pub use lower::{lower, natural_order};
pub use lowered::*;
pub use unit::{Alias, Content, Unit};
