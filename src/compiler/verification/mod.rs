//! Hands a model's controllers and properties, and our own supervisors, to the verifier.

mod properties;
mod second_opinion;
mod tasks;
#[cfg(test)]
mod tests;

pub use second_opinion::second_opinion;
pub use tasks::{judge_properties, root_for_verification, verify};
