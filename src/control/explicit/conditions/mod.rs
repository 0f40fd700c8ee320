//! The conditions under which a supervisor for the abstraction is right for the plant.

mod copies;
mod local;
mod missing;
mod moc;
mod observation;
mod on_diagrams;
mod specification;
#[cfg(test)]
mod tests;
mod verdicts;

pub use missing::MissingContinuation;
pub use moc::{MocMethod, MocVerdict, MocWitness, Searched, moc, moc_at_any_size, restore_moc};
pub use specification::{Flaw, SpecProperties};
pub use verdicts::{Conditions, FurtherConditions};
#[cfg(test)]
pub use {local::LocalChecks, observation::loc};
