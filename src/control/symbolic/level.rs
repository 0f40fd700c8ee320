//! A problem on a declared high-level alphabet, for the symbolic engine.
//!
//! A component whose events are all high-level is its own abstraction, so it is *kept* as it is,
//! and guards can use its names. The others are unfolded, and their plants are abstracted as
//! automata. A guard that needs one of those reads it as an observer.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Abstracting, Bounded, Culprit, Synthesis, SystemProblem};
use crate::automata::{Abstraction, Automaton, Budget, Ending, Event, History, Limited, Resource};
use crate::control::explicit::level::Abstracted;
use crate::control::{Explanation, Obstacle, Supervisor};
use crate::system::{Component, ComponentId, Expr, Guards, Observer, Role, Subsystem, System};

pub struct AbstractProblem {
    /// Its system begins with as many components as the model's.
    problem: SystemProblem,
    /// For each component after those, the model's components that it stands for.
    stands_for: Vec<Vec<ComponentId>>,
    history: History,
    /// The model's system, if its start gates were unfolded. The engine then takes start events for
    /// ordinary ones.
    unfolded_starts: Option<System>,
}

impl AbstractProblem {
    pub fn new(low: &SystemProblem, abstracting: &Abstracting, budget: &Budget) -> Limited<Self> {
        let Abstracting { high, unfolded, owners } = abstracting;
        let kept = kept(low, abstracting);
        let mut problem = low.clone();
        problem.plants.retain(|id| kept.contains(id));
        problem.specs.retain(|id| kept.contains(id));
        // Once unfolded, the start gates are ordinary plants. Otherwise they stay, as no members.
        let gates: Vec<_> = low.system.start_gates().filter(|_| !kept.is_empty()).collect();
        for component in problem.system.components.iter_mut().filter(|_| kept.is_empty()) {
            *component = Arc::new(Component::of_rules(component.role, Vec::new()));
        }
        let parts = unfolded.plants.iter().chain(&unfolded.specs).zip(owners.iter().copied());
        let (plants, specs): (Vec<_>, Vec<_>) = parts
            .filter(|(_, owner)| !kept.contains(owner) && !gates.contains(owner))
            .partition(|&(_, owner)| low.system.components[owner].role == Role::Plant);
        budget.begin(Abstracted::ABSTRACTING);
        let automata: Vec<&Automaton> = plants.iter().map(|(part, _)| &***part).collect();
        let Abstraction { parts, history } = Abstraction::new(&automata, high, budget)?;
        let mut stands_for = Vec::new();
        for part in parts {
            let sharing = plants.iter().filter(|(it, _)| it.alphabet().intersects(part.alphabet()));
            let owners: BTreeSet<_> = sharing.map(|&(_, owner)| owner).collect();
            stands_for.push(Vec::from_iter(owners));
            problem.add_automaton(Role::Plant, Arc::new(part));
        }
        for (spec, owner) in specs {
            stands_for.push(vec![owner]);
            problem.add_automaton(Role::Spec, spec.clone());
        }
        let has_unfolded_starts = kept.is_empty() && low.system.start_gates().next().is_some();
        let unfolded_starts = has_unfolded_starts.then(|| low.system.clone());
        Ok(Self { problem, stands_for, history, unfolded_starts })
    }

    fn first_added(&self) -> ComponentId {
        self.problem.system.components.len() - self.stands_for.len()
    }

