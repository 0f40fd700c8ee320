//! An automaton between its declaration and its components, from whichever kind of file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::table::Table;
use crate::automata::{Alphabet, Event, State};
use crate::diagnostics::Span;
use crate::system::{Claim, Component, ComponentId, Expr, Role, Variable, VariableId};

#[derive(Default)]
pub struct Draft {
    pub role: Role,
    pub is_composition: bool,
    /// Its number in the system, unless it is a composition.
    pub component: ComponentId,
    pub is_input: bool,
    /// Whether it only holds a variable, and has that one's name. An input does.
    pub is_variable: bool,
    pub has_nameless_state: bool,
    /// In the order of their declarations.
    pub states: Table,
    pub start: Start,
    /// The declared states that it may start in besides that of `start`.
    pub other_starts: Vec<u32>,
    pub variable_names: Table,
    pub variables: Vec<Variable>,
    pub let_names: LetNames,
    /// Whether it comes from another tool's file.
    pub is_foreign: bool,
    /// Whether a reader made up its name.
    pub is_invented: bool,
    /// Whether it is a spec that counts as part of the controller.
    pub is_enforced: bool,
    /// Those that choose its initial state and values, though it has no edge for them.
    pub implicit_events: Vec<Event>,
    pub body: Evaluation<Body>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Start {
    At(u32),
    /// The empty language.
    Nowhere,
    /// There are only statements, and no states.
    #[default]
    Stateless,
}

#[derive(Default)]
pub struct Body {
    /// A composition's automata.
    pub parts: Vec<u32>,
    /// The events that the text names, which leaves out those that conditions only watch.
    pub events: Alphabet,
    pub mentions: FxHashMap<Event, Span>,
    /// `None` for a composition.
    pub component: Option<Arc<Component>>,
    /// Indexed by an edge's `statement`.
    pub edge_spans: Vec<Span>,
    pub rule_spans: Vec<Span>,
    pub claims: Vec<(Claim, Span)>,
}

impl Draft {
    pub fn new(role: Role) -> Self {
        Self { role, ..Self::default() }
    }

    /// A declared state's number in the automaton, where the initial state is first.
    pub fn number(&self, declared: u32) -> State {
        match self.start {
            Start::At(initial) if declared == initial => 0,
            Start::At(initial) if declared < initial => declared + 1,
            _ => declared,
        }
    }

    pub fn declared(&self, state: State) -> u32 {
        match self.start {
            Start::At(initial) if state == 0 => initial,
            Start::At(initial) if state <= initial => state - 1,
            _ => state,
        }
    }

    pub fn variable(&self, index: u32) -> Expr {
        let id = VariableId { component: self.component, index: index as usize };
        Expr::Variable(id, self.variables[id.index].domain.clone())
    }

    pub fn state_name(&self, state: State) -> &str {
        self.states.name(self.declared(state))
    }

    /// That this automaton is in one of some declared states.
    pub fn test(&self, declared: impl IntoIterator<Item = u32>) -> Expr {
        let Start::At(_) = self.start else { return Expr::FALSE };
        let states = declared.into_iter().map(|state| self.number(state).into()).collect();
        Expr::InState { component: self.component, states, count: self.states.len() as u32 }
    }
}

/// The `let` definitions of one namespace.
#[derive(Default)]
pub struct LetNames {
    pub table: Table,
    /// For each entry, its number among all definitions.
    pub numbers: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Definition {
    Constant(u32),
    Group(u32),
    Let(u32),
    /// An automaton's edges, or a composition's parts.
    Automaton(u32),
}

#[derive(Default)]
pub enum Evaluation<T> {
    #[default]
    Pending,
    Failed,
    Ready(T),
}

impl<T> Evaluation<T> {
    pub fn ready(&self) -> Option<&T> {
        if let Self::Ready(value) = self { Some(value) } else { None }
    }
}
