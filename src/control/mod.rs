//! Synthesis and the conditions that make it sound. Answers are data with witnesses; this module
//! knows nothing of source text or messages.

mod choice;
mod conditions;
mod coordination;
mod explanation;
mod growth;
mod hiding;
mod level;
mod neighbourhoods;
mod never_allowed;
mod nonconflict;
mod optimality;
mod problem;
mod prospects;
pub mod reduction;
mod shrink;
mod solution;
mod synthesis;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod together;

pub use conditions::{Flaw, FurtherConditions, MocMethod, MocWitness, Searched, SpecProperties, Unmet};
pub use coordination::Coordinator;
pub use explanation::{Explanation, explain};
pub use neighbourhoods::Neighbourhoods;
pub use never_allowed::{Enforcer, NeverAllowed, Refusal, never_allowed};
pub use nonconflict::find_block;
pub use optimality::{Ground, Optimality};
pub use problem::{Powers, Problem, Verdict};
pub use prospects::Demand;
pub use shrink::{Shrunk, shrink};
pub use solution::{HighLevel, Nonblocking, Outcome, Proof, Solution, solve};
pub use synthesis::{Cause, Chain, Finale, Reasons, supremal, surroundings};
pub use together::{Member, Together, together};
