//! Runs as text: names as a model writes them, with spaces or line ends between.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::automata::Event;
use crate::diagnostics::{excerpt, printable, suggest};
use crate::model::Model;
use crate::syntax::{normalise, quote};

/// The most steps of one random walk, each of which is kept for `undo`.
pub const LONGEST_WALK: u32 = 1_000_000;

pub struct EventNames<'a> {
    model: &'a Model,
    /// Each name and label, bare and in the backticks that it may need.
    events: FxHashMap<Cow<'a, str>, Event>,
}

impl<'a> EventNames<'a> {
    pub fn new(model: &'a Model) -> Self {
        let events = || model.events.iter().zip(0..);
        let starts = || events().filter_map(|(it, event)| Some((it.start.as_deref()?, event)));
        // Names come last, and so win.
        let named = || starts().chain(events().map(|(it, event)| (it.name.as_str(), event)));
        let bare = named().map(|(name, event)| (name.into(), event));
        Self {
            model,
            events: bare.chain(named().map(|(name, event)| (quote(name), event))).collect(),
        }
    }

    pub fn get(&self, word: &str) -> Option<Event> {
        let word = normalise(word);
        let compact = || word.trim_matches('`').split_whitespace().collect::<String>();
        self.events.get(&*word).or_else(|| self.events.get(&*compact())).copied()
    }

    pub fn find(&self, word: &str) -> Result<Event, String> {
        self.get(word).ok_or_else(|| {
            let close = suggest(word, self.model.events.iter().map(|event| event.label()));
            let hint = close.map(|close| format!("; did you mean `{}`?", printable(close)));
            format!(
                "the model has no event `{}`{}",
                printable(&excerpt(word)),
                hint.unwrap_or_default()
            )
        })
    }

    /// Each argument is one name, even if it has spaces, or else several.
    pub fn read_arguments(&self, arguments: &[String]) -> Result<Vec<Event>, String> {
        let read = |argument: &String| match self.events.get(&*normalise(argument)) {
            Some(&event) => vec![Ok(event)],
            None => words(argument).map(|word| self.find(word)).collect(),
        };
        arguments.iter().flat_map(read).collect()
    }

    pub fn read_run(&self, text: &str) -> Result<Vec<Event>, String> {
        let numbered = text
            .lines()
            .zip(1..)
            .flat_map(|(line, number)| words(line).map(move |word| (word, number)));
        if numbered.clone().nth(LONGEST_WALK as usize).is_some() {
            return Err(format!("a run may have at most {LONGEST_WALK} events"));
        }
        numbered
            .map(|(word, line)| self.find(word).map_err(|why| format!("line {line}: {why}")))
            .collect()
    }
}

/// Splits a line at spaces outside backticks and brackets, up to a `//` comment.
pub fn words(mut line: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let (mut is_quoted, mut is_escaped, mut is_index) = (false, false, false);
        let end = line.find(|character: char| {
            match character {
                _ if std::mem::take(&mut is_escaped) => {}
                '\\' => is_escaped = is_quoted,
                '`' => is_quoted = !is_quoted,
                '[' | ']' if !is_quoted => is_index = character == '[',
                _ => {}
            }
            character.is_whitespace() && !is_quoted && !is_index
        });
        let word;
        (word, line) = line.split_at(end.unwrap_or(line.len()));
        (!word.is_empty() && !word.starts_with("//")).then_some(word)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn spaces_part_words_except_in_backticks_and_indices() {
        let words: Vec<_> = super::words(" a\u{a0}move[1, 2]\t`b \\` [` `//` // c").collect();
        assert_eq!(words, ["a", "move[1, 2]", "`b \\` [`", "`//`"]);
    }
}
