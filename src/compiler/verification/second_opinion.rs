//! The second opinion: the verifier judges what a build is about to write.

use super::tasks::{bare_task, hint_of};
use crate::advice::Adviser;
use crate::automata::{Alphabet, Automaton, Limits, State};
use crate::control::{Controller, Supervisor};
use crate::database::{Database, Root, front, with_budget};
use crate::model::{Model, Role};
use crate::outcome::{
    Controllers, Options, Outcome, Purpose, Recheck, Rechecked, Refutation, Solved, Verification,
    stated_specs,
};
use crate::thresholds::Allowance;
use crate::verify::{Finding, Reference, Task, Verdicts, View, verify};

/// For a build, adds what came of it to `outcome`, with an error if nothing may be written. `db` has
/// done no work but this build's.
pub fn second_opinion(db: &Database, root: Root, options: Options, outcome: &mut Outcome) {
    let Purpose::Build(when) = options.purpose else { return };
    outcome.rechecked = Some(Rechecked::Skipped);
    if when == Recheck::Never || outcome.has_errors() || outcome.supervisors.is_empty() {
        return;
    }
    let (model, mut limits) = (&front(db, root).model, options.limits);
    if when == Recheck::Auto {
        let work = db.work_done().max(Allowance::LeastRecheck.units(limits.work, 0));
        limits = Limits { work: work.min(limits.work), ..limits };
    }
    let task = Task { hint: hint_of(outcome, limits.work), ..task(model, options, outcome) };
    let verdicts = with_budget(db, "second_opinion", limits, |budget| verify(&task, budget));
    let limit = Verification::findings(&verdicts).find_map(|(_, found)| match found {
        Finding::Unknown(limit) => limit.as_ref(),
        _ => None,
    });
    let (adviser, span) = (Adviser::new(db, root, options), outcome.supervisors[0].request.span);
    let refutation = Refutation::by_run(&verdicts).or_else(|| miscount(model, outcome, &verdicts));
    let (rechecked, error) = match (refutation, limit) {
        (Some(refutation), _) => (Rechecked::Refuted, Some(adviser.refuted(span, &refutation))),
        (None, Some(limit)) => (
            Rechecked::Unfinished,
            (when == Recheck::Always).then(|| adviser.unconfirmed(span, limit)),
        ),
        (None, None) => (Rechecked::Confirmed, None),
    };
    outcome.rechecked = Some(rechecked);
    outcome.diagnostics.extend(error);
}

/// Where there are reduced controllers, they run with the plant, and must do just what the
/// supervisors do. What is enforced and what each sees comes from the model, not from synthesis.
fn task(model: &Model, options: Options, outcome: &Outcome) -> Task {
    let stated = stated_specs(model);
    let (specs, unenforced_specs) = model.with_role(Role::Spec).partition(|id| stated.contains(id));
    let mut task = Task { specs, unenforced_specs, ..bare_task(model) };
    let plants = Vec::from_iter(model.with_role(Role::Plant));
    let (seen_in_plant, mut has_reduced) =
        (task.observable.intersection(&model.events_of(&plants)), false);
    let view = |observable| (seen_in_plant.is_subset(&observable), observable);
    // Made once, since there may be thousands of supervisors and of events.
    let (unlimited, joint) = (view(model.observed_by(None)), view(outcome.observed.clone()));
    for supervisor in &outcome.supervisors {
        let Some(form) = supervisor.existing() else { continue };
        let (sees_plant, observable) = match supervisor.request.declared(model) {
            _ if supervisor.is_coordinator() => &joint,
            Some(it) if it.observe.is_some() => &view(model.observed_by(Some(it))),
            _ => &unlimited,
        };
        // One that is not written still shows, with no search, that its supervisor is observable.
        let sees_all = form.automaton().is_none_or(|it| it.alphabet().is_subset(observable));
        let is_needed = options.controllers == Controllers::Thorough || !sees_all;
        let controller = supervisor.controller.as_ref().filter(|_| is_needed);
        let reduced = controller.map(|it| {
            Supervisor::Automaton(
                as_executed(it, &supervisor.problem().attributes.controllable).into(),
            )
        });
        has_reduced |= reduced.is_some();
        let controllers =
            Vec::from_iter(reduced.as_ref().unwrap_or(form).append_to(&mut task.system));
        task.controllers.extend(&controllers);
        if !sees_plant {
            task.views.push(View { controllers, observable: observable.clone() });
        }
    }
    if has_reduced {
        let forms = outcome.supervisors.iter().filter_map(Solved::existing);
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

fn miscount(model: &Model, outcome: &Outcome, verdicts: &Verdicts) -> Option<Refutation> {
    let [only] = &outcome.supervisors[..] else { return None };
    let is_whole = only.guards()?.observers.is_empty()
        && only.problem().plants.len() == model.with_role(Role::Plant).count();
    let (kept, reached) =
        (only.closed_loop_states.clone()?, verdicts.explored.as_ref()?.states.clone());
    (is_whole && kept != reached).then_some(Refutation::Count { kept, reached })
}
