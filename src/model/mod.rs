//! Names, constants and instances: lowers source to a system, with a map back to the source.

pub mod document;
mod lower;
mod lowered;
pub mod names;
mod unfolded;
mod unit;

pub use lower::{lower, natural_order};
pub use lowered::*;
pub use unfolded::{NamedPart, PartId, Unfolded};
pub use unit::{Alias, Content, Unit};
