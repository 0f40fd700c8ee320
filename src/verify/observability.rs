//! Whether the controllers decide alike after runs that look alike (Lin and Wonham 1988).

use std::collections::BTreeSet;

use super::exploration::explore;
use super::parties::{Party, ordinary_events};
use super::space::Dispute;
use super::twin::{Likeness, Twin};
use super::{Finding, Task, View};
use crate::automata::{Alphabet, Budget, Limited, Run};
use crate::system::{Component, ComponentId, Expr, Role, Rule, Slot};
use crate::thresholds::Allowance;

const DISPUTE: Dispute = Dispute { objecting: &[Party::Twin], consenting: &[Party::Controller] };

pub fn observable(task: &Task, is_safe: bool, budget: &Budget) -> Finding {
    let all = View { controllers: task.controllers.clone(), observable: task.observable.clone() };
    let events = ordinary_events(&task.system).union(&task.system.start_events());
    let search = || {
        for view in [&all].into_iter().chain(&task.views) {
            let unseen = events.difference(&view.observable);
            if !unseen.is_empty() && !decides_by_known_state(task, view, &unseen, is_safe) {
                budget.begin("checking observability");
                if let Some(runs) = runs_decided_apart(task, view, budget)? {
                    return Ok(Finding::Violated(runs.into()));
                }
            }
        }
        Ok(Finding::Holds)
    };
    budget.within(Allowance::TwinSearch, search).unwrap_or_else(|it| Finding::Unknown(Some(it)))
}

/// Two runs that look alike, of which only the first is allowed.
fn runs_decided_apart(task: &Task, view: &View, budget: &Budget) -> Limited<Option<[Run; 2]>> {
    let (twin, parties) = Twin::new(task, view, Likeness::Same);
    let (_, looser) = Twin::new(task, view, Likeness::Prefix);
    let mut start = None;
    if looser.system != parties.system {
        start = explore(looser, task.method, None, budget)?.find_start(DISPUTE)?;
    }
    let mut space = explore(parties, task.method, None, budget)?;
    let decided = twin.in_both(&ordinary_events(&task.system).intersection(&task.controllable));
    let run = match start.or(space.find_start(DISPUTE)?) {
        None => space.find_step(DISPUTE, &decided)?,
        start => start,
    };
    Ok(run.map(|run| twin.split(&run)))
}

/// A sufficient test that needs no search: the decisions read only components whose state follows
/// from the observable events.
fn decides_by_known_state(task: &Task, view: &View, unseen: &Alphabet, is_safe: bool) -> bool {
    let components = &task.system.components;
    let hidden_starts = task.system.start_events().intersection(unseen);
    if !hidden_starts.is_empty() && !task.system.fits_diagrams() {
        return false;
    }
    let steps = task.system.start_steps().map(|(.., step)| step);
    let steps = steps.filter(|step| step.events().any(|event| unseen.contains(event)));
    let following = (0..components.len())
        .filter(|&id| components[id].graph.alphabet().intersects(&hidden_starts));
    let doubtful: BTreeSet<Slot> =
        steps.flat_map(|step| step.slots.clone()).chain(following.map(Slot::State)).collect();
    let refuses_doubtful_start = |&id: &ComponentId| {
        let refusals = components[id].rules.iter().filter(|it| matches!(it, Rule::Initial(_)));
        !task.specs.contains(&id)
            && refusals.into_iter().any(|rule| !rule.condition().slots().is_disjoint(&doubtful))
    };
    if !doubtful.is_empty() && view.controllers.iter().any(refuses_doubtful_start) {
        return false;
    }
    let can_fault = |component: &Component| {
        let has_updates = component.edges.iter().any(|edge| !edge.updates.is_empty());
        has_updates || component.expressions().any(Expr::is_partial)
    };
    let plants = task.system.with_role(Role::Plant);
    let faulty = plants.filter(|&id| task.refuses_faults && can_fault(&components[id]));
    let deciding: BTreeSet<ComponentId> = view.controllers.iter().copied().chain(faulty).collect();
    // A `Never` rule sees where the others go even on a step that they object to.
    let looks_ahead =
        |&id: &ComponentId| components[id].rules.iter().any(|it| matches!(it, Rule::Never(_)));
    let sees_objections = deciding.iter().any(looks_ahead);
    let kept: BTreeSet<ComponentId> = task.all_specs().filter(|_| is_safe).collect();

    let (mut needed, mut pending) = (deciding.clone(), Vec::from_iter(deciding.iter().copied()));
    while let Some(id) = pending.pop() {
        let component = &components[id];
        if moves_on(component, unseen) || task.system.slots(id).any(|it| doubtful.contains(&it)) {
            return false;
        }
        let never_objects = component.role == Role::Plant || kept.contains(&id);
        let read = match never_objects && !sees_objections && !deciding.contains(&id) {
            true => choosing_edges(component),
            false => judging_steps(component),
        };
        pending.extend(read.into_iter().flat_map(Expr::components).filter(|&it| needed.insert(it)));
    }
    true
}

fn moves_on(component: &Component, events: &Alphabet) -> bool {
    let guarded = component.edges.iter();
    let mut guarded = guarded.filter(|edge| edge.source != edge.target || !edge.updates.is_empty());
    component.graph.alphabet().intersects(events)
        && (guarded.any(|edge| events.contains(edge.event))
            || component
                .graph
                .transitions()
                .any(|(from, it, to)| from != to && events.contains(it)))
}

/// What decides where a component goes, given that it takes the step.
fn choosing_edges(component: &Component) -> Vec<&Expr> {
    let mut read = Vec::new();
    for edges in component.alternatives() {
        let differ = edges.iter().any(|edge| !edge.has_effect_of(&edges[0]));
        read.extend(edges.iter().flat_map(|edge| edge.expressions().skip(usize::from(!differ))));
    }
    read
}

/// What also decides whether it objects.
fn judging_steps(component: &Component) -> Vec<&Expr> {
    let rules = component.rules.iter();
    let rules = rules.filter(|rule| matches!(rule, Rule::Allow { .. } | Rule::Never(_)));
    let on_edges = component.edges.iter().flat_map(|edge| edge.expressions());
    on_edges.chain(rules.map(Rule::condition)).collect()
}
