//! `Never` rules, which test the state after a step, as conditions on the state before it.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::scope::never_rules;
use super::{Condition, Effect, Encoding};
use crate::automata::Limited;
use crate::mdd::order::positions;
use crate::mdd::{Relation, Set};
use crate::system::{ComponentId, Role, System};

/// What is known of the rules so far.
pub(super) struct Invariants {
    /// For each component, its turn when `Never` rules are tested.
    ranks: Vec<usize>,
    /// For a component and one of its rules.
    kept: FxHashMap<(ComponentId, usize), Vec<Conjunct>>,
    /// For the current event, how some components move.
    motions: FxHashMap<Vec<ComponentId>, Relation>,
}

/// A part of what it takes to keep a rule, and the components that it reads.
type Conjunct = (Condition, Vec<ComponentId>);

impl Invariants {
    pub fn new(system: &System) -> Self {
        let (kept, motions) = Default::default();
        Self { ranks: positions(&system.order_of_never_rules()), kept, motions }
    }
}

impl Encoding<'_> {
    /// `outcomes` say what each component that the rules read does, whoever objects. A spec that
    /// breaks one is held back there.
    pub(super) fn never_conditions(
        &mut self,
        outcomes: &mut [Effect],
        known: &mut Invariants,
    ) -> Limited<Vec<Condition>> {
        let (scope, unchecked) = (self.scope.clone(), outcomes.to_vec());
        let watchers = outcomes.iter().flat_map(|it| &scope.watchers[it.component]);
        let watchers: Vec<_> =
            BTreeSet::from_iter(watchers.map(|&(id, rule)| (known.ranks[id], id, rule)))
                .into_iter()
                .collect();
        let mut conditions = Vec::new();
        known.motions.clear();
        for rules in watchers.chunk_by(|a, b| a.1 == b.1) {
            let (id, component) = (rules[0].1, &scope.system.components[rules[0].1]);
            let held_back =
                outcomes.iter().position(|it| it.component == id && component.role == Role::Spec);
            if !scope.is_member(id) && held_back.is_none() {
                continue;
            }
            // A follower that is held back later may undo what a rule was tested on.
            let reads = || never_rules(component).flat_map(|(_, condition)| condition.components());
            let is_later = |other: ComponentId| {
                !scope.is_member(other) && known.ranks[other] >= known.ranks[id]
            };
            let is_invariant =
                scope.is_member(id) && !(scope.has_followers && reads().any(is_later));
            let mut own = Vec::new();
            if is_invariant {
                for &(.., rule) in rules {
                    own.extend(self.rule_after(id, rule, outcomes, None, known)?);
                }
            } else {
                let reads: BTreeSet<_> = reads().chain([id]).collect();
                let untested =
                    self.all_stay(unchecked.iter().filter(|it| reads.contains(&it.component)))?;
                for (rule, _) in never_rules(component) {
                    own.extend(self.rule_after(id, rule, outcomes, Some(&untested), known)?);
                }
            }
            if let Some(at) = held_back {
                let allowed = self.meeting(&own, |_| true)?;
                outcomes[at] = self.staying_unless(&outcomes[at], &allowed)?;
                known.motions.clear();
            }
            conditions.extend(own.into_iter().filter(|_| scope.is_member(id)));
        }
        Ok(conditions)
    }

    /// A plant's `Never` rule is not tested where a plant that it reads has one of the `faults`.
    pub(super) fn unless_faulty(
        &mut self,
        kept: Condition,
        faults: &[Condition],
    ) -> Limited<Condition> {
        let component = &self.scope.system.components[kept.component];
        let rule = kept.never_rule.filter(|_| component.role == Role::Plant && !faults.is_empty());
        let Some(rule) = rule else { return Ok(kept) };
        let read = component.rules[rule].condition().components();
        let tested = self.meeting(faults, |it| read.contains(&it.component))?;
        let holds = self.diagrams.choose(&tested, &kept.holds, &self.diagrams.constant(true))?;
        Ok(Condition { holds, ..kept })
    }

    /// That a `Never` rule is kept after the step, except where it is `untested`. With no such set
    /// it is an invariant, which holds before the step.
    fn rule_after(
        &mut self,
        id: ComponentId,
        rule: usize,
        outcomes: &[Effect],
        untested: Option<&Set>,
        known: &mut Invariants,
    ) -> Limited<Vec<Condition>> {
        let conjuncts = match known.kept.entry((id, rule)) {
            Entry::Occupied(conjuncts) => conjuncts.into_mut(),
            Entry::Vacant(free) => {
                let wanted = !self.scope.system.components[id].rules[rule].condition().clone();
                let conditions = self.rule_conditions(id, &wanted)?;
                let read: Vec<_> =
                    conditions.iter().map(|it| self.components_read(&it.holds)).collect();
                free.insert(conditions.into_iter().zip(read).collect())
            }
        };
        let mut conditions = Vec::new();
        for (condition, read) in conjuncts {
            let effects = outcomes.iter().filter(|it| read.contains(&it.component));
            let relation =
                match known.motions.entry(effects.clone().map(|it| it.component).collect()) {
                    Entry::Occupied(relation) => *relation.get(),
                    Entry::Vacant(free) => {
                        *free.insert(self.relation(effects, &self.diagrams.constant(true))?)
                    }
                };
            let mut holds = self.diagrams.preimage(&condition.holds, relation)?;
            match untested {
                Some(untested) => holds = self.diagrams.or(&holds, untested)?,
                None if self.diagrams.minus(&condition.holds, &holds)?.is_empty() => continue,
                None => {}
            }
            conditions.push(Condition {
                holds,
                source: None,
                never_rule: Some(rule),
                ..*condition
            });
        }
        Ok(conditions)
    }

    fn all_stay<'e>(&mut self, outcomes: impl Iterator<Item = &'e Effect>) -> Limited<Set> {
        let mut sets = Vec::new();
        for outcome in outcomes {
            let unchanged = self.diagrams.unchanged(&outcome.levels)?;
            let stays = self.diagrams.and(&outcome.pairs, &unchanged)?;
            sets.push(self.sources(&stays, outcome)?);
        }
        self.diagrams.all(sets)
    }
}
