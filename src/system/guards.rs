//! A supervisor that is a guard for each event, and no automaton.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Component, ComponentId, Expr, Role, Rule, Slot, System};
use crate::automata::{Automaton, Event};

/// A supervisor of guards. It enforces the specs by itself: a controller follows the
/// [`followed`](Self::followed) components and the [`observers`](Self::observers), and allows an
/// event that the plant can do exactly if its guard holds. What is marked is left to the model.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guards {
    /// For each controllable, observable event that needs one. A guard always has a value where the
    /// plant can do its event in the closed loop, and means nothing elsewhere: take its
    /// [total value](Expr::total_value). It reads only followed components and observers. Parts
    /// that are shared are [`Expr::Named`], with an empty name unless they are the model's own.
    pub guards: BTreeMap<Event, Expr>,
    /// What the open slots must meet, given that the start is possible. `TRUE` if all starts stay.
    pub start: Expr,
    /// The component number of the first observer: the length of the problem's system.
    pub first_observer: ComponentId,
    /// Only those that a guard reads.
    pub observers: Vec<Observer>,
    /// The components whose states and variables the observable events determine, in ascending
    /// order: no unobservable event changes them, and their edges read only each other. Among them
    /// are all that a guard reads, and no start gate. A controller follows a plant or an enforced
    /// spec by its edges alone, since their rules may read hidden state, and any other by `step`.
    pub followed: Vec<ComponentId>,
    /// The order in which synthesis kept the slots in its diagrams, which may save the verifier the
    /// search for one. It means nothing else, and may be empty.
    pub order: Vec<Slot>,
}

/// Tracks what can be known about an uncertain cluster.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Observer {
    /// Over observable events, start events included, with every state marked. It has an edge for
    /// each step of the closed loop.
    pub automaton: Arc<Automaton>,
    /// The components whose states or variables are hidden.
    pub cluster: Vec<ComponentId>,
}

impl Guards {
    /// Appends itself to `system` as specs: its observers, and then one with its guards and its start
    /// condition. The system begins with the components that it reads. Returns the new ones.
    pub fn append_to(&self, system: &mut System) -> Range<ComponentId> {
        let (old, new) = (self.first_observer, system.components.len());
        let number = |id| if id < old { id } else { id - old + new };
        let is_in_place = old == new || self.observers.is_empty();
        let allow = |(&event, guard): (&Event, &Expr)| Rule::Allow {
            events: [event].into_iter().collect(),
            condition: if is_in_place { guard.clone() } else { guard.renumbered(&number) },
        };
        let rules = self.guards.iter().map(allow).chain([Rule::Initial(self.start.clone())]);
        let observers =
            self.observers.iter().map(|it| Component::plain(Role::Spec, it.automaton.clone()));
        let components = observers.chain([Component::of_rules(Role::Spec, rules.collect())]);
        system.components.extend(components.map(Arc::new));
        new..system.components.len()
    }
}
