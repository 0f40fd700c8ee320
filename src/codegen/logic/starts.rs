//! For each start event, whether the start events so far can still be completed to a start that is
//! possible and allowed. The later choices are quantified away by bucket elimination (Dechter, 1999).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::automata::Event;
use crate::system::{Choice, ComponentId, Expr, Slot, StartStep, System, ValueSet};
use crate::thresholds::Cutoff;

pub struct StartTests<'a> {
    system: &'a System,
    choices: FxHashMap<Event, TestedChoice<'a>>,
    /// For each open slot, the gate that chooses it.
    gates: FxHashMap<Slot, ComponentId>,
    read: BTreeSet<Slot>,
}

pub struct TestedChoice<'a> {
    pub gate: ComponentId,
    /// Reads the slots that were chosen before.
    pub test: Expr,
    step: &'a StartStep,
    choice: &'a Choice,
}

impl TestedChoice<'_> {
    pub fn values(&self) -> impl Iterator<Item = (Slot, i64)> {
        self.step.slots.iter().copied().zip(self.choice.values.iter().copied())
    }
}

impl<'a> StartTests<'a> {
    pub fn new(system: &'a System) -> Self {
        let gates = system
            .start_steps()
            .flat_map(|(gate, _, step)| step.slots.iter().map(move |&it| (it, gate)));
        let mut this = Self {
            system,
            choices: FxHashMap::default(),
            gates: gates.collect(),
            read: BTreeSet::new(),
        };
        let conditions =
            system.start_conditions().map(|(.., it)| it.given(&|slot| system.fixed_start(slot)));
        let conditions: Vec<_> = conditions.flat_map(Expr::conjuncts).collect();
        system.start_gates().for_each(|gate| this.add_tests(gate, conditions.clone()));
        this
    }

    /// The steps of other gates may come before or after those of `own`.
    fn add_tests(&mut self, own: ComponentId, mut unsorted: Vec<Expr>) {
        let mut steps: Vec<_> = self.system.start_steps().collect();
        steps.sort_by_key(|&(gate, at, _)| (gate != own, at));
        let places = steps
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.2.slots.iter().map(move |&slot| (slot, at)));
        let places: FxHashMap<_, _> = places.collect();
        let mut buckets = vec![Vec::new(); steps.len()];
        while let Some((gate, at, step)) = steps.pop() {
            for condition in unsorted.drain(..) {
                let read =
                    condition.slots().into_iter().filter_map(|slot| places.get(&slot).copied());
                if let Some(last) = read.filter(|&place| place <= steps.len()).max() {
                    buckets[last].push(condition);
                }
            }
            let condition = Expr::all(std::mem::take(&mut buckets[steps.len()]));
            let test = |choice| condition.given(&|slot| step.value(choice, slot));
            let tests: Vec<_> = step.choices.iter().map(test).collect();
            let can_go_on = any_if_short(&tests);
            if gate != own {
                let is_chosen = self.has_passed(gate, at as usize + 1);
                unsorted.push(Expr::named("", Expr::cases([(is_chosen, condition)], can_go_on)));
                continue;
            }
            unsorted = can_go_on.conjuncts();
            for (choice, test) in step.choices.iter().zip(tests) {
                self.read.extend(test.slots());
                self.choices.insert(choice.event, TestedChoice { gate, test, step, choice });
            }
        }
    }

    fn has_passed(&self, gate: ComponentId, steps: usize) -> Expr {
        let all = self.system.components[gate].start_steps.len();
        self.system.slot_in(Slot::State(gate), &ValueSet::range(steps as i64, all as i64))
    }

    pub fn choice(&self, event: Event) -> Option<&TestedChoice<'a>> {
        self.choices.get(&event)
    }

    /// Whether a test needs the value that this slot starts with.
    pub fn reads(&self, slot: Slot) -> bool {
        self.read.contains(&slot)
    }

    /// That the gates of the open slots in `condition` are past their steps when `event` happens.
    pub fn is_settled(&self, condition: &Expr, event: Event) -> Expr {
        let gates = condition.slots().into_iter().filter_map(|slot| self.gates.get(&slot).copied());
        let gates = gates.collect::<BTreeSet<_>>().into_iter();
        let gates = gates.map(|gate| (gate, &self.system.components[gate]));
        let others = gates.filter(|(_, it)| !it.graph.alphabet().contains(event));
        Expr::all(others.map(|(gate, it)| self.has_passed(gate, it.start_steps.len())))
    }
}

/// Their disjunction. If that is too long it is `TRUE`, which only puts a refusal off to a later step.
fn any_if_short(tests: &[Expr]) -> Expr {
    let (mut distinct, mut size) = (Vec::new(), 0);
    for test in tests {
        if !distinct.contains(&test) {
            test.rewrite(&mut |_| {
                size += 1;
                None
            });
            distinct.push(test);
        }
        if size > Cutoff::LongestStartTest.get() {
            return Expr::TRUE;
        }
    }
    Expr::any(distinct.into_iter().cloned())
}
