//! `hscc new`

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::failure::{CommandResult, Failure};
use super::output::Output;
use super::terminal;
use crate::diagnostics::printable;

const STARTER: &str = include_str!("starter.hsc");

const EXAMPLES: &str = "\
Examples:
  hscc new                Write model.hsc
  hscc new plant/press    Write plant/press.hsc";

/// Write a small model to start from
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The file to create; `.hsc` is added if it is missing
    #[arg(default_value = "model.hsc", value_hint = ValueHint::FilePath)]
    file: PathBuf,
}

pub fn run(Arguments { mut file }: Arguments) -> CommandResult {
    if file.is_dir() || file.to_string_lossy().ends_with(std::path::is_separator) {
        file.push("model");
    }
    if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hsc")) {
        file.add_extension("hsc");
    }
    let name = printable(&file.to_string_lossy()).into_owned();
    if file.symlink_metadata().is_ok() {
        return Err(Failure::Usage(format!("{name} exists already; choose another name")));
    }
    let mut output = Output::default();
    output.write(&file, |file| file.write_all(STARTER.as_bytes()))?;
    output.commit()?;
    let argument = if name.contains(' ') { format!("\"{name}\"") } else { name.clone() };
    terminal::print(&format!("Wrote {name}. Next: hscc build {argument}\n"))
}
