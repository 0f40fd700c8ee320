//! The questions that both engines answer.

use super::Explored;
use super::parties::Party;
use crate::automata::{Alphabet, Limited, Run};
use crate::system::Expr;

/// Asks for a step that the plant can do and that some party objects to.
#[derive(Clone, Copy)]
pub struct Dispute<'a> {
    /// One of these objects.
    pub objecting: &'a [Party],
    /// None of these does.
    pub consenting: &'a [Party],
}

impl Dispute<'_> {
    /// Whether it is what a step with these objectors shows.
    pub fn fits(self, objectors: &[Party]) -> bool {
        objectors.iter().any(|it| self.objecting.contains(it))
            && !objectors.iter().any(|it| self.consenting.contains(it))
    }
}

/// The states that are reached by starts and steps to which no member objects. A start is one
/// step, however many events it has.
pub trait Space {
    fn is_empty(&self) -> bool;

    fn explored(&mut self) -> Limited<Explored>;

    /// Those of `wanted` that happen, start events too.
    fn possible_events(&mut self, wanted: &Alphabet) -> Limited<Alphabet>;

    /// The events of a start that is disputed.
    fn find_start(&mut self, dispute: Dispute) -> Limited<Option<Run>>;

    /// A run, and then one of `events` that is disputed there.
    fn find_step(&mut self, dispute: Dispute, events: &Alphabet) -> Limited<Option<Run>>;

    fn reaches(&mut self, goal: &Expr) -> Limited<bool>;

    /// A run after which `goal` cannot be reached.
    fn find_trap(&mut self, goal: &Expr) -> Limited<Option<Run>>;
}
