//! Searches that only feed a warning or a note, and so are given up early.

use crate::automata::{Budget, Run};
use crate::system::encoding::StateSpace;
use crate::system::{ComponentId, System};
use crate::thresholds::Allowance;

/// A run after which the plants alone block. A step that leaves a range does not count.
pub fn plant_block(system: &System, plants: &[ComponentId], budget: &Budget) -> Option<Run> {
    budget.begin("checking that the plant is nonblocking");
    let search = || StateSpace::new(system, plants, budget).ok()?.find_block().ok()?;
    budget.within(Allowance::SymbolicBlockingPlant, search)
}

/// A run within the specs whose last step leaves a range, or needs a value that is undefined.
pub fn fault(system: &System, members: &[ComponentId], budget: &Budget) -> Option<Run> {
    budget.begin("looking for values out of range");
    let search = || {
        members.iter().any(|&id| system.may_fault(id, budget)).then_some(())?;
        StateSpace::new(system, members, budget).ok()?.find_fault().ok()?
    };
    budget.within(Allowance::SymbolicNotes, search)
}
