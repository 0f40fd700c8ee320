//! `hscc why`

use clap::Args;

use super::failure::Outcome;
use super::session::{Session, SynthesisArguments};
use super::terminal::{self, Stream};
use crate::compiler::why;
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

pub fn run(arguments: Arguments) -> Outcome {
    let session = Session::open(&arguments.synthesis)?;
    session.stop_on_errors(&session.front().diagnostics)?;
    let run = session.events(&arguments.events)?;
    let analysis = session.analyse();
    // A closed loop that blocks can still be asked about, but a missing supervisor cannot.
    let is_missing = analysis.supervisors.is_empty()
        || analysis.supervisors.iter().any(|it| it.form().is_none());
    let notes = session.with_progress(|db| why(db, session.root, session.options, &analysis, &run));
    if is_missing || notes.is_empty() {
        session.stop_on_errors(&analysis.diagnostics)?;
    }
    match run.last() {
        Some(&event) if notes.is_empty() => {
            let name = printable(&session.model().event(event).name);
            let when = if run.len() == 1 { "at the start" } else { "after this run" };
            terminal::print(&format!("`{name}` is enabled {when}\n"))
        }
        _ => terminal::print(&session.rendered(&notes, Stream::Out)),
    }
}
