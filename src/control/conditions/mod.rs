//! The conditions under which a supervisor for the abstraction is right for the plant.

mod local;
mod moc;
mod observation;
mod specification;
#[cfg(test)]
mod tests;
mod unmet;
mod verdicts;

pub use moc::{MocMethod, MocVerdict, MocWitness, Searched, moc, restore_moc};
pub use specification::{Flaw, SpecProperties};
pub use unmet::Unmet;
pub use verdicts::{Conditions, FurtherConditions};
