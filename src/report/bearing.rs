//! Which requirements bear on each event. This is read off the model's structure, so a requirement
//! that is listed need not be the cause of a guard.

use std::collections::{BTreeSet, VecDeque};

use fixedbitset::FixedBitSet;

use super::Page;
use crate::automata::Event;
use crate::model::{ComponentId, Role};
use crate::system::{Component, Rule};

#[derive(Clone, Default)]
pub struct Bearing {
    /// Those that name it, and those that forbid a situation of a component that takes part in it.
    pub direct: Vec<ComponentId>,
    /// The others, each with the event that it restricts and that control can only stop by holding
    /// this one back. The nearest come first.
    pub indirect: Vec<(ComponentId, Event)>,
}

impl Page<'_> {
    /// Indexed by event.
    pub(super) fn bearings(&self) -> Vec<Bearing> {
        let components = &self.stated.system.components;
        let moves: Vec<_> = components.iter().map(|it| events_that_move(it)).collect();
        let conditions = self.plant_conditions();
        let is_forced = |event: &Event| self.model.event(*event).is_forced() || self.hides(*event);
        let mut direct = vec![Vec::new(); self.model.events.len()];
        let mut indirect = vec![Vec::new(); direct.len()];
        for id in self.declared(Role::Spec) {
            let spec = &components[id];
            let read_by = |is_wanted: fn(&Rule) -> bool| {
                let rules = spec.rules.iter().filter(move |rule| is_wanted(rule));
                rules.flat_map(|rule| rule.condition().components())
            };
            let members = read_by(|it| matches!(it, Rule::Never(_))).chain([id]);
            let named = self.model.events_of(&Vec::from_iter(BTreeSet::from_iter(members)));
            named.iter().for_each(|event| direct[event as usize].push(id));
            if self.is_unenforced(id) {
                continue;
            }

            // Backwards from the events that can break it, to whatever lets them happen.
            let watched = read_by(|it| matches!(it, Rule::Never(_) | Rule::Marked(_)));
            let breaking: BTreeSet<_> = watched
                .flat_map(|it| moves[it].iter().copied())
                .chain(spec.events().iter())
                .collect();
            let own_conditions = Vec::from_iter(reads_by_event(spec));
            let mut pending: VecDeque<_> =
                breaking.iter().filter(|it| is_forced(it)).map(|&it| (it, it, 0)).collect();
            let mut met_events = FixedBitSet::with_capacity(direct.len());
            let mut met_components = FixedBitSet::with_capacity(components.len());
            while let Some((event, through, distance)) = pending.pop_front() {
                let own = own_conditions.iter().filter(|it| it.0 == event).map(|it| it.1);
                let deciding = conditions[event as usize].iter().copied().chain(own).chain([id]);
                let deciding = deciding.filter(|&it| !met_components.put(it));
                for &earlier in deciding.flat_map(|it| &moves[it]) {
                    if met_events.put(earlier as usize) {
                        continue;
                    }
                    if is_forced(&earlier) {
                        pending.push_back((earlier, through, distance + 1));
                    } else if !named.contains(earlier) {
                        indirect[earlier as usize].push((distance, id, through));
                    }
                }
            }
        }
        let nearest_first = |(direct, mut found): (_, Vec<(usize, _, _)>)| {
            found.sort();
            Bearing { direct, indirect: found.into_iter().map(|it| (it.1, it.2)).collect() }
        };
        direct.into_iter().zip(indirect).map(nearest_first).collect()
    }

    /// For each event, the components on which it depends whether and how the plants do it.
    fn plant_conditions(&self) -> Vec<BTreeSet<ComponentId>> {
        let mut found = vec![BTreeSet::new(); self.model.events.len()];
        for id in self.declared(Role::Plant) {
            let plant = self.model.component(id);
            plant.events().iter().for_each(|event| _ = found[event as usize].insert(id));
            reads_by_event(plant).for_each(|(event, read)| _ = found[event as usize].insert(read));
            for rule in plant.rules.iter().filter(|it| matches!(it, Rule::Never(_))) {
                let read = Vec::from_iter(rule.condition().components());
                let events = self.model.events_of(&read);
                events.iter().for_each(|event| found[event as usize].extend(&read));
            }
        }
        found
    }
}

/// Those that can change its state or a variable.
fn events_that_move(component: &Component) -> BTreeSet<Event> {
    let plain = component.graph.transitions().filter(|(source, _, target)| source != target);
    let others =
        component.edges.iter().filter(|it| it.source != it.target || !it.updates.is_empty());
    plain.map(|it| it.1).chain(others.map(|it| it.event)).collect()
}

/// Each event with each component that its guards, updates and `allow` rules read.
fn reads_by_event(component: &Component) -> impl Iterator<Item = (Event, ComponentId)> {
    let on_edges = component.edges.iter().flat_map(|it| it.expressions().map(|e| (it.event, e)));
    let in_rules = component.rules.iter().filter_map(|rule| match rule {
        Rule::Allow { events, condition } => Some(events.iter().map(move |it| (it, condition))),
        _ => None,
    });
    let all = on_edges.chain(in_rules.flatten());
    all.flat_map(|(event, expr)| expr.components().into_iter().map(move |read| (event, read)))
}
