//! From a supervisor to a small controller that allows the same runs of the plant.
//!
//! A supervisor's automaton repeats much that the plant enforces anyway. Two of its states can be
//! one if neither allows an event that the other disables, and their successors can be one too
//! (Su and Wonham, *Supervisor reduction for discrete-event systems*, 2004).
//!
//! Marking plays no part. A supervisor marks the runs that complete a task, which synthesis needs
//! to prove that one can always be completed. A controller only allows runs, and since it allows
//! the same ones, each of them can still be completed.

mod merging;
mod reached;
#[cfg(test)]
mod tests;
mod verification;

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use crate::automata::{Alphabet, Automaton, Budget, Event, Exhausted, Limited, State, project};
use merging::Congruence;
use reached::Reached;

/// Pairs of a state and an event that it disables.
type Disabled = Vec<(State, Event)>;

/// Follows observed events, and says in each state which controllable events it disables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Controller {
    /// Over those observable events that it needs. An event of this alphabet with no edge is either
    /// disabled or impossible in the plant. Every state is marked.
    pub automaton: Automaton,
    /// Sorted.
    disabled: Disabled,
}

impl Controller {
    pub fn disables(&self, state: State, event: Event) -> bool {
        self.disabled.binary_search(&(state, event)).is_ok()
    }

    /// A fault for the second opinion to find.
    #[cfg(test)]
    pub fn forget_one_disabling(&mut self) {
        self.disabled.pop();
    }
}

/// A nonempty supervisor and what it was made for. Its language's closure is controllable and
/// normal in `plant`, which has at least its events.
#[derive(Clone, Copy)]
pub struct Supervised<'a> {
    pub supervisor: &'a Automaton,
    pub plant: &'a Automaton,
    pub controllable: &'a Alphabet,
    pub observable: &'a Alphabet,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ReductionFailure {
    Exhausted(Exhausted),
    /// Controller and supervisor disagree on this event after some run: a fault in the compiler.
    Disagreement(Event),
}

impl From<Exhausted> for ReductionFailure {
    fn from(exhausted: Exhausted) -> Self {
        Self::Exhausted(exhausted)
    }
}

/// A controller that is verified to allow exactly the supervisor's runs of the plant.
///
/// The smallest one is NP-hard to find, so states are merged greedily. After `effort` units of
/// work the merges made so far stand.
pub fn reduce(
    supervised: Supervised,
    effort: u64,
    budget: &Budget,
) -> Result<Controller, ReductionFailure> {
    let Supervised { supervisor, plant, observable, .. } = supervised;
    assert!(!supervisor.is_empty() && supervisor.alphabet().is_subset(plant.alphabet()));
    budget.begin("reducing the supervisor");
    let (observer, disabled) = observer(supervisor, plant, observable, budget)?;
    let mut classes = Congruence::new(&observer, &disabled, budget)?;
    // Running out of effort only ends the search.
    let _ = budget.capped(effort, || classes.merge_greedily(budget));
    let (automaton, disabled) = classes.quotient();
    let controller = Controller { automaton, disabled };
    budget.begin("verifying the controller");
    verification::verify(&controller, supervised, budget)?;

    Ok(controller)
}

/// An automaton on observable events that decides as `supervisor` does, and what it disables.
fn observer<'a>(
    supervisor: &'a Automaton,
    plant: &Automaton,
    observable: &Alphabet,
    budget: &Budget,
) -> Limited<(Cow<'a, Automaton>, Disabled)> {
    let disabled = disabled_events(supervisor, plant, budget)?;
    let mut allowed = FixedBitSet::with_capacity(supervisor.alphabet().bound());
    allowed.extend(supervisor.transitions().map(|(_, event, _)| event as usize));
    if disabled.iter().all(|&(_, event)| !allowed.contains(event as usize)) {
        // Each event is allowed always or never, so one state will do.
        let banned: Alphabet = disabled.iter().map(|&(_, event)| event).collect();
        let disabled = banned.iter().map(|event| (0, event)).collect();
        return Ok((Cow::Owned(Automaton::word(&banned, &[])), disabled));
    }
    if supervisor.alphabet().is_subset(observable) {
        return Ok((Cow::Borrowed(supervisor), disabled));
    }
    // By normality, a run is allowed exactly if its observation is.
    let observer = project(supervisor, observable, budget)?;
    let disabled = disabled_events(&observer, plant, budget)?;
    Ok((Cow::Owned(observer), disabled))
}

/// Where the plant can do an observed event that `observer` refuses. May list a pair twice.
fn disabled_events(observer: &Automaton, plant: &Automaton, budget: &Budget) -> Limited<Disabled> {
    let observed = observer.alphabet().mask();
    let mut disabled = Vec::new();
    let mut reached = Reached::new(observer.state_count(), 0);
    while let Some((state, plant_state)) = reached.take() {
        let possible = plant.edges(plant_state);
        budget.charge(1 + possible.len())?;
        budget.hold(reached.len(), reached.bytes() + size_of_val(&disabled[..]))?;
        let mut allowed = reached::Cursor(observer.edges(state));
        for edge in possible {
            match allowed.target(edge.event) {
                Some(target) => reached.add(target, edge.target),
                None if observed.contains(edge.event as usize) => {
                    disabled.push((state, edge.event))
                }
                None => reached.add(state, edge.target),
            }
        }
    }
    Ok(disabled)
}
