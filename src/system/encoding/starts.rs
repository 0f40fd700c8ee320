//! The starts, as a set of states in which every start event has happened.

use std::collections::BTreeMap;

use super::scope::never_rules;
use super::{Condition, Encoding, Failure, Involvement};
use crate::automata::{Alphabet, Event, Limited, Run, State};
use crate::mdd::{Diagrams, Point, Set};
use crate::system::{Choice, ComponentId, Role, Slot, StartStep, ValueSet};

#[derive(Clone)]
pub struct Starts {
    /// Every combination of initial values.
    pub candidates: Set,
    pub conditions: Vec<Condition>,
    pub possible: Set,
    /// Those that a member objects to.
    pub forbidden: Set,
    /// The others, less those that look like a forbidden one: see [`Encoding::hide_starts`].
    pub legal: Set,
    /// The same, with any values for the open slots of components outside the problem.
    pub initial: Set,
    /// The levels of those slots.
    outside: Set,
    /// The levels in which starts that look alike can differ.
    hidden: Set,
}

impl Starts {
    pub(super) fn none(diagrams: &Diagrams) -> Self {
        let [candidates, possible, forbidden, legal, initial] =
            [(); 5].map(|()| diagrams.constant(false));
        let [outside, hidden] = [(); 2].map(|()| diagrams.constant(true));
        let conditions = Vec::new();
        Self { candidates, conditions, possible, forbidden, legal, initial, outside, hidden }
    }
}

