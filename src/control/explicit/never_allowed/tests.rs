use super::*;
use crate::automata::testing::canonical;
use crate::automata::{Limits, refs};
use crate::control::HighLevel;
use crate::control::explicit::solve;
use crate::control::testing::{random_factory, random_high, random_problem};

fn events_that_happen(parts: &[&Automaton]) -> Alphabet {
    canonical(parts).transitions().map(|(_, event, _)| event).collect()
}

/// A problem with a supervisor for each spec that has one, most of them on an abstraction.
fn random_closed_loop(rng: &mut fastrand::Rng) -> (AutomataProblem, Vec<Enforcer>) {
    let whole = if rng.bool() { random_problem(rng, 3) } else { random_factory(rng) };
    let enforcer = |spec: &Arc<Automaton>| {
        let problem = Arc::new(AutomataProblem { specs: vec![spec.clone()], ..whole.clone() });
        let level = match rng.u8(..3) {
            0 => HighLevel::Flat,
            1 => HighLevel::Auto,
            _ => HighLevel::Declared(random_high(rng, &problem)),
        };
        let solution = solve(&problem, &level, &Budget::default());
        let supervisor = solution.result.unwrap().automaton();
        (!supervisor.is_empty()).then_some(Enforcer { supervisor, problem, high: solution.high })
    };
    let enforcers = whole.specs.iter().filter_map(enforcer).collect();
    (whole, enforcers)
}

#[test]
fn each_way_of_deciding_agrees_with_the_product() {
    let (mut rng, mut reported, mut stuck) = (fastrand::Rng::with_seed(11), 0, 0);
    for _ in 0..300 {
        let (whole, enforcers) = random_closed_loop(&mut rng);
        let (plants, controllable) = (whole.plants(), &whole.attributes.controllable);
        let supervisors: Vec<_> = enforcers.iter().map(|it| &*it.supervisor).collect();
        let parts = [&plants[..], &supervisors].concat();
        let happen = events_that_happen(&parts);
        let expected = events_that_happen(&plants).intersection(controllable).difference(&happen);
        let (plant, closed_loop) = (canonical(&plants), canonical(&parts));
        for mode in 0..8 {
            let [walk, survey, one_by_one] =
                [1, 2, 4].map(|bit| if mode & bit > 0 { u64::MAX } else { 0 });
            let effort = Effort { walk, survey, one_by_one };
            let found = search(&plants, &supervisors, controllable, effort, &Budget::default());
            let events: Alphabet = found.refusals.iter().flat_map(|it| it.events.clone()).collect();
            assert!(events.is_subset(&expected));
            assert!(events == expected || (survey, one_by_one) == (0, 0));
            assert_eq!(found.is_stuck, happen.is_empty());
            for Refusal { run, by, .. } in &found.refusals {
                assert!(plant.after(run).is_some());
                assert_eq!(closed_loop.first_refusal(run), Some(run.len() - 1));
                assert_eq!(supervisors[*by].first_refusal(run), Some(run.len() - 1));
            }
        }
        let found = never_allowed(&whole, &enforcers, &Budget::default());
        assert!(found.refusals.iter().all(|it| it.explanation.is_some()));
        let tight = Limits { work: rng.u64(..2000), ..Limits::DEFAULT };
        let found = never_allowed(&whole, &enforcers, &Budget::new(tight, &()));
        assert!(found.refusals.iter().flat_map(|it| &it.events).all(|&e| expected.contains(e)));
        reported += expected.len();
        stuck += usize::from(happen.is_empty());
    }
    assert!(reported > 100 && stuck > 5, "{reported} {stuck}");
}

#[test]
fn a_product_too_large_to_search_is_decided_by_its_parts() {
    let cycle = |first: Event| {
        let edges = [(0, first, 1), (1, first + 1, 2), (2, first + 2, 0)];
        Automaton::from_transitions(&Alphabet::default(), 3, edges, |_| true)
    };
    let plants: Vec<_> = (0..200).map(|index| cycle(3 * index)).collect();
    let refusing = Automaton::from_transitions(&[31].into_iter().collect(), 1, [], |_| true);
    let (plants, effort) = (refs(&plants), Effort { walk: 50_000, survey: 10_000, one_by_one: 0 });
    let events = Alphabet::of(plants.iter().copied());
    let found = search(&plants, &[&refusing], &events, effort, &Budget::default());
    let expected = Refusal { events: vec![31, 32], run: vec![30, 31], by: 0, explanation: None };
    assert_eq!(found.refusals, [expected]);
}
