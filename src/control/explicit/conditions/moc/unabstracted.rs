//! The bounded searches on the plant itself.
//!
//! Hiding the events that are on neither tape can take exponential time in a small plant, as in the
//! two copies that OC asks about. A search that meets them on the way stops at a short witness.

use super::tapes::Tapes;
use super::{Kinds, MocVerdict, MocWitness};
use crate::automata::{Automaton, Budget, Limited, compose, lift_through};
use crate::control::Answer;
use crate::thresholds::Allowance;

pub fn search(plants: &[&Automaton], kinds: &Kinds, budget: &Budget) -> Limited<MocVerdict> {
    let prepare = || Tapes::new(compose(plants, budget)?.mark_all(), kinds, budget);
    let tapes = budget.within(Allowance::MocPlantProduct, prepare)?;
    let pair = match tapes.decide(Allowance::MocPlantSearch, budget) {
        Answer::Holds(method) => return Ok(Answer::Holds(method)),
        Answer::Unknown(searched) => return Ok(Answer::Unknown(searched)),
        Answer::Violated(pair) => pair,
    };
    let behind = |events, word| lift_through(&tapes.machine, events, word, |_| true, budget);
    let runs = behind(&kinds.observable, &pair.observed)?.zip(behind(&kinds.high, &pair.high)?);
    let is_confirmed = !tapes.writes(&pair, budget)?;
    Ok(match runs.filter(|_| is_confirmed) {
        Some((run, behind)) => Answer::Violated(MocWitness { run, high: pair.high, behind }),
        None => Answer::Unknown(super::Searched(None)),
    })
}
