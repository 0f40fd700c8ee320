//! The compositional loop: compose a few parts, simplify what has become local to them, repeat.
//!
//! As in Flordal and Malik, *Compositional verification in supervisory control*, 2009, each candidate
//! for composition is the set of users of one event, and the smallest estimated result goes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alphabet, Automaton, Budget, Event, Limited, Resource, compose, minimise};
use crate::thresholds::{Allowance, Cutoff};

/// One part, or the product of a few, on its way to being simplified.
pub struct Stage<'a> {
    /// Minimal.
    pub automaton: Automaton,
    /// Its events that no other part has and that the caller does not keep.
    pub local: Alphabet,
    /// The original parts that it stands for.
    pub members: &'a [usize],
    /// Whether another part shares with it an event that the caller does not keep.
    pub has_partners: bool,
    pool: &'a Pool<'a>,
}

impl<'a> Stage<'a> {
    /// The other parts, as simplified so far.
    pub fn others(&self) -> impl Iterator<Item = &'a Automaton> + use<'a> {
        self.pool.parts.iter().flatten().map(|(automaton, _)| automaton)
    }
}

/// Merges `parts` until they share no event outside `keep`, and returns what is left.
///
/// `simplify` sees each part once and then each product. It may drop local events, and shared ones
/// that it never restricts. If it answers `None` the loop ends and so returns `None`. A product
/// that would take more than `ceiling` work is left undone, so with a ceiling the results may
/// still share events.
pub fn fold(
    parts: &[&Automaton],
    keep: &Alphabet,
    ceiling: Option<u64>,
    budget: &Budget,
    mut simplify: impl FnMut(Stage) -> Limited<Option<Automaton>>,
) -> Limited<Option<Vec<Automaton>>> {
    let mut pool = Pool::new(keep);
    for (index, &part) in parts.iter().enumerate() {
        pool.insert(part.clone(), vec![index]);
    }
    let mut singles = 0..parts.len();
    loop {
        let (group, automaton) = match singles.next() {
            Some(index) => (vec![index], parts[index].clone()),
            None => match pool.next_product(ceiling, budget)? {
                Some(found) => found,
                None => break,
            },
        };
        let members = pool.remove(&group);
        let free = automaton.alphabet().difference(keep);
        let local = free.filter(|event| pool.users[&event].is_empty());
        let has_partners = local.len() < free.len();
        let automaton = minimise(automaton, budget)?;
        let stage = Stage { automaton, local, members: &members, has_partners, pool: &pool };
        let Some(simpler) = simplify(stage)? else { return Ok(None) };
        pool.dropped.extend(free.difference(simpler.alphabet()).iter());
        pool.insert(simpler, members);
    }
    // Callers judge the results one by one, which is sound only if they are independent.
    let is_finished = || pool.users.values().all(|users| users.len() < 2);
    assert!(ceiling.is_some() || is_finished(), "parts that share an event were left unmerged");
    Ok(Some(pool.into_parts()))
}

/// The parts that are left, and the candidates for the next product.
struct Pool<'a> {
    keep: &'a Alphabet,
    parts: Vec<Option<(Automaton, Vec<usize>)>>,
    /// The live parts that have each event outside `keep`.
    users: FxHashMap<Event, Vec<usize>>,
    /// Parts whose candidates are not in the queue yet.
    unranked: Vec<usize>,
    /// Events that a part has dropped. Their other users need a new candidate, without that part.
    dropped: Vec<Event>,
    queue: BinaryHeap<Reverse<Candidate>>,
    proposed: FxHashSet<Vec<usize>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The logarithm of a guess at the size of the simplified product, in 256ths of a bit.
    estimate: i64,
    group: Vec<usize>,
    /// The most work that has proved too little for it.
    failed_with: u64,
}

impl<'a> Pool<'a> {
    fn new(keep: &'a Alphabet) -> Self {
        let (parts, users, unranked, dropped, queue, proposed) = Default::default();
        Self { keep, parts, users, unranked, dropped, queue, proposed }
    }

    fn automaton(&self, id: usize) -> &Automaton {
        &self.parts[id].as_ref().expect("candidates hold live parts").0
    }

    fn into_parts(self) -> Vec<Automaton> {
        self.parts.into_iter().flatten().map(|(automaton, _)| automaton).collect()
    }

    fn insert(&mut self, automaton: Automaton, members: Vec<usize>) {
        let id = self.parts.len();
        for event in automaton.alphabet().difference(self.keep).iter() {
            self.users.entry(event).or_default().push(id);
        }
        self.parts.push(Some((automaton, members)));
        self.unranked.push(id);
    }

