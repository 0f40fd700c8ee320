//! What there is to draw of a supervisor.

use std::sync::Arc;

use super::Supervisor;
use crate::automata::{Abstraction, Automaton, Budget, Limited, compose, minimise, refs};
use crate::model::Model;
use crate::picture::{Shape, Subject};

/// Which automaton of a synthesis problem to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Supervisor,
    Controller,
    Abstraction,
    Plant,
}

impl Supervisor {
    /// `None` if the analysis did not get that far. Only what this supervisor sees is observable.
    pub fn subject<'a>(
        &self,
        model: &'a Model,
        view: View,
        budget: &Budget,
    ) -> Limited<Option<Subject<'a>>> {
        let (statement, title) = (&self.statement, |what| format!("{} ({what})", self.title()));
        let abstraction = |parts: &[&Automaton]| -> Limited<_> {
            let plant = minimise(compose(parts, budget)?, budget)?;
            Ok(("abstraction", Some(Shape::Numbered(Arc::new(plant)))))
        };
        let (what, shape) = match (view, self.outcome()) {
            (View::Plant, _) if !self.is_coordinator => {
                let plant = match &statement.explicit {
                    Some(it) => Subject::parts(
                        model,
                        &title("plant"),
                        it.parts(&it.plants).cloned().collect(),
                        budget,
                    ),
                    None => Subject::components(model, &title("plant"), &statement.plants, budget),
                };
                return Ok(Some(plant?.seeing(self.observable())));
            }
            (View::Plant | View::Abstraction, Some(outcome)) if !outcome.plants.is_empty() => {
                abstraction(&refs(&outcome.plants))?
            }
            (View::Abstraction, _)
                if self.guards().is_some()
                    && let Some((high, it)) =
                        statement.abstraction().zip(statement.explicit.as_ref()) =>
            {
                let parts = Abstraction::new(&refs(&it.problem.plants), high, budget)?.parts;
                abstraction(&Vec::from_iter(&parts))?
            }
            (View::Controller, _) => ("controller", self.controller.clone().map(Shape::Controller)),
            _ => ("supervisor", self.automaton().cloned().map(Shape::Numbered)),
        };
        Ok(shape.map(|shape| Subject::new(model, &title(what), shape).seeing(self.observable())))
    }
}
