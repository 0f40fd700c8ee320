//! A synthesis problem, whichever engine is to solve it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::explicit::AutomataProblem;
use super::symbolic::{Abstracting, SystemProblem};
use super::{EventAttributes, HighLevel};
use crate::automata::{Alphabet, Automaton, Budget, Event, project};
use crate::system::{ComponentId, System};

/// One automaton of an unfolded component.
#[derive(Clone, Debug)]
pub struct Part {
    pub owner: ComponentId,
    /// Counts those of its owner. The one with its states and variables has the number 0.
    pub number: usize,
    pub automaton: Arc<Automaton>,
}

impl Part {
    pub(super) fn is_start_gate(&self, system: &System) -> bool {
        self.number == 0 && system.is_start_gate(self.owner)
    }
}

/// What a problem is made of.
#[derive(Default)]
pub struct Members {
    /// Sorted, like `specs`.
    pub plants: Vec<ComponentId>,
    pub specs: Vec<ComponentId>,
    /// The automata of the plants and of the specs, if the model has been unfolded.
    pub parts: Option<[Vec<Part>; 2]>,
    /// Whether the parts were chosen one by one, so that a component may lack some.
    pub is_by_parts: bool,
    /// Whether the plants are just a spec's neighbourhood. A start gate, which names every event, then
    /// counts only for the events of the other members.
    pub is_local: bool,
}

#[derive(Clone, Debug)]
pub struct Problem {
    /// The whole model. An engine gets only the slice of it that this problem needs.
    pub system: Arc<System>,
    /// Sorted, like `specs`.
    pub plants: Vec<ComponentId>,
    pub specs: Vec<ComponentId>,
    /// Those of its plants.
    pub events: Alphabet,
    /// Of those events. A start event is controllable only once starts have to be refused.
    pub attributes: EventAttributes,
    pub high: HighLevel,
    /// The start events that its supervisor sees, of whichever plant.
    seen_starts: Alphabet,
    pub(super) unfolded: Option<Unfolding>,
    pub(super) is_by_parts: bool,
    pub(super) is_local: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Unfolding {
    /// Holds no spans and no names, so it stays equal when only the text moves.
    pub automata: Arc<AutomataProblem>,
    /// One for each of its plants, and then for each spec. A coordinator's plant has none.
    pub parts: Vec<Part>,
}

impl Problem {
    /// Without an abstraction. `declared` may have any events, and events of one family are declared
    /// together.
    pub fn new(
        system: Arc<System>,
        Members { plants, specs, parts, is_by_parts, is_local }: Members,
        declared: &EventAttributes,
        is_same_family: &dyn Fn(&Event, &Event) -> bool,
    ) -> Self {
        let is_cut = |part: &Part| is_local && part.is_start_gate(&system);
        let events_of = |parts: &[Part]| {
            Alphabet::of(parts.iter().filter(|it| !is_cut(it)).map(|it| &*it.automaton))
        };
        let events = match &parts {
            Some([plants, specs]) if is_local => {
                let own = events_of(plants);
                own.union(&system.whole_start_steps(&own.union(&events_of(specs))))
            }
            Some([plants, _]) => events_of(plants),
            None => system.events_of(&plants),
        };
        let (starts, mut attributes) = (system.start_events(), declared.of(&events));
        attributes.controllable = attributes.controllable.difference(&starts);
        let unfolded = parts.map(|parts| {
            // Renumbered, so that the order of the `state` lines does not matter.
            let automaton = |part: &Part| {
                let whole = &part.automaton;
                let cut = || {
                    project(whole, &events.intersection(whole.alphabet()), &Budget::default()).ok()
                };
                Arc::new(is_cut(part).then(cut).flatten().unwrap_or_else(|| whole.reachable()))
            };
            let [plants, specs] = parts.each_ref().map(|it| it.iter().map(automaton).collect());
            let families = events.as_slice().chunk_by(is_same_family);
            let families = families.map(|family| family.iter().copied().collect()).collect();
            let automata =
                AutomataProblem { plants, specs, attributes: attributes.clone(), families };
            Unfolding { automata: Arc::new(automata), parts: parts.concat() }
        });
        let (seen_starts, high) = (starts.intersection(&declared.observable), HighLevel::Flat);
        Self {
            system,
            plants,
            specs,
            events,
            attributes,
            high,
            seen_starts,
            unfolded,
            is_by_parts,
            is_local,
        }
    }

    /// That of a coordinator: to keep an abstraction of the plants and supervisors from blocking.
    pub(super) fn of_coordinator(&self, plant: &Automaton) -> Self {
        let (events, attributes) = (plant.alphabet().clone(), self.attributes.of(plant.alphabet()));
        let (plants, specs, families) = (vec![plant.clone().into()], Vec::new(), Vec::new());
        let automata =
            Arc::new(AutomataProblem { plants, specs, attributes: attributes.clone(), families });
        let unfolded = Some(Unfolding { automata, parts: Vec::new() });
        Self { plants: Vec::new(), specs: Vec::new(), events, attributes, unfolded, ..self.clone() }
    }