impl Encoding<'_> {
    pub(super) fn encode_starts(&mut self) -> Limited<Starts> {
        let scope = self.scope.clone();
        let (system, mut sets, mut conditions) = (&scope.system, Vec::new(), Vec::new());
        for (.., step) in system.start_steps() {
            sets.push(self.choices(step, step.choices.iter())?);
        }
        for (id, _, condition) in system.start_conditions() {
            conditions.extend(self.conditions(
                id,
                Failure::Impossible,
                condition.given(&|slot| system.fixed_start(slot)),
            )?);
        }
        for (id, component) in scope.components() {
            for slot in system.slots(id).skip(1) {
                sets.push(self.slot_in(slot, system.initial(slot))?);
            }
            let (states, followed) = self.start_states(id)?;
            sets.push(states);
            if !scope.is_member(id) {
                continue;
            }
            let failure = if component.role == Role::Plant {
                Failure::Impossible
            } else {
                Failure::Forbidden
            };
            conditions.push(Condition {
                component: id,
                failure,
                holds: followed,
                source: None,
                never_rule: None,
            });
            for (_, condition) in never_rules(component) {
                conditions.extend(self.rule_conditions(id, &!condition.clone())?);
            }
        }
        let candidates = self.diagrams.all(sets)?;
        let possible =
            self.starts_meeting(&candidates, &conditions, |it| it.failure == Failure::Impossible)?;
        let legal =
            self.starts_meeting(&possible, &conditions, |it| it.failure != Failure::Impossible)?;
        let outside = (0..system.components.len())
            .filter(|&id| scope.involvement[id] == Involvement::Outside);
        let outside = self.diagrams.levels(self.levels_of(outside))?;
        let initial = self.diagrams.exists(&legal, &outside)?;
        let (forbidden, hidden) =
            (self.diagrams.minus(&possible, &legal)?, self.diagrams.constant(true));
        Ok(Starts { candidates, conditions, possible, forbidden, legal, initial, outside, hidden })
    }

    /// Takes the view of a supervisor that sees only `observable`. It cannot accept a start that
    /// looks like a forbidden one, so those stop being legal.
    pub fn hide_starts(&mut self, observable: &Alphabet) -> Limited<()> {
        let Some(hidden) = self.hidden_levels(observable)? else { return Ok(()) };
        let doubtful = self.diagrams.exists(&self.starts.forbidden, &hidden)?;
        let legal = self.diagrams.minus(&self.starts.legal, &doubtful)?;
        self.starts.initial = self.diagrams.exists(&legal, &self.starts.outside)?;
        (self.starts.legal, self.starts.hidden) = (legal, hidden);
        Ok(())
    }

    fn hidden_levels(&mut self, observable: &Alphabet) -> Limited<Option<Set>> {
        let slots = self.scope.system.hidden_at_start(observable);
        let levels = slots.iter().flat_map(|&slot| self.layout.field(slot).levels());
        (!slots.is_empty()).then(|| self.diagrams.levels(levels)).transpose()
    }

    /// The possible starts that look like a legal one to a supervisor that sees `observable`.
    pub fn starts_like_legal_ones(&mut self, observable: &Alphabet) -> Limited<Set> {
        let Some(hidden) = self.hidden_levels(observable)? else {
            return Ok(self.starts.legal.clone());
        };
        let seen = self.diagrams.exists(&self.starts.legal, &hidden)?;
        self.diagrams.and(&seen, &self.starts.possible)
    }

    /// The possible starts that look like `start`.
    pub fn starts_alike(&mut self, start: &Point) -> Limited<Set> {
        let start = self.diagrams.singleton(start)?;
        let seen = self.diagrams.exists(&start, &self.starts.hidden)?;
        self.diagrams.and(&seen, &self.starts.possible)
    }

    /// What the observable start events tell of `starts`: a set over the slots that those choose.
    pub fn observations_of(&mut self, starts: &Set) -> Limited<Set> {
        let open = self.scope.open_slots.iter().flat_map(|&slot| self.layout.field(slot).levels());
        let open = self.diagrams.levels(open)?;
        let chosen = self.diagrams.project(starts, &open)?;
        self.diagrams.exists(&chosen, &self.starts.hidden)
    }

    /// The `starts` that meet the `selected` conditions. Those alone may be a far larger diagram.
    pub fn starts_meeting(
        &mut self,
        starts: &Set,
        conditions: &[Condition],
        selected: impl Fn(&Condition) -> bool,
    ) -> Limited<Set> {
        let mut sets = vec![];
        for condition in conditions.iter().filter(|it| selected(it) && !it.holds.is_full()) {
            sets.push(self.diagrams.not(&condition.holds)?);
        }
        let failing = self.in_any(starts, &sets)?;
        self.diagrams.minus(starts, &failing)
    }

    /// That the slots of a step have the values of one of `choices`.
    pub fn choices<'c>(
        &mut self,
        step: &StartStep,
        choices: impl Iterator<Item = &'c Choice>,
    ) -> Limited<Set> {
        let offset = |(&slot, value): (&Slot, &i64)| value.abs_diff(self.scope.bounds(slot).0);
        let table: Vec<u64> =
            choices.flat_map(|it| step.slots.iter().zip(&it.values)).map(offset).collect();
        let fields: Vec<_> = step.slots.iter().map(|&slot| self.layout.field(slot)).collect();
        self.diagrams.table(&fields, &table)
    }

    /// The state of a component in each start, and the starts whose events its graph can follow.
    fn start_states(&mut self, id: ComponentId) -> Limited<(Set, Set)> {
        let scope = self.scope.clone();
        let component = &scope.system.components[id];
        let graph = &component.graph;
        if graph.is_empty() {
            return Ok((self.diagrams.constant(true), self.diagrams.constant(false)));
        } else if !graph.alphabet().intersects(&scope.start_events) {
            return Ok((
                self.slot_in(Slot::State(id), &component.initial)?,
                self.diagrams.constant(true),
            ));
        }
        let mut reached: BTreeMap<State, Set> = BTreeMap::from([(0, self.diagrams.constant(true))]);
        let mut stuck = Vec::new();
        for (.., step) in scope.system.start_steps() {
            let mut next: BTreeMap<State, Vec<Set>> = BTreeMap::new();
            for (state, starts) in reached {
                self.diagrams.budget().charge(step.choices.len())?;
                let mut targets: BTreeMap<Option<State>, Vec<&Choice>> = BTreeMap::new();
                for choice in &step.choices {
                    targets.entry(graph.follow(state, choice.event)).or_default().push(choice);
                }
                for (target, choices) in targets {
                    let mut chosen = starts.clone();
                    if choices.len() < step.choices.len() {
                        let values = self.choices(step, choices.into_iter())?;
                        chosen = self.diagrams.and(&chosen, &values)?;
                    }
                    stuck.extend(target.is_none().then(|| chosen.clone()));
                    next.entry(target.unwrap_or(state)).or_default().push(chosen);
                }
            }
            let unite = |(state, sets)| Ok((state, self.diagrams.any(sets)?));
            reached = next.into_iter().map(unite).collect::<Limited<_>>()?;
        }
        let mut sets = Vec::new();
        for (state, starts) in reached {
            let here = self.slot_in(Slot::State(id), &ValueSet::one(state.into()))?;
            sets.push(self.diagrams.and(&here, &starts)?);
        }
        let stuck = self.diagrams.any(stuck)?;
        Ok((self.diagrams.any(sets)?, self.diagrams.not(&stuck)?))
    }

    /// The possible starts that agree with the start events in `run`.
    pub fn starts_of(&mut self, run: &[Event]) -> Limited<Set> {
        let (scope, mut sets) = (self.scope.clone(), vec![self.starts.possible.clone()]);
        let events: Alphabet = run.iter().copied().collect();
        for (.., step) in scope.system.start_steps() {
            if let Some(choice) = step.choices.iter().find(|it| events.contains(it.event)) {
                sets.push(self.choices(step, [choice].into_iter())?);
            }
        }
        self.diagrams.all(sets)
    }

    /// Whether it is a start event of some legal start.
    pub fn can_start_with(&mut self, event: Event) -> Limited<bool> {
        let starts = self.starts_of(&[event])?;
        Ok(self.scope.start_events.contains(event)
            && self.diagrams.meets(&starts, &self.starts.legal)?)
    }

    /// The start events that lead to one of the candidates.
    pub fn run_to_start(&self, start: &Point) -> Run {
        let value = |&slot: &Slot| {
            self.scope.bounds(slot).0.wrapping_add_unsigned(self.layout.field(slot).read(start))
        };
        let chosen = |(.., step): (_, _, &StartStep)| {
            let values: Vec<i64> = step.slots.iter().map(value).collect();
            step.choices.iter().find(|choice| choice.values == values).map(|choice| choice.event)
        };
        self.scope.system.start_steps().filter_map(chosen).collect()
    }

    /// The same for one of the initial states, whose values outside the problem mean nothing.
    pub fn run_to_initial(&mut self, initial: &Point) -> Limited<Run> {
        let point = self.diagrams.singleton(initial)?;
        let inside = self.diagrams.exists(&point, &self.starts.outside)?;
        let starts = self.diagrams.and(&inside, &self.starts.legal)?;
        Ok(self.run_to_start(&self.diagrams.pick(&starts).expect("it is an initial state")))
    }
}
