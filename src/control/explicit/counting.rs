//! How many combinations of states and values the closed loop of an automaton supervisor reaches.

use rustc_hash::FxHashSet;

use crate::automata::{Automaton, Budget, Limited, Product, State};
use crate::control::symbolic::{self, BigUint, Synthesis};
use crate::thresholds::Allowance;

/// `supervisor` is over all events. `components` have the states and values, and `gates` are marked
/// once the start is chosen. `optimum_of` is a problem that the supervisor is the optimum of.
pub fn closed_loop_states(
    supervisor: &Automaton,
    [components, gates]: [&[&Automaton]; 2],
    optimum_of: Option<&symbolic::SystemProblem>,
    budget: &Budget,
) -> Option<BigUint> {
    budget.begin("counting states");
    let one_by_one = || enumerate(supervisor, components, gates, budget).ok().map(BigUint::from);
    let on_diagrams = || Synthesis::new(optimum_of?, budget).ok()?.states().ok();
    let effort = budget.units_for(Allowance::CountingOnDiagrams, supervisor.size().transitions);
    budget
        .within(Allowance::CountingOneByOne, one_by_one)
        .or_else(|| budget.capped(effort, on_diagrams))
        .or_else(one_by_one)
}

fn enumerate(
    supervisor: &Automaton,
    components: &[&Automaton],
    gates: &[&Automaton],
    budget: &Budget,
) -> Limited<usize> {
    let product = Product::explore(&[components, gates, &[supervisor]].concat(), budget)?;
    let has_started = |&state: &State| {
        let mut gates = gates.iter().zip(components.len()..);
        gates.all(|(gate, at)| gate.is_marked(product.local(state, at)))
    };
    // Under partial observation, the supervisor tells apart runs that end in the same states.
    let mut distinct = FxHashSet::default();
    for state in product.automaton.states().filter(has_started) {
        distinct.insert(product.key_of_first(components.len(), state));
        budget.advance(1, distinct.len(), distinct.len() * 64)?;
    }
    Ok(distinct.len())
}
