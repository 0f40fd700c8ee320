//! Which components the reported events determine, and which of them the code follows.

use std::collections::BTreeSet;

use super::view::View;
use crate::automata::{Alphabet, Automaton, Event};
use crate::system::{Component, ComponentId, Expr, Role, Rule, Slot, Stepper, System, VariableId};

pub struct Following<'a> {
    pub(super) view: &'a View,
    pub(super) system: &'a System,
    pub(super) stepper: Stepper<'a>,
    /// The supervisors' components begin here.
    pub(super) first_supervisor: ComponentId,
    /// For each component, whether no step of the closed loop goes against it.
    pub(super) is_obeyed: Vec<bool>,
    is_known: Vec<bool>,
    pub is_followed: Vec<bool>,
    /// For each component, the events whose edges are not left to its [table](Self::table).
    pub(super) computed: Vec<Alphabet>,
    /// For each component, the plants' `Never` rules that read it.
    pub(super) watchers: Vec<Vec<(ComponentId, usize)>>,
    /// For each component, its place in [`System::order_of_never_rules`].
    pub(super) ranks: Vec<usize>,
}

impl<'a> Following<'a> {
    /// Follows the plants that it can, the supervisors, and what these read. Fails with a
    /// supervisor's component, and one that it reads and is not known.
    pub fn new(
        view: &'a View,
        first_supervisor: ComponentId,
        enforced_specs: &[ComponentId],
    ) -> Result<Self, [ComponentId; 2]> {
        let (system, count) = (&view.system, view.system.components.len());
        let has_say =
            |id: ComponentId| id >= first_supervisor || system.components[id].role == Role::Plant;
        let mut this = Self {
            view,
            system,
            stepper: Stepper::new(system),
            first_supervisor,
            is_obeyed: (0..count).map(has_say).collect(),
            is_known: vec![true; count],
            is_followed: vec![false; count],
            computed: Vec::new(),
            watchers: vec![Vec::new(); count],
            ranks: vec![0; count],
        };
        enforced_specs.iter().for_each(|&id| this.is_obeyed[id] = true);
        for (rank, id) in system.order_of_never_rules().into_iter().enumerate() {
            this.ranks[id] = rank;
        }
        this.find_hidden();
        let mut pending = Vec::new();
        for id in (0..count).filter(|&id| has_say(id)) {
            pending.extend(this.is_known[id].then_some(id));
            for (at, rule) in step_rules(&system.components[id]) {
                let read = rule.condition().components();
                match read.iter().find(|&&other| !this.is_known[other]) {
                    Some(&hidden) if id >= first_supervisor => return Err([id, hidden]),
                    Some(_) => continue,
                    None => pending.extend(&read),
                }
                if let Rule::Never(_) = rule {
                    read.into_iter().for_each(|other| this.watchers[other].push((id, at)));
                }
            }
        }
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut this.is_followed[id], true) {
                pending.extend(this.inputs(id));
            }
        }
        this.computed = (0..count).map(|id| this.computed_events(id)).collect();
        Ok(this)
    }

    /// A component is hidden if an event that is not reported changes it, or if it reads one that is.
    fn find_hidden(&mut self) {
        let plants: Vec<_> = self.system.with_role(Role::Plant).collect();
        let unreported = self.system.events_of(&plants).difference(&self.view.reported);
        let mut readers = vec![Vec::new(); self.is_known.len()];
        let mut pending = self.view.uncertain.clone();
        for (id, component) in self.system.components.iter().enumerate() {
            self.inputs(id).into_iter().for_each(|other| readers[other].push(id));
            let events = component.graph.alphabet().intersection(&unreported);
            pending.extend(events.iter().any(|it| !self.written(id, it).is_empty()).then_some(id));
        }
        while let Some(id) = pending.pop() {
            if std::mem::replace(&mut self.is_known[id], false) {
                pending.extend(&readers[id]);
            }
        }
    }

    /// The components that decide where `id` goes. One that is not obeyed stays if it objects.
    fn inputs(&self, id: ComponentId) -> BTreeSet<ComponentId> {
        let on_edges = self.system.components[id].edges.iter().flat_map(|it| it.expressions());
        on_edges
            .chain(self.holding_rules(id).map(Rule::condition))
            .flat_map(Expr::components)
            .collect()
    }

    pub(super) fn holding_rules(
        &self,
        id: ComponentId,
    ) -> impl Iterator<Item = &'a Rule> + use<'a> {
        let component: &'a Component = &self.system.components[id];
        let holds_back = !self.is_obeyed[id] && component.role == Role::Spec;
        step_rules(component).filter(move |_| holds_back).map(|(_, rule)| rule)
    }

    /// Those whose target depends on more than the source, and those for which a table is waste.
    fn computed_events(&self, id: ComponentId) -> Alphabet {
        let component = &self.system.components[id];
        let is_simple =
            self.is_obeyed[id] || component.edges.is_empty() && component.rules.is_empty();
        if !is_simple || component.graph.state_count() <= 1 || self.view.sparse.contains(&id) {
            return component.graph.alphabet().clone();
        }
        let forks =
            component.alternatives().filter(|it| it.iter().any(|e| e.target != it[0].target));
        let preset = component.graph.alphabet().filter(|it| self.view.presets.contains_key(&it));
        forks.map(|edges| edges[0].event).chain(preset.iter()).collect()
    }

    /// Whether the actions tell all that this plant can do.
    pub fn covers(&self, id: ComponentId) -> bool {
        self.is_known[id]
            && step_rules(&self.system.components[id]).all(|(_, it)| self.knows(it.condition()))
    }

    pub(super) fn knows(&self, expr: &Expr) -> bool {
        expr.components().into_iter().all(|id| self.is_known[id])
    }

    /// The component's states, with those edges for reported events that are in no action.
    pub fn table(&self, id: ComponentId) -> Automaton {
        let (graph, reported) = (&self.system.components[id].graph, &self.view.reported);
        let is_tabled = |event| {
            self.is_followed[id] && reported.contains(event) && !self.computed[id].contains(event)
        };
        let events = graph.alphabet().filter(is_tabled);
        let edge = |source, event| {
            let stays = (!self.is_obeyed[id]).then_some(source);
            Some((source, event, graph.target(source, event).or(stays)?))
        };
        let pairs =
            graph.states().flat_map(|source| events.iter().map(move |event| (source, event)));
        let edges = pairs.filter_map(|(source, event)| edge(source, event));
        Automaton::from_transitions(&events, graph.state_count(), edges, |_| true)
    }

    /// The slots of `id` that some edge for `event` may change.
    pub(super) fn written(&self, id: ComponentId, event: Event) -> BTreeSet<Slot> {
        let (component, mut slots) = (&self.system.components[id], BTreeSet::new());
        for source in component.graph.states() {
            let edges = &component.edges[component.edge_range(source, event)];
            let mut targets =
                edges.iter().map(|it| it.target).chain(component.graph.target(source, event));
            slots.extend(targets.any(|target| target != source).then_some(Slot::State(id)));
            let updates = edges.iter().flat_map(|edge| &edge.updates);
            slots.extend(
                updates.map(|it| Slot::Variable(VariableId { component: id, index: it.variable })),
            );
        }
        slots
    }
}

/// The rules that have a say in a step, with their indices.
fn step_rules(component: &Component) -> impl Iterator<Item = (usize, &Rule)> {
    component
        .rules
        .iter()
        .enumerate()
        .filter(|(_, it)| matches!(it, Rule::Allow { .. } | Rule::Never(_)))
}