    fn remove(&mut self, group: &[usize]) -> Vec<usize> {
        let mut all_members = Vec::new();
        for &id in group {
            let (automaton, members) = self.parts[id].take().expect("a part is merged once");
            for event in automaton.alphabet().iter() {
                self.users.entry(event).and_modify(|users| users.retain(|&user| user != id));
            }
            all_members.extend(members);
        }
        // The stable sort merges runs that are sorted already.
        all_members.sort();
        all_members
    }

    /// Afterwards each shared event has a candidate among its present users.
    fn refill_queue(&mut self) {
        for id in std::mem::take(&mut self.unranked) {
            let Some((automaton, _)) = &self.parts[id] else { continue };
            for event in automaton.alphabet().difference(self.keep).iter() {
                self.propose(event, id);
            }
        }
        for event in Alphabet::from_iter(std::mem::take(&mut self.dropped)).iter() {
            if let Some(&id) = self.users[&event].first() {
                self.propose(event, id);
            }
        }
    }

    /// Proposes to merge the users of `event`, of which `id` is one.
    fn propose(&mut self, event: Event, id: usize) {
        let mut group = self.users[&event].clone();
        if group.len() > Cutoff::LargestGroup.get() {
            let others = group.iter().copied().filter(|&other| other != id);
            let smallest = others.min_by_key(|&other| self.automaton(other).state_count());
            group = smallest.into_iter().chain([id]).collect();
            group.sort_unstable();
        }
        if group.len() > 1 && self.proposed.insert(group.clone()) {
            let estimate = self.estimate(&group);
            self.queue.push(Reverse(Candidate { estimate, group, failed_with: 0 }));
        }
    }

    /// The product of the sizes, times the share of the events that must stay.
    fn estimate(&self, group: &[usize]) -> i64 {
        // Whole numbers, so that every machine ranks the candidates alike.
        let bits = |count: usize| i64::from((count.max(1) as u128).saturating_pow(4).ilog2()) * 64;
        let events = Alphabet::of(group.iter().map(|&id| self.automaton(id)));
        let stays = |event| {
            self.users.get(&event).is_none_or(|users| users.iter().any(|id| !group.contains(id)))
        };
        let staying = events.iter().filter(|&event| stays(event)).count();
        let states: i64 = group.iter().map(|&id| bits(self.automaton(id).state_count())).sum();
        states + bits(staying + 1) - bits(events.len() + 1)
    }

    /// The estimate ignores synchronisation, so the best few candidates are tried with rising
    /// allowances, and the first product that fits is taken.
    fn next_product(
        &mut self,
        ceiling: Option<u64>,
        budget: &Budget,
    ) -> Limited<Option<(Vec<usize>, Automaton)>> {
        self.refill_queue();
        loop {
            let mut candidates = self.pop_best();
            if candidates.is_empty() {
                return Ok(None);
            }
            if let Some((chosen, product)) =
                self.first_affordable(&mut candidates, ceiling, budget)?
            {
                let group = candidates.swap_remove(chosen).group;
                self.queue.extend(candidates.into_iter().map(Reverse));
                return Ok(Some((group, product)));
            }
        }
    }

    fn pop_best(&mut self) -> Vec<Candidate> {
        let parts = &self.parts;
        std::iter::from_fn(|| self.queue.pop().map(|candidate| candidate.0))
            .filter(|candidate| candidate.group.iter().all(|&id| parts[id].is_some()))
            .take(Cutoff::CandidatesTried.get().max(1))
            .collect()
    }

    /// The first of `candidates` whose product fits an allowance that rises up to `ceiling`.
    fn first_affordable(
        &self,
        candidates: &mut [Candidate],
        ceiling: Option<u64>,
        budget: &Budget,
    ) -> Limited<Option<(usize, Automaton)>> {
        let highest = ceiling.unwrap_or(u64::MAX);
        let first_try = budget.units(Allowance::FirstProductTry).max(1);
        let mut allowance = if candidates.len() == 1 { highest } else { first_try.min(highest) };
        loop {
            for (at, candidate) in candidates.iter_mut().enumerate() {
                if candidate.failed_with >= allowance {
                    continue;
                }
                let group: Vec<_> = candidate.group.iter().map(|&id| self.automaton(id)).collect();
                match budget.capped(allowance, || compose(&group, budget)) {
                    Ok(product) => return Ok(Some((at, product))),
                    Err(limit) if limit.resource == Resource::Memory || budget.is_spent() => {
                        return Err(limit);
                    }
                    Err(_) => candidate.failed_with = allowance,
                }
            }
            if allowance == highest {
                return Ok(None);
            }
            allowance = allowance.saturating_mul(8).min(highest);
        }
    }
}
