//! The public interface. It is small on purpose: each item here is a promise to later releases.

mod verification;

use std::path::Path;

pub use verification::Verification;

use crate::automata::{Automaton, Event, Limits};
use crate::compiler::{self, Analysis, Database, Disk, InMemory, analyse, front, json_report};
use crate::control;
use crate::model::EventInfo;

/// Compiles models, with the options of `hscc check`.
///
/// ```
/// let model = "
///     event start: controllable;
///     event finish;
///     plant Machine {
///       initial idle;
///       marked idle;
///       state idle { start -> busy; }
///       state busy { finish -> idle; }
///     }
///     spec OnlyOnce {
///       initial fresh;
///       state fresh { finish -> used; }
///       state used;
///     }";
/// let compilation = hscc::Compiler::new().flat(true).compile_text(model);
/// assert!(compilation.succeeded(), "{}", compilation.diagnostics());
///
/// let supervisor = &compilation.supervisors()[0];
/// assert_eq!(supervisor.maximally_permissive(), hscc::Verdict::Holds);
/// assert!(supervisor.allows(["start", "finish"]));
/// assert!(!supervisor.allows(["start", "finish", "start"]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    options: compiler::Options,
    defines: Vec<(String, i64)>,
}

impl Compiler {
    /// Hierarchical synthesis, within the default limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a constant of the model another value, as `-D NAME=VALUE` does.
    pub fn define(mut self, name: &str, value: i64) -> Self {
        self.defines.push((name.to_owned(), value));
        self
    }

    /// Whether to synthesise on the low-level plant, as `--flat` does.
    pub fn flat(mut self, flat: bool) -> Self {
        self.options.flat = flat;
        self
    }

    /// Whether to make one supervisor for each spec and coordinate them, as `--modular` does.
    pub fn modular(mut self, modular: bool) -> Self {
        self.options.modular = modular;
        self
    }

    /// Sets the memory for the tables of one step, as `--limit` does.
    pub fn limit(mut self, mebibytes: u32) -> Self {
        self.options.limits = Limits::from_mebibytes(mebibytes);
        self
    }

    /// Compiles `.hsc` text. It reads no files, so the text cannot import any.
    pub fn compile_text(&self, text: &str) -> Compilation {
        let name = Path::new("model.hsc");
        self.compile(&Database::new(InMemory::from_iter([(name, text)])), name)
    }

    /// Compiles a file of any format that `hscc check` takes, with what it imports.
    pub fn compile_file(&self, path: impl AsRef<Path>) -> Compilation {
        self.compile(&Database::new(Disk), path.as_ref())
    }

    fn compile(&self, db: &Database, path: &Path) -> Compilation {
        let root = db.root(db.file(path), &self.defines);
        let (analysis, model) = (analyse(db, root, self.options), &front(db, root).model);
        let succeeded = !analysis.has_errors();
        let render = |diagnostic| compiler::render(db, diagnostic, false);
        Compilation {
            succeeded,
            supervisors: if succeeded { supervisors(&analysis, &model.events) } else { Vec::new() },
            diagnostics: analysis.diagnostics.iter().map(render).collect(),
            report: json_report(db, model, &analysis, &[]),
        }
    }
}

fn supervisors(analysis: &Analysis, events: &[EventInfo]) -> Vec<Supervisor> {
    let public = |supervisor: &compiler::Supervisor| {
        let (outcome, automaton) = (supervisor.outcome()?, supervisor.automaton()?);
        let name = |event: Event| (event, events[event as usize].name.clone());
        Some(Supervisor {
            name: supervisor.name().to_owned(),
            events: automaton.alphabet().iter().map(name).collect(),
            automaton: automaton.clone(),
            maximally_permissive: match outcome.optimal {
                control::Verdict::Holds(_) => Verdict::Holds,
                control::Verdict::Violated(_) => Verdict::Violated,
                control::Verdict::Unknown(()) => Verdict::Unknown,
            },
        })
    };
    analysis.supervisors.iter().filter_map(public).collect()
}

/// What came of compiling a model.
#[derive(Clone, Debug)]
pub struct Compilation {
    succeeded: bool,
    supervisors: Vec<Supervisor>,
    diagnostics: String,
    report: String,
}

impl Compilation {
    /// Whether there was no error. The supervisors then run nonblocking with the plants.
    pub fn succeeded(&self) -> bool {
        self.succeeded
    }

    /// The supervisors, coordinators included. There are none after an error.
    pub fn supervisors(&self) -> &[Supervisor] {
        &self.supervisors
    }

    /// The errors and warnings as `hscc check` prints them, for people to read.
    pub fn diagnostics(&self) -> &str {
        &self.diagnostics
    }

    /// The report of `hscc check --format json`, without the sizes of controllers.
    pub fn json_report(&self) -> &str {
        &self.report
    }
}

/// The answer to a question that may be too hard to settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is a proof.
    Holds,
    /// There is a counterexample.
    Violated,
    /// Neither was found.
    Unknown,
}

/// The minimal automaton of a supervisor's language. States are numbered from 0, the initial one.
#[derive(Clone, Debug)]
pub struct Supervisor {
    name: String,
    /// In the order of the automaton's alphabet.
    events: Vec<(Event, String)>,
    automaton: std::sync::Arc<Automaton>,
    maximally_permissive: Verdict,
}

impl Supervisor {
    /// The name that it is declared with, that of its spec, or `Main`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether its closed loop is the low-level optimum.
    pub fn maximally_permissive(&self) -> Verdict {
        self.maximally_permissive
    }

    /// The events that it follows. It has no say in others.
    pub fn events(&self) -> impl Iterator<Item = &str> {
        self.events.iter().map(|(_, name)| name.as_str())
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.automaton.state_count()
    }

    /// Whether a run that ends in `state` completes the task.
    pub fn is_marked(&self, state: usize) -> bool {
        state < self.state_count() && self.automaton.is_marked(state as u32)
    }

    /// Each transition's source, event and target.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let name = |event| &self.events[self.events.partition_point(|(own, _)| *own < event)].1;
        let transitions = self.automaton.transitions();
        transitions.map(move |(source, event, target)| {
            (source as usize, name(event).as_str(), target as usize)
        })
    }

    /// Whether it allows a run of the plant. Names that are not among its events are skipped.
    pub fn allows<'a>(&self, run: impl IntoIterator<Item = &'a str>) -> bool {
        let number =
            |name| self.events.iter().find(|(_, own)| own == name).map(|&(event, _)| event);
        self.automaton.after(&run.into_iter().filter_map(number).collect::<Vec<_>>()).is_some()
    }
}
