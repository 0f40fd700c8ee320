//! What the generated code follows, whatever the form of the supervisors.
//!
//! A reduced controller leaves to the plant all that the plant enforces. So beside the
//! controllers runs a copy of each plant automaton, as far as the reported events show it. With
//! those, the code knows which commands are possible now, and which reports cannot be true.
//!
//! Guards, and variables with too many values for a table, need [`Logic`] beside the automata.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::logic::{Following, Logic, View};
use super::names::{self, comment};
use super::program::{Program, Signal};
use super::tables::{Part, tables};
use crate::automata::{Alphabet, Automaton, Budget, Event, minimise, project};
use crate::control::Controller;
use crate::model::{ComponentId, EventInfo, Model, Role, Unfolded};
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

/// What a program is made from.
struct Draft<'a> {
    parts: Vec<Part<'a>>,
    logic: Logic,
    reported: Alphabet,
    /// The events that some plant has.
    possible: Alphabet,
    /// The plants that are too large to follow.
    unfollowed: Vec<&'a str>,
}

impl Program {
    /// The error says why no code can do what the supervisors do.
    pub fn new(
        origin: &Origin,
        model: &Model,
        unfolded: Option<&Unfolded>,
        supervision: &Supervision,
    ) -> Result<Self, String> {
        let has_variables = model.sources.iter().any(|source| !source.variables.is_empty());
        let of_tables = unfolded
            .filter(|_| supervision.guards.is_empty())
            .map(|unfolded| Draft::of_tables(unfolded, supervision))
            .filter(|draft| draft.unfollowed.is_empty() || !has_variables);
        let mut draft = of_tables.map_or_else(|| Draft::with_logic(model, supervision), Ok)?;

        let observable = model.events_where(|event| event.observable);
        let unused = observable.difference(&draft.possible);
        if !unused.is_empty() {
            let refusing = Automaton::from_transitions(&unused, 1, [], |_| true);
            draft.add("the ban on events that no plant has".into(), refusing);
        }
        let prefix = names::prefix(origin.name);
        let events: Vec<_> = observable.iter().map(|event| (event, model.event(event))).collect();
        Ok(Self {
            banner: draft.banner(origin, supervision),
            events: draft.signals(&events)?,
            part_sizes: draft.parts.iter().map(|part| part.automaton.state_count()).collect(),
            tables: tables(&events, &draft.parts),
            identifiers: draft.logic.identifiers(&prefix),
            logic: draft.logic,
            prefix,
        })
    }
}

impl<'a> Draft<'a> {
    /// With the controllers as its only parts.
    fn new(supervision: &Supervision<'a>, reported: Alphabet, possible: Alphabet) -> Self {
        let part = |&(name, controller): &(&str, &'a Controller)| Part {
            title: format!("supervisor {name}"),
            automaton: Cow::Borrowed(&controller.automaton),
            controller: Some(controller),
        };
        let parts = supervision.controllers.iter().map(part).collect();
        Self { parts, logic: Logic::default(), reported, possible, unfollowed: Vec::new() }
    }

    fn of_tables(unfolded: &'a Unfolded, supervision: &Supervision<'a>) -> Self {
        let plants = || unfolded.parts.iter().filter(|part| part.role == Role::Plant);
        let possible = Alphabet::of(plants().map(|it| &*it.automaton));
        let mut this = Self::new(supervision, supervision.needed.clone(), possible);
        plants().for_each(|it| this.observe_plant(&it.name, &it.automaton));
        this
    }

