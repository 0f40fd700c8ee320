//! Whether the controllers decide alike after runs that look alike (Lin and Wonham 1988).

use std::collections::BTreeSet;

use super::parties::{Party, ordinary_events};
use super::space::{Dispute, explore};
use super::twin::Twin;
use super::{Task, Verdict};
use crate::automata::{Alphabet, Budget};
use crate::system::{Component, ComponentId, Expr, Role, Rule};
use crate::thresholds::Allowance;

pub fn observable(task: &Task, is_safe: bool, budget: &Budget) -> Verdict {
    let events = ordinary_events(&task.system);
    let unseen = events.difference(&task.observable);
    if unseen.is_empty() || decides_by_known_state(task, &unseen, is_safe) {
        return Verdict::Holds;
    }
    budget.begin("checking observability");
    let (twin, parties) = Twin::new(task, &unseen);
    let dispute = Dispute { objecting: &[Party::Twin], consenting: &[Party::Controller] };
    let decided = twin.in_both(&events.intersection(&task.controllable));
    let search = || explore(parties, task.method, None, budget)?.find_step(dispute, &decided);
    match budget.within(Allowance::TwinSearch, search) {
        Ok(run) => run.map_or(Verdict::Holds, |run| Verdict::Violated(twin.split(&run).into())),
        Err(exhausted) => Verdict::Unknown(Some(exhausted)),
    }
}

/// A sufficient test that needs no search: the decisions read only components whose state follows
/// from the observable events.
fn decides_by_known_state(task: &Task, unseen: &Alphabet, is_safe: bool) -> bool {
    let components = &task.system.components;
    let can_fault = |component: &Component| {
        let has_updates = component.edges.iter().any(|edge| !edge.updates.is_empty());
        has_updates || component.expressions().any(Expr::is_partial)
    };
    let plants = task.system.with_role(Role::Plant);
    let faulty = plants.filter(|&id| task.refuses_faults && can_fault(&components[id]));
    let deciding: BTreeSet<ComponentId> = task.controllers.iter().copied().chain(faulty).collect();
    // A `Never` rule sees where the others go even on a step that they object to.
    let looks_ahead =
        |&id: &ComponentId| components[id].rules.iter().any(|it| matches!(it, Rule::Never(_)));
    let sees_objections = deciding.iter().any(looks_ahead);
    let kept: BTreeSet<ComponentId> = task.all_specs().filter(|_| is_safe).collect();

    let (mut needed, mut pending) = (deciding.clone(), Vec::from_iter(deciding.iter().copied()));
    while let Some(id) = pending.pop() {
        let component = &components[id];
        if moves_on(component, unseen) {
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
