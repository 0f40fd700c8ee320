//! One component with its names, as the writers take it.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::{self, Alphabet, Automaton, Event, State};
use crate::model::{Model, Role};
use crate::system::{Claim, Component, ComponentId, Edge, Expr, Rule, System, may_hold};

#[derive(Clone)]
pub struct Part<'a> {
    pub name: Cow<'a, str>,
    /// It need not start in state 0, so that a converted file keeps its numbering.
    pub component: Component,
    /// `None` numbers the states.
    pub states: Option<Vec<&'a str>>,
    /// How many states are listed before state 0.
    pub states_before_first: State,
    pub variable_names: Vec<&'a str>,
    /// For each variable, the condition that it has one of its initial values.
    pub initial_tests: Vec<Expr>,
    pub claims: Vec<Claim>,
    /// Whether synthesis made it. It is then a controller.
    pub is_supervisor: bool,
    /// Whether it is written as the declaration of an input, and not as a plant.
    pub is_input: bool,
    /// One that is not only keeps its place, so that the others keep their indices.
    pub is_written: bool,
}

impl Deref for Part<'_> {
    type Target = Component;

    fn deref(&self) -> &Component {
        &self.component
    }
}

impl DerefMut for Part<'_> {
    fn deref_mut(&mut self) -> &mut Component {
        &mut self.component
    }
}

/// Edges from one state that differ only in their event.
pub struct Line<'a> {
    pub events: Vec<Event>,
    pub edge: &'a Edge,
}

impl<'a> Part<'a> {
    fn new(name: impl Into<Cow<'a, str>>, component: Component) -> Self {
        Self {
            name: name.into(),
            component,
            states: None,
            states_before_first: 0,
            variable_names: Vec::new(),
            initial_tests: Vec::new(),
            claims: Vec::new(),
            is_supervisor: false,
            is_input: false,
            is_written: true,
        }
    }

    pub fn plain(name: &'a str, role: Role, graph: impl Into<Arc<Automaton>>) -> Self {
        Self::new(name, Component::plain(role, graph.into()))
    }

    pub fn supervisor(name: impl Into<Cow<'a, str>>, graph: Arc<Automaton>) -> Self {
        Self { is_supervisor: true, ..Self::new(name, Component::plain(Role::Controller, graph)) }
    }

    pub fn of_rules(name: impl Into<Cow<'a, str>>, role: Role, rules: Vec<Rule>) -> Self {
        Self::new(name, Component::of_rules(role, rules))
    }

    /// An automaton of one state, with a loop for each event under its guard.
    pub fn of_loops(name: String, role: Role, guards: BTreeMap<Event, Expr>) -> Self {
        let alphabet = guards.keys().copied().collect();
        let possible = guards.into_iter().filter(|(_, guard)| *guard != Expr::FALSE);
        let edge = |(event, guard)| Edge { guard, ..Edge::plain(0, event, 0) };
        let edges: Vec<_> = possible.map(edge).collect();
        let loops = edges.iter().map(|it| (0, it.event, 0));
        let graph = Automaton::from_transitions(&alphabet, 1, loops, |_| true);
        Self::new(name, Component { edges, ..Component::plain(role, graph.into()) })
    }

    /// A component of the model's system. Its expressions need each of those at its own index.
    pub fn of_model(model: &'a Model, id: ComponentId) -> Self {
        Self::of_system(model, &model.system, id)
    }

    /// The same for a system that restates the model's, with the same states and variables.
    pub fn of_system(model: &'a Model, system: &System, id: ComponentId) -> Self {
        let (component, source) = (&*system.components[id], &model.sources[id]);
        let claims = model.claims.iter().filter(|it| it.component == id);
        let states = source.states.iter().take(component.graph.state_count());
        let tests = system.slots(id).skip(1).map(|it| system.slot_in(it, system.initial(it)));
        Self {
            states: Some(states.map(|state| state.name.as_str()).collect()),
            variable_names: source.variables.iter().map(|it| it.name.as_str()).collect(),
            initial_tests: tests.collect(),
            claims: claims.map(|it| it.claim.clone()).collect(),
            ..Self::new(&source.name, component.clone())
        }
    }

