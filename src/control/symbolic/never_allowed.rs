//! The controllable events that the plant can do and the closed loop never allows, on diagrams.
//! One for which the budget finds no run of the plant is left out.

use std::collections::BTreeMap;

use super::{Synthesis, SystemProblem};
use crate::automata::{Alphabet, Budget, Event, Run};
use crate::control::explicit::never_allowed::MOST_EXPLAINED;
use crate::control::{NeverAllowed, Refusal, Supervisor};
use crate::system::encoding::StateSpace;

/// `happening` are the events of the closed loop. `synthesis` made the only supervisor.
pub fn never_allowed(
    problem: &SystemProblem,
    supervisors: &[Supervisor],
    happening: &Alphabet,
    mut synthesis: Option<&mut Synthesis>,
    budget: &Budget,
) -> NeverAllowed {
    let missing = problem.system.after_start(&problem.controllable.difference(happening));
    let mut cuts: BTreeMap<(usize, Run, usize), Vec<Event>> = BTreeMap::new();
    let mut plant = None;
    for event in missing.iter().take_while(|_| !budget.is_spent()) {
        let in_closed_loop =
            synthesis.as_mut().and_then(|it| it.find_refusal(event).ok().flatten());
        let in_plant = || {
            let explore = || StateSpace::new(&problem.system, &problem.plants, budget).ok();
            plant.get_or_insert_with(explore).as_mut()?.find_event(event).ok().flatten()
        };
        let Some(mut run) = in_closed_loop.or_else(in_plant) else { continue };
        let _ =
            budget.charge(supervisors.len() * (run.len() + problem.system.components.len()) * 64);
        let refusals = supervisors.iter().map(|it| it.first_refusal(&problem.system, &run));
        if let Some((at, by)) = refusals.zip(0..).filter_map(|(at, by)| Some((at?, by))).min() {
            run.truncate(at + 1);
            cuts.entry((run.len(), run, by)).or_default().push(event);
        }
    }
    let refusal = |(number, ((_, run, by), events)): (usize, ((_, Run, _), _))| {
        let explainer = synthesis.as_mut().filter(|_| number < MOST_EXPLAINED);
        Refusal { explanation: explainer.and_then(|it| it.explanation(&run)), events, run, by }
    };
    let refusals = cuts.into_iter().enumerate().map(refusal).collect();
    NeverAllowed { is_stuck: happening.is_empty(), refusals }
}
