//! One condition to turn into automata, with the machines that it depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::machine::{Machine, is_branching};
use super::{Part, parts};
use crate::automata::{Alphabet, Budget, Exhausted, Limits, Monitor};
use crate::system::{ComponentId, Expr, Role, ValueSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Objective {
    /// Each list of events is allowed only where its condition holds. With a set of states, that
    /// applies only while the owner's machine is in one of them.
    Allow(Vec<(Alphabet, Expr, Option<ValueSet>)>),
    /// It is not tested after a fault of one of these plants.
    Never(Expr, BTreeSet<ComponentId>),
    Marked(Expr),
    /// The owner itself, with enough of the others to choose between its targets.
    Follow,
    /// Fails if the owner gets to where two edges with different targets are enabled.
    FindClash,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Job {
    pub(super) owner: ComponentId,
    is_owner_enforced: bool,
    pub(super) task: Objective,
    pub(super) machines: BTreeMap<ComponentId, Arc<Machine>>,
    limits: Limits,
}

#[derive(Debug, PartialEq, Eq)]
pub struct JobResult {
    pub(super) parts: Result<Vec<Part>, Stopped>,
    pub(super) work: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stopped {
    TooLarge,
    /// These edges of the owner's machine can be enabled at once.
    Clash([usize; 2]),
}

impl From<Exhausted> for Stopped {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

impl Job {
    pub(super) fn new<E>(
        owner: ComponentId,
        is_owner_enforced: bool,
        task: Objective,
        limits: Limits,
        machine: impl Fn(ComponentId) -> Result<Arc<Machine>, E>,
    ) -> Result<Self, E> {
        let mut named = BTreeSet::new();
        match &task {
            Objective::Allow(clauses) => {
                for (_, condition, sources) in clauses {
                    named.extend(condition.components());
                    named.extend(sources.as_ref().map(|_| owner));
                }
            }
            Objective::Never(condition, plants) => named = &condition.components() | plants,
            Objective::Marked(condition) => named = condition.components(),
            Objective::Follow | Objective::FindClash => _ = named.insert(owner),
        }
        let job = Self { owner, is_owner_enforced, task, machines: BTreeMap::new(), limits };
        Ok(Self { machines: job.closure(named, machine)?, ..job })
    }

    /// Roughly the steps that it takes to gather and to compare the job.
    pub(super) fn size(&self) -> usize {
        let size = |m: &Arc<Machine>| 1 + m.graph.bytes() / 64 + m.edges.len();
        16 + self.machines.values().map(size).sum::<usize>()
    }

    pub fn run(&self, monitor: &dyn Monitor) -> JobResult {
        let budget = Budget::new(self.limits, monitor);
        JobResult { parts: parts::build(self, &budget), work: budget.spent() }
    }

    pub(super) fn machine(&self, id: ComponentId) -> &Machine {
        &self.machines[&id]
    }

    /// Whether an event that this machine refuses cannot happen, as far as the owner is concerned.
    /// A tracker need only be right on runs that can happen, so it is free there. Another spec may
    /// not be enforced, and is tracked exactly: an event that it refuses leaves it where it is.
    pub(super) fn is_enforced(&self, id: ComponentId, machine: &Machine) -> bool {
        id == self.owner && self.is_owner_enforced || machine.role == Role::Plant
    }

    /// Whether a machine goes to its dead end on a fault. To all others, it stays as it is.
    pub(super) fn follows_faults_of(&self, id: ComponentId) -> bool {
        match &self.task {
            Objective::Follow => id == self.owner,
            Objective::Never(_, plants) => plants.contains(&id),
            _ => false,
        }
    }

    /// The `pending` machines, and all those that it takes to know their states.
    pub(super) fn closure<E>(
        &self,
        mut pending: BTreeSet<ComponentId>,
        machine: impl Fn(ComponentId) -> Result<Arc<Machine>, E>,
    ) -> Result<BTreeMap<ComponentId, Arc<Machine>>, E> {
        let mut machines = BTreeMap::new();
        while let Some(id) = pending.pop_first() {
            if machines.contains_key(&id) {
                continue;
            }
            let found = machine(id)?;
            let is_enforced = self.is_enforced(id, &found);
            let edges = found.alternatives().filter(|edges| !is_enforced || is_branching(edges));
            let rules = found.rules.iter().filter(|_| !is_enforced).map(|rule| rule.condition());
            for condition in edges.flatten().map(|edge| &edge.guard).chain(rules) {
                condition.for_each_slot(&mut |slot| _ = pending.insert(slot.component()));
            }
            machines.insert(id, found);
        }
        Ok(machines)
    }
}
