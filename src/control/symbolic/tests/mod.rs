//! The symbolic engine against `Stepper::step` and the explicit engine, on random systems, with
//! thresholds lowered and garbage collected often.

mod families;
mod runs;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::automata::testing::{canonical, random_subset};
use crate::automata::{Automaton, Event, Run, State};
use crate::control::EventAttributes;
use crate::control::explicit::supremal;
use crate::system::encoding::StateSpace;
use crate::system::testing::{
    Behaviour, EVENTS, behaviour, random_seen_starts, random_system, rounds,
};
use crate::system::{
    Component, ComponentId, Configuration, Expr, MAX_DEPTH, Role, Slot, Stepper, System, Valuation,
};
use crate::thresholds::forcing::{forced, never_forced};

/// A problem, with its answer by the explicit engine.
struct Case {
    problem: SystemProblem,
    plant: Automaton,
    /// The plant in step with the specs.
    legal: Behaviour,
    optimum: Automaton,
}

impl Case {
    fn new(problem: SystemProblem) -> Option<Self> {
        let system = &problem.system;
        let plant = behaviour(system, &[], 300)?.automaton;
        let legal = behaviour(system, &problem.specs, 300)?;
        let with_starts = |events: &Alphabet| events.union(&system.start_events());
        let attributes = EventAttributes {
            controllable: with_starts(&problem.controllable),
            observable: problem.observable.clone(),
        };
        let optimum =
            supremal(&[&plant], &[&legal.automaton], &attributes, &Budget::default()).unwrap();
        Some(Self { problem, plant, legal, optimum })
    }

    /// Few are trivial. In turn, they have variables, or are networks with local hidden events.
    fn random(rng: &mut Rng, round: usize) -> Self {
        loop {
            let (system, events) = if round % 3 == 2 {
                families::random_cells(rng)
            } else {
                (random_system(rng, 4), (0..EVENTS).collect())
            };
            let seen = [1.0, 0.7, 0.7][round % 3];
            let starts = random_seen_starts(rng, &system);
            let mut problem = SystemProblem::whole(
                system,
                random_subset(rng, &events, 0.8),
                random_subset(rng, &events, seen).union(&starts),
            );
            problem.specs.retain(|_| rng.u8(..5) > 0);
            let Some(case) = Self::new(problem) else { continue };
            let (legal, optimum) = (case.legal.automaton.state_count(), case.optimum.state_count());
            if legal > 4 && (optimum > 2 || rng.u8(..8) == 0) || rng.u8(..100) == 0 {
                return case;
            }
        }
    }

    fn system(&self) -> &System {
        &self.problem.system
    }

    /// The members, and what they read.
    fn in_scope(&self) -> BTreeSet<ComponentId> {
        let mut pending = [&self.problem.plants[..], &self.problem.specs].concat();
        let mut found = BTreeSet::new();
        while let Some(id) = pending.pop() {
            if found.insert(id) {
                pending.extend(self.system().components[id].reads());
            }
        }
        found
    }

    /// How many of these configurations differ within the scope, once started.
    fn count<'c>(&self, configurations: impl Iterator<Item = &'c Configuration>) -> BigUint {
        let (stepper, scope) = (Stepper::new(self.system()), self.in_scope());
        let values = |it: &Configuration| -> Vec<_> {
            scope.iter().flat_map(|&id| self.system().slots(id)).map(|slot| it.get(slot)).collect()
        };
        let started = configurations.filter(|it| stepper.has_started(it));
        started.map(values).collect::<HashSet<_>>().len().into()
    }

    /// Walks the optimum with a controller beside it, which must allow just what the optimum does.
    fn check(&self, solution: &Optimum) {
        assert_eq!(solution.supervisor.is_none(), self.optimum.is_empty());
        let Some(supervisor) = &solution.supervisor else {
            return assert_eq!(solution.states, BigUint::ZERO);
        };
        let (stepper, first) = (Stepper::new(self.system()), supervisor.first_observer);
        let start_events = self.system().start_events();
        let configuration =
            |state: State| self.legal.configurations[state as usize].as_ref().unwrap();
        let mut pending = vec![([0; 3], vec![0; supervisor.observers.len()])];
        let (mut seen, mut possible, mut allowed) =
            (HashSet::new(), BTreeSet::new(), BTreeSet::new());
        while let Some(node) = pending.pop() {
            if !seen.insert(node.clone()) {
                continue;
            }
            let ([plant, legal, optimum], observers) = node;
            let known = |slot: Slot| match slot.component().checked_sub(first) {
                Some(observer) => observers[observer].into(),
                None => {
                    assert!(supervisor.followed.contains(&slot.component()), "{slot:?} is hidden");
                    configuration(legal).get(slot)
                }
            };
            for edge in self.plant.edges(plant) {
                let (event, next) = (edge.event, self.optimum.target(optimum, edge.event));
                if start_events.contains(event) {
                    let mut after = configuration(legal).clone();
                    after.apply(&stepper.step(configuration(legal), event).changes);
                    assert!(
                        !stepper.has_started(&after)
                            || supervisor.start.holds(&after) == next.is_some()
                    );
                } else {
                    let verdict = supervisor
                        .guards
                        .get(&event)
                        .map_or(Some(1), |guard| guard.evaluate(&known));
                    assert_eq!(verdict, Some(next.is_some().into()), "event {event}");
                    possible.insert(event);
                    allowed.extend(next.map(|_| event));
                }
                if let Some(next) = next {
                    let follow =
                        |(it, &state): (&Observer, _)| it.automaton.follow(state, event).unwrap();
                    let observers =
                        supervisor.observers.iter().zip(&observers).map(follow).collect();
                    pending.push((
                        [edge.target, self.legal.automaton.target(legal, event).unwrap(), next],
                        observers,
                    ));
                }
            }
        }
        assert_eq!(solution.states, self.count(seen.iter().map(|node| configuration(node.0[1]))));
        assert_eq!(solution.never_allowed, possible.difference(&allowed).copied().collect());
        assert!(
            supervisor.guards.iter().all(
                |(&event, guard)| self.problem.can_disable(event) && guard.depth() <= MAX_DEPTH
            )
        );
        let observed = self.problem.observable.clone();
        let hidden = self.system().hidden_at_start(&observed);
        assert!(supervisor.start.slots().is_disjoint(&hidden));
        assert!(supervisor.observers.iter().all(|it| it.automaton.alphabet().is_subset(&observed)));
        self.check_followed(supervisor, &observed);
    }

    /// Legal runs that look the same leave each followed component the same.
    fn check_followed(&self, supervisor: &Guards, observed: &Alphabet) {
        let (graph, mut seen, mut pending) = (&self.legal.automaton, HashSet::new(), vec![(0, 0)]);
        while let Some((a, b)) = pending.pop() {
            let (Some(one), Some(other)) =
                (&self.legal.configurations[a as usize], &self.legal.configurations[b as usize])
            else {
                continue;
            };
            if seen.insert((a, b)) {
                let mut slots = supervisor.followed.iter().flat_map(|&id| self.system().slots(id));
                assert!(slots.all(|slot| one.get(slot) == other.get(slot)));
                for edge in graph.edges(a) {
                    let other = if observed.contains(edge.event) {
                        graph.target(b, edge.event)
                    } else {
                        Some(b)
                    };
                    pending.extend(other.map(|other| (other, edge.target)));
                }
                pending.push((b, a));
            }
        }
    }
}

