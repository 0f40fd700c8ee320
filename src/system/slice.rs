//! The part of a system that one problem needs.

use std::sync::Arc;

use super::{Component, ComponentId, Role, Rule, System};
use crate::automata::{Alphabet, Automaton};

impl System {
    /// The same for `members` and what they read. Of the others only what bears on the start is left,
    /// so that an edit to them mostly leaves the slice as it was. Components keep their numbers.
    pub fn slice(&self, members: impl IntoIterator<Item = ComponentId>) -> Self {
        let mut is_needed = vec![false; self.components.len()];
        let mut pending: Vec<_> = self.with_start(members).collect();
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_needed[id], true) {
                pending.extend(self.components[id].reads());
            }
        }
        let mut starting: Vec<Option<Vec<Rule>>> = vec![None; self.components.len()];
        for (id, at, condition) in self.start_conditions() {
            starting[id].get_or_insert_default().push(self.components[id].rules[at].clone());
            condition.for_each_slot(&mut |it| _ = starting[it.component()].get_or_insert_default());
        }
        for slot in self.open_slots() {
            starting[slot.component()].get_or_insert_default();
        }
        let absent = Arc::new(Component::of_rules(Role::Spec, Vec::new()));
        let slice = |(id, rules): (ComponentId, Option<Vec<Rule>>)| match rules {
            _ if is_needed[id] => self.components[id].clone(),
            Some(rules) => Arc::new(self.components[id].without_moves(rules)),
            None => absent.clone(),
        };
        Self { components: starting.into_iter().enumerate().map(slice).collect() }
    }
}

impl Component {
    fn without_moves(&self, rules: Vec<Rule>) -> Self {
        let (none, states) = (Alphabet::default(), self.graph.state_count());
        let graph = Arc::new(Automaton::from_transitions(&none, states, [], |_| true));
        let (initial, variables) = (self.initial.clone(), self.variables.clone());
        Self { initial, variables, rules, ..Self::plain(self.role, graph) }
    }
}
