//! `hscc shrink`

use clap::Args;

use super::failure::{CommandResult, Failure};
use super::session::{Session, SynthesisArguments};
use super::terminal;
use crate::compiler::shrunk_declarations;

const EXAMPLES: &str = "\
Examples:
  hscc shrink cell.hsc    Print smaller `observe` and `high` clauses for each supervisor";

/// Search for smaller alphabets that give the same closed loop
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    synthesis: SynthesisArguments,
}

pub fn run(arguments: Arguments) -> CommandResult {
    let mut session = Session::open(&arguments.synthesis)?;
    // Alphabets are compared on automata, whichever engine is to use them.
    session.options = session.options.only_automata();
    let outcome = session.analyse();
    session.stop_on_errors(&outcome.diagnostics)?;
    let text = session
        .with_progress(|db| shrunk_declarations(db, session.root, session.options, &outcome));
    terminal::print(&text.map_err(Failure::Refused)?)
}
