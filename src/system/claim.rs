//! What a property can ask beyond what a spec can.

use super::Expr;
use crate::automata::Alphabet;

/// A statement about all runs together, which no single step can break.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// Each of the events happens in some run.
    Possible(Alphabet),
    /// Some run leads to where the condition holds.
    Reachable(Expr),
    /// Every run can be continued to where the condition holds.
    AlwaysReachable(Expr),
}

impl Claim {
    pub fn condition(&self) -> Option<&Expr> {
        match self {
            Self::Possible(_) => None,
            Self::Reachable(condition) | Self::AlwaysReachable(condition) => Some(condition),
        }
    }
}
