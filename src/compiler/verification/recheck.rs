//! The second opinion: the verifier judges what a build is about to write.

use super::findings::undecided;
use super::{bare_task, hint_of};
use crate::automata::{Alphabet, Automaton, Limits, State};
use crate::compiler::queries::with_budget;
use crate::compiler::{
    Analysis, Controllers, Database, Options, Phrases, Root, Supervisor, front, stated_specs,
};
use crate::control::Form;
use crate::control::reduction::Controller;
use crate::diagnostics::catalogue::control::INTERNAL_ERROR;
use crate::diagnostics::{Diagnostic, Witness};
use crate::model::{Model, Role};
use crate::thresholds::Allowance;
use crate::verify::{Reference, Task, Verdict, Verdicts, View, verify};

/// When to ask for the second opinion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recheck {
    /// With all the work that the limit allows. The build fails if that is not enough.
    Always,
    /// With as much work again as the build has taken.
    Auto,
    Never,
}

/// What came of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rechecked {
    Confirmed,
    /// It found nothing wrong before its work ran out.
    Unfinished,
    Refuted,
    Skipped,
}

impl Rechecked {
    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Unfinished => "unfinished",
            Self::Refuted => "refuted",
            Self::Skipped => "skipped",
        }
    }
}

/// Adds its outcome to `analysis`, with an error if nothing may be written. `db` has done no work
/// but that analysis.
pub fn recheck(
    db: &Database,
    root: Root,
    options: Options,
    when: Recheck,
    analysis: &mut Analysis,
) {
    analysis.rechecked = Some(Rechecked::Skipped);
    if when == Recheck::Never || analysis.has_errors() || analysis.supervisors.is_empty() {
        return;
    }
    let (model, mut limits) = (&front(db, root).model, options.limits);
    if when == Recheck::Auto {
        let work = db.work_done().max(Allowance::LeastRecheck.units(limits.work, 0));
        limits = Limits { work: work.min(limits.work), ..limits };
    }
    let task = Task { hint: hint_of(analysis, limits.work), ..task(model, options, analysis) };
    let verdicts = with_budget(db, limits, |budget| verify(&task, budget));
    let span = analysis.supervisors[0].statement.span;
    let all = [&verdicts.controllable, &verdicts.observable, &verdicts.safe, &verdicts.nonblocking];
    let limit = all.into_iter().chain([&verdicts.permissive]).find_map(|verdict| match verdict {
        Verdict::Unknown(limit) => limit.as_ref(),
        _ => None,
    });
    let say = Phrases::new(db, model);
    let outcome = if let Some((finding, run)) = disagreement(&say, model, analysis, &verdicts) {
        let message = "a second check refutes what this build was about to write";
        let error = Diagnostic::new(INTERNAL_ERROR, span, message).note(finding).note(format!(
            "this is a fault in hscc {}, not in the model, and nothing was written; please report \
             it with the model, the command line and this message",
            env!("CARGO_PKG_VERSION")
        ));
        analysis.diagnostics.push(run.into_iter().fold(error, Diagnostic::witness));
        Rechecked::Refuted
    } else if let Some(limit) = limit {
        let error = || undecided(span, "a second check confirms the supervisors", limit, options);
        analysis.diagnostics.extend((when == Recheck::Always).then(error));
        Rechecked::Unfinished
    } else {
        Rechecked::Confirmed
    };
    analysis.rechecked = Some(outcome);
}

/// Where there are reduced controllers, they run with the plant, and must do just what the
/// supervisors do. What is enforced and what each sees comes from the model, not from synthesis.
fn task(model: &Model, options: Options, analysis: &Analysis) -> Task {
    let stated = stated_specs(model);
    let (specs, unenforced_specs) = model.with_role(Role::Spec).partition(|id| stated.contains(id));
    let mut task = Task { specs, unenforced_specs, ..bare_task(model) };
    let plants = Vec::from_iter(model.with_role(Role::Plant));
    let (seen_in_plant, mut has_reduced) =
        (task.observable.intersection(&model.events_of(&plants)), false);
    for supervisor in &analysis.supervisors {
        let Some(form) = supervisor.form() else { continue };
        let observable = match supervisor.is_coordinator {
            true => analysis.observed.clone(),
            false => model.observed_by(supervisor.statement.declared(model)),
        };
        // One that is not written still shows, with no search, that its supervisor is observable.
        let sees_all = form.automaton().is_none_or(|it| it.alphabet().is_subset(&observable));
        let is_needed = options.controllers == Controllers::Thorough || !sees_all;
        let controller = supervisor.controller.as_ref().filter(|_| is_needed);
        let reduced = controller.map(|it| {
            Form::Automaton(as_executed(it, &supervisor.statement.attributes.controllable).into())
        });
        has_reduced |= reduced.is_some();
        let controllers =
            Vec::from_iter(reduced.as_ref().unwrap_or(form).append_to(&mut task.system));
        task.controllers.extend(&controllers);
        if !seen_in_plant.is_subset(&observable) {
            task.views.push(View { controllers, observable });
        }
    }
    if has_reduced {
        let forms = analysis.supervisors.iter().filter_map(Supervisor::form);
        let components = forms.flat_map(|form| form.append_to(&mut task.system)).collect();
        task.reference = Some(Reference { components, is_exact: true });
    }
    task
}

/// What the generated code allows: an event that has no edge and is not disabled gets through, and
/// leaves the controller lost.
fn as_executed(controller: &Controller, controllable: &Alphabet) -> Automaton {
    let graph = &controller.automaton;
    let lost = graph.state_count() as State;
    let completed = graph.completed(|_| lost);
    let allowed = completed.transitions().filter(|&(source, event, target)| {
        (target != lost || controllable.contains(event)) && !controller.disables(source, event)
    });
    Automaton::from_transitions(graph.alphabet(), lost as usize + 1, allowed, |it| it != lost)
}

/// What is wrong, and the run that shows it.
fn disagreement(
    say: &Phrases,
    model: &Model,
    analysis: &Analysis,
    verdicts: &Verdicts,
) -> Option<(String, Option<Witness>)> {
    let findings = [
        (&verdicts.safe, "allows the last step of {run}, which a spec or a supervisor forbids"),
        (&verdicts.controllable, "refuses the last event of {run}, which is uncontrollable"),
        (&verdicts.nonblocking, "blocks after {run}"),
        (&verdicts.observable, "refuses the last step of a run that looks like {run}"),
        (&verdicts.permissive, "refuses {run}, which the supervisors allow"),
    ];
    let by_run = findings.into_iter().find_map(|(verdict, finding)| {
        let run = verdict.runs().first()?;
        Some((
            format!("the controller {}", finding.replace("{run}", &say.run(run))),
            Some(say.witness(run)),
        ))
    });
    // Guards that are too strict break none of those, but reach fewer states than synthesis kept.
    let by_count = || {
        let [only] = &analysis.supervisors[..] else { return None };
        let is_whole = only.guards()?.observers.is_empty()
            && only.statement.plants.len() == model.with_role(Role::Plant).count();
        let (kept, reached) =
            (only.closed_loop_states.as_ref()?, &verdicts.explored.as_ref()?.states);
        let finding = format!("the guards reach {reached} states, and synthesis kept {kept}");
        (is_whole && kept != reached).then_some((finding, None))
    };
    by_run.or_else(by_count)
}
