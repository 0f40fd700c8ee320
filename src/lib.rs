//! A compiler for hierarchical supervisory control under partial observation.
//!
//! [`Compiler`] takes a model from text to its supervisors, and to the files that `hscc build` writes. The default features `cli` and `lsp`
//! are the program `hscc` and its language server; a library user can turn both off.
#![warn(missing_docs)]
// Much of the core is there for the command line or the editor.
#![cfg_attr(not(all(feature = "cli", feature = "lsp")), allow(dead_code, unused_imports))]

// Data flows one way: a module imports only from the groups above its own.

mod thresholds;

mod automata;
mod sorting;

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

mod database;

mod outcome;

mod advice;

mod compiler;

#[cfg(feature = "lsp")]
mod ide;
mod report;
mod simulation;

mod emit;

mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "lsp")]
mod lsp;

#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{Compilation, Compiler, Engine, File, Supervisor, Verification};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::ExitWhenFull;
pub use emit::Format;
pub use outcome::{Recheck, Verdict};

#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    #[cfg(feature = "lsp")]
    let serve = lsp::serve;
    #[cfg(not(feature = "lsp"))]
    let serve = || Err(std::io::Error::other("this hscc was built without the feature `lsp`"));
    cli::run(serve)
}
