//! What else can be asked about a problem and its solution. Each is put to the engine that solved it.

use std::sync::Arc;

use super::conflicts::{self, Allowed, Conflict, Demand, Families, Remedy};
use super::explicit::level::Abstracted;
use super::explicit::reduction::{Supervised, reduce};
use super::explicit::{self, Enforcer};
use super::{
    Controller, EventAttributes, Explanation, FurtherConditions, NeverAllowed, Problem,
    ReductionFailure, Shrunk, Solution, Together, symbolic,
};
use crate::automata::{
    Alphabet, Automaton, Budget, Event, Limited, Limits, Memory, compose, minimise, refs,
};
use crate::system::encoding::BigUint;
use crate::thresholds::Allowance;

#[derive(Clone, Copy)]
pub struct Questions<'a> {
    pub memory: &'a dyn Memory,
    pub limits: Limits,
}

impl Questions<'_> {
    /// `None` unless the problem is unfolded. A spec that rules out a start is controllable only if the
    /// start event is among those `declared` so, though synthesis may refuse it anyway.
    pub fn further_conditions(
        self,
        problem: &Problem,
        solution: &Solution,
        declared: &Alphabet,
    ) -> Option<Arc<FurtherConditions>> {
        let automata =
            problem.with_controllable(problem.events.intersection(declared)).automata()?.clone();
        let input = (automata, solution.high.clone(), solution.conditions.moc_proof());
        Some(self.memory.ask("further_conditions", self.limits, input, |it, budget| {
            FurtherConditions::check(&it.0, &it.1, it.2, budget)
        }))
    }

    /// The combinations of states and values in the closed loop of an automaton over all events.
    pub fn closed_loop_states(self, problem: &Problem, solution: &Solution) -> Option<BigUint> {
        let (supervisor, own) =
            (solution.supervisor()?.automaton()?, problem.automata_of_states()?);
        // A spec that is only read has no automaton here, and its states count too.
        let is_member = |id: &_| problem.plants.contains(id) || problem.specs.contains(id);
        let reads_others = |id: usize| !problem.system.components[id].reads().iter().all(is_member);
        if !problem.is_local && problem.components().any(reads_others) {
            let input = (problem.on_slice(), solution.supervisor()?.clone());
            let found = self.memory.ask("symbolic_states", self.limits, input, |it, budget| {
                symbolic::closed_loop_states(&it.0, &it.1, budget)
            });
            if found.is_some() {
                return (*found).clone();
            }
        }
        let input = (supervisor.clone(), own, (!problem.is_local).then(|| problem.on_slice()));
        let found = self.memory.ask(
            "closed_loop_states",
            self.limits,
            input,
            |(supervisor, own, optimum_of), budget| {
                explicit::closed_loop_states(
                    supervisor,
                    [&refs(&own[0]), &refs(&own[1])],
                    optimum_of.as_ref(),
                    budget,
                )
            },
        );
        (*found).clone()
    }

    /// Reduces an automaton, with an `effort` for merging its states. `None` for any other supervisor.
    pub fn controller(
        self,
        problem: &Problem,
        solution: &Solution,
        effort: Allowance,
    ) -> Option<Result<Arc<Controller>, ReductionFailure>> {
        let (supervisor, plants) =
            (solution.supervisor()?.automaton()?, &solution.result.as_ref().ok()?.plants);
        let effort = effort.units(self.limits.work, supervisor.size().transitions);
        let input = (supervisor.clone(), plants.clone(), problem.attributes.clone(), effort);
        let found = self.memory.ask(
            "controller",
            self.limits,
            input,
            |(supervisor, plants, attributes, effort), budget| {
                budget.begin("reducing the supervisor");
                let plant = &explicit::closed_loop_with_exits(
                    &refs(plants),
                    supervisor,
                    attributes,
                    budget,
                )?;
                let EventAttributes { controllable, observable } = attributes;
                reduce(Supervised { supervisor, plant, controllable, observable }, *effort, budget)
                    .map(Arc::new)
            },
        );
        Some((*found).clone())
    }

    /// Of a nonblocking whole, with its coordinators among the `members`.
    pub fn never_allowed(
        self,
        whole: &Problem,
        together: &Together,
        members: &[(&Problem, &Solution)],
    ) -> Option<NeverAllowed> {
        if together.never_allowed.is_some() {
            return together.never_allowed.clone();
        }
        let enforcer = |(problem, solution): &(&Problem, &Solution)| {
            let (supervisor, problem) =
                (solution.supervisor()?.automaton()?.clone(), problem.automata()?.clone());
            Some(Enforcer { supervisor, problem, high: solution.high.clone() })
        };
        let input =
            (whole.automata()?.clone(), members.iter().map(enforcer).collect::<Option<Vec<_>>>()?);
        let limits =
            Limits { work: Allowance::NeverAllowed.units(self.limits.work, 0), ..self.limits };
        let found = self.memory.ask("never_allowed", limits, input, |it, budget| {
            explicit::never_allowed(&it.0, &it.1, budget)
        });
        Some((*found).clone())
    }

    /// Why the supervisor refuses the last event of `run`. `None` past the limit.
    pub fn explanation(
        self,
        problem: &Problem,
        solution: &Solution,
        run: &[Event],
    ) -> Option<Explanation> {
        let found = match problem
            .automata()
            .filter(|_| solution.supervisor().is_none_or(|it| it.guards().is_none()))
        {
            Some(automata) => {
                let input = (automata.clone(), solution.high.clone(), problem.events.project(run));
                self.memory.ask("explanation", self.limits, input, |it, budget| {
                    explicit::explain(&it.0, &it.1, &it.2, budget).ok()?
                })
            }
            None => {
                let input = (problem.on_slice(), problem.abstracting(), problem.own_run(run));
                self.memory.ask("symbolic_explanation", self.limits, input, |it, budget| {
                    symbolic::explain(&it.0, it.1.as_ref(), &it.2, budget)
                })
            }
        };
        (*found).clone()
    }

    /// Smaller alphabets with the same closed loop. `None` unless the supervisor is an automaton.
    pub fn shrunk(
        self,
        problem: &Problem,
        solution: &Solution,
        may_unsee: bool,
    ) -> Option<Limited<Shrunk>> {
        let input =
            (problem.automata()?.clone(), solution.supervisor()?.automaton()?.clone(), may_unsee);
        let found = self.memory.ask("shrunk", self.limits, input, |it, budget| {
            explicit::shrink(&it.0, &it.1, it.2, budget)
        });
        Some((*found).clone())
    }

    /// See [`conflicts::conflict`].
    pub fn conflict(self, problem: &Problem, statements: Vec<Vec<Demand>>) -> Option<Conflict> {
        let input = (problem.on_slice(), statements);
        (*self.memory.ask("conflict", self.limits, input, |it, budget| {
            conflicts::conflict(&it.0, &it.1, budget)
        }))
        .clone()
    }

    /// Changes after which there is a supervisor that allows `run`, the best first.
    pub fn remedies(self, problem: &Problem, families: Families, run: &[Event]) -> Vec<Remedy> {
        let input = (problem.on_slice(), families, run.to_vec());
        self.memory
            .ask("remedies", self.limits, input, |it, budget| {
                conflicts::remedies(&it.0, &it.1, &it.2, budget)
            })
            .to_vec()
    }

    /// `None` unless there is a supervisor that allows `run`, and its abstraction loses nothing.
    pub fn allowed(self, problem: &Problem, run: &[Event]) -> Option<Allowed> {
        let input = (problem.on_slice(), problem.abstracting(), run.to_vec());
        let found = self.memory.ask("allowed", self.limits, input, |it, budget| {
            budget.within(Allowance::Remedies, || {
                conflicts::allowed(&it.0, it.1.as_ref(), &it.2, budget)
            })
        });
        (*found).clone()
    }
}

impl Solution {
    /// The minimal high-level plant, for a picture. Guards have one only if it is declared.
    pub fn high_level_plant(
        &self,
        problem: &Problem,
        budget: &Budget,
    ) -> Limited<Option<Automaton>> {
        let parts = match (&self.result, problem.abstracting()) {
            (Ok(result), _) if !result.plants.is_empty() => result.plants.clone(),
            (_, Some(it)) if self.supervisor().is_some() => {
                Abstracted::plants(&it.unfolded.plants(), &it.high, budget)?
            }
            _ => return Ok(None),
        };
        minimise(compose(&refs(&parts), budget)?, budget).map(Some)
    }
}
