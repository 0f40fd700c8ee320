//! The public interface. It is small on purpose: each item here is a promise to later releases.

mod file;
mod supervisor;
mod verification;

use std::path::Path;

pub use file::File;
pub use supervisor::Supervisor;
pub use verification::Verification;

use crate::automata::Limits;
use crate::compiler::analyse;
use crate::database::{Database, Disk, InMemory, front, render};
use crate::emit::{Emitted, Emitter, Format, summarised};
use crate::outcome::{self, Options, Purpose, Recheck, Verdict, json_report};

/// Compiles models, with the options of `hscc build`.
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
/// assert_eq!(compilation.second_opinion(), hscc::Verdict::Holds);
///
/// let supervisor = &compilation.supervisors()[0];
/// assert_eq!(supervisor.maximally_permissive(), hscc::Verdict::Holds);
/// assert!(supervisor.allows(["start", "finish"]));
/// assert!(!supervisor.allows(["start", "finish", "start"]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Compiler {
    options: Options,
    defines: Vec<(String, i64)>,
    formats: Vec<Format>,
    recheck: Recheck,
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
            Engine::Auto => outcome::Engine::Auto,
            Engine::Explicit => outcome::Engine::Explicit,
            Engine::Symbolic => outcome::Engine::Symbolic,
        };
        self
    }

    /// Sets the memory for the tables of one step, as `--limit` does.
    pub fn limit(mut self, mebibytes: u32) -> Self {
        self.options.limits = Limits::from_mebibytes(mebibytes);
        self
    }

    /// Whether to check the conditions that no guarantee needs, as `--all-conditions` does.
    pub fn all_conditions(mut self, all_conditions: bool) -> Self {
        self.options.all_conditions = all_conditions;
        self
    }

    /// Chooses when the [second opinion](Compilation::second_opinion) is asked, as `--recheck` does.
    pub fn recheck(mut self, recheck: Recheck) -> Self {
        self.recheck = recheck;
        self
    }

    /// Asks for [files](Compilation::files), as `--emit` does. Without this there are none.
    ///
    /// ```
    /// let model = "event go: controllable; plant P { initial s; state s { go -> s; } }
    ///     spec Once { initial a; state a { go -> b; } state b; }";
    /// let compiler = hscc::Compiler::new().emit([hscc::Format::Json, hscc::Format::C]);
    /// let compilation = compiler.compile_text(model);
    /// let names = compilation.files().iter().map(hscc::File::name);
    /// assert!(names.eq(["Main.json", "model_controller.h", "model_controller.c"]));
    /// ```
    pub fn emit(mut self, formats: impl IntoIterator<Item = Format>) -> Self {
        self.formats = formats.into_iter().collect();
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
        let (controllers, purpose) =
            (Format::controllers(&self.formats), Purpose::Build(self.recheck));
        let options = Options { controllers, purpose, ..self.options };
        let (mut outcome, model) = (analyse(db, root, options), &front(db, root).model);
        let (mut files, mut emitted) = (Vec::new(), Emitted::default());
        if !outcome.has_errors() {
            let emitter = Emitter { db, root, options, outcome: &outcome };
            match emitter
                .build(&self.formats, &mut |name, contents| File::add(&mut files, name, contents))
            {
                Ok(all) => emitted = all,
                Err(refusal) => outcome.diagnostics.push(refusal.diagnostic(root.file(db))),
            }
        }
        let succeeded = !outcome.has_errors();
        let shown = outcome.diagnostics.iter().map(|diagnostic| render(db, diagnostic, false));
        let supervisors = outcome.supervisors.iter().filter(|_| succeeded);
        Compilation {
            succeeded,
            supervisors: supervisors
                .filter_map(|it| Supervisor::new(it, model, options.limits))
                .collect(),
            second_opinion: outcome.second_opinion().verdict,
            files: if succeeded { files } else { Vec::new() },
            diagnostics: shown.chain([summarised(&emitted.notes)]).collect(),
            report: json_report(db, model, &outcome, &emitted.files),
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
    second_opinion: Verdict,
    files: Vec<File>,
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

    /// What a verifier that shares no algorithm with synthesis says of the supervisors. `Unknown` if it
    /// ran out of work, or was not asked. `Violated` is a fault in hscc, and an error.
    pub fn second_opinion(&self) -> Verdict {
        self.second_opinion
    }

    /// Those that were [asked for](Compiler::emit), with the bytes that `hscc build` writes. There are
    /// none after an error.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The errors, warnings and notes as `hscc build` prints them, for people to read.
    pub fn diagnostics(&self) -> &str {
        &self.diagnostics
    }

    /// The report of `hscc build --format json`. Its files have no folder.
    pub fn json_report(&self) -> &str {
        &self.report
    }
}
