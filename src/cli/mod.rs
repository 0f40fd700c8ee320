//! The command line: one file for each subcommand, and the input and output that they share.

mod allocator;
mod arguments;
mod failure;
mod line_editor;
mod output;
mod progress;
mod session;
mod summary;
mod terminal;

mod build;
mod check;
mod completions;
mod convert;
mod explain;
mod fix;
mod fmt;
mod graph;
mod lsp;
mod new;
mod shrink;
mod simulate;
mod verify;
mod why;

use std::process::ExitCode;

use clap::{ColorChoice, Parser, Subcommand};

pub use allocator::ExitWhenFull;
use failure::CommandResult;

const EXAMPLES: &str = "\
Examples:
  hscc new cell.hsc               Write a starter model
  hscc check cell.hsc             Find its mistakes and see what is guaranteed
  hscc build cell.hsc --emit c    Write its controller as C into out/

Exit status:
  0  success, warnings included
  1  the model has an error, has no supervisor, blocks, fails verification or passes a limit
  2  a wrong call, or a file that cannot be read or written";

/// A compiler for hierarchical supervisory control under partial observation
#[derive(Parser)]
#[command(name = "hscc", bin_name = "hscc", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// When to use colour; `auto` does on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    New(new::Arguments),
    Check(check::Arguments),
    Build(build::Arguments),
    Verify(verify::Arguments),
    Why(why::Arguments),
    Simulate(simulate::Arguments),
    Graph(graph::Arguments),
    Shrink(shrink::Arguments),
    Fix(fix::Arguments),
    Fmt(fmt::Arguments),
    Explain(explain::Arguments),
    Convert(convert::Arguments),
    Lsp(lsp::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    fn run(self, serve: lsp::Serve) -> CommandResult {
        match self {
            Self::New(arguments) => new::run(arguments),
            Self::Check(arguments) => check::run(arguments),
            Self::Build(arguments) => build::run(arguments),
            Self::Verify(arguments) => verify::run(arguments),
            Self::Why(arguments) => why::run(arguments),
            Self::Simulate(arguments) => simulate::run(arguments),
            Self::Graph(arguments) => graph::run(arguments),
            Self::Shrink(arguments) => shrink::run(arguments),
            Self::Fix(arguments) => fix::run(arguments),
            Self::Fmt(arguments) => fmt::run(arguments),
            Self::Explain(arguments) => explain::run(arguments),
            Self::Convert(arguments) => convert::run(arguments),
            Self::Lsp(_) => lsp::run(serve),
            Self::Completions(arguments) => completions::run(arguments),
        }
    }
}

/// Runs the process's command line. It is handed the language server, of which it knows nothing.
pub fn run(serve: lsp::Serve) -> ExitCode {
    allocator::return_freed_tables();
    let CommandLine { command, color } = CommandLine::parse();
    terminal::choose_colour(color);
    command.run(serve).map_or_else(|failure| terminal::report(&failure), |()| ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_arguments_are_consistent() {
        super::CommandLine::command().debug_assert();
    }
}
