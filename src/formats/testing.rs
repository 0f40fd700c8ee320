//! From text to a model and back, for the tests of readers and writers.

use super::{Conversion, Format, Target, read};
use crate::diagnostics::{Diagnostic, FileId};
use crate::model::document::Document;
use crate::model::{Content, Model};

/// `files` are those that it can import.
pub fn load(format: Format, text: &str, files: &[(&str, &str)]) -> (Document, Vec<Diagnostic>) {
    read(format, FileId(0), "m", text, super::Stored::Properties, &mut |_, name| {
        let at = files.iter().position(|file| file.0 == name).ok_or("no such file")?;
        Ok((FileId(at as u32 + 1), files[at].1.into()))
    })
}

/// The error is the first of lowering.
pub fn lowered(content: Content<'_>) -> Result<Model, String> {
    read::lower_alone(FileId(0), content).map_err(|error| error.message)
}

/// The model of a file in a format that can be written.
pub fn model_of(target: Target, text: &str) -> Result<Model, String> {
    super::read_back::read_model(target, text, super::Stored::Properties)
        .map_err(|error| format!("{} at {}", error.message, &text[error.primary.span.range()]))
}

pub fn written(target: Target, model: &Model) -> String {
    let mut bytes = Vec::new();
    Conversion::new(target, "m", &super::Unfolding::new(model), true, None)
        .unwrap()
        .write(&mut bytes)
        .unwrap();
    String::from_utf8(bytes).unwrap()
}
