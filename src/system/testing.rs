//! Random systems, and their meaning as plain automata by [`Stepper::step`], for property tests.

use std::collections::HashMap;
use std::sync::Arc;

use fastrand::Rng;

use super::unfold::{NoCache, Unfolder};
use super::*;
use crate::automata::{Alphabet, Automaton, Event, State};

/// The ordinary events of a random system are `0..EVENTS`; start events follow.
pub const EVENTS: Event = 5;

/// `ROUNDS=50 cargo test` searches fifty times as long.
pub fn rounds(count: usize) -> usize {
    count * std::env::var("ROUNDS").map_or(1, |it| it.parse().unwrap())
}

/// What expressions may read: for each component its number of states, and its variables.
pub struct Vocabulary(pub Vec<(u32, Vec<Variable>)>);

impl Vocabulary {
    pub fn random(rng: &mut Rng, components: usize) -> Self {
        let variable = |rng: &mut Rng| {
            let low = rng.i64(-2..2);
            let literals = ["red", "green", "blue"].map(String::from).to_vec();
            let domain = match rng.u8(..5) {
                0 => Domain::Bool,
                1 => Domain::Enum(Arc::new(Enumeration::named("Colour".into(), literals))),
                _ => Domain::Range(low, low + rng.i64(1..4)),
            };
            let (low, high) = domain.bounds();
            let initial =
                if rng.u8(..8) == 0 { domain.values() } else { ValueSet::one(rng.i64(low..=high)) };
            Variable { domain, initial }
        };
        let component = |_| {
            let count = [0, 0, 1, 1, 1, 2][rng.usize(..6)];
            (rng.u32(1..4), (0..count).map(|_| variable(rng)).collect())
        };
        Self((0..components).map(component).collect())
    }

    /// Mostly of the component `near`.
    fn variable(
        &self,
        rng: &mut Rng,
        near: ComponentId,
        fits: impl Fn(&Domain) -> bool,
    ) -> Option<Expr> {
        let component = if rng.bool() { near } else { rng.usize(..self.0.len()) };
        let variables = self.0[component].1.iter().enumerate().filter(|(_, it)| fits(&it.domain));
        let (index, variable) = rng.choice(variables.collect::<Vec<_>>())?;
        Some(Expr::Variable(VariableId { component, index }, variable.domain.clone()))
    }

    pub fn condition(&self, rng: &mut Rng, near: ComponentId, depth: usize) -> Expr {
        use Comparison::*;
        let operands = |rng: &mut Rng| -> Vec<_> {
            (0..rng.usize(2..4)).map(|_| self.condition(rng, near, depth - 1)).collect()
        };
        match rng.u8(..if depth == 0 { 4 } else { 9 }) {
            0 | 1 => {
                let comparison = [Equal, Unequal, Less, AtMost, Greater, AtLeast][rng.usize(..6)];
                self.number(rng, near, depth.min(1)).compare(comparison, self.number(rng, near, 0))
            }
            2 if let Some(it) = self.variable(rng, near, |it| !matches!(it, Domain::Range(..))) => {
                let other = self.value(rng, near, &it.domain(), 0);
                it.equals(other)
            }
            2 | 3 => {
                let component = rng.usize(..self.0.len());
                Expr::in_state(component, rng.u32(..self.0[component].0), self.0[component].0)
            }
            4 => !self.condition(rng, near, depth - 1),
            5 => Expr::all(operands(rng)),
            6 | 7 => Expr::any(operands(rng)),
            _ => Expr::named(format!("D{}", rng.u32(..)), self.condition(rng, near, depth - 1)),
        }
    }

    pub fn number(&self, rng: &mut Rng, near: ComponentId, depth: usize) -> Expr {
        use Operator::*;
        let operand = |rng: &mut Rng| self.number(rng, near, depth - 1);
        match rng.u8(..if depth == 0 { 4 } else { 8 }) {
            0..=2
                if let Some(it) =
                    self.variable(rng, near, |it| matches!(it, Domain::Range(..))) =>
            {
                it
            }
            0..=3 => Expr::Int(rng.i64(-1..3)),
            4 => Expr::cases([(self.condition(rng, near, 0), operand(rng))], operand(rng)),
            _ => {
                let operator = [Add, Add, Subtract, Multiply, Divide, Remainder][rng.usize(..6)];
                let (left, right) = (operand(rng), operand(rng));
                if operator.divides() && right == Expr::Int(0) {
                    left
                } else {
                    left.apply(operator, right)
                }
            }
        }
    }

