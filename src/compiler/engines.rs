//! The one place that chooses between the explicit and the symbolic engine.
//!
//! An automaton is the plainer supervisor, so `auto` tries the explicit engine first. A model
//! without variables gets all that the limit allows, and the explicit engine foresees when that is
//! not enough. A model with variables gets a moment.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::analysis::in_parallel;
use super::front_end::unfolded;
use super::queries::{self, Counting, Further, SymbolicTask, Task};
use super::statements::{Statement, Stating};
use super::{Database, Options, Root, Supervisor, front};
use crate::automata::{Alphabet, Automaton};
use crate::control::symbolic::{Abstracting, BigUint};
use crate::control::{Engine, Solution, Verdict};
use crate::model::{High, Model, NamedPart, Unfolded};
use crate::system::unfold::TooLarge;
use crate::thresholds::Allowance;

pub struct Engines<'db> {
    model: &'db Model,
    options: Options,
    /// Whether the explicit engine is given less than the limit allows.
    pub is_impatient: bool,
}

impl<'db> Engines<'db> {
    pub fn new(model: &'db Model, options: Options) -> Self {
        let has_variables = model.sources.iter().any(|source| !source.variables.is_empty());
        Self { model, options, is_impatient: options.engine == Engine::Auto && has_variables }
    }

    /// `None` if no engine is to use automata.
    pub fn unfold(&self, db: &Database, root: Root) -> Option<Result<Arc<Unfolded>, TooLarge>> {
        let (model, options) = (&front(db, root).model, self.options);
        let declares_high = model.events.iter().any(|event| event.high)
            || model.supervisors.iter().any(|it| matches!(it.high, High::Listed(_)));
        // The conditions of an abstraction are checked on automata, whichever engine synthesises.
        let work = match options.engine {
            _ if options.all_conditions || declares_high && !options.flat => u64::MAX,
            Engine::Symbolic => return None,
            _ if self.is_impatient => Allowance::PromptUnfolding.units(options.limits.work, 0),
            Engine::Explicit | Engine::Auto => u64::MAX,
        };
        Some(unfolded(db, root, work))
    }

    /// One supervisor for each statement. Where a part of a spec proves too large for an automaton,
    /// the whole spec gets one supervisor in the place of its parts'.
    pub fn solve(&self, db: &Database, stating: &Stating, all: Vec<Statement>) -> Vec<Supervisor> {
        let is_by_parts = self.options.modular && self.model.supervisors.is_empty();
        let tried = in_parallel(db, all, |db, statement| self.try_explicit(db, statement));
        let unsolved = tried.iter().filter_map(|it| it.as_ref().err());
        let is_unfolded = self.options.engine != Engine::Symbolic;
        let unsolved = unsolved.filter(|it| is_by_parts && is_unfolded && it.explicit.is_some());
        let specs: BTreeSet<_> = unsolved.flat_map(|it| &it.specs).copied().collect();
        let is_replaced = |it: &Statement| it.specs.iter().any(|spec| specs.contains(spec));
        let mut jobs = tried;
        if !specs.is_empty() {
            jobs.retain(|it| !is_replaced(it.as_ref().map_or_else(|it| &**it, |it| &it.statement)));
            let whole = stating.for_each_spec(&Vec::from_iter(specs));
            jobs.extend(whole.into_iter().map(|statement| Err(Box::new(statement))));
        }
        if jobs.iter().all(Result::is_ok) {
            return jobs.into_iter().flatten().collect();
        }
        in_parallel(db, jobs, |db, job| job.unwrap_or_else(|it| self.symbolic(db, *it)))
    }

    /// Gives the statement back if it is for the symbolic engine.
    fn try_explicit(
        &self,
        db: &Database,
        statement: Statement,
    ) -> Result<Supervisor, Box<Statement>> {
        let solution = self.explicit(db, &statement).filter(|it| self.is_final(&statement, it));
        let Some(solution) = solution else { return Err(Box::new(statement)) };
        let is_missing =
            |it: &Solution| it.outcome.as_ref().is_ok_and(|it| it.supervisor.is_empty());
        // Start events are uncontrollable, unless only some starts can be controlled.
        if is_missing(&solution)
            && let Some(refusing) = statement.with_refusable_starts(self.model)
        {
            if !refuses_starts_exactly(self.model, &statement) {
                return Err(Box::new(statement));
            }
            match self.explicit(db, &refusing).filter(|it| self.is_final(&refusing, it)) {
                None => return Err(Box::new(statement)),
                // The first gives the plainer cause, unless only the abstraction is at fault.
                Some(second)
                    if is_missing(&second)
                        && second.outcome.iter().all(|it| it.optimal.holds()) => {}
                Some(second) => return Ok(self.supervisor(db, refusing, second)),
            }
        }
        Ok(self.supervisor(db, statement, solution))
    }

