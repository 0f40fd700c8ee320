//! A closed loop that smaller alphabets are to reproduce.

use super::level::Abstracted;
use crate::automata::{Alphabet, Automaton, Budget, Limited, compose, minimise, refs};
use crate::control::EventAttributes;
use crate::thresholds::Allowance;

/// A closed loop on an abstraction. Whatever alphabets reproduce it there do so on the plant too.
pub struct Reference<'a> {
    pub plants: &'a [Automaton],
    pub specs: Vec<&'a Automaton>,
    /// Minimal.
    pub closed_loop: &'a Automaton,
}

impl Reference<'_> {
    /// The solution on these alphabets, if its closed loop is this one.
    pub fn reproduce(
        &self,
        high: &Alphabet,
        attributes: &EventAttributes,
        budget: &Budget,
    ) -> Option<Abstracted> {
        let effort =
            budget.units_for(Allowance::AlphabetTrial, self.closed_loop.size().transitions);
        let attempt = || {
            let level =
                Abstracted::solve(&refs(self.plants), &self.specs, attributes, high, budget)?;
            let same = &closed_loop(self.plants, &level.supervisor, budget)? == self.closed_loop;
            Limited::Ok(same.then_some(level))
        };
        budget.capped(effort, attempt).ok().flatten()
    }
}

pub fn closed_loop(
    plants: &[Automaton],
    supervisor: &Automaton,
    budget: &Budget,
) -> Limited<Automaton> {
    minimise(compose(&[refs(plants), vec![supervisor]].concat(), budget)?, budget)
}
