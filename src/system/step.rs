//! What a system means: its configurations, and one step between them. Both engines are tested
//! against this, and the simulator and the explanations run on it.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{
    Choice, Component, ComponentId, Expr, Role, Rule, Slot, StartStep, System, Valuation,
    VariableId, satisfy,
};
use crate::automata::{Budget, Event, State};
use crate::thresholds::Allowance;

/// The value of every slot.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Configuration {
    states: Vec<State>,
    /// For each component, the values of its variables.
    values: Vec<Vec<i64>>,
}

impl Configuration {
    pub fn state(&self, component: ComponentId) -> State {
        self.states[component]
    }

    /// Makes the changes, and returns those that undo them.
    pub fn apply(&mut self, changes: &[(Slot, i64)]) -> Vec<(Slot, i64)> {
        let before = changes.iter().map(|&(slot, _)| (slot, self.get(slot))).collect();
        for &(slot, value) in changes {
            match slot {
                Slot::State(component) => self.states[component] = value as State,
                Slot::Variable(id) => self.values[id.component][id.index] = value,
            }
        }
        before
    }
}

impl Valuation for Configuration {
    fn get(&self, slot: Slot) -> i64 {
        match slot {
            Slot::State(component) => self.states[component].into(),
            Slot::Variable(id) => self.values[id.component][id.index],
        }
    }
}

/// What an event would do. A spec that objects stays as it is, which is how one that is not
/// enforced behaves. So does a plant that has no edge or a faulty one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub changes: Vec<(Slot, i64)>,
    pub objections: Vec<Objection>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objection {
    pub component: ComponentId,
    pub reason: Reason,
}

/// Edges and rules go by their indices in the component.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    NoEdge,
    /// There are edges, and the guards of all are false.
    Guards(std::ops::Range<usize>),
    Rule(usize),
    /// No possible start goes on with this start event.
    NoSuchStart,
    OutOfRange {
        edge: usize,
        variable: usize,
        value: i64,
    },
    UndefinedEdge(usize),
    UndefinedRule(usize),
}

impl Reason {
    /// A fault does not keep a plant from its step. It forbids the step, as a spec would.
    pub fn is_fault(&self) -> bool {
        matches!(self, Self::OutOfRange { .. } | Self::UndefinedEdge(_) | Self::UndefinedRule(_))
    }
}

/// A system, with the indices that make a step cheap in a large one.
pub struct Stepper<'a> {
    pub system: &'a System,
    /// For each event, the components that name it.
    users: FxHashMap<Event, Vec<ComponentId>>,
    /// For each component, those whose `Never` rules are tested when it changes.
    watchers: Vec<Vec<ComponentId>>,
    /// For each component, its place in [`System::order_of_never_rules`].
    ranks: Vec<usize>,
    choices: FxHashMap<Event, (&'a StartStep, &'a Choice)>,
    /// For each open slot, its gate and the state of the gate in which it is chosen.
    chosen_at: FxHashMap<Slot, (ComponentId, State)>,
    start_conditions: OnceCell<Vec<(ComponentId, usize, Expr)>>,
}

impl<'a> Stepper<'a> {
    pub fn new(system: &'a System) -> Self {
        let (mut users, mut choices, mut chosen_at): (
            FxHashMap<_, Vec<_>>,
            FxHashMap<_, _>,
            FxHashMap<_, _>,
        ) = Default::default();
        for (gate, at, step) in system.start_steps() {
            choices.extend(step.choices.iter().map(|choice| (choice.event, (step, choice))));
            chosen_at.extend(step.slots.iter().map(|&slot| (slot, (gate, at))));
        }
        let mut watchers = vec![Vec::new(); system.components.len()];
        for (id, component) in system.components.iter().enumerate() {
            component.events().iter().for_each(|event| users.entry(event).or_default().push(id));
            let slots = never_rules(component).flat_map(|(_, condition)| condition.slots());
            let gate = |slot| chosen_at.get(&slot).map(|&(gate, _)| gate);
            let read = slots.flat_map(|slot| gate(slot).into_iter().chain([slot.component()]));
            let itself = never_rules(component).next().map(|_| id);
            read.chain(itself)
                .collect::<BTreeSet<_>>()
                .into_iter()
                .for_each(|other| watchers[other].push(id));
        }
        let mut ranks = vec![0; system.components.len()];
        system.order_of_never_rules().into_iter().enumerate().for_each(|(at, id)| ranks[id] = at);
        Self {
            system,
            users,
            watchers,
            ranks,
            choices,
            chosen_at,
            start_conditions: OnceCell::new(),
        }
    }

