//! One component with its names, as the writers take it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::automata::{self, Alphabet, Automaton, Event, State};
use crate::formats::conditions::{is_enabled, may_hold};
use crate::model::{Model, Role};
use crate::system::{
    Claim, Component, ComponentId, Edge, Expr, Rule, Slot, TotalGuards, Variable, VariableId,
};

/// Its fields mean what those of a [`Component`] do.
#[derive(Clone)]
pub struct Part<'a> {
    pub name: Cow<'a, str>,
    /// `None` is a supervisor.
    pub role: Option<Role>,
    pub automaton: Cow<'a, Automaton>,
    /// Need not hold state 0, so that a converted file keeps its numbering.
    pub initial: Vec<State>,
    /// `None` numbers the states.
    pub states: Option<Vec<&'a str>>,
    /// How many states are listed before state 0.
    pub states_before_first: State,
    pub variables: Vec<NamedVariable<'a>>,
    pub edges: Vec<Edge>,
    pub rules: Vec<Rule>,
    pub claims: Vec<Claim>,
    pub is_stateless: bool,
    /// Whether it is written as the declaration of an input, and not as a plant.
    pub is_input: bool,
    /// One that is not only keeps its place, so that the others keep their indices.
    pub is_written: bool,
}

#[derive(Clone)]
pub struct NamedVariable<'a> {
    pub name: &'a str,
    pub variable: Variable,
    /// The condition that it has one of its initial values.
    pub is_initial: Expr,
}

/// Edges from one state that differ only in their event.
pub struct Line<'a> {
    pub events: Vec<Event>,
    pub edge: &'a Edge,
}

impl<'a> Part<'a> {
    pub fn plain(
        name: impl Into<Cow<'a, str>>,
        role: Option<Role>,
        automaton: &'a Automaton,
    ) -> Self {
        Self::of_automaton(name, role, Cow::Borrowed(automaton))
    }

    pub fn of_automaton(
        name: impl Into<Cow<'a, str>>,
        role: Option<Role>,
        automaton: Cow<'a, Automaton>,
    ) -> Self {
        Self {
            name: name.into(),
            role,
            initial: automaton.states().take(1).collect(),
            automaton,
            states: None,
            states_before_first: 0,
            variables: Vec::new(),
            edges: Vec::new(),
            rules: Vec::new(),
            claims: Vec::new(),
            is_stateless: false,
            is_input: false,
            is_written: true,
        }
    }

    pub fn of_rules(name: impl Into<Cow<'a, str>>, role: Option<Role>, rules: Vec<Rule>) -> Self {
        let neutral = Cow::Owned(Automaton::neutral());
        Self { rules, is_stateless: true, ..Self::of_automaton(name, role, neutral) }
    }

    /// An automaton of one state, with a loop for each event under its guard.
    pub fn of_loops(role: Option<Role>, guards: BTreeMap<Event, Expr>) -> Self {
        let alphabet = guards.keys().copied().collect();
        let possible = guards.into_iter().filter(|(_, guard)| *guard != Expr::FALSE);
        let edge = |(event, guard)| Edge {
            source: 0,
            event,
            target: 0,
            guard,
            updates: Vec::new(),
            statement: 0,
        };
        let edges: Vec<_> = possible.map(edge).collect();
        let loops = edges.iter().map(|it| (0, it.event, 0));
        let graph = Automaton::from_transitions(&alphabet, 1, loops, |_| true);
        Self { edges, ..Self::of_automaton("", role, Cow::Owned(graph)) }
    }

    /// A component of the model's system. Its expressions need each of those at its own index.
    pub fn of_model(model: &'a Model, id: ComponentId) -> Self {
        let (component, source) = (&*model.system.components[id], &model.sources[id]);
        let variable = |(index, variable): (usize, &'a Variable)| {
            let slot = Slot::Variable(VariableId { component: id, index });
            let is_initial = model.system.slot_in(slot, &variable.initial);
            NamedVariable {
                name: &source.variables[index].name,
                variable: variable.clone(),
                is_initial,
            }
        };
        let claims = model.claims.iter().filter(|it| it.component == id);
        let states = source.states.iter().take(component.graph.state_count());
        Self {
            initial: component.initial.iter().map(|state| state as State).collect(),
            states: Some(states.map(|state| state.name.as_str()).collect()),
            variables: component.variables.iter().enumerate().map(variable).collect(),
            edges: component.edges.clone(),
            rules: component.rules.clone(),
            claims: claims.map(|it| it.claim.clone()).collect(),
            is_stateless: component.is_stateless,
            ..Self::plain(&source.name, Some(component.role), &component.graph)
        }
    }

