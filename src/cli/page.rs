//! `--emit html`, for `build` and `verify`.

use std::path::Path;

use super::failure::Outcome;
use super::output::{FileNames, Output};
use super::session::Session;
use crate::automata::Limits;
use crate::compiler::{Analysis, Options};
use crate::control::Engine;
use crate::report;

/// Stages the page in `folder`, and returns its path. `command` is `build` or `verify`.
pub fn write(
    session: &Session,
    analysis: &Analysis,
    command: &str,
    folder: &Path,
    output: &mut Output,
) -> Outcome<String> {
    let Session { db, root, .. } = session;
    let stem = root.file(db).name(db).file_stem().unwrap_or_default().to_string_lossy();
    let extension = if command == "build" { "html".into() } else { format!("{command}.html") };
    let path = folder.join(format!("{}.{extension}", FileNames::default().stem(&stem)));
    let page = report::page(db, *root, analysis, &command_line(session, command));
    output.write(&path, |file| file.write_all(page.as_bytes()))?;
    Ok(path.to_string_lossy().into_owned())
}

/// With the flags that bear on the verdicts, and no folder.
fn command_line(Session { db, root, options }: &Session, command: &str) -> String {
    let Options { engine, flat, modular, all_conditions, limits, .. } = *options;
    let file = root.file(db).name(db).file_name().unwrap_or_default().to_string_lossy();
    let mut line = format!("hscc {command} {file}");
    line.extend(root.defines(db).iter().map(|(name, value)| format!(" -D {name}={value}")));
    line.extend(flat.then_some(" --flat"));
    line.extend(modular.then_some(" --modular"));
    line.extend(all_conditions.then_some(" --all-conditions"));
    line.extend((engine != Engine::Auto).then(|| format!(" --engine {}", engine.name())));
    line.extend((limits != Limits::DEFAULT).then(|| format!(" --limit {}", limits.mebibytes())));
    line
}
