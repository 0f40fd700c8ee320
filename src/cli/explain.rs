//! `hscc explain`

use clap::Args;

use super::failure::{CommandResult, Failure};
use super::terminal;
use crate::diagnostics::{catalogue, excerpt, manual, printable, suggest, terms};

const EXAMPLES: &str = "\
Examples:
  hscc explain moc-violated    Say what the code means and what to do
  hscc explain LCC             Say what a term of the summary means
  hscc explain                 List every code and term";

/// Explain the code of an error or a warning, or a term of the summary
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A code, as in `warning[moc-violated]`, or a term, such as `closed loop`
    #[arg(value_name = "CODE|TERM")]
    words: Vec<String>,
}

pub fn run(Arguments { words }: Arguments) -> CommandResult {
    if words.is_empty() {
        return terminal::print(&manual::index());
    }
    // People paste the whole heading.
    let asked = words.join(" ");
    let name = asked.rsplit('[').next().unwrap_or_default().trim_end_matches([']', ':']);
    let code = catalogue::find(name).map(manual::explanation);
    let text = code.or_else(|| terms::find(name).map(manual::definition)).ok_or_else(|| {
        let known = catalogue::all().map(|code| code.name);
        let known = known.chain(terms::ALL.iter().flat_map(terms::Term::spellings));
        let advice = match suggest(name, known) {
            Some(close) => format!("did you mean `{close}`?"),
            None => "`hscc explain` lists them".into(),
        };
        Failure::Usage(format!(
            "there is no code or term `{}`; {advice}",
            printable(&excerpt(name))
        ))
    })?;
    terminal::print(&text)
}