    /// Of the domain's type. A number may lie outside its range.
    pub fn value(&self, rng: &mut Rng, near: ComponentId, domain: &Domain, depth: usize) -> Expr {
        let (low, high) = domain.bounds();
        match domain {
            _ if rng.u8(..3) == 0 => Expr::of(domain, rng.i64(low..=high)),
            Domain::Bool if depth > 0 => self.condition(rng, near, depth - 1),
            Domain::Range(..) if rng.u8(..3) == 0 => self.number(rng, near, depth),
            Domain::Range(..) => {
                let sum = self.number(rng, near, depth).apply(Operator::Add, Expr::Int(1));
                sum.apply(Operator::Remainder, Expr::Int(high - low + 1))
                    .apply(Operator::Add, Expr::Int(low))
            }
            _ => self.variable(rng, near, |it| it == domain).unwrap_or(Expr::of(domain, high)),
        }
    }

    fn component(&self, rng: &mut Rng, id: ComponentId) -> Component {
        let (states, variables) = self.0[id].clone();
        let alphabet: Alphabet = (0..EVENTS).filter(|_| rng.u8(..5) < 2).collect();
        let (mut transitions, mut edges) = (Vec::new(), Vec::new());
        for (source, event) in (0..states).flat_map(|s| alphabet.iter().map(move |e| (s, e))) {
            let guard = self.condition(rng, id, 1);
            let guards = match rng.u8(..10) {
                0..=5 => vec![Expr::TRUE],
                6 => vec![guard],
                7 => vec![guard.clone(), !guard],
                8 if rng.u8(..4) == 0 => vec![guard, self.condition(rng, id, 1)],
                _ => Vec::new(),
            };
            for (at, guard) in guards.into_iter().enumerate() {
                let mut updates = Vec::new();
                for (variable, Variable { domain, .. }) in variables.iter().enumerate() {
                    updates.extend(
                        rng.bool()
                            .then(|| Update { variable, value: self.value(rng, id, domain, 1) }),
                    );
                }
                let target = rng.u32(..states);
                transitions.extend((at == 0).then_some((source, event, target)));
                edges.push(Edge { source, event, target, guard, updates, statement: edges.len() });
            }
        }
        let is_plain = |it: &[Edge]| matches!(it, [only] if only.guard == Expr::TRUE && only.updates.is_empty());
        let alternatives = edges.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event));
        let edges = alternatives.filter(|it| !is_plain(it)).flatten().cloned().collect();
        let rule = |rng: &mut Rng| match rng.u8(..12) {
            0..=2 => Rule::Never(Expr::all([0, 1].map(|depth| self.condition(rng, id, depth)))),
            3 | 4 => Rule::Marked(self.condition(rng, id, 1)),
            5 => Rule::Initial(Expr::any([0, 1].map(|depth| self.condition(rng, id, depth)))),
            _ => Rule::Allow {
                events: [rng.u32(..EVENTS)].into_iter().collect(),
                condition: self.condition(rng, id, 2),
            },
        };
        let marked: Vec<bool> = (0..states).map(|state| state == 0 || rng.bool()).collect();
        let graph = Automaton::from_transitions(&alphabet, states as usize, transitions, |it| {
            marked[it as usize]
        });
        let role = if id == 0 || rng.bool() { Role::Plant } else { Role::Spec };
        Component {
            edges,
            initial: ValueSet::range(0, if rng.u8(..8) == 0 { i64::from(states) - 1 } else { 0 }),
            variables,
            rules: (0..[0, 0, 1, 1, 2][rng.usize(..5)]).map(|_| rule(rng)).collect(),
            ..Component::plain(role, Arc::new(graph))
        }
    }
}

/// Up to `most` small components with every feature, a plant that has all ordinary events, and a
/// start gate if one is needed. Edges may clash.
pub fn any_random_system(rng: &mut Rng, most: usize) -> System {
    let count = rng.usize(1..=most);
    let vocabulary = Vocabulary::random(rng, count);
    let components = (0..count).map(|id| Arc::new(vocabulary.component(rng, id)));
    with_start_gate(System { components: components.collect() }, &(0..EVENTS).collect(), EVENTS)
}

