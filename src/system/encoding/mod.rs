//! A system as decision diagrams: its starts, its marked states, and a relation for each event.
//! [`StateSpace`] answers questions about it, each with a run.
//!
//! The *members* are the plants and the specs that are enforced. Other components that they read
//! follow as [`Stepper::step`](super::Stepper::step) says, and have no say. The events are those that
//! a plant among the members names.
//!
//! Start gates and start events are not encoded: the possible starts are a set of initial states.
//! Every run that is given or returned here is a run of `step`, and has all its start events first.

mod effect;
mod expressions;
mod invariants;
mod layout;
mod orders;
mod overflow;
mod race;
mod runs;
mod scope;
mod space;
mod starts;
mod transitions;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use effect::Effect;
pub use layout::Layout;
pub use num_bigint::BigUint;
pub use overflow::{Bounded, Culprit, Overflow};
pub use race::race;
pub use scope::{Involvement, Scope};
pub use space::StateSpace;
pub use starts::Starts;
pub use transitions::Transition;

use crate::automata::{Budget, Event, Exhausted, Limited};
use crate::mdd::{Diagrams, Level, Moves, Number, Relation, Set};
use crate::system::{ComponentId, Definition, Expr, Rule, Slot};

/// How many slots an [`Overflow`] names.
const BLAMED_SLOTS: usize = 5;

/// What it means for a step or a start to fail a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It cannot happen.
    Impossible,
    /// A spec forbids it.
    Forbidden,
    /// It leaves a range, or needs a value that is undefined.
    Fault,
}

/// One thing that a component asks of a step or a start.
#[derive(Clone)]
pub struct Condition {
    pub component: ComponentId,
    pub failure: Failure,
    pub holds: Set,
    /// The same in the model's own words, if it has them.
    pub source: Option<Expr>,
    /// The `Never` rule that it keeps.
    pub never_rule: Option<usize>,
}

pub struct Encoding<'a> {
    pub diagrams: Diagrams<'a>,
    pub scope: Rc<Scope>,
    pub layout: Layout,
    /// One for each event, in ascending order.
    pub transitions: Vec<Transition>,
    pub starts: Starts,
    named_conditions: FxHashMap<Arc<Definition>, Set>,
    named_numbers: FxHashMap<Arc<Definition>, Number>,
}

impl<'a> Encoding<'a> {
    /// Has nothing yet but its levels.
    pub fn new(scope: Rc<Scope>, layout: Layout, budget: &'a Budget<'a>) -> Self {
        let diagrams = Diagrams::new(&layout.arities, budget);
        let starts = Starts::none(&diagrams);
        let (transitions, named_conditions, named_numbers) = Default::default();
        Self { diagrams, scope, layout, transitions, starts, named_conditions, named_numbers }
    }

    /// Encodes the starts and the transitions, unless that is done.
    pub fn complete(&mut self) -> Limited<()> {
        if self.transitions.is_empty() {
            self.starts = self.encode_starts()?;
            self.transitions = self.encode_transitions()?;
        }
        Ok(())
    }

    pub fn transition(&self, event: Event) -> Option<usize> {
        self.transitions.binary_search_by_key(&event, |transition| transition.event).ok()
    }

    /// The steps that no member objects to, in the order of the transitions.
    pub fn legal_moves(&mut self) -> Limited<Moves> {
        self.diagrams.moves(self.transitions.iter().map(|it| it.relation).collect())
    }

    /// The states of `within` that every member marks.
    pub fn marked(&mut self, within: &Set) -> Limited<Set> {
        let (scope, mut sets) = (self.scope.clone(), Vec::new());
        for (id, component) in scope.members() {
            let graph = &component.graph;
            let states = graph.states().filter(|&it| graph.is_marked(it)).map(i64::from).collect();
            sets.push(self.slot_in(Slot::State(id), &states)?);
            for rule in &component.rules {
                if let Rule::Marked(condition) = rule {
                    for conjunct in condition.certainly().conjuncts() {
                        sets.push(self.condition(&conjunct)?);
                    }
                }
            }
        }
        let marked = self.diagrams.all(sets)?;
        self.diagrams.and(&marked, within)
    }

    /// Where all of the conditions hold that are `selected`.
    pub fn meeting(
        &mut self,
        conditions: &[Condition],
        selected: impl Fn(&Condition) -> bool,
    ) -> Limited<Set> {
        self.diagrams.all(conditions.iter().filter(|it| selected(it)).map(|it| it.holds.clone()))
    }

    /// The states of `within` that are in one of `sets`, whose union alone may be far larger.
    pub fn in_any(&mut self, within: &Set, sets: &[Set]) -> Limited<Set> {
        let tests = sets.iter().map(|set| self.diagrams.relation(set, &[]));
        let tests = tests.collect::<Limited<Vec<Relation>>>()?;
        let any = self.diagrams.unite(tests)?;
        self.diagrams.image(within, any)
    }

    /// The components that a set depends on, in ascending order.
    pub fn components_read(&self, set: &Set) -> Vec<ComponentId> {
        let owner = |level| self.layout.slot_at(level).component();
        let mut read: Vec<_> = self.diagrams.support(set).into_iter().map(owner).collect();
        read.sort_unstable();
        read.dedup();
        read
    }

    /// The levels of some components, in no order.
    pub fn levels_of(&self, components: impl IntoIterator<Item = ComponentId>) -> Vec<Level> {
        let slots = components.into_iter().flat_map(|id| self.scope.system.slots(id));
        slots.flat_map(|slot| self.layout.field(slot).levels()).collect()
    }

    /// The combinations of states and values in `set`, of the components in scope before `end`.
    pub fn count(&mut self, set: &Set, end: ComponentId) -> Limited<BigUint> {
        let is_counted = |level| {
            let id = self.layout.slot_at(level).component();
            id < end && self.scope.involvement[id] != Involvement::Outside
        };
        let levels = (0..self.diagrams.level_count()).map(Level::new);
        let others = self.diagrams.levels(levels.filter(|&level| !is_counted(level)))?;
        let counted = self.diagrams.exists(set, &others)?;
        self.diagrams.count(&counted, is_counted)
    }

    /// Names the slots with the most nodes. A component from `end` on is left out.
    pub fn blame(&self, exhausted: Exhausted, end: ComponentId) -> Box<Overflow> {
        let mut widths: Vec<_> = self.diagrams.widths().into_iter().enumerate().collect();
        crate::sorting::by_key(&mut widths, |&(_, width)| std::cmp::Reverse(width));
        let mut slots = Vec::new();
        for (level, width) in widths {
            let slot = self.layout.slot_at(Level::new(level));
            let is_new = slot.component() < end && !slots.contains(&slot);
            slots.extend((width > 0 && slots.len() < BLAMED_SLOTS && is_new).then_some(slot));
        }
        Box::new(Overflow { exhausted, culprit: Culprit::Diagrams(slots) })
    }
}
