//! One problem from start to finish: the alphabet, its conditions, the supervisor, its guarantees.

use std::sync::Arc;

use super::choice::{choose_and_synthesise, remedy};
use super::conditions::Conditions;
use super::explanation::explain;
use super::growth::{FirstAttempt, first_attempt};
use super::level::Abstracted;
use super::optimality::{Ground, judge};
use super::{AutomataProblem, find_block};
use crate::automata::{Alphabet, Automaton, Budget};
use crate::control::{
    Answer, Engine, HighLevel, Nonblocking, Proof, Solution, Supervisor, SynthesisResult,
};

pub fn solve(problem: &AutomataProblem, high_level: &HighLevel, budget: &Budget) -> Solution {
    let (high, level, growth) = match high_level {
        HighLevel::Declared(high) if *high != problem.events() => {
            let FirstAttempt { level, growth } = first_attempt(problem, high, budget);
            (high.clone(), level.map(Ok), growth)
        }
        HighLevel::Declared(_) | HighLevel::Flat => (problem.events(), None, None),
        HighLevel::Auto => {
            let (high, level) = choose_and_synthesise(problem, budget);
            (high, Some(level), None)
        }
    };
    // The conditions come before any long synthesis, which may use up the budget.
    let conditions = Conditions::check(problem, &high, budget);
    let mut is_abstraction_too_large = false;
    let level = level.unwrap_or_else(|| {
        let plants = Abstracted::plants(&problem.plants(), &high, budget);
        is_abstraction_too_large = plants.is_err();
        Abstracted::on(plants?, &problem.specs(), &problem.attributes, &high, budget)
    });
    is_abstraction_too_large |= growth.is_some() && level.is_err();
    let is_chosen = *high_level == HighLevel::Auto;
    let outcome =
        level.map(|level| assess(problem, level, &conditions, is_chosen, growth.is_some(), budget));
    Solution {
        growth,
        is_abstraction_too_large,
        ..Solution::new(Engine::Explicit, high, conditions, outcome)
    }
}

/// Proves or refutes the guarantees of a supervisor. A chosen alphabet is already known to give
/// the optimal closed loop, so it needs no search.
fn assess(
    problem: &AutomataProblem,
    level: Abstracted,
    conditions: &Conditions,
    is_chosen: bool,
    has_grown: bool,
    budget: &Budget,
) -> SynthesisResult {
    let is_flat = level.high == problem.events();
    let is_empty = level.supervisor.is_empty();
    // The specs are far smaller than a supervisor that repeats an overgrown abstraction.
    let specs_suffice = has_grown && !is_empty && level.adds_nothing_to(&problem.specs(), budget);
    let control = if specs_suffice { problem.specs() } else { vec![&level.supervisor] };
    let nonblocking = if is_empty {
        Answer::Unknown(None)
    } else if conditions.observer.holds() && !is_flat {
        Answer::Holds(Proof::Observer)
    } else if is_flat || is_chosen {
        Answer::Holds(Proof::Construction)
    } else {
        check_nonblocking(&[&problem.plants()[..], &control].concat(), budget)
    };
    let premises = conditions.premises;
    let optimal = if is_flat {
        Answer::Holds(Ground::Flat)
    } else if is_chosen && !(premises.moc && premises.observer_and_lcc) {
        Answer::Holds(Ground::Comparison)
    } else if is_empty || nonblocking.holds() {
        judge(problem, &level, &control, premises, budget)
    } else {
        Answer::Unknown(())
    };
    let remedy =
        if optimal.holds() { Alphabet::default() } else { remedy(problem, &level.high, budget) };
    let cause =
        if is_empty { explain(problem, &level.high, &[], budget).unwrap_or(None) } else { None };
    let plant_size = level.plant_size(budget);
    let Abstracted { plants, supervisor, .. } = level;
    SynthesisResult {
        plants,
        plant_size,
        supervisor: Supervisor::Automaton(Arc::new(supervisor)),
        nonblocking,
        remedy,
        cause,
        ..SynthesisResult::without_supervisor(optimal)
    }
}

pub fn check_nonblocking(parts: &[&Automaton], budget: &Budget) -> Nonblocking {
    budget.begin("checking that the closed loop is nonblocking");
    match find_block(parts, budget) {
        Ok(None) => Answer::Holds(Proof::Search),
        Ok(Some(run)) => Answer::Violated(run),
        Err(limit) => Answer::Unknown(Some(limit)),
    }
}
