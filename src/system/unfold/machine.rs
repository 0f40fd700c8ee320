//! A component with its variables and its start events put into its graph. What its edges read of
//! other components stays in their guards.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::automata::{
    Alphabet, Automaton, Budget, Event, Interner, Limited, Limits, Monitor, State,
};
use crate::system::{Component, ComponentId, Edge, Expr, Role, Rule, Slot, TotalGuards};

/// The most combinations of a state and values that one component is unfolded to.
const MOST_LOCAL_STATES: usize = 1 << 20;

/// A start step as one component sees it: for each event, positions in its tuple and their values.
pub type LocalStep = Vec<(Event, Vec<(usize, i64)>)>;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Machine {
    pub(super) role: Role,
    /// Without the guards; where an event has several targets, with the first.
    pub(super) graph: Arc<Automaton>,
    /// Sorted by source and event. If one edge of such a pair is here, all are. None has updates.
    pub(super) edges: Vec<GuardedEdge>,
    /// For each state, the component's state and then its values. Empty if it has no variables and
    /// the states are the component's own.
    tuples: Vec<i64>,
    width: usize,
    /// The dead end that a plant's faults lead to.
    pub(super) fault: Option<State>,
    /// The rules by which a spec that is overruled stays where it is, with its place in the order
    /// of `Never` rules.
    pub(super) rules: Vec<Rule>,
    pub(super) rank: usize,
    pub(super) start_events: Alphabet,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct GuardedEdge {
    pub source: State,
    pub event: Event,
    pub target: State,
    pub guard: Expr,
    /// The index of the component's edge that it comes from, and that edge's statement.
    pub edge: usize,
    pub statement: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LocalState {
    At {
        state: State,
        values: Vec<i64>,
    },
    /// After a step that leaves a range or divides by zero.
    Fault,
}

/// The variables of a component that take the most values, those with the most first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Oversized(pub Vec<usize>);

impl Machine {
    pub(super) fn edge_range(&self, source: State, event: Event) -> std::ops::Range<usize> {
        let start = self.edges.partition_point(|e| (e.source, e.event) < (source, event));
        start..self.edges.partition_point(|e| (e.source, e.event) <= (source, event))
    }

    pub(super) fn alternatives(&self) -> impl Iterator<Item = &[GuardedEdge]> {
        self.edges.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event))
    }

    /// Whether a guard ever chooses between targets.
    pub(super) fn branches(&self) -> bool {
        self.alternatives().any(is_branching)
    }

    pub(super) fn has_variables(&self) -> bool {
        !self.tuples.is_empty()
    }

    /// The value of one of the component's slots in a state of the machine.
    pub(super) fn value(&self, state: State, slot: Slot) -> i64 {
        let tuple = self.tuples.get(state as usize * self.width + position(slot));
        tuple.copied().unwrap_or(state.into())
    }

    pub(super) fn local_state(&self, state: State) -> LocalState {
        match self.tuples.chunks(self.width).nth(state as usize) {
            _ if self.fault == Some(state) => LocalState::Fault,
            Some([state, values @ ..]) => {
                LocalState::At { state: *state as State, values: values.to_vec() }
            }
            _ => LocalState::At { state, values: Vec::new() },
        }
    }
}

pub(super) fn is_branching(edges: &[GuardedEdge]) -> bool {
    edges.iter().any(|edge| edge.target != edges[0].target)
}

