//! `hscc verify` for programs.

use std::path::Path;

use super::{Compiler, File};
use crate::compiler;
use crate::database::{Database, Disk, InMemory, front, render};
use crate::emit::{Emitter, Format};
use crate::outcome::{Options, Verdict, json_report};

impl Compiler {
    /// Judges the controllers and properties in `.hsc` text, as `hscc verify` does.
    ///
    /// ```
    /// let model = "
    ///     event start: controllable;
    ///     event finish;
    ///     plant Machine {
    ///       initial idle;
    ///       state idle { start -> busy; }
    ///       state busy { finish -> idle; }
    ///     }
    ///     controller Timid { allow start if false; }
    ///     property Useful { possible finish; }";
    /// let verification = hscc::Compiler::new().verify_text(model);
    /// assert!(!verification.passed());
    /// assert_eq!(verification.verdict("safe"), Some(hscc::Verdict::Holds));
    /// assert!(verification.properties().eq([("Useful", hscc::Verdict::Violated)]));
    /// ```
    pub fn verify_text(&self, text: &str) -> Verification {
        let name = Path::new("model.hsc");
        self.verify(&Database::new(InMemory::from_iter([(name, text)])), name)
    }

    /// The same for a file of any format, with the supervisors and properties that it stores.
    pub fn verify_file(&self, path: impl AsRef<Path>) -> Verification {
        self.verify(&Database::new(Disk), path.as_ref())
    }

    fn verify(&self, db: &Database, path: &Path) -> Verification {
        let root = db.with_stored_supervisors(db.root(db.file(path), &self.defines));
        let options =
            Options { flat: false, modular: false, all_conditions: false, ..self.options };
        let (outcome, mut files) = (compiler::verify(db, root, options), Vec::new());
        if self.formats.contains(&Format::Html) && outcome.verification.is_some() {
            let emitter = Emitter { db, root, options, outcome: &outcome };
            let page =
                emitter.verification(&mut |name, contents| File::add(&mut files, name, contents));
            assert!(page.is_ok(), "a page is text, which memory always takes");
        }

        let verdicts = outcome.verification.iter().flat_map(|it| it.on_controllers());
        let properties = outcome.verification.iter().flat_map(|it| it.on_properties());
        let shown = |diagnostic| render(db, diagnostic, false);
        Verification {
            passed: !outcome.has_errors(),
            files,
            verdicts: verdicts.map(|it| (it.key, it.verdict)).collect(),
            properties: properties.map(|(_, it)| (it.key, it.verdict)).collect(),
            diagnostics: outcome.diagnostics.iter().map(shown).collect(),
            report: json_report(db, &front(db, root).model, &outcome, &[]),
        }
    }
}

/// What came of verifying a model.
#[derive(Clone, Debug)]
pub struct Verification {
    passed: bool,
    files: Vec<File>,
    verdicts: Vec<(String, Verdict)>,
    properties: Vec<(String, Verdict)>,
    diagnostics: String,
    report: String,
}

impl Verification {
    /// Whether the model has no error, and every verdict but `maximally_permissive` holds.
    pub fn passed(&self) -> bool {
        self.passed
    }

    /// The verdict on `controllable`, `observable`, `safe`, `nonblocking` or `maximally_permissive`.
    /// `None` for any other word, and if the model has an error that keeps it from being judged.
    pub fn verdict(&self, key: &str) -> Option<Verdict> {
        self.verdicts.iter().find(|(own, _)| own == key).map(|&(_, verdict)| verdict)
    }

    /// The name and the verdict of each property.
    pub fn properties(&self) -> impl Iterator<Item = (&str, Verdict)> {
        self.properties.iter().map(|(name, verdict)| (name.as_str(), *verdict))
    }

    /// The page of `hscc verify --emit html`, if [`Format::Html`] was [asked for](Compiler::emit) and
    /// there are verdicts.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The findings as `hscc verify` prints them, for people to read.
    pub fn diagnostics(&self) -> &str {
        &self.diagnostics
    }

    /// The report of `hscc verify --format json`, which has the run behind each violation.
    pub fn json_report(&self) -> &str {
        &self.report
    }
}
