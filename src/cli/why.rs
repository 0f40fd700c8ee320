//! `hscc why`

use clap::Args;

use super::failure::CommandResult;
use super::session::{Session, SynthesisArguments};
use super::terminal::{self, Stream};
use crate::compiler::why_with_fixes;
use crate::diagnostics::printable;

const EXAMPLES: &str = "\
Examples:
  hscc why factory.hsc 'start[2]'                        Why not at the start?
  hscc why factory.hsc 'start[1] finish[1]' 'start[1]'   Why not after this run?";

/// Explain why an event is disabled after a run
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    synthesis: SynthesisArguments,
    /// The events of the run, and then the event in question
    #[arg(required = true, value_name = "EVENT")]
    events: Vec<String>,
}

pub fn run(arguments: Arguments) -> CommandResult {
    let session = Session::open(&arguments.synthesis)?;
    session.stop_on_errors(&session.front().diagnostics)?;
    let run = session.events(&arguments.events)?;
    let outcome = session.analyse();
    let notes = session
        .with_progress(|db| why_with_fixes(db, session.root, session.options, &outcome, &run));
    match run.last() {
        Some(&event) if notes.is_empty() => {
            let name = printable(session.model().event(event).label());
            let when = if run.len() == 1 { "at the start" } else { "after this run" };
            terminal::print(&format!("`{name}` is enabled {when}\n"))?
        }
        _ => terminal::print(&session.rendered(&notes, Stream::Out))?,
    }
    // The model's errors follow the answer, unless a supervisor that exists has given it in full.
    let is_missing = outcome.supervisors.is_empty()
        || outcome.supervisors.iter().any(|it| it.existing().is_none());
    if is_missing || notes.is_empty() {
        session.stop_on_errors(&outcome.diagnostics)
    } else {
        Ok(())
    }
}
