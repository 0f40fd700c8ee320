//! One problem, with all that came of it.

use std::sync::Arc;

use super::{Diagnosis, Origin, Request};
use crate::automata::{Alphabet, Automaton, Budget, Limited};
use crate::control::{
    Controller, FurtherConditions, HighLevel, Problem, ReductionFailure, Solution, Supervisor,
    SynthesisResult,
};
use crate::system::encoding::BigUint;
use crate::system::{Expr, Guards, Subsystem};

/// Its automata and runs use the model's event numbers.
#[derive(Clone, Debug)]
pub struct Solved {
    pub request: Request,
    pub solution: Arc<Solution>,
    pub further: Option<Arc<FurtherConditions>>,
    /// The combinations of the model's states and values, with `--flat` or from the symbolic engine.
    pub closed_loop_states: Option<BigUint>,
    /// Only an automaton has one.
    pub controller: Option<Arc<Controller>>,
    /// Why it has none, if it needed one.
    pub unreduced: Option<ReductionFailure>,
    pub diagnosis: Option<Diagnosis>,
}

impl Solved {
    pub fn new(request: Request, solution: Arc<Solution>) -> Self {
        let closed_loop_states =
            solution.result.as_ref().ok().and_then(|it| it.closed_loop_states.clone());
        let (further, controller, unreduced, diagnosis) = Default::default();
        Self { request, solution, further, closed_loop_states, controller, unreduced, diagnosis }
    }

    /// For files and JSON.
    pub fn name(&self) -> &str {
        &self.request.name
    }

    /// For people: its name, unless that is made up from a part of a spec.
    pub fn title(&self) -> &str {
        self.request.title.as_deref().unwrap_or(self.name())
    }

    pub fn is_coordinator(&self) -> bool {
        self.request.origin == Origin::Coordinator
    }

    pub fn problem(&self) -> &Problem {
        &self.request.problem
    }

    /// `None` if synthesis passed a limit.
    pub fn result(&self) -> Option<&SynthesisResult> {
        self.solution.result.as_ref().ok()
    }

    /// `None` if there is no supervisor.
    pub fn existing(&self) -> Option<&Supervisor> {
        self.solution.supervisor()
    }

    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        self.existing()?.automaton()
    }

    pub fn guards(&self) -> Option<&Arc<Guards>> {
        self.existing()?.guards()
    }

    /// See [`Supervisor::closed_loop`].
    pub fn closed_loop(&self) -> Option<Subsystem> {
        self.existing()?.closed_loop(self.problem())
    }

    /// See [`Supervisor::as_automaton`]. The supervisor has to exist.
    pub fn as_automaton(&self, budget: &Budget) -> Limited<Arc<Automaton>> {
        let least_states = self.closed_loop_states.clone().unwrap_or_default();
        self.existing().expect("it exists").as_automaton(self.problem(), &least_states, budget)
    }

    /// See [`Supervisor::accepted_starts`].
    pub fn accepted_starts(&self) -> Option<Option<Expr>> {
        self.existing()?.accepted_starts(self.problem())
    }

    /// The events of its plant that it may observe.
    pub fn observable(&self) -> &Alphabet {
        &self.problem().attributes.observable
    }

    pub fn high(&self) -> &Alphabet {
        &self.solution.high
    }

    pub fn is_abstracted(&self) -> bool {
        !self.is_coordinator() && *self.high() != self.problem().events
    }

    /// Whether hscc chose an abstraction that is worth telling of.
    pub fn has_chosen_abstraction(&self) -> bool {
        self.problem().high == HighLevel::Auto
            && self.is_abstracted()
            && !self.high().is_empty()
            && (self.result().is_none() || self.existing().is_some())
    }
}
