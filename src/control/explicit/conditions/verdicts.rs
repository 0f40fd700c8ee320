//! All conditions of one abstraction, checked together.

use super::local::LocalChecks;
use super::missing::LocWitness;
use super::observation::{OcVerdict, loc, oc};
use super::{
    MissingContinuation, MocMethod, MocVerdict, Searched, SpecProperties, moc_at_any_size,
    restore_moc,
};
use crate::automata::{Abstraction, Alphabet, Automaton, Budget, refs};
use crate::control::Answer;
use crate::control::explicit::AutomataProblem;
use crate::control::explicit::optimality::Premises;
use crate::thresholds::Allowance;

/// The conditions that the guarantees can rest on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditions {
    pub moc: MocVerdict,
    /// Events that restore MOC if they become high-level; empty if it holds.
    pub moc_repair: Alphabet,
    pub observer: Answer<MissingContinuation>,
    pub lcc: Answer<MissingContinuation>,
    pub(in crate::control) premises: Premises,
}

/// The conditions that no guarantee needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FurtherConditions {
    pub oc: OcVerdict,
    pub loc: Answer<LocWitness>,
    pub low_level: SpecProperties,
    pub high_level: SpecProperties,
}

impl Conditions {
    pub(in crate::control) fn check(
        problem: &AutomataProblem,
        high: &Alphabet,
        budget: &Budget,
    ) -> Self {
        let (plants, attributes) = (problem.plants(), &problem.attributes);
        let low = problem.events().difference(high);
        if low.is_empty() {
            return Self::trivial();
        }
        budget.begin("checking the conditions");
        let moc = moc_at_any_size(&plants, &attributes.observable, high, budget);
        let moc_repair =
            if moc.holds() { Alphabet::default() } else { restore_moc(problem, high, budget) };
        let checks = LocalChecks::new(&plants, high, budget);
        let (observer, lcc) = (checks.observer(), checks.lcc(&attributes.controllable));
        // No supervisor disables an unobservable event, so for optimality LCC may rely on those too.
        let preventable =
            attributes.controllable.difference(&low.difference(&attributes.observable));
        let is_consistent = || {
            lcc.holds()
                || preventable != attributes.controllable && checks.lcc(&preventable).holds()
        };
        let premises =
            Premises { moc: moc.holds(), observer_and_lcc: observer.holds() && is_consistent() };
        Self { moc, moc_repair, observer, lcc, premises }
    }

    pub fn moc_proof(&self) -> Option<MocMethod> {
        if let Answer::Holds(method) = self.moc { Some(method) } else { None }
    }

    /// Those of a projection that hides nothing.
    pub(in crate::control) fn trivial() -> Self {
        Self {
            moc: Answer::Holds(MocMethod::Alphabets),
            moc_repair: Alphabet::default(),
            observer: Answer::Holds(()),
            lcc: Answer::Holds(()),
            premises: Premises { moc: true, observer_and_lcc: true },
        }
    }

    pub(in crate::control) fn unchecked() -> Self {
        Self {
            moc: Answer::Unknown(Searched(None)),
            moc_repair: Alphabet::default(),
            observer: Answer::Unknown(()),
            lcc: Answer::Unknown(()),
            premises: Premises { moc: false, observer_and_lcc: false },
        }
    }
}

impl FurtherConditions {
    pub fn check(
        problem: &AutomataProblem,
        high: &Alphabet,
        moc: Option<MocMethod>,
        budget: &Budget,
    ) -> Self {
        budget.begin("checking the further conditions");
        let (plants, specs, attributes) = (problem.plants(), problem.specs(), &problem.attributes);
        let oc = match moc {
            Some(method) => Answer::Holds(method),
            None => oc(&plants, &attributes.observable, high, budget),
        };
        let abstraction =
            budget.within(Allowance::SpecAbstraction, || Abstraction::new(&plants, high, budget));
        let on = |plants: &[&Automaton]| SpecProperties::new(plants, &specs, attributes, budget);
        Self {
            oc,
            loc: loc(&LocalChecks::new(&plants, high, budget), attributes, high, budget),
            low_level: on(&plants),
            high_level: abstraction.map_or(SpecProperties::UNKNOWN, |it| on(&refs(&it.parts))),
        }
    }
}
