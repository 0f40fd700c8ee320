//! A program's constant tables, which are the same numbers in every language.
//!
//! Each event has a *rule* for each part that takes an interest in it. A rule is a row of
//! `NEXT_STATE` with an entry for each state of its part.

use std::borrow::Cow;

use super::statements::Array;
use crate::automata::{Automaton, Event};
use crate::control::Controller;
use crate::model::EventInfo;

const IMPOSSIBLE: i32 = -1;
const DISABLED: i32 = -2;

pub const FIRST_RULE: Array = Array::Table(0);
pub const RULE_PART: Array = Array::Table(1);
pub const RULE_ROW: Array = Array::Table(2);
pub const NEXT_STATE: Array = Array::Table(3);
pub const CONTROLLABLE: Array = Array::Table(4);

/// An automaton that follows the reported events, and has a say in them.
pub struct Part<'a> {
    /// As `plant Train[1]`.
    pub title: String,
    pub automaton: Cow<'a, Automaton>,
    /// `None` for a part that follows the model or observes it.
    pub controller: Option<&'a Controller>,
}

pub struct Table {
    pub name: &'static str,
    pub purpose: &'static str,
    /// Runs of entries, each with a remark. Never empty, as neither language has empty arrays.
    pub rows: Vec<(String, Vec<i32>)>,
}

/// In the order of the constants above.
pub fn tables(events: &[(Event, &EventInfo)], parts: &[Part]) -> [Table; 5] {
    let mut rules: Vec<(Event, usize)> = Vec::new();
    for (number, Part { automaton, .. }) in parts.iter().enumerate() {
        let matters =
            |&event: &Event| automaton.states().any(|s| automaton.target(s, event) != Some(s));
        rules.extend(automaton.alphabet().iter().filter(matters).map(|event| (event, number)));
    }
    rules.sort_unstable();

    let (mut first_rule, mut rule_part, mut rule_row) = (vec![0], Vec::new(), Vec::new());
    let (mut next_state, mut entries) = (Vec::new(), 0);
    let mut rules = rules.into_iter().peekable();
    for &(event, info) in events {
        while let Some((_, number)) = rules.next_if(|rule| rule.0 == event) {
            let part = &parts[number];
            let entry = |state| match part.automaton.target(state, event) {
                Some(target) => target as i32,
                None if part.controller.is_some_and(|c| c.disables(state, event)) => DISABLED,
                None => IMPOSSIBLE,
            };
            let remark = format!("{} in {}", info.name, part.title);
            next_state.push((remark, part.automaton.states().map(entry).collect()));
            rule_part.push(number as i32);
            rule_row.push(entries);
            entries += part.automaton.state_count() as i32;
        }
        first_rule.push(rule_part.len() as i32);
    }
    assert!(rules.next().is_none(), "a part follows an event that cannot be reported");
    let controllable = events.iter().map(|(_, info)| info.controllable.into()).collect();
    [
        Table::plain(
            "FIRST_RULE",
            "The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1].",
            first_rule,
        ),
        Table::plain("RULE_PART", "The part that each rule is about.", rule_part),
        Table::plain("RULE_ROW", "Where the row of each rule starts in NEXT_STATE.", rule_row),
        Table::new(
            "NEXT_STATE",
            "For each state of the part, its next one. -1: the plant cannot do this. -2: disabled.",
            next_state,
        ),
        Table::plain("CONTROLLABLE", "For each event, 1 if it is controllable.", controllable),
    ]
}

impl Table {
    fn new(name: &'static str, purpose: &'static str, mut rows: Vec<(String, Vec<i32>)>) -> Self {
        if rows.iter().all(|(_, entries)| entries.is_empty()) {
            rows = vec![("unused".to_owned(), vec![0])];
        }
        Self { name, purpose, rows }
    }

    fn plain(name: &'static str, purpose: &'static str, entries: Vec<i32>) -> Self {
        Self::new(name, purpose, vec![(String::new(), entries)])
    }

    pub fn entries(&self) -> impl Iterator<Item = i32> + '_ {
        self.rows.iter().flat_map(|(_, entries)| entries).copied()
    }

    pub fn largest(&self) -> usize {
        self.entries().fold(0, i32::max) as usize
    }
}
