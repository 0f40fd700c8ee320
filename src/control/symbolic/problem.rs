//! What the symbolic engine is asked.

use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Event};
use crate::control::explicit::AutomataProblem;
use crate::system::{Component, ComponentId, Role, System};

/// The *members* of a problem are its plants and specs. Other components that they read follow as
/// [`Stepper::step`](crate::system::Stepper::step) says, and have no say. The events are those that
/// a plant names. Start gates take part even if they are not listed, and a start can be refused whatever
/// is controllable. A start event is seen only if it is among the observable ones.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct SystemProblem {
    pub system: System,
    pub plants: Vec<ComponentId>,
    /// Those that are enforced.
    pub specs: Vec<ComponentId>,
    pub controllable: Alphabet,
    pub observable: Alphabet,
}

/// A declared alphabet, with the problem in ordinary automata.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Abstracting {
    pub high: Alphabet,
    pub unfolded: Arc<AutomataProblem>,
    /// For each plant of `unfolded` and then each spec, the component that it is a part of.
    pub owners: Vec<ComponentId>,
}

impl SystemProblem {
    /// With every component of `system` as a member.
    #[cfg(test)]
    pub fn whole(system: System, controllable: Alphabet, observable: Alphabet) -> Self {
        let [plants, specs] = [Role::Plant, Role::Spec].map(|it| system.with_role(it).collect());
        Self { system, plants, specs, controllable, observable }
    }

    /// Appends a member to the system.
    pub fn add(&mut self, component: Arc<Component>) -> ComponentId {
        let id = self.system.components.len();
        match component.role {
            Role::Plant => self.plants.push(id),
            _ => self.specs.push(id),
        }
        self.system.components.push(component);
        id
    }

    /// Appends an ordinary automaton. It may have start events.
    pub fn add_automaton(&mut self, role: Role, automaton: Arc<Automaton>) -> ComponentId {
        self.add(Arc::new(Component::plain(role, automaton)))
    }

    /// Enforces a supervisor too. Returns [its components](Guards::append_to).
    #[cfg(test)]
    pub fn add_supervisor(&mut self, supervisor: &super::Guards) -> Vec<ComponentId> {
        let added = supervisor.append_to(&mut self.system);
        self.specs.extend(added.clone());
        added.collect()
    }

    pub fn members(&self) -> Vec<ComponentId> {
        [&self.plants[..], &self.specs].concat()
    }

    /// Normality means that an unobservable event is never disabled, even if controllable.
    pub fn can_disable(&self, event: Event) -> bool {
        self.controllable.contains(event) && self.observable.contains(event)
    }
}
