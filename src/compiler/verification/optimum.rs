//! The optimum that a controller is compared with.

use std::sync::Arc;

use crate::automata::Limits;
use crate::compiler::engines::{Engines, needs_automata};
use crate::compiler::queries::{SymbolicTask, with_budget};
use crate::compiler::statements::Stating;
use crate::compiler::{Database, Db, Options, Root, front};
use crate::control::{Engine, Form, symbolic};
use crate::thresholds::Allowance;
use crate::verify::Hint;

/// For all plants and all specs, with the order that its diagrams had. `None` if it is too costly.
pub fn optimum(db: &Database, root: Root, options: Options) -> Option<(Form, Option<Hint>)> {
    let work = Allowance::OptimumForVerifier.units(options.limits.work, 0);
    let limits = Limits { work, ..options.limits };
    let engine =
        if needs_automata(&front(db, root).model) { Engine::Explicit } else { options.engine };
    // Guards come first: they are cheap to make, and add no states to the closed loop.
    let guards = (engine != Engine::Explicit).then(|| as_guards(db, root, limits));
    let automaton = || (engine != Engine::Symbolic).then(|| as_automaton(db, root, limits));
    guards.flatten().or_else(|| Some((automaton()??, None)))
}

fn as_guards(db: &Database, root: Root, limits: Limits) -> Option<(Form, Option<Hint>)> {
    let model = &front(db, root).model;
    let controllable = model.events_where(|event| event.controllable);
    let observable = model.events_where(|event| event.observable);
    let problem = symbolic::Problem::whole((*model.system).clone(), controllable, observable);
    solve(db, SymbolicTask::new(db, Arc::new(problem), None, limits)).clone()
}

#[salsa::tracked]
fn solve<'db>(db: &'db dyn Db, task: SymbolicTask<'db>) -> Option<(Form, Option<Hint>)> {
    with_budget(db, task.limits(db), |budget| {
        let Some(guards) = symbolic::solve(task.problem(db), budget).ok()?.supervisor else {
            return Some((Form::none(), None));
        };
        let hint = Hint { order: guards.order.clone(), work: budget.spent() };
        Some((Form::Guards(Arc::new(guards)), Some(hint)))
    })
}

fn as_automaton(db: &Database, root: Root, limits: Limits) -> Option<Form> {
    let model = &front(db, root).model;
    let options = Options { engine: Engine::Explicit, limits, ..Options::default() };
    let engines = Engines::new(model, options);
    let stating = Stating::new(model, Some(engines.unfold(db, root)?.ok()?), options);
    let solved = engines.solve(db, &stating, vec![stating.everything()]).pop()?;
    solved.outcome().map(|outcome| outcome.supervisor.clone())
}
