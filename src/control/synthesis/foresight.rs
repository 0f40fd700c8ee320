//! Tightens each spec on its own few plants, so that the search never enters most doomed states.

use std::borrow::Cow;

use super::supremal;
use crate::automata::{Alphabet, Automaton, Budget};
use crate::control::{Neighbourhoods, Powers};
use crate::thresholds::Allowance;

/// Specs with the same supremal language. A spec that can refuse a forced event becomes its own
/// fully observed supervisor on a self-contained plant, which allows all that the optimum does.
pub fn tighten<'a>(
    plants: &[&Automaton],
    specs: &[&'a Automaton],
    powers: &Powers,
    budget: &Budget,
) -> Vec<Cow<'a, Automaton>> {
    if specs.len() < 2 {
        return specs.iter().copied().map(Cow::Borrowed).collect();
    }
    let neighbourhoods = Neighbourhoods::new(plants, |event| !powers.can_disable(event));
    let tightened = |spec: &Automaton| {
        let refuses = |event| spec.states().any(|state| spec.target(state, event).is_none());
        powers.forced(spec.alphabet()).iter().find(|&event| refuses(event))?;
        let near: Vec<_> = neighbourhoods.of(spec).into_iter().map(|index| plants[index]).collect();
        let observable = Alphabet::of(near.iter().copied());
        let seeing_all =
            Powers { controllable: observable.filter(|e| powers.can_disable(e)), observable };
        budget
            .within(Allowance::LocalPruning, || supremal(&near, &[spec], &seeing_all, budget))
            .ok()
    };
    specs.iter().map(|&spec| tightened(spec).map_or(Cow::Borrowed(spec), Cow::Owned)).collect()
}
