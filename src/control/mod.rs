//! Synthesis, and the conditions that make it sound. A [`Plan`] takes one [`Problem`] to one
//! [`Supervisor`], by engines that nobody else sees. Answers are data with witnesses; this module
//! knows nothing of source text or messages.

mod answer;
mod attributes;
pub mod conflicts;
mod engine;
mod explicit;
mod neighbourhoods;
mod plan;
mod problem;
mod questions;
mod solution;
mod supervisor;
mod symbolic;
#[cfg(test)]
pub mod testing;

pub use answer::Answer;
pub use attributes::{EventAttributes, HighLevel};
pub use engine::Engine;
pub use explicit::{
    Cause, Chain, ChainEnd, Continuation, Controller, Explanation, Flaw, FurtherConditions, Ground,
    MissingContinuation, MocMethod, MocWitness, NeverAllowed, Obstacle, Optimality,
    ReductionFailure, Refusal, Searched, Shrunk, SpecProperties,
};
pub use neighbourhoods::{Neighbourhoods, PartNeighbourhoods};
pub use plan::{NeedOfAutomata, Plan};
pub use problem::{Members, Part, Problem};
pub use questions::Questions;
pub use solution::{Nonblocking, Proof, Solution, SynthesisResult, Together};
pub use supervisor::{Supervisor, SupervisorSize};
