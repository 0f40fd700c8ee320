//! Hands a model's controllers and properties, and our own supervisors, to the verifier.

mod findings;
mod optimum;
mod properties;
mod recheck;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use properties::JudgedProperty;
pub use recheck::{Recheck, Rechecked, recheck};

use super::queries::with_budget;
use super::{Analysis, Database, Db, Options, Root, foreign, front};
use crate::automata::Limits;
use crate::control::Engine;
use crate::model::{ComponentId, Model, Role};
use crate::system::System;
use crate::verify::{self, Hint, Method, PropertyVerdicts, Reference, Task, Verdict, Verdicts};
use findings::Findings;

/// Its runs use the event numbers of the model that was judged.
#[derive(Clone, Debug)]
pub struct Verification {
    pub controllers: Judged,
    pub verdicts: Arc<Verdicts>,
    /// One for each of the verdicts' properties.
    pub properties: Vec<JudgedProperty>,
    /// Whether the controllers come from a file that has lost its requirements, as ESCET's output has.
    pub lacks_requirements: bool,
}

/// What ran with the plants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judged {
    Controllers(Vec<ComponentId>),
    /// The model has no controller.
    Specs,
    /// Only the properties have verdicts.
    Supervisors,
}

impl Verification {
    /// The verdicts on the controllers, by their keys in the report.
    pub fn on_controllers(&self) -> Vec<(&'static str, &Verdict)> {
        let it = &*self.verdicts;
        let all = [
            ("controllable", &it.controllable),
            ("observable", &it.observable),
            ("safe", &it.safe),
            ("nonblocking", &it.nonblocking),
            ("maximally_permissive", &it.permissive),
        ];
        all.into_iter().filter(|_| self.controllers != Judged::Supervisors).collect()
    }

    /// Whether another verdict on the controllers is violated. Maximal permissiveness then still
    /// says that no run of the optimum is lost, but not that the closed loop is the optimum.
    pub fn has_flaw(&self) -> bool {
        let it = &*self.verdicts;
        [&it.controllable, &it.observable, &it.safe, &it.nonblocking]
            .iter()
            .any(|it| it.is_violated())
    }

    pub fn on_properties(&self) -> impl Iterator<Item = (&JudgedProperty, &PropertyVerdicts)> {
        self.properties.iter().zip(&self.verdicts.properties)
    }
}

#[salsa::interned]
struct Job<'db> {
    task: Arc<Task>,
    #[returns(copy)]
    limits: Limits,
}

#[salsa::tracked]
fn verdicts<'db>(db: &'db dyn Db, job: Job<'db>) -> Arc<Verdicts> {
    with_budget(db, job.limits(db), |budget| Arc::new(verify::verify(job.task(db), budget)))
}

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
pub fn verify(db: &Database, root: Root, options: Options) -> Analysis {
    let front = front(db, root);
    let mut analysis = Analysis { diagnostics: front.diagnostics.clone(), ..Analysis::default() };
    let model = &front.model;
    if front.has_errors() {
        return analysis;
    }
    if model.with_role(Role::Plant).next().is_none() {
        analysis.diagnostics.push(findings::no_plant(db, root));
        return analysis;
    }
    let (controllers, properties, task) = task_of(db, root, options);
    let task = Arc::new(task);
    let mut verdicts = verdicts(db, Job::new(db, task.clone(), options.limits)).clone();
    if controllers == Judged::Specs {
        // The optimum keeps the specs.
        Arc::make_mut(&mut verdicts).permissive = Verdict::Holds;
    }
    let note = findings::no_requirement(db, model);
    let lacks_requirements = note.is_some();
    analysis.diagnostics.extend(note.filter(|it| !front.silencing.silences(it)));
    // Refusing what the plant could do is what the requirements were for.
    if lacks_requirements && verdicts.permissive.is_violated() {
        Arc::make_mut(&mut verdicts).permissive = Verdict::Unknown(None);
    }
    let verification = Verification { controllers, verdicts, properties, lacks_requirements };
    Findings::new(db, root, options, &task, &verification).add_to(&mut analysis);
    Analysis { verification: Some(verification), ..analysis }
}

/// What [`verify`] asks the verifier.
pub(super) fn task_of(
    db: &Database,
    root: Root,
    options: Options,
) -> (Judged, Vec<JudgedProperty>, Task) {
    let model = &front(db, root).model;
    let declared: Vec<_> = model.with_role(Role::Controller).collect();
    let (properties, mut task) = task_with_properties(db, model, options);
    if declared.is_empty() {
        (task.controllers, task.refuses_faults) = (task.specs.clone(), true);
        return (Judged::Specs, properties, task);
    }
    task.controllers = [&declared[..], &model.enforced_specs].concat();
    if let Some((optimum, hint)) = optimum::optimum(db, root, options) {
        let components = optimum.append_to(&mut task.system).collect();
        (task.reference, task.hint) = (Some(Reference { components, is_exact: false }), hint);
    }
    (Judged::Controllers(declared), properties, task)
}

/// Judges the model's properties, if it has any, on the closed loop of the supervisors.
pub(super) fn judge_properties(
    db: &Database,
    root: Root,
    options: Options,
    analysis: &mut Analysis,
) {
    let model = &front(db, root).model;
    let is_usable = analysis.together.as_ref().is_some_and(|it| it.nonblocking.holds());
    if !is_usable || model.with_role(Role::Property).next().is_none() {
        return;
    }
    let (properties, mut task) = task_with_properties(db, model, options);
    for form in analysis.supervisors.iter().filter_map(|it| it.form()) {
        task.controllers.extend(form.append_to(&mut task.system));
    }
    let task = Arc::new(Task {
        only_properties: true,
        hint: hint_of(analysis, options.limits.work / 2),
        ..task
    });
    let verdicts = verdicts(db, Job::new(db, task.clone(), options.limits)).clone();
    let verification = Verification {
        controllers: Judged::Supervisors,
        verdicts,
        properties,
        lacks_requirements: false,
    };
    Findings::new(db, root, options, &task, &verification).add_to(analysis);
    analysis.verification = Some(verification);
}

fn task_with_properties(
    db: &Database,
    model: &Model,
    options: Options,
) -> (Vec<JudgedProperty>, Task) {
    let (places, properties) = properties::properties(db, model).into_iter().unzip();
    let method = match options.engine {
        Engine::Auto => Method::Auto,
        Engine::Explicit => Method::Explicit,
        Engine::Symbolic => Method::Symbolic,
    };
    (places, Task { properties, method, ..bare_task(model) })
}

/// The order of a build's diagrams, if it made one supervisor on them.
fn hint_of(analysis: &Analysis, work: u64) -> Option<Hint> {
    let [only] = &analysis.supervisors[..] else { return None };
    Some(Hint { order: only.guards()?.order.clone(), work })
}

/// With the plants and all specs, and nothing yet to judge.
fn bare_task(model: &Model) -> Task {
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
