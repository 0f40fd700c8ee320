//! A problem solved on one high-level alphabet.

use super::{AutomataProblem, supremal};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Limited, Size, clusters, compose, minimise, refs,
};
use crate::control::EventAttributes;
use crate::thresholds::Allowance;

pub struct Abstracted {
    pub high: Alphabet,
    /// The high-level plant, as a product.
    pub plants: Vec<Automaton>,
    pub supervisor: Automaton,
}

impl Abstracted {
    pub const ABSTRACTING: &str = "abstracting the plant";

    pub fn of(problem: &AutomataProblem, high: &Alphabet, budget: &Budget) -> Limited<Self> {
        Self::solve(&problem.plants(), &problem.specs(), &problem.attributes, high, budget)
    }

    /// `high` holds the events of `specs`, and only events of `plants`.
    pub fn solve(
        plants: &[&Automaton],
        specs: &[&Automaton],
        attributes: &EventAttributes,
        high: &Alphabet,
        budget: &Budget,
    ) -> Limited<Self> {
        Self::on(Self::plants(plants, high, budget)?, specs, attributes, high, budget)
    }

    /// The high-level plant, as a product.
    pub fn plants(
        plants: &[&Automaton],
        high: &Alphabet,
        budget: &Budget,
    ) -> Limited<Vec<Automaton>> {
        budget.begin(Self::ABSTRACTING);
        Ok(Abstraction::new(plants, high, budget)?.parts)
    }

    /// With `plants` that are abstracted already.
    pub fn on(
        plants: Vec<Automaton>,
        specs: &[&Automaton],
        attributes: &EventAttributes,
        high: &Alphabet,
        budget: &Budget,
    ) -> Limited<Self> {
        budget.begin("synthesis");
        let supervisor = supremal(&refs(&plants), specs, attributes, budget)?;
        Ok(Self { high: high.clone(), plants, supervisor })
    }

    /// Whether the supervisor is known to be just the high-level plant in step with `specs`. With
    /// the real plant, they then give the same closed loop.
    pub fn adds_nothing_to(&self, specs: &[&Automaton], budget: &Budget) -> bool {
        let effort =
            budget.units_for(Allowance::SpecsAsSupervisor, self.supervisor.size().transitions);
        let legal = || minimise(compose(&[&refs(&self.plants), specs].concat(), budget)?, budget);
        budget.capped(effort, legal).is_ok_and(|legal| legal == self.supervisor)
    }

    /// The size of the minimal high-level plant, if it can be had for little work.
    pub fn plant_size(&self, budget: &Budget) -> Option<Size> {
        let minimal = |parts: &[&Automaton]| minimise(compose(parts, budget)?, budget);
        let effort = budget.units_for(Allowance::PlantSize, self.supervisor.size().transitions);
        budget.capped(effort.min(budget.units(Allowance::PlantSizeCeiling)), || {
            let groups = clusters(&refs(&self.plants), |_| true);
            let factors =
                groups.iter().map(|group| minimal(group).ok()).collect::<Option<Vec<_>>>()?;
            if !factors.iter().all(|factor| factor.coreachable().is_full()) {
                return Some(minimal(&refs(&factors)).ok()?.size());
            }
            // Independent, minimal and trim automata have a minimal product.
            factors.iter().map(Automaton::size).try_fold(Size::ONE, Size::beside)
        })
    }
}