    fn in_model(&self, ids: &[ComponentId]) -> Vec<ComponentId> {
        let owners = |&id: &ComponentId| match id.checked_sub(self.first_added()) {
            Some(added) => self.stands_for[added].clone(),
            None => vec![id],
        };
        ids.iter().flat_map(owners).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The high-level supervisor, as guards on the model's own system.
    pub fn solve(&self, budget: &Budget) -> Bounded<Option<Guards>> {
        let found = match (self.guards(&self.problem, budget)?, &self.unfolded_starts) {
            (None, Some(model)) => self.refusing_starts(model, budget)?,
            (found, _) => found,
        };
        Ok(found.map(|guards| self.on_model(guards)))
    }

    /// Solves with controllable start events, and turns their guards into a start condition.
    fn refusing_starts(&self, model: &System, budget: &Budget) -> Bounded<Option<Guards>> {
        let (starts, observable) =
            (model.start_events().intersection(&self.problem.events()), &self.problem.observable);
        let controllable = self.problem.controllable.union(&starts.intersection(observable));
        let problem = SystemProblem { controllable, ..self.problem.clone() };
        let Some(mut guards) = self.guards(&problem, budget)? else { return Ok(None) };
        let (system, members, _) = problem.under(&[Supervisor::Guards(Arc::new(guards.clone()))]);
        let starting = Subsystem { system, members, events: starts.clone() };
        let allowed = starting.automaton(&Default::default(), budget)?;
        guards.guards.retain(|&event, _| !starts.contains(event));
        let Some(start) = model.accepted_starts(&allowed, observable, budget)? else {
            return Err(budget.exhausted(Resource::Method).into());
        };
        guards.start = start;
        Ok(Some(guards))
    }

    fn guards(&self, problem: &SystemProblem, budget: &Budget) -> Bounded<Option<Guards>> {
        let solution = super::solve(problem, budget).map_err(|mut overflow| {
            match &mut overflow.culprit {
                Culprit::Diagrams(slots) => {
                    let blamed = slots.iter().flat_map(|&slot| match slot.component() {
                        id if id < self.first_added() => vec![slot],
                        id => self
                            .in_model(&[id])
                            .into_iter()
                            .map(crate::system::Slot::State)
                            .collect(),
                    });
                    *slots = blamed.collect();
                }
                Culprit::Observer { cluster, .. } => *cluster = self.in_model(cluster),
            }
            overflow
        })?;
        Ok(solution.supervisor)
    }

    fn on_model(&self, found: Guards) -> Guards {
        let first_observer = self.first_added();
        let read = found.guards.values().flat_map(Expr::components);
        let read: BTreeSet<_> = read.filter(|&id| id >= first_observer).collect();
        let observer = |&id: &ComponentId| match id.checked_sub(found.first_observer) {
            Some(at) => {
                let Observer { automaton, cluster } = &found.observers[at];
                Observer { automaton: automaton.clone(), cluster: self.in_model(cluster) }
            }
            // No unobservable event changes the state of a component that a guard reads.
            None => {
                let graph = &self.problem.system.components[id].graph;
                let seen = graph.alphabet().intersection(&self.problem.observable);
                let edges = graph.transitions().filter(|&(_, event, _)| seen.contains(event));
                let automaton =
                    Automaton::from_transitions(&seen, graph.state_count(), edges, |_| true);
                Observer { automaton: Arc::new(automaton), cluster: self.in_model(&[id]) }
            }
        };
        let numbers: BTreeMap<_, _> = read.iter().copied().zip(first_observer..).collect();
        let number = |id| numbers.get(&id).copied().unwrap_or(id);
        Guards {
            order: Vec::new(),
            guards: found.guards.iter().map(|(&e, guard)| (e, guard.renumbered(&number))).collect(),
            start: found.start.clone(),
            first_observer,
            observers: read.iter().map(observer).collect(),
            followed: found.followed.iter().copied().filter(|&id| id < first_observer).collect(),
        }
    }

    /// Why the high-level supervisor refuses `run`, a run of the real plant.
    pub fn explain(&self, run: &[Event], budget: &Budget) -> Option<Explanation> {
        let shown = self.problem.events().union(&self.problem.system.start_events()).project(run);
        let found = Synthesis::new(&self.problem, budget).ok()?.explanation(&shown)?;
        let lift = |run: &[Event]| self.history.lift(run, Ending::Anywhere, budget).ok()?;
        let witness = lift(&found.witness)?;
        let obstacle =
            found.obstacle.and_then(|it| Some(Obstacle { witness: lift(&it.witness)?, ..it }));
        Some(Explanation { is_abstract: true, obstacle, witness, ..found })
    }
}

/// The members with only high-level events that read only each other. There are none if a plant
/// that is abstracted takes part in the start, since only its start gate keeps it from moving early,
/// or if a start event is low-level.
fn kept(
    problem: &SystemProblem,
    Abstracting { high, unfolded, owners }: &Abstracting,
) -> BTreeSet<ComponentId> {
    let components = &problem.system.components;
    let is_gate = |id: ComponentId| !components[id].start_steps.is_empty();
    let is_high = |&id: &ComponentId| !is_gate(id) && components[id].events().is_subset(high);
    let mut kept: BTreeSet<_> = problem.members().into_iter().filter(is_high).collect();
    let reads: BTreeMap<_, _> = kept.iter().map(|&id| (id, components[id].reads())).collect();
    let mut before = BTreeSet::new();
    while kept != before {
        before.clone_from(&kept);
        kept.retain(|id| reads[id].is_subset(&before));
    }
    let start_events = problem.system.start_events();
    let mut open = problem.system.start_steps().flat_map(|(.., step)| &step.slots);
    let mut abstracted =
        unfolded.plants.iter().zip(owners).filter(|it| !kept.contains(it.1) && !is_gate(*it.1));
    let is_start_kept = open.all(|slot| kept.contains(&slot.component()))
        && start_events.intersection(&unfolded.events()).is_subset(high)
        && abstracted.all(|(part, _)| !part.alphabet().intersects(&start_events));
    if is_start_kept { kept } else { BTreeSet::new() }
}
