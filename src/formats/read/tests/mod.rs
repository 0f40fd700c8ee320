//! What each reader makes of small files, shown as `.hsc`.

mod bare;
mod cif;
mod cif_data;
mod cif_nodes;
mod cif_steps;
mod overlaps;
mod robustness;
mod supremica;

use crate::formats::testing::{load, lowered, model_of, written};
use crate::formats::{Format, Target};
use crate::model::Content;
use crate::model::document::Document;

/// What a document lowers to, as `.hsc`.
fn source(document: &Document) -> String {
    written(Target::Hsc, &lowered(Content::Foreign(document)).unwrap())
}

/// The same for `.hsc` text, so that the two differ only if the models do.
fn canonical(text: &str) -> String {
    written(Target::Hsc, &model_of(Target::Hsc, text).unwrap())
}

/// Asserts the meaning of a file, and the start of each message that comes with it.
#[track_caller]
fn means(format: Format, text: &str, expected: &str, messages: &[&str]) {
    let (document, found) = load(format, text, &[]);
    let found: Vec<_> = found.iter().map(|diagnostic| diagnostic.message.as_str()).collect();
    let alike = found.iter().zip(messages).all(|(found, start)| found.starts_with(start));
    assert!(alike && found.len() == messages.len(), "{found:#?}");
    assert_eq!(source(&document), canonical(expected));
}

/// Asserts that an error's message holds `reason`, and that its place starts with `place`.
#[track_caller]
fn refuses(format: Format, text: &str, reason: &str, place: &str) {
    let (document, found) = load(format, text, &[]);
    assert_eq!(document, Document::default());
    let error = found.iter().find(|found| found.is_error() && found.message.contains(reason));
    let error = error.unwrap_or_else(|| panic!("{found:#?}"));
    let there = &text[error.primary.span.start as usize..];
    assert!(there.starts_with(place), "{} at {there:.60}", error.message);
}
