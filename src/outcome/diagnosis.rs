//! What is at fault where there is no supervisor, and what would help.

use super::Request;
use crate::automata::Alphabet;
use crate::control::Explanation;
use crate::control::conflicts::{Allowed, Demand};
use crate::diagnostics::{Edit, Span};

#[derive(Clone, Debug)]
pub enum Diagnosis {
    /// A plant or spec has no marked state. Other causes can wait until it has one.
    NothingMarked(Option<Proposal>),
    Conflict {
        /// With whole specs, and of those only the statements at fault.
        reduced: Box<Request>,
        /// A smallest set that cannot be enforced, each with one of its demands.
        at_fault: Vec<(Span, Demand)>,
        cause: Explanation,
        proposals: Vec<Proposal>,
    },
}

/// A change after which there is a supervisor.
#[derive(Clone, Debug)]
pub struct Proposal {
    /// In words.
    pub action: String,
    /// Made in a copy of the source and seen to work there. `None` if the change cannot be written as
    /// an edit, as in another tool's file.
    pub edits: Option<Vec<Edit>>,
    /// After the change.
    pub controllable: Alphabet,
    pub allowed: Allowed,
}
