//! Annotations. Any of them can be skipped, so a mistake in one never stops the reader.

use crate::diagnostics::catalogue::formats::UNENFORCED_ANNOTATION;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::read::source::Findings;

/// The annotations that document a model, or record what a tool has found.
const INERT: [&str; 3] = ["doc", "state", "controller:properties"];

pub struct Annotation<'a> {
    /// With its `@` or `@@`.
    pub name: &'a str,
    /// Their tokens, with the parentheses.
    pub arguments: Vec<&'a str>,
}

pub fn is_reachability(name: &str) -> bool {
    name.trim_start_matches('@') == "requirement:reachable"
}

pub fn report_annotation(text: &str, span: Span, findings: &mut Findings) {
    let name = text.trim_start_matches('@');
    if !INERT.contains(&name) {
        let message = if name.starts_with("requirement:") {
            format!("`{text}` states a requirement, and it is not enforced")
        } else {
            format!("`{text}` is an unknown annotation; whatever it states is not enforced")
        };
        findings.add(Diagnostic::new(UNENFORCED_ANNOTATION, span, message));
    }
}
