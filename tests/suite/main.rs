//! Tests that drive the real binary. One module for each topic, in one program, to link once.

mod support;

mod advice;
mod building;
mod cif;
mod code;
mod command_line;
mod convert;
mod examples;
mod exchange;
mod explanations;
mod foreign_files;
mod generated_names;
mod graph;
mod guard_files;
mod handwritten;
mod layers;
mod library;
mod lsp;
#[cfg(unix)]
mod nothing_lost;
mod released;
mod report;
mod simulate;
mod source_files;
mod starts;
mod unenforced_specs;
mod verdicts;
mod verify;
