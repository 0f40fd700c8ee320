//! `hscc build`

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum, ValueHint};

use super::check::Checking;
use super::failure::{Failure, Outcome};
use super::output::{FileNames, Output};
use super::progress::ProgressBar;
use super::session::Session;
use super::{page, terminal};
use crate::automata::{Automaton, Budget};
use crate::compiler::{Analysis, Controllers, Recheck, Supervisor};
use crate::control::Engine;
use crate::diagnostics::printable;
use crate::formats::{self, Export, GuardExport, Target};
use crate::model::EventInfo;
use crate::picture::Diagram;
use crate::runtime::{Language, Origin, Program};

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
    emit: Vec<Emit>,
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

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Emit {
    /// A file that holds one supervisor.
    Automaton(Target),
    Dot,
    C,
    St,
    Html,
}

impl ValueEnum for Emit {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Emit>> = LazyLock::new(|| {
            let targets = Target::ALL.into_iter();
            targets.map(Emit::Automaton).chain([Emit::Dot, Emit::C, Emit::St, Emit::Html]).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.extension()))
    }
}

impl Emit {
    fn extension(self) -> &'static str {
        match self {
            Self::Automaton(target) => target.extension(),
            Self::Dot => "dot",
            Self::C => "c",
            Self::St => "st",
            Self::Html => "html",
        }
    }

    fn target(self) -> Option<Target> {
        if let Self::Automaton(target) = self { Some(target) } else { None }
    }

    fn language(self) -> Option<Language> {
        match self {
            Self::C => Some(Language::C),
            Self::St => Some(Language::StructuredText),
            _ => None,
        }
    }
}

pub fn run(Arguments { checking, output, mut emit, recheck }: Arguments) -> Outcome {
    emit.sort();
    emit.dedup();
    let has_code = emit.iter().any(|emit| emit.language().is_some());
    let controllers = if has_code { Controllers::Thorough } else { Controllers::Quick };
    checking.run(controllers, Some(recheck), |session, analysis| {
        write(session, analysis, &output, &emit)
    })
}

fn write(
    session: &Session,
    analysis: &Analysis,
    folder: &Path,
    emit: &[Emit],
) -> Outcome<Vec<Vec<String>>> {
    let (mut output, mut names) = (session.output(), FileNames::default());
    let (mut files, mut losses) = (Vec::new(), Vec::new());
    let automata = analysis.supervisors.iter().map(|it| automaton(session, it, emit));
    let automata = automata.collect::<Outcome<Vec<_>>>()?;
    let mut export = Export::new("", &session.model().events, Vec::new());
    // Like a supervisor's other files, its `.dot` has the names that programs use.
    let named = |it: &EventInfo| EventInfo { start: None, ..it.clone() };
    let named_events = LazyCell::new(|| Vec::from_iter(session.model().events.iter().map(named)));
    for (supervisor, automaton) in analysis.supervisors.iter().zip(&automata) {
        let stem = names.stem(supervisor.name());
        let mut written = Vec::new();
        automaton.iter().for_each(|it| export.hold_supervisor(supervisor.name(), it));
        for target in emit.iter().filter_map(|emit| emit.target()) {
            let path = folder.join(format!("{stem}.{}", target.extension()));
            match supervisor.guards().filter(|_| GuardExport::is_format(target)) {
                None => {
                    output.write(&path, |file| formats::write(target, &export, file))?;
                    losses.extend(formats::losses(target, &export));
                }
                Some(guards) => {
                    let export = GuardExport::new(
                        target,
                        supervisor.name(),
                        session.model(),
                        guards,
                        &supervisor.statement.specs,
                    );
                    let export = export.map_err(|refusal| Failure::Refused(refusal.to_string()))?;
                    output.write(&path, |file| export.write(file))?;
                    losses.extend(export.losses());
                }
            }
            written.push(path.to_string_lossy().into_owned());
        }
        if let Some(automaton) = automaton.as_ref().filter(|_| emit.contains(&Emit::Dot)) {
            let path = folder.join(format!("{stem}.dot"));
            let title = format!("{} (supervisor)", supervisor.name());
            let diagram = Diagram::new(&title, automaton, &named_events);
            let diagram = diagram.seeing(Some(supervisor.observable()));
            output.write(&path, |file| diagram.write_dot(file))?;
            written.push(path.to_string_lossy().into_owned());
        }
        files.push(written);
    }
    if emit.iter().any(|emit| emit.language().is_some()) && !files.is_empty() {
        let code = write_code(session, analysis, folder, emit, &mut output, &mut losses)?;
        files.iter_mut().for_each(|written| written.extend(code.clone()));
    }
    if emit.contains(&Emit::Html) {
        let page = page::write(session, analysis, "build", folder, &mut output)?;
        files.iter_mut().for_each(|written| written.push(page.clone()));
    }
    output.commit()?;
    losses.extend(stale_coordinator(folder, analysis, emit));
    print_notes(&losses);
    Ok(files)
}