/// With a step for each open slot, and start events from `first` on.
pub fn with_start_gate(mut system: System, events: &Alphabet, first: Event) -> System {
    let slots = (0..system.components.len()).flat_map(|id| system.slots(id));
    let (mut start_steps, mut next) = (Vec::new(), first..);
    for slot in slots.filter(|&slot| system.fixed_start(slot).is_none()) {
        let choices = system.initial(slot).iter().zip(&mut next);
        let choices = choices.map(|(value, event)| Choice { event, values: vec![value] });
        start_steps.push(StartStep { slots: vec![slot], choices: choices.collect() });
    }
    // With no steps, the gate is just a plant that has every event.
    let gate = Component::start_gate(start_steps, events);
    system.components.push(Arc::new(gate));
    system
}

/// As [`any_random_system`], but deterministic, and with no two specs whose `Never` rules read
/// each other: for those, what happens if only one is enforced is a matter of order.
pub fn random_system(rng: &mut Rng, most: usize) -> System {
    loop {
        let system = any_random_system(rng, most);
        let unfolder = Unfolder::new(&system, |_| false, &NoCache);
        let is_deterministic = (0..system.components.len()).all(|id| unfolder.clash(id).is_none());
        if is_deterministic && !has_cycle_of_never_rules(&system) {
            return system.clone();
        }
    }
}

fn has_cycle_of_never_rules(system: &System) -> bool {
    let order = system.order_of_never_rules();
    order.iter().enumerate().any(|(at, &id)| {
        let nevers = system.components[id].rules.iter().filter(|it| matches!(it, Rule::Never(_)));
        let mut read = nevers.flat_map(|rule| rule.condition().components());
        read.any(|it| system.components[it].role == Role::Spec && order[at + 1..].contains(&it))
    })
}

/// The events of some start steps, each taken whole. A hidden step comes before no seen one that it
/// is tied to, so that it does not matter whether the start events are taken one by one.
pub fn random_seen_starts(rng: &mut Rng, system: &System) -> Alphabet {
    let steps = system.start_steps().filter(|_| rng.u8(..3) > 0);
    let seen = steps.flat_map(|(.., step)| step.events()).collect();
    if system.hides_start_before_seen_one(&seen) { system.start_events() } else { seen }
}

/// The configurations that the plants reach while they keep some specs.
pub struct Behaviour {
    pub automaton: Automaton,
    /// For each state; `None` is the dead end that faults lead to.
    pub configurations: Vec<Option<Configuration>>,
}

/// With no specs this is the plant, and with some it is the plant in step with those. `None` if it
/// has more than `most` states.
pub fn behaviour(system: &System, specs: &[ComponentId], most: usize) -> Option<Behaviour> {
    let stepper = Stepper::new(system);
    let plants = system.with_role(Role::Plant);
    let events: Alphabet =
        plants.clone().flat_map(|id| system.components[id].events().as_slice().to_vec()).collect();
    let outcome = |objections: &[Objection]| {
        let refuses = |it: &Objection| stepper.prevents(it) || specs.contains(&it.component);
        let is_fault = |it: &Objection| system.components[it.component].role == Role::Plant;
        (!objections.iter().any(refuses)).then(|| objections.iter().any(is_fault))
    };
    let Some(is_fault) = outcome(&stepper.objections_to_start()) else {
        return Some(Behaviour { automaton: Automaton::empty(events), configurations: Vec::new() });
    };
    let mut configurations = vec![(!is_fault).then(|| stepper.initial())];
    let mut numbers = HashMap::from([(configurations[0].clone(), 0)]);
    let (mut transitions, mut source) = (Vec::new(), 0);
    while let Some(current) = configurations.get(source).cloned() {
        for (before, event) in current.iter().flat_map(|it| events.iter().map(move |e| (it, e))) {
            let (step, mut after) = (stepper.step(before, event), before.clone());
            let Some(is_fault) = outcome(&step.objections) else { continue };
            after.apply(&step.changes);
            let target = *numbers.entry((!is_fault).then_some(after)).or_insert_with_key(|after| {
                configurations.push(after.clone());
                configurations.len() as State - 1
            });
            transitions.push((source as State, event, target));
        }
        source += 1;
        if source > most {
            return None;
        }
    }
    let is_marked = |state: State| {
        let mut members = plants.clone().chain(specs.iter().copied());
        let configuration = configurations[state as usize].as_ref();
        configuration.is_some_and(|at| members.all(|id| stepper.unmarked(id, at).is_none()))
    };
    let automaton =
        Automaton::from_transitions(&events, configurations.len(), transitions, is_marked);
    Some(Behaviour { automaton, configurations })
}
