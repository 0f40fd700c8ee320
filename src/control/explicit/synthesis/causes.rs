//! Why synthesis ruled a run out: the chain of causes, read back from the ranks.

use super::state_space::{Extent, FORBIDDEN, StateSpace};
use super::{Ranks, StateEstimates};
use crate::automata::{Automaton, Budget, Edge, Event, Limited, Run, State, find_marked, refs};
use crate::control::EventAttributes;
use crate::thresholds::Allowance;

/// Why a run must be ruled out, given that the run that the cause leads to must be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The plant can go on with an event that no supervisor can prevent.
    Forced(Event),
    /// This other run looks the same.
    Alike(Run),
    /// No marked state can be reached but through runs that are ruled out, and the shortest way that
    /// was found begins with these events.
    Detour(Run),
}

/// What is wrong with the run at which a chain of causes ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChainEnd {
    /// A spec forbids the last event.
    Forbidden,
    /// The specs leave no way to a marked state.
    Blocks,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub causes: Vec<Cause>,
    /// The run that the last cause leads to.
    pub run: Run,
    pub end: ChainEnd,
}

/// Both passes of a synthesis, kept for questions.
pub struct Reasons<'a> {
    attributes: &'a EventAttributes,
    space: StateSpace,
    /// The plants and specs, if exploring stopped at lost states.
    unexplored: Option<Vec<Automaton>>,
    second: Option<(StateEstimates, Ranks)>,
}

impl<'a> Reasons<'a> {
    pub fn new(
        plants: &[&Automaton],
        specs: &[&Automaton],
        attributes: &'a EventAttributes,
        budget: &Budget,
    ) -> Limited<Self> {
        let explore =
            |extent| Ok((StateSpace::explore(plants, specs, attributes, extent, budget)?, extent));
        let whole: Limited<_> =
            budget.within(Allowance::WholeStateSpace, || explore(Extent::Whole));
        let (space, extent) = whole.or_else(|_| explore(Extent::UpToLostStates))?;
        let second = space.second_pass(attributes, budget)?;
        let parts = || plants.iter().chain(specs).map(|&part| part.clone()).collect();
        Ok(Self { attributes, space, unexplored: (extent != Extent::Whole).then(parts), second })
    }

    /// Why the supervisor does not allow `run`, or `None` if it does. `run` is a run of the plant,
    /// and the supervisor allows each shorter prefix.
    pub fn against(&self, run: &[Event], budget: &Budget) -> Limited<Option<Chain>> {
        let mut chain = Chain { causes: Vec::new(), run: run.to_vec(), end: ChainEnd::Forbidden };
        if let Some((estimates, ranks)) = &self.second
            && !self.follow_second_pass(&mut chain, estimates, ranks, budget)?
        {
            return Ok(None);
        }
        let StateSpace { graph, ranks } = &self.space;
        let mut state = graph.after(&chain.run).unwrap_or(FORBIDDEN);
        if ranks.is_alive(state) {
            return Ok(None);
        }
        while state != FORBIDDEN {
            let way = |run: &[Event]| self.way_to_finish(run, state, budget);
            match self.step(&mut chain, (graph, ranks), state, way, budget)? {
                Some(next) => state = next,
                None => return Ok(Some(Chain { end: ChainEnd::Blocks, ..chain })),
            }
        }
        Ok(Some(chain))
    }

    /// How plants and specs can go on to a marked state after `run`, which leads to `state`.
    fn way_to_finish(&self, run: &[Event], state: State, budget: &Budget) -> Limited<Option<Run>> {
        let graph = &self.space.graph;
        let is_legal = |_, edge: Edge| edge.target != FORBIDDEN;
        if let Some((way, _)) = graph.shortest_way(state, is_legal, |end| graph.is_marked(end)) {
            return Ok(Some(way));
        }
        // The way may lie behind a state at which exploring stopped.
        let onward = |part: &Automaton| Some(part.starting_at(part.after(run)?));
        let parts = self.unexplored.as_ref().and_then(|parts| parts.iter().map(onward).collect());
        parts.map_or(Ok(None), |parts: Vec<_>| find_marked(&refs(&parts), budget))
    }

    /// Extends the chain to a run that the first pass rules out. `false` if the run is allowed.
    fn follow_second_pass(
        &self,
        chain: &mut Chain,
        estimates: &StateEstimates,
        ranks: &Ranks,
        budget: &Budget,
    ) -> Limited<bool> {
        let graph = &estimates.graph;
        let Some(mut state) = graph.after(&chain.run) else { return Ok(true) };
        if ranks.is_alive(state) {
            return Ok(false);
        }
        let first_pass_target =
            |state, event| self.space.graph.target(estimates.source_state(state), event);
        while Some(state) != estimates.trap {
            let first = estimates.alike(state).min_by_key(|&other| ranks.rank(other));
            if let Some(other) = first.filter(|&other| ranks.rank(other) < ranks.rank(state)) {
                chain.run = estimates.run_alike(&chain.run, other, budget)?;
                chain.causes.push(Cause::Alike(chain.run.clone()));
                state = other;
            }
            let StateSpace { graph: first, ranks: kept } = &self.space;
            let usable = |_, edge: Edge| kept.is_alive(edge.target);
            let start = estimates.source_state(state);
            let way = |_: &[Event]| {
                Ok(first
                    .shortest_way(start, usable, |end| first.is_marked(end))
                    .map(|(way, _)| way))
            };
            state = self
                .step(chain, (graph, ranks), state, way, budget)?
                .expect("a state that the first pass kept has a way to a marked state");
        }
        let is_bad = |target: Option<State>| target.is_some_and(|t| !self.space.ranks.is_alive(t));
        if let Some((&event, before)) = chain.run.split_last()
            && let Some(source) = graph.after(before)
            && !is_bad(first_pass_target(source, event))
            && let Some(other) =
                estimates.alike(source).find(|&s| is_bad(first_pass_target(s, event)))
        {
            chain.run = estimates.run_alike(before, other, budget)?;
            chain.run.push(event);
            chain.causes.push(Cause::Alike(chain.run.clone()));
        }
        Ok(true)
    }

    /// Moves from a dropped state to one that was dropped earlier: by a forced event, or else as
    /// far along its `way` to finish as it takes.
    fn step(
        &self,
        chain: &mut Chain,
        (graph, ranks): (&Automaton, &Ranks),
        state: State,
        way: impl FnOnce(&[Event]) -> Limited<Option<Run>>,
        budget: &Budget,
    ) -> Limited<Option<State>> {
        let is_earlier = |other| ranks.rank(other) < ranks.rank(state);
        let forced =
            graph.edges(state).iter().filter(|edge| !self.attributes.can_disable(edge.event));
        let worst = forced.min_by_key(|edge| ranks.rank(edge.target));
        if let Some(edge) = worst.filter(|edge| is_earlier(edge.target)) {
            chain.causes.push(Cause::Forced(edge.event));
            chain.run.push(edge.event);
            return Ok(Some(edge.target));
        }
        budget.charge(graph.state_count() / 64)?;
        let Some(mut way) = way(&chain.run)? else { return Ok(None) };
        let mut next = state;
        let length = way.iter().position(|&event| {
            next = graph.target(next, event).unwrap_or(next);
            is_earlier(next)
        });
        way.truncate(1 + length.expect("a state is dropped only once each way to finish is cut"));
        chain.run.extend(&way);
        chain.causes.push(Cause::Detour(way));
        Ok(Some(next))
    }
}
