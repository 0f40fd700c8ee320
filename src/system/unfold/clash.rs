//! Finds two edges of a component that can be enabled together and have different effects.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::Unfolder;
use super::job::{Objective, Stopped};
use crate::automata::{Automaton, Budget, Limited};
use crate::system::encoding::StateSpace;
use crate::system::{
    Comparison, Component, ComponentId, Edge, Expr, Role, Rule, Slot, VariableId, satisfy,
};
use crate::thresholds::Allowance;

/// Indices into the component's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub edges: [usize; 2],
    /// If not, it was too much work to tell whether both are ever enabled.
    pub is_reached: bool,
}

impl Unfolder<'_> {
    pub fn clash(&self, id: ComponentId) -> Option<Clash> {
        let component = &self.system.components[id];
        let mut suspect = None;
        let budget = &Budget::new(super::LIMITS, self.cache);
        let from_guards = || {
            find_pair(id, component, &mut suspect, budget, |it| Ok(satisfy(it, budget)?.is_some()))
        };
        if let Ok(false) = budget.within(Allowance::ClashFromGuards, from_guards) {
            return None;
        }
        let job = (budget.units(Allowance::ClashOnAutomata) > 0)
            .then(|| self.job(id, Objective::FindClash));
        if let Some(Ok(job)) = job {
            let machine = job.machines[&id].clone();
            match self.cache.parts(job).parts {
                Ok(_) => return None,
                Err(Stopped::TooLarge) => {}
                Err(Stopped::Clash(edges)) => {
                    let edges = edges.map(|at| machine.edges[at].edge);
                    // A fault stands for all edges of its state and event.
                    let edges = suspect.filter(|_| edges[0] >= edges[1]).unwrap_or(edges);
                    return Some(Clash { edges, is_reached: true });
                }
            }
        }
        let on_diagrams = || {
            let mut space = self.surroundings(id, budget)?;
            find_pair(id, component, &mut suspect, budget, |it| Ok(space.find_state(it)?.is_some()))
        };
        match budget.within(Allowance::ClashOnDiagrams, on_diagrams) {
            Ok(false) => None,
            found => Some(Clash { edges: suspect?, is_reached: found.is_ok() }),
        }
    }

    /// The states of a component and of all that it reads, whatever the other plants allow.
    fn surroundings<'b>(&self, id: ComponentId, budget: &'b Budget<'b>) -> Limited<StateSpace<'b>> {
        let (mut system, mut read, mut pending) = (self.system.clone(), BTreeSet::new(), vec![id]);
        while let Some(next) = pending.pop() {
            pending.extend(
                read.insert(next).then(|| system.components[next].reads()).into_iter().flatten(),
            );
        }
        for judged in system.components.iter_mut().filter(|it| it.role.is_judged()) {
            Arc::make_mut(judged).role = Role::Spec;
        }
        let mut members = Vec::from_iter(read);
        let events = system.after_start(&system.events_of(&members));
        members.retain(|&it| {
            system.components[it].role == Role::Plant || it == id && !self.may_be_overruled[id]
        });
        // One more plant offers every event, and reads the component, so that this moves along.
        let loops =
            Automaton::from_transitions(&events, 1, events.iter().map(|it| (0, it, 0)), |_| true);
        let rules =
            vec![Rule::Marked(system.slot_in(Slot::State(id), &system.components[id].initial))];
        members.push(system.components.len());
        system
            .components
            .push(Arc::new(Component { rules, ..Component::plain(Role::Plant, Arc::new(loops)) }));
        Ok(StateSpace::new(&system, &members, budget)?)
    }
}

/// Whether two edges with different effects are enabled somewhere, as far as `can_hold` tells.
/// Leaves in `pair` the last two that it had in question.
fn find_pair(
    id: ComponentId,
    component: &Component,
    pair: &mut Option<[usize; 2]>,
    budget: &Budget,
    mut can_hold: impl FnMut(&Expr) -> Limited<bool>,
) -> Limited<bool> {
    let (edges, count) = (&component.edges, component.graph.state_count() as u32);
    for row in component.alternatives() {
        let Edge { source, event, .. } = row[0];
        let Some(other) = row.iter().position(|edge| !edge.has_effect_of(&row[0])) else {
            continue;
        };
        let Range { start, end } = component.edge_range(source, event);
        let here = |slot| (slot == Slot::State(id)).then_some(source.into());
        let mut can_hold =
            |it: Expr| can_hold(&Expr::all([Expr::in_state(id, source, count), it.given(&here)]));
        let guards: Vec<_> = row.iter().map(|edge| edge.guard.certainly()).collect();
        *pair = Some([start, start + other]);
        // If this passes half of the work, the pairs may still be easy.
        let any_two = || can_hold(Expr::two_of(&guards));
        if row.len() > 2 && budget.capped(budget.remaining() / 2, any_two) == Ok(false) {
            continue;
        }
        for (first, second) in
            (start..end).flat_map(|second| (start..second).map(move |it| (it, second)))
        {
            budget.charge(1)?;
            if edges[first].has_effect_of(&edges[second]) {
                continue;
            }
            *pair = Some([first, second]);
            let differ = effects_differ(id, component, [&edges[first], &edges[second]]);
            if can_hold(Expr::all([
                guards[first - start].clone(),
                guards[second - start].clone(),
                differ,
            ]))? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn effects_differ(id: ComponentId, component: &Component, edges: [&Edge; 2]) -> Expr {
    let differs = |index: usize| {
        let [first, second] = edges.map(|edge| {
            let update = edge.updates.iter().find(|update| update.variable == index);
            let domain = component.variables[index].domain.clone();
            let unchanged = Expr::Variable(VariableId { component: id, index }, domain);
            update.map_or(unchanged, |update| update.value.clone())
        });
        let is_defined = first.definedness().compare(Comparison::Unequal, second.definedness());
        if first == second {
            Expr::FALSE
        } else {
            Expr::any([is_defined, first.compare(Comparison::Unequal, second)])
        }
    };
    let assigned = edges.iter().flat_map(|edge| &edge.updates).map(|it| differs(it.variable));
    Expr::any([Expr::Bool(edges[0].target != edges[1].target)].into_iter().chain(assigned))
}
