//! Reads the simulator's commands from a person, with history and completion.

use std::io;
use std::path::Path;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, highlight, hint, validate};

use super::failure::{CommandResult, Failure};
use crate::simulation::{Completion, Vocabulary};

/// The history lasts for one session: nothing is written to disk unasked.
pub struct LineEditor(Editor<Words, DefaultHistory>);

struct Words(Vocabulary);

impl LineEditor {
    pub fn new() -> CommandResult<Self> {
        let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
        Editor::with_config(config.build()).map(Self).map_err(failure)
    }

    /// `None` at the end of the input. Ctrl-C leaves too, as it does in every other command.
    pub fn read(&mut self, vocabulary: Vocabulary) -> CommandResult<Option<String>> {
        self.0.set_helper(Some(Words(vocabulary)));
        match self.0.readline("> ") {
            Ok(line) => Ok(Some(line)),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => Ok(None),
            Err(cause) => Err(failure(cause)),
        }
    }
}

fn failure(cause: ReadlineError) -> Failure {
    Failure::io("read", Path::new("the terminal"))(io::Error::other(cause))
}

impl Completer for Words {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        match self.0.complete(&line[..cursor]) {
            Completion::FileName => FilenameCompleter::new().complete_path(line, cursor),
            Completion::Words(start, words) => {
                let pair = |word: String| Pair { display: word.clone(), replacement: word };
                Ok((start, words.into_iter().map(pair).collect()))
            }
        }
    }
}

impl hint::Hinter for Words {
    type Hint = String;
}

impl highlight::Highlighter for Words {}

impl validate::Validator for Words {}

impl Helper for Words {}
