//! A model with every name resolved and every family unrolled.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Event, State};
use crate::diagnostics::Span;
pub use crate::system::Role;
use crate::system::{Claim, System};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Model {
    /// Indexed by [`Event`], in natural order of name, so that moving a line renumbers nothing.
    pub events: Vec<EventInfo>,
    pub system: Arc<System>,
    /// For each component of the system, its names and places.
    pub sources: Vec<ComponentSource>,
    /// Every plant and spec that is not a composition, in natural order of name.
    pub components: Vec<Component>,
    /// Named compositions, and families under their bare names.
    pub assemblies: Vec<Assembly>,
    /// The `supervisor` declarations in source order; empty if there is none.
    pub supervisors: Vec<SupervisorDecl>,
    /// The `possible`, `reachable` and `always reachable` statements, sorted by component.
    pub claims: Vec<PropertyClaim>,
    /// The start events of `.hsc` files. Nobody wrote them, so every supervisor has them as
    /// observable and high-level.
    pub implicit_events: Alphabet,
    /// For each event that an `override` makes high or low, the entry that has the last word.
    pub high_overrides: BTreeMap<Event, Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventInfo {
    /// As in reports: `start[1]`, `move[2,0]`, without backticks.
    pub name: String,
    pub controllable: bool,
    pub observable: bool,
    pub high: bool,
    /// The name in its declaration. A family's instances share it, and change attributes together.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ComponentSource {
    pub name: String,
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

/// An index into [`Model::components`].
pub type ComponentId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Component {
    pub name: String,
    pub role: Role,
    /// The name in its declaration, or the statement that it was lowered from.
    pub span: Span,
    /// Has unreachable states too. A `never` that the initial state breaks has no states.
    pub automaton: Arc<Automaton>,
    /// Indexed by [`State`].
    pub states: Vec<StateInfo>,
    /// For each event of the alphabet, in its order, the first place that names it.
    pub mentions: Vec<Span>,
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

    /// The components that the name of a plant, spec, composition or family stands for.
    pub fn members(&self, name: &str) -> Option<Vec<ComponentId>> {
        // A spec with conditions is an assembly, whose first member has its name too.
        let assembly = self.assemblies.iter().find(|assembly| assembly.name == name);
        let component = || self.components.iter().position(|component| component.name == name);
        assembly.map(|assembly| assembly.members.clone()).or_else(|| Some(vec![component()?]))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = ComponentId> + Clone + '_ {
        (0..self.components.len()).filter(move |&id| self.components[id].role == role)
    }
}

impl Component {
    /// The declared name behind it: `K` for `K.1`, which a statement of `K` gave.
    pub fn owner(&self) -> &str {
        let whole = self.name.rsplit_once('.').filter(|(_, part)| part.parse::<u32>().is_ok());
        whole.map_or(&self.name, |(name, _)| name)
    }

    pub fn state(&self, state: State) -> &StateInfo {
        &self.states[state as usize]
    }

    pub fn mention(&self, event: Event) -> Option<Span> {
        self.automaton.alphabet().position(event).map(|at| self.mentions[at])
    }
}
