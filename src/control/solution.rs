//! One problem from start to finish: the alphabet, its conditions, the supervisor, its guarantees.

use std::sync::Arc;

use super::choice::{choose_and_synthesise, remedy};
use super::conditions::Conditions;
use super::explanation::{Explanation, explain};
use super::growth::{FirstAttempt, first_attempt};
use super::level::Level;
use super::optimality::{Ground, Optimality, judge};
use super::symbolic::{BigUint, Culprit};
use super::{Coordinator, Engine, Form, NeverAllowed, Problem, Together, Verdict, find_block};
use crate::automata::{Alphabet, Automaton, Budget, Exhausted, Growth, Limited, Run, Size};

/// Where the high-level alphabet comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HighLevel {
    Flat,
    /// Holds the specs' events, and only the plants'.
    Declared(Alphabet),
    Auto,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub engine: Engine,
    pub high: Alphabet,
    pub conditions: Conditions,
    /// The conditions stand even if synthesis passes a limit.
    pub outcome: Limited<SynthesisResult>,
    /// Set if the declared abstraction costs far more than synthesis on the plant itself.
    pub growth: Option<Growth>,
    /// What grew, if the symbolic engine passed a limit.
    pub culprit: Option<Culprit>,
}

/// A supervisor and its guarantees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SynthesisResult {
    /// The high-level plant, as a product. Only the explicit engine gives it.
    pub plants: Vec<Automaton>,
    pub plant_size: Option<Size>,
    pub supervisor: Form,
    /// Unknown, with no limit to name, if there is no supervisor.
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    /// Events that make the result optimal if they become high-level; empty if none are needed.
    pub remedy: Alphabet,
    /// Why there is no supervisor, if there is none and the budget sufficed to tell.
    pub cause: Option<Explanation>,
    /// The symbolic engine finds these two while it has its diagrams. For the explicit one they are
    /// questions of their own.
    pub closed_loop_states: Option<BigUint>,
    pub never_allowed: Option<NeverAllowed>,
}

impl SynthesisResult {
    pub(super) fn without_supervisor(optimal: Optimality) -> Self {
        Self {
            plants: Vec::new(),
            plant_size: None,
            supervisor: Form::none(),
            nonblocking: Verdict::Unknown(None),
            optimal,
            remedy: Alphabet::default(),
            cause: None,
            closed_loop_states: None,
            never_allowed: None,
        }
    }
}

pub type Nonblocking = Verdict<Run, Proof, Option<Exhausted>>;

/// How a closed loop was shown to be nonblocking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Construction,
    Observer,
    Search,
}

pub fn solve(problem: &Problem, high_level: &HighLevel, budget: &Budget) -> Solution {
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
    let level = level.unwrap_or_else(|| Level::of(problem, &high, budget));
    let is_chosen = *high_level == HighLevel::Auto;
    let outcome =
        level.map(|level| assess(problem, level, &conditions, is_chosen, growth.is_some(), budget));
    Solution { engine: Engine::Explicit, high, conditions, outcome, growth, culprit: None }
}

impl Solution {
    /// A coordinator works only with the others, so it has their guarantees. Its conditions were
    /// kept step by step, and are not checked as a whole.
    pub fn of_coordinator(coordinator: &Coordinator, together: &Together) -> Self {
        let supervisor = Form::Automaton(Arc::new(coordinator.supervisor.clone()));
        let high = coordinator.supervisor.alphabet();
        let mut solution = Self::of_coordinating(supervisor, high, together);
        if let Ok(outcome) = &mut solution.outcome {
            outcome.plants = vec![coordinator.plant.clone()];
            outcome.plant_size = Some(coordinator.plant.size());
        }
        solution
    }

    pub fn of_coordinating(supervisor: Form, high: &Alphabet, together: &Together) -> Self {
        let engine =
            if supervisor.guards().is_some() { Engine::Symbolic } else { Engine::Explicit };
        let outcome = Ok(SynthesisResult {
            supervisor,
            nonblocking: together.nonblocking.clone(),
            ..SynthesisResult::without_supervisor(together.optimal.clone())
        });
        let (high, conditions) = (high.clone(), Conditions::unchecked());
        Self { engine, high, conditions, outcome, growth: None, culprit: None }
    }

    /// Whether the limit was passed by making the abstraction, or because of it.
    pub fn is_abstraction_too_large(&self) -> bool {
        let is_abstracting = |limit: &Exhausted| limit.progress.step == Level::ABSTRACTING;
        self.outcome.as_ref().is_err_and(|limit| self.growth.is_some() || is_abstracting(limit))
    }
}

/// Proves or refutes the guarantees of a supervisor. A chosen alphabet is already known to give
/// the optimal closed loop, so it needs no search.
fn assess(
    problem: &Problem,
    level: Level,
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
        Verdict::Unknown(None)
    } else if conditions.observer.holds() && !is_flat {
        Verdict::Holds(Proof::Observer)
    } else if is_flat || is_chosen {
        Verdict::Holds(Proof::Construction)
    } else {
        check_nonblocking(&[&problem.plants()[..], &control].concat(), budget)
    };
    let premises = conditions.premises;
    let optimal = if is_flat {
        Verdict::Holds(Ground::Flat)
    } else if is_chosen && !(premises.moc && premises.observer_and_lcc) {
        Verdict::Holds(Ground::Comparison)
    } else if is_empty || nonblocking.holds() {
        judge(problem, &level, &control, premises, budget)
    } else {
        Verdict::Unknown(())
    };
    let remedy =
        if optimal.holds() { Alphabet::default() } else { remedy(problem, &level.high, budget) };
    let cause =
        if is_empty { explain(problem, &level.high, &[], budget).unwrap_or(None) } else { None };
    let plant_size = level.plant_size(budget);
    let Level { plants, supervisor, .. } = level;
    SynthesisResult {
        plants,
        plant_size,
        supervisor: Form::Automaton(Arc::new(supervisor)),
        nonblocking,
        remedy,
        cause,
        ..SynthesisResult::without_supervisor(optimal)
    }
}

pub(super) fn check_nonblocking(parts: &[&Automaton], budget: &Budget) -> Nonblocking {
    budget.begin("checking that the closed loop is nonblocking");
    match find_block(parts, budget) {
        Ok(None) => Verdict::Holds(Proof::Search),
        Ok(Some(run)) => Verdict::Violated(run),
        Err(limit) => Verdict::Unknown(Some(limit)),
    }
}
