//! `hscc verify`

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};

use super::arguments::ModelArguments;
use super::check::Format;
use super::failure::{CommandResult, Failure};
use super::session::{EngineArguments, Session};
use super::{allocator, terminal};
use crate::advice::Phrases;
use crate::diagnostics::printable;
use crate::emit::Emitter;
use crate::outcome::{Assessment, Judged, Verification, json_report, wording};

const EXAMPLES: &str = "\
Examples:
  hscc verify cell.hsc               Judge its controllers; with none, its specs stand in
  hscc verify cell.wmod              Judge the supervisors and properties that the file stores
  hscc verify cell.hsc --emit html   Also write a report that a reviewer can read without hscc
  hscc simulate cell.hsc --witness   Replay the run behind the first finding

The exit status is 1 unless every verdict holds; only `maximally permissive` need not.";

/// Judge a model's controllers and properties, whoever made them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    #[command(flatten)]
    engine: EngineArguments,
    /// The form of the report
    #[arg(long, default_value = "human")]
    format: Format,
    /// Also write the verdicts to a file, whether or not they hold
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    emit: Option<Emit>,
    /// The folder to write to
    #[arg(short, long, value_name = "DIR", default_value = "out", requires = "emit",
        value_hint = ValueHint::DirPath)]
    output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    Html,
}

pub fn run(Arguments { model, engine, format, emit, output: folder }: Arguments) -> CommandResult {
    format.prepare_for_lack_of_memory(&model.file);
    let session = Session::new(&model, engine.options())?.with_stored_supervisors();
    let outcome = session.verify();
    let mut written = None;
    if emit.is_some() && outcome.verification.is_some() {
        let mut output = session.output();
        let emitter = Emitter {
            db: &session.db,
            root: session.root,
            options: session.options,
            outcome: &outcome,
        };
        let name = emitter
            .verification(&mut |name, contents| output.write(&folder.join(name), contents))?;
        written = Some(folder.join(name).to_string_lossy().into_owned());
        output.commit()?;
    }
    let report = match format {
        Format::Json => json_report(&session.db, session.model(), &outcome, &[]) + "\n",
        Format::Human => {
            session.show(&outcome.diagnostics);
            let written = written.map(|path| format!("wrote {}\n", printable(&path)));
            outcome.verification.iter().map(|it| summary(&session, it)).chain(written).collect()
        }
    };
    allocator::report_if_full(None);
    terminal::print(&report)?;
    let has_errors = outcome.has_errors();
    // The process is about to end, which frees large tables faster than dropping them does.
    std::mem::forget((session, outcome));
    if has_errors { Err(Failure::Reported) } else { Ok(()) }
}

fn summary(session: &Session, verification: &Verification) -> String {
    let judged = match &verification.controllers {
        Judged::Controllers(ids) => {
            Phrases::new(&session.db, session.model()).components(ids.clone())
        }
        _ => "the specs, since there is no controller".into(),
    };
    let row = |it: Assessment| {
        let remark = if it.ground.is_empty() { String::new() } else { format!(" ({})", it.ground) };
        (it.name(), format!("{}{remark}", it.word()))
    };
    let mut rows: Vec<_> = verification.on_controllers().into_iter().map(row).collect();
    rows.extend(verification.on_properties().map(|(property, found)| {
        (format!("property {}", printable(&property.title())), found.word().into())
    }));
    let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let rows: String = rows.iter().map(|(name, text)| format!("{name:width$}  {text}\n")).collect();
    let size =
        verification.states().map(|it| format!("; the closed loop has {}", wording::states(it)));
    format!("{rows}\njudged {}{}\n", printable(&judged), size.unwrap_or_default())
}
