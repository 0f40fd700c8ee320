//! The choice between the two ways of keeping states.

use super::explicit::Graph;
use super::parties::Parties;
use super::space::Space;
use super::symbolic::Reachable;
use super::{Hint, Method};
use crate::automata::{Budget, Limited};
use crate::system::Slot;
use crate::thresholds::Cutoff;

pub fn explore<'a>(
    parties: Parties,
    method: Method,
    hint: Option<&Hint>,
    budget: &'a Budget<'a>,
) -> Limited<Box<dyn Space + 'a>> {
    let by = |method| -> Limited<Box<dyn Space + 'a>> {
        Ok(match method {
            Method::Symbolic => Box::new(Reachable::new(&parties, hint, budget)?),
            _ => Box::new(Graph::new(&parties, budget)?),
        })
    };
    if !parties.system.fits_diagrams() {
        return by(Method::Explicit);
    } else if method != Method::Auto {
        return by(method);
    }
    let [first, second] = match suits_explicit(&parties) {
        true => [Method::Explicit, Method::Symbolic],
        false => [Method::Symbolic, Method::Explicit],
    };
    let most = budget.remaining() / 4 * Cutoff::QuartersForFirstMethod.get() as u64;
    budget.capped(most, || by(first)).or_else(|_| by(second))
}

/// Diagrams pay off where many small parts multiply, and not for few states or one large automaton.
fn suits_explicit(parties: &Parties) -> bool {
    let (system, moving) = (&parties.system, parties.moving());
    let values = |slot| match slot {
        Slot::State(id) => system.components[id].graph.state_count() as u64,
        Slot::Variable(id) => system.variable(id).domain.values().len(),
    };
    let slots = moving.iter().flat_map(|&id| system.slots(id));
    let is_large = |&id: &usize| {
        system.components[id].graph.state_count() > Cutoff::LargestAutomatonInDiagrams.get()
    };
    slots.map(values).fold(1, u64::saturating_mul) <= Cutoff::FewStates.get() as u64
        || moving.iter().any(is_large)
}
