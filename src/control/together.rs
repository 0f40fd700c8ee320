//! All supervisors running with all plants.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::coordination::{Coordinator, coordinate};
use super::optimality::{Ground, Optimality, compare};
use super::solution::{Nonblocking, Outcome, Proof, check_nonblocking};
use super::{Explanation, Problem, Verdict, explain};
use crate::automata::{Alphabet, Automaton, Budget, Event, refs};
use crate::thresholds::Allowance;

/// A nonempty supervisor whose own closed loop is nonblocking.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub supervisor: Arc<Automaton>,
    /// Its plants, as indices into those of the whole problem.
    pub plants: Vec<usize>,
    pub observable: Alphabet,
    pub is_optimal: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Together {
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    pub coordinators: Vec<Coordinator>,
    /// Whether coordinators were asked for and none can help.
    pub is_hopeless: bool,
    /// Why not, if the whole problem has no supervisor and is small enough to tell.
    pub cause: Option<Explanation>,
}

impl Together {
    /// For a supervisor whose problem is the whole problem.
    pub fn alone(outcome: &Outcome) -> Self {
        let (nonblocking, optimal) = (outcome.nonblocking.clone(), outcome.optimal.clone());
        Self { nonblocking, optimal, coordinators: Vec::new(), is_hopeless: false, cause: None }
    }
}

/// `whole` has all plants and the members' specs, and observes what any member does.
pub fn together(
    whole: &Problem,
    members: &[Member],
    may_coordinate: bool,
    budget: &Budget,
) -> Together {
    let plants = whole.plants();
    let supervisors: Vec<&Automaton> = members.iter().map(|member| &*member.supervisor).collect();
    let mut nonblocking = check_nonblocking(&[&plants[..], &supervisors].concat(), budget);
    let (mut coordinators, mut is_hopeless) = (Vec::new(), false);
    if may_coordinate && nonblocking.witness().is_some() {
        budget.begin("synthesising coordinators");
        match coordinate(&plants, &supervisors, &whole.powers, budget) {
            Ok(Some(found)) => {
                (nonblocking, coordinators) = (Verdict::Holds(Proof::Construction), found)
            }
            Ok(None) => is_hopeless = true,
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
    let why = || {
        budget
            .within(Allowance::JointCause, || explain(whole, &whole.events(), &[], budget))
            .ok()?
    };
    let cause = is_hopeless.then(why).flatten();
    Together { nonblocking, optimal, coordinators, is_hopeless, cause }
}

/// The global optimum, projected to a member's plant, solves the member's problem if the member
/// sees all that is seen there and no other plant has a say in an event that cannot be disabled.
/// It then lies inside every closed loop, so a nonblocking whole is the optimum.
fn each_contains_the_optimum(whole: &Problem, members: &[Member]) -> bool {
    let plants = refs(&whole.plants);
    let users = |plants: &mut dyn Iterator<Item = &Automaton>| {
        let mut counts: FxHashMap<Event, usize> = FxHashMap::default();
        plants
            .flat_map(|plant| plant.alphabet().iter())
            .for_each(|e| *counts.entry(e).or_default() += 1);
        counts
    };
    let everywhere = users(&mut plants.iter().copied());
    members.iter().all(|member| {
        let inside = users(&mut member.plants.iter().map(|&index| plants[index]));
        member.is_optimal
            && inside.iter().all(|(&event, count)| {
                member.observable.contains(event) == whole.powers.observable.contains(event)
                    && (whole.powers.can_disable(event) || everywhere[&event] == *count)
            })
    })
}