/// A supervisor of guards is made into one only if a format needs that.
fn automaton(
    session: &Session,
    supervisor: &Supervisor,
    emit: &[Emit],
) -> Outcome<Option<Arc<Automaton>>> {
    let needs_one =
        |it: &&Emit| **it == Emit::Dot || it.target().is_some_and(|it| !GuardExport::is_format(it));
    let closed_loop = || supervisor.closed_loop(session.model());
    let Some((format, closed_loop)) =
        emit.iter().find(needs_one).and_then(|it| Some((it, closed_loop()?)))
    else {
        return Ok(supervisor.automaton().cloned());
    };
    let (bar, states) = (ProgressBar::new(session.options.limits), &supervisor.closed_loop_states);
    let budget = Budget::new(session.options.limits, &bar);
    let automaton = closed_loop.automaton(&states.clone().unwrap_or_default(), &budget);
    bar.clear();
    automaton.map(|it| Some(Arc::new(it))).map_err(|_| {
        let size = states.as_ref().map(|it| format!(", of {it} states,")).unwrap_or_default();
        Failure::Refused(format!(
            "a .{} file holds one automaton, and the closed loop of `{}`{size} passes the limit\n\
             Emit its guards as hsc, json, cif, wmod, c or st, draw a part with `hscc graph`, or raise `--limit`",
            format.extension(),
            supervisor.name(),
        ))
    })
}

/// Of notes that differ only in names and numbers, the first stands for the rest.
fn print_notes(notes: &[String]) {
    let mut kinds: BTreeMap<String, (&String, usize)> = BTreeMap::new();
    for note in notes {
        let words = note.split('`').step_by(2).flat_map(str::chars).filter(|c| c.is_alphabetic());
        kinds.entry(words.collect()).or_insert((note, 0)).1 += 1;
    }
    for (note, count) in kinds.into_values() {
        let more = if count > 1 {
            format!(" (and likewise in {} more files)", count - 1)
        } else {
            String::new()
        };
        terminal::eprint(&format!("note: {}{more}\n", printable(note)));
    }
}

/// A program that loads the whole folder would be restricted by it.
fn stale_coordinator(folder: &Path, analysis: &Analysis, emit: &[Emit]) -> Option<String> {
    let name = analysis.coordinator_names().next()?;
    let targets = emit.iter().filter_map(|emit| emit.target());
    let mut paths = targets.map(|target| folder.join(&name).with_extension(target.extension()));
    Some(format!("{} is left from an earlier build", paths.find(|path| path.exists())?.display()))
}

/// All supervisors share one program.
fn write_code(
    session: &Session,
    analysis: &Analysis,
    folder: &Path,
    emit: &[Emit],
    output: &mut Output,
    notes: &mut Vec<String>,
) -> Outcome<Vec<String>> {
    let Session { db, root, options } = session;
    let model = root.file(db).name(db);
    let mut command = model.file_name().unwrap_or_default().to_string_lossy().into_owned();
    command.extend(root.defines(db).iter().map(|(name, value)| format!(" -D {name}={value}")));
    command.extend(options.flat.then_some(" --flat"));
    command.extend(options.modular.then_some(" --modular"));
    command.extend(
        (options.engine != Engine::Auto).then(|| format!(" --engine {}", options.engine.name())),
    );
    let name = &model.file_stem().unwrap_or_default().to_string_lossy();
    let (origin, unfolded) = (Origin { name, command: &command }, analysis.unfolded.as_deref());
    let program = Program::new(&origin, session.model(), unfolded, &analysis.supervision())
        .map_err(|reason| Failure::Refused(format!("no code can do this: {reason}")))?;

    let languages: Vec<_> = emit.iter().filter_map(|it| it.language()).collect();
    notes.extend(program.notes(&languages));
    let mut written = Vec::new();
    for (name, text) in languages.into_iter().flat_map(|it| program.files(it)) {
        let path = folder.join(name);
        output.write(&path, |file| file.write_all(text.as_bytes()))?;
        written.push(path.to_string_lossy().into_owned());
    }
    Ok(written)
}
