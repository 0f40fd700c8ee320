//! The smallest plant on which a supervisor for one spec loses nothing (after the local modular
//! control of de Queiroz and Cury, *Modular control of composed systems*, 2000).
//!
//! Plants fall into groups such that no forced event is in two. Nothing outside a group can then keep
//! it from an event that a supervisor cannot disable: it is self-contained. A start gate names every
//! event, but only delays them, so it joins no groups.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::explicit::AutomataNeighbourhoods;
use super::{EventAttributes, Part};
use crate::automata::{Alphabet, DisjointSets, Event};
use crate::system::{ComponentId, Role, System};

/// Among unfolded plants.
pub struct PartNeighbourhoods<'a> {
    plants: &'a [Part],
    /// The indices of those that are no gates, and their groups.
    others: Vec<usize>,
    groups: AutomataNeighbourhoods,
    /// Each with its start events.
    gates: Vec<(usize, Alphabet)>,
}

impl<'a> PartNeighbourhoods<'a> {
    pub fn new(system: &System, plants: &'a [Part], attributes: &EventAttributes) -> Self {
        let (starts, events) = (system.start_events(), |at: usize| plants[at].automaton.alphabet());
        let (gates, others): (Vec<_>, Vec<_>) =
            (0..plants.len()).partition(|&at| plants[at].is_start_gate(system));
        let automata: Vec<_> = others.iter().map(|&at| &*plants[at].automaton).collect();
        let groups = AutomataNeighbourhoods::new(&automata, |it| {
            !attributes.can_disable(it) || starts.contains(it)
        });
        let gates = gates.into_iter().map(|at| (at, events(at).intersection(&starts))).collect();
        Self { plants, others, groups, gates }
    }

    /// The sorted indices of the plants in each group that shares an event with `specs`, and of the
    /// gates that start any of these.
    pub fn of(&self, specs: &[Part]) -> Vec<usize> {
        let named = Alphabet::of(specs.iter().map(|spec| &*spec.automaton));
        let mut plants: Vec<_> =
            self.groups.of(&named).into_iter().map(|at| self.others[at]).collect();
        if !self.gates.is_empty() {
            let own =
                Alphabet::of(plants.iter().map(|&at| &*self.plants[at].automaton)).union(&named);
            plants.extend(self.gates.iter().filter(|it| it.1.intersects(&own)).map(|it| it.0));
        }
        plants.sort_unstable();
        plants
    }
}

/// Among components.
pub struct Neighbourhoods<'a> {
    system: &'a System,
    /// For each event, the plants that name it or that it starts.
    users: FxHashMap<Event, Vec<ComponentId>>,
    group_of: Vec<u32>,
    groups: BTreeMap<u32, Vec<ComponentId>>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(system: &'a System, attributes: &EventAttributes) -> Self {
        let plants = || system.with_role(Role::Plant).filter(|&id| !system.is_start_gate(id));
        let (users, group_of, groups) = Default::default();
        let mut this = Self { system, users, group_of, groups };
        for id in plants() {
            let events = system.components[id].events();
            events.iter().for_each(|event| this.users.entry(event).or_default().push(id));
        }
        for (event, id) in system.first_assignments().map(|(event, slot)| (event, slot.component()))
        {
            this.users
                .entry(event)
                .or_default()
                .extend((system.components[id].role == Role::Plant).then_some(id));
        }
        let mut sets = DisjointSets::new(system.components.len());
        for id in plants() {
            let joined = this.touched(id, |event| !attributes.can_disable(event));
            joined.into_iter().for_each(|other| _ = sets.join(id as u32, other as u32));
        }
        this.group_of = (0..system.components.len() as u32).map(|id| sets.find(id)).collect();
        plants().for_each(|id| this.groups.entry(this.group_of[id]).or_default().push(id));
        this
    }

    /// In ascending order.
    pub fn of(&self, spec: ComponentId, with_gates: bool) -> Vec<ComponentId> {
        let touched = self.touched(spec, |_| true).into_iter();
        let groups: BTreeSet<_> = touched.map(|id| self.group_of[id]).collect();
        let plants = groups.iter().filter_map(|group| self.groups.get(group)).flatten().copied();
        let gates = with_gates.then(|| self.system.start_gates()).into_iter().flatten();
        plants.chain(gates).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The plants that share one of the `joining` events with a component, those that it reads, and
    /// all that a spec which it reads depends on.
    fn touched(&self, id: ComponentId, joining: impl Fn(Event) -> bool) -> Vec<ComponentId> {
        let (mut seen, mut pending, mut plants) = (BTreeSet::from([id]), vec![id], Vec::new());
        while let Some(next) = pending.pop() {
            let component = &self.system.components[next];
            for event in component.events().iter().filter(|&event| next != id || joining(event)) {
                plants.extend(self.users.get(&event).into_iter().flatten());
            }
            for read in component.reads().into_iter().filter(|&read| seen.insert(read)) {
                match self.system.components[read].role {
                    Role::Plant => plants.push(read),
                    _ => pending.push(read),
                }
            }
        }
        plants
    }
}