    /// Before any event, start events included.
    pub fn initial(&self) -> Configuration {
        let values = |component: &Component| -> Vec<i64> {
            component.variables.iter().filter_map(|variable| variable.initial.first()).collect()
        };
        let components = &self.system.components;
        Configuration {
            states: vec![0; components.len()],
            values: components.iter().map(|component| values(component)).collect(),
        }
    }

    /// Why components rule out the [initial](Self::initial) configuration, and with it every run.
    pub fn objections_to_start(&self) -> Vec<Objection> {
        let (initial, mut objections) = (self.initial(), Vec::new());
        for (id, component) in self.system.components.iter().enumerate() {
            let is_broken = |rule: &Rule| matches!(rule, Rule::Initial(it) if self.is_settled(it, &initial) && it.evaluate(&initial) != Some(1));
            let reason = (component.graph.is_empty().then_some(Reason::NoSuchStart))
                .or_else(|| component.rules.iter().position(is_broken).map(Reason::Rule))
                .or_else(|| self.broken_never_rule(component, &initial, &[]));
            objections.extend(reason.map(|reason| Objection { component: id, reason }));
        }
        objections
    }

    /// The gate of the first start step, if no choice of that step can be completed to a start.
    pub fn gate_without_start(&self) -> Option<ComponentId> {
        let ((gate, _, first), initial) = (self.system.start_steps().next()?, self.initial());
        first.events().all(|event| self.is_prevented(&initial, event)).then_some(gate)
    }

    /// The components that name an event. It can happen only if a plant is among them.
    pub fn users(&self, event: Event) -> &[ComponentId] {
        self.users.get(&event).map_or(&[], Vec::as_slice)
    }

    /// Whether an objection means that the step cannot happen, rather than that it must not.
    pub fn prevents(&self, objection: &Objection) -> bool {
        let Component { role, rules, .. } = &*self.system.components[objection.component];
        match objection.reason {
            Reason::Rule(at) if matches!(rules[at], Rule::Initial(_)) => !role.is_judged(),
            _ => *role == Role::Plant && !objection.reason.is_fault(),
        }
    }

    /// Whether some objection to this step [prevents](Self::prevents) it.
    pub fn is_prevented(&self, before: &Configuration, event: Event) -> bool {
        self.step(before, event).objections.iter().any(|it| self.prevents(it))
    }

    /// Whether every start event has happened.
    pub fn has_started(&self, configuration: &Configuration) -> bool {
        self.chosen_at.values().all(|&(gate, at)| configuration.state(gate) > at)
    }

    /// Whether a slot has its value: it is not open, or its start event has happened.
    pub fn is_chosen(&self, slot: Slot, valuation: &impl Valuation) -> bool {
        let is_past = |&(gate, at): &(_, State)| valuation.get(Slot::State(gate)) > at.into();
        self.chosen_at.get(&slot).is_none_or(is_past)
    }

    /// `None` if the component is marked. Otherwise the rule that keeps it from that, if its state
    /// does not.
    pub fn unmarked(&self, id: ComponentId, at: &Configuration) -> Option<Option<usize>> {
        let component = &self.system.components[id];
        if component.graph.is_empty() || !component.graph.is_marked(at.state(id)) {
            return Some(None);
        }
        let fails = |rule: &Rule| matches!(rule, Rule::Marked(it) if it.evaluate(at) != Some(1));
        component.rules.iter().position(fails).map(Some)
    }

