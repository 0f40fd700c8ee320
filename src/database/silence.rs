//! `#[allow(code)]` before a statement, and `#![allow(code)]` for a file.

use super::imports::Import;
use crate::diagnostics::catalogue::language::BAD_SILENCING;
use crate::diagnostics::{
    Code, Diagnostic, FileId, Fix, Severity, Span, catalogue, excerpt, suggest,
};
use crate::model::{Content, Unit};
use crate::syntax::{Token, Tree, tokens};

const MAX_COMPLAINTS: usize = 100;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Silencing {
    /// No span means everywhere.
    rules: Vec<(Code, Option<Span>)>,
}

impl Silencing {
    /// Also gives the warnings about directives that have no effect.
    pub(super) fn new(units: &[Unit], imports: &[Import]) -> (Self, Vec<Diagnostic>) {
        let (mut silencing, mut complaints) = (Self::default(), Vec::new());
        let root = units.last().map(|unit| unit.file);
        let whole = |file| Span { file, start: 0, end: u32::MAX };
        for &Unit { file, content, .. } in units {
            let Content::Source { text, tree } = content else { continue };
            for (directive, target) in directives(file, text, tree) {
                let is_inner = text[directive.range()].starts_with("#!");
                let imported = imports.iter().find(|import| Some(import.statement) == target);
                let places = match target {
                    _ if is_inner => vec![(Some(file) != root).then(|| whole(file))],
                    Some(_) => std::iter::once(target)
                        .chain(imported.map(|i| Some(whole(i.file))))
                        .collect(),
                    None => {
                        let message = "this must come right before a statement";
                        complaints.push(
                            Diagnostic::new(BAD_SILENCING, directive, message)
                                .note("`#![allow(…)]`, with the `!`, applies to the whole file"),
                        );
                        Vec::new()
                    }
                };
                for code in codes(directive, text, &mut complaints) {
                    silencing.rules.extend(places.iter().map(|&place| (code, place)));
                }
                complaints.truncate(MAX_COMPLAINTS);
            }
        }
        complaints.dedup();
        (silencing, complaints)
    }

    /// Whether the user has silenced this code at any place that the diagnostic points to.
    pub fn silences(&self, diagnostic: &Diagnostic) -> bool {
        let labels = || std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary);
        let applies = |&(code, place): &(Code, Option<Span>)| {
            code == diagnostic.code
                && place.is_none_or(|place| labels().any(|l| place.contains(l.span)))
        };
        !diagnostic.is_error() && self.rules.iter().any(applies)
    }
}

/// Each directive, with the statement that comes next.
fn directives(file: FileId, text: &str, tree: &Tree) -> Vec<(Span, Option<Span>)> {
    if !tree.trivia.iter().any(|trivia| trivia.token == Token::Directive) {
        return Vec::new();
    }
    let mut statements: Vec<_> =
        tree.statements().iter().map(|statement| statement.range).collect();
    statements.sort_unstable();
    let (mut found, mut placed) = (Vec::new(), 0);
    for lexeme in tokens(text) {
        if lexeme.token == Token::Directive {
            found.push((lexeme.range.span(file), None));
        } else if !lexeme.token.is_trivia() && placed < found.len() {
            let next = statements.binary_search_by_key(&lexeme.range.start, |range| range.start);
            let target = next.ok().map(|at| statements[at].span(file));
            found[placed..].iter_mut().for_each(|directive| directive.1 = target);
            placed = found.len();
        }
    }
    found
}

fn codes(directive: Span, text: &str, complaints: &mut Vec<Diagnostic>) -> Vec<Code> {
    let source = &text[directive.range()];
    let list =
        source.split_once('(').and_then(|(head, rest)| Some((head, rest.rsplit_once(')')?.0)));
    let Some((head, list)) =
        list.filter(|(head, _)| head.trim_start_matches(['#', '!', '[']).trim() == "allow")
    else {
        complaints.push(Diagnostic::new(BAD_SILENCING, directive, "expected `#[allow(code)]`"));
        return Vec::new();
    };
    let (mut found, mut start) = (Vec::new(), directive.start as usize + head.len() + 1);
    for entry in list.split(',').take(MAX_COMPLAINTS) {
        let (name, at) = (entry.trim(), start + entry.len() - entry.trim_start().len());
        let span = Span::new(directive.file, at..at + name.len());
        start += entry.len() + 1;
        let complain = |message: String| Diagnostic::new(BAD_SILENCING, span, message);
        match catalogue::find(name) {
            Some(code) if code.severity == Severity::Error => {
                complaints
                    .push(complain(format!("`{name}` is an error, which cannot be silenced")));
            }
            Some(code) => found.push(code),
            None if name.is_empty() => {}
            None => {
                let close = suggest(name, catalogue::all().map(|code| code.name));
                let fix =
                    close.map(|close| Fix::edit(format!("did you mean `{close}`?"), span, close));
                complaints.push(complain(format!("unknown code `{}`", excerpt(name))).fix(fix));
            }
        }
    }
    found
}
