//! The reachable states as a decision diagram.

use std::rc::Rc;

use super::parties::{Ground, Parties, Party};
use super::space::{Dispute, Space};
use super::{Explored, Hint, Method};
use crate::automata::{Alphabet, Budget, Limited, Run};
use crate::mdd::{Layers, Moves, Set, with_stack};
use crate::system::encoding::{Condition, Encoding, Failure, Layout, Scope, race};
use crate::system::{Expr, Role};

pub struct Reachable<'a> {
    encoding: Encoding<'a>,
    moves: Moves,
    states: Layers,
    /// For each transition, and last for the starts, the party behind each of its conditions.
    parties: Vec<Vec<Party>>,
}

impl<'a> Reachable<'a> {
    pub fn new(parties: &Parties, hint: Option<&Hint>, budget: &'a Budget<'a>) -> Limited<Self> {
        let (system, members) = (&parties.system, parties.members());
        let search = |encoding: &mut Encoding<'a>| {
            let (moves, all) = (encoding.legal_moves()?, encoding.diagrams.constant(true));
            let states = encoding.diagrams.reach(&encoding.starts.initial, moves.union, &all)?;
            Ok((moves, encoding.diagrams.layers(&states)?))
        };
        let hinted = hint.and_then(|hint| {
            let scope = Rc::new(Scope::new(system, &members, budget).ok()?);
            let mut encoding =
                Encoding::new(scope.clone(), Layout::in_order(&scope, &hint.order)?, budget);
            let levels = encoding.diagrams.level_count();
            let attempt = || encoding.complete().and_then(|()| search(&mut encoding));
            let found = budget.capped(hint.work, || with_stack(levels, attempt)).ok()?;
            Some((encoding, found))
        });
        let raced = || race(system, &members, usize::MAX, budget, search);
        let (encoding, (moves, states)) = hinted.map_or_else(raced, Ok)?;
        let party = |condition: &Condition| {
            let is_spec = system.components[condition.component].role == Role::Spec;
            let ground = match condition.failure {
                Failure::Fault => Ground::Fault,
                Failure::Impossible if is_spec => Ground::InitialRule,
                Failure::Impossible | Failure::Forbidden => Ground::Refusal,
            };
            parties.party(condition.component, ground).expect("only a party has conditions")
        };
        let all = encoding.transitions.iter().map(|it| &it.conditions[..]);
        let all = all.chain([&encoding.starts.conditions[..]]);
        let parties = all.map(|conditions| conditions.iter().map(party).collect()).collect();
        Ok(Self { encoding, moves, states, parties })
    }

    fn ask<T>(&mut self, question: impl FnOnce(&mut Self) -> Limited<T>) -> Limited<T> {
        with_stack(self.encoding.diagrams.level_count(), || question(self))
    }

    /// Of the `conditions` at a place in [`parties`](Self::parties), those of the `wanted` ones.
    fn of(&self, at: usize, conditions: &[Condition], wanted: &[Party]) -> Vec<Condition> {
        let pairs = conditions.iter().zip(&self.parties[at]);
        pairs.filter(|(_, party)| wanted.contains(party)).map(|(it, _)| it.clone()).collect()
    }

    /// Where a transition is disputed.
    fn disputed(&mut self, at: usize, dispute: Dispute) -> Limited<Set> {
        let transition = self.encoding.transitions[at].clone();
        let objecting = self.of(at, &transition.conditions, dispute.objecting);
        if objecting.is_empty() {
            return Ok(self.encoding.diagrams.constant(false));
        }
        let consenting = self.of(at, &transition.conditions, dispute.consenting);
        let sets = consenting.into_iter().map(|it| it.holds).chain([transition.possible]);
        let offered = self.encoding.diagrams.all(sets)?;
        let accepted = self.encoding.meeting(&objecting, |_| true)?;
        self.encoding.diagrams.minus(&offered, &accepted)
    }

    /// The reachable states in which `goal` holds.
    fn states_with(&mut self, goal: &Expr) -> Limited<Set> {
        let goal = self.encoding.condition(&goal.certainly())?;
        self.encoding.diagrams.and(&goal, self.states.set())
    }
}

impl Space for Reachable<'_> {
    fn is_empty(&self) -> bool {
        self.states.set().is_empty()
    }

    fn explored(&mut self) -> Limited<Explored> {
        let states = self.ask(|this| this.encoding.count(this.states.set(), usize::MAX))?;
        Ok(Explored { method: Method::Symbolic, states })
    }

    fn possible_events(&mut self, wanted: &Alphabet) -> Limited<Alphabet> {
        self.ask(|this| {
            let (encoding, mut events) = (&mut this.encoding, Vec::new());
            for event in wanted.iter() {
                let happens = match encoding.transition(event) {
                    Some(at) => encoding
                        .diagrams
                        .layers_meet(&this.states, &encoding.transitions[at].legal)?,
                    None => encoding.can_start_with(event)?,
                };
                events.extend(happens.then_some(event));
            }
            Ok(events.into_iter().collect())
        })
    }

    fn find_start(&mut self, dispute: Dispute) -> Limited<Option<Run>> {
        self.ask(|this| {
            let (starts, at) = (this.encoding.starts.clone(), this.encoding.transitions.len());
            let objecting = this.of(at, &starts.conditions, dispute.objecting);
            if objecting.iter().all(|it| it.holds.is_full()) {
                return Ok(None);
            }
            let consenting = [dispute.consenting, &[Party::Plant]].concat();
            let consenting = this.of(at, &starts.conditions, &consenting);
            let encoding = &mut this.encoding;
            let offered = encoding.starts_meeting(&starts.candidates, &consenting, |_| true)?;
            let accepted = encoding.starts_meeting(&offered, &objecting, |_| true)?;
            let disputed = encoding.diagrams.minus(&offered, &accepted)?;
            Ok(encoding.diagrams.pick(&disputed).map(|start| encoding.run_to_start(&start)))
        })
    }

    fn find_step(&mut self, dispute: Dispute, events: &Alphabet) -> Limited<Option<Run>> {
        self.ask(|this| {
            let mut ends = Vec::new();
            for event in events.iter() {
                let Some(at) = this.encoding.transition(event) else { continue };
                let disputed = this.disputed(at, dispute)?;
                let diagrams = &mut this.encoding.diagrams;
                if !disputed.is_empty() && diagrams.layers_meet(&this.states, &disputed)? {
                    ends.push((event, disputed));
                }
            }
            this.encoding.run_ending_with(&ends, &this.moves, this.states.set())
        })
    }

    fn reaches(&mut self, goal: &Expr) -> Limited<bool> {
        self.ask(|this| Ok(!this.states_with(goal)?.is_empty()))
    }

    fn find_trap(&mut self, goal: &Expr) -> Limited<Option<Run>> {
        self.ask(|this| {
            let goal = this.states_with(goal)?;
            let (diagrams, states) = (&mut this.encoding.diagrams, this.states.set());
            let backwards = diagrams.inverse(this.moves.union)?;
            let coreachable = diagrams.reach(&goal, backwards, states)?;
            let trapped = diagrams.minus(states, &coreachable)?;
            Ok(this.encoding.run_into(&trapped, &this.moves, states)?.map(|(run, _)| run))
        })
    }
}