    /// A part that reads no other, as the only one of an export.
    pub fn alone(mut self) -> Self {
        self.map_expressions(|expr| expr.renumbered(&|_| 0));
        self.initial_tests.iter_mut().for_each(|it| *it = it.renumbered(&|_| 0));
        self
    }

    /// The initial state of a plain part.
    pub(super) fn start(&self) -> Option<State> {
        self.initial.first().map(|it| it as State)
    }

    /// In the order in which they are written.
    pub fn listed_states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        let before = self.states_before_first;
        self.graph.states().map(move |at| match at.cmp(&before) {
            std::cmp::Ordering::Less => at + 1,
            std::cmp::Ordering::Equal => 0,
            std::cmp::Ordering::Greater => at,
        })
    }

    pub(super) fn marked(&self) -> impl Iterator<Item = State> {
        self.listed_states().filter(|&state| self.graph.is_marked(state))
    }

    /// The events that the automaton blocks by having no edge for them.
    pub(super) fn blocked(&self) -> Alphabet {
        let mut unseen = self.graph.alphabet().mask();
        let mut left = self.graph.alphabet().len();
        for (_, event, _) in self.graph.transitions() {
            if unseen.contains(event as usize) {
                unseen.remove(event as usize);
                left -= 1;
                if left == 0 {
                    break;
                }
            }
        }
        unseen.ones().map(|event| event as Event).collect()
    }

    fn guarded_edges(&self, state: State) -> &[Edge] {
        let start = self.edges.partition_point(|edge| edge.source < state);
        &self.edges[start..self.edges.partition_point(|edge| edge.source <= state)]
    }

    /// The edges from a state that have neither a guard nor an update.
    pub(super) fn plain_edges(&self, state: State) -> Cow<'_, [automata::Edge]> {
        let (all, guarded) = (self.graph.edges(state), self.guarded_edges(state));
        if guarded.is_empty() {
            return all.into();
        }
        let is_plain = |event| guarded.binary_search_by_key(&event, |it| it.event).is_err();
        all.iter().filter(|edge| is_plain(edge.event)).copied().collect()
    }

    /// The other edges from a state, in the order of the source.
    pub(super) fn lines(&self, state: State) -> Vec<Line<'_>> {
        let (mut lines, mut numbers) = (Vec::new(), FxHashMap::default());
        for edge in self.guarded_edges(state) {
            let at =
                *numbers.entry((edge.target, &edge.guard, &edge.updates)).or_insert(lines.len());
            if at == lines.len() {
                lines.push(Line { events: Vec::new(), edge });
            }
            lines[at].events.push(edge.event);
        }
        lines.iter_mut().for_each(|line| line.events.dedup());
        crate::sorting::by_key(&mut lines, |line| line.edge.statement);
        lines
    }

    /// Every edge, with a guard that holds just where it is taken without a fault.
    pub fn moves(&self) -> Vec<Edge> {
        let mut moves = Vec::new();
        for from in self.graph.states() {
            let plain = |it: &automata::Edge| Edge::plain(from, it.event, it.target);
            moves.extend(self.plain_edges(from).iter().map(plain));
            for step in self.guarded_edges(from).chunk_by(|a, b| a.event == b.event) {
                let guards = step.iter().zip(self.total_guards(step).moves);
                moves.extend(guards.map(|(edge, guard)| Edge { guard, ..edge.clone() }));
            }
        }
        moves
    }

    /// When a step of component `id`, which this is, leaves a range or lacks a value.
    pub fn faults(&self, id: ComponentId) -> impl Iterator<Item = (Event, Expr)> {
        let count = self.graph.state_count();
        let fault = move |step: &[Edge]| {
            (step[0].event, self.total_guards(step).fault.when_in(id, step[0].source, count))
        };
        self.alternatives().map(fault).filter(|(_, fault)| may_hold(fault))
    }

    /// Those of its claims too.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.component.expressions().chain(self.claims.iter().filter_map(Claim::condition))
    }

    pub(super) fn map_expressions(&mut self, mut map: impl FnMut(&Expr) -> Expr) {
        self.component.map_expressions(&mut map);
        for claim in &mut self.claims {
            if let Claim::Reachable(goal) | Claim::AlwaysReachable(goal) = claim {
                *goal = map(goal);
            }
        }
    }
}
