//! What there is to draw of a supervisor.

use std::sync::Arc;

use super::Solved;
use crate::automata::{Budget, Limited};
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

impl Solved {
    /// `None` if synthesis did not get that far. Only what this supervisor sees is observable.
    pub fn subject<'a>(
        &self,
        model: &'a Model,
        view: View,
        budget: &Budget,
    ) -> Limited<Option<Subject<'a>>> {
        let title = |what| format!("{} ({what})", self.title());
        let (what, shape) = match view {
            View::Plant if !self.is_coordinator() => {
                let plant = match &self.request.parts {
                    Some(it) => Subject::parts(
                        model,
                        &title("plant"),
                        it.named(&it.plants).cloned().collect(),
                        budget,
                    ),
                    None => {
                        Subject::components(model, &title("plant"), &self.problem().plants, budget)
                    }
                };
                return Ok(Some(plant?.seeing(self.observable())));
            }
            View::Plant | View::Abstraction
                if let Some(plant) = self.solution.high_level_plant(self.problem(), budget)? =>
            {
                ("abstraction", Some(Shape::Numbered(Arc::new(plant))))
            }
            View::Controller => ("controller", self.controller.clone().map(Shape::Controller)),
            _ => ("supervisor", self.automaton().cloned().map(Shape::Numbered)),
        };
        Ok(shape.map(|shape| Subject::new(model, &title(what), shape).seeing(self.observable())))
    }
}
