//! The controllable events that the plant can do and the closed loop never allows.
//!
//! An event is reported only with a proof that it never happens and a run of the plant that has it.
//! One that the budget leaves undecided is left out.

mod reachability;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{AutomataProblem, explain};
use crate::automata::{Alphabet, Automaton, Budget, Event, Run, clusters};
use crate::control::Explanation;
use crate::thresholds::Allowance;
use reachability::{Survey, locally_possible, run_to, walk};

/// Each explanation is a synthesis of its own, so only this many refusals get one.
pub const MOST_EXPLAINED: usize = 16;

/// A nonempty supervisor, with what it was made from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enforcer {
    pub supervisor: Arc<Automaton>,
    pub problem: Arc<AutomataProblem>,
    pub high: Alphabet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NeverAllowed {
    /// Whether the closed loop can do no event at all.
    pub is_stuck: bool,
    /// The shortest run first.
    pub refusals: Vec<Refusal>,
}

/// Where a supervisor cuts off the plant's way to some events that are never allowed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub events: Vec<Event>,
    /// A run of the plant, of which the closed loop allows all but the last event.
    pub run: Run,
    /// The index of a supervisor that disables that event.
    pub by: usize,
    /// `None` if it was not worth its cost.
    pub explanation: Option<Explanation>,
}

/// The work that each way of deciding gets, before the next takes over.
#[derive(Clone, Copy)]
struct Effort {
    walk: u64,
    survey: u64,
    /// For all the events that only a search of their own can decide.
    one_by_one: u64,
}

/// `whole` has all plants.
pub fn never_allowed(
    whole: &AutomataProblem,
    enforcers: &[Enforcer],
    budget: &Budget,
) -> NeverAllowed {
    budget.begin("looking for events that are never allowed");
    let supervisors: Vec<&Automaton> = enforcers.iter().map(|it| &*it.supervisor).collect();
    let effort = Effort {
        walk: budget.units(Allowance::EventWalk),
        survey: budget.units(Allowance::EventSurvey),
        one_by_one: budget.units(Allowance::EventSearches),
    };
    let mut found =
        search(&whole.plants(), &supervisors, &whole.attributes.controllable, effort, budget);
    for refusal in found.refusals.iter_mut().take(MOST_EXPLAINED) {
        let Enforcer { problem, high, .. } = &enforcers[refusal.by];
        let own = problem.events().project(&refusal.run);
        let Ok(explanation) = explain(problem, high, &own, budget) else { break };
        refusal.explanation = explanation;
    }
    found
}

fn search(
    plants: &[&Automaton],
    supervisors: &[&Automaton],
    controllable: &Alphabet,
    effort: Effort,
    budget: &Budget,
) -> NeverAllowed {
    let parts = [plants, supervisors].concat();
    let events = Alphabet::of(plants.iter().copied());
    let refused_at_start = |part: &&Automaton| {
        part.alphabet().filter(|event| part.target(0, event).is_none()).as_slice().to_vec()
    };
    let is_stuck = parts.iter().flat_map(refused_at_start).collect::<Alphabet>() == events;

    // In most models a short walk meets every event, and nothing more is spent.
    let events = locally_possible(plants, budget).unwrap_or(events);
    let wanted = controllable.intersection(&events);
    let unseen = budget.capped(effort.walk, || walk(&parts, &wanted, budget));
    if unseen.is_empty() {
        return NeverAllowed { is_stuck, refusals: Vec::new() };
    }
    let survey = budget.capped(effort.survey, || Survey::new(plants, supervisors, &unseen, budget));
    let mut never = survey.unseen.clone();
    if !survey.is_complete {
        let possible = locally_possible(&parts, budget).unwrap_or(events);
        never = budget.capped(effort.one_by_one, || {
            let is_impossible = |event| run_to(&parts, event, budget) == Ok(None);
            never.filter(|event| !possible.contains(event) || is_impossible(event))
        });
    }

    let mut cuts: BTreeMap<(usize, Run, usize), Vec<Event>> = BTreeMap::new();
    for group in clusters(plants, |_| true) {
        for event in never.intersection(&Alphabet::of(group.iter().copied())).iter() {
            let in_plant = || run_to(&group, event, budget).ok().flatten();
            let Some(mut run) = survey.refused.get(&event).cloned().or_else(in_plant) else {
                continue;
            };
            let _ = budget.charge(run.len() * supervisors.len() / 4);
            let refusals = supervisors.iter().map(|supervisor| supervisor.first_refusal(&run));
            let Some((at, by)) = refusals.zip(0..).filter_map(|(at, by)| Some((at?, by))).min()
            else {
                continue;
            };
            run.truncate(at + 1);
            cuts.entry((run.len(), run, by)).or_default().push(event);
        }
    }
    let refusal = |((_, run, by), events)| Refusal { events, run, by, explanation: None };
    NeverAllowed { is_stuck, refusals: cuts.into_iter().map(refusal).collect() }
}
