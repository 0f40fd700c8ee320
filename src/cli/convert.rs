//! `hscc convert`

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::arguments::ModelArguments;
use super::failure::{CommandResult, Failure};
use super::session::Session;
use super::terminal;
use crate::database::foreign;
use crate::diagnostics::catalogue::language::{UNREACHABLE_STATE, UNUSED_EVENT};
use crate::diagnostics::printable;
use crate::formats::{Conversion, Refusal, Target, Unfolding};
use crate::outcome::Options;

const EXAMPLES: &str = "\
Examples:
  hscc convert cell.cif cell.hsc                 Carry on with a CIF model in hscc's language
  hscc convert line.hsc line.wmod -D N=3         Give a model to Supremica
  hscc convert line.hsc press.gen --only Press   Give one automaton to libFAUDES

Formats: .hsc, .json, .gen (libFAUDES), .wmod (Supremica), .cif (ESCET), .fsm (DESUMA), .ads (TCT)
Only for reading: .xml (Supremica's older format), .xmd (IDES)";

/// Translate a model from one tool's format to another's
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The file to write; its extension chooses the format
    #[arg(value_hint = ValueHint::FilePath)]
    out: PathBuf,
    /// Convert just this plant or spec; a composition is built
    #[arg(long, value_name = "NAME")]
    only: Option<String>,
}

pub fn run(Arguments { model, out, only }: Arguments) -> CommandResult {
    let target = Target::from_path(&out).ok_or_else(|| {
        let known = Target::ALL.map(Target::extension).join(", .");
        Failure::Usage(format!("{} must end in one of .{known}", out.display()))
    })?;
    let session = Session::new(&model, Options::default())?;
    let front = session.front();
    // Advice on the model is for `check`; how the file was read matters here too.
    let advice = [UNREACHABLE_STATE, UNUSED_EVENT];
    session.show(front.diagnostics.iter().filter(|diagnostic| !advice.contains(&diagnostic.code)));
    if front.has_errors() {
        return Err(Failure::Reported);
    }

    let name = model.file.file_stem().unwrap_or_default().to_string_lossy();
    // Other tools number their states, and a converted file should keep those numbers.
    let keeps_order = foreign(&session.db, session.root.file(&session.db)).is_some();
    let unfolding = Unfolding::new(&front.model);
    let conversion = Conversion::new(target, &name, &unfolding, keeps_order, only.as_deref());
    let conversion = conversion.map_err(|refusal| match refusal {
        Refusal::Several { .. } => Failure::Refused(format!(
            "{refusal}\nChoose one with `--only NAME`, or write .hsc, .wmod or .cif"
        )),
        Refusal::Unknown { .. } => Failure::Usage(refusal.to_string()),
        _ => Failure::Refused(refusal.to_string()),
    })?;
    let mut output = session.output();
    output.write(&out, |file| conversion.write(file))?;
    output.commit()?;
    for loss in conversion.losses() {
        terminal::eprint(&format!("note: {}\n", printable(&loss)));
    }
    terminal::print(&format!("Wrote {}\n", printable(&out.to_string_lossy())))
}
