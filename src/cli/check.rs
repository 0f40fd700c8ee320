//! `hscc check`, which is also the first half of `hscc build`.

use std::path::Path;

use clap::{Args, ValueEnum};

use super::failure::{CommandResult, Failure};
use super::session::{Session, SynthesisArguments};
use super::{allocator, summary, terminal};
use crate::database::{Database, InMemory};
use crate::diagnostics::catalogue::control::OUT_OF_MEMORY;
use crate::diagnostics::{Diagnostic, Severity, Span};
use crate::emit::Refusal;
use crate::model::Model;
use crate::outcome::{Controllers, Outcome, Purpose, json_report};

const EXAMPLES: &str = "\
Examples:
  hscc check cell.hsc                     Find mistakes, and see what is guaranteed
  hscc check line.hsc -D N=50 --modular   One supervisor for each spec, for 50 stations
  hscc check plant.cif --format json      Another tool's model, with a report for programs";

/// Do everything that `build` does, without writing
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    pub checking: Checking,
}

#[derive(Args)]
pub struct Checking {
    #[command(flatten)]
    synthesis: SynthesisArguments,
    /// Also check OC and LOC, and whether the specs are controllable, observable and normal
    #[arg(long)]
    all_conditions: bool,
    /// Fail on any warning that the model does not silence
    #[arg(long, value_name = "WHAT")]
    deny: Option<Denied>,
    /// The form of the report
    #[arg(long, default_value = "human")]
    format: Format,
}

#[derive(Clone, Copy, ValueEnum)]
enum Denied {
    Warnings,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Human,
    Json,
}

pub fn run(Arguments { checking }: Arguments) -> CommandResult {
    checking.run(Controllers::Quick, Purpose::Check, |_, _| Ok(Vec::new()))
}

impl Checking {
    /// Analyses and reports. Only if all is well is `write` called, to give each supervisor's files.
    pub fn run(
        &self,
        controllers: Controllers,
        purpose: Purpose,
        write: impl FnOnce(&Session, &Outcome) -> CommandResult<Vec<Vec<String>>>,
    ) -> CommandResult {
        self.format.prepare_for_lack_of_memory(&self.synthesis.model.file);
        let mut session = Session::open(&self.synthesis)?;
        session.options.all_conditions = self.all_conditions;
        session.options.controllers = controllers;
        session.options.purpose = purpose;
        let mut outcome = session.analyse();
        if self.format == Format::Human {
            session.show(&outcome.diagnostics);
        }
        let warnings =
            outcome.diagnostics.iter().filter(|it| it.severity == Severity::Warning).count();
        let mut verdict = if outcome.has_errors() {
            Err(Failure::Reported)
        } else if self.deny.is_some() && warnings > 0 {
            let plural = if warnings == 1 { "" } else { "s" };
            Err(Failure::Refused(format!(
                "{warnings} warning{plural}, and `--deny warnings` allows none"
            )))
        } else {
            Ok(())
        };
        let written = if verdict.is_ok() { write(&session, &outcome) } else { Ok(Vec::new()) };
        let files = match written {
            Err(Failure::Refused(reason)) if self.format == Format::Json => {
                outcome
                    .diagnostics
                    .push(Refusal(reason.clone()).diagnostic(session.root.file(&session.db)));
                verdict = Err(Failure::Refused(reason));
                Vec::new()
            }
            written => written?,
        };
        let report = match self.format {
            Format::Human => summary::render(session.model(), &outcome, &files),
            Format::Json => {
                format!("{}\n", json_report(&session.db, session.model(), &outcome, &files))
            }
        };
        allocator::report_if_full(None);
        terminal::print(&report)?;
        // The process is about to end, which frees large tables faster than dropping them does.
        std::mem::forget((session, outcome));
        verdict
    }
}

impl Format {
    /// Comes before the model is read, which may already take more memory than there is.
    pub fn prepare_for_lack_of_memory(self, model: &Path) {
        if self == Self::Json {
            let db = Database::new(InMemory::from_iter([(model, "")]));
            let error =
                Diagnostic::new(OUT_OF_MEMORY, Span::new(db.file(model), 0..0), "out of memory");
            let diagnostics = vec![error.note(OUT_OF_MEMORY.what)];
            let outcome = Outcome { diagnostics, ..Outcome::default() };
            allocator::report_if_full(Some(
                json_report(&db, &Model::default(), &outcome, &[]) + "\n",
            ));
        }
    }
}
