//! All supervisors running with all plants.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::coordination::{Coordinator, coordinate};
use super::optimality::{Ground, Optimality, compare};
use super::solution::{Nonblocking, Proof, SynthesisResult, check_nonblocking};
use super::{Explanation, NeverAllowed, Problem, Verdict, explain};
use crate::automata::{Alphabet, Automaton, Budget, Event, refs};
use crate::system::Guards;
use crate::thresholds::Allowance;

/// What is known of a nonempty supervisor whose own closed loop is nonblocking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LocalSupervisor {
    /// Its plants, as indices into those of the whole problem. A plant that only delays events, as a
    /// start gate does, counts as one of them.
    pub plants: Vec<usize>,
    /// Those of its problem.
    pub events: Alphabet,
    pub observable: Alphabet,
    pub is_optimal: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Together {
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    pub coordinators: Vec<Coordinator>,
    /// The symbolic engine's one coordinator, and the events that it found to be never allowed.
    pub coordinating_guards: Option<Arc<Guards>>,
    pub never_allowed: Option<NeverAllowed>,
    /// Whether coordinators were asked for and none can help.
    pub cannot_coordinate: bool,
    /// Why not, if the whole problem has no supervisor and is small enough to tell.
    pub cause: Option<Explanation>,
}

impl Together {
    /// For a supervisor whose problem is the whole problem.
    pub fn alone(outcome: &SynthesisResult) -> Self {
        let (nonblocking, optimal) = (outcome.nonblocking.clone(), outcome.optimal.clone());
        Self {
            nonblocking,
            optimal,
            never_allowed: outcome.never_allowed.clone(),
            ..Self::unknown()
        }
    }

    pub(super) fn unknown() -> Self {
        Self {
            nonblocking: Verdict::Unknown(None),
            optimal: Verdict::Unknown(()),
            coordinating_guards: None,
            never_allowed: None,
            coordinators: Vec::new(),
            cannot_coordinate: false,
            cause: None,
        }
    }
}

/// `whole` has all plants and the specs of all `supervisors`, and observes what any of them does.
/// `members` has an entry for each.
pub fn together(
    whole: &Problem,
    supervisors: &[Arc<Automaton>],
    members: &[LocalSupervisor],
    may_coordinate: bool,
    budget: &Budget,
) -> Together {
    let plants = whole.plants();
    let supervisors = refs(supervisors);
    let mut nonblocking = check_nonblocking(&[&plants[..], &supervisors].concat(), budget);
    let (mut coordinators, mut cannot_coordinate) = (Vec::new(), false);
    if may_coordinate && nonblocking.witness().is_some() {
        budget.begin("synthesising coordinators");
        match coordinate(&plants, &supervisors, &whole.attributes, budget) {
            Ok(Some(found)) => {
                (nonblocking, coordinators) = (Verdict::Holds(Proof::Construction), found)
            }
            Ok(None) => cannot_coordinate = true,
            Err(limit) => nonblocking = Verdict::Unknown(Some(limit)),
        }
    }
    let optimal = if !nonblocking.holds() {
        Verdict::Unknown(())
    } else if each_contains_the_optimum(whole, members) {
        Verdict::Holds(Ground::LocalOptima)
    } else {
        budget.begin("comparing with the optimum");
        let added = coordinators.iter().map(|coordinator| &coordinator.supervisor);
        compare(whole, &supervisors.into_iter().chain(added).collect::<Vec<_>>(), budget)
    };
    let why = || explain(whole, &whole.events(), &[], budget).unwrap_or(None);
    let cause = if cannot_coordinate { budget.within(Allowance::JointCause, why) } else { None };
    Together { nonblocking, optimal, coordinators, cannot_coordinate, cause, ..Together::unknown() }
}

/// The global optimum, projected to a supervisor's plant, solves that supervisor's problem if it
/// observes all that is observed there and no other plant shares an event that cannot be disabled.
/// It then lies inside every closed loop, so a nonblocking whole is the optimum.
pub fn each_contains_the_optimum(whole: &Problem, members: &[LocalSupervisor]) -> bool {
    let plants = refs(&whole.plants);
    let everywhere = count_users(plants.iter().copied());
    members.iter().all(|member| {
        let inside = count_users(member.plants.iter().map(|&index| plants[index]));
        member.is_optimal
            && member.events.iter().all(|event| {
                member.observable.contains(event) == whole.attributes.observable.contains(event)
                    && (whole.attributes.can_disable(event)
                        || everywhere.get(&event) == inside.get(&event))
            })
    })
}

/// For each event, how many of `plants` have it.
fn count_users<'a>(plants: impl Iterator<Item = &'a Automaton>) -> FxHashMap<Event, usize> {
    let mut counts = FxHashMap::default();
    for event in plants.flat_map(|plant| plant.alphabet().iter()) {
        *counts.entry(event).or_default() += 1;
    }
    counts
}
