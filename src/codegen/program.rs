//! What the generated code does, whatever its language: automata that follow the same events.
//!
//! A reduced controller leaves to the plant all that the plant enforces. So beside the
//! controllers runs a copy of each plant automaton, as far as the reported events show it. With
//! those, the code knows which commands are possible now, and which reports cannot be true.
//!
//! Guards, and variables with too many values for a table, need [`Logic`] beside the automata.

use std::borrow::Cow;

use super::logic::{Following, Logic, Surroundings};
use super::names::{self, comment};
use crate::automata::{Alphabet, Automaton, Budget, Event, minimise, project};
use crate::control::reduction::Controller;
use crate::model::{ComponentId, Model, Role, Unfolded};
use crate::system::Guards;
use crate::system::unfold::{self, NoCache};
use crate::thresholds::{Allowance, Cutoff};

/// What the code says that it was built from.
pub struct Origin<'a> {
    /// The model's file name without its extension.
    pub name: &'a str,
    /// The file name and the options that shaped the result.
    pub command: &'a str,
}

/// The supervisors that the code stands for, each with its name.
pub struct Supervision<'a> {
    pub controllers: Vec<(&'a str, &'a Controller)>,
    pub guards: Vec<(&'a str, &'a Guards)>,
    /// Those that some supervisor enforces.
    pub specs: Vec<ComponentId>,
    /// The events that must be reported, among them all that a supervisor observes.
    pub needed: &'a Alphabet,
}

pub struct Program<'a> {
    pub(super) prefix: String,
    command: String,
    /// Every observable event.
    pub(super) events: Vec<Signal<'a>>,
    pub(super) parts: Vec<Part<'a>>,
    pub(super) logic: Option<Logic>,
    /// The supervisors of guards.
    guarding: Vec<&'a str>,
    unfollowed: Vec<&'a str>,
}

pub(super) struct Signal<'a> {
    pub event: Event,
    pub name: &'a str,
    /// The end of its identifier.
    pub word: String,
    pub controllable: bool,
    /// Whether it must be reported. The code ignores the others.
    pub is_needed: bool,
    /// Whether no plant has it, so that it can never happen.
    pub is_unused: bool,
}

pub(super) struct Part<'a> {
    role: &'static str,
    pub name: Cow<'a, str>,
    pub automaton: Cow<'a, Automaton>,
    /// `None` for a part that follows the model or observes it.
    pub controller: Option<&'a Controller>,
}

impl<'a> Program<'a> {
    /// The error says why the reported events do not tell the supervisors enough.
    pub fn new(
        origin: &Origin,
        model: &'a Model,
        unfolded: Option<&'a Unfolded>,
        supervision: &Supervision<'a>,
    ) -> Result<Self, String> {
        if let Some(unfolded) = unfolded.filter(|_| supervision.guards.is_empty()) {
            let plants = || unfolded.parts.iter().filter(|part| part.role == Role::Plant);
            let possible = Alphabet::of(plants().map(|it| &*it.automaton));
            let mut program =
                Self::begin(origin, model, supervision, supervision.needed, &possible);
            plants()
                .for_each(|it| program.observe_plant(&it.name, &it.automaton, supervision.needed));
            let has_variables = model.sources.iter().any(|source| !source.variables.is_empty());
            if program.unfollowed.is_empty() || !has_variables {
                return Ok(program.refusing_unused());
            }
        }
        Self::with_logic(origin, model, supervision).map(Self::refusing_unused)
    }

    /// With the controllers as its only parts.
    fn begin(
        origin: &Origin,
        model: &'a Model,
        supervision: &Supervision<'a>,
        needed: &Alphabet,
        possible: &Alphabet,
    ) -> Self {
        let observable = model.events_where(|event| event.observable);
        let names: Vec<_> = observable.iter().map(|event| &*model.event(event).name).collect();
        let signal = |(event, word)| Signal {
            event,
            name: &model.event(event).name,
            word,
            controllable: model.event(event).controllable,
            is_needed: needed.contains(event),
            is_unused: !possible.contains(event),
        };
        let part = |&(name, controller): &(&'a str, &'a Controller)| Part {
            role: "supervisor",
            name: name.into(),
            automaton: Cow::Borrowed(&controller.automaton),
            controller: Some(controller),
        };
        Self {
            prefix: names::prefix(origin.name),
            command: comment(origin.command),
            events: observable.iter().zip(names::words(&names)).map(signal).collect(),
            parts: supervision.controllers.iter().map(part).collect(),
            logic: None,
            guarding: supervision.guards.iter().map(|&(name, _)| name).collect(),
            unfollowed: Vec::new(),
        }
    }

