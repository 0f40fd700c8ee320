//! The supremal controllable and normal sublanguage.
//!
//! It takes two passes. The first is the fixed point of Ramadge and Wonham (1987), as if everything
//! were observed, except that it may not disable an unobservable event. Its result contains the
//! answer and often is the answer. The second pairs each remaining state with the supervisor's state
//! estimate, and keeps or drops each estimate as a whole (Cho and Marcus, *On supremal languages of
//! classes of sublanguages that arise in supervisor synthesis problems with partial observation*, 1989).

mod causes;
mod local_pruning;
mod pruning;
mod state_estimates;
mod state_space;
#[cfg(test)]
mod tests;

pub use causes::{Cause, Chain, ChainEnd, Reasons};
pub use pruning::Ranks;
pub use state_estimates::StateEstimates;
pub use state_space::closed_loop_with_exits;

use crate::automata::{
    Alphabet, Automaton, Budget, Edge, Limited, Size, cluster_indices, compose, minimise, refs,
};
use crate::control::EventAttributes;
use state_space::{Extent, StateSpace};

/// The minimal automaton of the supremal sublanguage of `K ‖ Lm(G)` whose prefix closure is
/// controllable and normal with respect to `L(G)`. `G` is the product of `plants`, which may
/// block, and `K` that of `specs`. It has no states if there is no supervisor.
pub fn supremal(
    plants: &[&Automaton],
    specs: &[&Automaton],
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Automaton> {
    let parts = [plants, specs].concat();
    let groups = cluster_indices(&parts, |_| true);
    if groups.len() < 2 {
        return minimise(supremal_unminimised(plants, specs, attributes, budget)?, budget);
    }
    // Problems that share no event are solved apart, so the size of the whole is known early.
    let (events, mut factors) = (Alphabet::of(plants.iter().copied()), Vec::new());
    for group in groups {
        let own: Vec<_> = group.iter().map(|&at| parts[at]).collect();
        let (plants, specs) = own.split_at(group.partition_point(|&at| at < plants.len()));
        match supremal(plants, specs, attributes, budget) {
            Ok(factor) if factor.is_empty() => return Ok(Automaton::empty(events)),
            factor => factors.push(factor),
        }
    }
    let factors = factors.into_iter().collect::<Limited<Vec<_>>>()?;
    compose_independent(&factors, budget).map_err(|limit| limit.growing(&events))
}

/// The product of minimal, trim automata that share no event, which is minimal too. Its size is
/// known beforehand, so one that passes the limit is refused before it is built.
fn compose_independent(factors: &[Automaton], budget: &Budget) -> Limited<Automaton> {
    let mut size = Size::ONE;
    for factor in factors {
        size = size.beside(factor.size()).unwrap_or(Size { transitions: usize::MAX, ..size });
        let bytes = size.transitions.saturating_mul(size_of::<Edge>());
        budget.hold(size.states, bytes)?;
    }
    compose(&refs(factors), budget)
}

/// Like [`supremal`], but it may have equivalent states and unreachable ones.
pub fn supremal_unminimised(
    plants: &[&Automaton],
    specs: &[&Automaton],
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Automaton> {
    let specs = local_pruning::prune_specs(plants, specs, attributes, budget);
    let space =
        StateSpace::explore(plants, &refs(&specs), attributes, Extent::UpToLostStates, budget)?;
    let (graph, ranks) = match space.second_pass(attributes, budget)? {
        Some((estimates, ranks)) => (estimates.graph, ranks),
        None => (space.graph, space.ranks),
    };
    Ok(graph.retain_states(|state| ranks.is_alive(state)))
}