/// Where a slot lies in its component's tuple.
pub(super) fn position(slot: Slot) -> usize {
    match slot {
        Slot::State(_) => 0,
        Slot::Variable(id) => 1 + id.index,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MachineJob {
    id: ComponentId,
    component: Arc<Component>,
    start: Vec<LocalStep>,
    /// Whether the start events of others may move it before its own come.
    moves_early: bool,
    rules: Vec<Rule>,
    rank: usize,
    limits: Limits,
}

impl MachineJob {
    pub(super) fn new(
        id: ComponentId,
        component: Arc<Component>,
        (start, moves_early): (Vec<LocalStep>, bool),
        rules: Vec<Rule>,
        rank: usize,
        limits: Limits,
    ) -> Self {
        Self { id, component, start, moves_early, rules, rank, limits }
    }

    /// Whether the machine has just the component's states.
    pub(super) fn is_trivial(&self) -> bool {
        let Component { graph, variables, edges, .. } = &*self.component;
        graph.is_empty() || variables.is_empty() && !edges.iter().any(|it| it.guard.is_partial())
    }

    pub fn run(&self, monitor: &dyn Monitor) -> Result<Arc<Machine>, Oversized> {
        let mut machine = Machine {
            role: self.component.role,
            graph: self.component.graph.clone(),
            edges: Vec::new(),
            tuples: Vec::new(),
            width: 1 + self.component.variables.len(),
            fault: None,
            rules: self.rules.clone(),
            rank: self.rank,
            start_events: self.start.iter().flatten().map(|&(event, _)| event).collect(),
        };
        if self.is_trivial() {
            self.copy_into(&mut machine);
            return Ok(Arc::new(machine));
        }
        let mut search = Enumeration::new(self);
        match search.explore(&Budget::new(self.limits, monitor)) {
            Ok(()) => Ok(Arc::new(search.finish(machine))),
            Err(_) => Err(search.widest_variables()),
        }
    }

    fn copy_into(&self, machine: &mut Machine) {
        let graph = &self.component.graph;
        let copy = |(edge, it): (usize, &Edge)| {
            let Edge { source, event, target, statement, .. } = *it;
            GuardedEdge { source, event, target, guard: it.guard.clone(), edge, statement }
        };
        machine.edges = self.component.edges.iter().enumerate().map(copy).collect();
        if !self.start.is_empty() && !graph.is_empty() {
            let sources = graph.states().take(if self.moves_early { usize::MAX } else { 1 });
            let starts = sources.flat_map(|source| {
                self.start
                    .iter()
                    .flatten()
                    .map(move |(event, it)| (source, *event, it[0].1 as State))
            });
            let own = graph.transitions().filter(|&(_, e, _)| !machine.start_events.contains(e));
            let (count, is_marked) = (graph.state_count(), |state| graph.is_marked(state));
            let started =
                Automaton::from_transitions(graph.alphabet(), count, own.chain(starts), is_marked);
            machine.graph = Arc::new(started);
        }
    }
}

/// A search of the tuples that a component reaches if others may have any values.
struct Enumeration<'a> {
    job: &'a MachineJob,
    /// Each value less the least of its domain. The fault state is the empty tuple.
    tuples: Interner,
    lows: Vec<i64>,
    guards: FxHashMap<usize, Arc<TotalGuards>>,
    transitions: Vec<(State, Event, State)>,
    edges: Vec<GuardedEdge>,
    guard_bytes: usize,
    /// A variable that alone has too many values.
    too_wide: Option<usize>,
}

impl<'a> Enumeration<'a> {
    fn new(job: &'a MachineJob) -> Self {
        let lows = job.component.variables.iter().map(|variable| variable.domain.bounds().0);
        let (tuples, guards, transitions, edges) = Default::default();
        let lows = std::iter::once(0).chain(lows).collect();
        Self { job, tuples, lows, guards, transitions, edges, guard_bytes: 0, too_wide: None }
    }

    fn state(&mut self, tuple: &[i64]) -> State {
        let offsets = tuple.iter().zip(&self.lows).map(|(value, low)| (value - low) as u32);
        self.tuples.intern(&offsets.collect::<Vec<_>>()).0
    }

    fn tuple(&self, state: State) -> Vec<i64> {
        self.tuples
            .get(state)
            .iter()
            .zip(&self.lows)
            .map(|(&it, low)| low + i64::from(it))
            .collect()
    }

    fn check(&self, budget: &Budget) -> Limited<()> {
        let bytes = self.tuples.bytes() + 12 * self.transitions.len() + self.guard_bytes;
        let bytes = if self.tuples.len() > MOST_LOCAL_STATES { usize::MAX } else { bytes };
        budget.advance(4 + self.lows.len(), self.tuples.len(), bytes)
    }

    fn explore(&mut self, budget: &Budget) -> Limited<()> {
        let MachineJob { component, start, moves_early, .. } = self.job;
        let is_too_wide = |it: &crate::system::Variable| it.domain.values().len() > u32::MAX.into();
        self.too_wide = component.variables.iter().position(is_too_wide);
        let starts = start.iter().fold(1, |count: usize, step| count.saturating_mul(step.len()));
        if self.too_wide.is_some() || starts > MOST_LOCAL_STATES {
            return budget.hold(starts, usize::MAX);
        }
        let values = component.variables.iter().filter_map(|variable| variable.initial.first());
        let mut layer = vec![self.state(&std::iter::once(0).chain(values).collect::<Vec<_>>())];
        for step in start.iter().filter(|_| !moves_early) {
            for source in std::mem::take(&mut layer) {
                self.add_start(source, step, &mut layer, budget)?;
            }
            layer.sort_unstable();
            layer.dedup();
        }
        let start_events: Alphabet = start.iter().flatten().map(|&(event, _)| event).collect();
        let mut source = 0;
        while (source as usize) < self.tuples.len() {
            let tuple = self.tuple(source);
            for step in start.iter().filter(|_| *moves_early && !tuple.is_empty()) {
                self.add_start(source, step, &mut Vec::new(), budget)?;
            }
            let edges = tuple.first().map_or(&[][..], |&at| component.graph.edges(at as State));
            for edge in edges.iter().filter(|edge| !start_events.contains(edge.event)) {
                self.add_edges(source, &tuple, (edge.event, edge.target), budget)?;
                self.check(budget)?;
            }
            source += 1;
        }
        Ok(())
    }

    fn add_start(
        &mut self,
        source: State,
        step: &LocalStep,
        targets: &mut Vec<State>,
        budget: &Budget,
    ) -> Limited<()> {
        for (event, values) in step {
            let mut tuple = self.tuple(source);
            values.iter().for_each(|&(at, value)| tuple[at] = value);
            let target = self.state(&tuple);
            self.transitions.push((source, *event, target));
            targets.push(target);
            self.check(budget)?;
        }
        Ok(())
    }

    fn add_edges(
        &mut self,
        source: State,
        tuple: &[i64],
        (event, plain_target): (Event, State),
        budget: &Budget,
    ) -> Limited<()> {
        let MachineJob { id, component, .. } = self.job;
        let range = component.edge_range(tuple[0] as State, event);
        if range.is_empty() {
            let target = self.state(&[&[plain_target.into()], &tuple[1..]].concat());
            self.transitions.push((source, event, target));
            return Ok(());
        }
        let total = || Arc::new(component.total_guards(&component.edges[range.clone()]));
        let guards = self.guards.entry(range.start).or_insert_with(total).clone();
        let rest = |expr: &Expr| -> Limited<Expr> {
            budget.charge(expr.written_size())?;
            Ok(expr.given(&|slot| (slot.component() == *id).then(|| tuple[position(slot)])))
        };
        let mut found = Vec::new();
        for (edge, guard) in range.clone().zip(&guards.moves) {
            let mut outcomes = vec![(rest(guard)?, tuple.to_vec())];
            outcomes.retain(|(guard, _)| *guard != Expr::FALSE);
            for update in component.edges[edge].updates.iter() {
                outcomes = self.assign(outcomes, update.variable, &rest(&update.value)?, budget)?;
            }
            for (guard, mut tuple) in outcomes {
                tuple[0] = component.edges[edge].target.into();
                found.push((edge, guard, self.state(&tuple)));
            }
        }
        let mut fault = rest(&guards.fault)?;
        // A spec refuses its faults. They are kept only where they clash with another edge.
        if component.role != Role::Plant {
            let others =
                found.iter().filter(|_| range.len() > 1).map(|(_, guard, _)| guard.clone());
            fault = Expr::all([fault, Expr::any(others)]);
        }
        if fault != Expr::FALSE {
            found.push((range.start, fault, self.state(&[])));
        }
        let Some(&(_, _, first)) = found.first() else { return Ok(()) };
        self.transitions.push((source, event, first));
        let is_certain = found.iter().any(|(_, guard, _)| *guard == Expr::TRUE);
        if !is_certain || found.iter().any(|&(_, _, target)| target != first) {
            for (edge, guard, target) in found {
                let statement = component.edges[edge].statement;
                self.guard_bytes += (1 + guard.written_size()) * size_of::<Expr>();
                self.edges.push(GuardedEdge { source, event, target, guard, edge, statement });
            }
        }
        Ok(())
    }

    /// A value that depends on other components gives one outcome for each value that it may have.
    fn assign(
        &mut self,
        outcomes: Vec<(Expr, Vec<i64>)>,
        variable: usize,
        value: &Expr,
        budget: &Budget,
    ) -> Limited<Vec<(Expr, Vec<i64>)>> {
        let domain = &self.job.component.variables[variable].domain;
        let ((low, high), (least, most)) =
            (domain.bounds(), value.bounds().unwrap_or(domain.bounds()));
        let mut split = Vec::new();
        for (guard, tuple) in outcomes {
            for result in low.max(least)..=high.min(most) {
                let guard =
                    Expr::all([guard.clone(), value.clone().equals(Expr::of(domain, result))]);
                let bytes = split.len() * (guard.written_size() + 2) * size_of::<Expr>();
                let fits = budget.advance(guard.written_size(), split.len(), bytes);
                fits.inspect_err(|_| self.too_wide = Some(variable))?;
                let mut tuple = tuple.clone();
                tuple[1 + variable] = result;
                split.push((guard, tuple));
            }
        }
        Ok(split)
    }

    fn finish(mut self, machine: Machine) -> Machine {
        let (graph, count) = (&self.job.component.graph, self.tuples.len());
        let transitions = std::mem::take(&mut self.transitions);
        let is_marked =
            |state| self.tuples.get(state).first().is_some_and(|&at| graph.is_marked(at));
        let graph = Automaton::from_transitions(graph.alphabet(), count, transitions, is_marked);
        let fault = graph.states().find(|&state| self.tuples.get(state).is_empty());
        let shown = graph.states().map(|state| if fault == Some(state) { 0 } else { state });
        let tuples = shown.flat_map(|state| self.tuple(state)).collect();
        Machine { graph: Arc::new(graph), edges: self.edges, tuples, fault, ..machine }
    }

    fn widest_variables(&self) -> Oversized {
        let variables = &self.job.component.variables;
        let seen = |variable: usize| {
            let tuples = (0..self.tuples.len() as State).map(|state| self.tuples.get(state));
            let values: FxHashSet<_> = tuples.filter_map(|it| it.get(1 + variable)).collect();
            (values.len() as u64).max(variables[variable].initial.len())
        };
        let mut widths: Vec<_> = (0..variables.len()).map(|at| (seen(at), at)).collect();
        crate::sorting::by_key(&mut widths, |&(width, at)| {
            (self.too_wide != Some(at), std::cmp::Reverse(width))
        });
        widths.retain(|&(width, at)| width > 1 || self.too_wide == Some(at));
        Oversized(widths.into_iter().map(|(_, at)| at).collect())
    }
}