    fn with_logic(
        origin: &Origin,
        model: &'a Model,
        supervision: &Supervision<'a>,
    ) -> Result<Self, String> {
        let (mut system, first) = ((*model.system).clone(), model.sources.len());
        let title = |id: ComponentId| {
            (model.component(id).role.keyword(), Cow::from(&model.sources[id].name))
        };
        let mut titles: Vec<_> = (0..first).map(title).collect();
        for &(name, guards) in &supervision.guards {
            guards.append_to(&mut system);
            let observers = guards.observers.iter().map(|observer| {
                let names: Vec<_> =
                    observer.cluster.iter().map(|&id| &*model.sources[id].name).collect();
                ("observer", format!("of {} for {name}", names.join(", ")).into())
            });
            titles.extend(observers.chain([("supervisor", name.into())]));
        }
        let (observable, starts) = (model.events_where(|it| it.observable), system.start_events());
        if let Some(event) = starts.difference(&observable).iter().next() {
            return Err(format!("the start event `{}` is unobservable", model.event(event).name));
        }
        let plants: Vec<_> = model.with_role(Role::Plant).collect();
        let (needed, possible) = (supervision.needed.union(&starts), model.events_of(&plants));
        let following =
            Following::new(&system, first, &supervision.specs, &needed).map_err(|ids| {
                let [reader, hidden] = ids.map(|id| &titles[id].1);
                format!(
                    "`{reader}` reads `{hidden}`, which depends on events that are not reported"
                )
            })?;

        let mut program = Self::begin(origin, model, supervision, &needed, &possible);
        let describe = |id: ComponentId| format!("{} {}", titles[id].0, comment(&titles[id].1));
        let surroundings = Surroundings {
            model,
            prefix: &program.prefix,
            events: &observable,
            reported: &needed,
            first_part: program.parts.len(),
            describe: &describe,
        };
        let (logic, tables) = Logic::new(&following, &surroundings);
        program.logic = Some(logic);
        for (id, table) in tables {
            program.add(titles[id].0, titles[id].1.clone(), table);
        }
        // What the logic cannot tell of a plant, its unfolded automata may.
        let work = Budget::default().units(Allowance::FollowingPlant);
        let unfolder = model.unfolder(&NoCache).within(work);
        for id in plants.into_iter().filter(|&id| !following.covers(id)) {
            let name = &model.sources[id].name;
            let Ok(mut parts) = unfolder.parts(id) else {
                program.unfollowed.push(name);
                continue;
            };
            parts.retain(|it| it.origin != unfold::Origin::States || !following.is_followed[id]);
            parts.iter().for_each(|it| program.observe_plant(name, &it.automaton, &needed));
        }
        program.unfollowed.dedup();
        Ok(program)
    }

    fn add(&mut self, role: &'static str, name: Cow<'a, str>, automaton: Automaton) {
        self.parts.push(Part { role, name, automaton: Cow::Owned(automaton), controller: None });
    }

    /// Follows a plant automaton as far as the `needed` events show it.
    fn observe_plant(&mut self, name: &'a str, plant: &Automaton, needed: &Alphabet) {
        let seen = plant.alphabet().intersection(needed);
        if seen.is_empty() {
            return;
        }
        match follower(plant, &seen) {
            Some(automaton) => self.add("plant", name.into(), automaton),
            None => self.unfollowed.push(name),
        }
    }

    fn refusing_unused(mut self) -> Self {
        let unused: Alphabet =
            self.events.iter().filter(|it| it.is_unused).map(|it| it.event).collect();
        if !unused.is_empty() {
            let automaton = Automaton::from_transitions(&unused, 1, [], |_| true);
            self.add("plant", "(refuses unused events)".into(), automaton);
        }
        self
    }

    /// The name of its files, without an extension. It is also the function block's name.
    pub fn stem(&self) -> String {
        format!("{}_controller", self.prefix)
    }

    /// The lines of the comment that opens each file.
    pub(super) fn banner(&self) -> Vec<String> {
        let version = env!("CARGO_PKG_VERSION");
        let mut lines = vec![
            format!("Built by hscc {version} from {}", self.command),
            "Do not edit: change the model and build again.".to_owned(),
            String::new(),
            "Its parts each follow the reported events, and an event needs the consent of all:"
                .into(),
        ];
        for (number, part) in self.parts.iter().enumerate() {
            let (role, name, states) =
                (part.role, comment(&part.name), part.automaton.state_count());
            let plural = if states == 1 { "" } else { "s" };
            lines.push(format!("{number:>4}  {role} {name}, {states} state{plural}"));
        }
        let guarding = |name: &&str| format!("Supervisor {} has guards on them.", comment(name));
        lines.extend(self.guarding.iter().map(guarding));
        let too_large = |name: &&str| format!("Plant {} is too large to follow.", comment(name));
        lines.extend(self.unfollowed.iter().map(too_large));
        lines
    }
}

impl Signal<'_> {
    /// For the comment on its declaration.
    pub fn description(&self) -> String {
        let kind = if self.controllable { "controllable" } else { "uncontrollable" };
        let need = match (self.is_unused, self.is_needed) {
            (true, _) => ", never enabled, since no plant has it",
            (false, true) => "",
            (false, false) => ", always enabled, need not be reported",
        };
        format!("{}: {kind}{need}", comment(self.name))
    }
}

fn follower(plant: &Automaton, seen: &Alphabet) -> Option<Automaton> {
    let budget = &Budget::default();
    let observe = || minimise(project(plant, seen, budget)?.mark_all(), budget);
    let follower = budget.within(Allowance::FollowingPlant, observe).ok()?;
    (1..=Cutoff::LargestFollowedPlant.get()).contains(&follower.state_count()).then_some(follower)
}
