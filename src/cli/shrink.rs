//! `hscc shrink`

use clap::Args;

use super::failure::{Failure, Outcome};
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

pub fn run(arguments: Arguments) -> Outcome {
    let mut session = Session::open(&arguments.synthesis)?;
    // Alphabets are compared on automata, whichever engine is to use them.
    session.options = session.options.only_automata();
    let analysis = session.analyse();
    session.stop_on_errors(&analysis.diagnostics)?;
    let text = session
        .with_progress(|db| shrunk_declarations(db, session.root, session.options, &analysis));
    terminal::print(&text.map_err(Failure::Refused)?)
}
