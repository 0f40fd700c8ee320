//! The plants that `--modular` gives a spec that is not unfolded. As in
//! [`Neighbourhoods`](crate::control::Neighbourhoods), nothing outside them can keep them from an
//! event that a supervisor cannot disable.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::automata::{DisjointSets, Event};
use crate::model::{ComponentId, Model, Role};

pub struct ComponentNeighbourhoods<'m> {
    model: &'m Model,
    /// For each event, the plants that name it. Start gates name all, and are left out.
    users: FxHashMap<Event, Vec<ComponentId>>,
    group_of: Vec<u32>,
    groups: BTreeMap<u32, Vec<ComponentId>>,
}

impl<'m> ComponentNeighbourhoods<'m> {
    pub fn new(model: &'m Model) -> Self {
        let plants = || model.with_role(Role::Plant).filter(|&id| !model.is_start_gate(id));
        let (users, group_of, groups) = Default::default();
        let mut this = Self { model, users, group_of, groups };
        for id in plants() {
            let events = model.component(id).events();
            events.iter().for_each(|event| this.users.entry(event).or_default().push(id));
        }
        let mut sets = DisjointSets::new(model.sources.len());
        for id in plants() {
            let joined = this.touched(id, |event| model.event(event).is_forced());
            joined.into_iter().for_each(|other| _ = sets.join(id as u32, other as u32));
        }
        this.group_of = (0..model.sources.len() as u32).map(|id| sets.find(id)).collect();
        plants().for_each(|id| this.groups.entry(this.group_of[id]).or_default().push(id));
        this
    }

    /// In ascending order.
    pub fn of(&self, spec: ComponentId) -> Vec<ComponentId> {
        let touched = self.touched(spec, |_| true).into_iter();
        let groups: BTreeSet<_> = touched.map(|id| self.group_of[id]).collect();
        let plants = groups.iter().filter_map(|group| self.groups.get(group)).flatten();
        plants.copied().collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The plants that share one of the `joining` events with a component, those that it reads, and
    /// all that a spec which it reads depends on.
    fn touched(&self, id: ComponentId, joining: impl Fn(Event) -> bool) -> Vec<ComponentId> {
        let (mut seen, mut pending, mut plants) = (BTreeSet::from([id]), vec![id], Vec::new());
        while let Some(next) = pending.pop() {
            let component = self.model.component(next);
            for event in component.events().iter().filter(|&event| next != id || joining(event)) {
                plants.extend(self.users.get(&event).into_iter().flatten());
            }
            for read in component.reads().into_iter().filter(|&read| seen.insert(read)) {
                match self.model.component(read).role {
                    Role::Plant => plants.push(read),
                    _ => pending.push(read),
                }
            }
        }
        plants
    }
}
