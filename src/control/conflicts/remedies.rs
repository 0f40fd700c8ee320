//! The changes that an engineer would consider, each kept only if it is seen to work.
//!
//! The chain of causes suggests a first step. If another cause then comes to light, a step of the
//! same kind is added for it. Last, every step that the result does not need is taken back.

use super::trial::{allowed, cause};
use super::{Allowed, Demand, Restriction, relaxed};
use crate::automata::{Alphabet, Budget, Event, State};
use crate::control::symbolic::SystemProblem;
use crate::control::{Cause, Explanation};
use crate::system::{ComponentId, Reason, Stepper};
use crate::thresholds::Allowance;

/// How many first steps of one kind are tried.
const MOST_OF_A_KIND: usize = 3;
/// How many causes one remedy may deal with, one after the other.
const MOST_ROUNDS: usize = 4;
/// A remedy with more steps is not made smaller, since each step takes a trial.
const MOST_THINNED: usize = 24;

/// What is declared together, and so is changed together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Families {
    /// Only the events whose attributes can be changed.
    pub events: Vec<Alphabet>,
    pub specs: Vec<Vec<ComponentId>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    /// Each is a spec, one of its states, and an event that the state is to ignore.
    SelfLoops(Vec<(ComponentId, State, Event)>),
    /// Makes the events controllable, and observable, since a supervisor disables only what it sees.
    Control(Alphabet),
    Observe(Alphabet),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    /// All of one kind.
    pub changes: Vec<Change>,
    pub allowed: Allowed,
}

impl Change {
    fn is_like(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }
}

pub(super) fn changed(problem: &SystemProblem, changes: &[Change]) -> SystemProblem {
    let apply = |mut problem: SystemProblem, change: &Change| {
        match change {
            Change::SelfLoops(loops) => {
                let demand = |&(spec, state, event): &(_, _, _)| Demand {
                    spec,
                    restriction: Restriction::NoEdge(state, Some(event)),
                };
                return relaxed(&problem, loops.iter().map(demand));
            }
            Change::Control(events) => {
                problem.controllable = problem.controllable.union(events);
                problem.observable = problem.observable.union(events);
            }
            Change::Observe(events) => problem.observable = problem.observable.union(events),
        }
        problem
    };
    changes.iter().fold(problem.clone(), apply)
}

/// Changes after which there is a supervisor, and it allows `run`. Those under which most events
/// can happen come first.
pub fn remedies(
    problem: &SystemProblem,
    families: &Families,
    run: &[Event],
    budget: &Budget,
) -> Vec<Remedy> {
    let complete = |mut changes: Vec<Change>| {
        for _ in 0..MOST_ROUNDS {
            let variant = changed(problem, &changes);
            let Some(next) = cause(&variant, run, budget)? else { return Some(changes) };
            let mut steps = suggested(&variant, families, &next).into_iter();
            changes.extend(steps.find(|step| step[0].is_like(&changes[0]))?);
        }
        None
    };
    let thin = |changes: Vec<Change>| {
        let outcome = |changes: &[Change]| allowed(&changed(problem, changes), None, run, budget);
        let mut remedy = Remedy { allowed: outcome(&changes)?, changes };
        for at in (0..remedy.changes.len()).rev().take(MOST_THINNED) {
            let fewer = [&remedy.changes[..at], &remedy.changes[at + 1..]].concat();
            if !fewer.is_empty() && outcome(&fewer).as_ref() == Some(&remedy.allowed) {
                remedy.changes = fewer;
            }
        }
        Some(remedy)
    };
    budget.begin("looking for a fix");
    let mut found: Vec<Remedy> = Vec::new();
    budget.within(Allowance::Remedies, || {
        let first = cause(problem, run, budget).flatten();
        for step in first.iter().flat_map(|first| suggested(problem, families, first)) {
            let Some(remedy) = complete(step).and_then(thin) else { continue };
            if !found.iter().any(|known| remedy.is_no_better_than(known)) {
                found.retain(|known| !known.is_no_better_than(&remedy));
                found.push(remedy);
            }
        }
    });
    found
        .sort_by_key(|it| (std::cmp::Reverse(it.allowed.events.len()), it.allowed.restricts_start));
    found
}

impl Remedy {
    /// Whether it changes all that `other` does, to the same effect.
    fn is_no_better_than(&self, other: &Self) -> bool {
        let is_covered = |change: &Change| match change {
            Change::Observe(events) if self.changes.contains(&Change::Control(events.clone())) => {
                true
            }
            _ => self.changes.contains(change),
        };
        self.allowed == other.allowed && other.changes.iter().all(is_covered)
    }
}

/// The steps that could break a chain of causes. None is empty.
fn suggested(
    problem: &SystemProblem,
    families: &Families,
    cause: &Explanation,
) -> Vec<Vec<Change>> {
    let (mut forced, mut involved) = (Vec::new(), cause.witness.clone());
    for cause in &cause.chain.causes {
        match cause {
            Cause::Forced(event) => forced.push(*event),
            Cause::Alike(run) | Cause::Detour(run) => involved.extend(run),
        }
    }
    involved.extend(&cause.start);
    let lacking = |events: Vec<Event>, attribute: &Alphabet| {
        let mut found: Vec<Alphabet> = Vec::new();
        for event in events.into_iter().rev().filter(|&event| !attribute.contains(event)) {
            let family = families.events.iter().find(|family| family.contains(event));
            found.extend(family.filter(|family| !found.contains(family)).cloned());
        }
        found.into_iter().take(MOST_OF_A_KIND)
    };
    let observe = lacking(involved, &problem.observable).map(Change::Observe);
    let control = lacking(forced, &problem.controllable).map(Change::Control);
    let loops = self_loops(problem, families, cause).filter(|loops| !loops.is_empty());
    loops.into_iter().chain(observe.chain(control).map(|change| vec![change])).collect()
}

/// If the chain ends where a spec has no edge for an event: a self-loop in each state that lacks
/// one, that state first.
fn self_loops(
    problem: &SystemProblem,
    families: &Families,
    cause: &Explanation,
) -> Option<Vec<Change>> {
    let run = cause.obstacle.as_ref().map_or(&cause.witness, |obstacle| &obstacle.witness);
    let (&event, before) = run.split_last()?;
    let stepper = Stepper::new(&problem.system);
    let at = stepper.after(before);
    let mut objections = stepper.step(&at, event).objections.into_iter();
    let blamed = objections
        .find(|it| it.reason == Reason::NoEdge && problem.specs.contains(&it.component))?;
    let events = families.events.iter().find(|family| family.contains(event));
    let events = events.cloned().unwrap_or_else(|| Alphabet::from_iter([event]));
    let specs = families.specs.iter().find(|family| family.contains(&blamed.component))?;
    let graph = |spec: ComponentId| &problem.system.components[spec].graph;
    let loops_at = |state: State| {
        let missing = |&spec: &ComponentId| {
            let own = events.intersection(graph(spec).alphabet());
            let missing = own.filter(|event| graph(spec).target(state, event).is_none());
            missing.iter().map(|event| (spec, state, event)).collect::<Vec<_>>()
        };
        let having = specs.iter().filter(|&&spec| graph(spec).states().contains(&state));
        let loops: Vec<_> = having.flat_map(missing).collect();
        (!loops.is_empty()).then_some(Change::SelfLoops(loops))
    };
    let first = at.state(blamed.component);
    let others = graph(blamed.component).states().filter(|&state| state != first);
    Some([first].into_iter().chain(others).filter_map(loops_at).collect())
}
