//! A compiler for hierarchical supervisory control under partial observation.
//!
//! [`Compiler`] takes a model from text to its supervisors.
#![warn(missing_docs)]

// Data flows one way: a module imports only from the groups above its own.
mod planted;
mod thresholds;

mod automata;

mod mdd;

mod system;

mod control;
mod verify;

mod diagnostics;

mod syntax;

mod model;

mod formats;
mod runtime;

mod picture;

mod compiler;

mod ide;
mod report;
mod simulation;

mod api;
mod cli;
mod lsp;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{Compilation, Compiler, Engine, Supervisor, Verdict, Verification};
#[doc(hidden)]
pub use cli::ExitWhenFull;

#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    cli::run(lsp::serve)
}
