//! What [`Stepper::step`](crate::system::Stepper::step) does for one event, in every state at once.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::effect::Effect;
use super::invariants::Invariants;
use super::scope::Participant;
use super::{Condition, Encoding, Failure};
use crate::automata::{Event, Limited, State};
use crate::mdd::{Level, Relation, Set};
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

impl Transition {
    /// Those that it may change.
    pub fn levels(&self) -> impl Iterator<Item = Level> {
        self.effects.iter().flat_map(|effect| effect.levels.iter().copied())
    }
}

/// What all events share.
struct Shared {
    /// For a component and one of its `Allow` rules.
    allow_rules: FxHashMap<(ComponentId, usize), Vec<Condition>>,
    invariants: Invariants,
}

impl Encoding<'_> {
    pub(super) fn encode_transitions(&mut self) -> Limited<Vec<Transition>> {
        let scope = self.scope.clone();
        let invariants = Invariants::new(&scope.system);
        let mut shared = Shared { allow_rules: FxHashMap::default(), invariants };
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
        for condition in self.never_conditions(&mut outcomes, &mut shared.invariants)? {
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
    pub(super) fn staying_unless(&mut self, effect: &Effect, allowed: &Set) -> Limited<Effect> {
        let moves = self.diagrams.and(&effect.pairs, allowed)?;
        let (sources, unchanged) =
            (self.sources(&moves, effect)?, self.diagrams.unchanged(&effect.levels)?);
        Ok(Effect { pairs: self.diagrams.choose(&sources, &moves, &unchanged)?, ..effect.clone() })
    }

    pub(super) fn sources(&mut self, pairs: &Set, effect: &Effect) -> Limited<Set> {
        let primed = self.diagrams.levels(effect.levels.iter().map(|level| level.primed()))?;
        self.diagrams.exists(pairs, &primed)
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
