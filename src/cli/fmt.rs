//! `hscc fmt`

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::failure::{CommandResult, Failure};
use super::output::Output;
use super::terminal::{self, Stream};
use crate::database::{self, Database, Disk, Unreadable};
use crate::diagnostics::printable;
use crate::formats::Format;
use crate::syntax;

const EXAMPLES: &str = "\
Examples:
  hscc fmt cell.hsc        Format one file
  hscc fmt --check .       List the models under this folder that would change";

/// Lay out models in the standard way, changing only white space
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files, and folders to search for `.hsc` files
    #[arg(required = true, value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Write nothing, and fail if a file would change
    #[arg(long)]
    check: bool,
}

pub fn run(Arguments { paths, check }: Arguments) -> CommandResult {
    let mut files = Vec::new();
    for path in paths {
        if Format::from_path(&path).is_some() && !path.is_dir() {
            return Err(Failure::Usage(format!("{} is not an `.hsc` file", path.display())));
        }
        collect(path, &mut files)?;
    }
    let (mut output, mut failed) = (Output::default(), false);
    for path in &files {
        match reformatted(path) {
            Ok(None) => {}
            Ok(Some(_)) if check => {
                terminal::print(&format!(
                    "{} is not formatted\n",
                    printable(&path.to_string_lossy())
                ))?;
                failed = true;
            }
            Ok(Some(bytes)) => output.rewrite(path, &bytes)?,
            Err(failure @ Failure::Io { .. }) => return Err(failure),
            Err(failure) => {
                terminal::report(&failure);
                failed = true;
            }
        }
    }
    output.commit()?;
    if failed { Err(Failure::Reported) } else { Ok(()) }
}

/// Passes over hidden entries and links, which could lead in a circle.
fn collect(path: PathBuf, files: &mut Vec<PathBuf>) -> CommandResult {
    if !path.is_dir() {
        files.push(path);
        return Ok(());
    }
    let entries = path.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(Failure::io("read", &path))?;
    crate::sorting::by_key(&mut entries, |entry| entry.file_name());
    for entry in entries {
        let (path, kind) = (entry.path(), entry.file_type().map_err(Failure::io("read", &path))?);
        let is_model =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hsc"));
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && (kind.is_dir() || (kind.is_file() && is_model)) {
            collect(path, files)?;
        }
    }
    Ok(())
}

/// The file's new bytes, if formatting changes it.
fn reformatted(path: &Path) -> CommandResult<Option<Vec<u8>>> {
    let db = Database::new(Disk);
    let file = db.file(path);
    let contents = file.contents(&db).map_err(|reason| match reason {
        Unreadable::Io { kind, message } => {
            Failure::io("read", path)(std::io::Error::new(*kind, message.clone()))
        }
        _ => Failure::Refused(format!("cannot read {}: {reason}", path.display())),
    })?;
    let Some(formatted) = syntax::format(&contents.text) else {
        for error in &database::tree(&db, file).errors {
            terminal::eprint(&database::render(&db, error, Stream::Err.is_coloured()));
        }
        return Err(Failure::Refused(format!(
            "{} has syntax errors and was left as it is",
            path.display()
        )));
    };
    // Only white space was added, which every encoding has.
    Ok((formatted != *contents.text).then(|| contents.encoding.encode(&formatted)).flatten())
}
