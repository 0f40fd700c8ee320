//! Systems and their components.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::{ComponentId, Domain, Expr, Slot, StartStep, ValueSet, VariableId};
use crate::automata::{Alphabet, Automaton, Event, State};

/// Components that take shared events together, and may read each other's states and variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct System {
    /// In the order of their declarations.
    pub components: Vec<Arc<Component>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    /// Says what can happen.
    #[default]
    Plant,
    /// Says what may happen.
    Spec,
    /// Says what does happen. Only the verifier heeds it, and is handed it as a spec.
    Controller,
    /// Says what has to hold. Likewise.
    Property,
}

impl Role {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Plant => "plant",
            Self::Spec => "spec",
            Self::Controller => "controller",
            Self::Property => "property",
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Plant => "plants",
            Self::Spec => "specs",
            Self::Controller => "controllers",
            Self::Property => "properties",
        }
    }

    /// Whether it is judged in a model, rather than part of the problem that the model states.
    pub fn is_judged(self) -> bool {
        matches!(self, Self::Controller | Self::Property)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Component {
    pub role: Role,
    /// Its states, marks, alphabet and edges, without guards or updates. Where an event has several
    /// targets, this has the first. Plain edges are only here, since there may be millions.
    pub graph: Arc<Automaton>,
    /// Whether it has nothing but rules. Its graph is then one state without events.
    pub is_stateless: bool,
    /// The edges with a guard or an update, sorted by source and event. If one edge of such a pair
    /// is here, all are. Those that can be enabled together have the same effect.
    pub edges: Vec<Edge>,
    /// The states that it may start in. Unless the graph is empty, state 0 is among them.
    pub initial: ValueSet,
    pub variables: Vec<Variable>,
    pub rules: Vec<Rule>,
    /// Not empty only in a *start gate*: the plant that takes one event of each of these steps, and
    /// only in its last state lets other events happen. See `start.rs`.
    pub start_steps: Vec<StartStep>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub domain: Domain,
    /// The values that it may start with. Not empty, and within the domain.
    pub initial: ValueSet,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub source: State,
    pub event: Event,
    pub target: State,
    pub guard: Expr,
    /// At most one for each variable.
    pub updates: Vec<Update>,
    /// Numbers the component's edges as they are written. The instances of one line share it.
    pub statement: usize,
}

/// Only the component that declares a variable assigns it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Update {
    /// An index into the component's variables.
    pub variable: usize,
    pub value: Expr,
}

/// In a plant a rule says what cannot happen, and in a spec what must not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// The events happen only while the condition holds.
    Allow { events: Alphabet, condition: Expr },
    /// No step leads to where the condition holds, and no run starts there.
    Never(Expr),
    /// The system is marked only where the condition holds.
    Marked(Expr),
    /// The system starts only where the condition holds, in a spec as in a plant.
    Initial(Expr),
}

impl Rule {
    pub fn allow(event: Event, condition: Expr) -> Self {
        Self::Allow { events: [event].into_iter().collect(), condition }
    }

    pub fn condition(&self) -> &Expr {
        let (Self::Allow { condition, .. }
        | Self::Never(condition)
        | Self::Marked(condition)
        | Self::Initial(condition)) = self;
        condition
    }

    pub fn with_condition(&self, condition: Expr) -> Self {
        match self {
            Self::Allow { events, .. } => Self::Allow { events: events.clone(), condition },
            Self::Never(_) => Self::Never(condition),
            Self::Marked(_) => Self::Marked(condition),
            Self::Initial(_) => Self::Initial(condition),
        }
    }
}

impl Component {
    /// An ordinary automaton.
    pub fn plain(role: Role, graph: Arc<Automaton>) -> Self {
        Self {
            role,
            initial: graph.states().take(1).map(i64::from).collect(),
            graph,
            is_stateless: false,
            edges: Vec::new(),
            variables: Vec::new(),
            rules: Vec::new(),
            start_steps: Vec::new(),
        }
    }

    pub fn of_rules(role: Role, rules: Vec<Rule>) -> Self {
        Self { is_stateless: true, rules, ..Self::plain(role, Arc::new(Automaton::neutral())) }
    }

    /// Whether its graph says all that there is to say.
    pub fn is_plain(&self) -> bool {
        let has_extras = !(self.edges.is_empty() && self.rules.is_empty());
        !has_extras && self.variables.is_empty() && self.initial.len() <= 1
    }

    /// The events that it names: those of its graph and of its `Allow` rules.
    pub fn events(&self) -> Alphabet {
        let allowed = self.rules.iter().filter_map(|rule| match rule {
            Rule::Allow { events, .. } => Some(events.iter()),
            _ => None,
        });
        self.graph.alphabet().iter().chain(allowed.flatten()).collect()
    }

    /// Where [`edges`](Self::edges) has those for one state and one event.
    pub fn edge_range(&self, source: State, event: Event) -> Range<usize> {
        let start = self.edges.partition_point(|it| (it.source, it.event) < (source, event));
        start..self.edges.partition_point(|it| (it.source, it.event) <= (source, event))
    }

