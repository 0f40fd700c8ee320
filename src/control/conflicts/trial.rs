//! Solves one variant of a problem. Every answer is `None` once the budget is spent.

use std::collections::BTreeSet;

use crate::automata::{Alphabet, Automaton, Budget, Event};
use crate::control::explicit::{AutomataProblem, explain, supremal};
use crate::control::plan::tries_variants_on_automata;
use crate::control::symbolic::{self, Abstracting, Synthesis, SystemProblem};
use crate::control::{EventAttributes, Explanation, Supervisor};
use crate::system::unfold::{NoCache, Unfolder};
use crate::system::{ComponentId, Expr};

/// What a closed loop allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allowed {
    /// Those that happen in some run, start events aside.
    pub events: Alphabet,
    pub restricts_start: bool,
}

enum Variant {
    OnDiagrams,
    OnAutomata(AutomataProblem),
}

impl Variant {
    fn of(problem: &SystemProblem, budget: &Budget) -> Option<Self> {
        let graphs = || problem.system.components.iter().map(|it| &it.graph);
        // Making the variant is work too, and bounds the number of trials.
        budget.charge(graphs().map(|it| 2_000 + 8 * it.size().transitions).sum()).ok()?;
        let system = &problem.system;
        if !tries_variants_on_automata(problem) {
            return Some(Self::OnDiagrams);
        }
        let unfolder = Unfolder::new(system, |id| problem.specs.contains(&id), &NoCache);
        let unfolder = unfolder.within(budget.remaining());
        let automata = |ids: BTreeSet<ComponentId>| {
            let parts = ids.into_iter().map(|id| unfolder.parts(id).ok());
            let parts = parts.collect::<Option<Vec<_>>>()?.into_iter().flatten();
            Some(parts.map(|part| part.automaton).collect::<Vec<_>>())
        };
        let plants = automata(system.with_start(problem.plants.iter().copied()).collect())?;
        let specs = automata(problem.specs.iter().copied().collect())?;
        if plants.iter().any(|plant| plant.is_empty()) {
            return Some(Self::OnDiagrams);
        }
        let attributes = EventAttributes {
            controllable: problem.controllable.union(&system.start_choices().flatten().collect()),
            observable: problem.observable.clone(),
        };
        Some(Self::OnAutomata(AutomataProblem { plants, specs, attributes, families: Vec::new() }))
    }
}

fn supervisor(problem: &AutomataProblem, budget: &Budget) -> Option<Automaton> {
    supremal(&problem.plants(), &problem.specs(), &problem.attributes, budget).ok()
}

pub fn has_supervisor(problem: &SystemProblem, budget: &Budget) -> Option<bool> {
    Some(match Variant::of(problem, budget)? {
        Variant::OnDiagrams => Synthesis::new(problem, budget).ok()?.has_supervisor(),
        Variant::OnAutomata(unfolded) => !supervisor(&unfolded, budget)?.is_empty(),
    })
}

/// Why the supervisor first refuses `run`, a run of the plant. For the empty run, why there is none.
pub fn cause(
    problem: &SystemProblem,
    run: &[Event],
    budget: &Budget,
) -> Option<Option<Explanation>> {
    match Variant::of(problem, budget)? {
        Variant::OnDiagrams => {
            let mut synthesis = Synthesis::new(problem, budget).ok()?;
            for length in 0..=run.len() {
                if let Some(found) = synthesis.explain(&run[..length]).ok()? {
                    return Some(Some(synthesis.with_obstacle(found)));
                }
            }
            Some(None)
        }
        Variant::OnAutomata(unfolded) => {
            let found = supervisor(&unfolded, budget)?;
            let refused =
                if found.is_empty() { Some(0) } else { found.first_refusal(run).map(|at| at + 1) };
            let Some(length) = refused else { return Some(None) };
            explain(&unfolded, &unfolded.events(), &run[..length], budget).ok()?.map(Some)
        }
    }
}

/// `None` also if there is no supervisor, if it refuses `run`, or if the abstraction loses anything.
pub fn allowed(
    problem: &SystemProblem,
    abstracting: Option<&Abstracting>,
    run: &[Event],
    budget: &Budget,
) -> Option<Allowed> {
    if abstracting.is_some() {
        let outcome = symbolic::assess(problem, abstracting, budget).result.ok()?;
        (outcome.nonblocking.holds() && outcome.optimal.holds()).then_some(())?;
    }
    let (form, allowed) = match Variant::of(problem, budget)? {
        Variant::OnDiagrams => {
            let mut synthesis = Synthesis::new(problem, budget).ok()?;
            let solution = synthesis.solution().ok()?;
            let guards = solution.supervisor?;
            let events = synthesis.possible_events().ok()?.difference(&solution.never_allowed);
            let restricts_start = guards.start != Expr::TRUE;
            (Supervisor::Guards(guards.into()), Allowed { events, restricts_start })
        }
        Variant::OnAutomata(mut unfolded) => {
            let found = supervisor(&unfolded, budget).filter(|it| !it.is_empty())?;
            let starts: Alphabet = problem.system.start_choices().flatten().collect();
            let events: Alphabet = found.transitions().map(|(_, event, _)| event).collect();
            unfolded.attributes.controllable = problem.controllable.difference(&starts);
            let restricts_start = !starts.is_empty() && supervisor(&unfolded, budget)?.is_empty();
            let allowed = Allowed { events: events.difference(&starts), restricts_start };
            (Supervisor::Automaton(found.into()), allowed)
        }
    };
    form.first_refusal(&problem.system, run).is_none().then_some(allowed)
}
