//! Why a run is ruled out, on the level where that can best be told.

use super::{AutomataProblem, Reasons};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Ending, Event, Limited, Run, find_marked, refs,
};
use crate::control::{Chain, ChainEnd};
use crate::thresholds::Allowance;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub chain: Chain,
    /// The run that the chain starts from.
    pub start: Run,
    /// Whether the chain's runs are high-level strings.
    pub is_abstract: bool,
    /// Whether the low-level optimum is known to allow the run.
    pub optimum_allows: bool,
    /// For a chain that ends by blocking; `None` if the plant could not finish anyway.
    pub obstacle: Option<Obstacle>,
    /// A run of the plant to where the chain ends.
    pub witness: Run,
}

/// How the plant would go on to finish, up to the first event that a spec forbids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// From where the chain ends, on its level.
    pub way: Run,
    /// A run of the plant from the start, which ends with that event.
    pub witness: Run,
}

/// Why the supervisor on `high` refuses `run`, a run of the plant whose shorter prefixes it allows.
/// The empty run asks why there is no supervisor. `None` if the supervisor allows it.
pub fn explain(
    problem: &AutomataProblem,
    high: &Alphabet,
    run: &[Event],
    budget: &Budget,
) -> Limited<Option<Explanation>> {
    budget.begin("looking for the cause");
    let (plants, specs, attributes) = (problem.plants(), problem.specs(), &problem.attributes);
    let on_plant = || {
        let reasons = Reasons::new(&plants, &specs, attributes, budget)?;
        // A closed loop that blocks has runs outside the optimum.
        let before = run.split_last().map(|(_, before)| reasons.against(before, budget));
        match before.transpose()?.flatten() {
            Some(_) => Limited::Ok(None),
            None => reasons.against(run, budget).map(Some),
        }
    };
    let effort =
        if *high == problem.events() { u64::MAX } else { budget.units(Allowance::CauseOnPlant) };
    let optimum_allows = match budget.capped(effort, on_plant) {
        Ok(Some(Some(chain))) => {
            let (start, witness) = (run.to_vec(), chain.run.clone());
            let obstacle = way_to_obstacle(&plants, &specs, &chain, budget)
                .map(|way| Obstacle { witness: [&witness[..], &way].concat(), way });
            return Ok(Some(Explanation {
                chain,
                start,
                is_abstract: false,
                optimum_allows: false,
                obstacle,
                witness,
            }));
        }
        answer => answer == Ok(Some(None)),
    };
    let abstraction = Abstraction::new(&plants, high, budget)?;
    let start = high.project(run);
    let reasons = Reasons::new(&abstraction.refs(), &specs, attributes, budget)?;
    let Some(chain) = reasons.against(&start, budget)? else { return Ok(None) };
    let lift = |run: &[Event]| abstraction.history.lift(run, Ending::Anywhere, budget);
    let witness = lift(&chain.run)?.unwrap_or_default();
    let obstacle = way_to_obstacle(&abstraction.refs(), &specs, &chain, budget).and_then(|way| {
        Some(Obstacle { witness: lift(&[&chain.run[..], &way].concat()).ok()??, way })
    });
    Ok(Some(Explanation { chain, start, is_abstract: true, optimum_allows, obstacle, witness }))
}

fn way_to_obstacle(
    plants: &[&Automaton],
    specs: &[&Automaton],
    chain: &Chain,
    budget: &Budget,
) -> Option<Run> {
    if chain.end != ChainEnd::Blocks {
        return None;
    }
    let onward = |parts: &[&Automaton]| -> Option<Vec<_>> {
        parts.iter().map(|part| Some(part.starting_at(part.after(&chain.run)?))).collect()
    };
    let (mut parts, specs) = (onward(plants)?, onward(specs)?);
    // A lenient spec ignores what it forbids, and still has its say in what is marked.
    parts.extend(specs.iter().map(|spec| spec.completed(|state| state)));
    let mut way =
        budget.within(Allowance::Obstacle, || find_marked(&refs(&parts), budget)).ok()??;
    way.truncate(1 + specs.iter().filter_map(|spec| spec.first_refusal(&way)).min()?);
    Some(way)
}