    pub fn components(&self) -> impl Iterator<Item = ComponentId> {
        self.plants.iter().chain(&self.specs).copied()
    }

    /// The events that its specs name, and those that their conditions watch, if that is known.
    pub fn spec_events(&self) -> Alphabet {
        self.automata().map_or_else(|| self.system.events_of(&self.specs), |it| it.spec_events())
    }

    /// The declared high-level alphabet, unless it hides nothing.
    pub fn abstraction(&self) -> Option<&Alphabet> {
        match &self.high {
            HighLevel::Declared(high) if *high != self.events => Some(high),
            _ => None,
        }
    }

    /// The events that its specs need, and that its declared alphabet lacks.
    pub fn missing_high_events(&self) -> Alphabet {
        let HighLevel::Declared(high) = &self.high else { return Alphabet::default() };
        self.spec_events().difference(high)
    }

    /// What it has of a run of all plants. The start is always whole.
    pub fn own_run(&self, run: &[Event]) -> Vec<Event> {
        self.events.union(&self.system.start_events()).project(run)
    }

    /// An abstraction is made of unfolded plants, which only the gates keep from moving early.
    pub fn abstracts_start(&self) -> bool {
        self.abstraction().is_some()
            && self.events.union(&self.spec_events()).intersects(&self.system.start_events())
    }

    pub(super) fn refuses_starts(&self) -> bool {
        self.attributes.controllable.intersects(&self.seen_starts)
    }

    /// The same with start events that can be disabled; `None` if that changes nothing.
    pub(super) fn refusing_starts(&self) -> Option<Self> {
        let starts = self.seen_starts.intersection(&self.events);
        let is_new = !starts.is_subset(&self.attributes.controllable);
        is_new.then(|| self.with_controllable(self.attributes.controllable.union(&starts)))
    }

    pub(super) fn with_controllable(&self, controllable: Alphabet) -> Self {
        let mut problem = self.clone();
        if controllable != self.attributes.controllable {
            problem.attributes.controllable = controllable;
            if let Some(unfolded) = &mut problem.unfolded {
                Arc::make_mut(&mut unfolded.automata).attributes = problem.attributes.clone();
            }
        }
        problem
    }

    pub(super) fn hides_start_before_seen_one(&self) -> bool {
        self.system.hides_start_before_seen_one(&self.seen_starts)
    }

    pub(super) fn automata(&self) -> Option<&Arc<AutomataProblem>> {
        self.unfolded.as_ref().map(|it| &it.automata)
    }

    pub(super) fn on_slice(&self) -> SystemProblem {
        let (mut plants, specs) = (self.plants.clone(), self.specs.clone());
        plants.retain(|&id| !(self.is_local && self.system.is_start_gate(id)));
        let system = self.system.slice(self.components());
        let controllable = self.attributes.controllable.difference(&self.seen_starts);
        let observable = self.attributes.observable.union(&self.seen_starts);
        SystemProblem { system, plants, specs, controllable, observable }
    }

    /// The indices of its unfolded plants among those of `whole`, with all start gates.
    pub(super) fn plants_among(&self, whole: &Self) -> Option<Vec<usize>> {
        let (own, all) = (self.unfolded.as_ref()?, whole.unfolded.as_ref()?);
        let own: FxHashSet<_> = own.parts.iter().map(|it| (it.owner, it.number)).collect();
        let is_own =
            |it: &Part| own.contains(&(it.owner, it.number)) || it.is_start_gate(&self.system);
        Some((0..all.automata.plants.len()).filter(|&at| is_own(&all.parts[at])).collect())
    }

    /// The automata that hold the states and values of its components, and then its start gates.
    pub(super) fn automata_of_states(&self) -> Option<[Vec<Arc<Automaton>>; 2]> {
        let (Unfolding { automata, parts }, mut own) =
            (self.unfolded.as_ref()?, [Vec::new(), Vec::new()]);
        let all = parts.iter().zip(automata.plants.iter().chain(&automata.specs));
        for (part, automaton) in all.filter(|it| it.0.number == 0) {
            own[usize::from(part.is_start_gate(&self.system))].push(automaton.clone());
        }
        Some(own)
    }

    pub(super) fn abstracting(&self) -> Option<Abstracting> {
        let (high, Unfolding { automata, parts }) =
            self.abstraction().zip(self.unfolded.as_ref())?;
        let owners = parts.iter().map(|part| part.owner).collect();
        Some(Abstracting { high: high.clone(), unfolded: automata.clone(), owners })
    }

    /// The same on a variant of its system.
    pub(super) fn on(&self, system: System) -> Self {
        Self { system: Arc::new(system), unfolded: None, ..self.clone() }
    }
}
