//! All supervisors running with all plants.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::assessment::check_nonblocking;
use super::coordination::coordinate;
use super::optimality::{Ground, compare};
use super::{AutomataProblem, explain};
use crate::automata::{Alphabet, Automaton, Budget, Event, refs};
use crate::control::{Answer, Proof, Together};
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

/// `whole` has all plants and the specs of all `supervisors`, and observes what any of them does.
/// `members` has an entry for each.
pub fn together(
    whole: &AutomataProblem,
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
                (nonblocking, coordinators) = (Answer::Holds(Proof::Construction), found)
            }
            Ok(None) => cannot_coordinate = true,
            Err(limit) => nonblocking = Answer::Unknown(Some(limit)),
        }
    }
    let optimal = if !nonblocking.holds() {
        Answer::Unknown(())
    } else if each_contains_the_optimum(whole, members) {
        Answer::Holds(Ground::LocalOptima)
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
pub fn each_contains_the_optimum(whole: &AutomataProblem, members: &[LocalSupervisor]) -> bool {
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
