//! MOC and OC against enumeration of their definitions.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::automata::testing::{canonical, random_subset, runs, states_behind};
use crate::automata::{Event, Limits, State, compose, project, refs};
use crate::control::explicit::conditions::observation::oc;
use crate::control::testing::{random_order_problem, random_problem};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::{forced, forced_past};

fn set(events: impl IntoIterator<Item = Event>) -> Alphabet {
    events.into_iter().collect()
}

/// The observations of the runs whose abstraction is `string`, as a marked language.
fn looks_behind(
    plant: &Automaton,
    observable: &Alphabet,
    high: &Alphabet,
    string: &[Event],
) -> Automaton {
    let budget = Budget::default();
    let behind = compose(&[&plant.clone().mark_all(), &Automaton::word(high, string)], &budget);
    project(&behind.unwrap(), observable, &budget).unwrap()
}

fn marks(automaton: &Automaton, word: &[Event]) -> bool {
    automaton.after(word).is_some_and(|state| automaton.is_marked(state))
}

/// Checks a verdict, by enumeration if it holds and by its witness if it does not.
fn confirm(verdict: &MocVerdict, plants: &[&Automaton], observable: &Alphabet, high: &Alphabet) {
    let plant = canonical(plants);
    let both = observable.intersection(high);
    let words = |events| runs(&project(&plant, events, &Budget::default()).unwrap(), 3);
    if let Some(witness) = verdict.witness() {
        assert!(plant.after(&witness.run).is_some() && plant.after(&witness.behind).is_some());
        assert_eq!(high.project(&witness.behind), witness.high);
        assert_eq!(both.project(&witness.run), both.project(&witness.high));
        let looks = looks_behind(&plant, observable, high, &witness.high);
        assert!(!marks(&looks, &observable.project(&witness.run)));
    } else if verdict.holds() {
        let mut observations: BTreeMap<Run, Vec<Run>> = BTreeMap::new();
        words(observable)
            .into_iter()
            .for_each(|u| observations.entry(both.project(&u)).or_default().push(u));
        for string in words(high) {
            let looks = looks_behind(&plant, observable, high, &string);
            let mut alike = observations.get(&both.project(&string)).into_iter().flatten();
            assert!(alike.all(|observation| marks(&looks, observation)), "{verdict:?}");
        }
    }
}

fn check(plants: &[Automaton], observable: &Alphabet, high: &Alphabet) -> MocVerdict {
    let verdict = moc(&refs(plants), observable, high, &Budget::default());
    confirm(&verdict, &refs(plants), observable, high);
    verdict
}

/// The prefix closure of some words.
fn tree(words: &[&[Event]]) -> Automaton {
    let prefixes: BTreeSet<&[Event]> =
        words.iter().flat_map(|w| (0..=w.len()).map(|n| &w[..n])).collect();
    let number =
        |word: &[Event]| prefixes.iter().position(|&other| other == word).unwrap() as State;
    let edges =
        prefixes.iter().filter_map(|w| w.split_last().map(|(&e, w0)| (number(w0), e, number(w))));
    Automaton::from_transitions(&Alphabet::default(), prefixes.len(), edges, |_| true)
}

#[test]
fn every_verdict_agrees_with_enumeration() {
    let mut rng = Rng::with_seed(30);
    let mut seen = BTreeSet::new();
    for round in 0..900 {
        let problem = random_problem(&mut rng, 1 + round % 3);
        let (plants, events) = (problem.plants(), problem.events());
        let [observable, high] = [(); 2].map(|()| random_subset(&mut rng, &events, 0.5));
        // A verdict must be right however early the search is cut short.
        let work = [Limits::DEFAULT.work / 64, 200_000, 20_000][rng.usize(..5).saturating_sub(2)];
        let budget = Budget::new(Limits { work, ..Limits::DEFAULT }, &());
        let verdict = forced(round, || moc(&plants, &observable, &high, &budget));
        confirm(&verdict, &plants, &observable, &high);
        seen.insert(match verdict {
            Answer::Holds(method) => format!("{method:?}"),
            Answer::Violated(_) => "violated".into(),
            Answer::Unknown(_) => "unknown".into(),
        });
    }
    for usual in ["Alphabets", "Separation", "Decomposability", "BoundedLag", "violated", "unknown"]
    {
        assert!(seen.contains(usual), "{seen:?}");
    }
}

