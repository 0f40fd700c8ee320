//! A program's constant tables, which are the same numbers in every language.
//!
//! Each event has a *rule* for each part that takes an interest in it. A rule is a row of
//! `NEXT_STATE` with an entry for each state of its part.

use std::io::{self, Write};

use super::Program;
use super::names::comment;
use crate::automata::Event;

const IMPOSSIBLE: i32 = -1;
const DISABLED: i32 = -2;
const ENTRIES_PER_LINE: usize = 16;

pub struct Table {
    pub name: &'static str,
    pub purpose: &'static str,
    /// Runs of entries, each with a remark. Never empty, as neither language has empty arrays.
    pub rows: Vec<(String, Vec<i32>)>,
}

impl Program<'_> {
    pub(super) fn tables(&self) -> [Table; 4] {
        let mut rules: Vec<(Event, usize)> = Vec::new();
        for (number, part) in self.parts.iter().enumerate() {
            let automaton = &part.automaton;
            let matters =
                |&event: &Event| automaton.states().any(|s| automaton.target(s, event) != Some(s));
            rules.extend(automaton.alphabet().iter().filter(matters).map(|event| (event, number)));
        }
        rules.sort_unstable();

        let (mut first_rule, mut rule_part, mut rule_row) = (vec![0], Vec::new(), Vec::new());
        let (mut next_state, mut entries) = (Vec::new(), 0);
        let mut rules = rules.into_iter().peekable();
        for signal in &self.events {
            while let Some((event, number)) = rules.next_if(|rule| rule.0 == signal.event) {
                let part = &self.parts[number];
                let entry = |state| match part.automaton.target(state, event) {
                    Some(target) => target as i32,
                    None if part.controller.is_some_and(|c| c.disables(state, event)) => DISABLED,
                    None => IMPOSSIBLE,
                };
                let remark = format!("{} in {}", comment(signal.name), comment(&part.name));
                next_state.push((remark, part.automaton.states().map(entry).collect()));
                rule_part.push(number as i32);
                rule_row.push(entries);
                entries += part.automaton.state_count() as i32;
            }
            first_rule.push(rule_part.len() as i32);
        }
        assert!(rules.next().is_none(), "a part follows an event that cannot be reported");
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
        ]
    }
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

    pub fn largest(&self) -> i32 {
        self.entries().max().unwrap_or(0)
    }

    /// The entries with commas between, and the remarks between `brackets`.
    pub fn write_entries(
        &self,
        out: &mut dyn Write,
        indent: &str,
        brackets: [&str; 2],
    ) -> io::Result<()> {
        let width = self.largest().to_string().len().max(2);
        let mut left = self.entries().count();
        for (remark, entries) in &self.rows {
            if !remark.is_empty() {
                writeln!(out, "{indent}{} {remark} {}", brackets[0], brackets[1])?;
            }
            for line in entries.chunks(ENTRIES_PER_LINE) {
                left -= line.len();
                let line: Vec<_> = line.iter().map(|entry| format!("{entry:width$}")).collect();
                writeln!(out, "{indent}{}{}", line.join(", "), if left > 0 { "," } else { "" })?;
            }
        }
        Ok(())
    }
}