    /// A part that reads no other, as the only one of an export.
    pub fn alone(mut self) -> Self {
        self.map_expressions(|expr| expr.renumbered(&|_| 0));
        self.variables.iter_mut().for_each(|it| it.is_initial = it.is_initial.renumbered(&|_| 0));
        self
    }

    pub fn is_plain(&self) -> bool {
        let has_data = !(self.edges.is_empty() && self.variables.is_empty());
        !has_data && self.rules.is_empty() && self.claims.is_empty() && self.initial.len() <= 1
    }

    /// The initial state of a plain part.
    pub(super) fn start(&self) -> Option<State> {
        self.initial.first().copied()
    }

    /// In the order in which they are written.
    pub fn listed_states(&self) -> impl Iterator<Item = State> + Clone + use<> {
        let before = self.states_before_first;
        self.automaton.states().map(move |at| match at.cmp(&before) {
            std::cmp::Ordering::Less => at + 1,
            std::cmp::Ordering::Equal => 0,
            std::cmp::Ordering::Greater => at,
        })
    }

    pub(super) fn marked(&self) -> impl Iterator<Item = State> {
        self.listed_states().filter(|&state| self.automaton.is_marked(state))
    }

    /// Those of its alphabet and of its rules.
    pub fn events(&self) -> Alphabet {
        let allowed = self.rules.iter().filter_map(|rule| match rule {
            Rule::Allow { events, .. } => Some(events.iter()),
            _ => None,
        });
        self.automaton.alphabet().iter().chain(allowed.flatten()).collect()
    }

    /// The events that the automaton blocks by having no edge for them.
    pub(super) fn blocked(&self) -> Alphabet {
        let mut unseen = self.automaton.alphabet().mask();
        let mut left = self.automaton.alphabet().len();
        for (_, event, _) in self.automaton.transitions() {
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
        let (all, guarded) = (self.automaton.edges(state), self.guarded_edges(state));
        if guarded.is_empty() {
            return all.into();
        }
        let is_plain = |event| guarded.binary_search_by_key(&event, |it| it.event).is_err();
        all.iter().filter(|edge| is_plain(edge.event)).copied().collect()
    }

    /// As [`Component::total_guards`].
    pub(super) fn total_guards(&self, edges: &[Edge]) -> TotalGuards {
        let variables = self.variables.iter().map(|it| it.variable.clone()).collect();
        Component { variables, ..Component::of_rules(Role::Plant, Vec::new()) }.total_guards(edges)
    }

    /// Every edge, with a guard that holds just where it is taken without a fault.
    pub fn moves(&self) -> Vec<Edge> {
        let mut moves = Vec::new();
        for source in self.automaton.states() {
            moves.extend(self.plain_edges(source).iter().map(|it| Edge {
                source,
                event: it.event,
                target: it.target,
                guard: Expr::TRUE,
                updates: Vec::new(),
                statement: 0,
            }));
            for step in self.guarded_edges(source).chunk_by(|a, b| a.event == b.event) {
                let guards = self.total_guards(step).moves;
                moves.extend(
                    step.iter().zip(guards).map(|(edge, guard)| Edge { guard, ..edge.clone() }),
                );
            }
        }
        moves
    }

    /// When a step of component `id`, which this is, leaves a range or lacks a value.
    pub fn faults(&self, id: ComponentId) -> impl Iterator<Item = (Event, Expr)> {
        let steps = self.edges.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event));
        let fault = move |step: &[Edge]| {
            let faulty = Edge { guard: self.total_guards(step).fault, ..step[0].clone() };
            (faulty.event, is_enabled(id, self.automaton.state_count(), &faulty))
        };
        steps.map(fault).filter(|(_, fault)| may_hold(fault))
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

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let statements = self
            .rules
            .iter()
            .map(Rule::condition)
            .chain(self.claims.iter().filter_map(Claim::condition));
        self.edges.iter().flat_map(Edge::expressions).chain(statements)
    }

    pub(super) fn map_expressions(&mut self, mut map: impl FnMut(&Expr) -> Expr) {
        for edge in &mut self.edges {
            edge.guard = map(&edge.guard);
            edge.updates.iter_mut().for_each(|update| update.value = map(&update.value));
        }
        self.rules.iter_mut().for_each(|rule| *rule = rule.with_condition(map(rule.condition())));
        for claim in &mut self.claims {
            if let Claim::Reachable(goal) | Claim::AlwaysReachable(goal) = claim {
                *goal = map(goal);
            }
        }
    }
}
