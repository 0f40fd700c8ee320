//! The fixed point of synthesis (Ramadge and Wonham 1987; Ouedraogo, Kumar, Malik and Åkesson 2011).
//!
//! It drops the states where a forced event is illegal, and then, until none is left, those that
//! reach no marked state. With each state go those that forced events lead to it, and those with
//! the same view. That leaves the supremal controllable and normal language.

use super::SystemProblem;
use super::observers::{Knowledge, Uncertainty};
use crate::automata::Limited;
use crate::mdd::{Moves, Relation, Set};
use crate::system::encoding::Encoding;
use crate::thresholds::Allowance;

/// One round of dropping states.
#[derive(Clone)]
pub struct Round {
    /// In the first round, where a forced event is illegal. In a later one, the states that block.
    pub causes: Set,
    pub dropped: Set,
}

pub struct Pruning {
    pub knowledge: Knowledge,
    /// For each transition, its legal steps, less those that look like an illegal one.
    pub moves: Moves,
    /// For each transition its steps if it is forced, and then a change to a state with the same
    /// view for each cluster.
    pub unavoidable: Moves,
    pub rounds: Vec<Round>,
    pub closed_loop: Set,
}

impl Pruning {
    pub fn new(
        encoding: &mut Encoding,
        problem: &SystemProblem,
        uncertainty: &Uncertainty,
    ) -> Limited<Self> {
        encoding.hide_starts(&problem.observable)?;
        let knowledge = uncertainty.encode(encoding)?;
        let (mut each, mut forced, mut illegal) = (Vec::new(), Vec::new(), Vec::new());
        for transition in encoding.transitions.clone() {
            let mut relation = transition.relation;
            if !problem.can_disable(transition.event) {
                illegal.push(encoding.diagrams.minus(&transition.possible, &transition.legal)?);
            } else if !knowledge.fitting.is_empty() {
                let refused = encoding.diagrams.minus(&transition.possible, &transition.legal)?;
                let refused = knowledge.views(encoding, &refused)?;
                let allowed = encoding.diagrams.minus(&transition.legal, &refused)?;
                relation = encoding.relation(transition.effects.iter(), &allowed)?;
            }
            each.push(relation);
            forced.push(if problem.can_disable(transition.event) {
                Relation::EMPTY
            } else {
                relation
            });
        }
        forced.extend(&knowledge.alike);
        let (moves, unavoidable) =
            (encoding.diagrams.moves(each)?, encoding.diagrams.moves(forced)?);
        let backwards = encoding.diagrams.inverse(moves.union)?;
        let unavoidable_backwards = encoding.diagrams.inverse(unavoidable.union)?;

        let initial = encoding.starts.initial.clone();
        let mut kept = encoding.diagrams.all(knowledge.fitting.iter().cloned())?;
        let first_round = |encoding: &mut Encoding, within: &Set| {
            let causes = encoding.in_any(within, &illegal)?;
            let dropped = encoding.diagrams.reach(&causes, unavoidable_backwards, within)?;
            Limited::Ok(Round { causes, dropped })
        };
        // Either of the first two searches can be far the cheaper, and it narrows the other.
        let budget = encoding.diagrams.budget();
        let first_turns = [Allowance::FirstEarlyDropping, Allowance::FirstEarlyReaching];
        let mut turns = first_turns.map(|allowance| budget.units(allowance).max(1));
        let (first, mut is_reachable) = loop {
            if let Some(round) = budget.attempt(turns[0], || first_round(encoding, &kept))? {
                kept = encoding.diagrams.minus(&kept, &round.dropped)?;
                kept = encoding.diagrams.reach(&initial, moves.union, &kept)?;
                break (round, true);
            }
            let search = || encoding.diagrams.reach(&initial, moves.union, &kept);
            if let Some(reachable) = budget.attempt(turns[1], search)? {
                let round = first_round(encoding, &reachable)?;
                kept = encoding.diagrams.minus(&reachable, &round.dropped)?;
                let is_reachable = round.dropped.is_empty();
                break (round, is_reachable);
            }
            turns = turns.map(|work| work.saturating_mul(4));
        };
        let mut rounds = vec![first];
        while encoding.diagrams.meets(&kept, &initial)? {
            let marked = encoding.marked(&kept)?;
            let coreachable = encoding.diagrams.reach(&marked, backwards, &kept)?;
            let causes = encoding.diagrams.minus(&kept, &coreachable)?;
            if causes.is_empty() {
                break;
            }
            let dropped = encoding.diagrams.reach(&causes, unavoidable_backwards, &kept)?;
            kept = encoding.diagrams.minus(&kept, &dropped)?;
            // If only blocking states were dropped, every other state keeps its way to a marked
            // one, and its way from the start.
            let is_last = dropped == causes;
            is_reachable &= is_last;
            rounds.push(Round { causes, dropped });
            if is_last {
                break;
            }
        }
        let closed_loop = if is_reachable {
            kept
        } else {
            encoding.diagrams.reach(&initial, moves.union, &kept)?
        };
        Ok(Self { knowledge, moves, unavoidable, rounds, closed_loop })
    }
}
