//! Random automata and languages by enumeration, for property tests.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Alphabet, Automaton, Budget, Event, Run, State, compose, minimise};

/// A reachable automaton on `events` with at most `states` states.
pub fn random_automaton(rng: &mut Rng, events: &Alphabet, states: usize) -> Automaton {
    let density = [0.3, 0.5, 0.8][rng.usize(..3)];
    let mut transitions = Vec::new();
    for source in 0..states as State {
        for event in events.iter() {
            if rng.f64() < density {
                transitions.push((source, event, rng.u32(..states as State)));
            }
        }
    }
    let marked: Vec<bool> = (0..states).map(|_| rng.f64() < 0.7).collect();
    Automaton::from_transitions(events, states, transitions, |state| marked[state as usize])
        .reachable()
}

pub fn random_subset(rng: &mut Rng, events: &Alphabet, share: f64) -> Alphabet {
    events.filter(|_| rng.f64() < share)
}

/// Up to `parts` small automata whose alphabets overlap now and then.
pub fn random_parts(rng: &mut Rng, parts: usize, states: usize) -> Vec<Automaton> {
    let count = rng.usize(1..=parts);
    let mut next = 0;
    let part = |_| {
        let own = rng.u32(2..=if count == 1 { 6 } else { 3 });
        let borrowed = random_subset(rng, &(0..next).collect(), 0.25);
        let events = borrowed.iter().chain(next..next + own).collect();
        next += own;
        let states = rng.usize(2..=states);
        random_automaton(rng, &events, states)
    };
    (0..count).map(part).collect()
}

/// Many tiny parts in a tree, each event shared by two or three of them. A part often has an event
/// only on self-loops, so it stops restricting that event once a neighbour has cut a state off.
pub fn random_web(rng: &mut Rng, parts: usize) -> Vec<Automaton> {
    // For each part, its events and whether each changes its state.
    let mut uses: Vec<Vec<(Event, bool)>> = vec![Vec::new()];
    let mut event = 0;
    while uses.len() < parts {
        let mut group = vec![rng.usize(..uses.len())];
        for _ in 0..rng.usize(1..=2) {
            group.push(uses.len());
            uses.push(Vec::new());
        }
        rng.shuffle(&mut group);
        for (part, chance_of_loop) in group.into_iter().zip([0.0, 0.15, 0.9]) {
            uses[part].push((event, rng.f64() >= chance_of_loop));
        }
        event += 1;
    }
    for own in &mut uses {
        if rng.f64() < 0.3 || own.iter().all(|&(_, moves)| !moves) {
            own.push((event, true));
            event += 1;
        }
    }
    uses.iter().map(|own| web_part(rng, own)).collect()
}

/// Two or three states, each of which can finish.
fn web_part(rng: &mut Rng, events: &[(Event, bool)]) -> Automaton {
    let states = rng.u32(2..=3);
    let mut edges = Vec::new();
    for &(event, moves) in events {
        let density = if moves { [0.4, 1.0, 1.0][rng.usize(..3)] } else { 0.3 };
        for state in 0..states {
            if rng.f64() < density || state == 0 && rng.f64() < 0.7 {
                let step = if moves { rng.u32(1..states) } else { 0 };
                edges.push((state, event, (state + step) % states));
            }
        }
    }
    let marked: Vec<bool> = (0..states).map(|state| state == 0 || rng.bool()).collect();
    let alphabet = events.iter().map(|&(event, _)| event).collect();
    Automaton::from_transitions(&alphabet, states as usize, edges, |s| marked[s as usize]).trim()
}

/// The minimal product, so that `==` compares languages.
pub fn canonical(parts: &[&Automaton]) -> Automaton {
    let budget = Budget::default();
    minimise(compose(parts, &budget).unwrap(), &budget).unwrap()
}

/// Every run of at most `length` events.
pub fn runs(automaton: &Automaton, length: usize) -> BTreeSet<Run> {
    let mut found: Vec<(Run, State)> = automaton.states().take(1).map(|s| (vec![], s)).collect();
    let mut next = 0;
    while let Some((run, state)) = found.get(next).cloned() {
        if run.len() < length {
            let extend = |event: Event| [&run[..], &[event]].concat();
            found.extend(
                automaton.edges(state).iter().map(|edge| (extend(edge.event), edge.target)),
            );
        }
        next += 1;
    }
    found.into_iter().map(|(run, _)| run).collect()
}

/// The states that can be reached from `states` by `silent` events alone.
pub fn closure(
    automaton: &Automaton,
    states: impl IntoIterator<Item = State>,
    silent: impl Fn(Event) -> bool,
) -> BTreeSet<State> {
    let mut stack: Vec<State> = states.into_iter().collect();
    let mut seen = BTreeSet::new();
    while let Some(state) = stack.pop() {
        if seen.insert(state) {
            let edges = automaton.edges(state).iter().filter(|edge| silent(edge.event));
            stack.extend(edges.map(|edge| edge.target));
        }
    }
    seen
}

/// The states after the runs whose projection to `keep` is `word`.
pub fn states_behind(automaton: &Automaton, keep: &Alphabet, word: &[Event]) -> BTreeSet<State> {
    let silent = |event| !keep.contains(event);
    word.iter().fold(closure(automaton, automaton.states().take(1), silent), |states, &event| {
        closure(automaton, states.iter().filter_map(|&s| automaton.target(s, event)), silent)
    })
}
