//! What the commands that synthesise share: their flags, and a model that is opened and analysed.

use std::sync::Arc;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use super::arguments::ModelArguments;
use super::failure::{CommandResult, Failure};
use super::output::Output;
use super::progress::ProgressBar;
use super::terminal::{self, Stream};
use crate::automata::{Event, Limits};
use crate::compiler::{analyse, verify};
use crate::database::{Database, Disk, Front, Root, Unreadable, front, render};
use crate::diagnostics::Diagnostic;
use crate::model::Model;
use crate::outcome::{Engine, Options, Outcome};
use crate::simulation::EventNames;

#[derive(Args)]
pub struct SynthesisArguments {
    #[command(flatten)]
    pub model: ModelArguments,
    /// Synthesise on the low-level plant, not on an abstraction
    #[arg(long)]
    flat: bool,
    /// Make one supervisor for each spec, and add coordinators if they conflict
    #[arg(long)]
    modular: bool,
    #[command(flatten)]
    engine: EngineArguments,
}

#[derive(Args)]
pub struct EngineArguments {
    /// Work on automata, or on decision diagrams, which gives supervisors as guards
    #[arg(long, default_value = "auto")]
    engine: Engine,
    /// The memory that the tables of one step may take; the allowed work grows with it
    #[arg(long, value_name = "MIB", default_value_t = Limits::DEFAULT.mebibytes() as u32,
        value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,
}

impl EngineArguments {
    pub fn options(&self) -> Options {
        let limits = Limits::from_mebibytes(self.limit);
        Options { engine: self.engine, limits, ..Options::default() }
    }
}

impl ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

pub struct Session {
    pub db: Database,
    pub root: Root,
    pub options: Options,
}

impl Session {
    pub fn open(arguments: &SynthesisArguments) -> CommandResult<Self> {
        let SynthesisArguments { ref model, flat, modular, ref engine } = *arguments;
        Self::new(model, Options { flat, modular, ..engine.options() })
    }

    pub fn new(model: &ModelArguments, options: Options) -> CommandResult<Self> {
        let db = Database::new(Disk);
        let file = db.file(&model.file);
        if let Err(Unreadable::Io { kind, message }) = file.contents(&db) {
            return Err(Failure::io("read", &model.file)(std::io::Error::new(
                *kind,
                message.clone(),
            )));
        }
        Ok(Self { root: db.root(file, &model.defines), db, options })
    }

    /// The same model as `verify` sees it.
    pub fn with_stored_supervisors(&self) -> Self {
        Self { db: self.db.clone(), root: self.db.with_stored_supervisors(self.root), ..*self }
    }

    pub fn verify(&self) -> Outcome {
        self.with_progress(|db| verify(db, self.root, self.options))
    }

    pub fn front(&self) -> &Front {
        front(&self.db, self.root)
    }

    pub fn model(&self) -> &Model {
        &self.front().model
    }

    pub fn analyse(&self) -> Outcome {
        self.with_progress(|db| analyse(db, self.root, self.options))
    }

    pub fn with_progress<T>(&self, work: impl FnOnce(&Database) -> T) -> T {
        with_progress(&self.db, self.options.limits, work)
    }

    /// Prints diagnostics to standard error.
    pub fn show<'a>(&self, diagnostics: impl IntoIterator<Item = &'a Diagnostic>) {
        terminal::eprint(&self.rendered(diagnostics, Stream::Err));
    }

    pub fn rendered<'a>(
        &self,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
        stream: Stream,
    ) -> String {
        let colour = stream.is_coloured();
        diagnostics.into_iter().map(|diagnostic| render(&self.db, diagnostic, colour)).collect()
    }

    /// Prints the errors among `diagnostics` and fails, if there are any.
    pub fn stop_on_errors(&self, diagnostics: &[Diagnostic]) -> CommandResult {
        self.show(diagnostics.iter().filter(|diagnostic| diagnostic.is_error()));
        if diagnostics.iter().any(Diagnostic::is_error) { Err(Failure::Reported) } else { Ok(()) }
    }

    /// An output that will not overwrite any file of the model.
    pub fn output(&self) -> Output {
        Output::protecting(self.front().files.iter().map(|file| file.path(&self.db)))
    }

    pub fn events(&self, arguments: &[String]) -> CommandResult<Vec<Event>> {
        EventNames::new(self.model()).read_arguments(arguments).map_err(Failure::Usage)
    }
}

/// Shows a progress bar if `work` takes a while.
pub fn with_progress<T>(db: &Database, limits: Limits, work: impl FnOnce(&Database) -> T) -> T {
    let bar = Arc::new(ProgressBar::new(limits));
    let result = work(&db.watched(bar.clone()));
    bar.clear();
    result
}
