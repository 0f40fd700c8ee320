//! The public interface. It is small on purpose: each item here is a promise to later releases.

mod supervisor;
mod verification;

use std::path::Path;

pub use supervisor::Supervisor;
pub use verification::Verification;

use crate::automata::Limits;
use crate::compiler::{self, Database, Disk, InMemory, analyse, front, json_report};
use crate::control;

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

    /// Chooses how to synthesise, as `--engine` does.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.options.engine = match engine {
            Engine::Auto => control::Engine::Auto,
            Engine::Explicit => control::Engine::Explicit,
            Engine::Symbolic => control::Engine::Symbolic,
        };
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
        let supervisors = analysis.supervisors.iter().filter(|_| succeeded);
        Compilation {
            succeeded,
            supervisors: supervisors
                .filter_map(|it| Supervisor::new(it, model, self.options.limits))
                .collect(),
            diagnostics: analysis.diagnostics.iter().map(render).collect(),
            report: json_report(db, model, &analysis, &[]),
        }
    }
}

/// How to synthesise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// On automata where they stay small, and else on decision diagrams.
    #[default]
    Auto,
    /// On automata. Each supervisor is one.
    Explicit,
    /// On decision diagrams. Each supervisor [has guards](Supervisor::has_guards).
    Symbolic,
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
