//! What the generated code computes rather than looks up: guards, variables and start conditions.
//!
//! Each followed component is a part with a table of its own edges. An event then has *conditions*
//! beside its rules in the tables, and *assignments* beside their next states. A value that several
//! terms share is kept with the variables, and is computed again after each step.

mod actions;
mod following;
mod lowering;
mod starts;
mod terms;

use super::names::{self, comment};
use crate::automata::{Alphabet, Automaton};
use crate::model::Model;
use crate::system::{ComponentId, Domain, Expr, Operator, Slot};
pub use following::Following;
use lowering::Lowering;
pub use terms::{Dialect, Place, Term};

pub struct Logic {
    /// A shared value reads only those before it.
    pub values: Vec<Value>,
    /// One for each event of the program.
    pub events: Vec<EventLogic>,
    /// Whether numbers need 64 bits, rather than 32.
    pub is_wide: bool,
}

pub struct Value {
    /// As in the model. It may be empty for a shared value.
    pub name: String,
    pub identifier: String,
    pub is_condition: bool,
    pub content: Content,
}

pub enum Content {
    /// With its initial value.
    Variable(Term),
    Shared(Term),
}

#[derive(Default)]
pub struct EventLogic {
    /// Each with a remark that says whose it is.
    pub conditions: Vec<(String, Term)>,
    /// To be made in this order, and before the tables move the parts.
    pub assignments: Vec<(Place, Term)>,
}

/// What the logic needs to know of its program.
pub struct Surroundings<'a> {
    pub model: &'a Model,
    pub prefix: &'a str,
    pub events: &'a Alphabet,
    pub reported: &'a Alphabet,
    /// The number that the first followed component gets as a part.
    pub first_part: usize,
    /// Says who a component is.
    pub describe: &'a dyn Fn(ComponentId) -> String,
}

impl Logic {
    /// Also returns the parts that it needs, each with its component.
    pub fn new(
        following: &Following,
        around: &Surroundings,
    ) -> (Self, Vec<(ComponentId, Automaton)>) {
        let (system, mut lowering) =
            (following.system, Lowering::new(around.model, around.first_part));
        for id in (0..system.components.len()).filter(|&id| following.is_followed[id]) {
            let is_constant = system.components[id].graph.state_count() <= 1;
            system.slots(id).skip(is_constant.into()).for_each(|slot| _ = lowering.place(slot));
        }
        let mut events = Vec::new();
        for event in around.events.iter() {
            let mut logic = EventLogic::default();
            if around.reported.contains(event) {
                let action = following.action(event);
                for (id, condition) in action.conditions {
                    logic.ask((around.describe)(id), lowering.term(&condition, true));
                }
                for (slot, value) in action.assignments {
                    let is_condition = matches!(slot, Slot::Variable(id) if system.variable(id).domain == Domain::Bool);
                    logic.assign(&mut lowering, slot, &value, is_condition);
                }
            }
            events.push(logic);
        }
        let Lowering { tabled, mut values, is_wide, .. } = lowering;
        name_values(&mut values, around.prefix);
        let parts = tabled.into_iter().map(|id| (id, following.table(id, around.reported)));
        (Self { values, events, is_wide }, parts.collect())
    }

    /// Each with its initial value.
    pub fn variables(&self) -> impl Iterator<Item = (Place, &Term)> {
        self.values.iter().enumerate().filter_map(|(at, value)| match &value.content {
            Content::Variable(initial) => Some((Place::Value(at), initial)),
            Content::Shared(_) => None,
        })
    }

    pub fn shared(&self) -> impl Iterator<Item = (Place, &Term)> {
        self.values.iter().enumerate().filter_map(|(at, value)| match &value.content {
            Content::Shared(term) => Some((Place::Value(at), term)),
            Content::Variable(_) => None,
        })
    }

    /// Whether some term is a [`Term::Euclidean`] with this operator.
    pub fn needs_euclidean(&self, operator: Operator) -> bool {
        let conditions = self.events.iter().flat_map(|it| &it.conditions).map(|(_, term)| term);
        let values = self.events.iter().flat_map(|it| &it.assignments).map(|(_, term)| term);
        let mut terms = self.shared().map(|(_, term)| term).chain(conditions).chain(values);
        terms.any(|term| term.has(&|it| matches!(it, Term::Euclidean(own, _) if *own == operator)))
    }
}

impl Value {
    /// For the end of its declaration: its name in the model, if it has one.
    pub fn remark(&self, dialect: &impl Dialect) -> String {
        if self.name.is_empty() {
            String::new()
        } else {
            format!(" {}", dialect.remark(&comment(&self.name)))
        }
    }
}

impl EventLogic {
    fn ask(&mut self, who: String, condition: Term) {
        match self.conditions.pop_if(|(last, _)| *last == who) {
            Some((_, earlier)) => {
                self.conditions.push((who, Term::join(true, [earlier, condition])))
            }
            None if condition == Term::Bool(true) => {}
            None => self.conditions.push((who, condition)),
        }
    }

    /// A value that reads what was assigned before it is shared, and so is that of the old state.
    fn assign(&mut self, lowering: &mut Lowering, slot: Slot, value: &Expr, is_condition: bool) {
        let (place, mut term) = (lowering.place(slot), lowering.term(value, is_condition));
        if let Slot::State(id) = slot {
            lowering.name_states(id, &mut term);
        }
        if self.assignments.iter().any(|&(earlier, _)| term.has(&|it| *it == Term::Place(earlier)))
        {
            term = lowering.share("", term, is_condition);
        }
        if term != Term::Place(place) {
            self.assignments.push((place, term));
        }
    }

    /// The conjunction of its conditions, each on lines of its own after its remark.
    pub fn conjunction<D: Dialect>(&self, dialect: &D, indent: usize) -> String {
        let lines = self.conditions.iter().enumerate().map(|(at, (who, condition))| {
            let and = if at == 0 { String::new() } else { format!("{} ", D::WORDS[3]) };
            let (who, condition) = (dialect.remark(who), dialect.conjunct(condition, indent + 4));
            format!("\n{0:indent$}{who}\n{0:indent$}{and}{condition}", "")
        });
        lines.collect()
    }
}

/// No identifier begins as those of the interface do.
fn name_values(values: &mut [Value], prefix: &str) {
    let stem = |stem: &str| {
        if prefix.split('_').next() == Some(stem) { format!("{stem}x") } else { stem.into() }
    };
    let (mut variables, shared): (Vec<_>, Vec<_>) =
        values.iter_mut().partition(|it| matches!(it.content, Content::Variable(_)));
    let words = names::words(&variables.iter().map(|it| &*it.name).collect::<Vec<_>>());
    for (variable, word) in variables.iter_mut().zip(words) {
        variable.identifier = format!("{}_{word}", stem("v"));
    }
    for (number, value) in shared.into_iter().enumerate() {
        value.identifier = format!("{}_{number}", stem("shared"));
    }
}
