//! The automaton that a name stands for, ready to be drawn.

use std::sync::Arc;

use super::diagram::Diagram;
use super::states::{Centre, Miss, is_same, joint_name};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Product, Resource, State};
use crate::control::Controller;
use crate::model::{ComponentId, Model, NamedPart, Unfolded};
use crate::syntax::normalise;
use crate::system::Stepper;
use crate::system::unfold::NoCache;

pub struct Subject<'a> {
    title: String,
    model: &'a Model,
    seen: Option<Alphabet>,
    shape: Shape,
}

pub enum Shape {
    /// As it is written, with its guards and variables.
    Component(ComponentId),
    Unfolded(NamedPart),
    Composed(Product, Vec<NamedPart>),
    Numbered(Arc<Automaton>),
    Controller(Arc<Controller>),
}

impl<'a> Subject<'a> {
    pub fn new(model: &'a Model, title: &str, shape: Shape) -> Self {
        Self { title: title.into(), model, seen: None, shape }
    }

    /// Only these events are drawn as observable.
    pub fn seeing(self, seen: &Alphabet) -> Self {
        Self { seen: Some(seen.clone()), ..self }
    }

    /// One automaton as it is written, or the reachable product of several. That of a spec's rules
    /// says more than their text, unless it has guards or variables too.
    pub fn components(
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
            return Ok(Self::new(model, title, Shape::Component(only)));
        }
        match Unfolded::new(model, members, u64::MAX, &NoCache) {
            Ok(unfolded) => Self::parts(model, title, unfolded.parts, budget),
            Err(_) => Err(budget.exhausted(Resource::Memory)),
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
        Ok(Self::new(model, title, shape))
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

    fn name_of(&self, state: State, is_full: bool) -> String {
        match &self.shape {
            &Shape::Component(id) => {
                let states = &self.model.sources[id].states;
                states.get(state as usize).map_or("any", |it| &it.name).into()
            }
            Shape::Unfolded(part) => part.state_name(self.model, state),
            Shape::Composed(product, members) => {
                joint_name(self.model, members, |at| product.local(state, at), is_full)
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

    /// Spaces do not matter in a name, so a product's state can be written `idle,busy`.
    pub fn find(&self, centre: Centre) -> Result<State, Miss> {
        let written = match centre {
            Centre::Initial => return Ok(0),
            Centre::After(run) => return self.after(&run).ok_or(Miss::RunRefused),
            Centre::Named(name) => name,
        };
        let (name, states) = (normalise(written), || self.automaton().states());
        let find = |is_same: fn(&str, &str) -> bool| {
            let is_it = |state, is_full| is_same(&self.name_of(state, is_full), &name);
            states().find(|&state| is_it(state, false) || is_it(state, true))
        };
        find(|a, b| a == b).or_else(|| find(is_same)).ok_or_else(|| {
            let names: Vec<_> = states().take(1000).map(|it| self.name_of(it, false)).collect();
            Miss::unknown("state", written, names.iter().map(String::as_str))
        })
    }

    pub fn diagram(&self) -> Diagram<'_> {
        let plain = Diagram::new(&self.title, self.automaton(), &self.model.events);
        let diagram = match &self.shape {
            Shape::Controller(it) => plain.with_disabled(|state, event| it.disables(state, event)),
            &Shape::Component(id) => Diagram::of_component(self.model, &self.title, id),
            _ => Diagram { describe: Box::new(|state| vec![self.name_of(state, false)]), ..plain },
        };
        diagram.seeing(self.seen.as_ref())
    }
}
