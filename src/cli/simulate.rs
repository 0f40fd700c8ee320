//! `hscc simulate`

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint, value_parser};

use super::failure::{CommandResult, Failure};
use super::line_editor::LineEditor;
use super::session::{Session, SynthesisArguments};
use super::terminal::{self, Stream};
use crate::automata::Event;
use crate::database::{Database, Disk};
use crate::diagnostics::catalogue;
use crate::diagnostics::catalogue::verification::{self, PROPERTY_VIOLATED};
use crate::diagnostics::printable;
use crate::model::Role;
use crate::outcome::Outcome;
use crate::simulation::{LONGEST_WALK, Reply, Simulator, Supervised};

/// In bytes.
const LONGEST_COMMAND: u64 = 1 << 24;

const EXAMPLES: &str = "\
Examples:
  hscc simulate cell.hsc                                Step by hand; `help` lists the commands
  hscc simulate cell.hsc 'start[1] finish[1]'           Start after this run
  hscc simulate cell.hsc --witness no-supervisor        Replay the run behind a diagnostic
  hscc simulate cell.hsc --random 500 --save long.run   Walk at random, and keep the run
  hscc simulate cell.hsc --no-synthesis                 Try plants and specs of any size

Commands are read from a terminal. They are read from a pipe unless the arguments give a run.";

/// Step through the closed loop
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    synthesis: SynthesisArguments,
    /// Events to take first, even if a supervisor or a spec refuses them
    #[arg(value_name = "EVENT")]
    events: Vec<String>,
    /// Start with a saved run
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    replay: Option<PathBuf>,
    /// Start with a diagnostic's witness: that of the first with this code, or the Nth of all
    #[arg(long, value_name = "CODE|N", num_args = 0..=1, default_missing_value = "1",
        conflicts_with_all = ["replay", "no_synthesis"])]
    witness: Option<String>,
    /// Then take this many enabled events at random
    #[arg(long, value_name = "STEPS", value_parser = value_parser!(u32).range(..=i64::from(LONGEST_WALK)))]
    random: Option<u32>,
    /// The same seed gives the same walk
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Save the run at the end
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    save: Option<PathBuf>,
    /// Make no supervisors: the specs alone say what is enabled
    #[arg(long)]
    no_synthesis: bool,
    /// Run the model's controllers, as `verify` does, and not its supervisors
    #[arg(long, conflicts_with = "no_synthesis")]
    controllers: bool,
}

pub fn run(arguments: Arguments) -> CommandResult {
    let (session, outcome) = closed_loop(&arguments)?;
    let events = session.events(&arguments.events)?;
    let Session { db, root, options } = &session;
    let colour = Stream::Out.is_coloured();
    let supervised = Supervised::new(session.model(), &outcome);
    let mut simulator =
        Simulator::new(db, *root, *options, (&outcome, &supervised), arguments.seed, colour);

    let mut opening = String::new();
    if let Some(which) = &arguments.witness {
        opening +=
            &simulator.replay(&witness(&session, &outcome, which)?).map_err(Failure::Refused)?;
    } else {
        session.show(outcome.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()));
    }
    for missing in outcome.supervisors.iter().filter(|it| it.existing().is_none()) {
        let which = match printable(missing.title()) {
            name if missing.title() == missing.name() => format!("`{name}`"),
            line => format!("for {line}"),
        };
        terminal::eprint(&format!("note: there is no supervisor {which}, so its specs stand in\n"));
    }
    if let Some(path) = &arguments.replay {
        opening += &replay(&mut simulator, path)?;
    }
    opening += &simulator.advance(&events, true).map_err(Failure::Refused)?;
    opening.extend(arguments.random.map(|steps| simulator.walk(steps)));
    terminal::print(&(opening + &simulator.status()))?;

    let Arguments { replay, witness, random, .. } = &arguments;
    let has_run = !events.is_empty() || replay.is_some() || witness.is_some() || random.is_some();
    if io::stdin().is_terminal() || !has_run {
        converse(&session, &mut simulator)?;
    }
    arguments.save.map_or(Ok(()), |path| terminal::print(&save(&session, &simulator, &path)?))
}

