//! Runs as witnesses. Relations go by the positions of their transitions.

use super::Encoding;
use crate::automata::{Event, Limited, Run};
use crate::mdd::{Moves, Path, Point, Set};
use crate::thresholds::Allowance;

impl Encoding<'_> {
    /// A [path](crate::mdd::Diagrams::path) that is known to exist.
    pub fn path(&mut self, ends: [&Set; 2], moves: &Moves, bound: &Set) -> Limited<Path> {
        let work = self.diagrams.budget().units(Allowance::ShortestSymbolicRun);
        Ok(self.diagrams.path(ends, moves, bound, work)?.expect("a fixed point has shown a path"))
    }

    pub fn events_of(&self, path: &Path) -> Run {
        path.steps.iter().map(|&(at, _)| self.transitions[at].event).collect()
    }

    /// A run from a start into `goal`, and its end. `moves` reach all of `reachable` within it.
    pub fn run_into(
        &mut self,
        goal: &Set,
        moves: &Moves,
        reachable: &Set,
    ) -> Limited<Option<(Run, Point)>> {
        if !self.diagrams.meets(goal, reachable)? {
            return Ok(None);
        }
        let initial = self.diagrams.and(&self.starts.initial, reachable)?;
        let path = self.path([&initial, goal], moves, reachable)?;
        let run = [self.run_to_initial(&path.start)?, self.events_of(&path)].concat();
        Ok(Some((run, path.end().clone())))
    }

    /// A run into one of the sets, and then the event beside that.
    pub fn run_ending_with(
        &mut self,
        ends: &[(Event, Set)],
        moves: &Moves,
        reachable: &Set,
    ) -> Limited<Option<Run>> {
        let sets: Vec<Set> = ends.iter().map(|(_, set)| set.clone()).collect();
        let goal = self.in_any(reachable, &sets)?;
        let Some((mut run, end)) = self.run_into(&goal, moves, reachable)? else { return Ok(None) };
        run.extend(self.last_event(ends, &end));
        Ok(Some(run))
    }

    /// Likewise, by a breadth-first search that needs no reachable states. It is quick only if the
    /// run is short.
    pub fn shortest_run_ending_with(
        &mut self,
        ends: &[(Event, Set)],
        moves: &Moves,
    ) -> Limited<Option<Run>> {
        let goal = self.diagrams.any(ends.iter().map(|(_, set)| set.clone()))?;
        let (initial, everywhere) = (&self.starts.initial, self.diagrams.constant(true));
        let Some(path) = self.diagrams.path([initial, &goal], moves, &everywhere, u64::MAX)? else {
            return Ok(None);
        };
        let mut run = [self.run_to_initial(&path.start)?, self.events_of(&path)].concat();
        run.extend(self.last_event(ends, path.end()));
        Ok(Some(run))
    }

    fn last_event(&self, ends: &[(Event, Set)], end: &Point) -> Option<Event> {
        ends.iter().find(|(_, set)| self.diagrams.contains(set, end)).map(|it| it.0)
    }
}
