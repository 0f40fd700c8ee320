//! The basic operations against their definitions.

use fastrand::Rng;

use super::testing::*;
use super::*;
use crate::thresholds::forcing::forced;

fn marks(automaton: &Automaton, run: &[Event]) -> Option<bool> {
    automaton.after(run).map(|state| automaton.is_marked(state))
}

fn all_words(events: &Alphabet, length: usize) -> std::collections::BTreeSet<Run> {
    runs(
        &Automaton::from_transitions(events, 1, events.iter().map(|e| (0, e, 0)), |_| true),
        length,
    )
}

#[test]
fn a_product_accepts_what_every_part_accepts() {
    let mut rng = Rng::with_seed(1);
    for round in 0..100 {
        let parts = random_parts(&mut rng, 3, 4);
        let product = forced(round, || compose(&refs(&parts), &Budget::default())).unwrap();
        for word in all_words(product.alphabet(), 3) {
            let each: Option<Vec<bool>> = parts.iter().map(|part| marks(part, &word)).collect();
            assert_eq!(marks(&product, &word), each.map(|marks| !marks.contains(&false)));
        }
    }
}

#[test]
fn a_product_may_have_wide_keys_and_many_events() {
    // A token passes along 300 two-state parts.
    let part = |i| {
        Automaton::from_transitions(&Alphabet::default(), 3, [(0, i, 1), (1, i + 1, 2)], |s| s == 2)
    };
    let parts: Vec<Automaton> = (0..300).map(part).collect();
    let product = Product::explore(&refs(&parts), &Budget::default()).unwrap();
    assert_eq!(product.automaton, Automaton::word(&(0..301).collect(), &Vec::from_iter(0..301)));
    assert_eq!([198, 199, 200].map(|part| product.local(200, part)), [2, 1, 0]);
}

#[test]
fn a_part_too_sparse_for_tables_composes_like_any_other() {
    let mut rng = Rng::with_seed(7);
    let events: Alphabet = (0..100).collect();
    let word: Run = (0..200).map(|_| rng.u32(..100)).collect();
    let sparse = Automaton::word(&events, &word);
    let halves = [0, 1].map(|half| events.filter(|event| event % 2 == half));
    let parity = Automaton::from_transitions(
        &halves[0],
        2,
        halves[0].iter().flat_map(|e| [(0, e, 1), (1, e, 0)]),
        |_| true,
    );
    assert_eq!(canonical(&[&parity, &sparse]), sparse);
    let cut = word.iter().position(|&event| halves[1].contains(event)).unwrap();
    let stopped = canonical(&[&sparse, &Automaton::word(&halves[1], &[])]);
    assert_eq!(stopped.mark_all(), Automaton::word(&events, &word[..cut]).mark_all());
}

#[test]
fn a_projection_accepts_the_projected_runs() {
    let mut rng = Rng::with_seed(2);
    for round in 0..200 {
        let source = random_automaton(&mut rng, &(0..5).collect(), 6);
        let keep = random_subset(&mut rng, source.alphabet(), 0.5);
        let image = forced(round, || project(&source, &keep, &Budget::default())).unwrap();
        for word in all_words(&keep, 3) {
            let behind = states_behind(&source, &keep, &word);
            let wanted = (!behind.is_empty()).then(|| behind.iter().any(|&s| source.is_marked(s)));
            assert_eq!(marks(&image, &word), wanted);
        }
    }
}

/// The number of classes of states with the same future, by Moore's plain method.
fn distinct_futures(automaton: &Automaton) -> usize {
    let mut class: Vec<usize> = automaton.states().map(|s| automaton.is_marked(s).into()).collect();
    let mut count = 0;
    loop {
        let mut numbers = std::collections::BTreeMap::new();
        let number = |state: State| {
            let row = automaton.edges(state).iter().map(|e| (e.event, class[e.target as usize]));
            let fresh = numbers.len();
            *numbers.entry((class[state as usize], row.collect::<Vec<_>>())).or_insert(fresh)
        };
        class = automaton.states().map(number).collect();
        if std::mem::replace(&mut count, numbers.len()) == count {
            return count;
        }
    }
}

