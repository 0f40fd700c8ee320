//! What [`Stepper::step`](crate::system::Stepper::step) does for one event, in every state at once.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::scope::{Participant, never_rules};
use super::{Condition, Encoding, Failure};
use crate::automata::{Event, Limited, State};
use crate::diagrams::{Level, Relation, Set};
use crate::system::{Component, ComponentId, Edge, Expr, Role, Slot, ValueSet, VariableId};

#[derive(Clone)]
pub struct Transition {
    pub event: Event,
    /// All that the members ask of it, in terms of the state before the step.
    pub conditions: Rc<[Condition]>,
    pub effects: Rc<[Effect]>,
    /// Where the plant can do it.
    pub possible: Set,
    /// Where no member objects.
    pub legal: Set,
    /// Its legal steps.
    pub relation: Relation,
}

/// How one component moves.
#[derive(Clone)]
pub struct Effect {
    pub component: ComponentId,
    /// Those that it may change.
    pub levels: Vec<Level>,
    /// A state, and the primed levels after the step. A member has none where its edge fails.
    pub pairs: Set,
}

/// What all events share.
struct Shared {
    /// For a component and one of its `Allow` rules.
    allow_rules: FxHashMap<(ComponentId, usize), Vec<Condition>>,
    /// For each component, its turn when `Never` rules are tested.
    ranks: Vec<usize>,
}

