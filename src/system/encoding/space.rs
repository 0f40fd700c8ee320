//! Questions about components that run together, each answered with a run.

use super::race::race;
use super::{BigUint, Bounded};
use super::{Condition, Encoding, Failure};
use crate::automata::{Alphabet, Budget, Event, Limited, Run};
use crate::mdd::{Moves, Set, with_stack};
use crate::system::{ComponentId, Expr, System};

/// The states that the members reach by steps that none of them objects to.
/// A run is a shortest one if that is affordable.
pub struct StateSpace<'a> {
    encoding: Encoding<'a>,
    moves: Moves,
    reachable: Set,
}

impl<'a> StateSpace<'a> {
    pub fn new(system: &System, members: &[ComponentId], budget: &'a Budget<'a>) -> Bounded<Self> {
        let end = system.components.len();
        let (encoding, (moves, reachable)) = race(system, members, end, budget, |encoding| {
            let (moves, all) = (encoding.legal_moves()?, encoding.diagrams.constant(true));
            let reachable = encoding.diagrams.reach(&encoding.starts.initial, moves.union, &all)?;
            Ok((moves, reachable))
        })?;
        Ok(Self { encoding, moves, reachable })
    }

    fn ask<T>(&mut self, question: impl FnOnce(&mut Self) -> Limited<T>) -> Bounded<T> {
        let answer = with_stack(self.encoding.diagrams.level_count(), || question(self));
        answer.map_err(|exhausted| self.encoding.blame(exhausted, usize::MAX))
    }

    /// The combinations of states and values, once started.
    pub fn states(&mut self) -> Bounded<BigUint> {
        self.states_before(usize::MAX)
    }

    /// Likewise, but only of the components before `end`.
    pub fn states_before(&mut self, end: ComponentId) -> Bounded<BigUint> {
        self.ask(|this| this.encoding.count(&this.reachable, end))
    }

    /// A run to a state from which the first of two ways is open, and the second is not. A way is a
    /// goal, and the events that may lead to it.
    pub fn find_one_way_only(&mut self, ways: &[(Expr, Alphabet); 2]) -> Bounded<Option<Run>> {
        self.ask(|this| {
            let (encoding, mut open) = (&mut this.encoding, Vec::new());
            for (goal, events) in ways {
                let steps = encoding.transitions.iter().filter(|it| events.contains(it.event));
                let steps = encoding.diagrams.unite(steps.map(|it| it.relation))?;
                let (backwards, goal) =
                    (encoding.diagrams.inverse(steps)?, encoding.condition(goal)?);
                let goal = encoding.diagrams.and(&goal, &this.reachable)?;
                open.push(encoding.diagrams.reach(&goal, backwards, &this.reachable)?);
            }
            let only_first = encoding.diagrams.minus(&open[0], &open[1])?;
            Ok(encoding.run_into(&only_first, &this.moves, &this.reachable)?.map(|(run, _)| run))
        })
    }

    /// Those that happen in some run, start events aside.
    pub fn possible_events(&mut self) -> Bounded<Alphabet> {
        self.ask(|this| {
            let Encoding { diagrams, transitions, .. } = &mut this.encoding;
            let (layers, mut events) = (diagrams.layers(&this.reachable)?, Vec::new());
            for transition in transitions {
                events.extend(
                    diagrams.layers_meet(&layers, &transition.legal)?.then_some(transition.event),
                );
            }
            Ok(events.into_iter().collect())
        })
    }

    /// A run to a state from which no marked state can be reached. `None` means nonblocking.
    pub fn find_block(&mut self) -> Bounded<Option<Run>> {
        self.ask(|this| {
            let marked = this.encoding.marked(&this.reachable)?;
            this.run_away_from(&marked)
        })
    }

    /// Like [`find_block`](Self::find_block), but a fault that no member prevents blocks too, as it
    /// does in an unfolded plant.
    pub fn find_dead_end(&mut self) -> Bounded<Option<Run>> {
        self.find_fault()?.map_or_else(|| self.find_block(), |run| Ok(Some(run)))
    }

    /// A run to where `condition` holds. It may read the members and what they read.
    pub fn find_state(&mut self, condition: &Expr) -> Bounded<Option<Run>> {
        self.ask(|this| {
            let goal = this.encoding.condition(&condition.certainly())?;
            this.encoding
                .run_into(&goal, &this.moves, &this.reachable)
                .map(|it| it.map(|(run, _)| run))
        })
    }

    /// A run that ends with `event`, which is no start event.
    pub fn find_event(&mut self, event: Event) -> Bounded<Option<Run>> {
        self.ask(|this| {
            let enabled = this
                .encoding
                .transition(event)
                .map(|at| this.encoding.transitions[at].legal.clone());
            this.run_ending_with(&Vec::from_iter(enabled.map(|set| (event, set))))
        })
    }

    /// A start, or a run that ends with one of `events`, to which some of the `judges` object and
    /// no other member does. The judges are members.
    ///
    /// This is language inclusion. To compare two closed loops, add both
    /// [supervisors](crate::system::Guards::append_to) and let one judge. With the specs as judges it is
    /// safety, and with a controller and the uncontrollable events it is controllability.
    pub fn find_objection(
        &mut self,
        judges: &[ComponentId],
        events: &Alphabet,
    ) -> Bounded<Option<Run>> {
        let judges: rustc_hash::FxHashSet<_> = judges.iter().collect();
        self.ask(|this| this.run_failing(events, |condition| judges.contains(&condition.component)))
    }

    /// A run whose last step leaves a range or needs an undefined value, and that is legal otherwise.
    pub fn find_fault(&mut self) -> Bounded<Option<Run>> {
        let events = self.encoding.transitions.iter().map(|it| it.event).collect();
        self.ask(|this| this.run_failing(&events, |condition| condition.failure == Failure::Fault))
    }

    fn run_away_from(&mut self, goal: &Set) -> Limited<Option<Run>> {
        let diagrams = &mut self.encoding.diagrams;
        let backwards = diagrams.inverse(self.moves.union)?;
        let coreachable = diagrams.reach(goal, backwards, &self.reachable)?;
        let trapped = diagrams.minus(&self.reachable, &coreachable)?;
        Ok(self.encoding.run_into(&trapped, &self.moves, &self.reachable)?.map(|(run, _)| run))
    }

    /// A run whose end fails some of the `selected` conditions, and no other.
    fn run_failing(
        &mut self,
        events: &Alphabet,
        selected: impl Fn(&Condition) -> bool,
    ) -> Limited<Option<Run>> {
        let (encoding, mut ends) = (&mut self.encoding, Vec::new());
        let starts = encoding.starts.clone();
        let offered =
            encoding.starts_meeting(&starts.candidates, &starts.conditions, |it| !selected(it))?;
        let refused = encoding.diagrams.minus(&offered, &starts.legal)?;
        if let Some(start) = encoding.diagrams.pick(&refused) {
            return Ok(Some(encoding.run_to_start(&start)));
        }
        for transition in encoding.transitions.clone() {
            if events.contains(transition.event) && transition.conditions.iter().any(&selected) {
                let offered = encoding.meeting(&transition.conditions, |it| !selected(it))?;
                ends.push((
                    transition.event,
                    encoding.diagrams.minus(&offered, &transition.legal)?,
                ));
            }
        }
        self.run_ending_with(&ends)
    }

    fn run_ending_with(&mut self, ends: &[(Event, Set)]) -> Limited<Option<Run>> {
        self.encoding.run_ending_with(ends, &self.moves, &self.reachable)
    }
}