    fn with_logic(model: &'a Model, supervision: &Supervision<'a>) -> Result<Self, String> {
        let (mut system, first) = ((*model.system).clone(), model.sources.len());
        let name = |id: ComponentId| &*model.sources[id].name;
        let title = |id| format!("{} {}", model.component(id).role.keyword(), name(id));
        let mut titles: Vec<_> = (0..first).map(title).collect();
        for &(supervisor, guards) in &supervision.guards {
            guards.append_to(&mut system);
            titles.extend(guards.observers.iter().map(|observer| {
                let cluster: Vec<_> = observer.cluster.iter().map(|&id| name(id)).collect();
                format!("the observer of {} for {supervisor}", cluster.join(", "))
            }));
            titles.push(format!("supervisor {supervisor}"));
        }
        let blind = |ids: [ComponentId; 2]| {
            let [reader, hidden] = ids.map(|id| &titles[id]);
            format!("{reader} reads {hidden}, which depends on events that are not reported")
        };
        let observable = model.events_where(|it| it.observable);
        let view = View::new(&system, first, &observable, supervision.needed).map_err(blind)?;
        let following = Following::new(&view, first, &supervision.specs).map_err(blind)?;

        let plants: Vec<_> = model.with_role(Role::Plant).collect();
        let mut this = Self::new(supervision, view.reported.clone(), model.events_of(&plants));
        let tabled;
        (this.logic, tabled) =
            Logic::new(&following, model, &observable, &titles, this.parts.len());
        tabled.into_iter().for_each(|id| this.add(titles[id].clone(), following.table(id)));
        // What the logic cannot tell of a plant, its unfolded automata may.
        let work = Budget::default().units(Allowance::FollowingPlant);
        let unfolder = model.unfolder(&NoCache).within(work);
        for id in plants.into_iter().filter(|&id| !following.covers(id)) {
            let Ok(mut parts) = unfolder.parts(id) else {
                this.unfollowed.push(name(id));
                continue;
            };
            parts.retain(|it| it.origin != unfold::Origin::States || !following.is_followed[id]);
            parts.iter().for_each(|it| this.observe_plant(name(id), &it.automaton));
        }
        this.unfollowed.dedup();
        Ok(this)
    }

    fn add(&mut self, title: String, automaton: Automaton) {
        self.parts.push(Part { title, automaton: Cow::Owned(automaton), controller: None });
    }

    /// Follows a plant automaton as far as the reported events show it.
    fn observe_plant(&mut self, name: &'a str, plant: &Automaton) {
        let (seen, budget) = (plant.alphabet().intersection(&self.reported), &Budget::default());
        if seen.is_empty() {
            return;
        }
        let observe = || minimise(project(plant, &seen, budget)?.mark_all(), budget);
        match budget.within(Allowance::FollowingPlant, observe) {
            Ok(it) if (1..=Cutoff::LargestFollowedPlant.get()).contains(&it.state_count()) => {
                self.add(format!("plant {name}"), it);
            }
            _ => self.unfollowed.push(name),
        }
    }

    /// Fails rather than number two full names, which could then change places.
    fn signals(&self, events: &[(Event, &EventInfo)]) -> Result<Vec<Signal>, String> {
        let short_words = names::short_words(&Vec::from_iter(events.iter().map(|it| &*it.1.name)));
        let mut owners = FxHashMap::default();
        let signal = |(&(event, info), short): (&(Event, &EventInfo), String)| {
            let (name, full) = (info.name.clone(), names::full_word(&info.name));
            if let Some(other) = owners.insert(full.clone(), name.clone()) {
                return Err(format!("`{other}` and `{name}` would both be `{full}`; rename one"));
            }
            let kind = if info.controllable { "controllable" } else { "uncontrollable" };
            let need = match (self.possible.contains(event), self.reported.contains(event)) {
                (false, _) => ", never enabled, since no plant has it",
                (true, true) => "",
                (true, false) => ", always enabled, need not be reported",
            };
            Ok(Signal {
                description: format!("{}: {kind}{need}", comment(&name)),
                name,
                short,
                full,
            })
        };
        events.iter().zip(short_words).map(signal).collect()
    }

    fn banner(&self, origin: &Origin, supervision: &Supervision) -> Vec<String> {
        let version = env!("CARGO_PKG_VERSION");
        let mut lines = vec![
            format!("Built by hscc {version} from {}", comment(origin.command)),
            "Do not edit: change the model and build again.".to_owned(),
            String::new(),
            "Its parts each follow the reported events, and an event needs the consent of all:"
                .into(),
        ];
        for (number, part) in self.parts.iter().enumerate() {
            let (title, states) = (comment(&part.title), part.automaton.state_count());
            let plural = if states == 1 { "" } else { "s" };
            lines.push(format!("{number:>4}  {title}, {states} state{plural}"));
        }
        let guarding = supervision.guards.iter().map(|it| comment(it.0));
        lines.extend(guarding.map(|name| format!("Supervisor {name} has guards on them.")));
        let too_large = |name: &&str| format!("Plant {} is too large to follow.", comment(name));
        lines.extend(self.unfollowed.iter().map(too_large));
        lines
    }
}
