//! The automaton that a name stands for, ready to be drawn.

use std::sync::Arc;

use super::{Db, Supervisor, unfold};
use crate::automata::{
    Alphabet, Automaton, Budget, Limited, Product, State, compose, minimise, refs,
};
use crate::codegen::diagram::Diagram;
use crate::control::reduction::Controller;
use crate::model::{ComponentId, Model, NamedPart};

/// Which automaton of a synthesis problem to draw.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Supervisor,
    Controller,
    Abstraction,
    Plant,
}

pub struct Subject<'a> {
    title: String,
    model: &'a Model,
    seen: Option<Alphabet>,
    shape: Shape,
}

enum Shape {
    Written(NamedPart),
    Composed(Product, Vec<NamedPart>),
    Numbered(Arc<Automaton>),
    Controller(Arc<Controller>),
}

impl<'a> Subject<'a> {
    /// One plant or spec as it is written, or the reachable product of several.
    pub fn components(
        db: &dyn Db,
        model: &'a Model,
        title: &str,
        members: &[ComponentId],
        budget: &Budget,
    ) -> Limited<Self> {
        match unfold(db, model, members, u64::MAX) {
            Ok(unfolded) => Self::parts(model, title, unfolded.parts, budget),
            Err(_) => Err(budget.hold(0, usize::MAX).expect_err("no limit is that high")),
        }
    }

    pub fn parts(
        model: &'a Model,
        title: &str,
        mut parts: Vec<NamedPart>,
        budget: &Budget,
    ) -> Limited<Self> {
        let shape = if parts.len() == 1 {
            Shape::Written(parts.remove(0))
        } else {
            let automata: Vec<_> = parts.iter().map(|part| &*part.automaton).collect();
            Shape::Composed(Product::explore(&automata, budget)?, parts)
        };
        Ok(Self { title: title.into(), model, seen: None, shape })
    }

    /// `None` if the analysis did not get that far. Only what this supervisor sees is observable.
    pub fn of(
        db: &dyn Db,
        model: &'a Model,
        supervisor: &Supervisor,
        view: View,
        budget: &Budget,
    ) -> Limited<Option<Self>> {
        let name = supervisor.name();
        let plants = &supervisor.statement.plants;
        let (what, shape) = match (view, supervisor.outcome()) {
            (View::Plant, _) if !supervisor.is_coordinator => {
                let plant = match &supervisor.statement.explicit {
                    Some(it) => {
                        Self::parts(model, name, it.parts(&it.plants).cloned().collect(), budget)
                    }
                    None => Self::components(db, model, name, plants, budget),
                };
                ("plant", Some(plant?.shape))
            }
            (View::Plant | View::Abstraction, Some(outcome)) if !outcome.plants.is_empty() => {
                let plant = minimise(compose(&refs(&outcome.plants), budget)?, budget)?;
                ("abstraction", Some(Shape::Numbered(Arc::new(plant))))
            }
            (View::Controller, _) => {
                ("controller", supervisor.controller.clone().map(Shape::Controller))
            }
            _ => ("supervisor", supervisor.automaton().cloned().map(Shape::Numbered)),
        };
        let (title, seen) = (format!("{name} ({what})"), Some(supervisor.observable().clone()));
        Ok(shape.map(|shape| Self { title, model, seen, shape }))
    }

    pub fn automaton(&self) -> &Automaton {
        match &self.shape {
            Shape::Written(component) => &component.automaton,
            Shape::Composed(product, _) => &product.automaton,
            Shape::Numbered(automaton) => automaton,
            Shape::Controller(controller) => &controller.automaton,
        }
    }

    pub fn state_name(&self, state: State) -> String {
        match &self.shape {
            Shape::Written(part) => part.state_name(self.model, state),
            Shape::Composed(product, members) => {
                // A component's own states say all that its conditions know.
                let has_own = members.iter().any(NamedPart::is_own);
                let is_shown =
                    |it: &NamedPart| it.is_own() == has_own && !self.model.is_start_gate(it.owner);
                let shown = members.iter().enumerate().filter(|(_, part)| is_shown(part));
                let names =
                    shown.map(|(at, part)| part.state_name(self.model, product.local(state, at)));
                names.collect::<Vec<_>>().join(", ")
            }
            Shape::Numbered(_) | Shape::Controller(_) => state.to_string(),
        }
    }

    /// Spaces do not matter, so a product's state can be written `idle,busy`.
    pub fn find_state(&self, name: &str) -> Option<State> {
        let name = crate::syntax::normalise(name);
        let find = |is_same: fn(&str, &str) -> bool| {
            self.automaton().states().find(|&state| is_same(&self.state_name(state), &name))
        };
        find(|a, b| a == b).or_else(|| find(|a, b| a.replace(' ', "") == b.replace(' ', "")))
    }

    pub fn diagram(&self) -> Diagram<'_> {
        let diagram = Diagram::new(&self.title, self.automaton(), &self.model.events)
            .seeing(self.seen.as_ref());
        match &self.shape {
            Shape::Controller(controller) => {
                diagram.with_disabled(|state, event| controller.disables(state, event))
            }
            _ => diagram.with_state_names(|state| self.state_name(state)),
        }
    }
}
