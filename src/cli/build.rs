//! `hscc build`

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum, ValueHint};

use super::check::Checking;
use super::failure::CommandResult;
use super::session::Session;
use super::terminal;
use crate::emit::{Emitter, Format, summarised};
use crate::outcome::{Outcome, Purpose, Recheck};

const EXAMPLES: &str = "\
Examples:
  hscc build cell.hsc                       Write each supervisor as .hsc and .json into out/
  hscc build cell.hsc -o gen --emit c,st    Write the controller as C and Structured Text
  hscc build cell.hsc --emit html           Write a report that a reviewer can read without hscc
  hscc build cell.hsc --deny warnings       Write nothing unless the model is free of warnings";

/// Synthesise the supervisors and write them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    checking: Checking,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "out", value_hint = ValueHint::DirPath)]
    output: PathBuf,
    /// The formats to write
    #[arg(
        long,
        value_name = "FORMAT,…",
        value_delimiter = ',',
        default_value = "hsc,json",
        ignore_case = true
    )]
    emit: Vec<Format>,
    /// When a second check verifies the result before it is written
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    recheck: Recheck,
}

impl ValueEnum for Recheck {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Always, Self::Auto, Self::Never]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(match self {
            Self::Always => PossibleValue::new("always").help("To the end, or the build fails"),
            Self::Auto => PossibleValue::new("auto").help("With as much work again as the build"),
            Self::Never => PossibleValue::new("never"),
        })
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

pub fn run(Arguments { checking, output, emit, recheck }: Arguments) -> CommandResult {
    checking.run(Format::controllers(&emit), Purpose::Build(recheck), |session, outcome| {
        write(session, outcome, &output, &emit)
    })
}

fn write(
    session: &Session,
    outcome: &Outcome,
    folder: &Path,
    formats: &[Format],
) -> CommandResult<Vec<Vec<String>>> {
    let (root, options, mut output) = (session.root, session.options, session.output());
    let mut emitted = session.with_progress(|db| {
        let emitter = Emitter { db, root, options, outcome };
        emitter.build(formats, &mut |name, contents| output.write(&folder.join(name), contents))
    })?;
    output.commit()?;
    emitted.notes.extend(stale_coordinator(folder, outcome, formats));
    terminal::eprint(&summarised(&emitted.notes));
    let path = |name: &String| folder.join(name).to_string_lossy().into_owned();
    Ok(emitted.files.iter().map(|names| names.iter().map(path).collect()).collect())
}

/// A program that loads the whole folder would be restricted by it.
fn stale_coordinator(folder: &Path, outcome: &Outcome, formats: &[Format]) -> Option<String> {
    let name = outcome.coordinator_names().next()?;
    let stored = Format::ALL.iter().filter(|it| formats.contains(it) && it.stores_supervisor());
    let mut paths = stored.map(|format| folder.join(&name).with_extension(format.name()));
    Some(format!("{} is left from an earlier build", paths.find(|path| path.exists())?.display()))
}
