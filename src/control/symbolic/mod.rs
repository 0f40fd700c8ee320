//! Synthesis on decision diagrams.
//!
//! - [`solve`] takes a [`SystemProblem`] to a [`Optimum`], which is plain data.
//! - [`Synthesis`] keeps the diagrams, to answer why a run is ruled out.

mod assessment;
mod clusters;
mod explanation;
mod guards;
mod level;
mod never_allowed;
mod observers;
mod problem;
mod pruning;
mod remarks;
mod synthesis;
#[cfg(test)]
mod tests;
mod together;

pub use assessment::{assess, closed_loop_states, compare, explain};
pub use problem::{Abstracting, SystemProblem};
pub use remarks::{fault, plant_block};
pub use synthesis::Synthesis;
pub use together::together;

use crate::automata::{Alphabet, Budget};
pub use crate::system::encoding::{BigUint, Bounded, Culprit, Overflow};
use crate::system::{Guards, Observer};

/// The supremal controllable and normal language of a [`SystemProblem`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum {
    /// `None` if there is none. [`Synthesis::explain`] on the empty run says why.
    pub supervisor: Option<Guards>,
    /// The combinations of states and values that the closed loop reaches once it has started: of
    /// the plants, the specs and what they read, but not of observers or start gates.
    pub states: BigUint,
    /// The controllable events that the plant can do in some state of the closed loop, and that the
    /// supervisor allows in none.
    pub never_allowed: Alphabet,
}

/// Synthesises, counts the closed loop, and writes the supervisor as guards.
pub fn solve(problem: &SystemProblem, budget: &Budget) -> Bounded<Optimum> {
    Synthesis::new(problem, budget)?.solution()
}
