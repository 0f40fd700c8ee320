//! The steps of a start.

use crate::automata::Event;
use crate::system::Slot;

/// Chooses the values of some open slots by one event. Each open slot is in one step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StartStep {
    pub slots: Vec<Slot>,
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub event: Event,
    /// One for each slot of the step.
    pub values: Vec<i64>,
}

impl StartStep {
    pub fn events(&self) -> impl Iterator<Item = Event> + '_ {
        self.choices.iter().map(|choice| choice.event)
    }

    /// The value that `choice` gives a slot, if this step has the slot.
    pub fn value(&self, choice: &Choice, slot: Slot) -> Option<i64> {
        self.slots.iter().position(|&own| own == slot).map(|at| choice.values[at])
    }
}
