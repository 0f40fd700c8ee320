//! The two engines, and the two forms that a supervisor takes.

use std::ops::Range;
use std::sync::Arc;

use crate::automata::{Automaton, Event};
use crate::system::{Component, ComponentId, Guards, Reason, Role, Stepper, System};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Engine {
    /// Only asked for: a result comes from one of the others.
    #[default]
    Auto,
    Explicit,
    Symbolic,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Auto, Self::Explicit, Self::Symbolic];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
        }
    }
}

/// Where there is no supervisor, both engines give an automaton without states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Automaton(Arc<Automaton>),
    Guards(Arc<Guards>),
}

impl Form {
    pub fn none() -> Self {
        Self::Automaton(Arc::new(Automaton::empty(Default::default())))
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Automaton(automaton) if automaton.is_empty())
    }

    /// `None` also if it has no states.
    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        match self {
            Self::Automaton(automaton) if !automaton.is_empty() => Some(automaton),
            _ => None,
        }
    }

    pub fn guards(&self) -> Option<&Arc<Guards>> {
        if let Self::Guards(guards) = self { Some(guards) } else { None }
    }

    /// Appends itself to the model's system as specs, and returns those.
    pub fn append_to(&self, system: &mut System) -> Range<ComponentId> {
        match self {
            Self::Guards(guards) => guards.append_to(system),
            Self::Automaton(automaton) => {
                system.components.push(Arc::new(Component::plain(Role::Spec, automaton.clone())));
                system.components.len() - 1..system.components.len()
            }
        }
    }

    /// Where it first refuses a run that the plants of `system` can do.
    pub fn first_refusal(&self, system: &System, run: &[Event]) -> Option<usize> {
        if let Self::Automaton(automaton) = self {
            return automaton.first_refusal(run);
        }
        let mut system = system.clone();
        let own = self.append_to(&mut system);
        let stepper = Stepper::new(&system);
        let mut at = stepper.initial();
        run.iter().position(|&event| {
            let step = stepper.step(&at, event);
            at.apply(&step.changes);
            let mut objections = step.objections.iter();
            objections.any(|it| own.contains(&it.component) || it.reason == Reason::NoSuchStart)
        })
    }
}
