//! A small automaton that knows as much about a machine's state as a condition asks.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::explore::explore;
use super::job::{Job, Objective, Stopped};
use super::machine::{Machine, is_branching};
use super::parts::value_in;
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, State};
use crate::system::{ComponentId, Expr, Rule, Slot};
use crate::thresholds::Allowance;

const SAMPLES: usize = 4;

pub struct Tracker {
    /// An event with no edge leaves the state as it is.
    pub automaton: Automaton,
    /// For each state, up to a few of the machine's states that it stands for.
    pub classes: Vec<Vec<State>>,
}

impl Tracker {
    /// Tells apart the states in which a question has different values; with no questions, each
    /// state from every other.
    pub fn new(
        job: &Job,
        id: ComponentId,
        questions: &[&Expr],
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (automaton, local) = observe(job, id, budget)?;
        let mut blocks = if questions.is_empty() { local.clone() } else { vec![0; local.len()] };
        for question in questions {
            budget.charge(local.len() * question.size())?;
            let answer = |state| question.total_value(&|slot| value_in(job, slot, state));
            blocks = number(blocks.iter().zip(&local).map(|(&block, &it)| (block, answer(it))));
        }
        let merged = budget
            .within(Allowance::MergingTrackers, || stabilise(&automaton, number(blocks), budget));
        let blocks = merged.map_or_else(|_| automaton.states().collect(), number);

        let count = blocks.iter().max().map_or(0, |&last| last as usize + 1);
        let mut classes = vec![Vec::new(); count];
        for (&block, &state) in blocks.iter().zip(&local) {
            let class = &mut classes[block as usize];
            if class.len() < SAMPLES && !class.contains(&state) {
                class.push(state);
            }
        }
        let block = |state: State| blocks[state as usize];
        let moves =
            automaton.transitions().map(|(from, event, to)| (block(from), event, block(to)));
        let moves = moves.filter(|(source, _, target)| source != target);
        let automaton = Automaton::from_transitions(&Alphabet::default(), count, moves, |_| true);
        Ok(Self { automaton, classes })
    }

    pub fn next(&self, state: State, event: Event) -> State {
        self.automaton.target(state, event).unwrap_or(state)
    }

    /// A state of the tracked machine in which all the questions come out as they should.
    pub fn representative(&self, state: State) -> State {
        self.classes[state as usize][0]
    }
}

/// An automaton with at least the runs that can happen, and the state of `id` in each of its own.
pub fn observe(
    job: &Job,
    id: ComponentId,
    budget: &Budget,
) -> Result<(Automaton, Vec<State>), Stopped> {
    budget.charge(job.size())?;
    let members = job.closure([id].into(), |id| Limited::Ok(job.machines[&id].clone()))?;
    let mut group = Group { job, members: members.into_iter().collect(), with_rules: Vec::new() };
    let has_rules = |&at: &usize| !group.members[at].1.rules.is_empty() && !group.is_enforced(at);
    let mut with_rules: Vec<_> = (0..group.members.len()).filter(has_rules).collect();
    crate::sorting::by_key(&mut with_rules, |&at| group.members[at].1.rank);
    group.with_rules = with_rules;

    let alphabet = Alphabet::of(group.members.iter().map(|(_, machine)| &*machine.graph));
    let width = group.members.len();
    let step =
        |current: &[State], event, next: &mut [State]| group.step(current, event, next, budget);
    let (automaton, tuples) = explore(width, alphabet, budget, step, |_| true)?;
    Ok((automaton, tuples.into_iter().skip(group.position(id)).step_by(width).collect()))
}

/// Machines that read only each other, as far as it matters for their states.
struct Group<'a> {
    job: &'a Job,
    members: Vec<(ComponentId, Arc<Machine>)>,
    /// The positions of the specs that their rules may hold back, in the order of testing.
    with_rules: Vec<usize>,
}

