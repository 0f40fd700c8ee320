//! Supervisors of either form running with all plants, on diagrams.

use std::sync::Arc;

use super::assessment::{compare, lost_run};
use super::never_allowed::never_allowed;
use super::{Bounded, Synthesis, SystemProblem};
use crate::automata::{Budget, Run};
use crate::control::{Answer, Ground, Proof, Supervisor, Together};
use crate::system::encoding::StateSpace;
use crate::thresholds::Allowance;

/// `whole` has all plants and all the specs of `supervisors`. `contain_optimum` says that each of
/// them is known to allow all that the optimum does.
pub fn together(
    whole: &SystemProblem,
    supervisors: &[Supervisor],
    [may_coordinate, contain_optimum]: [bool; 2],
    budget: &Budget,
) -> Together {
    let mut joint = Together::unknown();
    let checked = check(whole, supervisors, may_coordinate, &mut joint, budget);
    if let Err(overflow) = checked {
        joint.nonblocking = Answer::Unknown(Some(overflow.exhausted));
    }
    if joint.nonblocking.holds() && joint.coordinating_guards.is_none() {
        joint.optimal = match contain_optimum {
            true => Answer::Holds(Ground::LocalOptima),
            false => compare(whole, supervisors, budget),
        };
    }
    joint
}

fn check(
    whole: &SystemProblem,
    supervisors: &[Supervisor],
    may_coordinate: bool,
    joint: &mut Together,
    budget: &Budget,
) -> Bounded<()> {
    let Some(run) = find_block(whole, supervisors, joint, budget)? else { return Ok(()) };
    joint.nonblocking = Answer::Violated(run);
    if !may_coordinate {
        return Ok(());
    }
    // The optimum of the whole is a coordinator, unless a supervisor cuts its ways to finish.
    let mut synthesis = Synthesis::new(whole, budget)?;
    let Some(optimum) = synthesis.solution()?.supervisor else {
        (joint.cannot_coordinate, joint.cause) = (true, synthesis.explanation(&[]));
        return Ok(());
    };
    drop(synthesis);
    let coordinator = Arc::new(optimum);
    let all = [supervisors, &[Supervisor::Guards(coordinator.clone())]].concat();
    if find_block(whole, &all, joint, budget)?.is_some() {
        joint.cannot_coordinate = true;
        return Ok(());
    }
    joint.optimal = match lost_run(whole, &coordinator, supervisors, budget) {
        Ok(None) => Answer::Holds(Ground::Comparison),
        Ok(Some(run)) => Answer::Violated(run),
        Err(_) => Answer::Unknown(()),
    };
    joint.coordinating_guards = Some(coordinator);
    Ok(())
}

/// If there is no block, this is recorded in `joint`, with the events that are never allowed.
fn find_block(
    whole: &SystemProblem,
    supervisors: &[Supervisor],
    joint: &mut Together,
    budget: &Budget,
) -> Bounded<Option<Run>> {
    budget.begin("checking that the closed loop is nonblocking");
    let (system, members, _) = whole.under(supervisors);
    let mut space = StateSpace::new(&system, &members, budget)?;
    // Each supervisor may allow only starts that another refuses.
    let is_empty = space.states()? == Default::default();
    let block = if is_empty { Some(Run::new()) } else { space.find_dead_end()? };
    if block.is_none() {
        joint.nonblocking = Answer::Holds(Proof::Search);
        joint.never_allowed = budget.within(Allowance::SymbolicNotes, || {
            Some(never_allowed(whole, supervisors, &space.possible_events().ok()?, None, budget))
        });
    }
    Ok(block)
}
