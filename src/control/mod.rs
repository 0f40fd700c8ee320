//! Synthesis and the conditions that make it sound. Answers are data with witnesses; this module
//! knows nothing of source text or messages.

mod choice;
mod conditions;
mod coordination;
mod counting;
pub mod diagnosis;
mod explanation;
mod form;
mod growth;
mod hiding;
mod level;
mod neighbourhoods;
mod never_allowed;
mod nonconflict;
mod optimality;
mod problem;
mod product_on_diagrams;
pub mod reduction;
mod shrink;
mod silent_reach;
mod solution;

pub mod symbolic;
mod synthesis;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod together;

pub use conditions::{
    Flaw, FurtherConditions, MissingContinuation, MocMethod, MocWitness, Searched, SpecProperties,
};
pub use coordination::Coordinator;
pub use counting::closed_loop_states;
pub use explanation::{Explanation, Obstacle, explain};
pub use form::{Engine, Form};
pub use neighbourhoods::Neighbourhoods;
pub use never_allowed::{Enforcer, NeverAllowed, Refusal, never_allowed};
pub use nonconflict::find_block;
pub use optimality::{Ground, Optimality};
pub use problem::{EventAttributes, Problem, Verdict};
pub use shrink::{Shrunk, shrink};
pub use silent_reach::Continuation;
pub use solution::{HighLevel, Nonblocking, Proof, Solution, SynthesisResult, solve};

pub use synthesis::{Cause, Chain, ChainEnd, Reasons, closed_loop_with_exits, supremal};
pub use together::{LocalSupervisor, Together, each_contains_the_optimum, together};
