//! Synthesis on unfolded automata, and the conditions of an abstraction, which both engines need.

pub mod assessment;
pub mod choice;
pub mod conditions;
mod coordination;
mod counting;
mod explanation;
mod growth;
mod hiding;
pub mod level;
mod neighbourhoods;
pub mod never_allowed;
mod nonconflict;
pub mod optimality;
mod problem;
mod product_on_diagrams;
pub mod reduction;
mod reference;
mod shrink;
mod silent_reach;
mod synthesis;
#[cfg(test)]
mod tests;
mod together;

pub use assessment::solve;
pub use conditions::{
    Flaw, FurtherConditions, MissingContinuation, MocMethod, MocWitness, Searched, SpecProperties,
};
pub use coordination::Coordinator;
pub use counting::closed_loop_states;
pub use explanation::{Explanation, Obstacle, explain};
pub use neighbourhoods::AutomataNeighbourhoods;
pub use never_allowed::{Enforcer, NeverAllowed, Refusal, never_allowed};
pub use nonconflict::find_block;
pub use optimality::{Ground, Optimality};
pub use problem::AutomataProblem;
pub use reduction::{Controller, ReductionFailure};
pub use shrink::{Shrunk, shrink};
pub use silent_reach::Continuation;
pub use synthesis::{Cause, Chain, ChainEnd, Reasons, closed_loop_with_exits, supremal};
pub use together::{LocalSupervisor, each_contains_the_optimum, together};
