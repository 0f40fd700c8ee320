//! One problem from start to finish: the alphabet, its conditions, the supervisor, its guarantees.

use std::sync::Arc;

use super::choice::{starting_alphabet, sufficient_alphabet};
use super::conditions::{
    LocWitness, LocalChecks, MocMethod, MocVerdict, OcVerdict, SpecProperties, Unmet, loc, moc, oc,
    restore_moc,
};
use super::explanation::{Explanation, explain};
use super::growth::{FirstAttempt, first_attempt};
use super::level::Level;
use super::optimality::{Ground, Optimality, Premises, judge};
use super::shrink::Reference;
use super::{Coordinator, Problem, Searched, Together, Verdict, find_block};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Exhausted, Growth, Limited, Run, Size, refs,
};
use crate::thresholds::{Allowance, Cutoff};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HighLevel {
    Flat,
    /// Holds the specs' events, and only the plants'.
    Declared(Alphabet),
    Auto,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub high: Alphabet,
    pub conditions: Conditions,
    /// The conditions stand even if synthesis passes a limit.
    pub outcome: Limited<Outcome>,
    /// Set if the declared abstraction costs far more than synthesis on the plant itself.
    pub growth: Option<Growth>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditions {
    pub moc: MocVerdict,
    /// Events that restore MOC if they become high-level; empty if it holds.
    pub moc_repair: Alphabet,
    pub observer: Verdict<Unmet>,
    pub lcc: Verdict<Unmet>,
    premises: Premises,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The high-level plant, as a product.
    pub plants: Vec<Automaton>,
    pub plant_size: Option<Size>,
    pub supervisor: Arc<Automaton>,
    /// Unknown, with no limit to name, if there is no supervisor.
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    /// Events that make the result optimal if they become high-level; empty if none are needed.
    pub remedy: Alphabet,
    /// Why there is no supervisor, if there is none and the budget sufficed to tell.
    pub cause: Option<Explanation>,
}

pub type Nonblocking = Verdict<Run, Proof, Option<Exhausted>>;

/// How a closed loop was shown to be nonblocking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Construction,
    Observer,
    Search,
}

/// The conditions that no guarantee needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FurtherConditions {
    pub oc: OcVerdict,
    pub loc: Verdict<LocWitness>,
    pub low_level: SpecProperties,
    pub high_level: SpecProperties,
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
    let level = level.unwrap_or_else(|| synthesise(problem, &high, budget));
    let is_chosen = *high_level == HighLevel::Auto;
    let outcome =
        level.map(|level| assess(problem, level, &conditions, is_chosen, growth.is_some(), budget));
    Solution { high, conditions, outcome, growth }
}

fn synthesise(problem: &Problem, high: &Alphabet, budget: &Budget) -> Limited<Level> {
    Level::solve(&problem.plants(), &problem.specs(), &problem.powers, high, budget)
}

fn choose_and_synthesise(problem: &Problem, budget: &Budget) -> (Alphabet, Limited<Level>) {
    budget.begin("choosing the abstraction");
    let start = starting_alphabet(problem);
    let high = sufficient_alphabet(problem, &start, budget);
    match budget.within(Allowance::ChosenSynthesis, || synthesise(problem, &high, budget)) {
        Ok(level) => {
            let level = thin_out(problem, level, &start, budget);
            (level.high.clone(), Ok(level))
        }
        Err(limit) => (high, Err(limit)),
    }
}

/// Drops events that the conditions asked for but that this spec turns out not to need.
fn thin_out(problem: &Problem, optimal: Level, start: &Alphabet, budget: &Budget) -> Level {
    let reference = Reference {
        plants: &optimal.plants,
        specs: problem.specs(),
        closed_loop: &optimal.supervisor,
    };
    let mut thinnest: Option<Level> = None;
    let is_affordable = optimal.supervisor.size().transitions < Cutoff::LargestThinned.get();
    budget.within(Allowance::Thinning, || {
        let optional = optimal.high.difference(start);
        for event in optional.iter().take_while(|_| is_affordable && !budget.is_spent()) {
            let best = thinnest.as_ref().unwrap_or(&optimal);
            let high = best.high.filter(|other| other != event);
            if let Some(level) = reference.reproduce(&high, &problem.powers, budget)
                && !level.supervisor.is_empty()
                && level.supervisor.size() <= best.supervisor.size()
                && moc(&problem.plants(), &problem.powers.observable, &high, budget).holds()
            {
                thinnest = Some(level);
            }
        }
    });
    thinnest.unwrap_or(optimal)
}