#[test]
fn guards_allow_exactly_the_supremal_controllable_and_normal_language() {
    let (mut rng, mut kinds) = (Rng::with_seed(1), BTreeMap::<_, usize>::new());
    let unforced =
        || never_forced().into_iter().find(|&it| it.is_symbolic() && it != runs::SHORTEST);
    for round in (0..rounds(2000)).take_while(|&round| round < rounds(600) || unforced().is_some())
    {
        let case = Case::random(&mut rng, round);
        let solution = forced(round, || solve(&case.problem, &Budget::default())).unwrap();
        case.check(&solution);
        let Some(supervisor) = solution.supervisor else { continue };
        let features = [
            ("guards", !supervisor.guards.is_empty()),
            ("observers", !supervisor.observers.is_empty()),
            ("several observers", supervisor.observers.len() > 1),
            ("a start condition", supervisor.start != Expr::TRUE),
            ("events never allowed", !solution.never_allowed.is_empty()),
        ];
        features
            .into_iter()
            .for_each(|(kind, is_there)| *kinds.entry(kind).or_default() += usize::from(is_there));
    }
    assert!(kinds.values().all(|&count| count > 2), "{kinds:?}");
    assert_eq!(unforced(), None);
}

#[test]
fn the_result_does_not_depend_on_when_garbage_is_collected() {
    let (mut rng, mut fitting) = (Rng::with_seed(2), 0);
    for round in 0..40 {
        let case = Case::random(&mut rng, round);
        let tight = crate::automata::Limits { memory: 1 << 17, ..crate::automata::Limits::DEFAULT };
        let Ok(found) = solve(&case.problem, &Budget::new(tight, &())) else { continue };
        assert_eq!(Ok(found), solve(&case.problem, &Budget::default()));
        fitting += 1;
    }
    assert!(fitting > 35, "{fitting}");
}

#[test]
fn a_supervisor_as_an_automaton_or_as_guards_gives_the_same_closed_loop() {
    let mut rng = Rng::with_seed(3);
    for round in 0..rounds(60) {
        let (case, budget) = (Case::random(&mut rng, round), Budget::default());
        let Some(supervisor) = solve(&case.problem, &budget).unwrap().supervisor else { continue };
        let (mut both, events) = (case.problem.clone(), case.plant.alphabet());
        let guards = both.add_supervisor(&supervisor);
        let automaton = both.add_automaton(Role::Spec, Arc::new(case.optimum.clone()));
        forced(round, || {
            let mut space = StateSpace::new(&both.system, &both.members(), &budget).unwrap();
            assert_eq!(space.find_objection(&guards, events), Ok(None));
            assert_eq!(space.find_objection(&[automaton], events), Ok(None));
            assert_eq!(space.find_block(), Ok(None));
        });

        // With the optimum as one more spec, synthesis has nothing left to do.
        let mut again = case.problem.clone();
        again.add_automaton(Role::Spec, Arc::new(case.optimum.clone()));
        let second = forced(round, || solve(&again, &budget)).unwrap().supervisor.unwrap();
        let guards = again.add_supervisor(&second);
        assert_eq!(
            StateSpace::new(&again.system, &again.members(), &budget)
                .unwrap()
                .find_objection(&guards, events),
            Ok(None)
        );
    }
}
