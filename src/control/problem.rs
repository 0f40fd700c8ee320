//! A synthesis problem, and the shape of an answer to a yes-or-no question.

use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Event, refs};

/// Which events a supervisor can disable, and which it can observe.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct EventAttributes {
    pub controllable: Alphabet,
    pub observable: Alphabet,
}

impl EventAttributes {
    /// Normality means that an unobservable event is never disabled, even if controllable.
    pub fn can_disable(&self, event: Event) -> bool {
        self.controllable.contains(event) && self.observable.contains(event)
    }

    /// Those of `events` that no supervisor can prevent: the uncontrollable and the unobservable ones.
    pub fn forced(&self, events: &Alphabet) -> Alphabet {
        events.filter(|event| !self.can_disable(event))
    }
}

/// Every event of a spec is an event of some plant, and every plant has an initial state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub plants: Vec<Arc<Automaton>>,
    pub specs: Vec<Arc<Automaton>>,
    pub attributes: EventAttributes,
    /// Events that are declared together, such as a family: a fix changes all of them or none.
    pub families: Vec<Alphabet>,
}

impl Problem {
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

/// `Holds` needs a proof and `Violated` a witness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict<Witness, Proof = (), Doubt = ()> {
    Holds(Proof),
    Violated(Witness),
    Unknown(Doubt),
}

impl<Witness, Proof, Doubt> Verdict<Witness, Proof, Doubt> {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds(_))
    }

    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Violated(witness) => Some(witness),
            _ => None,
        }
    }
}

impl<Witness> Verdict<Witness> {
    /// Reads the outcome of a search for a counterexample, which proves nothing if it was cut short.
    pub fn from_search<E>(search: Result<Option<Witness>, E>) -> Self {
        match search {
            Ok(None) => Self::Holds(()),
            Ok(Some(witness)) => Self::Violated(witness),
            Err(_) => Self::Unknown(()),
        }
    }
}
