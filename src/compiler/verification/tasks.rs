//! What the verifier is asked of a model's controllers and properties.

use std::sync::Arc;

use super::properties::properties;
use crate::advice::Adviser;
use crate::automata::Memory;
use crate::compiler::requests::Stating;
use crate::database::{Database, Remembering, Root, foreign, front, unfolded};
use crate::model::{Model, Role};
use crate::outcome::{Judged, Options, Outcome, Verification};
use crate::system::System;
use crate::thresholds::Allowance;
use crate::verify::{self, Finding, Hint, Reference, Task};

/// The root to [`verify`] for a model that is open anyway. It is another only if some file may
/// store a supervisor.
pub fn root_for_verification(db: &Database, root: Root) -> Root {
    let has_foreign = front(db, root).files.iter().any(|&file| foreign(db, file).is_some());
    if has_foreign { db.with_stored_supervisors(root) } else { root }
}

/// What `hscc verify` does. The result has an error unless all that it asks for holds.
///
/// For stored supervisors to count, `root` must come from [`root_for_verification`] or
/// [`Database::with_stored_supervisors`]. The result belongs to the model of that root.
pub fn verify(db: &Database, root: Root, options: Options) -> Outcome {
    let front = front(db, root);
    let mut outcome = Outcome { diagnostics: front.diagnostics.clone(), ..Outcome::default() };
    if front.has_errors() {
        return outcome;
    }
    let adviser = Adviser::new(db, root, options);
    if front.model.with_role(Role::Plant).next().is_none() {
        outcome.diagnostics.push(adviser.no_plant_to_verify());
        return outcome;
    }
    outcome.verification = Some(judge_controllers(db, &front.model, root, options));
    Outcome { diagnostics: adviser.diagnostics(&outcome), ..outcome }
}

fn judge_controllers(db: &Database, model: &Model, root: Root, options: Options) -> Verification {
    let (declared, mut task) =
        (Vec::from_iter(model.with_role(Role::Controller)), bare_task(model));
    if declared.is_empty() {
        (task.controllers, task.refuses_faults) = (task.specs.clone(), true);
        let mut verification = judge(db, model, options, Judged::Specs, task);
        // The optimum keeps the specs.
        Arc::make_mut(&mut verification.verdicts).permissive = Finding::Holds;
        return verification;
    }
    task.controllers = [&declared[..], &model.enforced_specs].concat();
    let state = |work: Option<u64>| {
        let automata = work.map(|work| unfolded(db, root, work)).transpose().ok()?;
        Some(Stating::new(db, model, automata, options).everything())
    };
    if let Some((optimum, work)) = options.rounds(model).0.optimum(&state, &Remembering(db)) {
        let components = optimum.append_to(&mut task.system).collect();
        task.reference = Some(Reference { components, is_exact: false });
        task.hint = optimum.guards().map(|it| Hint { order: it.order.clone(), work });
    }
    let mut verification = judge(db, model, options, Judged::Controllers(declared), task);
    verification.lacks_requirements = lacks_requirements(db, model);
    // Refusing what the plant could do is what the requirements were for.
    if verification.lacks_requirements && verification.verdicts.permissive.is_violated() {
        Arc::make_mut(&mut verification.verdicts).permissive = Finding::Unknown(None);
    }
    verification
}

/// Whether the model has no spec, and its first controller is in another tool's file with plants.
fn lacks_requirements(db: &Database, model: &Model) -> bool {
    let files = |role| model.with_role(role).map(|id| model.sources[id].span.file);
    let has_plants = |file| foreign(db, file).is_some() && files(Role::Plant).any(|it| it == file);
    files(Role::Spec).next().is_none() && files(Role::Controller).next().is_some_and(has_plants)
}

/// On the closed loop of the supervisors. `None` if there is none, or no property.
pub fn judge_properties(
    db: &Database,
    model: &Model,
    options: Options,
    outcome: &Outcome,
) -> Option<Verification> {
    model.with_role(Role::Property).next().filter(|_| outcome.is_usable())?;
    let hint = hint_of(outcome, Allowance::HintedOrder.units(options.limits.work, 0));
    let mut task = Task { only_properties: true, hint, ..bare_task(model) };
    for supervisor in outcome.supervisors.iter().filter_map(|it| it.existing()) {
        task.controllers.extend(supervisor.append_to(&mut task.system));
    }
    Some(judge(db, model, options, Judged::Supervisors, task))
}

/// Adds the model's properties to the task.
fn judge(
    db: &Database,
    model: &Model,
    options: Options,
    controllers: Judged,
    task: Task,
) -> Verification {
    let (places, properties) = properties(db, model).into_iter().unzip();
    let task = Arc::new(Task { properties, method: options.method_of_verifier(), ..task });
    let memory: &dyn Memory = &Remembering(db);
    let verdicts = memory
        .ask("verdicts", options.limits, task.clone(), |task, budget| verify::verify(task, budget));
    Verification { controllers, task, verdicts, properties: places, lacks_requirements: false }
}

/// The order of a build's diagrams, if it made one supervisor on them.
pub(super) fn hint_of(outcome: &Outcome, work: u64) -> Option<Hint> {
    let [only] = &outcome.supervisors[..] else { return None };
    Some(Hint { order: only.guards()?.order.clone(), work })
}

/// With the plants and all specs, and nothing yet to judge.
pub(super) fn bare_task(model: &Model) -> Task {
    let mut system = System::clone(&model.system);
    for component in system.components.iter_mut().filter(|it| it.role.is_judged()) {
        Arc::make_mut(component).role = Role::Spec;
    }
    Task {
        system,
        specs: model.with_role(Role::Spec).collect(),
        controllable: model.events_where(|event| event.controllable),
        observable: model.events_where(|event| event.observable),
        ..Task::default()
    }
}
