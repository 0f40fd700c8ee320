//! Whether a closed loop is the low-level optimum, and on what ground.

use super::AutomataProblem;
use super::choice::sufficient_alphabet;
use super::level::Abstracted;
use super::synthesis::{supremal, supremal_unminimised};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Ending, Limited, Moves, Network, Run, SearchTree,
    refs,
};
use crate::control::{Answer, EventAttributes, Supervisor, symbolic};
use crate::system::Role;
use crate::thresholds::Allowance;
use std::sync::Arc;

/// The argument for maximal permissiveness. `docs/guarantees.md` has each in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ground {
    /// Nothing was abstracted.
    Flat,
    Conditions,
    ObservationsKept,
    MocAndControllable,
    SameAsFullyObserved,
    Comparison,
    /// Each supervisor is optimal for its own plant, which shares no forced event with another.
    LocalOptima,
}

/// The witness is a run that the optimal supervisor allows and this closed loop does not. It is
/// empty if the optimum exists and this supervisor does not.
pub type Optimality = Answer<Run, Ground>;

/// What the checks of the conditions found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Premises {
    pub moc: bool,
    /// The observer property, and LCC with unobservable low-level events as uncontrollable ones.
    pub observer_and_lcc: bool,
}

/// The cheapest ground first. The closed loop must be nonblocking or the supervisor empty. With the
/// plants, `control` gives that closed loop.
pub fn judge(
    problem: &AutomataProblem,
    level: &Abstracted,
    control: &[&Automaton],
    premises: Premises,
    budget: &Budget,
) -> Optimality {
    budget.begin("comparing with the optimum");
    let observable = &problem.attributes.observable;
    let same_when_fully_observed = || {
        let attributes = EventAttributes {
            observable: observable.union(&level.high),
            ..problem.attributes.clone()
        };
        let seeing_all = || supremal(&refs(&level.plants), &problem.specs(), &attributes, budget);
        budget
            .within(Allowance::FullyObservedSynthesis, seeing_all)
            .is_ok_and(|other| other == level.supervisor)
    };
    match ground_in_conditions(problem, &level.high, premises) {
        Some(ground) => Answer::Holds(ground),
        None if premises.observer_and_lcc && same_when_fully_observed() => {
            Answer::Holds(Ground::SameAsFullyObserved)
        }
        None => compare(problem, control, budget),
    }
}

/// The grounds that need no further synthesis, for a closed loop as in [`judge`].
pub fn ground_in_conditions(
    problem: &AutomataProblem,
    high: &Alphabet,
    premises: Premises,
) -> Option<Ground> {
    let EventAttributes { controllable, observable } = &problem.attributes;
    if premises.moc && premises.observer_and_lcc {
        Some(Ground::Conditions)
    } else if observable.intersection(&problem.events()).is_subset(high) {
        Some(Ground::ObservationsKept)
    } else {
        (premises.moc && high.is_subset(controllable)).then_some(Ground::MocAndControllable)
    }
}

/// Compares with the optimum itself: on the plant if that is small, since the lost run is then a
/// shortest one, else on an abstraction that is known to lose nothing, and last on diagrams.
pub fn compare(
    problem: &AutomataProblem,
    supervisors: &[&Automaton],
    budget: &Budget,
) -> Optimality {
    let on_plant = || lost_on(&problem.plants(), problem, supervisors, budget);
    let on_abstraction = || lost_on_abstraction(problem, supervisors, budget);
    let search = budget
        .within(Allowance::OptimumOnPlant, on_plant)
        .or_else(|_| budget.within(Allowance::OptimumOnAbstraction, on_abstraction));
    match search {
        Ok(None) => Answer::Holds(Ground::Comparison),
        Ok(Some(run)) => Answer::Violated(run),
        Err(_) => compare_on_diagrams(problem, supervisors, budget),
    }
}

/// A shortest run that the optimum for `plants` allows and one of `supervisors` refuses.
fn lost_on(
    plants: &[&Automaton],
    problem: &AutomataProblem,
    supervisors: &[&Automaton],
    budget: &Budget,
) -> Limited<Option<Run>> {
    let optimum = supremal_unminimised(plants, &problem.specs(), &problem.attributes, budget)?;
    lost_run(&optimum, supervisors, budget)
}

fn lost_on_abstraction(
    problem: &AutomataProblem,
    supervisors: &[&Automaton],
    budget: &Budget,
) -> Limited<Option<Run>> {
    let needed = Alphabet::of(supervisors.iter().copied()).union(&problem.spec_events());
    let high = sufficient_alphabet(problem, &needed, budget);
    let abstraction = Abstraction::new(&problem.plants(), &high, budget)?;
    let Some(run) = lost_on(&abstraction.refs(), problem, supervisors, budget)? else {
        return Ok(None);
    };
    let lifted = abstraction.history.lift(&run, Ending::Anywhere, budget)?;
    Ok(Some(lifted.expect("the optimum's runs are the abstraction's")))
}

/// A shortest run of `optimum` that one of `supervisors` refuses.
fn lost_run(
    optimum: &Automaton,
    supervisors: &[&Automaton],
    budget: &Budget,
) -> Limited<Option<Run>> {
    if optimum.is_empty() || supervisors.iter().any(|supervisor| supervisor.is_empty()) {
        return Ok((!optimum.is_empty()).then(Run::new));
    }
    let mut network = Network::new(&[optimum], supervisors);
    let (mut table, mut state) = (network.table(), 0);
    let (mut moves, mut tree) = (Moves::default(), SearchTree::default());
    while (state as usize) < table.len() {
        network.moves(table.key(state), &mut moves);
        if let Some(&event) = moves.refused.first() {
            return Ok(Some([tree.run_to(state), vec![event]].concat()));
        }
        table.number(&mut moves);
        for (event, target) in moves.edges() {
            tree.discover(state, event, target);
        }
        budget.advance(moves.work, table.len(), optimum.bytes() + table.bytes())?;
        state += 1;
    }
    Ok(None)
}

/// Whether `supervisors` allow every run of the optimum.
fn compare_on_diagrams(
    problem: &AutomataProblem,
    supervisors: &[&Automaton],
    budget: &Budget,
) -> Optimality {
    let EventAttributes { controllable, observable } = problem.attributes.clone();
    let mut whole = symbolic::SystemProblem { controllable, observable, ..Default::default() };
    problem.plants.iter().for_each(|it| _ = whole.add_automaton(Role::Plant, it.clone()));
    problem.specs.iter().for_each(|it| _ = whole.add_automaton(Role::Spec, it.clone()));
    let forms = supervisors.iter().map(|&it| Supervisor::Automaton(Arc::new(it.clone())));
    symbolic::compare(&whole, &forms.collect::<Vec<_>>(), budget)
}
