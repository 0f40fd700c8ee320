//! The decidable conditions against their definitions.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::local::LocalChecks;
use super::missing::LocWitness;
use super::observation::loc;
use super::*;
use crate::automata::testing::{canonical, closure, random_subset, runs, states_behind};
use crate::automata::{Alphabet, Automaton, Budget, Event, Product, Run, State, compose, project};
use crate::control::explicit::hiding::hide;
use crate::control::testing::{UNUSED, random_problem, with_many_events};
use crate::control::{Answer, Continuation};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::without;

fn can(plant: &Automaton, states: &BTreeSet<State>, continuation: Continuation) -> bool {
    states.iter().any(|&state| match continuation {
        Continuation::Event(event) => plant.target(state, event).is_some(),
        Continuation::Marking => plant.is_marked(state),
    })
}

/// The plant in step with its abstraction, and one run to each state of that.
fn in_step(plant: &Automaton, high: &Alphabet) -> Automaton {
    let budget = Budget::default();
    compose(&[plant, &project(plant, high, &budget).unwrap()], &budget).unwrap()
}

fn one_run_to_each(automaton: &Automaton) -> Vec<Run> {
    automaton.states().map(|s| automaton.shortest_run(|end| end == s).unwrap().0).collect()
}

/// Checks a verdict against `fails` on every run and continuation, and says whether it holds.
fn agrees(
    verdict: &Answer<MissingContinuation>,
    runs: &[Run],
    high: &Alphabet,
    fails: impl Fn(&[Event], Continuation) -> bool,
) -> bool {
    let continuations: Vec<_> =
        high.iter().map(Continuation::Event).chain([Continuation::Marking]).collect();
    let holds =
        runs.iter().all(|run| continuations.iter().all(|&continuation| !fails(run, continuation)));
    assert_eq!(verdict.holds(), holds);
    assert!(
        holds || verdict.witness().is_some_and(|missing| fails(&missing.run, missing.continuation))
    );
    holds
}

#[test]
fn the_observer_property_and_lcc_are_those_of_the_definitions() {
    let mut rng = Rng::with_seed(20);
    let mut tally = [0; 3];
    for round in 0..700 {
        let budget = Budget::default();
        let mut problem = random_problem(&mut rng, 3);
        let mut high = random_subset(&mut rng, &problem.events(), 0.6);
        if round % 9 == 0 {
            let low = problem.events().difference(&high);
            problem = with_many_events(&problem);
            high = problem.events().difference(&low.iter().map(|event| event + UNUSED).collect());
        }
        let (plants, controllable) = (problem.plants(), &problem.attributes.controllable);
        let plant = canonical(&plants);
        let near = |run: &[Event], barred: &Alphabet, continuation| {
            let silent = |event| !high.contains(event) && !barred.contains(event);
            can(&plant, &closure(&plant, [plant.after(run).unwrap()], silent), continuation)
        };
        let (runs, none) = (one_run_to_each(&in_step(&plant, &high)), Alphabet::default());
        let checks = LocalChecks::new(&plants, &high, &budget);
        let observer = match round % 2 {
            0 => checks.observer(),
            _ => without(Allowance::HiddenChoice, || checks.observer()),
        };
        let is_observer = agrees(&observer, &runs, &high, |run, continuation| {
            can(&plant, &states_behind(&plant, &high, &high.project(run)), continuation)
                && !near(run, &none, continuation)
        });
        let is_lcc = agrees(&checks.lcc(controllable), &runs, &high, |run, continuation| {
            matches!(continuation, Continuation::Event(event) if !controllable.contains(event))
                && near(run, &none, continuation)
                && !near(run, controllable, continuation)
        });
        let low = plant.alphabet().difference(&high);
        let image = canonical(&[&project(&plant, &high, &budget).unwrap()]);
        assert_eq!(hide(&plant, &low, None, &budget).unwrap().ok(), is_observer.then_some(image));
        let attributes = crate::control::EventAttributes {
            observable: problem.events(),
            ..problem.attributes.clone()
        };
        assert_eq!(
            hide(&plant, &low, Some(&attributes), &budget).unwrap().is_ok(),
            is_observer && is_lcc
        );
        assert!(!checks.holds_step_by_step(None) || is_observer);
        assert!(!checks.holds_step_by_step(Some(&attributes)) || is_lcc);
        tally[usize::from(is_observer) + usize::from(is_lcc)] += 1;
    }
    assert!(tally.iter().all(|&count| count > 10), "{tally:?}");
}