    /// Its [`edges`](Self::edges), in runs that share a source and an event.
    pub fn alternatives(&self) -> impl Iterator<Item = &[Edge]> {
        self.edges.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event))
    }

    /// Its guards, assigned values and conditions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let on_edges = self.edges.iter().flat_map(Edge::expressions);
        on_edges.chain(self.rules.iter().map(Rule::condition))
    }

    pub fn map_expressions(&mut self, mut map: impl FnMut(&Expr) -> Expr) {
        for edge in &mut self.edges {
            edge.guard = map(&edge.guard);
            edge.updates.iter_mut().for_each(|update| update.value = map(&update.value));
        }
        self.rules.iter_mut().for_each(|rule| *rule = rule.with_condition(map(rule.condition())));
    }

    /// The states that its edges lead to from `sources`, whatever their guards.
    pub fn states_reached_from(&self, sources: impl IntoIterator<Item = State>) -> FixedBitSet {
        let mut reached = FixedBitSet::with_capacity(self.graph.state_count());
        let mut pending: Vec<_> =
            sources.into_iter().filter(|&it| !reached.put(it as usize)).collect();
        while let Some(state) = pending.pop() {
            for edge in self.graph.edges(state) {
                let others = &self.edges[self.edge_range(state, edge.event)];
                let targets = others.iter().map(|edge| edge.target).chain([edge.target]);
                pending.extend(targets.filter(|&target| !reached.put(target as usize)));
            }
        }
        reached
    }

    /// The components whose states or variables it reads, perhaps itself too.
    pub fn reads(&self) -> BTreeSet<ComponentId> {
        self.expressions().flat_map(Expr::components).collect()
    }
}

impl Edge {
    /// Without a guard or an update.
    pub fn plain(source: State, event: Event, target: State) -> Self {
        Self { source, event, target, guard: Expr::TRUE, updates: Vec::new(), statement: 0 }
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        std::iter::once(&self.guard).chain(self.updates.iter().map(|update| &update.value))
    }

    pub fn has_effect_of(&self, other: &Self) -> bool {
        (self.target, &self.updates) == (other.target, &other.updates)
    }
}

impl System {
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = ComponentId> + Clone + '_ {
        (0..self.components.len()).filter(move |&id| self.components[id].role == role)
    }

    /// A component without an initial state never moves, and has no state to keep values in. So this
    /// puts constants wherever its variables are read.
    pub fn without_idle_variables(mut self) -> Self {
        let is_idle = |it: &Arc<Component>| it.graph.is_empty() && !it.variables.is_empty();
        if !self.components.iter().any(is_idle) {
            return self;
        }
        let before = self.clone();
        let known = |slot| match slot {
            Slot::Variable(id) if is_idle(&before.components[id.component]) => {
                before.variable(id).initial.first()
            }
            _ => None,
        };
        for component in self.components.iter_mut().map(Arc::make_mut) {
            component.map_expressions(|expr| expr.given(&known));
        }
        self
    }

    /// The events that some components name.
    pub fn events_of(&self, ids: &[ComponentId]) -> Alphabet {
        ids.iter().flat_map(|&id| self.components[id].events().as_slice().to_vec()).collect()
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.components[id.component].variables[id.index]
    }

    /// A component's state, and then its variables.
    pub fn slots(&self, component: ComponentId) -> impl Iterator<Item = Slot> + use<> {
        let variables = 0..self.components[component].variables.len();
        let variables = variables.map(move |index| Slot::Variable(VariableId { component, index }));
        std::iter::once(Slot::State(component)).chain(variables)
    }

    /// The values that a slot may start with.
    pub fn initial(&self, slot: Slot) -> &ValueSet {
        match slot {
            Slot::State(component) => &self.components[component].initial,
            Slot::Variable(id) => &self.variable(id).initial,
        }
    }

    /// The condition that a component is marked.
    pub fn marking(&self, id: ComponentId) -> Expr {
        let Component { graph, rules, .. } = &*self.components[id];
        let states = graph.states().filter(|&state| graph.is_marked(state)).map(i64::from);
        let state = self.slot_in(Slot::State(id), &states.collect()).normal_form(true);
        let rules = rules.iter().filter(|rule| matches!(rule, Rule::Marked(_)));
        Expr::all([state].into_iter().chain(rules.map(|rule| rule.condition().certainly())))
    }

    /// The condition that a slot has one of `values`.
    pub fn slot_in(&self, slot: Slot, values: &ValueSet) -> Expr {
        match slot {
            Slot::State(component) => {
                let count = self.components[component].graph.state_count() as u32;
                Expr::InState { component, states: values.clone(), count }
            }
            Slot::Variable(id) => {
                let domain = &self.variable(id).domain;
                let variable = Expr::Variable(id, domain.clone());
                let equals = |value| variable.clone().equals(Expr::of(domain, value));
                Expr::any(values.ranges().iter().map(|&(low, high)| match domain {
                    Domain::Range(..) if low < high => variable.within((low, high)),
                    _ => Expr::any((low..=high).map(equals)),
                }))
            }
        }
    }
}
