//! Synthesis, and the conditions that make it sound. A [`Plan`] takes one [`Problem`] to one
//! [`Supervisor`], by engines that nobody else sees. Answers are data with witnesses; this module
//! knows nothing of source text or messages.

mod answer;
pub mod conflicts;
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
pub use explicit::{
    Cause, Chain, ChainEnd, Continuation, Controller, Explanation, Flaw, FurtherConditions, Ground,
    MissingContinuation, MocMethod, MocWitness, NeverAllowed, Obstacle, Optimality,
    ReductionFailure, Refusal, Searched, Shrunk, SpecProperties,
};
pub use neighbourhoods::{Neighbourhoods, PartNeighbourhoods};
pub use plan::{Engine, NeedOfAutomata, Plan};
pub use problem::{EventAttributes, HighLevel, Members, Part, Problem};
pub use questions::Questions;
pub use solution::{Nonblocking, Proof, Solution, SynthesisResult, Together};
pub use supervisor::{Supervisor, SupervisorSize};
