use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::automata::testing::{canonical, closure, runs};
use crate::automata::{Event, compose};
use crate::control::testing::{optimum_by_definition, random_problem};
use crate::thresholds::forcing::forced;

#[test]
fn the_result_is_the_supremal_language_of_the_definition() {
    let mut rng = Rng::with_seed(10);
    let mut nonempty = 0;
    for round in 0..1500 {
        let problem = random_problem(&mut rng, 2);
        let found = forced(round, || {
            supremal(&problem.plants(), &problem.specs(), &problem.attributes, &Budget::default())
        });
        assert_eq!(found.as_ref().unwrap(), &optimum_by_definition(&problem));
        nonempty += usize::from(!found.unwrap().is_empty());
    }
    assert!(nonempty > 300, "{nonempty}");
}

#[test]
fn independent_problems_give_the_same_whether_solved_apart_or_together() {
    let mut rng = Rng::with_seed(12);
    let mut nonempty = 0;
    for _ in 0..600 {
        let (mut whole, other) = (random_problem(&mut rng, 1), random_problem(&mut rng, 1));
        let moved = |part: &Arc<Automaton>| Arc::new(part.rename_events(|event| event + 50));
        whole.plants.extend(other.plants.iter().map(moved));
        whole.specs.extend(other.specs.iter().map(moved));
        let both = |a: &Alphabet, b: &Alphabet| a.iter().chain(b.iter().map(|e| e + 50)).collect();
        whole.attributes = EventAttributes {
            controllable: both(&whole.attributes.controllable, &other.attributes.controllable),
            observable: both(&whole.attributes.observable, &other.attributes.observable),
        };
        let found =
            supremal(&whole.plants(), &whole.specs(), &whole.attributes, &Budget::default());
        assert_eq!(found.as_ref().unwrap(), &optimum_by_definition(&whole));
        nonempty += usize::from(!found.unwrap().is_empty());
    }
    assert!(nonempty > 50, "{nonempty}");
}

#[test]
fn a_huge_product_of_independent_problems_is_refused_before_it_is_built() {
    let lamp = |n: Event| Automaton::word(&Alphabet::default(), &[n]).mark_all();
    let (lamps, budget) = (Vec::from_iter((0..70).map(lamp)), Budget::default());
    let attributes =
        EventAttributes { controllable: Alphabet::default(), observable: (0..70).collect() };
    assert!(supremal(&refs(&lamps), &[], &attributes, &budget).is_err());
    assert!(budget.spent() < 10_000, "{}", budget.spent());
}

#[test]
fn a_spec_that_bans_an_event_outright_needs_no_subset_construction() {
    // After the unobservable 0, the plant remembers which of the last 30 events was a 1.
    let start = [(0, 1, 0), (0, 2, 0), (0, 0, 1), (1, 1, 2), (0, 3, 0)];
    let chain = (2..31).flat_map(|state| [(state, 1, state + 1), (state, 2, state + 1)]);
    let plant = Automaton::from_transitions(&Alphabet::default(), 32, chain.chain(start), |_| true);
    let ban = Automaton::word(&(3..4).collect(), &[]);
    let attributes =
        EventAttributes { controllable: (1..4).collect(), observable: (1..4).collect() };
    let budget = Budget::new(crate::automata::Limits::from_mebibytes(1), &());
    let found = supremal(&[&plant], &[&ban], &attributes, &budget).unwrap();
    assert_eq!(found, canonical(&[&plant, &ban]));
}

#[test]
fn every_refusal_has_a_chain_of_true_causes() {
    let mut rng = Rng::with_seed(11);
    let budget = Budget::default();
    let mut kinds = [0; 3];
    for round in 0..1500 {
        let problem = random_problem(&mut rng, 2);
        let (plants, specs, attributes) = (problem.plants(), problem.specs(), &problem.attributes);
        let supervisor = supremal(&plants, &specs, attributes, &budget).unwrap();
        let reasons = forced(round, || Reasons::new(&plants, &specs, attributes, &budget)).unwrap();
        let plant = canonical(&plants);
        let legal = compose(&[&plants[..], &specs].concat(), &budget).unwrap();
        let allowed = |run: &[Event]| supervisor.after(run).is_some();
        for mut run in runs(&plant, 3) {
            if run.split_last().is_some_and(|(_, before)| !allowed(before)) {
                continue;
            }
            let chain = reasons.against(&run, &budget).unwrap();
            assert_eq!(chain.is_none(), allowed(&run));
            let Some(chain) = chain else { continue };
            for cause in &chain.causes {
                match cause {
                    Cause::Forced(event) => {
                        assert!(!attributes.can_disable(*event));
                        run.push(*event);
                        kinds[0] += 1;
                    }
                    Cause::Alike(other) => {
                        assert_eq!(
                            attributes.observable.project(other),
                            attributes.observable.project(&run)
                        );
                        run.clone_from(other);
                        kinds[1] += 1;
                    }
                    Cause::Detour(way) => {
                        assert!(!legal.is_marked(legal.after(&run).unwrap()));
                        run.extend(way);
                        let future = closure(&legal, [legal.after(&run).unwrap()], |_| true);
                        assert!(future.iter().any(|&state| legal.is_marked(state)));
                        kinds[2] += 1;
                    }
                }
                assert!(plant.after(&run).is_some() && !allowed(&run));
            }
            assert_eq!(run, chain.run);
            match (chain.end, legal.after(&run)) {
                (ChainEnd::Forbidden, end) => assert_eq!(end, None),
                (ChainEnd::Blocks, end) => {
                    let future = closure(&legal, [end.unwrap()], |_| true);
                    assert!(!future.iter().any(|&state| legal.is_marked(state)));
                }
            }
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}
