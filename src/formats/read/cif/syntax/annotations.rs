//! Annotations. Any of them can be skipped, so a mistake in one never stops the reader.

use super::expressions::expression;
use super::lexer::Cursor;
use super::tree::Expression;
use crate::diagnostics::catalogue::formats::UNENFORCED_ANNOTATION;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::read::source::{Fallible, Findings};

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

/// The predicates of the reachability annotations that come next and start with `prefix`.
pub fn reachable(cursor: &mut Cursor<'_>, prefix: &str) -> Vec<Expression> {
    let mut predicates = Vec::new();
    while let Some(Annotation { name, arguments }) = cursor.annotation(prefix) {
        match cursor.aside(arguments, only_argument) {
            Ok(predicate) => predicates.push(predicate),
            Err(_) => {
                let span = cursor.span_of(name);
                cursor.findings.irregular(span, format!("`{name}` takes one predicate"));
            }
        }
    }
    predicates
}

fn only_argument(cursor: &mut Cursor<'_>) -> Fallible<Expression> {
    cursor.expect("(")?;
    let predicate = expression(cursor)?;
    cursor.eat(",");
    cursor.expect(")").map(|()| predicate)
}
