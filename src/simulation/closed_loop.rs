//! Plants, specs and supervisors stepped side by side. Their product is never built.

use std::ops::Range;

use crate::automata::Event;
use crate::model::{ComponentId, Model, Role};
use crate::outcome::{Judged, Outcome, Verification, stated_specs};
use crate::system::{Configuration, Objection, Reason, Rule, Slot, Stepper, System};

/// A component of the model, or a supervisor.
pub struct Participant<'a> {
    pub name: &'a str,
    /// `None` for a supervisor.
    pub role: Option<Role>,
    /// A supervisor of guards has its observers, and then one for the guards.
    pub components: Range<ComponentId>,
    /// Whether a step was forced that it refused. It then no longer has a say.
    pub is_overruled: bool,
}

/// The model's system with its supervisors appended.
pub struct Supervised<'a> {
    model: &'a Model,
    system: System,
    /// The model's components that take part, besides its plants.
    declared: Vec<ComponentId>,
    /// Each supervisor's name and components.
    supervisors: Vec<(&'a str, Range<ComponentId>)>,
}

impl<'a> Supervised<'a> {
    /// With those supervisors that `outcome` has, which may be none.
    pub fn new(model: &'a Model, outcome: &'a Outcome) -> Self {
        let mut system = (*model.system).clone();
        let existing =
            outcome.supervisors.iter().filter_map(|it| Some((it.title(), it.existing()?)));
        let supervisors =
            existing.map(|(name, form)| (name, form.append_to(&mut system))).collect();
        let is_verified = |it: &Verification| it.controllers != Judged::Supervisors;
        let declared = match outcome.verification.as_ref().is_some_and(is_verified) {
            true => [Role::Spec, Role::Controller, Role::Property]
                .map(|it| model.with_role(it))
                .into_iter()
                .flatten()
                .collect(),
            false => stated_specs(model),
        };
        Self { model, system, declared, supervisors }
    }
}

pub struct ClosedLoop<'a> {
    stepper: Stepper<'a>,
    /// For the model alone, to tell a start that is impossible from one that guards refuse.
    model_stepper: Stepper<'a>,
    event_count: usize,
    /// Plants first, then specs, controllers and properties, then supervisors.
    participants: Vec<Participant<'a>>,
    /// For each component, its participant. A spec that is not enforced has none.
    participant_of: Vec<Option<usize>>,
    configuration: Configuration,
    run: Vec<Event>,
    history: Vec<Undo>,
}

/// The changes that take a step back, and the participants that it overruled.
type Undo = (Vec<(Slot, i64)>, Vec<usize>);

/// Who stands in the way of an event: the index of a participant, and why.
pub type Refusals = Vec<(usize, Objection)>;

impl<'a> ClosedLoop<'a> {
    /// The specs run too, so where a supervisor is missing they stand in for it.
    pub fn new(Supervised { model, system, declared, supervisors }: &'a Supervised<'a>) -> Self {
        let declared = model.with_role(Role::Plant).chain(declared.iter().copied());
        let declared = declared
            .map(|id| (&*model.sources[id].name, Some(model.component(id).role), id..id + 1));
        let supervisors = supervisors.iter().map(|(name, range)| (*name, None, range.clone()));
        let mut participants: Vec<_> = declared
            .chain(supervisors)
            .map(|(name, role, components)| Participant {
                name,
                role,
                components,
                is_overruled: false,
            })
            .collect();
        let mut participant_of = vec![None; system.components.len()];
        for (at, participant) in participants.iter().enumerate() {
            participant_of[participant.components.clone()].fill(Some(at));
        }
        let (stepper, model_stepper) = (Stepper::new(system), Stepper::new(&model.system));
        for objection in model_stepper.objections_to_start() {
            if let Some(at) = participant_of[objection.component] {
                participants[at].is_overruled = true;
            }
        }
        let (configuration, event_count) = (stepper.initial(), model.events.len());
        let (run, history) = Default::default();
        Self {
            stepper,
            model_stepper,
            event_count,
            participants,
            participant_of,
            configuration,
            run,
            history,
        }
    }

