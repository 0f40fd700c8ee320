//! The automaton that a name stands for, ready to be drawn.

use std::sync::Arc;

use super::{Db, Supervisor, unfold};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Event, Limited, Product, State, compose, minimise,
    refs,
};
use crate::control::reduction::Controller;
use crate::formats::spell_within;
use crate::model::{ComponentId, Model, NamedPart};
use crate::picture::Diagram;
use crate::system::{Expr, Stepper};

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
    /// As it is written, with its guards and variables.
    Component(ComponentId),
    Unfolded(NamedPart),
    Composed(Product, Vec<NamedPart>),
    Numbered(Arc<Automaton>),
    Controller(Arc<Controller>),
}

impl<'a> Subject<'a> {
    pub fn component(model: &'a Model, title: &str, id: ComponentId) -> Self {
        Self { title: title.into(), model, seen: None, shape: Shape::Component(id) }
    }

    pub fn numbered(model: &'a Model, title: &str, automaton: Arc<Automaton>) -> Self {
        Self { title: title.into(), model, seen: None, shape: Shape::Numbered(automaton) }
    }

    /// One automaton as it is written, or the reachable product of several. That of a spec's rules
    /// says more than their text, unless it has guards or variables too.
    pub fn components(
        db: &dyn Db,
        model: &'a Model,
        title: &str,
        members: &[ComponentId],
        budget: &Budget,
    ) -> Limited<Self> {
        if let &[only] = members
            && let it = model.component(only)
            && (it.rules.is_empty()
                || it.role.is_judged()
                || !it.edges.is_empty()
                || !it.variables.is_empty())
        {
            return Ok(Self::component(model, title, only));
        }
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
            Shape::Unfolded(parts.remove(0))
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
        let name = supervisor.title();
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
            (View::Abstraction, _)
                if supervisor.guards().is_some()
                    && let Some((high, it)) = supervisor
                        .statement
                        .abstraction()
                        .zip(supervisor.statement.explicit.as_ref()) =>
            {
                let parts = Abstraction::new(&refs(&it.problem.plants), high, budget)?.parts;
                let plant = minimise(compose(&Vec::from_iter(&parts), budget)?, budget)?;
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
            &Shape::Component(id) => &self.model.component(id).graph,
            Shape::Unfolded(part) => &part.automaton,
            Shape::Composed(product, _) => &product.automaton,
            Shape::Numbered(automaton) => automaton,
            Shape::Controller(controller) => &controller.automaton,
        }
    }

    pub fn state_name(&self, state: State) -> String {
        self.name_of(state, false)
    }

    /// `is_full` keeps the made-up state of each member that has no other.
    fn name_of(&self, state: State, is_full: bool) -> String {
        match &self.shape {
            &Shape::Component(id) => {
                let states = &self.model.sources[id].states;
                states.get(state as usize).map_or("any", |it| &it.name).into()
            }
            Shape::Unfolded(part) => part.state_name(self.model, state),
            Shape::Composed(product, members) => {
                // A component's own states say all that its conditions know.
                let has_own = members.iter().any(NamedPart::is_own);
                let is_shown =
                    |it: &NamedPart| it.is_own() == has_own && !self.model.is_start_gate(it.owner);
                let name = |(at, part): (usize, &NamedPart)| match &self.model.sources[part.owner] {
                    it if has_own && it.is_featureless() => {
                        is_full.then(|| it.states[0].name.clone())
                    }
                    _ => Some(part.state_name(self.model, product.local(state, at))),
                };
                let names =
                    members.iter().enumerate().filter(|(_, it)| is_shown(it)).filter_map(name);
                names.collect::<Vec<_>>().join(", ")
            }
            Shape::Numbered(_) | Shape::Controller(_) => state.to_string(),
        }
    }

    /// Where a run leads it, if it allows the run.
    pub fn after(&self, run: &[Event]) -> Option<State> {
        let Shape::Component(id) = self.shape else { return self.automaton().after(run) };
        let stepper = Stepper::new(&self.model.system);
        let mut at = Some(stepper.initial()).filter(|_| !self.automaton().is_empty())?;
        for &event in run {
            let step = stepper.step(&at, event);
            if step.objections.iter().any(|it| it.component == id) {
                return None;
            }
            at.apply(&step.changes);
        }
        Some(at.state(id))
    }

    /// Spaces do not matter, so a product's state can be written `idle,busy`.
    pub fn find_state(&self, name: &str) -> Option<State> {
        let name = crate::syntax::normalise(name);
        let find = |is_same: fn(&str, &str) -> bool| {
            let is_it = |state, is_full| is_same(&self.name_of(state, is_full), &name);
            self.automaton().states().find(|&state| is_it(state, false) || is_it(state, true))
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
            &Shape::Component(id) => {
                let spell = move |expr: &Expr| spell_within(self.model, Some(id), expr);
                Diagram::of_component(self.model, id, spell)
                    .titled(&self.title)
                    .seeing(self.seen.as_ref())
            }
            _ => diagram.with_state_names(|state| self.state_name(state)),
        }
    }
}
