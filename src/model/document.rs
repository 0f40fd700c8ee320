//! What a reader of another tool's file hands over: flat declarations that point into that file.
//!
//! The reader has already applied its tool's defaults and checked the types, so everything here
//! means what the same declarations would in `system`. An expression's components are indices into
//! `automata`, and its states are in the order of the declaration. Indices are valid, and names are
//! distinct among events, among automata and requirements, and within one automaton.

use std::collections::BTreeSet;

use crate::automata::Alphabet;
use crate::diagnostics::Span;
use crate::system::{Domain, Expr, Role, Rule, Slot, StartStep, Update, ValueSet};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Document {
    pub events: Vec<EventDecl>,
    pub automata: Vec<AutomatonDecl>,
    /// Automata of the importing model, which a supervisor of guards reads. Only their names, states
    /// and variables count. In expressions they are numbered after `automata`.
    pub borrowed: Vec<AutomatonDecl>,
    pub requirements: Vec<Requirement>,
    /// `Allow` rules on events that no automaton here has. They apply if another file's plant does.
    pub dormant: Vec<Requirement>,
    /// The names of the specs that the stored supervisors count on being enforced with them.
    pub enforced: BTreeSet<String>,
    /// Set for every reader by `formats::read`, if the file can start in several ways.
    pub startup: Option<Startup>,
    /// The names of automata and requirements that the reader made up.
    pub invented: BTreeSet<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Startup {
    /// The automaton that takes the steps, and allows other events only in its last state.
    pub gate: usize,
    pub steps: Vec<StartStep>,
    /// The conditions of the file's `Initial` rules.
    pub conditions: Vec<(Expr, Span)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EventDecl {
    pub name: String,
    pub span: Span,
    /// `None` where the file does not say; another declaration of the event then may.
    pub controllable: Option<bool>,
    pub observable: Option<bool>,
    pub high: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AutomatonDecl {
    pub name: String,
    pub span: Span,
    /// `None` in formats that hold a bare automaton: a plant, unless the import says otherwise.
    pub role: Option<Role>,
    /// Events in the alphabet besides those on edges.
    pub alphabet: Vec<usize>,
    pub states: Vec<StateDecl>,
    /// The states that it may start in. None is the empty language.
    pub initial: Vec<usize>,
    pub variables: Vec<VariableDecl>,
    pub edges: Vec<EdgeDecl>,
    /// Whether it stands for a variable that the environment sets. See [`Document::add_input`].
    pub is_input: bool,
    /// Whether it has one state, which the file does not name.
    pub has_nameless_state: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateDecl {
    pub name: String,
    pub span: Span,
    pub marked: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariableDecl {
    /// Without the name of its automaton.
    pub name: String,
    pub span: Span,
    pub domain: Domain,
    /// Not empty, and within the domain. A `Rule::Initial` can narrow it further.
    pub initial: ValueSet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EdgeDecl {
    pub source: usize,
    pub event: usize,
    pub target: usize,
    /// Boxed, since a file may have millions of edges without one.
    pub action: Option<Box<Action>>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Action {
    pub guard: Expr,
    /// At most one for each of the automaton's variables.
    pub updates: Vec<Update>,
}

impl Action {
    /// `None` if there is nothing to test or to assign.
    pub fn new(guard: Expr, updates: Vec<Update>) -> Option<Box<Self>> {
        (guard != Expr::TRUE || !updates.is_empty()).then(|| Box::new(Self { guard, updates }))
    }
}

/// A state-based statement. Its events are indices into the document's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    pub name: String,
    pub span: Span,
    pub role: Role,
    pub rule: Rule,
}

impl EdgeDecl {
    /// Without a guard or an update.
    pub fn plain(source: usize, event: usize, target: usize, span: Span) -> Self {
        Self { source, event, target, action: None, span }
    }

    pub fn guard(&self) -> Expr {
        self.action.as_ref().map_or(Expr::TRUE, |action| action.guard.clone())
    }

    pub fn updates(&self) -> &[Update] {
        self.action.as_ref().map_or(&[], |action| &action.updates)
    }
}

impl AutomatonDecl {
    /// With one marked state, and no edges yet.
    pub fn of_one_state(name: String, span: Span, role: Role, state: &str) -> Self {
        let states = vec![StateDecl { name: state.into(), span, marked: true }];
        Self { role: Some(role), states, initial: vec![0], ..Self::new(name, span) }
    }

    pub fn is_plant(&self) -> bool {
        self.role.is_none_or(|role| role == Role::Plant)
    }

    pub fn new(name: String, span: Span) -> Self {
        let (alphabet, states, initial, variables, edges) = Default::default();
        Self {
            name,
            span,
            role: None,
            alphabet,
            states,
            initial,
            variables,
            edges,
            is_input: false,
            has_nameless_state: false,
        }
    }

    /// Whether it only holds a variable that the file declares on its own, and has that one's name.
    pub fn is_variable(&self) -> bool {
        self.is_input || matches!(&self.variables[..], [only] if only.span == self.span)
    }
}

impl Document {
    /// The name, the place and the role of each automaton, and then of each requirement.
    pub fn items(&self) -> impl Iterator<Item = (&str, Span, Option<Role>)> {
        let automata = self.automata.iter().map(|it| (&*it.name, it.span, it.role));
        automata.chain(self.requirements.iter().map(|it| (&*it.name, it.span, Some(it.role))))
    }

    pub fn is_single(&self) -> bool {
        self.automata.len() + self.requirements.len() == 1
    }

    /// Its start events, which nobody wrote.
    pub fn implicit_events(&self) -> Alphabet {
        let steps = self.startup.iter().flat_map(|it| &it.steps);
        steps.flat_map(|it| &it.choices).map(|it| it.event).collect()
    }

    /// Adds a rule under a name that the reader made up.
    pub fn invent(&mut self, name: String, span: Span, role: Role, rule: Rule) {
        self.invented.insert(name.clone());
        self.requirements.push(Requirement { name, span, role, rule });
    }

    /// The values that a slot may start with.
    pub fn initial(&self, slot: Slot) -> ValueSet {
        let automaton = &self.automata[slot.component()];
        match slot {
            Slot::State(_) => automaton.initial.iter().map(|&state| state as i64).collect(),
            Slot::Variable(id) => automaton.variables[id.index].initial.clone(),
        }
    }

    pub fn fixed_start(&self, slot: Slot) -> Option<i64> {
        Some(self.initial(slot)).filter(|values| values.len() == 1)?.first()
    }

    /// Adds a variable that the environment sets, as `input name: domain;` does: a plant with one
    /// variable, and an uncontrollable event `name[v]` for each value. The caller has checked that
    /// the domain is small enough. Returns the variable.
    pub fn add_input(&mut self, name: &str, span: Span, domain: Domain) -> Expr {
        let id = crate::system::VariableId { component: self.automata.len(), index: 0 };
        let (variable, initial) = (Expr::Variable(id, domain.clone()), domain.values());
        let mut plant = AutomatonDecl::of_one_state(name.into(), span, Role::Plant, "any");
        plant.is_input = true;
        for value in initial.iter() {
            let action = Some(Box::new(Action::of_input(id, &domain, value)));
            plant.edges.push(EdgeDecl { action, ..EdgeDecl::plain(0, self.events.len(), 0, span) });
            let name = format!("{name}[{}]", domain.spell(value));
            let (controllable, observable) = (Some(false), None);
            self.events.push(EventDecl { name, span, controllable, observable, high: None });
        }
        plant.variables.push(VariableDecl { name: name.into(), span, domain, initial });
        self.automata.push(plant);
        variable
    }
}

impl Action {
    /// Changes an input to `value`.
    pub fn of_input(input: crate::system::VariableId, domain: &Domain, value: i64) -> Self {
        let (variable, value) = (Expr::Variable(input, domain.clone()), Expr::of(domain, value));
        let guard = variable.compare(crate::system::Comparison::Unequal, value.clone());
        Self { guard, updates: vec![Update { variable: input.index, value }] }
    }
}
