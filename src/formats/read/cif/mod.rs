//! The finite-automaton subset of CIF.
//!
//! Text becomes a [`tree`], whose definitions are instantiated into [`scopes`]; [`flatten`] turns
//! those into automata and requirements.

mod conditions;
mod expressions;
mod flatten;
mod lexer;
mod parser;
mod scopes;
mod tree;

use rustc_hash::FxHashSet;

use super::Loader;
use super::source::{Fallible, Findings, Source, malformed, plain_spaces, too_complex};
use crate::model::document::Document;

const MAX_FILES: usize = 1000;

pub fn read(
    roots: &[Source<'_>],
    load: &mut Loader<'_>,
    findings: &mut Findings,
) -> Fallible<Document> {
    let mut room = lexer::MAX_TOKENS;
    let parsed = roots.iter().map(|&root| parser::parse(root, &mut room, findings));
    let mut files = parsed.collect::<Fallible<Vec<_>>>()?;
    let mut seen = FxHashSet::from_iter(roots.iter().map(|root| root.file));
    let mut next = 0;
    while let Some(file) = files.get_mut(next) {
        for import in std::mem::take(&mut file.imports) {
            let span = import.span;
            let (file, text) = load(span.file, &import.text).map_err(|why| {
                malformed(span, format!("cannot import `{}`: {why}", import.text))
            })?;
            if !seen.insert(file) {
                continue;
            } else if seen.len() > MAX_FILES {
                return Err(too_complex(span, format!("more than {MAX_FILES} files are imported")));
            }
            let text = plain_spaces(&text, true);
            files.push(parser::parse(Source { file, text: &text }, &mut room, findings)?);
        }
        next += 1;
    }
    // What was refused may declare names that the rest uses.
    if findings.has_errors() {
        return Ok(Document::default());
    }
    let scopes =
        scopes::Scopes::build(files.iter().map(|file| &file.body), lexer::MAX_TOKENS - room)?;
    flatten::flatten(&scopes, findings)
}
