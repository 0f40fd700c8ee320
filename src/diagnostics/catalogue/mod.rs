//! Every diagnostic code, declared once. `hscc explain` and `docs/diagnostics.md` come from here.

pub mod control;
pub mod formats;
pub mod language;
pub mod verification;

use super::Severity;

#[derive(Debug)]
pub struct Entry {
    /// Stable across releases.
    pub name: &'static str,
    pub severity: Severity,
    /// One sentence: what was found.
    pub what: &'static str,
    /// Why it matters and what to do, in Markdown.
    pub why: &'static str,
    /// A whole `.hsc` model that gives this code, or "" where one file cannot.
    pub example: &'static str,
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Entry {}

impl std::hash::Hash for Entry {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

pub type Code = &'static Entry;

/// Declares a constant for each code, and `ALL`, which lists them.
macro_rules! codes {
    ($($constant:ident = $severity:ident $name:literal {
        what: $what:expr, why: $why:expr, example: $example:expr $(,)?
    })*) => {
        $(pub const $constant: $crate::diagnostics::Code = &$crate::diagnostics::catalogue::Entry {
            name: $name,
            severity: $crate::diagnostics::Severity::$severity,
            what: $what,
            why: $why,
            example: $example,
        };)*
        pub const ALL: &[$crate::diagnostics::Code] = &[$($constant),*];
    };
}
use codes;

pub fn all() -> impl Iterator<Item = Code> {
    [language::ALL, control::ALL, verification::ALL, formats::ALL].into_iter().flatten().copied()
}

pub fn find(name: &str) -> Option<Code> {
    all().find(|code| code.name == name)
}
