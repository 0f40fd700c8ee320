//! Unfolds a system into ordinary automata, component by component. Their product does what
//! [`Stepper::step`](super::Stepper::step) does, except that a plant's fault leads to a dead end,
//! which every nonblocking supervisor avoids.
//!
//! 1. A component's variables go into its states, which gives a *machine* (`machine.rs`).
//! 2. Each condition is split into conjuncts, and those over the same machines share a *part*
//!    (`parts.rs`). A part refuses only what its condition does.
//! 3. A part is the product of one *tracker* for each of these machines: the smallest copy that we
//!    find which still tells apart the states that the conjuncts do (`tracker.rs`).
//!
//! Nothing here has a span, so a [`Cache`] can keep results across edits that only move text.

mod clash;
mod explore;
mod job;
mod machine;
mod parts;
mod start;
mod tracker;

use std::cell::{Cell, OnceCell};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use clash::Clash;
use job::Objective;
pub use job::{Job, JobResult};
pub use machine::{LocalState, Machine, MachineJob, Oversized};
use start::Starts;

use super::{ComponentId, Expr, Role, Rule, System};
use crate::automata::{Automaton, Budget, Limits, Monitor, Progress, State};

/// For one machine or one condition.
const LIMITS: Limits = Limits { memory: 128 << 20, work: 200_000_000 };

/// Runs jobs, or remembers their results.
pub trait Cache: Monitor {
    fn machine(&self, job: MachineJob) -> Result<Arc<Machine>, Oversized>;
    fn parts(&self, job: Job) -> Arc<JobResult>;
}

pub struct NoCache;

impl Monitor for NoCache {
    fn poll(&self, _: Progress) {}
}

impl Cache for NoCache {
    fn machine(&self, job: MachineJob) -> Result<Arc<Machine>, Oversized> {
        job.run(self)
    }

    fn parts(&self, job: Job) -> Arc<JobResult> {
        Arc::new(job.run(self))
    }
}

/// One automaton of an unfolded component.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub automaton: Arc<Automaton>,
    pub origin: Origin,
    tracking: Arc<Tracking>,
}

/// What the states of a part stand for.
#[derive(Debug, PartialEq, Eq)]
enum Tracking {
    Nothing,
    /// They are the states of this machine.
    Machine(ComponentId, Arc<Machine>),
    Product {
        /// Each with some of its machine's states for each of its own.
        trackers: Vec<(ComponentId, Arc<Machine>, Vec<Vec<State>>)>,
        /// For each state, the state of each tracker.
        tuples: Vec<State>,
    },
}

