//! The search behind the observer property, LCC and LOC.
//!
//! Clusters share no low-level event, so each makes its low-level moves alone. The whole plant then
//! misses a continuation exactly where it is required of every cluster and some cluster lacks it.

use crate::automata::{Automaton, Budget, Limited, Run, find_marked, refs};
use crate::control::prospects::{Demand, Prospects};

/// After `run` the high level expects `continuation`, which the plant cannot reach as the condition requires.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unmet {
    pub run: Run,
    pub demand: Demand,
}

/// For each state of one cluster, the continuations that a condition requires and those that it has.
pub struct Survey {
    pub automaton: Automaton,
    pub asked: Prospects,
    pub met: Prospects,
}

pub fn find_unmet(
    surveys: &[Survey],
    matters: impl Fn(Demand) -> bool,
    budget: &Budget,
) -> Limited<Option<Unmet>> {
    for (culprit, Survey { automaton, asked, met }) in surveys.iter().enumerate() {
        budget.charge(automaton.state_count())?;
        let mut tried = Vec::new();
        for demand in automaton.states().flat_map(|state| asked.beyond(met, state)) {
            if !matters(demand) || tried.contains(&demand) {
                continue;
            }
            tried.push(demand);
            let mut goals = Vec::new();
            for (index, survey) in surveys.iter().enumerate() {
                budget.charge(survey.automaton.state_count())?;
                goals.push(survey.automaton.clone().with_marking(|state| {
                    survey.asked.meets(state, demand)
                        && !(index == culprit && met.meets(state, demand))
                }));
            }
            if let Some(run) = find_marked(&refs(&goals), budget)? {
                return Ok(Some(Unmet { run, demand }));
            }
        }
    }
    Ok(None)
}
