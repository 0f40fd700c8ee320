//! The commands that a user types.

use std::path::PathBuf;

use super::runs::{LONGEST_WALK, words};
use super::{Response, Simulator};
use crate::automata::Event;
use crate::compiler::why_with_fixes;
use crate::database::{Db, Root, render};
use crate::diagnostics::{Diagnostic, suggest};
use crate::outcome::{Options, Outcome};

pub(super) const COMMANDS: [&str; 11] =
    ["undo", "random", "why", "force", "reset", "show", "run", "save", "replay", "help", "quit"];

const HELP: &str = "\
EVENT...        take events, by name or by their number in the list
undo [N]        take back the last step, or the last N
random [N]      take one enabled event at random, or N
why EVENT       explain in full why an event is disabled
force EVENT...  take events even if a supervisor or a spec refuses
reset           go back to the start
show            show the state again
run             show the run so far
save FILE       save the run so far
replay FILE     start again and take a saved run
quit
If an event has the name of a command, write the command with a colon, as in `:reset`.
At a terminal, Tab completes a word, and the arrow keys bring back earlier lines.
";

type Why = fn(&dyn Db, Root, Options, &Outcome, &[Event]) -> Vec<Diagnostic>;

pub enum Reply {
    Text(String),
    Save(PathBuf),
    Replay(PathBuf),
    Quit,
}

impl Simulator<'_> {
    /// A line that fails changes nothing.
    pub fn execute(&mut self, line: &str) -> Result<Reply, String> {
        let line = line.trim();
        let all: Vec<_> = words(line).collect();
        let Some((&first, arguments)) = all.split_first() else {
            return Ok(Reply::Text(String::new()));
        };
        let command =
            if self.names.get(first).is_some() { "" } else { first.trim_start_matches(':') };
        let path = || PathBuf::from(line[first.len()..].trim().trim_matches('"'));
        let moved = match (command, arguments) {
            ("quit" | "exit" | "q", []) => return Ok(Reply::Quit),
            ("help" | "?", _) => return Ok(Reply::Text(HELP.into())),
            ("save", [_, ..]) => return Ok(Reply::Save(path())),
            ("replay", [_, ..]) => return Ok(Reply::Replay(path())),
            ("why", [event]) => return self.why(self.names.find(event)?).map(Reply::Text),
            ("run", []) => {
                let names: Vec<_> =
                    self.closed_loop.run().iter().map(|&event| self.name(event)).collect();
                return Ok(Reply::Text(names.join(" ") + "\n"));
            }
            ("show", []) => String::new(),
            ("reset", []) => self.replay(&[])?,
            ("undo", [] | [_]) => self.undo(count(arguments)?)?,
            ("random", [] | [_]) => self.walk(count(arguments)?),
            ("force", [_, ..]) => self.take(arguments, true)?,
            _ if COMMANDS.contains(&command) => {
                let usage = HELP.lines().find(|line| line.starts_with(command)).unwrap_or(command);
                return Err(format!("usage: {usage}"));
            }
            _ => self.take(&all, false).map_err(|why| match suggest(command, COMMANDS) {
                Some(close) => format!("{why} (there is a command `{close}`)"),
                None => why,
            })?,
        };
        Ok(Reply::Text(moved + &self.status()))
    }

    fn take(&mut self, words: &[&str], force: bool) -> Response {
        let start = self.closed_loop.run().len();
        let taken: Response =
            words.iter().map(|word| self.advance(&[self.chosen(word)?], force)).collect();
        taken.inspect_err(|_| self.closed_loop.rewind(start))
    }

    fn chosen(&self, word: &str) -> Result<Event, String> {
        let Some(number) = word.parse::<usize>().ok().filter(|_| self.has_menu()) else {
            return self.names.find(word);
        };
        let event = self.closed_loop.enabled().get(number.wrapping_sub(1)).copied();
        event.ok_or_else(|| format!("no enabled event has the number {number}"))
    }

    /// Enabled events are numbered, unless a number could be taken for an event's name.
    pub(super) fn has_menu(&self) -> bool {
        self.model.events.iter().all(|event| event.name.parse::<usize>().is_err())
    }

    fn undo(&mut self, steps: u32) -> Response {
        let run = self.closed_loop.run();
        if run.is_empty() {
            return Err("there is no step to take back".into());
        }
        let length = run.len().saturating_sub(steps as usize);
        let text = format!("took back: {}\n", self.spell(&run[length..]));
        self.closed_loop.rewind(length);
        Ok(text)
    }

    fn why(&self, event: Event) -> Response {
        let name = self.name(event);
        let Some(refusal) = self.refusal(event) else { return Ok(format!("{name} is enabled\n")) };
        let notes = self.causes(event, self.options, why_with_fixes);
        Ok(if notes.is_empty() {
            format!("{name} is {refusal}\n")
        } else {
            notes.iter().map(|note| render(self.db, note, self.colour)).collect()
        })
    }

    /// The compiler's account. Once a supervisor is overruled, that would be of the forced step.
    pub(super) fn causes(&self, event: Event, options: Options, why: Why) -> Vec<Diagnostic> {
        if self.closed_loop.participants().iter().any(|it| it.role.is_none() && it.is_overruled) {
            return Vec::new();
        }
        why(self.db, self.root, options, self.outcome, &[self.closed_loop.run(), &[event]].concat())
    }
}

fn count(arguments: &[&str]) -> Result<u32, String> {
    let count = arguments.first().map_or(Some(1), |word| word.parse().ok());
    count
        .filter(|count| (1..=LONGEST_WALK).contains(count))
        .ok_or_else(|| format!("expected a number of steps from 1 to {LONGEST_WALK}"))
}
