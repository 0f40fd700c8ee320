//! Tries a task under several orders of the levels, since no estimate tells a good order for sure.
//! The trials are measured in work, so the same one wins on every machine.

use std::rc::Rc;

use super::{Bounded, Encoding, Orders, Scope};
use crate::automata::{Budget, Limited, Resource};
use crate::diagrams::with_stack;
use crate::system::{ComponentId, System};
use crate::thresholds::Allowance;

/// The encoding on which `task` finished, and its result. The components from `first_observer` on
/// are the engine's own.
pub fn race<'a, T>(
    system: &System,
    members: &[ComponentId],
    first_observer: ComponentId,
    budget: &'a Budget<'a>,
    mut task: impl FnMut(&mut Encoding<'a>) -> Limited<T>,
) -> Bounded<(Encoding<'a>, T)> {
    let scope = Rc::new(Scope::new(system, members, budget)?);
    let orders = Orders::new(&scope, budget)?;
    let mut work = budget.units(Allowance::FirstOrderTry).max(1);
    with_stack(orders.level_bound(), || {
        loop {
            for rank in 0..orders.len() {
                let mut encoding = Encoding::new(scope.clone(), orders.layout(rank), budget);
                match budget.capped(work, || encoding.complete().and_then(|()| task(&mut encoding)))
                {
                    Ok(result) => return Ok((encoding, result)),
                    Err(exhausted)
                        if exhausted.resource == Resource::Work && !budget.is_spent() => {}
                    Err(exhausted) => return Err(encoding.blame(exhausted, first_observer)),
                }
            }
            work = work.saturating_mul(4);
        }
    })
}
