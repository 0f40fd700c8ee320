//! CIF, as ESCET's data-based synthesis reads it.
//!
//! Text becomes a tree in [`syntax`], whose definitions are instantiated into [`scopes`]. [`flatten`]
//! turns those into automata and requirements, and gets their expressions from [`values`].

mod channels;
mod edges;
mod flatten;
mod names;
mod predicates;
mod ranges;
mod scopes;
mod syntax;
mod unused;
mod validity;
mod values;
mod variables;

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::source::{
    Fallible, Findings, Loader, Source, Stored, malformed, plain_spaces, too_complex, unsupported,
};
use crate::model::document::Document;
pub use syntax::is_keyword;

const MAX_FILES: usize = 1000;

pub fn read(
    roots: &[Source<'_>],
    stored: Stored,
    load: &mut Loader<'_>,
    findings: &mut Findings,
) -> Fallible<Document> {
    let mut room = syntax::MAX_TOKENS;
    let parsed = roots.iter().map(|&root| syntax::parse(root, &mut room, findings));
    let mut files = parsed.collect::<Fallible<Vec<_>>>()?;
    let mut seen = FxHashSet::from_iter(roots.iter().map(|root| root.file));
    let mut next = 0;
    while let Some(file) = files.get_mut(next) {
        for import in std::mem::take(&mut file.imports) {
            let span = import.span;
            if import.text.starts_with("platform:") {
                let error = unsupported(span, "an import by its place in an Eclipse workspace");
                return Err(Box::new(error.note("give the path from this file instead")));
            }
            let (file, text) = load(span, &import.text).map_err(|why| {
                malformed(span, format!("cannot import `{}`: {why}", import.text))
            })?;
            if !seen.insert(file) {
                continue;
            } else if seen.len() > MAX_FILES {
                return Err(too_complex(span, format!("more than {MAX_FILES} files are imported")));
            }
            let text = plain_spaces(&text, true);
            files.push(syntax::parse(Source { file, text: &text }, &mut room, findings)?);
        }
        next += 1;
    }
    let (bodies, shared) =
        (files.iter().map(|file| &file.body), RefCell::new(std::mem::take(findings)));
    let scopes = scopes::Scopes::build(bodies, syntax::MAX_TOKENS - room, &shared);
    let document = scopes.and_then(|scopes| flatten::flatten(&scopes, stored));
    *findings = shared.into_inner();
    document
}
