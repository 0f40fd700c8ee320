//! Finds two edges of a component that can be enabled together and have different effects.

use super::Unfolder;
use super::job::{Stopped, Task};
use crate::automata::{Budget, Limited};
use crate::system::{Comparison, Component, ComponentId, Edge, Expr, Slot, VariableId, satisfy};
use crate::thresholds::Allowance;

/// Indices into the component's edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clash {
    pub edges: [usize; 2],
    /// If not, the model is too large to tell whether it gets to where both are enabled.
    pub is_reached: bool,
}

impl Unfolder<'_> {
    pub fn clash(&self, id: ComponentId) -> Option<Clash> {
        let component = &self.system.components[id];
        let mut overlap = [0; 2];
        let budget = &Budget::new(super::LIMITS, self.cache);
        let from_guards = || overlaps(id, component, &mut overlap, budget);
        if let Ok(false) = budget.within(Allowance::ClashFromGuards, from_guards) {
            return None;
        }
        let unsettled = Some(Clash { edges: overlap, is_reached: false });
        let Ok(job) = self.job(id, Task::FindClash) else { return unsettled };
        let machine = job.machines[&id].clone();
        match self.cache.parts(job).parts {
            Ok(_) => None,
            Err(Stopped::TooLarge) => unsettled,
            Err(Stopped::Clash(edges)) => {
                let edges = edges.map(|at| machine.edges[at].edge);
                // A fault stands for all edges of its state and event.
                let edges = if edges[0] < edges[1] { edges } else { overlap };
                Some(Clash { edges, is_reached: true })
            }
        }
    }
}

/// Whether any values, reachable or not, enable two edges with different effects. Leaves the last
/// pair that it tried in `pair`.
fn overlaps(
    id: ComponentId,
    component: &Component,
    pair: &mut [usize; 2],
    budget: &Budget,
) -> Limited<bool> {
    let mut start = 0;
    for edges in component.alternatives() {
        for (second, later) in edges.iter().enumerate() {
            for (first, earlier) in edges[..second].iter().enumerate() {
                if earlier.has_effect_of(later) {
                    budget.charge(1)?;
                    continue;
                }
                *pair = [start + first, start + second];
                let differ = effects_differ(id, component, [earlier, later]);
                let both = Expr::all([earlier.guard.certainly(), later.guard.certainly(), differ]);
                let here = |slot| (slot == Slot::State(id)).then_some(later.source.into());
                if satisfy(&both.given(&here), budget)?.is_some() {
                    return Ok(true);
                }
            }
        }
        start += edges.len();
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
