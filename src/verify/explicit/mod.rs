//! The reachable states one by one, in breadth-first order, so that every run is a shortest one.

mod packing;
mod starts;
mod steps;

use std::collections::BTreeSet;

use fixedbitset::FixedBitSet;

use super::parties::{Parties, Party, ordinary_events};
use super::space::{Dispute, Space};
use super::{Explored, Method};
use crate::automata::{Alphabet, Budget, Event, Limited, Run, SearchTree, State, StateTable};
use crate::system::Expr;
use packing::Packing;
use steps::{Steps, Successors};

/// State 0 is no state of the system: its edges, numbered like events, are the starts.
pub struct Graph<'a> {
    budget: &'a Budget<'a>,
    packing: Packing,
    events: Alphabet,
    table: StateTable,
    tree: SearchTree,
    starts: Vec<Run>,
    /// Those of one state lie between two neighbours in `offsets`. Self-loops are left out.
    targets: Vec<State>,
    offsets: Vec<u32>,
    /// Those that happen, start events too.
    happening: Alphabet,
    /// For each set of parties, the first start that just those object to.
    disputed_starts: Vec<(Vec<Party>, Run)>,
    /// For each event and set of parties, the first state in which just those object to it.
    disputed_steps: Vec<Vec<(Vec<Party>, State)>>,
}

impl<'a> Graph<'a> {
    pub fn new(parties: &Parties, budget: &'a Budget<'a>) -> Limited<Self> {
        let (moving, events) = (parties.moving(), ordinary_events(&parties.system));
        let packing = Packing::new(&parties.system, &moving);
        let (mut table, mut tree) = (StateTable::new(packing.width), SearchTree::default());
        let (mut starts, mut disputed_starts, mut found) = (Vec::new(), Vec::new(), Vec::new());
        let mut chosen = BTreeSet::new();
        starts::for_each_start(parties, budget, |run, at, objectors| {
            let bytes = starts.len() * (size_of_val(&run[..]) + size_of::<Run>());
            if !objectors.is_empty() {
                note_first(&mut disputed_starts, objectors, run);
                return Ok(());
            }
            chosen.extend(run.iter().copied());
            table.number_keys(&packing.key(at), &mut found);
            if tree.discover(0, starts.len() as Event, found[0]) {
                starts.push(run);
            }
            budget.hold(table.len(), table.bytes() + bytes)
        })?;

        // The tables of one state alone can be large.
        budget.advance(moving.len(), 0, 8 * events.len() * packing.width)?;
        let mut steps = Steps::new(parties, &moving, &packing, &events);
        let (mut targets, mut offsets, mut next) = (Vec::new(), vec![0, 0], Successors::default());
        let mut happens = vec![false; events.len()];
        let mut disputed_steps = vec![Vec::new(); events.len()];
        while offsets.len() <= table.len() {
            let state = offsets.len() as State - 1;
            steps.expand(table.key(state), &mut next, |column, objectors| {
                note_first(&mut disputed_steps[column], objectors, state)
            });
            table.number_keys(&next.keys, &mut found);
            for (&column, &target) in next.columns.iter().zip(&found) {
                happens[column] = true;
                tree.discover(state, events.as_slice()[column], target);
                targets.extend((target != state).then_some(target));
            }
            offsets.push(targets.len() as u32);
            // With room for the reversed edges.
            let bytes = table.bytes() + 8 * targets.len() + 16 * table.len();
            budget.advance(next.work, table.len(), bytes)?;
        }
        drop(steps);
        let taken =
            events.iter().zip(happens).filter_map(|(event, happens)| happens.then_some(event));
        let happening = taken.chain(chosen).collect();
        Ok(Self {
            budget,
            packing,
            events,
            table,
            tree,
            starts,
            targets,
            offsets,
            happening,
            disputed_starts,
            disputed_steps,
        })
    }

    fn states(&self) -> std::ops::Range<State> {
        1..self.table.len() as State
    }

    fn successors(&self, state: State) -> &[State] {
        let at = state as usize;
        &self.targets[self.offsets[at] as usize..self.offsets[at + 1] as usize]
    }

    fn run_to(&self, state: State) -> Run {
        let way = self.tree.run_to(state);
        [&self.starts[way[0] as usize], &way[1..]].concat()
    }

    fn states_with(&self, goal: &Expr) -> Limited<Vec<State>> {
        let (work, mut found) = (1 + goal.written_size() / 8, Vec::new());
        for state in self.states() {
            self.budget.charge(work)?;
            let value = goal.evaluate(&self.packing.values(self.table.key(state)));
            found.extend((value == Some(1)).then_some(state));
        }
        Ok(found)
    }

    /// The sources of all edges, sorted by target, and where those of each target begin.
    fn reversed(&self) -> (Vec<State>, Vec<u32>) {
        let mut offsets = vec![0; self.table.len() + 1];
        self.targets.iter().for_each(|&target| offsets[target as usize] += 1);
        (1..offsets.len()).for_each(|at| offsets[at] += offsets[at - 1]);
        let mut sources = vec![0; self.targets.len()];
        for state in self.states() {
            for &target in self.successors(state) {
                offsets[target as usize] -= 1;
                sources[offsets[target as usize] as usize] = state;
            }
        }
        (sources, offsets)
    }
}

fn note_first<T>(firsts: &mut Vec<(Vec<Party>, T)>, objectors: &[Party], place: T) {
    if !firsts.iter().any(|(known, _)| known == objectors) {
        firsts.push((objectors.to_vec(), place));
    }
}

impl Space for Graph<'_> {
    fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    fn explored(&mut self) -> Limited<Explored> {
        Ok(Explored { method: Method::Explicit, states: self.states().len().into() })
    }

    fn possible_events(&mut self, wanted: &Alphabet) -> Limited<Alphabet> {
        Ok(wanted.intersection(&self.happening))
    }

    fn find_start(&mut self, dispute: Dispute) -> Limited<Option<Run>> {
        Ok(self.disputed_starts.iter().find(|it| dispute.fits(&it.0)).map(|it| it.1.clone()))
    }

    fn find_step(&mut self, dispute: Dispute, events: &Alphabet) -> Limited<Option<Run>> {
        self.budget.charge(events.len())?;
        let first = |event| {
            let disputed = &self.disputed_steps[self.events.position(event)?];
            disputed.iter().find(|it| dispute.fits(&it.0)).map(|it| (it.1, event))
        };
        let nearest = events.iter().filter_map(first).min();
        Ok(nearest.map(|(state, event)| [self.run_to(state), vec![event]].concat()))
    }

    fn reaches(&mut self, goal: &Expr) -> Limited<bool> {
        Ok(!self.states_with(goal)?.is_empty())
    }

    fn find_trap(&mut self, goal: &Expr) -> Limited<Option<Run>> {
        let mut pending = self.states_with(goal)?;
        if pending.len() == self.states().len() {
            return Ok(None);
        }
        self.budget.charge(self.targets.len())?;
        let (sources, offsets) = self.reversed();
        let mut is_coreachable = FixedBitSet::with_capacity(self.table.len());
        is_coreachable.extend(pending.iter().map(|&state| state as usize));
        while let Some(state) = pending.pop() {
            let range = offsets[state as usize] as usize..offsets[state as usize + 1] as usize;
            self.budget.charge(1 + range.len() / 2)?;
            pending.extend(sources[range].iter().filter(|&&it| !is_coreachable.put(it as usize)));
        }
        let trapped = self.states().find(|&state| !is_coreachable.contains(state as usize));
        Ok(trapped.map(|state| self.run_to(state)))
    }
}
