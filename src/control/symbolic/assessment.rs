//! One problem from start to finish on diagrams: the supervisor and its guarantees, in the shape
//! that the explicit engine gives them.

use std::sync::Arc;

use super::level::AbstractProblem;
use super::never_allowed::never_allowed;
use super::{Abstracting, Bounded, Synthesis, SystemProblem};
use crate::automata::{Alphabet, Budget, Event, Run};
use crate::control::conflicts::obstacle;
use crate::control::explicit::choice::remedy;
use crate::control::explicit::conditions::Conditions;
use crate::control::explicit::optimality::ground_in_conditions;
use crate::control::{
    Answer, Chain, Engine, Explanation, Ground, Obstacle, Optimality, Proof, Solution, Supervisor,
    SynthesisResult,
};
use crate::system::encoding::{BigUint, StateSpace};
use crate::system::{ComponentId, Expr, Guards, System};
use crate::thresholds::Allowance;

/// Without an abstraction, this solves the whole plant.
pub fn assess(
    problem: &SystemProblem,
    abstracting: Option<&Abstracting>,
    budget: &Budget,
) -> Solution {
    let (high, conditions, outcome) = match abstracting {
        None => (problem.events(), Conditions::trivial(), on_plant(problem, budget)),
        Some(it) => {
            let conditions = Conditions::check(&it.unfolded, &it.high, budget);
            let outcome = on_abstraction(problem, it, &conditions, budget);
            (it.high.clone(), conditions, outcome)
        }
    };
    let culprit = outcome.as_ref().err().map(|overflow| overflow.culprit.clone());
    let outcome = outcome.map_err(|overflow| overflow.exhausted);
    Solution { culprit, ..Solution::new(Engine::Symbolic, high, conditions, outcome) }
}

fn on_plant(problem: &SystemProblem, budget: &Budget) -> Bounded<SynthesisResult> {
    let mut synthesis = Synthesis::new(problem, budget)?;
    let solution = synthesis.solution()?;
    let mut result = SynthesisResult::without_supervisor(Answer::Holds(Ground::Flat));
    result.closed_loop_states = Some(solution.states);
    let Some(guards) = solution.supervisor else {
        result.cause = synthesis.explanation(&[]);
        return Ok(result);
    };
    result.supervisor = Supervisor::Guards(Arc::new(guards));
    result.nonblocking = Answer::Holds(Proof::Construction);
    let effort = budget.units(Allowance::SymbolicNotes) + budget.spent();
    result.never_allowed = budget.capped(effort, || {
        let happening = synthesis.possible_events().ok()?.difference(&solution.never_allowed);
        let supervisors = std::slice::from_ref(&result.supervisor);
        Some(never_allowed(problem, supervisors, &happening, Some(&mut synthesis), budget))
    });
    Ok(result)
}

impl Synthesis<'_> {
    /// [`explain`](Self::explain), for a supervisor of the plant itself.
    pub(super) fn explanation(&mut self, run: &[Event]) -> Option<Explanation> {
        self.explain(run).ok().flatten().map(|found| self.with_obstacle(found))
    }

    /// Completes an answer of [`explain`](Self::explain).
    pub fn with_obstacle(&self, (start, chain): (Run, Chain)) -> Explanation {
        let mut problem = self.problem.clone();
        problem.specs.retain(|&id| id < self.first_observer);
        let witness = chain.run.clone();
        let obstacle = obstacle(&problem, &chain, self.encoding.diagrams.budget())
            .map(|way| Obstacle { witness: [&witness[..], &way].concat(), way });
        Explanation { chain, start, is_abstract: false, optimum_allows: false, obstacle, witness }
    }
}

fn on_abstraction(
    problem: &SystemProblem,
    abstracting: &Abstracting,
    conditions: &Conditions,
    budget: &Budget,
) -> Bounded<SynthesisResult> {
    let level = AbstractProblem::new(problem, abstracting, budget)?;
    let mut result = SynthesisResult::without_supervisor(Answer::Unknown(()));
    if let Some(guards) = level.solve(budget)? {
        result.supervisor = Supervisor::Guards(Arc::new(guards));
        check_closed_loop(problem, conditions.observer.holds(), &mut result, budget);
    } else {
        result.closed_loop_states = Some(Default::default());
        result.cause = explain(problem, Some(abstracting), &[], budget);
    }
    if result.supervisor.is_empty() || result.nonblocking.holds() {
        let Abstracting { unfolded, high, .. } = abstracting;
        // The conditions were checked with no start refused, and on the start events in their order.
        let accepts_all = result.supervisor.guards().is_some_and(|it| it.start == Expr::TRUE);
        let low = unfolded.events().difference(high);
        let apply = accepts_all
            || problem.system.after_start(&low) == low
                && !problem.system.hides_start_before_seen_one(&problem.observable);
        let by_conditions =
            ground_in_conditions(unfolded, high, conditions.premises).filter(|_| apply);
        let supervisors = std::slice::from_ref(&result.supervisor);
        result.optimal =
            by_conditions.map_or_else(|| compare(problem, supervisors, budget), Answer::Holds);
    }
    if !result.optimal.holds() {
        result.remedy = remedy(&abstracting.unfolded, &abstracting.high, budget);
    }
    Ok(result)
}

