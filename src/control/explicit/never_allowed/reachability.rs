//! Four ways to tell whether an event can happen in a product. Every part must have a state.

use std::collections::{BTreeMap, BTreeSet};

use fixedbitset::FixedBitSet;

use crate::automata::{
    Alphabet, Automaton, Budget, Event, Limited, Moves, Network, Run, SearchTree, State,
    find_marked, mix, refs,
};

/// A walk that meets nothing new in this many steps for each event gives up.
const PATIENCE: usize = 16;

/// For each event, the parts that have it.
fn users(parts: &[&Automaton]) -> Vec<Vec<usize>> {
    let bound = parts.iter().map(|part| part.alphabet().bound()).max().unwrap_or(0);
    let mut users = vec![Vec::new(); bound];
    for (index, part) in parts.iter().enumerate() {
        part.alphabet().iter().for_each(|event| users[event as usize].push(index));
    }
    users
}

/// Those of `wanted` that were never enabled on one run, which always takes the enabled event that
/// it has taken least often. The others can happen.
pub fn walk(parts: &[&Automaton], wanted: &Alphabet, budget: &Budget) -> Alphabet {
    let users = users(parts);
    let mut states: Vec<State> = vec![0; parts.len()];
    let (mut consents, mut taken) = (vec![0; users.len()], vec![0u32; users.len()]);
    let mut unseen: BTreeSet<Event> = wanted.iter().collect();
    let mut enabled = BTreeSet::new();
    let rank = |event: Event, taken: &[u32]| {
        let times = taken[event as usize];
        (times, mix(u64::from(event) << 32 | u64::from(times)), event)
    };
    let (mut moved, mut idle_steps): (Vec<usize>, _) = ((0..parts.len()).collect(), 0);
    loop {
        let mut work = 1;
        for edge in moved.iter().flat_map(|&part| parts[part].edges(states[part])) {
            let event = edge.event as usize;
            consents[event] += 1;
            work += 2;
            if consents[event] == users[event].len() {
                enabled.insert(rank(edge.event, &taken));
                idle_steps *= usize::from(!unseen.remove(&edge.event));
            }
        }
        idle_steps += 1;
        let goes_on = !unseen.is_empty()
            && idle_steps <= PATIENCE * users.len()
            && budget.charge(work).is_ok();
        let Some(&(.., event)) = enabled.first().filter(|_| goes_on) else {
            return unseen.into_iter().collect();
        };
        moved.clone_from(&users[event as usize]);
        for &part in &moved {
            for edge in parts[part].edges(states[part]) {
                if consents[edge.event as usize] == users[edge.event as usize].len() {
                    enabled.remove(&rank(edge.event, &taken));
                }
                consents[edge.event as usize] -= 1;
            }
            states[part] = parts[part].target(states[part], event).expect("the event is enabled");
        }
        taken[event as usize] += 1;
    }
}

/// What a breadth-first search of the closed loop found out about some events.
pub struct Survey {
    /// Those that it did not see happen.
    pub unseen: Alphabet,
    /// Whether it visited every state, so that those never happen.
    pub is_complete: bool,
    /// For an event, a shortest run whose last step is that event and is disabled.
    pub refused: BTreeMap<Event, Run>,
}

impl Survey {
    pub fn new(
        plants: &[&Automaton],
        supervisors: &[&Automaton],
        wanted: &Alphabet,
        budget: &Budget,
    ) -> Self {
        let mut network = Network::new(plants, supervisors);
        let (mut table, mut state) = (network.table(), 0);
        let (mut moves, mut tree) = (Moves::default(), SearchTree::default());
        let (mut unseen, mut refused) = (wanted.mask(), BTreeMap::new());
        let mut left = wanted.len();
        while (state as usize) < table.len() && left > 0 {
            network.moves(table.key(state), &mut moves);
            table.number(&mut moves);
            for &event in moves.refused.iter().filter(|&&event| unseen.contains(event as usize)) {
                refused.entry(event).or_insert_with(|| [tree.run_to(state), vec![event]].concat());
            }
            for (event, target) in moves.edges() {
                tree.discover(state, event, target);
                if unseen.contains(event as usize) {
                    unseen.remove(event as usize);
                    left -= 1;
                }
            }
            state += 1;
            if budget.advance(moves.work, table.len(), table.bytes()).is_err() {
                break;
            }
        }
        let unseen = wanted.filter(|event| unseen.contains(event as usize));
        Self { unseen, is_complete: state as usize == table.len(), refused }
    }
}

/// A superset of the events that can happen: the least set that has each event for which every
/// part has an edge, at a state that the part reaches alone by events of the set.
pub fn locally_possible(parts: &[&Automaton], budget: &Budget) -> Limited<Alphabet> {
    let users = users(parts);
    let mut reached: Vec<_> =
        parts.iter().map(|part| FixedBitSet::with_capacity(part.state_count())).collect();
    let mut consenting = vec![BTreeSet::new(); users.len()];
    // By event, the states that it leads to once it is possible.
    let mut waiting = vec![Vec::new(); users.len()];
    let mut pending: Vec<(usize, State)> = (0..parts.len()).map(|part| (part, 0)).collect();
    while let Some((part, state)) = pending.pop() {
        if reached[part].put(state as usize) {
            continue;
        }
        budget.charge(1 + 2 * parts[part].edges(state).len())?;
        for edge in parts[part].edges(state) {
            let event = edge.event as usize;
            if consenting[event].len() == users[event].len() {
                let is_new = !reached[part].contains(edge.target as usize);
                pending.extend(is_new.then_some((part, edge.target)));
                continue;
            }
            consenting[event].insert(part);
            waiting[event].push((part, edge.target));
            if consenting[event].len() == users[event].len() {
                pending.append(&mut waiting[event]);
            }
        }
    }
    let is_possible = |&event: &usize| consenting[event].len() == users[event].len();
    Ok((0..users.len()).filter(is_possible).map(|event| event as Event).collect())
}

/// A short run that ends with `event`, or `None` if there is none. It builds no product.
pub fn run_to(parts: &[&Automaton], event: Event, budget: &Budget) -> Limited<Option<Run>> {
    let ready = |&part: &&Automaton| {
        budget.charge(32 + part.state_count() + part.size().transitions)?;
        Ok(part.clone().with_marking(|state| part.follow(state, event).is_some()))
    };
    let ready = parts.iter().map(ready).collect::<Limited<Vec<_>>>()?;
    Ok(find_marked(&refs(&ready), budget)?.map(|run| [run, vec![event]].concat()))
}
