//! What to change in a problem that has no supervisor, found by solving variants of it.
//!
//! - [`conflict`] finds a smallest set of statements that cannot be enforced together.
//! - [`remedies`] finds changes after which there is a supervisor.
//! - [`obstacle`] finds the step at which the specs keep the plant from finishing.

mod demands;
mod obstacle;
mod remedies;
mod subsets;
#[cfg(test)]
mod tests;
mod trial;

pub use demands::{Demand, Restriction};
use demands::{demands, relaxed};
pub(super) use obstacle::obstacle;
pub(super) use remedies::remedies;
pub use remedies::{Change, Families, Remedy};
pub use trial::Allowed;
pub(super) use trial::allowed;

use super::Explanation;
use super::symbolic::SystemProblem;
use crate::automata::Budget;
use crate::thresholds::Allowance;

/// Statements that leave no supervisor, even with all other statements of the specs left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    /// Indices of statements, in ascending order. None can be left out. Empty if the specs have no
    /// part in it.
    pub statements: Vec<usize>,
    /// Why there is no supervisor for these statements alone.
    pub cause: Explanation,
}

/// Each of `statements` is the demands that one place in the source makes, the likeliest to be at
/// fault first. Other demands stay in force. `None` if there is a supervisor, or past the allowance.
pub(super) fn conflict(
    problem: &SystemProblem,
    statements: &[Vec<Demand>],
    budget: &Budget,
) -> Option<Conflict> {
    let keeping = |kept: &[usize]| {
        let others = (0..statements.len()).filter(|at| kept.binary_search(at).is_err());
        relaxed(problem, others.flat_map(|at| &statements[at]).copied())
    };
    let conflicts = |kept: &[usize]| trial::has_supervisor(&keeping(kept), budget).map(|it| !it);
    let explained = |statements: Vec<usize>| {
        let cause = trial::cause(&keeping(&statements), &[], budget)??;
        Some(Conflict { statements, cause })
    };
    let minimal = budget.within(Allowance::MinimalConflict, || {
        explained(subsets::minimal(&Vec::from_iter(0..statements.len()), &conflicts)?)
    })?;
    let smaller = budget.within(Allowance::SmallestConflict, || {
        explained(subsets::smaller(statements.len(), minimal.statements.len(), &conflicts)?)
    });
    smaller.or(Some(minimal))
}
