//! Chooses a high-level alphabet that provably loses nothing.

use super::AutomataProblem;
use super::conditions::{moc, restore_moc};
use super::hiding::hide_most;
use super::level::Abstracted;
use super::reference::Reference;
use crate::automata::{Alphabet, Budget, Limited, Stage, fold};
use crate::thresholds::{Allowance, Cutoff};

/// The specs' events, and the rest of their families in the plants that the specs touch, so that
/// the alphabet of a line of like machines reads `load, unload`.
fn starting_alphabet(problem: &AutomataProblem) -> Alphabet {
    let spec_events = problem.spec_events();
    let touched = problem.plants().into_iter().filter(|p| p.alphabet().intersects(&spec_events));
    problem.whole_families(&spec_events).intersection(&Alphabet::of(touched))
}

/// Extends `start` until the projection is an observer, locally control consistent and MOC. If
/// that takes too long, the answer is every event, for which all three are trivial.
pub fn sufficient_alphabet(
    problem: &AutomataProblem,
    start: &Alphabet,
    budget: &Budget,
) -> Alphabet {
    let (plants, attributes) = (problem.plants(), &problem.attributes);
    let mut high = start.clone();
    let ceiling = Some(budget.units(Allowance::LargestMerge));
    budget.within(Allowance::ChoosingAlphabet, || {
        loop {
            let hide = |stage: Stage| {
                hide_most(&stage.automaton, &stage.local, Some(attributes), budget).map(Some)
            };
            let Ok(Some(parts)) = fold(&plants, &high, ceiling, budget, hide) else {
                return problem.events();
            };
            high = Alphabet::of(&parts);
            let check = || moc(&plants, &attributes.observable, &high, budget);
            if budget.within(Allowance::MocOfChoice, check).holds() {
                return high;
            }
            // More events may undo the observer property, hence the loop.
            high = high.union(&restore_moc(problem, &high, budget));
        }
    })
}

/// An alphabet that loses nothing, and the solution on it.
pub fn choose_and_synthesise(
    problem: &AutomataProblem,
    budget: &Budget,
) -> (Alphabet, Limited<Abstracted>) {
    budget.begin("choosing the abstraction");
    let start = starting_alphabet(problem);
    let high = sufficient_alphabet(problem, &start, budget);
    match budget.within(Allowance::ChosenSynthesis, || Abstracted::of(problem, &high, budget)) {
        Ok(level) => {
            let level = thin_out(problem, level, &start, budget);
            (level.high.clone(), Ok(level))
        }
        Err(limit) => (high, Err(limit)),
    }
}

/// Drops events that the conditions asked for but that this spec turns out not to need.
fn thin_out(
    problem: &AutomataProblem,
    optimal: Abstracted,
    start: &Alphabet,
    budget: &Budget,
) -> Abstracted {
    let reference = Reference {
        plants: &optimal.plants,
        specs: problem.specs(),
        closed_loop: &optimal.supervisor,
    };
    let mut thinnest: Option<Abstracted> = None;
    let is_affordable = optimal.supervisor.size().transitions < Cutoff::LargestThinned.get();
    budget.within(Allowance::Thinning, || {
        let optional = optimal.high.difference(start);
        for event in optional.iter().take_while(|_| is_affordable && !budget.is_spent()) {
            let best = thinnest.as_ref().unwrap_or(&optimal);
            let high = best.high.filter(|other| other != event);
            if let Some(level) = reference.reproduce(&high, &problem.attributes, budget)
                && !level.supervisor.is_empty()
                && level.supervisor.size() <= best.supervisor.size()
                && moc(&problem.plants(), &problem.attributes.observable, &high, budget).holds()
            {
                thinnest = Some(level);
            }
        }
    });
    thinnest.unwrap_or(optimal)
}

/// Whole families to add to `high` so that the closed loop is the optimum.
pub fn remedy(problem: &AutomataProblem, high: &Alphabet, budget: &Budget) -> Alphabet {
    let with_families =
        |events: &Alphabet| problem.whole_families(&events.difference(high)).union(high);
    let mut enough = sufficient_alphabet(problem, high, budget);
    while with_families(&enough) != enough {
        enough = sufficient_alphabet(problem, &with_families(&enough), budget);
    }
    let fewer = || without_needless_families(problem, high, enough, budget);
    budget.within(Allowance::ThinningRemedy, fewer).difference(high)
}

/// `enough` gives the optimum. Drops each family outside `high` without which it still does.
fn without_needless_families(
    problem: &AutomataProblem,
    high: &Alphabet,
    mut enough: Alphabet,
    budget: &Budget,
) -> Alphabet {
    let Ok(optimal) = Abstracted::of(problem, &enough, budget) else { return enough };
    let reference = Reference {
        plants: &optimal.plants,
        specs: problem.specs(),
        closed_loop: &optimal.supervisor,
    };
    for family in problem.families.iter().take_while(|_| !budget.is_spent()) {
        let fewer = enough.difference(&family.difference(high));
        if fewer != enough && reference.reproduce(&fewer, &problem.attributes, budget).is_some() {
            enough = fewer;
        }
    }
    enough
}
