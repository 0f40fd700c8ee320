//! The bounded searches over pairs of an observation and a high-level string.
//!
//! Think of the plant as writing on two tapes. Each pair is read block by block: the events of the
//! leading tape up to the next shared event, then those of the other tape. The search follows all
//! runs that could write the pair and trail the leading tape by at most `lag` events.

use rustc_hash::FxHashSet;

use super::{Kinds, MocMethod, Pair, Searched};
use crate::automata::{
    Alphabet, Automaton, Budget, Event, Interner, Limited, Run, SearchTree, State, find_marked,
    minimise, project,
};
use crate::control::Answer;
use crate::thresholds::{Allowance, Cutoff};

pub struct Tapes {
    /// The plant, usually without the events that are on neither tape. Every state is marked.
    pub machine: Automaton,
    /// Its observations and its high-level strings.
    pub sides: [Automaton; 2],
    /// Its events that are on neither tape.
    silent: Alphabet,
}

pub enum BoundedSearch {
    Proof(MocMethod),
    Counterexample(Pair),
    /// No counterexample has leading blocks of at most `lag` events.
    Open,
}

/// What is known after reading part of a pair.
#[derive(Clone)]
struct Node {
    lead: State,
    other: State,
    /// Whether the other tape's block has begun.
    late: bool,
    /// Whether no run was ever dropped for trailing too far.
    exact: bool,
    /// The end of the leading block, as far back as some run trails.
    recent: Run,
    /// Each run's state, and how many of the recent events it has yet to write.
    runs: Vec<(State, u32)>,
}

impl Tapes {
    pub fn new(machine: Automaton, kinds: &Kinds, budget: &Budget) -> Limited<Self> {
        let side = |events| minimise(project(&machine, events, budget)?, budget);
        let sides = [side(&kinds.observable)?, side(&kinds.high)?];
        let silent = machine.alphabet().difference(&kinds.observable.union(&kinds.high));
        Ok(Self { machine, sides, silent })
    }

    /// Raises the lag, with each tape leading in turn, until a verdict or the end of the allowance.
    /// One search may take a quarter of it, so that a tape that explodes leaves work for the other.
    pub fn decide(
        &self,
        allowance: Allowance,
        budget: &Budget,
    ) -> Answer<Pair, MocMethod, Searched> {
        let effort = budget.units(allowance);
        let mut leads = vec![0, 1];
        let mut searched = Searched(None);
        budget.capped(effort, || {
            for lag in 0..=Cutoff::LongestLag.get() {
                for lead in leads.clone() {
                    match budget.capped(effort / 4, || self.search(lead, lag, budget)) {
                        Ok(BoundedSearch::Proof(method)) => return Answer::Holds(method),
                        Ok(BoundedSearch::Counterexample(pair)) => return Answer::Violated(pair),
                        Ok(BoundedSearch::Open) => searched = Searched(Some(lag)),
                        Err(_) => leads.retain(|&other| other != lead),
                    }
                }
            }
            Answer::Unknown(searched)
        })
    }

    pub fn search(&self, lead: usize, lag: usize, budget: &Budget) -> Limited<BoundedSearch> {
        let (leading, other) = (&self.sides[lead], &self.sides[1 - lead]);
        let mut start = Node {
            lead: 0,
            other: 0,
            late: false,
            exact: true,
            recent: vec![],
            runs: vec![(0, 0)],
        };
        self.settle(&mut start, leading, lag);
        let (mut nodes, mut tree) = (Interner::default(), SearchTree::default());
        nodes.intern(&start.encode());
        let (mut provable, mut all_exact) = (true, true);
        let mut id = 0;
        while (id as usize) < nodes.len() {
            let node = Node::decode(nodes.get(id));
            all_exact &= node.exact;
            // A node that has dropped runs can only serve a proof.
            if provable || node.exact {
                if node.runs.iter().any(|&(_, behind)| behind == 0) {
                    for (event, next) in self.successors(&node, leading, other, lag) {
                        budget.advance(16 + 4 * next.runs.len(), nodes.len(), nodes.bytes())?;
                        if nodes.intern(&next.encode()).1 {
                            tree.push(id, event);
                        }
                    }
                } else {
                    let pair = self.pair(&tree.run_to(id));
                    if node.exact || !self.writes(&pair, budget)? {
                        return Ok(BoundedSearch::Counterexample(pair));
                    }
                    provable = false;
                }
            }
            id += 1;
        }
        Ok(match (provable, all_exact) {
            (true, true) => BoundedSearch::Proof(MocMethod::BoundedBlocks),
            (true, false) => BoundedSearch::Proof(MocMethod::BoundedLag),
            (false, _) => BoundedSearch::Open,
        })
    }

