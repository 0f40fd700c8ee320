//! What the Tab key offers in a half-typed command.

use super::Simulator;
use super::commands::COMMANDS;

/// The words that make sense in one state of the simulator.
#[derive(Default)]
pub struct Vocabulary {
    enabled: Vec<String>,
    /// The plant can do these, and something refuses them.
    disabled: Vec<String>,
    impossible: Vec<String>,
}

pub enum Completion {
    /// Each can replace the line from this offset on.
    Words(usize, Vec<String>),
    FileName,
}

impl Simulator<'_> {
    pub fn vocabulary(&self) -> Vocabulary {
        let mut words = Vocabulary::default();
        for event in 0..self.model.events.len() as u32 {
            match self.closed_loop.refusals(event) {
                Ok(refusals) if refusals.is_empty() => &mut words.enabled,
                Ok(_) => &mut words.disabled,
                Err(_) => &mut words.impossible,
            }
            .push(self.name(event));
        }
        words
    }
}

impl Vocabulary {
    /// `line` ends at the cursor.
    pub fn complete(&self, line: &str) -> Completion {
        let Self { enabled, disabled, impossible } = self;
        let words: Vec<_> = super::runs::words(line).collect();
        let (earlier, typed) = match words.split_last() {
            Some((last, earlier)) if line.ends_with(last) => (earlier, *last),
            _ => (&words[..], ""),
        };
        let commands = COMMANDS
            .map(|it| format!("{}{it}", if typed.starts_with(':') { ":" } else { "" }))
            .to_vec();
        let is_event = |word: &str| {
            [enabled, disabled, impossible].iter().any(|it| it.iter().any(|name| name == word))
        };
        let command = earlier
            .first()
            .map(|word| if is_event(word) { "" } else { word.trim_start_matches(':') });
        // Only the next step is known: a later one may be any event.
        let lists = match (command, earlier.len()) {
            (Some("save" | "replay"), _) => return Completion::FileName,
            (None, _) if typed.is_empty() => vec![enabled],
            (None, _) => vec![enabled, &commands],
            (Some("force"), 1) => vec![disabled, enabled],
            (Some("why"), 1) if typed.is_empty() && !disabled.is_empty() => vec![disabled],
            (Some("why"), 1) | (Some("force"), _) => vec![disabled, enabled, impossible],
            (Some(command), _) if COMMANDS.contains(&command) => Vec::new(),
            _ => vec![enabled, disabled, impossible],
        };
        let fitting = lists.into_iter().flatten().filter(|word| word.starts_with(typed));
        Completion::Words(line.len() - typed.len(), fitting.cloned().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_place_in_a_line_gets_the_words_that_fit_there() {
        let names = |names: &[&str]| names.iter().map(|&name| name.into()).collect();
        let (enabled, disabled) = (names(&["rise", "`a b`"]), names(&["rest"]));
        let vocabulary = Vocabulary { enabled, disabled, impossible: names(&["ring"]) };
        let offered = |line: &str| match vocabulary.complete(line) {
            Completion::Words(start, words) => format!("{}|{}", &line[..start], words.join(" ")),
            Completion::FileName => "a file".into(),
        };
        for (line, expected) in [
            ("", "|rise `a b`"),
            ("r", "|rise random reset run replay"),
            (":res", "|:reset"),
            ("`a ", "|`a b`"),
            ("why ", "why |rest"),
            ("why ri", "why |rise ring"),
            ("force r", "force |rest rise"),
            ("rise  ri", "rise  |rise ring"),
            ("undo ", "undo |"),
            ("save a", "a file"),
        ] {
            assert_eq!(offered(line), expected);
        }
    }
}
