//! A diagnostic as plain data.

use super::severity::Severity;
use super::{Code, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// Edits that mend a diagnostic. The title doubles as its `help:` line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

/// A run of the plant that shows a finding, in a form that `hscc simulate` replays.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Witness {
    pub events: Vec<String>,
    /// The same for people, with what each start event chooses in the place of its name.
    pub labels: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub code: Code,
    pub severity: Severity,
    pub message: String,
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub witness: Option<Witness>,
    pub fixes: Vec<Fix>,
    /// Whether the fixes change what the model says of the machine, which only a person can decide.
    pub fixes_are_choices: bool,
}

impl Diagnostic {
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self {
            code,
            severity: code.severity,
            message: message.into(),
            primary: Label { span, message: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            witness: None,
            fixes: Vec::new(),
            fixes_are_choices: false,
        }
    }

    /// Sets the text under the primary span.
    pub fn label(mut self, message: impl Into<String>) -> Self {
        self.primary.message = message.into();
        self
    }

    pub fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        self.secondary.push(Label { span, message: message.into() });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn witness(mut self, witness: Witness) -> Self {
        self.witness = Some(witness);
        self
    }

    pub fn fix(mut self, fix: impl Into<Option<Fix>>) -> Self {
        self.fixes.extend(fix.into());
        self
    }

    /// Adds a fix that is never applied unasked.
    pub fn choice(mut self, fix: Option<Fix>) -> Self {
        self.fixes_are_choices |= fix.is_some();
        self.fix(fix)
    }

    /// Makes the first secondary label the primary one, in the place of the present one.
    pub fn promote_first_label(mut self) -> Self {
        if !self.secondary.is_empty() {
            self.primary = self.secondary.remove(0);
        }
        self
    }

    /// The fix that may be applied unasked. Among several, only a person can choose.
    pub fn only_fix(&self) -> Option<&Fix> {
        self.fixes.first().filter(|_| self.fixes.len() == 1 && !self.fixes_are_choices)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
