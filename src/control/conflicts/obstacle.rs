//! Where the specs keep the plant from finishing, on diagrams.

use super::{Restriction, demands, relaxed};
use crate::automata::{Budget, Run};
use crate::control::symbolic::SystemProblem;
use crate::control::{Chain, ChainEnd};
use crate::system::encoding::race;
use crate::system::{Rule, Stepper};
use crate::thresholds::Allowance;

/// For a chain that ends by blocking: how the plant would go on to a marked state, up to the first
/// event that a spec forbids. `None` if it could not finish anyway.
pub fn obstacle(problem: &SystemProblem, chain: &Chain, budget: &Budget) -> Option<Run> {
    if chain.end != ChainEnd::Blocks || problem.specs.is_empty() {
        return None;
    }
    // A lenient spec ignores what it forbids, and still has its say in what is marked.
    let forbidding = demands(problem).into_iter().filter(|it| match it.restriction {
        Restriction::Rule(at) => {
            !matches!(problem.system.components[it.spec].rules[at], Rule::Marked(_))
        }
        restriction => restriction != Restriction::Marking,
    });
    let SystemProblem { system, .. } = relaxed(problem, forbidding);
    let search = || {
        race(&system, &problem.members(), system.components.len(), budget, |encoding| {
            let starts = encoding.starts_of(&chain.run)?;
            let mut here = encoding.diagrams.and(&starts, &encoding.starts.legal)?;
            for &event in &chain.run {
                if let Some(at) = encoding.transition(event) {
                    here = encoding.diagrams.image(&here, encoding.transitions[at].relation)?;
                }
            }
            let (moves, all) = (encoding.legal_moves()?, encoding.diagrams.constant(true));
            let ahead = encoding.diagrams.reach(&here, moves.union, &all)?;
            let marked = encoding.marked(&ahead)?;
            if marked.is_empty() {
                return Ok(None);
            }
            let path = encoding.path([&here, &marked], &moves, &ahead)?;
            Ok(Some(encoding.events_of(&path)))
        })
    };
    let mut way = budget.within(Allowance::Obstacle, search).ok()?.1?;
    let stepper = Stepper::new(&problem.system);
    let mut at = stepper.after(&chain.run);
    let refused = way.iter().position(|&event| {
        let step = stepper.step(&at, event);
        at.apply(&step.changes);
        step.objections.iter().any(|it| problem.specs.contains(&it.component))
    })?;
    way.truncate(refused + 1);
    Some(way)
}
