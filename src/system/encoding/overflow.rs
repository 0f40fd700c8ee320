//! What is said when diagrams pass a limit.

use crate::automata::{Alphabet, Exhausted};
use crate::system::{ComponentId, Slot};

/// The engine passed a limit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overflow {
    pub exhausted: Exhausted,
    pub culprit: Culprit,
}

/// What grew.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Culprit {
    /// The few states and variables with the most nodes, the worst first. May be empty.
    Diagrams(Vec<Slot>),
    /// The observer of this cluster. Observing one of `splitting` would shrink the cluster.
    Observer { cluster: Vec<ComponentId>, splitting: Alphabet },
}

pub type Bounded<T> = Result<T, Box<Overflow>>;

impl From<Box<Overflow>> for Exhausted {
    fn from(overflow: Box<Overflow>) -> Self {
        overflow.exhausted
    }
}

impl From<Exhausted> for Box<Overflow> {
    fn from(exhausted: Exhausted) -> Self {
        Self::new(Overflow { exhausted, culprit: Culprit::Diagrams(Vec::new()) })
    }
}
