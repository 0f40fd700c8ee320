//! A system as the generated code sees it. This is all that the code knows of start events.
//!
//! A start gate becomes an ordinary plant that waits for the reported start events only. Each of
//! those has a test of whether the start so far can still be completed to one that is possible and
//! allowed. The later choices are quantified away by bucket elimination (Dechter, 1999).

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::{Alphabet, Automaton, Event, State};
use crate::system::{Component, ComponentId, Expr, Role, Rule, Slot, StartStep, System, ValueSet};
use crate::thresholds::Cutoff;

#[derive(Default)]
pub struct View {
    /// It has no start steps.
    pub system: System,
    pub reported: Alphabet,
    pub presets: FxHashMap<Event, Preset>,
    /// The slots that the test of some preset reads.
    pub tested: BTreeSet<Slot>,
    /// The components that may begin with a value that no report tells.
    pub uncertain: Vec<ComponentId>,
    /// Those that have nearly every event, and move on few.
    pub sparse: Vec<ComponentId>,
}

/// What an event assigns whatever the edges say. No `Never` rule is tested on such an event.
pub struct Preset {
    pub owner: ComponentId,
    /// Reads what earlier presets have assigned.
    pub test: Expr,
    pub values: Vec<(Slot, i64)>,
}

impl View {
    /// The observable start events are reported beside the `needed` ones. Fails with a supervisor's
    /// component, and one whose start it restricts though no report tells it.
    pub fn new(
        system: &System,
        first_supervisor: ComponentId,
        observable: &Alphabet,
        needed: &Alphabet,
    ) -> Result<Self, [ComponentId; 2]> {
        let reported = needed.union(&system.start_events().intersection(observable));
        let sparse = system.start_gates().collect();
        let mut this = Self { system: system.clone(), reported, sparse, ..Self::default() };
        let steps = system.start_steps().filter(|it| this.may_go_unreported(it.2));
        let untold: BTreeSet<_> = steps.flat_map(|it| it.2.slots.iter().copied()).collect();
        this.uncertain = untold.iter().map(|slot| slot.component()).collect();
        let mut conditions = Vec::new();
        for (id, _, condition) in system.start_conditions() {
            let condition = condition.given(&|slot| system.fixed_start(slot));
            match condition.slots().intersection(&untold).next() {
                Some(slot) if id >= first_supervisor => return Err([id, slot.component()]),
                _ => conditions.extend(condition.conjuncts()),
            }
        }
        for gate in system.start_gates() {
            this.add_presets(system, gate, conditions.clone());
            this.replace_gate(system, gate);
        }
        Ok(this)
    }

    fn may_go_unreported(&self, step: &StartStep) -> bool {
        !step.is_seen(&self.reported)
    }

    /// The steps of other gates may come before or after those of `own`.
    fn add_presets(&mut self, system: &System, own: ComponentId, mut unsorted: Vec<Expr>) {
        let mut steps: Vec<_> = system.start_steps().collect();
        crate::sorting::by_key(&mut steps, |&(gate, at, step)| {
            (self.may_go_unreported(step), gate != own, at)
        });
        let places = steps.iter().enumerate();
        let places = places.flat_map(|(at, it)| it.2.slots.iter().map(move |&slot| (slot, at)));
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
            let mut tests: Vec<_> = step.choices.iter().map(test).collect();
            let mut can_go_on = any_if_short(&tests);
            if self.may_go_unreported(step) {
                // They would read slots that are not chosen yet.
                tests
                    .iter_mut()
                    .filter(|it| it.constant().is_none())
                    .for_each(|it| *it = Expr::TRUE);
            } else if gate != own {
                let is_chosen = has_passed(system, gate, at as usize + 1);
                can_go_on = Expr::named("", Expr::cases([(is_chosen, condition)], can_go_on));
            }
            unsorted = can_go_on.conjuncts();
            for (choice, test) in step.choices.iter().zip(tests).filter(|_| gate == own) {
                self.tested.extend(test.slots());
                let values = step.slots.iter().copied().zip(choice.values.iter().copied());
                self.presets
                    .insert(choice.event, Preset { owner: gate, test, values: values.collect() });
            }
        }
    }

    /// Its state becomes the number of steps that it is known to have taken.
    fn replace_gate(&mut self, system: &System, id: ComponentId) {
        let Component { graph, start_steps: steps, .. } = &*system.components[id];
        let told = |at: usize| {
            graph
                .edges(at as State)
                .iter()
                .map(|it| it.event)
                .filter(|&it| self.reported.contains(it))
        };
        let done = (0..steps.len()).rfind(|&at| told(at).next().is_some()).map_or(0, |at| at + 1);
        let mut edges = Vec::new();
        for source in 0..=done {
            let passed = steps[source..].iter().take_while(|it| self.may_go_unreported(it)).count();
            for at in source..=source + passed {
                edges.extend(told(at).map(|it| (source as State, it, done.min(at + 1) as State)));
            }
        }
        let events = graph.alphabet();
        let follower = Automaton::from_transitions(events, graph.state_count(), edges, |_| true);
        self.system.components[id] = Arc::new(Component::plain(Role::Plant, Arc::new(follower)));

        // An event that does not wait for this gate is not tested on the slots that it leaves open.
        let plants: Vec<_> = system.with_role(Role::Plant).collect();
        if system.events_of(&plants).difference(&system.start_events()).is_subset(events) {
            return;
        }
        let open: BTreeSet<_> = steps.iter().flat_map(|it| it.slots.iter().copied()).collect();
        for rule in self.system.components.iter_mut().flat_map(|it| &mut Arc::make_mut(it).rules) {
            if let Rule::Never(never) = rule
                && !never.slots().is_disjoint(&open)
            {
                *never = Expr::all([has_passed(system, id, done), never.clone()]);
            }
        }
    }
}

fn has_passed(system: &System, gate: ComponentId, steps: usize) -> Expr {
    let all = system.components[gate].start_steps.len();
    system.slot_in(Slot::State(gate), &ValueSet::range(steps as i64, all as i64))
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