/// That of `check`, or that of `verify` if it is asked for or has the witness.
fn closed_loop(arguments: &Arguments) -> CommandResult<(Session, Outcome)> {
    let opened = Session::open(&arguments.synthesis)?;
    let is_of_verify = |which: &String| match catalogue::find(which) {
        Some(code) if code != PROPERTY_VIOLATED => verification::ALL.contains(&code),
        _ => opened.model().with_role(Role::Controller).next().is_some(),
    };
    let verifies = arguments.controllers || arguments.witness.as_ref().is_some_and(is_of_verify);
    let session = if verifies { opened.with_stored_supervisors() } else { opened };
    session.stop_on_errors(&session.front().diagnostics)?;
    // A mistyped event should not wait for synthesis.
    session.events(&arguments.events)?;
    let outcome = match verifies {
        true => session.verify(),
        false if arguments.no_synthesis => Outcome::default(),
        false => session.analyse(),
    };
    let has_witness = |it: &Outcome| it.diagnostics.iter().any(|it| it.witness.is_some());
    if arguments.witness.is_some() && !verifies && !has_witness(&outcome) {
        let stored = session.with_stored_supervisors();
        if stored.model().with_role(Role::Controller).next().is_some() {
            let outcome = stored.verify();
            return Ok((stored, outcome));
        }
    }
    Ok((session, outcome))
}

/// Shows the chosen diagnostic, and gives its run.
fn witness(session: &Session, outcome: &Outcome, which: &str) -> CommandResult<Vec<Event>> {
    let all =
        || outcome.diagnostics.iter().filter_map(|it| Some((it, it.witness.as_ref()?))).zip(1..);
    let chosen =
        all().find(|((it, _), number)| it.code.name == which || which.parse() == Ok(*number));
    let Some(((diagnostic, witness), _)) = chosen else {
        let list: String =
            all().map(|((it, _), number)| format!("\n  {number}: {}", it.code.name)).collect();
        return Err(Failure::Usage(match list.as_str() {
            "" => "no diagnostic of this model has a witness".into(),
            _ => format!("there is no witness `{which}`; these diagnostics have one:{list}"),
        }));
    };
    session.show([diagnostic]);
    session.events(&witness.events)
}

/// A person can try again after a mistake, but a script stops at it.
fn converse(session: &Session, simulator: &mut Simulator) -> CommandResult {
    let is_person = io::stdin().is_terminal();
    let mut editor = is_person.then(LineEditor::new).transpose()?;
    let mut answer =
        if is_person { "\nType an event or its number, or `help`. Tab completes.\n" } else { "" }
            .to_owned();
    while terminal::print_while_read(&answer)? {
        let line = match &mut editor {
            Some(editor) => editor.read(simulator.vocabulary())?,
            None => read_line()?,
        };
        let Some(line) = line else { break };
        let outcome = match simulator.execute(&line) {
            Ok(Reply::Quit) => break,
            Ok(Reply::Text(text)) => Ok(text),
            Ok(Reply::Save(path)) => save(session, simulator, &path),
            Ok(Reply::Replay(path)) => {
                replay(simulator, &path).map(|text| text + &simulator.status())
            }
            Err(message) => Err(Failure::Refused(message)),
        };
        answer = match outcome {
            Err(failure) if is_person => {
                terminal::report(&failure);
                String::new()
            }
            outcome => outcome?,
        };
    }
    Ok(())
}

fn read_line() -> CommandResult<Option<String>> {
    let mut bytes = Vec::new();
    let read = io::stdin().lock().take(LONGEST_COMMAND).read_until(b'\n', &mut bytes);
    let length = read.map_err(Failure::io("read", Path::new("standard input")))?;
    Ok((length > 0).then(|| String::from_utf8_lossy(&bytes).replace('\u{feff}', "")))
}

fn replay(simulator: &mut Simulator, path: &Path) -> CommandResult<String> {
    // A database of its own, since the file may have been saved anew since it was last read.
    let db = Database::new(Disk);
    let contents = db.file(path).contents(&db);
    let contents =
        contents.map_err(|why| Failure::io("read", path)(io::Error::other(why.to_string())))?;
    simulator
        .replay_text(&contents.text)
        .map_err(|why| Failure::Refused(format!("{}: {why}", path.display())))
}

fn save(session: &Session, simulator: &Simulator, path: &Path) -> CommandResult<String> {
    let mut output = session.output();
    output.write(path, |file| file.write_all(simulator.saved_run().as_bytes()))?;
    output.commit()?;
    Ok(format!("wrote {}\n", printable(&path.to_string_lossy())))
}
