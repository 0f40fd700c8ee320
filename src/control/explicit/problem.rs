//! A problem in ordinary automata.

use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, refs};
use crate::control::EventAttributes;

/// Every event of a spec is an event of some plant, and every plant has an initial state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AutomataProblem {
    pub plants: Vec<Arc<Automaton>>,
    pub specs: Vec<Arc<Automaton>>,
    pub attributes: EventAttributes,
    /// Events that are declared together, such as a family: a fix changes all of them or none.
    pub families: Vec<Alphabet>,
}

impl AutomataProblem {
    pub fn plants(&self) -> Vec<&Automaton> {
        refs(&self.plants)
    }

    pub fn specs(&self) -> Vec<&Automaton> {
        refs(&self.specs)
    }

    pub fn events(&self) -> Alphabet {
        Alphabet::of(self.plants())
    }

    pub fn spec_events(&self) -> Alphabet {
        Alphabet::of(self.specs())
    }

    /// `events` and the rest of their families.
    pub fn whole_families(&self, events: &Alphabet) -> Alphabet {
        let touched = self.families.iter().filter(|family| family.intersects(events));
        touched.flat_map(Alphabet::iter).chain(events.iter()).collect()
    }
}
