//! The proof that a controller is right, which relies on nothing that the reduction worked out.

use super::Supervised;
use super::reached::{Cursor, Reached};
use crate::automata::Budget;
use crate::control::{Controller, ReductionFailure};

/// Runs plant, supervisor and controller side by side. Wherever the plant can do an event, the
/// controller must have an edge if the supervisor does, and otherwise disable it and be able to.
pub fn verify(
    controller: &Controller,
    Supervised { supervisor, plant, controllable, observable }: Supervised,
    budget: &Budget,
) -> Result<(), ReductionFailure> {
    let needed = controller.automaton.alphabet();
    let unseen = needed.iter().find(|&event| !observable.contains(event));
    let wrongly_disabled = controller.disabled.iter().find_map(|&(state, event)| {
        let is_right =
            controllable.contains(event) && controller.automaton.follow(state, event).is_none();
        (!is_right).then_some(event)
    });
    if let Some(event) = unseen.or(wrongly_disabled) {
        return Err(ReductionFailure::Disagreement(event));
    }

    let (supervised, needed) = (supervisor.alphabet().mask(), needed.mask());
    let mut reached = Reached::new(supervisor.state_count(), (0, 0));
    while let Some((state, (plant_state, control_state))) = reached.take() {
        let possible = plant.edges(plant_state);
        budget.charge(1 + possible.len())?;
        budget.hold(reached.len(), reached.bytes())?;
        let mut allowed = Cursor(supervisor.edges(state));
        let mut followed = Cursor(controller.automaton.edges(control_state));
        for edge in possible {
            let index = edge.event as usize;
            let next =
                allowed.target(edge.event).or((!supervised.contains(index)).then_some(state));
            let control_next =
                followed.target(edge.event).or((!needed.contains(index)).then_some(control_state));
            match (next, control_next) {
                (Some(next), Some(control_next)) => reached.add(next, (edge.target, control_next)),
                (None, None) if controller.disables(control_state, edge.event) => {}
                _ => return Err(ReductionFailure::Disagreement(edge.event)),
            }
        }
    }
    Ok(())
}
