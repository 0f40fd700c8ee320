//! Why synthesis ruled a run out: the chain of causes, read back from the rounds of pruning.

use super::Synthesis;
use crate::automata::{Event, Limited, Run};
use crate::control::{Cause, Chain, ChainEnd};
use crate::mdd::{Moves, Point, Relation, Set};

/// A chain so far, with the starts that look like that of its run, and the end of its run.
struct PartialChain {
    chain: Chain,
    start: Set,
    end: Point,
}

impl Synthesis<'_> {
    pub(super) fn chain_against(&mut self, run: &[Event]) -> Limited<Option<(Run, Chain)>> {
        let encoding = &mut self.encoding;
        let steps = encoding.scope.system.after_start(&run.iter().copied().collect()).project(run);
        let starts = encoding.starts_of(run)?;
        let legal = encoding.diagrams.and(&starts, &encoding.starts.legal)?;
        let kept = encoding.diagrams.and(&legal, &self.pruning.closed_loop)?;
        let illegal = encoding.diagrams.and(&starts, &encoding.starts.forbidden)?;
        let forbidden = |run: &[Event]| Chain {
            causes: Vec::new(),
            run: run.to_vec(),
            end: ChainEnd::Forbidden,
        };
        let Some(start) = [&kept, &legal, &illegal, &starts]
            .into_iter()
            .find_map(|it| encoding.diagrams.pick(it))
        else {
            return Ok(Some((run.to_vec(), forbidden(run))));
        };
        let begun = encoding.run_to_start(&start);
        let is_complete = begun.len() + steps.len() == run.len();
        let run = if is_complete { run.to_vec() } else { [&begun[..], &steps].concat() };
        let alike = encoding.starts_alike(&start)?;
        if legal.is_empty() {
            let mut chain = forbidden(&run);
            let others = encoding.diagrams.and(&alike, &encoding.starts.forbidden)?;
            if let Some(other) = encoding.diagrams.pick(&others).filter(|_| illegal.is_empty()) {
                chain.run = encoding.run_to_start(&other);
                chain.causes.push(Cause::Alike(chain.run.clone()));
            }
            return Ok(Some((run, chain)));
        }
        let mut partial = PartialChain { chain: forbidden(&run), start: alike, end: start };
        partial.chain.run.truncate(run.len() - steps.len().min(1));
        for (at, &event) in steps.iter().enumerate() {
            let next = self.successor(&partial.end, event)?;
            let Some(next) = next else {
                if at + 1 == steps.len() && run.last() == Some(&event) {
                    self.end_with_refusal(&mut partial, event)?;
                }
                return Ok(Some((run, partial.chain)));
            };
            partial.end = next;
        }
        partial.chain.run.clone_from(&run);
        if self.encoding.diagrams.contains(&self.pruning.closed_loop, &partial.end) {
            return Ok(None);
        }
        while self.extend(&mut partial)? {}
        Ok(Some((run, partial.chain)))
    }

    /// `None` if the step is illegal, or looks like one that is.
    fn successor(&mut self, state: &Point, event: Event) -> Limited<Option<Point>> {
        let relation = self
            .encoding
            .transition(event)
            .map_or(Relation::EMPTY, |at| self.pruning.moves.each[at]);
        let diagrams = &mut self.encoding.diagrams;
        let here = diagrams.singleton(state)?;
        diagrams.image(&here, relation).map(|next| diagrams.pick(&next))
    }

    fn round_of(&self, state: &Point) -> Option<usize> {
        self.pruning
            .rounds
            .iter()
            .position(|round| self.encoding.diagrams.contains(&round.dropped, state))
    }

    /// Leads from a dropped state to one that was dropped in an earlier round. Returns `false` if
    /// it has ended the chain instead.
    fn extend(&mut self, partial: &mut PartialChain) -> Limited<bool> {
        let number = self
            .round_of(&partial.end)
            .expect("a step out of the closed loop is to a dropped state");
        let round = self.pruning.rounds[number].clone();
        let mut goal = round.causes.clone();
        if number == 0 {
            // Past a view with an illegal step, a state with the same view need not have a run.
            goal = self.encoding.diagrams.exists(&goal, &self.pruning.knowledge.hidden)?;
        }
        let here = self.encoding.diagrams.singleton(&partial.end)?;
        let path = self.encoding.path([&here, &goal], &self.pruning.unavoidable, &round.dropped)?;
        let transitions = self.encoding.transitions.len();
        for steps in path.steps.chunk_by(|a, b| a.0.min(b.0) >= transitions) {
            let (at, state) = &steps[steps.len() - 1];
            if let Some(transition) = self.encoding.transitions.get(*at) {
                partial.chain.causes.push(Cause::Forced(transition.event));
                partial.chain.run.push(transition.event);
                partial.end = state.clone();
            } else {
                let other = self.encoding.diagrams.singleton(state)?;
                self.move_to_alike(partial, &other, None)?;
            }
        }
        if number > 0 {
            return self.take_detour(partial, number);
        }
        self.move_to_alike(partial, &round.causes, None)?;
        let diagrams = &self.encoding.diagrams;
        let mut forced =
            self.encoding.transitions.iter().filter(|it| !self.problem.can_disable(it.event));
        let illegal = forced.find(|it| {
            diagrams.contains(&it.possible, &partial.end)
                && !diagrams.contains(&it.legal, &partial.end)
        });
        let event = illegal.expect("the first round drops states for that").event;
        partial.chain.causes.push(Cause::Forced(event));
        partial.chain.run.push(event);
        Ok(false)
    }

    /// From a state that blocks in round `number`, follows a legal way to a marked state until it
    /// is cut. Returns `false` if that has ended the chain.
    fn take_detour(&mut self, partial: &mut PartialChain, number: usize) -> Limited<bool> {
        let encoding = &mut self.encoding;
        let (moves, all) = (encoding.legal_moves()?, encoding.diagrams.constant(true));
        let here = encoding.diagrams.singleton(&partial.end)?;
        let ahead = encoding.diagrams.reach(&here, moves.union, &all)?;
        let marked = encoding.marked(&ahead)?;
        if marked.is_empty() {
            partial.chain.end = ChainEnd::Blocks;
            return Ok(false);
        }
        let path = encoding.path([&here, &marked], &moves, &ahead)?;
        let mut way = Run::new();
        for event in self.encoding.events_of(&path) {
            way.push(event);
            let Some(next) = self.successor(&partial.end, event)? else {
                partial.chain.causes.push(Cause::Detour(way));
                self.end_with_refusal(partial, event)?;
                return Ok(false);
            };
            partial.chain.run.push(event);
            partial.end = next;
            if self.round_of(&partial.end).is_some_and(|round| round < number) {
                partial.chain.causes.push(Cause::Detour(way));
                return Ok(true);
            }
        }
        unreachable!("a state blocks only once each way to a marked state is cut")
    }

    /// Ends the chain with `event`, which is illegal here or after a run that looks the same.
    fn end_with_refusal(&mut self, partial: &mut PartialChain, event: Event) -> Limited<()> {
        if let Some(at) = self.encoding.transition(event) {
            let transition = &self.encoding.transitions[at];
            let illegal = self.encoding.diagrams.minus(&transition.possible, &transition.legal)?;
            self.move_to_alike(partial, &illegal, Some(event))?;
        }
        partial.chain.run.push(event);
        Ok(())
    }

    /// Unless the run ends in `goal`, changes to a legal one that looks the same and does. The cause
    /// shows it with `next` appended.
    fn move_to_alike(
        &mut self,
        partial: &mut PartialChain,
        goal: &Set,
        next: Option<Event>,
    ) -> Limited<()> {
        if self.encoding.diagrams.contains(goal, &partial.end) {
            return Ok(());
        }
        let encoding = &mut self.encoding;
        let all = encoding.diagrams.constant(true);
        let is_seen = |event| self.problem.observable.contains(event);
        let unseen = encoding
            .transitions
            .iter()
            .map(|it| if is_seen(it.event) { Relation::EMPTY } else { it.relation });
        let unseen: Moves = encoding.diagrams.moves(unseen.collect())?;
        let seen = partial.chain.run.iter().filter(|&&event| is_seen(event));
        let seen: Vec<usize> = seen.filter_map(|&event| encoding.transition(event)).collect();

        // Before and after the unobservable steps that follow each observable one.
        let mut stages = vec![[
            partial.start.clone(),
            encoding.diagrams.reach(&partial.start, unseen.union, &all)?,
        ]];
        for &at in &seen {
            let entered = encoding
                .diagrams
                .image(&stages[stages.len() - 1][1], encoding.transitions[at].relation)?;
            let closed = encoding.diagrams.reach(&entered, unseen.union, &all)?;
            stages.push([entered, closed]);
        }
        if !encoding.diagrams.meets(&stages[seen.len()][1], goal)? {
            return Ok(());
        }
        let (mut goal, mut reversed) = (goal.clone(), Run::new());
        for (stage, [entered, closed]) in stages.iter().enumerate().rev() {
            let path = encoding.path([entered, &goal], &unseen, closed)?;
            if stage == seen.len() {
                partial.end = path.end().clone();
            }
            reversed.extend(encoding.events_of(&path).iter().rev());
            if let Some(&at) = seen[..stage].last() {
                let here = encoding.diagrams.singleton(&path.start)?;
                goal = encoding.diagrams.preimage(&here, encoding.transitions[at].relation)?;
                reversed.push(encoding.transitions[at].event);
            } else {
                reversed.extend(encoding.run_to_start(&path.start).iter().rev());
            }
        }
        partial.chain.run = reversed.into_iter().rev().collect();
        partial
            .chain
            .causes
            .push(Cause::Alike(partial.chain.run.iter().copied().chain(next).collect()));
        Ok(())
    }
}
