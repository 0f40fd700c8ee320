//! One synthesis, with its diagrams kept for questions.

use super::observers::Uncertainty;
use super::pruning::Pruning;
use super::{BigUint, Bounded, Optimum, SystemProblem};
use crate::automata::{Alphabet, Budget, Event, Limited, Resource, Run};
use crate::control::Chain;
use crate::mdd::with_stack;
use crate::system::ComponentId;
use crate::system::encoding::{Encoding, race};

pub struct Synthesis<'a> {
    /// With the observers as its last specs.
    pub(super) problem: SystemProblem,
    pub(super) first_observer: ComponentId,
    pub(super) uncertainty: Uncertainty,
    pub(super) encoding: Encoding<'a>,
    pub(super) pruning: Pruning,
}

impl<'a> Synthesis<'a> {
    pub fn new(problem: &SystemProblem, budget: &'a Budget<'a>) -> Bounded<Self> {
        let (mut problem, first_observer) = (problem.clone(), problem.system.components.len());
        budget.begin("tracking hidden state");
        if !problem.system.starts_in_one_step(&problem.observable) {
            return Err(budget.exhausted(Resource::Method).into());
        }
        let uncertainty = Uncertainty::new(&mut problem, budget)?;
        budget.begin("synthesis");
        let prune = |encoding: &mut Encoding| Pruning::new(encoding, &problem, &uncertainty);
        let (encoding, pruning) =
            race(&problem.system, &problem.members(), first_observer, budget, prune)?;
        Ok(Self { problem, first_observer, uncertainty, encoding, pruning })
    }

    fn ask<T>(
        &mut self,
        step: &'static str,
        question: impl FnOnce(&mut Self) -> Limited<T>,
    ) -> Bounded<T> {
        self.encoding.diagrams.budget().begin(step);
        let answer = with_stack(self.encoding.diagrams.level_count(), || question(self));
        answer.map_err(|exhausted| self.encoding.blame(exhausted, self.first_observer))
    }

    pub fn has_supervisor(&self) -> bool {
        !self.pruning.closed_loop.is_empty()
    }

    /// [`Optimum::states`], without the cost of the guards.
    pub fn states(&mut self) -> Bounded<BigUint> {
        self.ask("counting states", |this| {
            this.encoding.count(&this.pruning.closed_loop, this.first_observer)
        })
    }

    pub fn solution(&mut self) -> Bounded<Optimum> {
        let states = self.states()?;
        if !self.has_supervisor() {
            return Ok(Optimum { supervisor: None, states, never_allowed: Alphabet::default() });
        }
        let (supervisor, never_allowed) = self.ask("writing guards", Self::supervisor)?;
        Ok(Optimum { supervisor: Some(supervisor), states, never_allowed })
    }

    /// The events that the plant can do in some state of the closed loop, start events aside.
    pub fn possible_events(&mut self) -> Bounded<Alphabet> {
        self.ask("looking for events that are never allowed", |this| {
            let Encoding { diagrams, transitions, .. } = &mut this.encoding;
            let (layers, mut events) = (diagrams.layers(&this.pruning.closed_loop)?, Vec::new());
            for it in transitions {
                events.extend(diagrams.layers_meet(&layers, &it.possible)?.then_some(it.event));
            }
            Ok(events.into_iter().collect())
        })
    }

    /// Why the supervisor refuses `run`, a run of the plant whose shorter prefixes it allows, or
    /// `None` if it allows it. The empty run asks why there is no supervisor.
    ///
    /// The chain starts from the run beside it: `run`, and the start events that it lacks. A fault
    /// ends a chain as a forbidden step does.
    pub fn explain(&mut self, run: &[Event]) -> Bounded<Option<(Run, Chain)>> {
        self.ask("looking for the cause", |this| this.chain_against(run))
    }

    /// A run of the closed loop and then `event`, which the plant can do and the supervisor refuses.
    pub fn find_refusal(&mut self, event: Event) -> Bounded<Option<Run>> {
        self.ask("looking for the cause", |this| {
            let (encoding, Pruning { moves, closed_loop, .. }) =
                (&mut this.encoding, &this.pruning);
            let Some(at) = encoding.transition(event) else { return Ok(None) };
            let allowed = encoding.diagrams.preimage(closed_loop, moves.each[at])?;
            let refused = encoding.diagrams.minus(&encoding.transitions[at].possible, &allowed)?;
            encoding.run_ending_with(&[(event, refused)], moves, closed_loop)
        })
    }
}