impl Solution {
    /// A coordinator works only with the others, so it has their guarantees. Its conditions were
    /// kept step by step, and are not checked as a whole.
    pub fn of_coordinator(coordinator: &Coordinator, together: &Together) -> Self {
        let conditions = Conditions {
            moc: Verdict::Unknown(Searched(None)),
            moc_repair: Alphabet::default(),
            observer: Verdict::Unknown(()),
            lcc: Verdict::Unknown(()),
            premises: Premises { moc: false, observer_and_lcc: false },
        };
        let outcome = Outcome {
            plants: vec![coordinator.plant.clone()],
            plant_size: Some(coordinator.plant.size()),
            supervisor: Arc::new(coordinator.supervisor.clone()),
            nonblocking: together.nonblocking.clone(),
            optimal: together.optimal.clone(),
            remedy: Alphabet::default(),
            cause: None,
        };
        Self {
            high: coordinator.supervisor.alphabet().clone(),
            conditions,
            outcome: Ok(outcome),
            growth: None,
        }
    }
}

impl Conditions {
    fn check(problem: &Problem, high: &Alphabet, budget: &Budget) -> Self {
        let (plants, powers) = (problem.plants(), &problem.powers);
        let low = problem.events().difference(high);
        if low.is_empty() {
            let (observer, lcc) = (Verdict::Holds(()), Verdict::Holds(()));
            let (moc, moc_repair) = (Verdict::Holds(MocMethod::Alphabets), Alphabet::default());
            return Self {
                moc,
                moc_repair,
                observer,
                lcc,
                premises: Premises { moc: true, observer_and_lcc: true },
            };
        }
        budget.begin("checking the conditions");
        let moc = moc(&plants, &powers.observable, high, budget);
        let moc_repair =
            if moc.holds() { Alphabet::default() } else { restore_moc(problem, high, budget) };
        let checks = LocalChecks::new(&plants, high, budget);
        let (observer, lcc) = (checks.observer(), checks.lcc(&powers.controllable));
        let preventable = powers.controllable.difference(&low.difference(&powers.observable));
        let is_consistent = || {
            lcc.holds() || preventable != powers.controllable && checks.lcc(&preventable).holds()
        };
        let premises =
            Premises { moc: moc.holds(), observer_and_lcc: observer.holds() && is_consistent() };
        Self { moc, moc_repair, observer, lcc, premises }
    }
}

/// A chosen alphabet has been shown to give the optimal closed loop, so nothing is searched again.
fn assess(
    problem: &Problem,
    level: Level,
    conditions: &Conditions,
    is_chosen: bool,
    has_grown: bool,
    budget: &Budget,
) -> Outcome {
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
        is_empty.then(|| explain(problem, &level.high, &[], budget).ok()).flatten().flatten();
    let plant_size = level.plant_size(budget);
    let Level { plants, supervisor, .. } = level;
    Outcome {
        plants,
        plant_size,
        supervisor: Arc::new(supervisor),
        nonblocking,
        optimal,
        remedy,
        cause,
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

/// Whole families to add to `high` so that the closed loop is the optimum.
fn remedy(problem: &Problem, high: &Alphabet, budget: &Budget) -> Alphabet {
    let with_families =
        |events: &Alphabet| problem.whole_families(&events.difference(high)).union(high);
    let mut enough = sufficient_alphabet(problem, high, budget);
    while with_families(&enough) != enough {
        enough = sufficient_alphabet(problem, &with_families(&enough), budget);
    }
    budget.within(Allowance::ThinningRemedy, || {
        let (specs, powers) = (problem.specs(), &problem.powers);
        let Ok(optimal) = Level::solve(&problem.plants(), &specs, powers, &enough, budget) else {
            return;
        };
        let reference =
            Reference { plants: &optimal.plants, specs, closed_loop: &optimal.supervisor };
        for family in problem.families.iter().take_while(|_| !budget.is_spent()) {
            let fewer = enough.difference(&family.difference(high));
            if fewer != enough && reference.reproduce(&fewer, powers, budget).is_some() {
                enough = fewer;
            }
        }
    });
    enough.difference(high)
}

impl FurtherConditions {
    pub fn check(problem: &Problem, high: &Alphabet, moc: &MocVerdict, budget: &Budget) -> Self {
        budget.begin("checking the further conditions");
        let (plants, specs, powers) = (problem.plants(), problem.specs(), &problem.powers);
        let oc = match moc {
            Verdict::Holds(method) => Verdict::Holds(*method),
            _ => oc(&plants, &powers.observable, high, budget),
        };
        let abstraction =
            budget.within(Allowance::SpecAbstraction, || Abstraction::new(&plants, high, budget));
        let on = |plants: &[&Automaton]| SpecProperties::new(plants, &specs, powers, budget);
        Self {
            oc,
            loc: loc(&LocalChecks::new(&plants, high, budget), powers, high, budget),
            low_level: on(&plants),
            high_level: abstraction.map_or(SpecProperties::UNKNOWN, |it| on(&refs(&it.parts))),
        }
    }
}