impl Group<'_> {
    fn position(&self, id: ComponentId) -> usize {
        self.members.partition_point(|(member, _)| *member < id)
    }

    fn is_enforced(&self, at: usize) -> bool {
        self.job.is_enforced(self.members[at].0, &self.members[at].1)
    }

    fn holds(&self, condition: &Expr, states: &[State], budget: &Budget) -> Limited<bool> {
        budget.charge(condition.written_size())?;
        Ok(condition.holds(&|slot: Slot| {
            let at = self.position(slot.component());
            self.members[at].1.value(states[at], slot)
        }))
    }

    fn step(
        &self,
        current: &[State],
        event: Event,
        next: &mut [State],
        budget: &Budget,
    ) -> Result<bool, Stopped> {
        let mut clash = None;
        for (at, (member, machine)) in self.members.iter().enumerate() {
            let (range, is_enforced) =
                (machine.edge_range(current[at], event), self.is_enforced(at));
            let is_owner = *member == self.job.owner;
            let mut target = machine.graph.follow(current[at], event);
            if !range.is_empty() && (!is_enforced || is_branching(&machine.edges[range.clone()])) {
                let mut first = None;
                for edge in range {
                    if !self.holds(&machine.edges[edge].guard, current, budget)? {
                        continue;
                    }
                    let first = *first.get_or_insert(edge);
                    if !is_owner || self.job.task != Objective::FindClash {
                        break;
                    } else if machine.edges[edge].target != machine.edges[first].target {
                        clash = clash.or(Some([first, edge]));
                    }
                }
                target = first.map(|edge| machine.edges[edge].target);
            }
            let stays = target == machine.fault && !self.job.follows_faults_of(*member);
            match target {
                Some(target) if !stays => next[at] = target,
                None if is_enforced => return Ok(false),
                _ => {}
            }
        }
        self.hold_back(current, event, next, budget)?;
        clash.map_or(Ok(true), |edges| Err(Stopped::Clash(edges)))
    }

    /// Takes back the moves of the specs whose rules refuse the event.
    fn hold_back(
        &self,
        current: &[State],
        event: Event,
        next: &mut [State],
        budget: &Budget,
    ) -> Limited<()> {
        for is_after in [false, true] {
            for &at in &self.with_rules {
                let machine = &self.members[at].1;
                for rule in machine.rules.iter().filter(|_| !machine.start_events.contains(event)) {
                    let refuses = match rule {
                        Rule::Allow { events, condition }
                            if !is_after && events.contains(event) =>
                        {
                            !self.holds(condition, current, budget)?
                        }
                        Rule::Never(condition) if is_after => {
                            self.holds(condition, next, budget)?
                        }
                        _ => false,
                    };
                    if refuses {
                        next[at] = current[at];
                    }
                }
            }
        }
        Ok(())
    }
}

/// Numbers keys from 0 as they first come.
fn number<K: std::hash::Hash + Eq>(keys: impl IntoIterator<Item = K>) -> Vec<State> {
    let mut numbers = FxHashMap::default();
    let numbered = |key| {
        let next = numbers.len() as State;
        *numbers.entry(key).or_insert(next)
    };
    keys.into_iter().map(numbered).collect()
}

/// Splits blocks until each event leads from a block to only one. A state that lacks the event
/// may go with either side, which is why the result can beat the minimal automaton.
fn stabilise(
    automaton: &Automaton,
    mut blocks: Vec<State>,
    budget: &Budget,
) -> Limited<Vec<State>> {
    let mut by_event: BTreeMap<Event, Vec<(usize, usize)>> = BTreeMap::new();
    for (source, event, target) in automaton.transitions() {
        budget.charge(1)?;
        by_event.entry(event).or_default().push((source as usize, target as usize));
    }
    let mut count = blocks.iter().max().map_or(0, |last| last + 1);
    loop {
        let before = count;
        for edges in by_event.values() {
            budget.charge(edges.len())?;
            let (mut stays, mut splits) = (FxHashMap::default(), FxHashMap::default());
            let mut moved = Vec::new();
            for &(source, target) in edges {
                let (from, to) = (blocks[source], blocks[target]);
                if *stays.entry(from).or_insert(to) != to {
                    let fresh = count + splits.len() as State;
                    moved.push((source, *splits.entry((from, to)).or_insert(fresh)));
                }
            }
            count += splits.len() as State;
            moved.into_iter().for_each(|(state, block)| blocks[state] = block);
        }
        if count == before {
            return Ok(blocks);
        }
    }
}
