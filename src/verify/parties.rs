//! On whose behalf each component objects to a step.

use std::sync::Arc;

use super::Task;
use crate::automata::Alphabet;
use crate::system::{Component, ComponentId, Expr, Role, Rule, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    /// The step cannot happen.
    Plant,
    /// A plant leaves a range, or needs a value that is undefined.
    Fault,
    Controller,
    Specs,
    Reference,
    Property(usize),
    /// In a twin system, the second copy of the controllers that are judged.
    Twin,
    /// In a twin system, what holds a step back without being judged for it.
    Probe,
}

/// The ways in which one component can object.
#[derive(Clone, Copy)]
pub enum Ground {
    Refusal,
    Fault,
    InitialRule,
}

/// A system in which some components, the *members*, have a say.
pub struct Parties {
    /// Has no `Initial` rule of a component that is neither a member nor part of the model.
    pub system: System,
    /// For each member, whom it speaks for when it refuses a step, and when it has a fault.
    voices: Vec<Option<[Party; 2]>>,
    /// For each component, whether its `Initial` rules say which starts there are.
    defines_starts: Vec<bool>,
}

impl Parties {
    /// With the plants as its only members, in the task's system or in one that begins with a copy of it.
    pub fn new(system: &System, task: &Task) -> Self {
        let faults = if task.refuses_faults { Party::Controller } else { Party::Fault };
        let is_plant = system.components.iter().map(|it| it.role == Role::Plant);
        let mut defines_starts: Vec<bool> = is_plant.collect();
        let voices = defines_starts.iter().map(|it| it.then_some([Party::Plant, faults])).collect();
        task.specs.iter().chain(&task.unenforced_specs).for_each(|&id| defines_starts[id] = true);
        Self { system: system.clone(), voices, defines_starts }
    }

    /// A component that is a member already stays in its party.
    pub fn join(&mut self, party: Party, components: impl IntoIterator<Item = ComponentId>) {
        components.into_iter().for_each(|id| _ = self.voices[id].get_or_insert([party; 2]));
    }

    pub fn let_define_starts(&mut self, id: ComponentId) {
        self.defines_starts[id] = true;
    }

    pub fn set_faults(&mut self, plant: ComponentId, party: Party) {
        self.voices[plant] = Some([Party::Plant, party]);
    }

    /// Ends the joining. The `goals` are conditions that will be asked about.
    pub fn finish(mut self, goals: impl Iterator<Item = Expr>) -> Self {
        for id in 0..self.voices.len() {
            if self.party(id, Ground::InitialRule).is_none() {
                drop_initial_rules(&mut self.system.components[id]);
            }
        }
        // A member that reads what the goals do keeps those components moving.
        let reading = |condition| Rule::Allow { events: Alphabet::default(), condition };
        let reader = Component::of_rules(Role::Spec, goals.map(reading).collect());
        self.system.components.push(Arc::new(reader));
        self.voices.push(Some([Party::Probe; 2]));
        self.defines_starts.push(false);
        self
    }

    /// The same parties on a system with the same components.
    pub fn on(&self, system: System) -> Self {
        Self { system, voices: self.voices.clone(), defines_starts: self.defines_starts.clone() }
    }

    /// `None` if such an objection does not count.
    pub fn party(&self, id: ComponentId, ground: Ground) -> Option<Party> {
        match ground {
            Ground::InitialRule if self.defines_starts[id] => Some(Party::Plant),
            Ground::Refusal | Ground::InitialRule => self.voices[id].map(|[party, _]| party),
            Ground::Fault => self.voices[id].map(|[_, party]| party),
        }
    }

    pub fn members(&self) -> Vec<ComponentId> {
        (0..self.voices.len()).filter(|&id| self.voices[id].is_some()).collect()
    }

    /// The members and all that they read, without the start gates.
    pub fn moving(&self) -> Vec<ComponentId> {
        let components = &self.system.components;
        let mut is_moving: Vec<bool> = self.voices.iter().map(Option::is_some).collect();
        let mut pending = if is_moving.contains(&false) { self.members() } else { Vec::new() };
        while let Some(id) = pending.pop() {
            let read = components[id].reads().into_iter();
            pending.extend(read.filter(|&other| !std::mem::replace(&mut is_moving[other], true)));
        }
        let moves = |&id: &usize| is_moving[id] && !self.system.is_start_gate(id);
        (0..components.len()).filter(moves).collect()
    }
}

pub fn drop_initial_rules(component: &mut Arc<Component>) {
    let is_initial = |rule: &Rule| matches!(rule, Rule::Initial(_));
    if component.rules.iter().any(is_initial) {
        Arc::make_mut(component).rules.retain(|rule| !is_initial(rule));
    }
}

/// The events that some plant names, start events aside.
pub fn ordinary_events(system: &System) -> Alphabet {
    system.after_start(&system.events_of(&Vec::from_iter(system.with_role(Role::Plant))))
}
