//! Coordinators that remove every conflict among supervisors, synthesised on abstractions.
//!
//! Parts are composed a few at a time. What blocks in a group blocks in the whole, so a coordinator
//! prevents it there. Local events are then hidden, but only so far that synthesis on what is left
//! loses nothing. The closed loop is thus the largest nonblocking one (after Feng and Wonham,
//! *Supervisory control architecture for discrete-event systems*, 2008).

use rustc_hash::FxHashMap;

use super::hiding::hide_most;
use super::nonconflict::with_one_sink;
use super::synthesis::{Ranks, supremal};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Stage, fold, minimise};
use crate::control::EventAttributes;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coordinator {
    pub supervisor: Automaton,
    /// The abstraction of plants and other supervisors that it controls.
    pub plant: Automaton,
}

/// `None` if no control can make `plants` and `supervisors` nonblocking. Each supervisor must be
/// controllable and normal with respect to the plants.
pub fn coordinate(
    plants: &[&Automaton],
    supervisors: &[&Automaton],
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Option<Vec<Coordinator>>> {
    let mut owners: FxHashMap<Event, Vec<usize>> = FxHashMap::default();
    for (index, plant) in plants.iter().enumerate() {
        plant.alphabet().iter().for_each(|event| owners.entry(event).or_default().push(index));
    }
    let mut coordinators = Vec::new();
    let simplify = |Stage { automaton, local, members, has_partners, .. }: Stage| {
        // Supervisors never refuse an uncontrollable event, but a plant outside the group may.
        let is_certain = |event: Event| {
            let all_inside = || owners[&event].iter().all(|id| members.binary_search(id).is_ok());
            local.contains(event) || attributes.observable.contains(event) && all_inside()
        };
        let uncertain = attributes.forced(automaton.alphabet()).filter(|event| !is_certain(event));
        let Some(controlled) =
            control(automaton, &uncertain, attributes, &mut coordinators, budget)?
        else {
            return Ok(None);
        };
        if !has_partners {
            return Ok(Some(Automaton::neutral()));
        }
        hide_without_loss(&controlled, &local, attributes, budget).map(Some)
    };
    let parts = [plants, supervisors].concat();
    let finished = fold(&parts, &Alphabet::default(), None, budget, simplify)?.is_some();
    Ok(finished.then_some(coordinators))
}

/// Hides `local` events so far that the projection is an observer, LCC and MOC.
fn hide_without_loss(
    group: &Automaton,
    local: &Alphabet,
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Automaton> {
    let image = hide_most(group, local, Some(attributes), budget)?;
    if image.alphabet().is_subset(&attributes.observable) {
        return Ok(image);
    }
    // Hiding an observable event while an unobservable one stays might break MOC.
    hide_most(group, &local.difference(&attributes.observable), Some(attributes), budget)
}

/// The group without the blocking that can be prevented here, or `None` if it cannot even start.
/// An `uncertain` event that leads to blocking stays, for a larger group to deal with.
fn control(
    group: Automaton,
    uncertain: &Alphabet,
    attributes: &EventAttributes,
    coordinators: &mut Vec<Coordinator>,
    budget: &Budget,
) -> Limited<Option<Automaton>> {
    let events = group.alphabet();
    if group.coreachable().is_full() {
        return Ok(Some(group));
    }
    if uncertain.is_empty() {
        let supervisor = supremal(&[&group], &[], attributes, budget)?;
        if supervisor.is_empty() {
            return Ok(None);
        }
        coordinators.push(Coordinator { supervisor: supervisor.clone(), plant: group });
        return Ok(Some(supervisor));
    }
    if !events.is_subset(&attributes.observable) {
        return Ok(Some(group));
    }
    let ranks =
        Ranks::prune(&group, &[], &attributes.forced(events).difference(uncertain), None, budget)?;
    let alive = |state| ranks.is_alive(state);
    if !alive(0) {
        return Ok(None);
    }
    let plant = with_one_sink(&group, alive, |event| !uncertain.contains(event));
    if !plant.coreachable().is_full() {
        let supervisor = minimise(plant.trim(), budget)?;
        coordinators.push(Coordinator { supervisor, plant: minimise(plant, budget)? });
    }
    minimise(with_one_sink(&group, alive, |event| uncertain.contains(event)), budget).map(Some)
}