#[test]
fn minimising_keeps_the_languages_and_leaves_no_twin_states() {
    let mut rng = Rng::with_seed(3);
    let budget = Budget::default();
    for round in 0..600 {
        // Long cycles with few marks need many rounds, and so reach the worklist.
        let states = rng.u32(1..120);
        let stride = rng.u32(1..40);
        let source = if round % 2 == 0 {
            random_automaton(&mut rng, &(0..2).collect(), states as usize)
        } else {
            let jumps: Vec<_> = (0..states).map(|s| (s, 1, s * (round % 5) % states)).collect();
            let cycle = (0..states).map(|s| (s, 0, (s + 1) % states)).chain(jumps);
            Automaton::from_transitions(&Alphabet::default(), states as usize, cycle, |s| {
                s % stride == 0
            })
        };
        let minimal = forced(round as usize, || minimise(source.clone(), &budget)).unwrap();
        assert_eq!(minimal.state_count(), distinct_futures(&source));
        let both = Product::explore(&[&source, &minimal], &budget).unwrap();
        for state in both.automaton.states() {
            let (old, new) = (both.local(state, 0), both.local(state, 1));
            let degree = both.automaton.edges(state).len();
            assert_eq!((source.edges(old).len(), minimal.edges(new).len()), (degree, degree));
            assert_eq!(source.is_marked(old), minimal.is_marked(new));
        }
        assert_eq!(minimise(both.automaton, &budget).unwrap(), minimal);
    }
}

#[test]
fn a_long_chain_is_minimised_in_linear_work() {
    let chain = Automaton::word(&(0..1).collect(), &[0; 20_000]);
    let budget = Budget::default();
    assert_eq!(minimise(chain.clone(), &budget).unwrap(), chain);
    assert!(budget.spent() < 200_000, "{}", budget.spent());
}

#[test]
fn trimming_keeps_the_runs_that_can_be_completed() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let source = random_automaton(&mut rng, &(0..3).collect(), 6);
        let completes =
            |state| closure(&source, [state], |_| true).iter().any(|&s| source.is_marked(s));
        let mut wanted = runs(&source, 4);
        wanted.retain(|run| completes(source.after(run).unwrap()));
        assert_eq!(runs(&source.trim(), 4), wanted);
        assert_eq!(source.clone().retain_states(completes).reachable(), source.trim());
    }
}

#[test]
fn a_product_stops_at_either_limit() {
    let toggle =
        |i| Automaton::from_transitions(&Alphabet::default(), 2, [(0, i, 1), (1, i, 0)], |_| true);
    let parts: Vec<Automaton> = (0..40).map(toggle).collect();
    let stopped = |memory, work| {
        compose(&refs(&parts), &Budget::new(Limits { memory, work }, &())).unwrap_err()
    };
    assert_eq!(stopped(1 << 16, u64::MAX).resource, Resource::Memory);
    assert_eq!(stopped(usize::MAX, 1 << 16).resource, Resource::Work);
    assert_eq!(stopped(1 << 16, 1 << 16).events.len(), 40);
}

#[test]
fn an_abstraction_is_the_projected_product_and_its_runs_lift() {
    let mut rng = Rng::with_seed(5);
    let budget = Budget::default();
    for round in 0..300 {
        let parts = random_parts(&mut rng, 5, 4);
        let product = canonical(&refs(&parts));
        let keep = random_subset(&mut rng, product.alphabet(), 0.4);
        let abstraction =
            forced(round, || Abstraction::new(&refs(&parts), &keep, &budget)).unwrap();
        let image = canonical(&abstraction.refs());
        assert_eq!(image, canonical(&[&project(&product, &keep, &budget).unwrap()]));
        for word in runs(&image, 2) {
            let is_marked = marks(&image, &word) == Some(true);
            let ending = if is_marked { Ending::Marked } else { Ending::Anywhere };
            let run = abstraction.history.lift(&word, ending, &budget).unwrap().unwrap();
            assert_eq!((keep.project(&run), marks(&product, &run)), (word, Some(is_marked)));
        }
    }
}

#[test]
fn both_searches_find_a_marked_run_exactly_if_there_is_one() {
    let mut rng = Rng::with_seed(6);
    for round in 0..400 {
        let parts = random_parts(&mut rng, 5, 4);
        let product = canonical(&refs(&parts));
        let exists = product.states().any(|state| product.is_marked(state));
        for search in [find_marked, search::by_hiding_everything] {
            let found = forced(round, || search(&refs(&parts), &Budget::default())).unwrap();
            assert_eq!(found.map(|run| marks(&product, &run)), exists.then_some(Some(true)));
        }
    }
}
