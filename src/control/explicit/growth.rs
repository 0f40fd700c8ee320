//! Notices a declared abstraction that costs far more than the plant that it stands for.
//!
//! A projection that is not an observer can have exponentially more states than its source (Wong,
//! *On the complexity of projections of discrete-event systems*, 1998).

use super::level::Abstracted;
use super::{AutomataProblem, supremal};
use crate::automata::{Alphabet, Automaton, Budget, Growth, compose};
use crate::thresholds::{Allowance, Cutoff};

#[derive(Default)]
pub struct FirstAttempt {
    /// `None` if the plant is large, or if this took too long.
    pub level: Option<Abstracted>,
    /// What grew, if synthesis on the plant itself has proved to be much cheaper.
    pub growth: Option<Growth>,
}

/// Solves the problem of a small plant on `high`, if that is quick, and reports any growth to the
/// budget's monitor before the long work begins.
pub fn first_attempt(problem: &AutomataProblem, high: &Alphabet, budget: &Budget) -> FirstAttempt {
    let (plants, specs, attributes) = (problem.plants(), problem.specs(), &problem.attributes);
    budget.begin("composing the plant");
    let Ok(plant) = budget.within(Allowance::SmallPlant, || compose(&plants, budget)) else {
        return FirstAttempt::default();
    };
    let source_states = plant.state_count();
    let attempt = || Abstracted::of(problem, high, budget);
    let level = budget.within(Allowance::PromptSynthesis, attempt);
    let grown = match &level {
        Ok(level) => {
            let states = level.plants.iter().map(Automaton::state_count).max().unwrap_or(0);
            let is_large = states > Cutoff::HarmlessAbstraction.get().max(source_states);
            is_large.then_some((Abstracted::ABSTRACTING, states))
        }
        Err(limit) => Some((limit.progress.step, limit.progress.states)),
    };
    let flat = || supremal(&plants, &specs, attributes, budget);
    let growth = grown
        .filter(|_| budget.within(Allowance::FlatTrial, flat).is_ok())
        .map(|(step, states)| Growth { step, states, source_states });
    budget.report_growth(growth);
    FirstAttempt { level: level.ok(), growth }
}
