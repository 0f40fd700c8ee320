//! Replaces each spec by its supervisor on the plants near it, so that synthesis on all plants
//! never enters most of the states that it would have to remove (after Åkesson, Flordal and Fabian,
//! *Exploiting modularity for synthesis and verification of supervisors*, 2002).

use std::borrow::Cow;

use super::supremal;
use crate::automata::{Alphabet, Automaton, Budget, Limited};
use crate::control::EventAttributes;
use crate::control::explicit::AutomataNeighbourhoods;
use crate::thresholds::Allowance;

/// Specs with the same supremal language.
pub fn prune_specs<'a>(
    plants: &[&Automaton],
    specs: &[&'a Automaton],
    attributes: &EventAttributes,
    budget: &Budget,
) -> Vec<Cow<'a, Automaton>> {
    if specs.len() < 2 {
        return specs.iter().copied().map(Cow::Borrowed).collect();
    }
    let neighbourhoods =
        AutomataNeighbourhoods::new(plants, |event| !attributes.can_disable(event));
    let prune = |&spec: &&'a Automaton| {
        if !refuses_a_forced_event(spec, attributes) {
            return Cow::Borrowed(spec);
        }
        let near: Vec<_> =
            neighbourhoods.of(spec.alphabet()).into_iter().map(|index| plants[index]).collect();
        let pruned = budget
            .within(Allowance::LocalPruning, || observing_all(&near, spec, attributes, budget));
        pruned.map_or(Cow::Borrowed(spec), Cow::Owned)
    };
    specs.iter().map(prune).collect()
}

fn refuses_a_forced_event(spec: &Automaton, attributes: &EventAttributes) -> bool {
    let refuses = |event| spec.states().any(|state| spec.target(state, event).is_none());
    attributes.forced(spec.alphabet()).iter().any(refuses)
}

/// The supervisor that observes every event of `plants`. If no other plant shares a forced event
/// with them, it allows all that the optimum for the whole does.
fn observing_all(
    plants: &[&Automaton],
    spec: &Automaton,
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Automaton> {
    let observable = Alphabet::of(plants.iter().copied());
    let controllable = observable.filter(|event| attributes.can_disable(event));
    supremal(plants, &[spec], &EventAttributes { controllable, observable }, budget)
}