    fn task<'a>(&self, db: &'a Database, statement: &Statement) -> Option<Task<'a>> {
        let problem = statement.explicit.as_ref()?.problem.clone();
        Some(Task::new(db, problem, statement.high.clone(), self.options.limits))
    }

    fn explicit(&self, db: &Database, statement: &Statement) -> Option<Arc<Solution>> {
        if self.options.engine == Engine::Symbolic {
            return None;
        }
        let task = self.task(db, statement)?;
        match self.is_impatient {
            true => queries::prompt_solution(db, task).clone(),
            false => Some(queries::solution(db, task).clone()),
        }
    }

    /// Whether the symbolic engine has nothing to add. It would need the same declared abstraction.
    fn is_final(&self, statement: &Statement, solution: &Solution) -> bool {
        self.options.engine == Engine::Explicit
            || match &solution.outcome {
                Ok(found) => !matches!(found.nonblocking, Verdict::Unknown(Some(_))),
                Err(_) => statement.abstraction().is_some() && solution.is_abstraction_too_large(),
            }
    }

    fn symbolic(&self, db: &Database, statement: Statement) -> Supervisor {
        let solution = queries::symbolic_solution(db, self.symbolic_task(db, &statement)).clone();
        self.supervisor(db, statement, solution)
    }

    pub fn symbolic_task<'a>(&self, db: &'a Database, statement: &Statement) -> SymbolicTask<'a> {
        let (problem, abstracting) = symbolic_problem(self.model, statement);
        SymbolicTask::new(db, Arc::new(problem), abstracting, self.options.limits)
    }

    fn supervisor(
        &self,
        db: &Database,
        statement: Statement,
        solution: Arc<Solution>,
    ) -> Supervisor {
        let further =
            statement.explicit.as_ref().filter(|_| self.options.all_conditions).map(|it| {
                let (high, moc) = (solution.high.clone(), solution.conditions.moc_proof());
                // A spec that rules out a start is not controllable, though synthesis may refuse it.
                let mut problem = it.problem.clone();
                let own = &problem.attributes.controllable;
                let declared =
                    statement.events.filter(|event| self.model.event(event).controllable);
                if declared != *own {
                    Arc::make_mut(&mut problem).attributes.controllable = declared;
                }
                let task = Further::new(db, problem, high, moc, self.options.limits);
                queries::further_conditions(db, task).clone()
            });
        let outcome = solution.outcome.as_ref().ok();
        let counted = || self.count(db, &statement, outcome?.supervisor.automaton()?);
        let closed_loop_states = outcome.and_then(|it| it.closed_loop_states.clone());
        let closed_loop_states = closed_loop_states.or_else(|| self.options.flat.then(counted)?);
        let (controller, is_coordinator) = (None, false);
        Supervisor { statement, solution, further, closed_loop_states, controller, is_coordinator }
    }

    fn count(&self, db: &Database, it: &Statement, supervisor: &Arc<Automaton>) -> Option<BigUint> {
        let own = it.explicit.as_ref()?.all_parts().filter(|part| part.is_own());
        let (gates, others): (Vec<_>, Vec<_>) =
            own.partition(|part| self.model.is_start_gate(part.owner));
        let automata = |parts: Vec<&NamedPart>| -> Vec<_> {
            parts.into_iter().map(|part| part.automaton.clone()).collect()
        };
        let is_whole = !self.options.modular || it.declaration.is_some();
        let problem = is_whole.then(|| Arc::new(it.symbolic(self.model)));
        let (others, gates, limits) = (automata(others), automata(gates), self.options.limits);
        let counting = Counting::new(db, supervisor.clone(), others, gates, problem, limits);
        queries::closed_loop_states(db, counting).clone()
    }
}

/// Whether diagrams cannot hold the starts of a model as one of its supervisors sees them.
pub fn needs_automata(model: &Model) -> bool {
    let declared = model.supervisors.iter().map(Some);
    declared.chain([None]).any(|it| model.system.needs_each_start_event(&model.observed_by(it)))
}

/// Whether automata refuse no more starts than they must, or are all that there is.
pub fn refuses_starts_exactly(model: &Model, statement: &Statement) -> bool {
    let observable = statement.symbolic(model).observable;
    !model.system.hides_start_before_seen_one(&observable) || needs_automata(model)
}

/// With its declared abstraction, if it has one.
pub fn symbolic_problem(
    model: &Model,
    statement: &Statement,
) -> (crate::control::symbolic::Problem, Option<Abstracting>) {
    let abstracting = |(high, explicit): (&Alphabet, &super::statements::Explicit)| Abstracting {
        high: high.clone(),
        unfolded: explicit.problem.clone(),
        owners: explicit.all_parts().map(|part| part.owner).collect(),
    };
    (
        statement.symbolic(model),
        statement.abstraction().zip(statement.explicit.as_ref()).map(abstracting),
    )
}
