//! From a model to its outcome. `analysis.rs` has the whole way in one function.

#[cfg(test)]
mod advice_tests;
#[cfg(test)]
mod agreement_tests;
mod analysis;
mod diagnosis;
#[cfg(test)]
mod engine_tests;
mod parallel;
#[cfg(test)]
pub mod random_models;
mod requests;
mod shrinking;
mod synthesis;
mod verification;

pub use analysis::analyse;
pub use diagnosis::{why, why_with_fixes};
pub use shrinking::shrunk_declarations;
pub use verification::{root_for_verification, verify};
