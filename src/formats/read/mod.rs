//! Readers. Each applies its own tool's defaults and hands over a [`Document`].

mod cif;
mod clashes;
mod desuma;
mod draft;
mod faudes;
mod ides;
mod json;
mod nondeterminism;
mod problem;
mod source;
mod start;
mod supervisors;
mod supremica;
mod tct;
#[cfg(test)]
mod tests;
mod xml;

use std::sync::Arc;

use super::Format;
use super::recognition::by_opening;
use crate::diagnostics::{Diagnostic, FileId, Label, Span};
use crate::model::Role;
use crate::model::document::Document;
use source::{Fallible, Findings, Source, plain_spaces};

/// Finds the file that an `import` at the given place names, or says why it cannot be read.
/// One file always gets the same id.
pub type Loader<'a> = dyn FnMut(Span, &str) -> Result<(FileId, Arc<str>), String> + 'a;

/// What is read of the things that a file stores beside its control problem. The rest is set aside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stored {
    Nothing,
    /// Unless they cannot be read, since they must not stop a build.
    #[default]
    Properties,
    /// Supervisors too. These may add events, so the problem is not one for synthesis.
    Everything,
    /// Only the supervisors, if there are any. What they read belongs to the importing model.
    Supervisors,
}

/// Reads decoded text. `stem` names the automaton of a format that holds a bare one.
///
/// After an error the document is empty. Two targets for one event are left for lowering to find,
/// since guards decide whether they clash.
pub fn read(
    format: Format,
    file: FileId,
    stem: &str,
    text: &str,
    stored: Stored,
    load: &mut Loader<'_>,
) -> (Document, Vec<Diagnostic>) {
    let (mut document, diagnostics) = read_as_given(format, file, stem, text, stored, load);
    let may_be_a_property =
        stored == Stored::Properties && matches!(format, Format::Wmod | Format::Xml);
    if may_be_a_property && diagnostics.iter().any(Diagnostic::is_error) {
        return read_as_given(format, file, stem, text, Stored::Nothing, load);
    }
    document.requirements.retain(|it| stored != Stored::Nothing || it.role != Role::Property);
    (document, diagnostics)
}

fn read_as_given(
    format: Format,
    file: FileId,
    stem: &str,
    text: &str,
    stored: Stored,
    load: &mut Loader<'_>,
) -> (Document, Vec<Diagnostic>) {
    let plain = plain_spaces(text, matches!(format, Format::Json | Format::Cif));
    let source = Source { file, text: &plain };
    let mut findings = Findings::default();
    let mut loaded = Vec::new();
    let load = &mut |place, path: &str| load(place, path).inspect(|file| loaded.push(file.clone()));
    let wants_supervisors = stored == Stored::Supervisors;
    let stored = if wants_supervisors { Stored::Everything } else { stored };
    let result = match format {
        Format::Json => json::read(source, stem),
        Format::Gen => faudes::read(source, stem, &mut findings),
        Format::Wmod => supremica::read(source, stored, load, &mut findings),
        Format::Xml => supremica::automata::read(source, stored, &mut findings),
        Format::Xmd => ides::read(source, stem, &mut findings),
        Format::Cif => cif::read(&[source], stored, load, &mut findings),
        Format::Fsm => desuma::read(source, stem, &mut findings),
        Format::Ads => tct::read(source, stem, &mut findings),
    };
    let result = match result {
        Ok(document) if wants_supervisors => Ok(supervisors::supervisors_alone(document)),
        Err(error) => Err(with_other_format(error, format, text)),
        result => result,
    };
    let loaded = loaded.iter().map(|(file, text)| Source { file: *file, text });
    conclude(result, findings, &Vec::from_iter(loaded.chain([Source { file, text }])))
}

/// A file may have the wrong extension, and then that is its fault.
fn with_other_format(mut error: Box<Diagnostic>, format: Format, text: &str) -> Box<Diagnostic> {
    if let Some(other) = by_opening(text).filter(|&other| other != format) {
        let [own, other] = [format, other].map(Format::extension);
        error.notes.push(format!(
            "it is read as .{own} because of its name, and looks like a .{other} file"
        ));
    }
    error
}

/// Reads CIF files as the one model that a CIF file would be that imported them all.
pub fn read_together(
    files: &[(FileId, &str)],
    stored: Stored,
    load: &mut Loader<'_>,
) -> (Document, Vec<Diagnostic>) {
    let originals: Vec<_> = files.iter().map(|&(file, text)| Source { file, text }).collect();
    let texts: Vec<_> = files.iter().map(|(_, text)| plain_spaces(text, true)).collect();
    let plain: Vec<_> =
        originals.iter().zip(&texts).map(|(it, text)| Source { file: it.file, text }).collect();
    let mut findings = Findings::default();
    conclude(cif::read(&plain, stored, load, &mut findings), findings, &originals)
}

fn conclude(
    result: Fallible<Document>,
    mut findings: Findings,
    sources: &[Source],
) -> (Document, Vec<Diagnostic>) {
    let result = result.and_then(|document| start::add_start_events(document, &mut findings));
    let document = result.map_err(|error| findings.add(*error)).ok();
    let document = document.filter(|_| !findings.has_errors()).unwrap_or_default();
    let mut diagnostics = findings.into_sorted();
    let source_of = |span: Span| sources.iter().find(|source| source.file == span.file);
    for diagnostic in &mut diagnostics {
        // A wide space became several plain ones, and a span may have taken only some of them.
        for Label { span, .. } in diagnostic.secondary.iter_mut().chain([&mut diagnostic.primary]) {
            if let Some(&Source { file, text }) = source_of(*span) {
                let range = span.range();
                *span = Span::new(
                    file,
                    text.floor_char_boundary(range.start)..text.ceil_char_boundary(range.end),
                );
            }
        }
        let place = Some(diagnostic.primary.span).filter(|_| diagnostic.is_error());
        diagnostic.fixes.extend(place.and_then(|span| source_of(span)?.plain_quotes(span)));
    }
    (document, diagnostics)
}
