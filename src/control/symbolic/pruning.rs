//! The fixed point of synthesis (Ramadge and Wonham 1987; Ouedraogo, Kumar, Malik and Åkesson 2011).
//!
//! It drops the states where a forced event is illegal, and then, until none is left, those that
//! reach no marked state. With each state go those that forced events lead to it, and those with
//! the same view. That leaves the supremal controllable and normal language.

use super::Problem;
use super::observers::{Knowledge, Uncertainty};
use crate::automata::Limited;
use crate::diagrams::{Moves, Relation, Set};
use crate::system::encoding::Encoding;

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
        problem: &Problem,
        uncertainty: &Uncertainty,
    ) -> Limited<Self> {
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
        kept = encoding.diagrams.reach(&initial, moves.union, &kept)?;
        let mut is_reachable = true;
        let mut causes = encoding.in_any(&kept, &illegal)?;
        let mut rounds = Vec::new();
        while rounds.is_empty() || !causes.is_empty() {
            let dropped = encoding.diagrams.reach(&causes, unavoidable_backwards, &kept)?;
            kept = encoding.diagrams.minus(&kept, &dropped)?;
            is_reachable &= dropped.is_empty();
            rounds.push(Round { causes, dropped });
            if !encoding.diagrams.meets(&kept, &initial)? {
                break;
            }
            let marked = encoding.marked(&kept)?;
            let coreachable = encoding.diagrams.reach(&marked, backwards, &kept)?;
            causes = encoding.diagrams.minus(&kept, &coreachable)?;
        }
        let closed_loop = if is_reachable {
            kept
        } else {
            encoding.diagrams.reach(&initial, moves.union, &kept)?
        };
        Ok(Self { knowledge, moves, unavoidable, rounds, closed_loop })
    }
}
