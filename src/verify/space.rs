//! The questions that both engines answer, and the choice between them.

use super::explicit::Graph;
use super::parties::{Parties, Party};
use super::symbolic::Reachable;
use super::{Explored, Hint, Method};
use crate::automata::{Alphabet, Budget, Limited, Run};
use crate::system::{Expr, Slot};
use crate::thresholds::Cutoff;

/// Asks for a step that the plant can do and that some party objects to.
#[derive(Clone, Copy)]
pub struct Dispute<'a> {
    /// One of these objects.
    pub objecting: &'a [Party],
    /// None of these does.
    pub consenting: &'a [Party],
}

impl Dispute<'_> {
    /// Whether it is what a step with these objectors shows.
    pub fn fits(self, objectors: &[Party]) -> bool {
        objectors.iter().any(|it| self.objecting.contains(it))
            && !objectors.iter().any(|it| self.consenting.contains(it))
    }
}

/// The states that are reached by starts and steps to which no member objects. A start is one
/// step, however many events it has.
pub trait Space {
    fn is_empty(&self) -> bool;

    fn explored(&mut self) -> Limited<Explored>;

    /// Those of `wanted` that happen, start events too.
    fn possible_events(&mut self, wanted: &Alphabet) -> Limited<Alphabet>;

    /// The events of a start that is disputed.
    fn find_start(&mut self, dispute: Dispute) -> Limited<Option<Run>>;

    /// A run, and then one of `events` that is disputed there.
    fn find_step(&mut self, dispute: Dispute, events: &Alphabet) -> Limited<Option<Run>>;

    fn reaches(&mut self, goal: &Expr) -> Limited<bool>;

    /// A run after which `goal` cannot be reached.
    fn find_trap(&mut self, goal: &Expr) -> Limited<Option<Run>>;
}

pub fn explore<'a>(
    parties: Parties,
    method: Method,
    hint: Option<&Hint>,
    budget: &'a Budget<'a>,
) -> Limited<Box<dyn Space + 'a>> {
    let by = |method| -> Limited<Box<dyn Space + 'a>> {
        Ok(match method {
            Method::Symbolic => Box::new(Reachable::new(&parties, hint, budget)?),
            _ => Box::new(Graph::new(&parties, budget)?),
        })
    };
    if parties.system.has_conditions_on_start_events() {
        return by(Method::Explicit);
    } else if method != Method::Auto {
        return by(method);
    }
    let [first, second] = match suits_explicit(&parties) {
        true => [Method::Explicit, Method::Symbolic],
        false => [Method::Symbolic, Method::Explicit],
    };
    let most = budget.remaining() / 4 * Cutoff::QuartersForFirstMethod.get() as u64;
    budget.capped(most, || by(first)).or_else(|_| by(second))
}

/// Diagrams pay off where many small parts multiply, and not for few states or one large automaton.
fn suits_explicit(parties: &Parties) -> bool {
    let (system, moving) = (&parties.system, parties.moving());
    let values = |slot| match slot {
        Slot::State(id) => system.components[id].graph.state_count() as u64,
        Slot::Variable(id) => system.variable(id).domain.values().len(),
    };
    let slots = moving.iter().flat_map(|&id| system.slots(id));
    let is_large = |&id: &usize| {
        system.components[id].graph.state_count() > Cutoff::LargestAutomatonInDiagrams.get()
    };
    slots.map(values).fold(1, u64::saturating_mul) <= Cutoff::FewStates.get() as u64
        || moving.iter().any(is_large)
}
