//! What each reader makes of small files, shown as `.hsc`.

mod bare;
mod cif;
mod cif_data;
mod cif_steps;
mod robustness;
mod supremica;

use crate::diagnostics::{Diagnostic, FileId};
use crate::formats::write::write_document;
use crate::formats::{Format, read};
use crate::model::document::Document;

/// `imports` are the files that a CIF model can import.
fn load(format: Format, text: &str, imports: &[(&str, &str)]) -> (Document, Vec<Diagnostic>) {
    read(format, FileId(0), "m", text, &mut |_, name| {
        let at = imports.iter().position(|file| file.0 == name).ok_or("no such file")?;
        Ok((FileId(at as u32 + 1), imports[at].1.into()))
    })
}

fn source(document: &Document) -> String {
    let mut bytes = Vec::new();
    write_document(document, &mut bytes).unwrap();
    one_line(&String::from_utf8(bytes).unwrap())
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Asserts the meaning of a file, and the start of each message that comes with it.
#[track_caller]
fn means(format: Format, text: &str, expected: &str, messages: &[&str]) {
    let (document, found) = load(format, text, &[]);
    let found: Vec<_> = found.iter().map(|diagnostic| diagnostic.message.as_str()).collect();
    let alike = found.iter().zip(messages).all(|(found, start)| found.starts_with(start));
    assert!(alike && found.len() == messages.len(), "{found:#?}");
    assert_eq!(source(&document), one_line(expected));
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
