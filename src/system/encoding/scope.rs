//! What takes part in a problem and in each of its events, before any diagram is built.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use crate::automata::{Alphabet, Budget, Event, Limited, Resource, State};
use crate::system::{Component, ComponentId, Expr, Role, Rule, Slot, System, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Involvement {
    /// A plant or an enforced spec of the problem.
    Member,
    /// It is only read, so it moves along and objects to nothing.
    Follower,
    /// Only its start matters. So it is with every start gate.
    Outside,
}

/// What one component has for one event.
#[derive(Default)]
pub struct Participant {
    pub component: ComponentId,
    /// Whether its graph has the event. If not, only rules name it.
    pub synchronises: bool,
    /// The sources and targets of the edges with no guard and no update.
    pub plain_edges: Vec<(State, State)>,
    /// Ranges of [`Component::edges`], each with one source.
    pub alternatives: Vec<Range<usize>>,
    pub allow_rules: Vec<usize>,
    pub written: BTreeSet<Slot>,
}

pub struct Scope {
    pub system: System,
    pub involvement: Vec<Involvement>,
    pub has_followers: bool,
    /// The events of the problem, start events aside.
    pub events: BTreeMap<Event, Vec<Participant>>,
    pub start_events: Alphabet,
    /// The slots that a start step chooses.
    pub open_slots: BTreeSet<Slot>,
    /// For each component, the `Never` rules that its moves put to the test, each with its owner.
    pub watchers: Vec<Vec<(ComponentId, usize)>>,
}

impl Scope {
    pub fn new(system: &System, members: &[ComponentId], budget: &Budget) -> Limited<Self> {
        if !system.fits_diagrams() {
            budget.begin("testing conditions on start events");
            return Err(budget.exhausted(Resource::Method));
        }
        let (involvement, system) = (involvement(system, members), system.clone());
        let start_events = system.start_events();
        let plants = members.iter().filter(|&&id| system.components[id].role == Role::Plant);
        let named: Alphabet =
            plants.flat_map(|&id| system.components[id].events().as_slice().to_vec()).collect();
        let mut events: BTreeMap<_, _> =
            named.difference(&start_events).iter().map(|event| (event, Vec::new())).collect();
        let mut watchers = vec![Vec::new(); system.components.len()];
        for (id, component) in system.components.iter().enumerate() {
            if involvement[id] == Involvement::Outside {
                continue;
            }
            budget.charge(4 * component.graph.size().transitions + component.rules.len())?;
            for (event, participant) in participants(id, component) {
                events
                    .get_mut(&event)
                    .into_iter()
                    .zip([participant])
                    .for_each(|(all, it)| all.push(it));
            }
            for (rule, condition) in never_rules(component) {
                let mut watched = condition.components();
                watched.insert(id);
                watched.into_iter().for_each(|other| watchers[other].push((id, rule)));
            }
        }
        let open_slots = system.open_slots().collect();
        let has_followers = involvement.contains(&Involvement::Follower);
        Ok(Self { system, involvement, has_followers, events, start_events, open_slots, watchers })
    }

    pub fn is_member(&self, id: ComponentId) -> bool {
        self.involvement[id] == Involvement::Member
    }

    /// The members and the followers.
    pub fn components(&self) -> impl Iterator<Item = (ComponentId, &Component)> {
        let all = self.system.components.iter().map(|it| &**it).enumerate();
        all.filter(|&(id, _)| self.involvement[id] != Involvement::Outside)
    }

    pub fn members(&self) -> impl Iterator<Item = (ComponentId, &Component)> {
        self.components().filter(|&(id, _)| self.is_member(id))
    }

    /// The least and the greatest value of a slot.
    pub fn bounds(&self, slot: Slot) -> (i64, i64) {
        let component = &self.system.components[slot.component()];
        let is_fixed = self.involvement[slot.component()] == Involvement::Outside;
        match slot {
            Slot::State(_) if !component.start_steps.is_empty() => {
                (component.start_steps.len() as i64, component.start_steps.len() as i64)
            }
            _ if is_fixed && !self.open_slots.contains(&slot) => {
                let value = self.system.initial(slot).first().unwrap_or(0);
                (value, value)
            }
            Slot::State(_) => (0, component.graph.state_count().max(1) as i64 - 1),
            Slot::Variable(id) => self.system.variable(id).domain.bounds(),
        }
    }

    /// The expressions that decide how a component moves. The rules of a member only object.
    pub fn steering(&self, id: ComponentId) -> impl Iterator<Item = &Expr> {
        let component = &self.system.components[id];
        let holds_back = component.role == Role::Spec && !self.is_member(id);
        let rules = component.rules.iter();
        let rules =
            rules.filter(move |it| holds_back && matches!(it, Rule::Allow { .. } | Rule::Never(_)));
        component.edges.iter().flat_map(|edge| edge.expressions()).chain(rules.map(Rule::condition))
    }
}

pub fn never_rules(component: &Component) -> impl Iterator<Item = (usize, &Expr)> {
    let rules = component.rules.iter().enumerate();
    rules
        .filter(|(_, rule)| matches!(rule, Rule::Never(_)))
        .map(|(at, rule)| (at, rule.condition()))
}

fn involvement(system: &System, members: &[ComponentId]) -> Vec<Involvement> {
    let components = &system.components;
    let mut involvement = vec![Involvement::Outside; components.len()];
    let is_gate = |id: ComponentId| !components[id].start_steps.is_empty();
    let mut pending: Vec<_> = members.iter().copied().filter(|&id| !is_gate(id)).collect();
    pending.iter().for_each(|&id| involvement[id] = Involvement::Member);
    if pending.len() == (0..components.len()).filter(|&id| !is_gate(id)).count() {
        return involvement;
    }
    while let Some(id) = pending.pop() {
        for read in components[id].reads() {
            if involvement[read] == Involvement::Outside && !is_gate(read) {
                involvement[read] = Involvement::Follower;
                pending.push(read);
            }
        }
    }
    involvement
}

fn participants(id: ComponentId, component: &Component) -> BTreeMap<Event, Participant> {
    let new = |synchronises| Participant { component: id, synchronises, ..Participant::default() };
    let mut own: BTreeMap<_, _> =
        component.graph.alphabet().iter().map(|it| (it, new(true))).collect();
    for (source, event, target) in component.graph.transitions() {
        let participant = own.entry(event).or_default();
        let range = component.edge_range(source, event);
        let edges = &component.edges[range.clone()];
        if source != target || edges.iter().any(|edge| edge.target != source) {
            participant.written.insert(Slot::State(id));
        }
        for update in edges.iter().flat_map(|edge| &edge.updates) {
            participant
                .written
                .insert(Slot::Variable(VariableId { component: id, index: update.variable }));
        }
        if edges.is_empty() {
            participant.plain_edges.push((source, target));
        } else {
            participant.alternatives.push(range);
        }
    }
    for (at, rule) in component.rules.iter().enumerate() {
        if let Rule::Allow { events, .. } = rule {
            events
                .iter()
                .for_each(|it| own.entry(it).or_insert_with(|| new(false)).allow_rules.push(at));
        }
    }
    own
}
