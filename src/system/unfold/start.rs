//! What several possible starts add to an unfolding: edges for the start events, and automata that
//! keep them to the possible starts.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{LocalStep, position};
use super::{Excess, Origin, TooLarge};
use crate::automata::{Alphabet, Automaton, Budget, DisjointSets, Limited, State};
use crate::system::start::reads_any;
use crate::system::{Choice, ComponentId, Expr, Slot, StartStep, System};

pub struct Starts<'a> {
    system: &'a System,
    /// Each with its gate.
    steps: Vec<(ComponentId, &'a StartStep)>,
    step_of: BTreeMap<Slot, usize>,
    /// The conjuncts of the start conditions that some choices break, with their steps.
    conjuncts: Vec<(Expr, BTreeSet<usize>)>,
    /// The components and rules that those come from.
    constraining: FxHashSet<(ComponentId, usize)>,
    movers: BTreeSet<Slot>,
}

impl<'a> Starts<'a> {
    pub fn new(system: &'a System) -> Self {
        let steps: Vec<_> = system.start_steps().map(|(gate, _, step)| (gate, step)).collect();
        let slots = steps.iter().enumerate();
        let step_of = slots.flat_map(|(at, it)| it.1.slots.iter().map(move |&slot| (slot, at)));
        let (step_of, conjuncts, constraining) =
            (step_of.collect(), Vec::new(), Default::default());
        let mut starts =
            Self { system, steps, step_of, conjuncts, constraining, movers: system.movers() };
        if starts.steps.is_empty() {
            return starts;
        }
        for (id, rule, condition) in system.start_conditions() {
            for conjunct in starts.given_fixed(&condition).conjuncts() {
                let steps = starts.steps_read(&conjunct);
                let is_met = |&at: &usize| {
                    let (_, step) = starts.steps[at];
                    step.choices.iter().all(|it| given_choice(&conjunct, step, it) == Expr::TRUE)
                };
                if !steps.iter().any(is_met) {
                    starts.constraining.insert((id, rule));
                    // One that is false whatever is chosen rules out the first step.
                    starts
                        .conjuncts
                        .push((conjunct, if steps.is_empty() { [0].into() } else { steps }));
                }
            }
        }
        starts
    }

    fn given_fixed(&self, condition: &Expr) -> Expr {
        condition.given(&|slot| self.system.fixed_start(slot))
    }

    fn steps_read(&self, condition: &Expr) -> BTreeSet<usize> {
        condition.slots().iter().filter_map(|slot| self.step_of.get(slot).copied()).collect()
    }

    /// Whether the slots that are not open make a condition on the start false.
    pub fn rules_out(&self, condition: &Expr) -> bool {
        self.given_fixed(condition) == Expr::FALSE
    }

    /// Whether a plant's `Never` rule may be broken by some choices.
    pub fn constrains(&self, id: ComponentId, rule: usize) -> bool {
        self.constraining.contains(&(id, rule))
            || reads_any(self.system.components[id].rules[rule].condition(), &self.movers)
    }

    /// `forbidden`, but only once the open slots that `written` reads have their values.
    pub fn once_started(&self, written: &Expr, forbidden: Expr) -> Expr {
        if self.steps.is_empty() || !reads_any(written, &self.movers) && self.rules_out(&forbidden)
        {
            return forbidden;
        }
        let gates: BTreeSet<_> =
            self.steps_read(written).iter().map(|&at| self.steps[at].0).collect();
        let is_running = |gate: ComponentId| {
            let last = self.system.components[gate].start_steps.len() as u32;
            Expr::in_state(gate, last, last + 1)
        };
        Expr::all(gates.into_iter().map(is_running).chain([forbidden]))
    }

    pub fn steps_of(&self, id: ComponentId) -> Vec<LocalStep> {
        let steps = self.system.slots(id).filter_map(|slot| self.step_of.get(&slot).copied());
        let local = |at: usize| {
            let (_, step) = self.steps[at];
            let own = |choice: &Choice| {
                let values = step.slots.iter().zip(&choice.values);
                let own = values.filter(|(slot, _)| slot.component() == id);
                (choice.event, own.map(|(&slot, &value)| (position(slot), value)).collect())
            };
            step.choices.iter().map(own).collect()
        };
        steps.collect::<BTreeSet<_>>().into_iter().map(local).collect()
    }

    /// An automaton for each cluster of steps that conditions tie together, if `gate` has its first.
    pub fn constraints(
        &self,
        gate: ComponentId,
        budget: &Budget,
    ) -> Result<Vec<Automaton>, TooLarge> {
        if self.system.components[gate].start_steps.is_empty() {
            return Ok(Vec::new());
        }
        let mut classes = DisjointSets::new(self.steps.len());
        let first = |steps: &BTreeSet<usize>| steps.first().map_or(0, |&at| at as u32);
        for (_, steps) in &self.conjuncts {
            steps.iter().for_each(|&at| _ = classes.join(first(steps), at as u32));
        }
        let mut clusters: BTreeMap<u32, (Vec<Expr>, BTreeSet<usize>)> = BTreeMap::new();
        for (conjunct, steps) in &self.conjuncts {
            let cluster = clusters.entry(classes.find(first(steps))).or_default();
            cluster.0.push(conjunct.clone());
            cluster.1.extend(steps);
        }
        clusters.retain(|&first, _| self.steps[first as usize].0 == gate);
        let build = |(conjuncts, steps)| self.constraint(Expr::all(conjuncts), &steps, budget);
        let automata: Limited<_> = clusters.into_values().map(build).collect();
        automata.map_err(|_| TooLarge {
            component: gate,
            origin: Origin::Start,
            excess: Excess::Condition,
        })
    }

    /// Its states are what is left of the condition, and how far each gate has come.
    fn constraint(
        &self,
        condition: Expr,
        steps: &BTreeSet<usize>,
        budget: &Budget,
    ) -> Limited<Automaton> {
        let steps: Vec<_> = steps.iter().map(|&at| self.steps[at]).collect();
        let gates: Vec<_> = steps.chunk_by(|a, b| a.0 == b.0).collect();
        let mut states = vec![(vec![0; gates.len()], condition)];
        let (mut numbers, mut transitions, mut bytes) = (FxHashMap::default(), Vec::new(), 0);
        let mut source = 0;
        while let Some((progress, rest)) = states.get(source as usize).cloned() {
            for (gate, (_, step)) in
                (0..gates.len()).filter_map(|it| Some((it, gates[it].get(progress[it])?)))
            {
                for choice in &step.choices {
                    budget.advance(
                        4 * rest.written_size(),
                        states.len(),
                        bytes + 12 * transitions.len(),
                    )?;
                    let mut next = (progress.clone(), given_choice(&rest, step, choice));
                    next.0[gate] += 1;
                    if next.1 != Expr::FALSE {
                        let target = *numbers.entry(next).or_insert_with_key(|next| {
                            bytes += 2 * (2 + next.1.written_size()) * size_of::<Expr>();
                            states.push(next.clone());
                            states.len() as State - 1
                        });
                        transitions.push((source, choice.event, target));
                    }
                }
            }
            source += 1;
        }
        let events: Alphabet =
            steps.iter().flat_map(|it| &it.1.choices).map(|it| it.event).collect();
        let is_met = |state: State| states[state as usize].1 == Expr::TRUE;
        Ok(Automaton::from_transitions(&events, states.len(), transitions, is_met)
            .trim()
            .mark_all())
    }
}

fn given_choice(condition: &Expr, step: &StartStep, choice: &Choice) -> Expr {
    condition.given(&|slot| step.value(choice, slot))
}
