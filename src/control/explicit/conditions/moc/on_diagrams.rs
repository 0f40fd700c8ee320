//! MOC on decision diagrams, for a plant whose observations or abstraction are too large to build.
//!
//! One copy of the plant gives the observation, and another the high-level string. A third, the
//! *writer*, has to follow both. If it always can, each pair has a run. Where it cannot, the pair is
//! a counterexample only if no other run writes it.

use super::{Kinds, MocMethod, MocVerdict, MocWitness, Searched};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Ending, Event, History, Limited, Run, find_marked,
    refs,
};
use crate::control::Answer;
use crate::control::explicit::conditions::copies::PlantCopy;
use crate::control::explicit::product_on_diagrams::Composite;
use crate::control::explicit::silent_reach::Continuation;
use crate::system::encoding::Encoding;
use crate::system::{Expr, Role};
use crate::thresholds::Allowance;

/// How the two tapes may take turns within a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turns {
    Any,
    /// A block has events of one tape only. The order is then forced, but some pairs are left out.
    Never,
    ObservationFirst,
    HighFirst,
}

pub fn search(plants: &[&Automaton], kinds: &Kinds, budget: &Budget) -> Limited<MocVerdict> {
    let generators: Vec<Automaton> = plants.iter().map(|&plant| plant.clone().mark_all()).collect();
    if generators.iter().any(Automaton::is_empty) {
        return Ok(Answer::Holds(MocMethod::Decomposability));
    }
    // A writer with events on neither tape can choose badly, and then fails with no counterexample.
    let written = kinds.observable.union(&kinds.high);
    let hide = || Abstraction::new(&refs(&generators), &written, budget);
    let pieces = budget.within(Allowance::MocPieces, hide);
    let pieces = pieces.unwrap_or(Abstraction { parts: generators, history: History::default() });
    for turns in [Turns::Any, Turns::Never, Turns::ObservationFirst, Turns::HighFirst] {
        match (Triple::new(&pieces.refs(), kinds, turns).find_stray(budget)?, turns) {
            (None, Turns::Never) => {}
            (None, Turns::Any) => return Ok(Answer::Holds(MocMethod::Decomposability)),
            (None, _) => return Ok(Answer::Holds(MocMethod::BoundedLag)),
            (Some(runs), _) => {
                if let Some(witness) = confirmed(runs, &pieces, kinds, budget)? {
                    return Ok(Answer::Violated(witness));
                }
            }
        }
    }
    Ok(Answer::Unknown(Searched(None)))
}

/// The pair of two runs of the pieces, if no run writes it.
fn confirmed(
    [run, behind]: [Run; 2],
    pieces: &Abstraction,
    Kinds { observable, high }: &Kinds,
    budget: &Budget,
) -> Limited<Option<MocWitness>> {
    let words = [(observable, &run), (high, &behind)]
        .map(|(events, run)| Automaton::word(events, &events.project(run)));
    if find_marked(&[refs(&words), pieces.refs()].concat(), budget)?.is_some() {
        return Ok(None);
    }
    let lift = |run| pieces.history.lift(run, Ending::Anywhere, budget);
    let runs = lift(&run)?.zip(lift(&behind)?);
    Ok(runs.map(|(run, behind)| MocWitness { run, high: high.project(&behind), behind }))
}

struct Triple {
    all: Composite,
    /// The copies that give the observation and the high-level string.
    givers: [PlantCopy; 2],
    /// For each event that the writer shares, where the others can do it, and where the writer can.
    offers: Vec<(Event, [Expr; 2])>,
    /// The writer's own events.
    unwritten: Alphabet,
}

impl Triple {
    fn new(plants: &[&Automaton], kinds: &Kinds, turns: Turns) -> Self {
        let (events, mut all) = (Alphabet::of(plants.iter().copied()), Composite::default());
        let written = kinds.observable.union(&kinds.high);
        let writer = PlantCopy::add(&mut all, plants, |_| 0);
        let givers = [(&kinds.observable, 1), (&kinds.high, 2)].map(|(shared, own)| {
            PlantCopy::add(&mut all, plants, |event| if shared.contains(event) { 0 } else { own })
        });
        let mut others = all.add(Role::Plant, turns.automaton(kinds).into_iter());
        others.extend(givers.iter().flat_map(|it| &it.parts));
        let offer = |event| {
            (event, [all.enabling(&others, event), writer.goal(&all, Continuation::Event(event))])
        };
        let offers = written.intersection(&events).iter().map(offer).collect();
        Self { all, givers, offers, unwritten: events.difference(&written) }
    }

    /// The runs of the two givers, up to a last event that the writer cannot follow.
    fn find_stray(&self, budget: &Budget) -> Limited<Option<[Run; 2]>> {
        let run = self.all.on_best_order(budget, |encoding| self.stray_run(encoding))?;
        Ok(run.map(|run| self.givers.each_ref().map(|giver| giver.run(&run))))
    }

    fn stray_run(&self, encoding: &mut Encoding) -> Limited<Option<Run>> {
        let (moves, everywhere) = (encoding.legal_moves()?, encoding.diagrams.constant(true));
        let own = encoding.transitions.iter().filter(|it| self.unwritten.contains(it.event));
        let own = encoding.diagrams.unite(own.map(|it| it.relation))?;
        let (backwards, mut ends) = (encoding.diagrams.inverse(own)?, Vec::new());
        for (event, [offered, enabled]) in &self.offers {
            let (offered, enabled) = (encoding.condition(offered)?, encoding.condition(enabled)?);
            let follows = encoding.diagrams.reach(&enabled, backwards, &everywhere)?;
            ends.push((*event, encoding.diagrams.minus(&offered, &follows)?));
        }
        // Most counterexamples are short, and the states of three copies are costly to collect.
        let budget = encoding.diagrams.budget();
        let nearby = || encoding.shortest_run_ending_with(&ends, &moves);
        if let Some(found) = budget.attempt(budget.units(Allowance::MocShortRun), nearby)? {
            return Ok(found);
        }
        let initial = &encoding.starts.initial;
        let reachable = encoding.diagrams.reach(initial, moves.union, &everywhere)?;
        encoding.run_ending_with(&ends, &moves, &reachable)
    }
}

impl Turns {
    /// In state 1 the block has an event that is only observable, and in 2 one that is only high-level.
    fn automaton(self, kinds: &Kinds) -> Option<Automaton> {
        let changes: &[_] = match self {
            Self::Any => return None,
            Self::Never => &[],
            Self::ObservationFirst => &[(1, 2)],
            Self::HighFirst => &[(2, 1)],
        };
        let (written, mut edges) = (kinds.observable.union(&kinds.high), Vec::new());
        for event in written.iter() {
            let to =
                if kinds.is_both(event) { 0 } else { 1 + u32::from(kinds.high.contains(event)) };
            let may_follow =
                |&from: &u32| from == 0 || to == 0 || from == to || changes.contains(&(from, to));
            edges.extend((0..3).filter(may_follow).map(|from| (from, event, to)));
        }
        Some(Automaton::from_transitions(&written, 3, edges, |_| true))
    }
}
