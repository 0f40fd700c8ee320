//! The starts that an automaton supervisor allows, as a condition on the initial values.

use rustc_hash::FxHashMap;

use crate::automata::{Automaton, Budget, Limited, State};
use crate::system::{Choice, Expr, StartStep, System, ValueSet};

/// True of the possible starts that `supervisor` allows, and of no other possible start.
pub fn start_condition(system: &System, supervisor: &Automaton, budget: &Budget) -> Limited<Expr> {
    let steps: Vec<&StartStep> = system.start_steps().map(|(.., step)| step).collect();
    let mut layers: Vec<Vec<State>> = vec![vec![0]];
    for step in &steps {
        let sources = layers[layers.len() - 1].iter();
        let mut targets: Vec<_> = sources
            .flat_map(|&state| {
                step.choices.iter().filter_map(move |it| supervisor.follow(state, it.event))
            })
            .collect();
        budget.charge(targets.len())?;
        targets.sort_unstable();
        targets.dedup();
        layers.push(targets);
    }
    // From the last step back: what the remaining choices must meet in each state.
    let mut rest: FxHashMap<State, Expr> =
        layers.pop().into_iter().flatten().map(|state| (state, Expr::TRUE)).collect();
    for (step, states) in steps.into_iter().zip(layers).rev() {
        let mut earlier = FxHashMap::default();
        for state in states {
            let mut alike: Vec<(&Expr, Vec<&Choice>)> = Vec::new();
            for choice in &step.choices {
                let Some(target) = supervisor.follow(state, choice.event) else { continue };
                budget.charge((1 + alike.len()) * rest[&target].written_size())?;
                match alike.iter_mut().find(|(condition, _)| **condition == rest[&target]) {
                    Some((_, choices)) => choices.push(choice),
                    None => alike.push((&rest[&target], vec![choice])),
                }
            }
            let case = |(condition, choices): (&Expr, Vec<_>)| {
                Expr::all([one_of(system, step, &choices), condition.clone()])
            };
            earlier.insert(state, Expr::any(alike.into_iter().map(case)));
        }
        rest = earlier;
        if rest.values().any(|condition| condition.depth() > crate::system::MAX_DEPTH) {
            budget.hold(0, usize::MAX)?;
        }
    }
    Ok(rest.remove(&0).unwrap_or(Expr::FALSE))
}

fn one_of(system: &System, step: &StartStep, choices: &[&Choice]) -> Expr {
    let is_chosen = |choice: &&Choice| {
        let values = step.slots.iter().zip(&choice.values);
        Expr::all(values.map(|(&slot, &value)| system.slot_in(slot, &ValueSet::one(value))))
    };
    match step.slots[..] {
        _ if choices.len() == step.choices.len() => Expr::TRUE,
        [only] => system.slot_in(only, &choices.iter().map(|choice| choice.values[0]).collect()),
        _ => Expr::any(choices.iter().map(is_chosen)),
    }
}
