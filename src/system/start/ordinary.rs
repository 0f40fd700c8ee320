//! Start events as ordinary events, for a file that cannot declare several starts.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Choice, StartStep};
use crate::automata::{Automaton, State};
use crate::system::{
    Component, ComponentId, Edge, Expr, Rule, Slot, System, Update, ValueSet, may_hold,
};
use crate::thresholds::Cutoff;

impl StartStep {
    /// What `choice` assigns to the variables of component `id`.
    pub fn updates(&self, choice: &Choice, id: ComponentId, component: &Component) -> Vec<Update> {
        let update = |(slot, &value): (&Slot, &i64)| match *slot {
            Slot::Variable(it) if it.component == id => {
                let value = Expr::of(&component.variables[it.index].domain, value);
                Some(Update { variable: it.index, value })
            }
            _ => None,
        };
        self.slots.iter().zip(&choice.values).filter_map(update).collect()
    }
}

impl System {
    /// The same runs from one start: the start events move the components and assign their
    /// variables. The error says why it cannot be done.
    pub fn with_one_start(&self) -> Result<Self, &'static str> {
        let &[gate] = Vec::from_iter(self.start_gates()).as_slice() else {
            return Err("several of its files have start events");
        };
        let steps = &self.components[gate].start_steps;
        let guarded = self.guarded_steps(steps).ok_or("its start condition is too long")?;
        let has_started = Expr::in_state(gate, steps.len() as State, steps.len() as u32 + 1);
        let is_open = |slot| self.fixed_start(slot).is_none();
        let mut components = self.components.clone();
        Arc::make_mut(&mut components[gate]).edges.extend(guarded);
        for (id, component) in components.iter_mut().map(Arc::make_mut).enumerate() {
            component.start_steps.clear();
            component.rules.retain(|rule| !matches!(rule, Rule::Initial(_)));
            for rule in &mut component.rules {
                if let Rule::Never(condition) = rule
                    && condition.slots().into_iter().any(is_open)
                {
                    *condition = Expr::all([has_started.clone(), condition.clone()]);
                }
            }
            if self.slots(id).any(is_open) {
                follow(id, component, steps, self.moves_before_its_start(id));
            }
            crate::sorting::by_key(&mut component.edges, |edge| (edge.source, edge.event));
        }
        Ok(Self { components })
    }

    /// Whether a component with open slots has edges for the start events of others, so that it may
    /// be in any state when its own come.
    pub fn moves_before_its_start(&self, id: ComponentId) -> bool {
        let is_own = |step: &StartStep| step.slots.iter().any(|slot| slot.component() == id);
        let others = self.start_steps().map(|(.., step)| step).filter(|step| !is_own(step));
        let alphabet = self.components[id].graph.alphabet();
        self.slots(id).any(|slot| self.fixed_start(slot).is_none())
            && others.flat_map(StartStep::events).any(|event| alphabet.contains(event))
    }

    /// The edges of the gate that need a guard. Each condition on the start is tested by the last
    /// step that it depends on. The steps before it test that it can still be met, so that no run
    /// gets stuck among them.
    fn guarded_steps(&self, steps: &[StartStep]) -> Option<Vec<Edge>> {
        let mut step_of = BTreeMap::new();
        for (at, step) in steps.iter().enumerate() {
            step_of.extend(step.slots.iter().map(|&slot| (slot, at)));
        }
        let (mut tests, mut edges) = (vec![Vec::new(); steps.len()], Vec::new());
        let add = |condition: Expr, tests: &mut Vec<Vec<Expr>>| {
            for conjunct in condition.deep_conjuncts() {
                let last = conjunct.slots().iter().filter_map(|it| step_of.get(it)).max().copied();
                tests[last.unwrap_or(0)].push(conjunct);
            }
        };
        for (.., condition) in self.start_conditions() {
            let condition = condition.given(&|slot| self.fixed_start(slot));
            (condition.size() <= Cutoff::LargestWrittenOut.get())
                .then(|| add(condition, &mut tests))?;
        }
        for (source, step) in steps.iter().enumerate().rev() {
            let (source, test) = (source as State, Expr::all(std::mem::take(&mut tests[source])));
            if test.size().saturating_mul(step.choices.len()) > Cutoff::LargestStartGuards.get() {
                return None;
            }
            let guards = step.choices.iter().map(|it| test.given(&|slot| step.value(it, slot)));
            let guards = Vec::from_iter(guards);
            let can_go_on = Expr::any(guards.clone());
            if source > 0 && may_hold(&!can_go_on.clone()) {
                add(can_go_on, &mut tests);
            }
            for (event, guard) in step.events().zip(guards).filter(|it| it.1 != Expr::TRUE) {
                edges.push(Edge { guard, ..Edge::plain(source, event, source + 1) });
            }
        }
        Some(edges)
    }
}

/// Gives a component edges for the steps that choose its state or its variables.
fn follow(id: ComponentId, component: &mut Component, steps: &[StartStep], moves_early: bool) {
    let graph = component.graph.clone();
    let sources = graph.states().take(if moves_early { usize::MAX } else { 1 });
    let (mut transitions, mut sources) = (Vec::new(), Vec::from_iter(sources));
    for step in steps.iter().filter(|step| step.slots.iter().any(|slot| slot.component() == id)) {
        for choice in &step.choices {
            let (event, updates) = (choice.event, step.updates(choice, id, component));
            for &source in &sources {
                let target = step.value(choice, Slot::State(id)).map_or(source, |it| it as State);
                transitions.push((source, event, target));
                let edge = Edge { updates: updates.clone(), ..Edge::plain(source, event, target) };
                component.edges.extend((!updates.is_empty()).then_some(edge));
            }
        }
        if !moves_early && step.slots.contains(&Slot::State(id)) {
            sources = component.initial.iter().map(|it| it as State).collect();
        }
    }
    let (all, is_marked) = (graph.transitions().chain(transitions), |it| graph.is_marked(it));
    component.graph =
        Automaton::from_transitions(graph.alphabet(), graph.state_count(), all, is_marked).into();
    let variables = component.variables.iter_mut().map(|it| &mut it.initial);
    for initial in variables.chain([&mut component.initial]) {
        *initial = ValueSet::from_iter(initial.first());
    }
}
