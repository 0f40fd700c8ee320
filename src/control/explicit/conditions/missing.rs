//! The search behind the observer property, LCC and LOC.
//!
//! Clusters share no low-level event, so each makes its low-level moves alone. The whole plant then
//! misses a continuation exactly where it is required of every cluster and some cluster lacks it.

use crate::automata::{Automaton, Budget, Event, Limited, Run, find_marked, refs};
use crate::control::explicit::silent_reach::{Continuation, SilentReach};

/// After `run` the high level expects `continuation`, which the plant cannot reach as the condition
/// requires.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MissingContinuation {
    pub run: Run,
    pub continuation: Continuation,
}

/// For each state of one cluster, the continuations that a condition requires and those that it has.
pub struct Requirements {
    pub automaton: Automaton,
    pub required: SilentReach,
    pub possible: SilentReach,
}

pub fn find_missing(
    per_cluster: &[Requirements],
    matters: impl Fn(Continuation) -> bool,
    budget: &Budget,
) -> Limited<Option<MissingContinuation>> {
    for (culprit, Requirements { automaton, required, possible }) in per_cluster.iter().enumerate()
    {
        budget.charge(automaton.state_count())?;
        let mut tried = Vec::new();
        for continuation in automaton.states().flat_map(|state| required.beyond(possible, state)) {
            if !matters(continuation) || tried.contains(&continuation) {
                continue;
            }
            tried.push(continuation);
            let mut goals = Vec::new();
            for (index, requirements) in per_cluster.iter().enumerate() {
                budget.charge(requirements.automaton.state_count())?;
                goals.push(requirements.automaton.clone().with_marking(|state| {
                    requirements.required.reaches(state, continuation)
                        && !(index == culprit && possible.reaches(state, continuation))
                }));
            }
            if let Some(run) = find_marked(&refs(&goals), budget)? {
                return Ok(Some(MissingContinuation { run, continuation }));
            }
        }
    }
    Ok(None)
}

/// Two runs that look alike, after which the high level expects `event` of both, but which cannot
/// both get to it by low-level events that look alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocWitness {
    pub runs: [Run; 2],
    pub event: Event,
}