    /// Guards, assigned values and `Allow` rules read the values before the step, and `Never` rules
    /// those after it. A plant with a faulty edge has no such values, so a plant's `Never` rule
    /// that reads it is not tested: it could make the step impossible, and hide the fault.
    pub fn step(&self, before: &Configuration, event: Event) -> Step {
        let (mut step, mut faulty_plants) = (Step::default(), Vec::new());
        for &id in self.users(event) {
            let component = &self.system.components[id];
            let (moved, refusal) =
                (take_edge(id, component, before, event), refusal(component, before, event));
            let holds_back = component.role != Role::Plant && refusal.is_some();
            if component.role == Role::Plant && moved.as_ref().is_err_and(Reason::is_fault) {
                faulty_plants.push(id);
            }
            let reasons = refusal.into_iter().chain(moved.clone().err());
            step.objections.extend(reasons.map(|reason| Objection { component: id, reason }));
            step.changes.extend(moved.into_iter().flatten().filter(|_| !holds_back));
        }
        if let Some((start, choice)) = self.choices.get(&event) {
            step.changes.extend(start.slots.iter().copied().zip(choice.values.iter().copied()));
            if !self.can_complete_start(&after(before, &step.changes)) {
                let (component, _) = self.chosen_at[&start.slots[0]];
                step.objections.push(Objection { component, reason: Reason::NoSuchStart });
            }
        }
        step.changes.retain(|&(slot, value)| before.get(slot) != value);

        let watchers = step.changes.iter().flat_map(|(slot, _)| &self.watchers[slot.component()]);
        let watchers: BTreeSet<_> = watchers.map(|&id| (self.ranks[id], id)).collect();
        for (_, id) in watchers {
            let component = &self.system.components[id];
            let unknown = if component.role == Role::Plant { &faulty_plants[..] } else { &[] };
            let broken = self.broken_never_rule(component, &after(before, &step.changes), unknown);
            let Some(reason) = broken else { continue };
            step.objections.push(Objection { component: id, reason });
            if component.role != Role::Plant && !self.choices.contains_key(&event) {
                step.changes.retain(|(slot, _)| slot.component() != id);
            }
        }
        step
    }

    /// What the edges for `event` assign, before any rule holds a component back.
    pub fn intended_changes(&self, before: &Configuration, event: Event) -> Vec<(Slot, i64)> {
        let moved = |&id: &ComponentId| take_edge(id, &self.system.components[id], before, event);
        let chosen = self.choices.get(&event).into_iter();
        let chosen = chosen
            .flat_map(|(it, choice)| it.slots.iter().copied().zip(choice.values.iter().copied()));
        self.users(event).iter().flat_map(moved).flatten().chain(chosen).collect()
    }

    /// The configuration after a run, whoever objects to its steps.
    pub fn after(&self, run: &[Event]) -> Configuration {
        let mut configuration = self.initial();
        for &event in run {
            configuration.apply(&self.step(&configuration, event).changes);
        }
        configuration
    }

    /// Whether the gates of all the open slots that a condition reads have taken their last step.
    fn is_settled(&self, condition: &Expr, valuation: &impl Valuation) -> bool {
        let mut is_settled = true;
        if !self.chosen_at.is_empty() {
            condition.for_each_slot(&mut |slot| {
                is_settled &= self.chosen_at.get(&slot).is_none_or(|&(gate, _)| {
                    let steps = self.system.components[gate].start_steps.len();
                    valuation.get(Slot::State(gate)) == steps as i64
                });
            });
        }
        is_settled
    }

    /// Leaves out the rules that read an `unknown` component.
    fn broken_never_rule(
        &self,
        component: &Component,
        at: &impl Valuation,
        unknown: &[ComponentId],
    ) -> Option<Reason> {
        let is_known = |it: &Expr| unknown.iter().all(|id| !it.components().contains(id));
        let rules =
            never_rules(component).filter(|(_, it)| self.is_settled(it, at) && is_known(it));
        worst(rules.map(|(rule, condition)| (rule, condition.evaluate(at).map(|it| it == 0))))
    }