#[test]
fn each_step_for_two_suspects_agrees_with_enumeration_when_those_before_it_give_up() {
    use Allowance::{MocCommonOrder, MocInContext, MocSuspectsAlone, MocSuspectsTogether};
    let steps = [MocSuspectsAlone, MocInContext, MocSuspectsTogether, MocCommonOrder];
    let mut rng = Rng::with_seed(35);
    let mut counts = [0; 2];
    for round in 0..500 {
        let (problem, high) = random_order_problem(&mut rng);
        let (plants, observable) = (problem.plants(), &problem.attributes.observable);
        let budget = Budget::new(Limits::from_mebibytes(4), &());
        let verdict =
            forced_past(&steps[..round % 5], round, || moc(&plants, observable, &high, &budget));
        confirm(&verdict, &plants, observable, &high);
        counts[0] += usize::from(verdict == Answer::Holds(MocMethod::BoundedLag));
        counts[1] += usize::from(verdict.witness().is_some());
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn the_search_on_the_plant_itself_agrees_with_enumeration() {
    let mut rng = Rng::with_seed(34);
    let mut counts = [0; 2];
    for round in 0..400 {
        let problem = random_problem(&mut rng, 1 + round % 2);
        let (plants, events) = (problem.plants(), problem.events());
        let [observable, high] = [(); 2].map(|()| random_subset(&mut rng, &events, 0.4));
        let kinds = Kinds { observable, high };
        let budget = Budget::new(Limits::from_mebibytes(16), &());
        let verdict = unabstracted::search(&plants, &kinds, &budget).unwrap();
        confirm(&verdict, &plants, &kinds.observable, &kinds.high);
        let is_telling = kinds.mixes(&events) && kinds.observable.union(&kinds.high) != events;
        counts[0] += usize::from(is_telling && verdict.holds());
        counts[1] += usize::from(is_telling && verdict.witness().is_some());
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn the_search_on_diagrams_agrees_with_enumeration_and_with_the_ladder() {
    let skipped = [Allowance::MocPieces, Allowance::MocShortRun];
    let mut rng = Rng::with_seed(36);
    let mut seen = BTreeMap::new();
    for round in 0..1200 {
        let (problem, [observable, high]) = if round % 3 == 0 {
            let (problem, high) = random_order_problem(&mut rng);
            let observable = problem.attributes.observable.clone();
            (problem, [observable, high])
        } else {
            let problem = random_problem(&mut rng, round % 3);
            let alphabets = [(); 2].map(|()| random_subset(&mut rng, &problem.events(), 0.5));
            (problem, alphabets)
        };
        let (plants, budget) = (problem.plants(), Budget::new(Limits::from_mebibytes(16), &()));
        let kinds = Kinds::new(&plants, &observable, &high);
        if !kinds.mixes(&problem.events()) {
            continue;
        }
        let search = || on_diagrams::search(&plants, &kinds, &budget);
        let verdict = forced_past(&skipped[rng.usize(..=2)..], round, search).unwrap();
        confirm(&verdict, &plants, &observable, &high);
        let on_automata = || moc(&plants, &observable, &high, &budget);
        assert!(!verdict.holds() || on_automata().witness().is_none(), "round {round}");
        let kind = match verdict {
            Answer::Holds(method) => format!("{method:?}"),
            Answer::Violated(_) => "violated".into(),
            Answer::Unknown(_) => "unknown".into(),
        };
        *seen.entry(kind).or_insert(0) += 1;
    }
    let usual = ["Decomposability", "BoundedLag", "violated"];
    assert!(usual.iter().all(|&kind| seen[kind] > 20), "{seen:?}");
}

#[test]
fn oc_is_refuted_where_the_two_copies_are_too_large_to_determinise() {
    let (b, c, d, e, f) = (0, 1, 2, 3, 4);
    let rows: [&[(Event, State)]; 6] = [
        &[(b, 1), (c, 2), (e, 0), (f, 2)],
        &[(d, 1), (e, 3), (f, 2)],
        &[(b, 4), (d, 0), (e, 2), (f, 4)],
        &[(c, 2), (d, 1), (e, 2), (f, 5)],
        &[(b, 5)],
        &[(c, 3), (d, 4)],
    ];
    let edges =
        (0..).zip(rows).flat_map(|(from, row)| row.iter().map(move |&(by, to)| (from, by, to)));
    let plant = Automaton::from_transitions(&Alphabet::default(), 6, edges, |_| true);
    let budget = Budget::new(Limits::from_mebibytes(32), &());
    assert!(oc(&[&plant], &set([c, e]), &set([b, d, e, f]), &budget).witness().is_some());
}

/// Too rare a proof for the random plants to meet.
#[test]
fn bounded_blocks_prove_a_plant_with_one_observation() {
    let (a, b1, b2) = (0, 1, 2);
    let edges = [(0, b1, 0), (0, a, 1), (0, b2, 1), (1, b2, 1)];
    let plant = Automaton::from_transitions(&Alphabet::default(), 2, edges, |_| true);
    let verdict = check(&[plant], &set([a]), &set([b1, b2]));
    assert_eq!(verdict, Answer::Holds(MocMethod::BoundedBlocks));
}

#[test]
fn oc_agrees_with_enumeration() {
    let mut rng = Rng::with_seed(31);
    let mut violated = 0;
    for _ in 0..250 {
        let budget = Budget::new(Limits::from_mebibytes(8), &());
        let problem = random_problem(&mut rng, 1);
        let (plant, events) = (canonical(&problem.plants()), problem.events());
        let [observable, high] = [(); 2].map(|()| random_subset(&mut rng, &events, 0.6));
        let breaks = |a: &[Event], b: &[Event]| {
            let common =
                || canonical(&refs(&[a, b].map(|t| looks_behind(&plant, &observable, &high, t))));
            observable.project(a) == observable.project(b) && common().trim().is_empty()
        };
        let top = project(&plant, &high, &budget).unwrap();
        match oc(&problem.plants(), &observable, &high, &budget) {
            Answer::Violated([a, b]) => {
                assert!(top.after(&a).is_some() && top.after(&b).is_some() && breaks(&a, &b));
                violated += 1;
            }
            Answer::Holds(_) => {
                let strings = runs(&top, 2);
                assert!(strings.iter().all(|a| strings.range(..a.clone()).all(|b| !breaks(a, b))));
            }
            Answer::Unknown(_) => {}
        }
    }
    assert!(violated > 5, "{violated}");
}

#[test]
fn the_papers_example_is_oc_but_not_moc() {
    let (a, b, c) = (0, 1, 2);
    let plants = [tree(&[&[a, c], &[b, a, c], &[c]])];
    let witness = MocWitness { run: vec![c], high: vec![b, c], behind: vec![b, a, c] };
    assert_eq!(check(&plants, &set([a, c]), &set([b, c])), Answer::Violated(witness));
    assert!(oc(&refs(&plants), &set([a, c]), &set([b, c]), &Budget::default()).holds());
}

#[test]
fn moc_does_not_compose() {
    let (a1, a2, b1, b2, c) = (0, 1, 2, 3, 4);
    let plants = [tree(&[&[a1, b1, c], &[b1]]), tree(&[&[b2, a2, c], &[a2]])];
    let (observable, high) = (set([a1, a2, c]), set([b1, b2, c]));
    assert!(check(&plants[..1], &observable, &high).holds());
    assert!(check(&plants[1..], &observable, &high).holds());
    assert!(check(&plants, &observable, &high).witness().is_some());
}

#[test]
fn a_witness_that_another_plant_rules_out_does_not_count() {
    let (a, b, c) = (0, 1, 2);
    let plants = [tree(&[&[c, a, b]]), Automaton::word(&set([c]), &[])];
    assert!(check(&plants[..1], &set([a, c]), &set([b, c])).witness().is_some());
    assert!(check(&plants, &set([a, c]), &set([b, c])).holds());
}

/// Component `i` has the events `3i`, only observable, `3i + 1`, only high-level, and `3i + 2`, both.
#[test]
fn thirty_components_are_decided_without_their_product() {
    let decide = |words: &dyn Fn(Event) -> &'static [&'static [Event]]| {
        let plants: Vec<_> = (0..30).map(|i| tree(words(i)).rename_events(|e| 3 * i + e)).collect();
        let (observable, high) =
            (set((0..90).filter(|e| e % 3 != 1)), set((0..90).filter(|e| e % 3 != 0)));
        let budget = Budget::default();
        let verdict = moc(&refs(&plants), &observable, &high, &budget);
        assert!(budget.spent() < 5_000_000, "{}", budget.spent());
        let kinds = Kinds::new(&refs(&plants), &observable, &high);
        [verdict, on_diagrams::search(&refs(&plants), &kinds, &budget).unwrap()]
    };
    const FREE: &[&[Event]] = &[&[0, 2, 1]];
    const STRICT: &[&[Event]] = &[&[0, 1]];
    const OBSERVED_FIRST: &[&[Event]] = &[&[0, 1], &[1]];
    const HIGH_FIRST: &[&[Event]] = &[&[1, 0], &[0]];
    assert_eq!(decide(&|_| FREE), [MocMethod::Decomposability; 2].map(Answer::Holds));
    assert_eq!(decide(&|_| OBSERVED_FIRST), [MocMethod::BoundedLag; 2].map(Answer::Holds));
    let with_last = |usual, last| decide(&|i| if i == 29 { last } else { usual });
    assert!(with_last(FREE, STRICT).iter().all(|it| it.witness().is_some()));
    for [ladder, on_diagrams] in
        [with_last(FREE, OBSERVED_FIRST), with_last(OBSERVED_FIRST, HIGH_FIRST)]
    {
        assert!(ladder.witness().is_some() && !on_diagrams.holds());
    }
}

/// The reduction in the paper's proof that MOC is PSPACE-hard.
#[test]
fn the_hardness_construction_is_moc_exactly_for_universal_automata() {
    let mut rng = Rng::with_seed(32);
    let (letters, at, hash, first_choice) = (set([0, 1]), 2, 3, 4);
    let mut universal = 0;
    for _ in 0..150 {
        let states = rng.u32(1..=4);
        let all =
            (0..states).flat_map(|p| (0..2).flat_map(move |a| (0..states).map(move |q| (p, a, q))));
        let nfa: Vec<(State, Event, State)> = all.filter(|_| rng.f64() < 0.5).collect();
        let choices = first_choice..first_choice + nfa.len().max(1) as Event;
        // State 0 starts, 1 follows `@`, 2 and 3 loop through every word, and the rest is the NFA
        // with a fresh event and a fresh state in each transition.
        let mut edges = vec![(0, at, 1), (1, hash, 4), (0, hash, 2), (3, 0, 2), (3, 1, 2)];
        edges.extend(choices.clone().flat_map(|choice| [(1, choice, 3), (2, choice, 3)]));
        for (&(p, letter, q), choice) in nfa.iter().zip(choices) {
            let between = states + choice;
            edges.extend([(4 + p, choice, between), (between, letter, 4 + q)]);
            edges.extend((p == 0).then_some((0, choice, between)));
        }
        let size = 4 + states as usize + nfa.len();
        let plant = Automaton::from_transitions(&Alphabet::default(), size, edges, |_| true);
        let after = |word: &Run| {
            states_behind(&plant, &set([0, 1, at, hash]), &[&[at, hash], &word[..]].concat())
        };
        // Every set of states that a word reaches is reached by one that repeats no set.
        let (mut seen, mut words) = (BTreeSet::new(), vec![Run::new()]);
        while let Some(word) = words.pop() {
            if seen.insert(after(&word)) {
                words.extend(letters.iter().map(|letter| [&word[..], &[letter]].concat()));
            }
        }
        let is_universal = !seen.contains(&BTreeSet::new());
        let verdict = check(&[plant], &set([0, 1, at]), &set([0, 1, hash]));
        assert_eq!((verdict.holds(), verdict.witness().is_some()), (is_universal, !is_universal));
        universal += usize::from(is_universal);
    }
    assert!((20..130).contains(&universal), "{universal}");
}

#[test]
fn the_repair_restores_moc() {
    let mut rng = Rng::with_seed(33);
    let mut spared = 0;
    for _ in 0..200 {
        let budget = Budget::default();
        let problem = random_problem(&mut rng, 2);
        let (plants, observable) = (problem.plants(), &problem.attributes.observable);
        let high = random_subset(&mut rng, &problem.events(), 0.4);
        if !moc(&plants, observable, &high, &budget).holds() {
            let high = high.union(&restore_moc(&problem, &high, &budget));
            let verdict = moc(&plants, observable, &high, &budget);
            assert!(verdict.holds());
            confirm(&verdict, &plants, observable, &high);
            spared += usize::from(!observable.is_subset(&high));
        }
    }
    assert!(spared > 5, "{spared}");
}
