//! A small set of events whose promotion to the high level restores MOC.

use super::moc;
use crate::automata::{Alphabet, Budget};
use crate::control::explicit::AutomataProblem;
use crate::thresholds::Allowance;

/// The events to add to `high`, in whole families. MOC is proved for the result: with every
/// observable event high it holds by the alphabets, and each family is left out only on a proof.
pub fn restore_moc(problem: &AutomataProblem, high: &Alphabet, budget: &Budget) -> Alphabet {
    let (plants, observable) = (problem.plants(), &problem.attributes.observable);
    let restores = |added: &Alphabet| {
        let check = || moc(&plants, observable, &high.union(added), budget).holds();
        budget.within(Allowance::MocRepairTrial, check)
    };
    let low = problem.events().difference(high);
    let everything = problem.whole_families(&low.intersection(observable)).intersection(&low);
    let mut families: Vec<Alphabet> =
        problem.families.iter().map(|f| f.intersection(&everything)).collect();
    families.retain(|family| !family.is_empty());
    crate::sorting::by_key(&mut families, Alphabet::len);
    let single =
        || families.iter().take_while(|_| !budget.is_spent()).find(|family| restores(family));
    if let Some(family) = budget.within(Allowance::MocRepairByOneFamily, single) {
        return family.clone();
    }
    budget.within(Allowance::MocRepairByDropping, || {
        let mut added = everything;
        for family in families.iter().rev().take_while(|_| !budget.is_spent()) {
            let fewer = added.difference(family);
            if restores(&fewer) {
                added = fewer;
            }
        }
        added
    })
}
