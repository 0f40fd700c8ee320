//! A supervisor, in either of its two forms.

use std::ops::Range;
use std::sync::Arc;

use super::Problem;
use crate::automata::{Automaton, Budget, Event, Limited, Size};
use crate::system::encoding::BigUint;
use crate::system::{
    Component, ComponentId, Expr, Guards, Reason, Role, Stepper, Subsystem, System,
};
use crate::thresholds::Allowance;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SupervisorSize {
    Automaton(Size),
    Guards { guards: usize, observers: usize },
}

/// Where there is no supervisor, both engines give an automaton without states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Supervisor {
    Automaton(Arc<Automaton>),
    Guards(Arc<Guards>),
}

impl Supervisor {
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

    pub fn size(&self) -> SupervisorSize {
        match self {
            Self::Automaton(automaton) => SupervisorSize::Automaton(automaton.size()),
            Self::Guards(it) => {
                SupervisorSize::Guards { guards: it.guards.len(), observers: it.observers.len() }
            }
        }
    }

    /// `None` if it accepts every start. Else what a start must meet, unless that is too long to tell.
    pub fn accepted_starts(&self, problem: &Problem) -> Option<Option<Expr>> {
        let condition = match self {
            Self::Guards(guards) => Some(guards.start.clone()),
            Self::Automaton(_) if !problem.refuses_starts() => return None,
            Self::Automaton(automaton) => {
                let (budget, seen) = (Budget::default(), &problem.attributes.observable);
                let find = || problem.system.accepted_starts(automaton, seen, &budget);
                budget.within(Allowance::StartCondition, find).ok().flatten()
            }
        };
        Some(condition).filter(|it| *it != Some(Expr::TRUE))
    }

    /// The plants and specs of `problem` in step with its guards. `None` if it is an automaton, which
    /// holds all that itself.
    pub fn closed_loop(&self, problem: &Problem) -> Option<Subsystem> {
        let mut system = (*problem.system).clone();
        let members = problem.components().chain(self.guards()?.append_to(&mut system));
        Some(Subsystem::new(system, members, &problem.events))
    }

    /// The automaton of its language. Guards are known to need at least `least_states` for that.
    pub fn as_automaton(
        &self,
        problem: &Problem,
        least_states: &BigUint,
        budget: &Budget,
    ) -> Limited<Arc<Automaton>> {
        match (self, self.closed_loop(problem)) {
            (Self::Automaton(automaton), _) => Ok(automaton.clone()),
            (_, it) => it.expect("it has guards").automaton(least_states, budget).map(Arc::new),
        }
    }

    /// Whether it keeps the plant from finishing after `run`, or from one of the `possible` events.
    pub fn holds_back(&self, system: &System, run: &[Event], possible: &[Event]) -> bool {
        let refuses =
            |&event: &Event| self.first_refusal(system, &[run, &[event]].concat()).is_some();
        match self {
            Self::Automaton(automaton) => automaton.after(run).is_some_and(|state| {
                let refuses = |&event: &Event| automaton.follow(state, event).is_none();
                !automaton.is_marked(state) || possible.iter().any(refuses)
            }),
            Self::Guards(it) => {
                possible.iter().filter(|event| it.guards.contains_key(event)).any(refuses)
            }
        }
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
