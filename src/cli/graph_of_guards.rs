//! `hscc graph` for a supervisor of guards, whose closed loop and plant are explored only as far as
//! the picture needs.

use super::failure::{Failure, Outcome};
use super::graph::unknown;
use super::progress::ProgressBar;
use super::session::Session;
use crate::automata::{Budget, Run};
use crate::compiler::Excerpt;
use crate::model::Model;
use crate::syntax::normalise;
use crate::system::encoding::{BigUint, StateSpace};
use crate::system::{Domain, Exploration, Expr, Slot, Subsystem, ValueSet};

/// Which part to draw.
pub enum Centre<'a> {
    /// All of it.
    None {
        least_states: BigUint,
    },
    Start,
    After(Run),
    /// Some states and values, as `Door = open, Tank.level = 2`.
    Where(&'a str),
}

pub fn excerpt<'a>(
    session: &'a Session,
    name: &str,
    subsystem: &'a Subsystem,
    centre: Centre,
) -> Outcome<Excerpt<'a>> {
    let (model, bar) = (session.model(), ProgressBar::new(session.options.limits));
    let budget = Budget::new(session.options.limits, &bar);
    let run = match centre {
        Centre::None { least_states } => {
            return Excerpt::whole(model, subsystem, &least_states, &budget).map_err(|_| {
                Failure::Refused(format!(
                    "`{name}` is too large to draw whole\n\
                     Draw a part with `--around`, `--after` or `--states`, or raise `--limit`"
                ))
            });
        }
        Centre::Start => None,
        Centre::After(run) => Some(run),
        Centre::Where(text) => {
            let condition = condition(model, subsystem, &normalise(text))?;
            let space = StateSpace::new(&subsystem.system, &subsystem.members, &budget);
            let found = space.and_then(|mut it| it.find_state(&condition)).map_err(|_| {
                Failure::Refused(
                    "the search for that state passed the limit; give a run with `--after`".into(),
                )
            })?;
            Some(found.ok_or_else(|| {
                Failure::Refused(format!("`{name}` reaches no state with {text}"))
            })?)
        }
    };
    Excerpt::around(model, subsystem, run.as_deref())
        .ok_or_else(|| Failure::Refused(format!("`{name}` does not allow that run")))
}

/// Spaces do not matter.
fn condition(model: &Model, subsystem: &Subsystem, text: &str) -> Outcome<Expr> {
    let slots = Exploration::new(subsystem).slots.into_iter();
    let slots = slots
        .filter(|it| it.component() < model.sources.len() && !model.is_start_gate(it.component()));
    // A variable that is declared on its own shares its name with a state that means nothing.
    let slots = slots.filter(|it| !matches!(*it, Slot::State(id) if model.sources[id].is_variable));
    let slots: Vec<_> = slots.map(|slot| (model.slot_name(slot), slot)).collect();
    let mut depth = 0;
    let items = text.split(|c| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        c == ',' && depth == 0
    });
    let test = |item: &str| {
        let (name, value) = item.split_once('=').ok_or_else(|| {
            Failure::Usage(
                "give the state as in the picture, such as `Door = open, Tank.level = 2`".into(),
            )
        })?;
        let slot = slots.iter().find(|(own, _)| is_same(own, name)).map(|&(_, slot)| slot);
        let names = slots.iter().map(|(name, _)| name.as_str());
        let slot = slot.ok_or_else(|| unknown("automaton or variable", name.trim(), names))?;
        let value = value_of(model, slot, value.trim_start_matches('=').trim())?;
        Ok(model.system.slot_in(slot, &ValueSet::one(value)))
    };
    items.map(test).collect::<Outcome<Vec<_>>>().map(Expr::all)
}

fn value_of(model: &Model, slot: Slot, text: &str) -> Outcome<i64> {
    let names: Vec<&str> = match slot {
        Slot::State(id) => model.sources[id].states.iter().map(|it| &*it.name).collect(),
        Slot::Variable(id) => match &model.system.variable(id).domain {
            Domain::Bool => vec!["false", "true"],
            Domain::Enum(all) => all.literals.iter().map(String::as_str).collect(),
            Domain::Range(low, high) => {
                let number = text.parse().ok().filter(|it| (low..=high).contains(&it));
                let name = model.slot_name(slot);
                return number.ok_or_else(|| {
                    Failure::Usage(format!("`{name}` is a number in {low}..{high}"))
                });
            }
        },
    };
    let position = names.iter().position(|name| is_same(name, text));
    position
        .map(|it| it as i64)
        .ok_or_else(|| unknown("state or value", text, names.iter().copied()))
}

fn is_same(a: &str, b: &str) -> bool {
    a.replace(' ', "") == b.replace(' ', "")
}