impl Encoding<'_> {
    pub(super) fn encode_transitions(&mut self) -> Limited<Vec<Transition>> {
        let scope = self.scope.clone();
        let ranks = crate::diagrams::order::positions(&scope.system.order_of_never_rules());
        let mut shared = Shared { allow_rules: FxHashMap::default(), ranks };
        let encode = |(&event, all): (_, &Vec<_>)| self.encode_transition(event, all, &mut shared);
        scope.events.iter().map(encode).collect()
    }

    /// The relation of `effects`, within `enabled`.
    pub fn relation<'e>(
        &mut self,
        effects: impl IntoIterator<Item = &'e Effect>,
        enabled: &Set,
    ) -> Limited<Relation> {
        let (mut sets, mut levels) = (vec![enabled.clone()], Vec::new());
        for effect in effects {
            sets.push(effect.pairs.clone());
            levels.extend(&effect.levels);
        }
        levels.sort_unstable();
        let pairs = self.diagrams.all(sets)?;
        self.diagrams.relation(&pairs, &levels)
    }

    fn encode_transition(
        &mut self,
        event: Event,
        participants: &[Participant],
        shared: &mut Shared,
    ) -> Limited<Transition> {
        let scope = self.scope.clone();
        let (mut conditions, mut effects, mut outcomes) = (Vec::new(), Vec::new(), Vec::new());
        let mut plant_faults = Vec::new();
        for participant in participants {
            let id = participant.component;
            let component = &scope.system.components[id];
            let mut own = Vec::new();
            for &rule in &participant.allow_rules {
                own.extend_from_slice(match shared.allow_rules.entry((id, rule)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(free) => {
                        free.insert(self.rule_conditions(id, component.rules[rule].condition())?)
                    }
                });
            }
            if let Some(effect) = self.effect(participant)? {
                if !scope.is_member(id) || !scope.watchers[id].is_empty() {
                    let allowed = self.meeting(&own, |_| component.role == Role::Spec)?;
                    outcomes.push(self.staying_unless(&effect, &allowed)?);
                }
                effects.extend(scope.is_member(id).then_some(effect));
            }
            if scope.is_member(id) {
                let on_edges = self.edge_conditions(participant)?;
                let faults = on_edges.iter().filter(|it| it.failure == Failure::Fault);
                plant_faults.extend(faults.filter(|_| component.role == Role::Plant).cloned());
                conditions.extend(on_edges);
                conditions.extend(own);
            }
        }
        for condition in self.never_conditions(&mut outcomes, &shared.ranks)? {
            conditions.push(self.unless_faulty(condition, &plant_faults)?);
        }
        effects.extend(outcomes.into_iter().filter(|it| !scope.is_member(it.component)));
        conditions.retain(|condition| !condition.holds.is_full());

        let possible = self.meeting(&conditions, |it| it.failure == Failure::Impossible)?;
        let wanted = self.meeting(&conditions, |it| it.failure != Failure::Impossible)?;
        let legal = self.diagrams.and(&possible, &wanted)?;
        let relation = self.relation(&effects, &legal)?;
        let (conditions, effects) = (conditions.into(), effects.into());
        Ok(Transition { event, conditions, effects, possible, legal, relation })
    }

    /// One for each conjunct.
    pub(super) fn conditions(
        &mut self,
        component: ComponentId,
        failure: Failure,
        expr: Expr,
    ) -> Limited<Vec<Condition>> {
        let encode = |conjunct: Expr| {
            let holds = self.condition(&conjunct)?;
            let source = (failure != Failure::Impossible).then_some(conjunct);
            Ok(Condition { component, failure, holds, source, never_rule: None })
        };
        expr.conjuncts().into_iter().map(encode).collect()
    }

    /// That a rule of a component is met, which it is if `wanted` holds.
    pub(super) fn rule_conditions(
        &mut self,
        id: ComponentId,
        wanted: &Expr,
    ) -> Limited<Vec<Condition>> {
        let mut conditions = self.conditions(id, Failure::Fault, wanted.definedness())?;
        conditions.extend(match self.scope.system.components[id].role {
            Role::Plant => self.conditions(id, Failure::Impossible, wanted.possibly())?,
            _ => self.conditions(id, Failure::Forbidden, wanted.possibly())?,
        });
        Ok(conditions)
    }

    /// That the component has an edge whose guard holds, and that it is no fault.
    fn edge_conditions(&mut self, participant: &Participant) -> Limited<Vec<Condition>> {
        if !participant.synchronises {
            return Ok(Vec::new());
        }
        let (scope, id) = (self.scope.clone(), participant.component);
        let component = &scope.system.components[id];
        let mut enabled = Sources::default();
        let mut faulty = Sources::default();
        enabled.add(Expr::TRUE, participant.plain_edges.iter().map(|&(source, _)| source));
        for edges in participant.alternatives.iter().map(|it| &component.edges[it.clone()]) {
            enabled
                .add(Expr::any(edges.iter().map(|edge| edge.guard.possibly())), [edges[0].source]);
            faulty.add(component.total_guards(edges).fault, [edges[0].source]);
        }
        let failure =
            if component.role == Role::Plant { Failure::Impossible } else { Failure::Forbidden };
        let mut conditions = self.conditions(id, failure, enabled.condition(id, component))?;
        conditions.extend(self.conditions(id, Failure::Fault, !faulty.condition(id, component))?);
        Ok(conditions)
    }

    /// `None` if the component never changes.
    fn effect(&mut self, participant: &Participant) -> Limited<Option<Effect>> {
        let (scope, id) = (self.scope.clone(), participant.component);
        let levels_of = |&slot: &Slot| self.layout.field(slot).levels();
        let levels: Vec<Level> = participant.written.iter().flat_map(levels_of).collect();
        if levels.is_empty() {
            return Ok(None);
        }
        let mut sets = vec![self.edge_pairs(participant, &participant.plain_edges, &[])?];
        let component = &scope.system.components[id];
        for edges in participant.alternatives.iter().map(|it| &component.edges[it.clone()]) {
            for (edge, taken) in edges.iter().zip(component.total_guards(edges).moves) {
                let Edge { source, target, updates, .. } = edge;
                let variable = |index| Slot::Variable(VariableId { component: id, index });
                let assigned: Vec<_> = updates.iter().map(|it| variable(it.variable)).collect();
                let mut parts =
                    vec![self.edge_pairs(participant, &[(*source, *target)], &assigned)?];
                parts.push(self.condition(&taken)?);
                for (&slot, update) in assigned.iter().zip(updates) {
                    parts.push(self.assignment(slot, &update.value)?);
                }
                sets.push(self.diagrams.all(parts)?);
            }
        }
        Ok(Some(Effect { component: id, levels, pairs: self.diagrams.any(sets)? }))
    }

    /// The changes of state, with no change to a variable that is not `assigned`.
    fn edge_pairs(
        &mut self,
        participant: &Participant,
        edges: &[(State, State)],
        assigned: &[Slot],
    ) -> Limited<Set> {
        let state = Slot::State(participant.component);
        let before = self.layout.field(state);
        let after =
            if participant.written.contains(&state) { before.primed() } else { Default::default() };
        let table: Vec<u64> =
            edges.iter().flat_map(|&(from, to)| [from.into(), to.into()]).collect();
        let moves = self.diagrams.table(&[before, &after], &table)?;
        let kept =
            participant.written.iter().filter(|&slot| *slot != state && !assigned.contains(slot));
        let kept: Vec<_> = kept.flat_map(|&slot| self.layout.field(slot).levels()).collect();
        let unchanged = self.diagrams.unchanged(&kept)?;
        self.diagrams.and(&moves, &unchanged)
    }

    /// The component moves where it can and is `allowed` to, and stays as it is elsewhere.
    fn staying_unless(&mut self, effect: &Effect, allowed: &Set) -> Limited<Effect> {
        let moves = self.diagrams.and(&effect.pairs, allowed)?;
        let (sources, unchanged) =
            (self.sources(&moves, effect)?, self.diagrams.unchanged(&effect.levels)?);
        Ok(Effect { pairs: self.diagrams.choose(&sources, &moves, &unchanged)?, ..effect.clone() })
    }

    fn sources(&mut self, pairs: &Set, effect: &Effect) -> Limited<Set> {
        let primed = self.diagrams.levels(effect.levels.iter().map(|level| level.primed()))?;
        self.diagrams.exists(pairs, &primed)
    }

    /// The `Never` rules, as conditions on the state before the step. `outcomes` say what each
    /// component that they read does, whoever objects. A spec that breaks one is held back there.
    fn never_conditions(
        &mut self,
        outcomes: &mut [Effect],
        ranks: &[usize],
    ) -> Limited<Vec<Condition>> {
        let (scope, unchecked) = (self.scope.clone(), outcomes.to_vec());
        let watchers = outcomes.iter().flat_map(|it| &scope.watchers[it.component]);
        let watchers: Vec<_> =
            BTreeSet::from_iter(watchers.map(|&(id, rule)| (ranks[id], id, rule)))
                .into_iter()
                .collect();
        let mut conditions = Vec::new();
        for rules in watchers.chunk_by(|a, b| a.1 == b.1) {
            let (id, component) = (rules[0].1, &scope.system.components[rules[0].1]);
            let held_back =
                outcomes.iter().position(|it| it.component == id && component.role == Role::Spec);
            if !scope.is_member(id) && held_back.is_none() {
                continue;
            }
            // A follower that is held back later may undo what a rule was tested on.
            let reads = || never_rules(component).flat_map(|(_, condition)| condition.components());
            let is_later =
                |other: ComponentId| !scope.is_member(other) && ranks[other] >= ranks[id];
            let is_invariant =
                scope.is_member(id) && !(scope.has_followers && reads().any(is_later));
            let mut own = Vec::new();
            if is_invariant {
                for &(.., rule) in rules {
                    own.extend(self.rule_after(id, rule, outcomes, None)?);
                }
            } else {
                let reads: BTreeSet<_> = reads().chain([id]).collect();
                let untested =
                    self.all_stay(unchecked.iter().filter(|it| reads.contains(&it.component)))?;
                for (rule, _) in never_rules(component) {
                    own.extend(self.rule_after(id, rule, outcomes, Some(&untested))?);
                }
            }
            if let Some(at) = held_back {
                let allowed = self.meeting(&own, |_| true)?;
                outcomes[at] = self.staying_unless(&outcomes[at], &allowed)?;
            }
            conditions.extend(own.into_iter().filter(|_| scope.is_member(id)));
        }
        Ok(conditions)
    }

    /// A plant's `Never` rule is not tested where a plant that it reads has one of the `faults`.
    fn unless_faulty(&mut self, kept: Condition, faults: &[Condition]) -> Limited<Condition> {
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
    ) -> Limited<Vec<Condition>> {
        let wanted = !self.scope.system.components[id].rules[rule].condition().clone();
        let mut conditions = Vec::new();
        for condition in self.rule_conditions(id, &wanted)? {
            let read = self.components_read(&condition.holds);
            let effects = outcomes.iter().filter(|it| read.contains(&it.component));
            let relation = self.relation(effects, &self.diagrams.constant(true))?;
            let mut holds = self.diagrams.preimage(&condition.holds, relation)?;
            match untested {
                Some(untested) => holds = self.diagrams.or(&holds, untested)?,
                None if self.diagrams.minus(&condition.holds, &holds)?.is_empty() => continue,
                None => {}
            }
            conditions.push(Condition { holds, source: None, never_rule: Some(rule), ..condition });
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

/// Conditions, each with the states of a component in which it applies.
#[derive(Default)]
struct Sources {
    cases: Vec<(Expr, Vec<i64>)>,
    positions: FxHashMap<Expr, usize>,
}

impl Sources {
    fn add(&mut self, condition: Expr, states: impl IntoIterator<Item = State>) {
        let at = *self.positions.entry(condition).or_insert_with_key(|condition| {
            self.cases.push((condition.clone(), Vec::new()));
            self.cases.len() - 1
        });
        self.cases[at].1.extend(states.into_iter().map(i64::from));
    }

    fn condition(self, id: ComponentId, component: &Component) -> Expr {
        let count = component.graph.state_count() as u32;
        Expr::any(self.cases.into_iter().map(|(condition, states)| {
            let states = ValueSet::from_iter(states);
            Expr::all([Expr::InState { component: id, states, count }.normal_form(true), condition])
        }))
    }
}
