//! Chooses a high-level alphabet that provably loses nothing.

use super::Problem;
use super::conditions::{moc, restore_moc};
use super::hiding::hide_most;
use crate::automata::{Alphabet, Budget, Stage, fold};
use crate::thresholds::Allowance;

/// The specs' events, and the rest of their families in the plants that the specs touch, so that
/// the alphabet of a line of like machines reads `load, unload`.
pub fn starting_alphabet(problem: &Problem) -> Alphabet {
    let spec_events = problem.spec_events();
    let touched = problem.plants().into_iter().filter(|p| p.alphabet().intersects(&spec_events));
    problem.whole_families(&spec_events).intersection(&Alphabet::of(touched))
}

/// Extends `start` until the projection is an observer, locally control consistent and MOC. If
/// that takes too long, the answer is every event, for which all three are trivial.
pub fn sufficient_alphabet(problem: &Problem, start: &Alphabet, budget: &Budget) -> Alphabet {
    let (plants, powers) = (problem.plants(), &problem.powers);
    let mut high = start.clone();
    let ceiling = Some(budget.units(Allowance::LargestMerge));
    budget.within(Allowance::ChoosingAlphabet, || {
        loop {
            let hide = |stage: Stage| {
                hide_most(&stage.automaton, &stage.local, Some(powers), budget).map(Some)
            };
            let Ok(Some(parts)) = fold(&plants, &high, ceiling, budget, hide) else {
                return problem.events();
            };
            high = Alphabet::of(&parts);
            let check = || moc(&plants, &powers.observable, &high, budget);
            if budget.within(Allowance::MocOfChoice, check).holds() {
                return high;
            }
            // More events may undo the observer property, hence the loop.
            high = high.union(&restore_moc(problem, &high, budget));
        }
    })
}
