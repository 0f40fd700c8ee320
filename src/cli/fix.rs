//! `hscc fix`

use clap::Args;

use super::failure::{CommandResult, Failure};
use super::output::Output;
use super::session::{Session, SynthesisArguments, with_progress};
use super::terminal;
use crate::advice::{Tried, fix};
use crate::compiler::analyse;
use crate::diagnostics::printable;

const EXAMPLES: &str = "\
Examples:
  hscc fix railroad.hsc    Apply each `help:` that `hscc check` shows, in place

A fix that changes what the model says of the machine, such as making an event controllable, is a
choice for you to make. It is never applied.";

/// Apply the compiler's fixes to a model and the files that it imports
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    synthesis: SynthesisArguments,
}

pub fn run(arguments: Arguments) -> CommandResult {
    let mut session = Session::open(&arguments.synthesis)?;
    let (root, options) = (session.root, session.options);
    // The edits stay in memory until all are made; each file is then saved as it was found.
    let read = session.front().files.iter();
    let found: Vec<_> =
        read.filter_map(|&file| Some((file, file.contents(&session.db).ok()?.clone()))).collect();
    let fixed = fix(&mut session.db, |db| {
        with_progress(db, options.limits, |db| analyse(db, root, options).diagnostics)
    });
    let mut output = Output::default();
    for (file, old) in found.iter().filter(|(file, old)| file.text(&session.db) != &*old.text) {
        let bytes = old.encoding.encode(file.text(&session.db)).ok_or_else(|| {
            let name = file.name(&session.db).display();
            Failure::Refused(format!(
                "the encoding of {name} cannot hold the fixed text; save it as UTF-8"
            ))
        })?;
        output.rewrite(file.path(&session.db), &bytes)?;
    }
    output.commit()?;
    let line = |Tried { file, line, title }: &Tried| {
        printable(&format!("{}:{line}: {title}", file.name(&session.db).display())).into_owned()
    };
    let log: String = fixed.kept.iter().map(|kept| line(kept) + "\n").collect();
    let is_idle = log.is_empty() && fixed.undone.is_empty();
    terminal::print(if is_idle { "nothing to fix\n" } else { &log })?;
    for undone in &fixed.undone {
        terminal::eprint(&format!("note: left out, since it does not help: {}\n", line(undone)));
    }
    session.stop_on_errors(&fixed.diagnostics)
}
