//! What comes of a problem, and of all supervisors running together.

use std::sync::Arc;

use super::explicit::conditions::Conditions;
use super::explicit::{Coordinator, Explanation, NeverAllowed, Optimality};
use super::{Answer, Engine, Supervisor};
use crate::automata::{Alphabet, Automaton, Exhausted, Growth, Limited, Run, Size};
use crate::system::Guards;
use crate::system::encoding::{BigUint, Culprit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub engine: Engine,
    pub high: Alphabet,
    pub conditions: Conditions,
    /// The conditions stand even if synthesis passes a limit.
    pub result: Limited<SynthesisResult>,
    /// Set if the declared abstraction costs far more than synthesis on the plant itself.
    pub growth: Option<Growth>,
    /// Whether a limit was passed by making the declared abstraction, or because of it.
    pub is_abstraction_too_large: bool,
    /// What grew, if the symbolic engine passed a limit.
    pub culprit: Option<Culprit>,
}

/// A supervisor and its guarantees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SynthesisResult {
    /// The high-level plant, as a product. Only the explicit engine gives it.
    pub plants: Vec<Automaton>,
    pub plant_size: Option<Size>,
    pub supervisor: Supervisor,
    /// Unknown, with no limit to name, if there is no supervisor.
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    /// Events that make the result optimal if they become high-level; empty if none are needed.
    pub remedy: Alphabet,
    /// Why there is no supervisor, if there is none and the budget sufficed to tell.
    pub cause: Option<Explanation>,
    /// The symbolic engine finds these two while it has its diagrams. For the explicit one they are
    /// questions of their own.
    pub closed_loop_states: Option<BigUint>,
    pub never_allowed: Option<NeverAllowed>,
}

pub type Nonblocking = Answer<Run, Proof, Option<Exhausted>>;

/// How a closed loop was shown to be nonblocking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Construction,
    Observer,
    Search,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Together {
    pub nonblocking: Nonblocking,
    pub optimal: Optimality,
    pub(super) coordinators: Vec<Coordinator>,
    /// The symbolic engine's one coordinator, and the events that it found to be never allowed.
    pub(super) coordinating_guards: Option<Arc<Guards>>,
    pub(super) never_allowed: Option<NeverAllowed>,
    /// Whether coordinators were asked for and none can help.
    pub cannot_coordinate: bool,
    /// Why not, if the whole problem has no supervisor and is small enough to tell.
    pub cause: Option<Explanation>,
}

impl Solution {
    pub(super) fn new(
        engine: Engine,
        high: Alphabet,
        conditions: Conditions,
        result: Limited<SynthesisResult>,
    ) -> Self {
        Self {
            engine,
            high,
            conditions,
            result,
            growth: None,
            is_abstraction_too_large: false,
            culprit: None,
        }
    }

    /// `None` if there is none, or if synthesis passed a limit.
    pub fn supervisor(&self) -> Option<&Supervisor> {
        self.result.as_ref().ok().map(|it| &it.supervisor).filter(|it| !it.is_empty())
    }
}

impl SynthesisResult {
    pub(super) fn without_supervisor(optimal: Optimality) -> Self {
        Self {
            plants: Vec::new(),
            plant_size: None,
            supervisor: Supervisor::none(),
            nonblocking: Answer::Unknown(None),
            optimal,
            remedy: Alphabet::default(),
            cause: None,
            closed_loop_states: None,
            never_allowed: None,
        }
    }
}

impl Together {
    /// For a supervisor whose problem is the whole problem.
    pub fn alone(result: &SynthesisResult) -> Self {
        let (nonblocking, optimal) = (result.nonblocking.clone(), result.optimal.clone());
        Self {
            nonblocking,
            optimal,
            never_allowed: result.never_allowed.clone(),
            ..Self::unknown()
        }
    }

    pub(super) fn unknown() -> Self {
        Self {
            nonblocking: Answer::Unknown(None),
            optimal: Answer::Unknown(()),
            coordinating_guards: None,
            never_allowed: None,
            coordinators: Vec::new(),
            cannot_coordinate: false,
            cause: None,
        }
    }

    /// A coordinator works only with the others, so it has their guarantees. Its conditions were
    /// kept step by step, and are not checked as a whole.
    pub(super) fn solution_of(
        &self,
        coordinator: Supervisor,
        high: &Alphabet,
        plant: Option<&Automaton>,
    ) -> Solution {
        let engine =
            if coordinator.guards().is_some() { Engine::Symbolic } else { Engine::Explicit };
        let result = SynthesisResult {
            supervisor: coordinator,
            nonblocking: self.nonblocking.clone(),
            plants: plant.into_iter().cloned().collect(),
            plant_size: plant.map(Automaton::size),
            ..SynthesisResult::without_supervisor(self.optimal.clone())
        };
        Solution::new(engine, high.clone(), Conditions::unchecked(), Ok(result))
    }
}