/// The pairs of states that two runs which look alike reach from `start` by `usable` events.
fn pairs_alike(
    plant: &Automaton,
    observable: &Alphabet,
    start: [State; 2],
    usable: impl Fn(Event) -> bool,
) -> BTreeSet<[State; 2]> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![start]);
    while let Some([p, q]) = stack.pop() {
        if seen.insert([p, q]) {
            for event in plant.alphabet().iter().filter(|&event| usable(event)) {
                let (a, b) = (plant.target(p, event), plant.target(q, event));
                let moves = if observable.contains(event) {
                    [a.zip(b), None]
                } else {
                    [a.zip(Some(q)), Some(p).zip(b)]
                };
                stack.extend(moves.into_iter().flatten().map(|(p, q)| [p, q]));
            }
        }
    }
    seen
}

#[test]
fn loc_is_that_of_the_definition() {
    let mut rng = Rng::with_seed(21);
    let mut violated = 0;
    for _ in 0..400 {
        let budget = Budget::default();
        let problem = random_problem(&mut rng, 2);
        let (plants, attributes) = (problem.plants(), &problem.attributes);
        let high = random_subset(&mut rng, &problem.events(), 0.6);
        let plant = canonical(&plants);
        let top = project(&plant, &high, &budget).unwrap();
        let both = Product::explore(&[&plant, &top], &budget).unwrap();
        let fails = |pair: [State; 2], event| {
            let near =
                pairs_alike(&both.automaton, &attributes.observable, pair, |e| !high.contains(e));
            pair.iter().all(|&state| top.target(both.local(state, 1), event).is_some())
                && !near
                    .iter()
                    .any(|pair| pair.iter().all(|&s| both.automaton.target(s, event).is_some()))
        };
        let pairs = pairs_alike(&both.automaton, &attributes.observable, [0, 0], |_| true);
        let verdict = loc(&LocalChecks::new(&plants, &high, &budget), attributes, &high, &budget);
        if let Some(LocWitness { runs, event }) = verdict.witness() {
            assert_eq!(
                attributes.observable.project(&runs[0]),
                attributes.observable.project(&runs[1])
            );
            assert!(attributes.controllable.contains(*event));
            assert!(fails(runs.each_ref().map(|run| both.automaton.after(run).unwrap()), *event));
            violated += 1;
        } else {
            assert!(verdict.holds());
            assert!(
                pairs.iter().all(|&pair| !attributes.controllable.iter().any(|e| fails(pair, e)))
            );
        }
    }
    assert!((20..380).contains(&violated), "{violated}");
}

#[test]
fn the_properties_of_a_spec_are_those_of_the_definitions() {
    let mut rng = Rng::with_seed(22);
    let mut violated = [0; 3];
    for _ in 0..500 {
        let problem = random_problem(&mut rng, 2);
        let (plants, specs, attributes) = (problem.plants(), problem.specs(), &problem.attributes);
        let decide = || {
            let found = SpecProperties::new(&plants, &specs, attributes, &Budget::default());
            [found.controllable, found.observable, found.normal]
        };
        let found = [decide(), without(Allowance::SpecProduct, decide)];
        assert!((0..3).all(|at| found[0][at].holds() == found[1][at].holds()));
        let (plant, legal) = (canonical(&plants), canonical(&[plants, specs].concat()).trim());
        let seen = |run: &[Event]| attributes.observable.project(run);
        // The states of the closure after runs that look like `run`.
        let alike = |run: &[Event]| states_behind(&legal, &attributes.observable, &seen(run));
        let flaws = |run: &[Event]| {
            let Some((&last, before)) = run.split_last() else { return [false; 3] };
            let leaves = plant.after(run).is_some()
                && legal.after(before).is_some()
                && legal.after(run).is_none();
            let is_controllable = attributes.controllable.contains(last);
            [
                !is_controllable,
                is_controllable && can(&legal, &alike(before), Continuation::Event(last)),
                !alike(run).is_empty(),
            ]
            .map(|flaw| leaves && flaw)
        };
        for (at, verdict) in found.iter().flat_map(|it| it.iter().enumerate()) {
            if let Some(flaw) = verdict.witness() {
                assert!(flaws(&flaw.run)[at]);
                assert!(
                    flaw.alike
                        .iter()
                        .all(|run| legal.after(run).is_some() && seen(run) == seen(&flaw.run))
                );
                violated[at] += 1;
            } else {
                assert!(verdict.holds() && runs(&plant, 3).iter().all(|run| !flaws(run)[at]));
            }
        }
    }
    assert!(violated.iter().all(|&count| count > 10), "{violated:?}");
}