    pub fn participants(&self) -> &[Participant<'a>] {
        &self.participants
    }

    pub fn configuration(&self) -> &Configuration {
        &self.configuration
    }

    pub fn run(&self) -> &[Event] {
        &self.run
    }

    /// Whether a state or a variable has its value, or still waits for its start event.
    pub fn is_chosen(&self, slot: Slot) -> bool {
        self.stepper.is_chosen(slot, &self.configuration)
    }

    pub fn is_marked(&self) -> bool {
        let is_marked = |id| self.stepper.unmarked(id, &self.configuration).is_none();
        self.participants.iter().all(|it| !it.is_overruled && it.components.clone().all(is_marked))
    }

    /// `Err` if the plant on its own could not do the event now, with the objection if it has one.
    pub fn refusals(&self, event: Event) -> Result<Refusals, Option<Objection>> {
        let is_plant = |&id: &ComponentId| self.stepper.system.components[id].role == Role::Plant;
        if !self.stepper.users(event).iter().any(is_plant) {
            return Err(None);
        }
        let mut refusals = Refusals::new();
        for objection in self.stepper.step(&self.configuration, event).objections {
            if objection.reason == Reason::NoSuchStart && self.is_possible_start(event) {
                refusals.extend(self.restricting_starts().map(|at| (at, objection.clone())));
            } else if self.stepper.prevents(&objection) {
                return Err(Some(objection));
            } else if let Some(at) = self.participant_of[objection.component] {
                let has_a_say =
                    !self.participants[at].is_overruled || is_plant(&objection.component);
                refusals.extend(has_a_say.then_some((at, objection)));
            }
        }
        refusals.dedup_by_key(|(at, _)| *at);
        Ok(refusals)
    }

    fn is_possible_start(&self, event: Event) -> bool {
        let objections = self.model_stepper.step(&self.configuration, event).objections;
        objections.iter().all(|objection| objection.reason != Reason::NoSuchStart)
    }

    /// The supervisors that have a condition on the start, and a say.
    fn restricting_starts(&self) -> impl Iterator<Item = usize> {
        let restricts = |it: &Rule| matches!(it, Rule::Initial(it) if it.constant().is_none());
        let components = self.stepper.system.components.iter().zip(&self.participant_of);
        let owners =
            components.filter(move |it| it.0.rules.iter().any(restricts)).filter_map(|it| *it.1);
        owners.filter(|&at| {
            self.participants[at].role.is_none() && !self.participants[at].is_overruled
        })
    }

    /// The events that the plant on its own could do now, each with who refuses it.
    pub fn possible(&self) -> impl Iterator<Item = (Event, Refusals)> {
        (0..self.event_count as Event).filter_map(|event| Some((event, self.refusals(event).ok()?)))
    }

    /// The possible events that nothing refuses.
    pub fn enabled(&self) -> Vec<Event> {
        self.possible()
            .filter(|(_, refusals)| refusals.is_empty())
            .map(|(event, _)| event)
            .collect()
    }

    /// Takes a possible event, overruling whatever refuses it.
    pub fn step(&mut self, event: Event) {
        let refusing = self.refusals(event).into_iter().flatten().map(|(at, _)| at);
        let overruled: Vec<_> =
            refusing.filter(|&at| self.participants[at].role != Some(Role::Plant)).collect();
        overruled.iter().for_each(|&at| self.participants[at].is_overruled = true);
        let changes = self.stepper.step(&self.configuration, event).changes;
        self.history.push((self.configuration.apply(&changes), overruled));
        self.run.push(event);
    }

    /// Takes steps back until the run has at most `length` events.
    pub fn rewind(&mut self, length: usize) {
        self.run.truncate(length);
        for (changes, overruled) in self.history.drain(self.run.len()..).rev() {
            self.configuration.apply(&changes);
            overruled.iter().for_each(|&at| self.participants[at].is_overruled = false);
        }
    }
}