    fn can_complete_start(&self, so_far: &impl Valuation) -> bool {
        let known = |slot| self.is_chosen(slot, so_far).then(|| so_far.get(slot));
        let conditions = self.start_conditions.get_or_init(|| self.system.start_conditions());
        let rest = Expr::all(conditions.iter().map(|(.., it)| it.given(&known)));
        let candidates = rest.slots().into_iter();
        if candidates.len() == 0 {
            return rest.holds(so_far);
        }
        let candidates =
            candidates.map(|slot| self.system.slot_in(slot, self.system.initial(slot)));
        let (rest, budget) = (Expr::all([rest].into_iter().chain(candidates)), Budget::default());
        !matches!(budget.within(Allowance::CompletingStart, || satisfy(&rest, &budget)), Ok(None))
    }
}

impl System {
    /// The order in which a step tests the components' `Never` rules. A spec that breaks one stays
    /// as it was, so it comes before the components whose rules read it, unless they form a cycle.
    pub fn order_of_never_rules(&self) -> Vec<ComponentId> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.components.len()]);
        let mut pending: Vec<_> = (0..self.components.len()).rev().map(|id| (id, false)).collect();
        while let Some((id, is_ready)) = pending.pop() {
            if is_ready {
                order.push(id);
            } else if !std::mem::replace(&mut is_seen[id], true) {
                pending.push((id, true));
                let read = never_rules(&self.components[id]).flat_map(|(_, it)| it.components());
                let specs = read.filter(|&other| self.components[other].role != Role::Plant);
                pending.extend(specs.map(|other| (other, false)));
            }
        }
        order
    }
}

fn never_rules(component: &Component) -> impl Iterator<Item = (usize, &Expr)> {
    component.rules.iter().enumerate().filter_map(|(at, rule)| match rule {
        Rule::Never(condition) => Some((at, condition)),
        _ => None,
    })
}

fn after<'a>(before: &'a Configuration, changes: &'a [(Slot, i64)]) -> impl Valuation + 'a {
    move |slot| changes.iter().find(|it| it.0 == slot).map_or_else(|| before.get(slot), |it| it.1)
}

/// Takes rules, each with whether it is met. One that is not counts before one with no value.
fn worst(rules: impl Iterator<Item = (usize, Option<bool>)>) -> Option<Reason> {
    let unmet = rules.filter(|&(_, is_met)| is_met != Some(true));
    let (rule, is_met) = unmet.min_by_key(|(_, is_met)| is_met.is_none())?;
    Some(if is_met.is_some() { Reason::Rule(rule) } else { Reason::UndefinedRule(rule) })
}

fn refusal(component: &Component, before: &Configuration, event: Event) -> Option<Reason> {
    worst(component.rules.iter().enumerate().filter_map(|(at, rule)| match rule {
        Rule::Allow { events, condition } if events.contains(event) => {
            Some((at, condition.evaluate(before).map(|truth| truth != 0)))
        }
        _ => None,
    }))
}

/// What the component's edge for `event` assigns, its target state included.
fn take_edge(
    id: ComponentId,
    component: &Component,
    before: &Configuration,
    event: Event,
) -> Result<Vec<(Slot, i64)>, Reason> {
    let source = before.state(id);
    let edges = component.edge_range(source, event);
    if edges.is_empty() {
        let graph = Some(&component.graph).filter(|graph| !graph.is_empty());
        let target = graph.and_then(|graph| graph.follow(source, event)).ok_or(Reason::NoEdge)?;
        return Ok(Vec::from_iter((target != source).then_some((Slot::State(id), target.into()))));
    }
    let mut enabled = None;
    for at in edges.clone() {
        let truth = component.edges[at].guard.evaluate(before).ok_or(Reason::UndefinedEdge(at))?;
        enabled = enabled.or((truth != 0).then_some(at));
    }
    let edge = enabled.ok_or(Reason::Guards(edges))?;
    let mut changes = vec![(Slot::State(id), component.edges[edge].target.into())];
    for update in &component.edges[edge].updates {
        let value = update.value.evaluate(before).ok_or(Reason::UndefinedEdge(edge))?;
        if !component.variables[update.variable].domain.contains(value) {
            return Err(Reason::OutOfRange { edge, variable: update.variable, value });
        }
        changes.push((Slot::Variable(VariableId { component: id, index: update.variable }), value));
    }
    Ok(changes)
}
