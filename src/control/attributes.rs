//! What a problem says of its events.

use crate::automata::{Alphabet, Event};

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

    pub(super) fn of(&self, events: &Alphabet) -> Self {
        let own = |all: &Alphabet| events.filter(|event| all.contains(event));
        Self { controllable: own(&self.controllable), observable: own(&self.observable) }
    }
}

/// Where the high-level alphabet comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum HighLevel {
    Flat,
    /// Holds the specs' events, and only the plants'.
    Declared(Alphabet),
    Auto,
}
