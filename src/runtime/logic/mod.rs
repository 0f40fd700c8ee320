//! What the generated code computes rather than looks up: guards, variables and assignments.
//!
//! Each followed component is a part with a table of its own edges. An event then has *conditions*
//! beside its rules in the tables, and *assignments* beside their next states. A value that several
//! terms share is kept with the variables, and is computed again after each step.

mod actions;
mod following;
mod lowering;
mod view;

use super::names;
use super::statements::{Place, Term};
use crate::automata::Alphabet;
use crate::model::Model;
use crate::system::{ComponentId, Domain, Expr, Operator, Slot};
pub use following::Following;
use lowering::{Lowering, Value};
pub use view::View;

#[derive(Default)]
pub struct Logic {
    /// A shared value reads only those before it.
    pub values: Vec<Value>,
    /// One for each event of the program, or none at all.
    pub events: Vec<EventLogic>,
    /// Whether numbers need 64 bits, rather than 32.
    pub is_wide: bool,
}

#[derive(Default)]
pub struct EventLogic {
    /// Each with a remark that says whose it is.
    pub conditions: Vec<(String, Term)>,
    /// To be made in this order, and before the tables move the parts.
    pub assignments: Vec<(Place, Term)>,
}

impl Logic {
    /// Also returns the components that need a part, numbered from `first_part`. `titles` says who
    /// each component is.
    pub fn new(
        following: &Following,
        model: &Model,
        events: &Alphabet,
        titles: &[String],
        first_part: usize,
    ) -> (Self, Vec<ComponentId>) {
        let (system, mut lowering) = (following.system, Lowering::new(model, first_part));
        for id in (0..system.components.len()).filter(|&id| following.is_followed[id]) {
            let is_constant = system.components[id].graph.state_count() <= 1;
            system.slots(id).skip(is_constant.into()).for_each(|slot| _ = lowering.place(slot));
        }
        let mut all: Vec<_> = events.iter().map(|_| EventLogic::default()).collect();
        for (event, logic) in events.iter().zip(&mut all) {
            if following.view.reported.contains(event) {
                let action = following.action(event);
                for (id, condition) in action.conditions {
                    logic.ask(titles[id].clone(), lowering.term(&condition, true));
                }
                for (slot, value) in action.assignments {
                    let is_condition = matches!(slot, Slot::Variable(id) if system.variable(id).domain == Domain::Bool);
                    logic.assign(&mut lowering, slot, &value, is_condition);
                }
            }
        }
        let Lowering { tabled, values, is_wide, .. } = lowering;
        (Self { values, events: all, is_wide }, tabled)
    }

    /// One for each value. None begins as those of the interface do, with `prefix`.
    pub fn identifiers(&self, prefix: &str) -> Vec<String> {
        let variables = self.values.iter().filter(|it| !it.is_shared).map(|it| &*it.name);
        let mut words = names::short_words(&Vec::from_iter(variables)).into_iter();
        let mut numbers = (0..).map(|it: usize| it.to_string());
        let identifier = |value: &Value| {
            let (stem, end) =
                if value.is_shared { ("shared", numbers.next()) } else { ("v", words.next()) };
            format!("{}_{}", names::stem_beside(prefix, stem), end.unwrap_or_default())
        };
        self.values.iter().map(identifier).collect()
    }

    /// The operators of its [`Term::Euclidean`]s.
    pub fn divisions(&self) -> impl Iterator<Item = Operator> {
        [Operator::Divide, Operator::Remainder].into_iter().filter(|operator| {
            let conditions = self.events.iter().flat_map(|it| &it.conditions).map(|it| &it.1);
            let assigned = self.events.iter().flat_map(|it| &it.assignments).map(|it| &it.1);
            let mut terms = self.values.iter().map(|it| &it.term).chain(conditions).chain(assigned);
            terms.any(|it| it.has(&|it| matches!(it, Term::Euclidean(own, _) if own == operator)))
        })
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
        let is_assigned = |it: &Place| self.assignments.iter().any(|(earlier, _)| earlier == it);
        if term.has(&|it| matches!(it, Term::Place(read) if is_assigned(read))) {
            term = lowering.share("", term, is_condition);
        }
        if term != place.get() {
            self.assignments.push((place, term));
        }
    }
}