/// What in a component a part comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    /// Its states and variables.
    States,
    /// The guard of the edges with this [statement](super::Edge::statement).
    Guard(usize),
    Rule(usize),
    /// In a start gate: the conditions on the initial values.
    Start,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TooLarge {
    pub component: ComponentId,
    pub origin: Origin,
    pub excess: Excess,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Excess {
    /// The component's variables take too many values.
    Values(Oversized),
    /// A condition must watch too much at once.
    Condition,
    /// All parts together pass this limit.
    Total { what: &'static str, limit: usize },
}

/// What all parts together may have, and the work that they may take.
const TOTALS: [(&str, usize); 5] = [
    ("automata", 200_000),
    ("states", 3_000_000),
    ("transitions", 16_000_000),
    ("events in all its alphabets", 4_000_000),
    ("steps of work", 100_000_000),
];

pub struct Unfolder<'a> {
    system: &'a System,
    cache: &'a dyn Cache,
    /// For each spec, whether it may refuse a step that still happens.
    may_be_overruled: Vec<bool>,
    ranks: Vec<usize>,
    starts: Starts<'a>,
    machines: Vec<OnceCell<Result<Arc<Machine>, Excess>>>,
    totals: [Cell<usize>; 5],
    limits: Limits,
}

impl<'a> Unfolder<'a> {
    /// The parts are right in any product that has all plants that are read, and all specs for
    /// which `is_always_enforced` holds. Trackers of such a spec are smaller.
    pub fn new(
        system: &'a System,
        is_always_enforced: impl Fn(ComponentId) -> bool,
        cache: &'a dyn Cache,
    ) -> Self {
        let count = system.components.len();
        let is_spec = |id: usize| system.components[id].role == Role::Spec;
        let mut may_be_overruled: Vec<_> =
            (0..count).map(|id| is_spec(id) && !is_always_enforced(id)).collect();
        let (order, mut ranks) = (system.order_of_never_rules(), vec![0; count]);
        for (rank, &id) in order.iter().enumerate().rev() {
            ranks[id] = rank;
            // Whether a plant can do a step must not depend on whether a spec is enforced.
            if !is_spec(id) || may_be_overruled[id] {
                let rules = system.components[id].rules.iter();
                let nevers = rules.filter(|rule| matches!(rule, Rule::Never(_)));
                for read in nevers.flat_map(|rule| rule.condition().components()) {
                    may_be_overruled[read] = is_spec(read);
                }
            }
        }
        let (starts, machines) = (Starts::new(system), vec![OnceCell::new(); count]);
        Self {
            system,
            cache,
            may_be_overruled,
            ranks,
            starts,
            machines,
            totals: Default::default(),
            limits: LIMITS,
        }
    }

    /// Gives up sooner: when one condition, or all together, take more than `work`.
    pub fn within(self, work: u64) -> Self {
        Self { limits: Limits { work: work.min(LIMITS.work), ..LIMITS }, ..self }
    }

    /// The components whose states it takes to judge the guards and rules of `id`, each with one
    /// place that needs it.
    pub fn dependencies(&self, id: ComponentId) -> BTreeMap<ComponentId, Origin> {
        let (component, mut found) = (&self.system.components[id], BTreeMap::new());
        let on_edges = component
            .edges
            .iter()
            .flat_map(|edge| edge.expressions().map(|expr| (Origin::Guard(edge.statement), expr)));
        let in_rules = component.rules.iter().enumerate();
        let in_rules = in_rules.map(|(at, rule)| (Origin::Rule(at), rule.condition()));
        let mut pending = Vec::new();
        for (origin, expr) in on_edges.chain(in_rules) {
            pending.extend(expr.components());
            while let Some(read) = pending.pop() {
                if let Entry::Vacant(entry) = found.entry(read) {
                    entry.insert(origin);
                    pending.extend(self.influences(read, read == id));
                }
            }
        }
        found
    }

    /// The components that have a say in where `id` goes on a step that happens.
    fn influences(&self, id: ComponentId, is_owner: bool) -> BTreeSet<ComponentId> {
        let component = &self.system.components[id];
        let is_enforced = is_owner || component.role == Role::Plant;
        let mut read = BTreeSet::new();
        for edges in component.alternatives() {
            let decides = !is_enforced || edges.iter().any(|it| !it.has_effect_of(&edges[0]));
            let exprs =
                edges.iter().flat_map(|edge| edge.expressions().skip(usize::from(!decides)));
            read.extend(exprs.flat_map(Expr::components));
        }
        let rules = self.holding_rules(id).into_iter().filter(|_| !is_enforced);
        read.extend(rules.flat_map(|rule| rule.condition().components()));
        read
    }

    /// The rules by which a spec that is overruled stays where it is.
    fn holding_rules(&self, id: ComponentId) -> Vec<Rule> {
        let component = &self.system.components[id];
        let holds_back = self.may_be_overruled[id] && !component.is_stateless;
        let rules =
            (0..component.rules.len()).filter(|_| holds_back).map(|at| self.total_rule(id, at));
        rules.filter(|rule| matches!(rule, Rule::Allow { .. } | Rule::Never(_))).collect()
    }

    /// The part for its states comes first. Only a component of nothing but rules may lack one.
    pub fn parts(&self, id: ComponentId) -> Result<Vec<Part>, TooLarge> {
        let (component, machine) = (&self.system.components[id], self.machine(id)?);
        let mut parts = Vec::new();
        for (origin, task) in guard_tasks(&machine) {
            parts.extend(self.run(id, origin, task)?);
        }
        for at in 0..component.rules.len() {
            parts.extend(self.rule_parts(id, at)?);
        }
        for automaton in self.starts.constraints(id, &Budget::new(self.limits, self.cache))? {
            parts.push(Part::new(automaton, Origin::Start));
        }
        if !component.is_stateless || parts.is_empty() {
            parts.insert(0, self.own_part(id, &machine)?);
        }
        Ok(parts)
    }

    fn own_part(&self, id: ComponentId, machine: &Arc<Machine>) -> Result<Part, TooLarge> {
        if machine.branches() {
            return Ok(self.run(id, Origin::States, Objective::Follow)?.remove(0));
        }
        let tracking = Arc::new(Tracking::Machine(id, machine.clone()));
        Ok(Part { automaton: machine.graph.clone(), origin: Origin::States, tracking })
    }

    fn rule_parts(&self, id: ComponentId, at: usize) -> Result<Vec<Part>, TooLarge> {
        let (component, origin) = (&self.system.components[id], Origin::Rule(at));
        let rule = &component.rules[at];
        let run = |rule: Rule| -> Result<Vec<Part>, TooLarge> {
            let task = match rule {
                Rule::Allow { events, condition } => {
                    Objective::Allow(vec![(events, condition, None)])
                }
                Rule::Never(condition) => Objective::Never(condition, self.excusing_plants(id, at)),
                Rule::Marked(condition) => Objective::Marked(condition),
                Rule::Initial(condition) if self.starts.rules_out(&condition) => {
                    return Ok(vec![Part::new(Automaton::empty(Default::default()), origin)]);
                }
                Rule::Initial(_) => return Ok(Vec::new()),
            };
            self.run(id, origin, task)
        };
        let mut parts = run(self.total_rule(id, at))?;
        let defined = rule.condition().definedness();
        let fault = match rule {
            _ if component.role != Role::Plant || defined == Expr::TRUE => return Ok(parts),
            Rule::Allow { .. } => rule.with_condition(defined),
            Rule::Never(condition) => Rule::Never(self.starts.once_started(condition, !defined)),
            Rule::Marked(_) | Rule::Initial(_) => return Ok(parts),
        };
        for Part { automaton, .. } in run(fault)? {
            let dead_end = automaton.state_count() as State;
            parts.push(Part::new(automaton.completed(|_| dead_end), origin));
        }
        Ok(parts)
    }

    /// The plants whose faults keep a `Never` rule from being tested. Where it reads only one, that
    /// makes no difference, since the plant stays as it is.
    fn excusing_plants(&self, id: ComponentId, at: usize) -> BTreeSet<ComponentId> {
        let is_plant = |id: ComponentId| self.system.components[id].role == Role::Plant;
        let read = self.system.components[id].rules[at].condition().components();
        let matters = is_plant(id) && read.len() > 1;
        read.into_iter().filter(|&other| matters && is_plant(other)).collect()
    }

    /// A rule that refuses exactly what the component refuses by that rule, faults of a plant apart.
    fn total_rule(&self, id: ComponentId, at: usize) -> Rule {
        let component = &self.system.components[id];
        let (rule, is_plant) = (&component.rules[at], component.role == Role::Plant);
        let condition = rule.condition();
        rule.with_condition(match rule {
            Rule::Allow { .. } if is_plant => condition.possibly(),
            Rule::Never(_) if is_plant && !self.starts.constrains(id, at) => condition.certainly(),
            Rule::Never(_) if is_plant => {
                self.starts.once_started(condition, condition.certainly())
            }
            Rule::Never(_) => self.starts.once_started(condition, condition.possibly()),
            _ => condition.certainly(),
        })
    }

    fn machine(&self, id: ComponentId) -> Result<Arc<Machine>, TooLarge> {
        let build = || {
            let (component, rules) = (&self.system.components[id], self.holding_rules(id));
            let rank = if rules.is_empty() { 0 } else { self.ranks[id] };
            let job = MachineJob::new(
                id,
                component.clone(),
                (self.starts.steps_of(id), self.system.moves_before_its_start(id)),
                rules,
                rank,
                self.limits,
            );
            if job.is_trivial() {
                return job.run(self.cache).map_err(Excess::Values);
            }
            let machine = self.cache.machine(job).map_err(Excess::Values)?;
            let size = machine.graph.size();
            self.count([0, size.states, size.transitions, 0, 8 * size.transitions])
                .map(|()| machine)
        };
        let machine = self.machines[id].get_or_init(build).clone();
        machine.map_err(|excess| TooLarge { component: id, origin: Origin::States, excess })
    }

    fn job(&self, id: ComponentId, task: Objective) -> Result<Job, TooLarge> {
        let is_enforced = task != Objective::FindClash || !self.may_be_overruled[id];
        Job::new(id, is_enforced, task, self.limits, |other| self.machine(other))
    }

    fn run(&self, id: ComponentId, origin: Origin, task: Objective) -> Result<Vec<Part>, TooLarge> {
        let too_large = |excess| TooLarge { component: id, origin, excess };
        let job = self.job(id, task)?;
        self.count([0, 0, 0, 0, job.size()]).map_err(too_large)?;
        let result = self.cache.parts(job);
        let parts = result.parts.clone().map_err(|_| too_large(Excess::Condition))?;
        self.count([0, 0, 0, 0, result.work as usize / 4]).map_err(too_large)?;
        for part in &parts {
            let (size, events) = (part.automaton.size(), part.automaton.alphabet().len());
            self.count([1, size.states, size.transitions, events, 0]).map_err(too_large)?;
        }
        Ok(parts.into_iter().map(|part| Part { origin, ..part }).collect())
    }

    /// Adds to the [`TOTALS`].
    fn count(&self, amounts: [usize; 5]) -> Result<(), Excess> {
        for ((total, amount), (what, limit)) in self.totals.iter().zip(amounts).zip(TOTALS) {
            total.set(total.get().saturating_add(amount));
            if total.get() > limit.min(self.limits.work as usize) {
                return Err(Excess::Total { what, limit });
            }
        }
        Ok(())
    }
}

impl Part {
    fn new(automaton: impl Into<Arc<Automaton>>, origin: Origin) -> Self {
        Self { automaton: automaton.into(), origin, tracking: Arc::new(Tracking::Nothing) }
    }

    /// What a state knows: for each component that the part follows, up to a few of the local
    /// states that it may be in. With [`Origin::States`] that is one state of its own component.
    pub fn knowledge(&self, state: State) -> Vec<(ComponentId, Vec<LocalState>)> {
        match &*self.tracking {
            Tracking::Nothing => Vec::new(),
            Tracking::Machine(id, machine) => vec![(*id, vec![machine.local_state(state)])],
            Tracking::Product { trackers, tuples } => {
                let tuple = &tuples[state as usize * trackers.len()..];
                let known = trackers.iter().zip(tuple).map(|((id, machine, classes), &at)| {
                    (*id, classes[at as usize].iter().map(|&it| machine.local_state(it)).collect())
                });
                known.collect()
            }
        }
    }
}

/// One task for each guarded edge as it is written: at its source, its event needs some guard.
fn guard_tasks(machine: &Machine) -> impl Iterator<Item = (Origin, Objective)> + use<> {
    let mut statements: BTreeMap<usize, Vec<_>> = BTreeMap::new();
    let mut merged = rustc_hash::FxHashMap::default();
    for edges in machine.alternatives() {
        let (first, guard) = (&edges[0], Expr::any(edges.iter().map(|edge| edge.guard.clone())));
        let clauses = statements.entry(first.statement).or_default();
        let mut at = clauses.len();
        // States that differ only in their values mostly have the same guard.
        if machine.has_variables() {
            at = *merged.entry((first.statement, first.event, guard.clone())).or_insert(at);
        }
        if at == clauses.len() {
            clauses.push((first.event, guard, Vec::new()));
        }
        clauses[at].2.push(i64::from(first.source));
    }
    statements.into_iter().map(|(statement, clauses)| {
        let clause = |(event, guard, sources): (_, _, Vec<i64>)| {
            ([event].into_iter().collect(), guard, Some(sources.into_iter().collect()))
        };
        (Origin::Guard(statement), Objective::Allow(clauses.into_iter().map(clause).collect()))
    })
}