/// Searches the closed loop of a high-level supervisor with the real plant.
fn check_closed_loop(
    problem: &SystemProblem,
    is_observer: bool,
    result: &mut SynthesisResult,
    budget: &Budget,
) {
    budget.begin("checking that the closed loop is nonblocking");
    let supervisors = [result.supervisor.clone()];
    let (system, members, _) = problem.under(&supervisors);
    let mut search = || {
        let mut space = StateSpace::new(&system, &members, budget)?;
        result.closed_loop_states = space.states_before(problem.system.components.len()).ok();
        let block = if is_observer { None } else { space.find_dead_end()? };
        let happening = space.possible_events().ok().filter(|_| block.is_none());
        let notes = |it: Alphabet| never_allowed(problem, &supervisors, &it, None, budget);
        result.never_allowed = budget.within(Allowance::SymbolicNotes, || happening.map(notes));
        Bounded::Ok(block)
    };
    result.nonblocking = match is_observer {
        true => {
            let _ = budget.within(Allowance::SymbolicClosedLoop, search);
            Answer::Holds(Proof::Observer)
        }
        false => match search() {
            Ok(None) => Answer::Holds(Proof::Search),
            Ok(Some(run)) => Answer::Violated(run),
            Err(overflow) => Answer::Unknown(Some(overflow.exhausted)),
        },
    };
}

/// The combinations of the model's states and values that the plants reach under `supervisor`.
pub fn closed_loop_states(
    problem: &SystemProblem,
    supervisor: &Supervisor,
    budget: &Budget,
) -> Option<BigUint> {
    let (system, members, _) = problem.under(std::slice::from_ref(supervisor));
    StateSpace::new(&system, &members, budget)
        .ok()?
        .states_before(problem.system.components.len())
        .ok()
}

/// Whether `supervisors` allow every run of the optimum.
pub fn compare(problem: &SystemProblem, supervisors: &[Supervisor], budget: &Budget) -> Optimality {
    let search = || {
        let Some(optimum) = super::solve(problem, budget)?.supervisor else { return Ok(None) };
        lost_run(problem, &optimum, supervisors, budget)
    };
    budget.begin("comparing with the optimum");
    match budget.within(Allowance::SymbolicOptimum, search) {
        Ok(None) => Answer::Holds(Ground::Comparison),
        Ok(Some(run)) => Answer::Violated(run),
        Err(_) => Answer::Unknown(()),
    }
}

/// A run that `optimum` allows and one of `supervisors` refuses. It is empty if one does not exist.
pub(super) fn lost_run(
    problem: &SystemProblem,
    optimum: &Guards,
    supervisors: &[Supervisor],
    budget: &Budget,
) -> Bounded<Option<Run>> {
    if supervisors.iter().any(Supervisor::is_empty) {
        return Ok(Some(Run::new()));
    }
    let (mut system, mut members, judges) = problem.under(supervisors);
    members.extend(optimum.append_to(&mut system));
    StateSpace::new(&system, &members, budget)?.find_objection(&judges, &problem.events())
}

/// Why the supervisor refuses `run`, as [`explain`](crate::control::explicit::explain) tells it.
pub fn explain(
    problem: &SystemProblem,
    abstracting: Option<&Abstracting>,
    run: &[Event],
    budget: &Budget,
) -> Option<Explanation> {
    let Some(abstracting) = abstracting else {
        return Synthesis::new(problem, budget).ok()?.explanation(run);
    };
    let on_plant = || {
        let mut synthesis = Synthesis::new(problem, budget).ok()?;
        // A closed loop that blocks has runs outside the optimum.
        for length in 0..run.len() {
            synthesis.explain(&run[..length]).ok()?.is_none().then_some(())?;
        }
        Some(synthesis.explain(run).ok()?.map(|found| synthesis.with_obstacle(found)))
    };
    let optimum_allows = match budget.within(Allowance::SymbolicOptimum, on_plant) {
        Some(Some(found)) => return Some(found),
        answer => answer.is_some(),
    };
    let level = AbstractProblem::new(problem, abstracting, budget).ok()?;
    Some(Explanation { optimum_allows, ..level.explain(run, budget)? })
}

impl SystemProblem {
    /// Those that a plant names.
    pub fn events(&self) -> Alphabet {
        self.system.events_of(&self.plants)
    }

    /// The system with `supervisors` appended, its members, and those of them that were appended.
    pub(super) fn under(
        &self,
        supervisors: &[Supervisor],
    ) -> (System, Vec<ComponentId>, Vec<ComponentId>) {
        let mut system = self.system.clone();
        let added: Vec<_> = supervisors.iter().flat_map(|it| it.append_to(&mut system)).collect();
        (system, [self.members(), added.clone()].concat(), added)
    }
}
