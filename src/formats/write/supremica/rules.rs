//! Supremica has no rules. A rule becomes propositions on states and values, or automata of one state.

use std::collections::BTreeMap;

use crate::automata::Event;
use crate::formats::write::{Export, Part};
use crate::model::Role;
use crate::system::{Expr, Rule, Slot};
use crate::thresholds::Cutoff;

pub fn can_hold(expr: &Expr) -> bool {
    expr.size() <= Cutoff::LargestWrittenOut.get()
}

/// Whether a module can say what this rule does. Initial values are said by each variable itself.
pub fn can_state(role: Role, rule: &Rule) -> bool {
    can_hold(rule.condition())
        && match rule {
            Rule::Allow { .. } => true,
            Rule::Never(_) => role != Role::Plant,
            Rule::Marked(condition) => {
                condition.deep_conjuncts().iter().all(|it| only_slot(it).is_some())
            }
            Rule::Initial(_) => false,
        }
}

/// The one state or variable that a condition reads, if it has a value throughout.
fn only_slot(condition: &Expr) -> Option<Slot> {
    let slots = condition.slots();
    slots.first().copied().filter(|_| slots.len() == 1 && !condition.is_partial())
}

/// Whether a rule takes an added event, as in ESCET's own export: a plant can do the event where the
/// condition holds, it is uncontrollable, and a spec blocks it.
pub fn needs_event(rule: &Rule) -> bool {
    matches!(rule, Rule::Never(condition) if only_slot(condition).is_none())
}

#[derive(Default)]
pub struct Propositions {
    /// All of a slot's conditions must hold.
    pub accepting: BTreeMap<Slot, Vec<Expr>>,
    /// Any of them is enough.
    pub forbidden: BTreeMap<Slot, Vec<Expr>>,
}

impl Propositions {
    pub fn of(export: &Export<'_>) -> Self {
        let mut all = Self::default();
        for rule in export.written().flat_map(|(_, part)| &part.rules) {
            let (table, conditions) = match rule {
                Rule::Marked(condition) => (&mut all.accepting, condition.deep_conjuncts()),
                Rule::Never(condition) => (&mut all.forbidden, vec![condition.clone()]),
                _ => continue,
            };
            for condition in conditions {
                if let Some(slot) = only_slot(&condition) {
                    table.entry(slot).or_default().push(condition);
                }
            }
        }
        all
    }
}

/// For each event that a part's `Allow` rules name, what they ask together.
pub fn allowed(part: &Part<'_>) -> BTreeMap<Event, Expr> {
    let mut conditions: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for rule in &part.rules {
        if let Rule::Allow { events, condition } = rule {
            for event in events.iter() {
                conditions.entry(event).or_default().push(condition.clone());
            }
        }
    }
    conditions.into_iter().map(|(event, all)| (event, Expr::all(all))).collect()
}
