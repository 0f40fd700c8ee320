//! Tries a task under several orders of the levels, since no estimate tells a good order for sure.
//! The trials are measured in work, so the same one wins on every machine.

use std::rc::Rc;

use super::orders::{ORDERS, Orders};
use super::{Bounded, Encoding, Scope};
use crate::automata::{Budget, Limited, Resource};
use crate::mdd::with_stack;
use crate::system::{ComponentId, System};
use crate::thresholds::Allowance;

/// The encoding on which `task` finished, and its result. The components from `first_observer` on
/// are the engine's own.
pub fn race<'a, T>(
    system: &System,
    members: &[ComponentId],
    first_observer: ComponentId,
    budget: &'a Budget<'a>,
    mut task: impl FnMut(&mut Encoding<'a>) -> Limited<T>,
) -> Bounded<(Encoding<'a>, T)> {
    let scope = Rc::new(Scope::new(system, members, budget)?);
    let mut orders = Orders::new(&scope, budget)?;
    let levels = orders.level_bound();
    let mut encode = |rank| {
        let mut encoding = Encoding::new(scope.clone(), orders.layout(rank, budget)?, budget);
        encoding.diagrams.keep_searches(true);
        Limited::Ok(encoding)
    };
    let mut turn = |encoding: &mut Encoding<'a>, work| {
        budget.capped(work, || encoding.complete().and_then(|()| task(encoding)))
    };
    let first_turns = [Allowance::FirstFavouriteTurn, Allowance::FirstRivalTurn];
    let mut turns = first_turns.map(|allowance| budget.units(allowance).max(1));
    let (mut winner, result) = with_stack(levels, || {
        // The favourite keeps its tables between turns, and so goes on near where it stopped.
        let (mut favourite, mut ranks) = (encode(0)?, Vec::from_iter(0..ORDERS));
        if let Ok(Some(())) = budget.attempt(turns[0], || favourite.complete()) {
            if let Ok(result) = turn(&mut favourite, budget.units(Allowance::FirstOrderTry)) {
                return Ok((favourite, result));
            } else if favourite.is_upside_down() {
                favourite = encode(1)?;
                ranks.swap(0, 1);
            }
        }
        loop {
            match turn(&mut favourite, turns[0]) {
                Ok(result) => return Ok((favourite, result)),
                Err(it)
                    if budget.is_spent() || it.resource == Resource::Memory && ranks.len() == 1 =>
                {
                    return Err(favourite.blame(it, first_observer));
                }
                Err(it) if it.resource == Resource::Memory => {
                    ranks.remove(0);
                    favourite = encode(ranks[0])?;
                    continue;
                }
                Err(_) => {}
            }
            for at in 1..ranks.len() {
                let Ok(mut rival) = encode(ranks[at]) else { break };
                rival.diagrams.bytes_elsewhere = favourite.diagrams.bytes();
                let outcome = turn(&mut rival, turns[1]);
                rival.diagrams.bytes_elsewhere = 0;
                if let Ok(result) = outcome {
                    return Ok((rival, result));
                } else if rival.diagrams.kept_searches() > favourite.diagrams.kept_searches() {
                    favourite = rival;
                    ranks.swap(0, at);
                }
            }
            turns = turns.map(|work| work.saturating_mul(4));
        }
    })?;
    winner.diagrams.keep_searches(false);
    Ok((winner, result))
}

impl Encoding<'_> {
    fn is_upside_down(&self) -> bool {
        let relations: Vec<_> = self.transitions.iter().map(|it| it.relation).collect();
        let start = self.diagrams.pick(&self.starts.initial);
        start.is_some_and(|start| self.diagrams.flows_down(&start, &relations) == Ok(true))
    }
}
