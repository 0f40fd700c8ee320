//! How a picture names its states, and how a user names the one to draw around. The start gate is
//! no part of the model as it is written, so no picture shows it.

use crate::automata::{Run, State};
use crate::diagnostics::suggest;
use crate::model::{Model, NamedPart};
use crate::system::{Domain, Exploration, Expr, Slot, Valuation, ValueSet};

/// The state that a part is drawn around.
pub enum Centre<'a> {
    Initial,
    After(Run),
    /// A state's name, or some states and values, as `Door = open, Tank.level = 2`.
    Named(&'a str),
}

/// Why there is no such [`Centre`].
pub enum Miss {
    /// With a message that says how to write it.
    Misspelt(String),
    RunRefused,
    /// No state that it reaches has these values.
    Unreached(String),
    Exhausted,
}

impl Miss {
    pub fn unknown<'a>(
        what: &str,
        name: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Self {
        let mut some: Vec<_> = known.clone().take(11).collect();
        some.iter_mut().skip(10).for_each(|last| *last = "…");
        let hint = match suggest(name, known) {
            Some(close) => format!("did you mean `{close}`?"),
            None => format!("choose from: {}", some.join("; ")),
        };
        Self::Misspelt(format!("there is no {what} `{name}`; {hint}"))
    }
}

/// Those of the automata, compositions and families that somebody wrote.
pub fn drawable_names(model: &Model) -> impl Iterator<Item = &str> + Clone {
    let automata = model.sources.iter().enumerate();
    let written = automata.filter(|&(id, it)| model.is_written(id) && !it.is_invented);
    written.map(|(_, it)| &*it.name).chain(model.assemblies.iter().map(|it| &*it.name))
}

/// The states along the first start that is allowed, after the initial one.
pub fn first_start(exploration: &mut Exploration) -> Vec<State> {
    let mut path = Vec::new();
    for choices in exploration.stepper.system.start_choices() {
        let source = path.last().copied().unwrap_or(0);
        path.extend(choices.into_iter().find_map(|event| exploration.follow(source, event)));
    }
    path
}

/// The name of a product's state, in which each member is in its `local` one. `is_full` keeps the
/// made-up state of each member that has no other.
pub fn joint_name(
    model: &Model,
    members: &[NamedPart],
    local: impl Fn(usize) -> State,
    is_full: bool,
) -> String {
    // A component's own states say all that its conditions know.
    let has_own = members.iter().any(NamedPart::is_own);
    let is_shown = |it: &NamedPart| it.is_own() == has_own && model.is_written(it.owner);
    let name = |(at, part): (usize, &NamedPart)| match &model.sources[part.owner] {
        it if has_own && it.is_featureless() => is_full.then(|| it.states[0].name.clone()),
        _ => Some(part.state_name(model, local(at))),
    };
    let shown = members.iter().enumerate().filter(|(_, it)| is_shown(it));
    Vec::from_iter(shown.filter_map(name)).join(", ")
}

/// As `Tank.level = 2`, for each slot that has a name.
pub fn values(model: &Model, exploration: &Exploration, state: State) -> Vec<String> {
    let at = exploration.configuration(state);
    let value = |&slot: &Slot| {
        let (id, value) = (slot.component(), at.get(slot));
        let Some(source) = model.sources.get(id) else {
            return Some(format!("observer {} = {value}", id - model.sources.len() + 1));
        };
        let value = match slot {
            _ if !model.is_written(id) => return None,
            Slot::State(_) if source.has_nameless_state => return None,
            _ if !exploration.stepper.is_chosen(slot, &at) => "?".into(),
            _ => model.value_name(slot, value),
        };
        Some(format!("{} = {value}", model.slot_name(slot)))
    };
    exploration.slots.iter().filter_map(value).collect()
}

/// Reads some of the [`values`] back, with commas between. Spaces do not matter.
pub fn condition(model: &Model, exploration: &Exploration, text: &str) -> Result<Expr, Miss> {
    let is_written = |id| id < model.sources.len() && model.is_written(id);
    let slots = exploration.slots.iter().filter(|it| is_written(it.component()));
    // A variable that is declared on its own shares its name with a state that means nothing.
    let slots =
        slots.filter(|it| !matches!(**it, Slot::State(id) if model.sources[id].is_variable));
    let slots: Vec<_> = slots.map(|&slot| (model.slot_name(slot), slot)).collect();
    let mut depth = 0;
    let items = text.split(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    });
    let test = |item: &str| {
        let help = "give the state as in the picture, such as `Door = open, Tank.level = 2`";
        let (name, value) = item.split_once('=').ok_or(Miss::Misspelt(help.into()))?;
        let slot = slots.iter().find(|(own, _)| is_same(own, name)).map(|&(_, slot)| slot);
        let names = slots.iter().map(|(name, _)| name.as_str());
        let slot =
            slot.ok_or_else(|| Miss::unknown("automaton or variable", name.trim(), names))?;
        let value = value_of(model, slot, value.trim_start_matches('=').trim())?;
        Ok(model.system.slot_in(slot, &ValueSet::one(value)))
    };
    items.map(test).collect::<Result<Vec<_>, _>>().map(Expr::all)
}

fn value_of(model: &Model, slot: Slot, text: &str) -> Result<i64, Miss> {
    let names: Vec<&str> = match slot {
        Slot::State(id) => model.sources[id].states.iter().map(|it| &*it.name).collect(),
        Slot::Variable(id) => match &model.system.variable(id).domain {
            Domain::Bool => vec!["false", "true"],
            Domain::Enum(all) => all.literals.iter().map(String::as_str).collect(),
            Domain::Range(low, high) => {
                let number = text.parse().ok().filter(|it| (low..=high).contains(&it));
                let name = model.slot_name(slot);
                return number.ok_or_else(|| {
                    Miss::Misspelt(format!("`{name}` is a number in {low}..{high}"))
                });
            }
        },
    };
    let position = names.iter().position(|name| is_same(name, text));
    position
        .map(|it| it as i64)
        .ok_or_else(|| Miss::unknown("state or value", text, names.iter().copied()))
}

pub fn is_same(a: &str, b: &str) -> bool {
    a.replace(' ', "") == b.replace(' ', "")
}
