//! Conditions on the initial values, from sets of start events.

use std::collections::{BTreeMap, BTreeSet};

use super::{Choice, StartStep};
use crate::automata::{Alphabet, Automaton, Budget, Limited, State};
use crate::system::{Expr, MAX_DEPTH, System, ValueSet};

/// The states that an automaton may be in, as far as the observable events tell.
type Estimate = BTreeSet<State>;

impl System {
    /// True of the possible starts that `supervisor` accepts, and of no other possible start. It
    /// reads nothing that only a hidden step chooses. `None` if it would nest too deeply.
    pub fn accepted_starts(
        &self,
        supervisor: &Automaton,
        observable: &Alphabet,
        budget: &Budget,
    ) -> Limited<Option<Expr>> {
        let steps: Vec<&StartStep> = self.start_steps().map(|(.., step)| step).collect();
        // What one observation of a step may stand for, and where that leads.
        let successors = |step: &'_ StartStep, from: &Estimate| -> Vec<(Vec<usize>, Estimate)> {
            let all = Vec::from_iter(0..step.choices.len());
            let size = if step.is_hidden(observable) { all.len().max(1) } else { 1 };
            let after = |alike: &[usize]| {
                let events = alike.iter().map(|&at| step.choices[at].event);
                let pairs = events.flat_map(|event| from.iter().map(move |&state| (state, event)));
                (alike.to_vec(), pairs.filter_map(|it| supervisor.follow(it.0, it.1)).collect())
            };
            all.chunks(size).map(after).filter(|it: &(_, Estimate)| !it.1.is_empty()).collect()
        };
        let mut layers = vec![BTreeSet::from([Estimate::from([0])])];
        for step in &steps {
            let sources = &layers[layers.len() - 1];
            budget.charge(sources.iter().map(|it| it.len() * step.choices.len()).sum())?;
            let targets = sources.iter().flat_map(|from| successors(step, from)).map(|it| it.1);
            layers.push(targets.collect());
        }

        // From the last step back: what the remaining choices must meet in each estimate.
        let mut rest: BTreeMap<Estimate, Expr> =
            layers.pop().into_iter().flatten().map(|it| (it, Expr::TRUE)).collect();
        for (step, estimates) in steps.into_iter().zip(layers).rev() {
            let mut earlier = BTreeMap::new();
            for from in estimates {
                let mut cases: Vec<(&Expr, Vec<&Choice>)> = Vec::new();
                for (alike, target) in successors(step, &from) {
                    let (then, choices) =
                        (&rest[&target], alike.iter().map(|&at| &step.choices[at]));
                    budget.charge((1 + cases.len()) * then.written_size())?;
                    match cases.iter_mut().find(|(condition, _)| *condition == then) {
                        Some((_, known)) => known.extend(choices),
                        None => cases.push((then, choices.collect())),
                    }
                }
                let case = |(then, choices): (&Expr, Vec<_>)| {
                    Expr::all([self.one_of(step, &choices), then.clone()])
                };
                earlier.insert(from, Expr::any(cases.into_iter().map(case)));
            }
            rest = earlier;
            if rest.values().any(|condition| condition.depth() > MAX_DEPTH) {
                return Ok(None);
            }
        }
        Ok(Some(rest.into_values().next().unwrap_or(Expr::FALSE)))
    }

    /// The condition that the slots of `step` have the values of one of `choices`.
    pub fn one_of(&self, step: &StartStep, choices: &[&Choice]) -> Expr {
        let is_chosen = |choice: &&Choice| {
            let values = step.slots.iter().zip(&choice.values);
            Expr::all(values.map(|(&slot, &value)| self.slot_in(slot, &ValueSet::one(value))))
        };
        match step.slots[..] {
            _ if choices.len() == step.choices.len() => Expr::TRUE,
            [only] => self.slot_in(only, &choices.iter().map(|choice| choice.values[0]).collect()),
            _ => Expr::any(choices.iter().map(is_chosen)),
        }
    }
}