    fn successors(
        &self,
        node: &Node,
        leading: &Automaton,
        other: &Automaton,
        lag: usize,
    ) -> Vec<(Event, Node)> {
        let step = |event, (state, behind): (State, u32)| {
            Some((self.machine.target(state, event)?, behind))
        };
        let mut found = Vec::new();
        for edge in leading.edges(node.lead) {
            let mut next = Node { lead: edge.target, ..node.clone() };
            if let Some(target) = other.target(node.other, edge.event) {
                let level = node.runs.iter().filter(|run| run.1 == 0);
                next.runs = level.filter_map(|&run| step(edge.event, run)).collect();
                (next.other, next.late) = (target, false);
            } else if !node.late && !other.alphabet().contains(edge.event) {
                next.recent.push(edge.event);
                next.runs.iter_mut().for_each(|run| run.1 += 1);
            } else {
                continue;
            }
            found.push((edge.event, next));
        }
        for edge in other.edges(node.other).iter().filter(|e| !leading.alphabet().contains(e.event))
        {
            let runs = node.runs.iter().filter_map(|&run| step(edge.event, run)).collect();
            let recent = node.recent.clone();
            found
                .push((edge.event, Node { other: edge.target, late: true, recent, runs, ..*node }));
        }
        found.iter_mut().for_each(|(_, next)| self.settle(next, leading, lag));
        found
    }

    /// Lets the runs catch up with the leading tape, and drops those that need not or may not trail.
    fn settle(&self, node: &mut Node, leading: &Automaton, lag: usize) {
        let (mut seen, mut next) = (FxHashSet::from_iter(node.runs.iter().copied()), 0);
        while let Some(&(state, behind)) = node.runs.get(next) {
            let pending = node.recent.get(node.recent.len() - behind as usize);
            let target = pending.and_then(|&event| self.machine.target(state, event));
            let unwritten =
                self.silent.iter().filter_map(|event| self.machine.target(state, event));
            let onward = target
                .map(|target| (target, behind - 1))
                .into_iter()
                .chain(unwritten.map(|target| (target, behind)));
            node.runs.extend(onward.filter(|&run| seen.insert(run)));
            next += 1;
        }
        let may_wait = |state| {
            self.machine.edges(state).iter().any(|edge| !leading.alphabet().contains(edge.event))
        };
        node.runs.retain(|&(state, behind)| behind == 0 || may_wait(state));
        node.exact &= node.runs.iter().all(|run| run.1 as usize <= lag);
        node.runs.retain(|run| run.1 as usize <= lag);
        node.runs.sort_unstable();
        node.runs.dedup();
        let furthest = node.runs.iter().map(|run| run.1).max().unwrap_or(0);
        node.recent.drain(..node.recent.len() - furthest as usize);
    }

    /// The pair that a word over both tapes spells.
    fn pair(&self, word: &[Event]) -> Pair {
        let [observed, high] = self.sides.each_ref().map(|side| side.alphabet().project(word));
        Pair { observed, high }
    }

    /// The pair as two automata, each of which marks one of its words.
    pub fn words(&self, pair: &Pair) -> [Automaton; 2] {
        [(0, &pair.observed), (1, &pair.high)]
            .map(|(side, word)| Automaton::word(self.sides[side].alphabet(), word))
    }

    pub fn writes(&self, pair: &Pair, budget: &Budget) -> Limited<bool> {
        let [observed, high] = self.words(pair);
        Ok(find_marked(&[&self.machine, &observed, &high], budget)?.is_some())
    }
}

impl Node {
    fn encode(&self) -> Vec<u32> {
        let head =
            [self.lead, self.other, self.late.into(), self.exact.into(), self.recent.len() as u32];
        let runs = self.runs.iter().flat_map(|&(state, behind)| [state, behind]);
        head.into_iter().chain(self.recent.iter().copied()).chain(runs).collect()
    }

    fn decode(words: &[u32]) -> Self {
        let (recent, runs) = words[5..].split_at(words[4] as usize);
        Self {
            lead: words[0],
            other: words[1],
            late: words[2] == 1,
            exact: words[3] == 1,
            recent: recent.to_vec(),
            runs: runs.chunks_exact(2).map(|run| (run[0], run[1])).collect(),
        }
    }
}
