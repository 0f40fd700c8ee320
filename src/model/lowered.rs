//! A model with every name resolved and every family unrolled.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use crate::automata::{Alphabet, Event, State};
use crate::diagnostics::Span;
use crate::system::{Claim, Component, Slot, System};
pub use crate::system::{ComponentId, Role};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// Indexed by [`Event`], in natural order of name, so that moving a line renumbers nothing.
    pub events: Vec<EventInfo>,
    pub system: Arc<System>,
    /// For each component of the system, its names and places.
    pub sources: Vec<ComponentSource>,
    /// Named compositions, and families under their bare names.
    pub assemblies: Vec<Assembly>,
    /// The `supervisor` declarations in source order; empty if there is none.
    pub supervisors: Vec<SupervisorDecl>,
    /// The `possible`, `reachable` and `always reachable` statements, sorted by component.
    pub claims: Vec<PropertyClaim>,
    /// The specs that count as part of the controller, as those beside a supervisor in CIF do.
    pub enforced_specs: Vec<usize>,
    /// The start events of `.hsc` files. Nobody wrote them, so they count as listed in every
    /// `observe` and `high` clause.
    pub implicit_events: Alphabet,
    /// For each event that an `override` makes high or low, the entry that has the last word.
    pub high_overrides: BTreeMap<Event, Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventInfo {
    /// As in reports: `start[1]`, `move[2,0]`, without backticks.
    pub name: String,
    /// For a start event, whose name nobody wrote, what it chooses: `Door=open`, `Tank.level=2`.
    pub start: Option<Box<str>>,
    pub controllable: bool,
    pub observable: bool,
    pub high: bool,
    /// The name in its declaration. A family's instances share it, and change attributes together.
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ComponentSource {
    pub name: String,
    /// Whether a reader made the name up, since the file gives none.
    pub is_invented: bool,
    /// The name in its declaration.
    pub span: Span,
    /// Indexed by [`State`]. State 0 is initial, and the others are in the order of the source.
    pub states: Vec<StateInfo>,
    /// How many states the source declares before state 0.
    pub states_before_initial: usize,
    pub variables: Vec<VariableInfo>,
    /// For each event that it names, the first place that does; sorted by event.
    pub mentions: Vec<(Event, Span)>,
    /// Indexed by an edge's `statement`.
    pub edges: Vec<Span>,
    pub rules: Vec<Span>,
    /// Whether it stands for an `input`, whose name its one variable has too.
    pub is_input: bool,
    /// Whether it only holds a variable that is declared on its own, as an input or in Supremica.
    pub is_variable: bool,
    /// Whether it has one state, for which a reader made up a name.
    pub has_nameless_state: bool,
    /// Whether it is a spec of every supervisor. Conditions that read such a spec unfold smaller.
    pub is_always_enforced: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PropertyClaim {
    /// In the system.
    pub component: usize,
    pub claim: Claim,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableInfo {
    /// Without the name of its automaton.
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateInfo {
    pub name: String,
    /// The line to blame when this state refuses an event.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assembly {
    pub name: String,
    pub role: Role,
    pub span: Span,
    pub members: Vec<ComponentId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SupervisorDecl {
    pub name: String,
    pub span: Span,
    /// Sorted, like `plants`.
    pub specs: Vec<ComponentId>,
    /// The `plant` clause, or else every plant that a chain of shared events joins to the specs.
    pub plants: Vec<ComponentId>,
    pub observe: Option<Clause>,
    pub high: High,
}

/// A list of events in a `supervisor`; the span covers the list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    pub events: Alphabet,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum High {
    /// No clause: the events declared `high`, or the compiler's choice if there is none.
    Attributes,
    Auto,
    Listed(Clause),
}

impl Model {
    pub fn event(&self, event: Event) -> &EventInfo {
        &self.events[event as usize]
    }

    pub fn events_where(&self, keep: impl Fn(&EventInfo) -> bool) -> Alphabet {
        (0..self.events.len() as Event).filter(|&event| keep(self.event(event))).collect()
    }

    /// The events that a supervisor sees, wherever they happen. One that is not declared sees all
    /// observable ones.
    pub fn observed_by(&self, supervisor: Option<&SupervisorDecl>) -> Alphabet {
        let observable = self.events_where(|event| event.observable);
        match supervisor.and_then(|it| it.observe.as_ref()) {
            Some(clause) => self.covered_by(&clause.events, &observable),
            None => observable,
        }
    }

    /// Those of `events` that somebody wrote, and that so have a name to show: all but start events.
    pub fn written(&self, events: &Alphabet) -> Alphabet {
        events.filter(|event| self.event(event).start.is_none())
    }

    /// Those of `events` that an `observe` or `high` clause has, if it lists `listed`.
    pub fn covered_by(&self, listed: &Alphabet, events: &Alphabet) -> Alphabet {
        events.filter(|event| listed.contains(event) || self.implicit_events.contains(event))
    }

    pub fn component(&self, id: ComponentId) -> &Component {
        &self.system.components[id]
    }

    /// The events that some components name.
    pub fn events_of(&self, ids: &[ComponentId]) -> Alphabet {
        self.system.events_of(ids)
    }

    /// The components that the name of a plant, spec, composition or family stands for.
    pub fn members(&self, name: &str) -> Option<Vec<ComponentId>> {
        let assembly = self.assemblies.iter().find(|assembly| assembly.name == name);
        let component = || self.sources.iter().position(|source| source.name == name);
        assembly.map(|assembly| assembly.members.clone()).or_else(|| Some(vec![component()?]))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = ComponentId> + Clone + '_ {
        self.system.with_role(role)
    }

    /// Whether it comes from the model's text. The plant that puts the start first does not.
    pub fn is_written(&self, id: ComponentId) -> bool {
        !self.system.is_start_gate(id)
    }

    /// `Tank` for its state, and `Tank.level` for its variable. A variable that is declared on its
    /// own goes by its own name.
    pub fn slot_name(&self, slot: Slot) -> String {
        let source = &self.sources[slot.component()];
        match slot {
            Slot::Variable(id) if !source.is_variable => {
                format!("{}.{}", source.name, source.variables[id.index].name)
            }
            _ => source.name.clone(),
        }
    }

    /// The name of a state, or the value of a variable.
    pub fn value_name(&self, slot: Slot, value: i64) -> String {
        match slot {
            Slot::State(id) => self.sources[id].states[value as usize].name.clone(),
            Slot::Variable(id) => self.system.variable(id).domain.spell(value),
        }
    }

    /// Fills in [`EventInfo::start`].
    pub(super) fn with_labels(mut self) -> Self {
        let system = self.system.clone();
        // A component with an error has lost its variables.
        let exists = |&slot: &Slot| system.slots(slot.component()).any(|own| own == slot);
        for (.., step) in system.start_steps().filter(|(.., step)| step.slots.iter().all(exists)) {
            for choice in &step.choices {
                let fact = |(&slot, &value)| {
                    format!("{}={}", self.slot_name(slot), self.value_name(slot, value))
                };
                let facts: Vec<_> = step.slots.iter().zip(&choice.values).map(fact).collect();
                self.events[choice.event as usize].start = Some(facts.join(",").into());
            }
        }
        self
    }

    /// `idle (level = 2)`, without what has no name.
    pub fn local_state(&self, id: ComponentId, state: State, values: &[i64]) -> String {
        let (source, variables) = (&self.sources[id], &self.component(id).variables);
        let mut spelled = variables.iter().zip(values).map(|(it, &value)| it.domain.spell(value));
        if source.is_variable {
            return spelled.next().unwrap_or_default();
        }
        let values = source.variables.iter().zip(spelled);
        let values: Vec<_> = values.map(|(it, value)| format!("{} = {value}", it.name)).collect();
        let state = &source.states[state as usize].name;
        match values.join(", ") {
            values if values.is_empty() => state.clone(),
            values if source.has_nameless_state => values,
            values => format!("{state} ({values})"),
        }
    }
}

impl EventInfo {
    /// What people read in a run, and may type. Files and programs have the name.
    pub fn label(&self) -> &str {
        self.start.as_deref().unwrap_or(&self.name)
    }

    /// The label where nothing around it tells that it is a start, as on an arrow.
    pub fn caption(&self) -> Cow<'_, str> {
        match &self.start {
            Some(start) => format!("start with {start}").into(),
            None => self.name.as_str().into(),
        }
    }

    /// Whether no supervisor can disable it.
    pub fn is_forced(&self) -> bool {
        !(self.controllable && self.observable)
    }
}

impl ComponentSource {
    /// Whether there is nothing to say of where it is: it has one nameless state, and no variable.
    pub fn is_featureless(&self) -> bool {
        self.has_nameless_state && self.variables.is_empty()
    }

    /// The first place that names an event.
    pub fn mention(&self, event: Event) -> Option<Span> {
        let at = self.mentions.binary_search_by_key(&event, |&(event, _)| event).ok();
        at.map(|at| self.mentions[at].1)
    }
}
