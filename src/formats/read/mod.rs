//! Readers. Each applies its own tool's defaults and hands over a [`Document`].

mod cif;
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

use super::Format;
use super::recognition::by_opening;
use crate::diagnostics::{Diagnostic, FileId, Label, Span};
use crate::model::Role;
use crate::model::document::Document;
pub use cif::is_keyword as is_cif_keyword;
pub use problem::lower_alone;
use source::{Fallible, Findings, Source, plain_spaces};
pub use source::{Loader, Stored};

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
    let plain = plain_spaces(text, matches!(format, Format::Json | Format::Cif));
    let source = Source { file, text: &plain };
    let mut findings = Findings::default();
    let mut loaded = Vec::new();
    let loader = &mut |place, path: &str| load(place, path).inspect(|it| loaded.push(it.clone()));
    let wanted = if stored == Stored::Supervisors { Stored::Everything } else { stored };
    let result = match format {
        Format::Json => json::read(source, stem),
        Format::Gen => faudes::read(source, stem, &mut findings),
        Format::Wmod => supremica::read(source, wanted, loader, &mut findings),
        Format::Xml => supremica::automata::read(source, wanted, &mut findings),
        Format::Xmd => ides::read(source, stem, &mut findings),
        Format::Cif => cif::read(&[source], wanted, loader, &mut findings),
        Format::Fsm => desuma::read(source, stem, &mut findings),
        Format::Ads => tct::read(source, stem, &mut findings),
    };
    let result = match result {
        Ok(all) if stored == Stored::Supervisors => Ok(supervisors::supervisors_alone(all)),
        Err(error) => Err(with_other_format(error, format, text)),
        result => result,
    };
    let loaded = loaded.iter().map(|(file, text)| Source { file: *file, text });
    let sources = Vec::from_iter(loaded.chain([Source { file, text }]));
    let (mut document, diagnostics) = conclude(result, findings, &sources);
    let may_be_a_property =
        stored == Stored::Properties && matches!(format, Format::Wmod | Format::Xml);
    if may_be_a_property && diagnostics.iter().any(Diagnostic::is_error) {
        return read(format, file, stem, text, Stored::Nothing, load);
    }
    document.requirements.retain(|it| stored != Stored::Nothing || it.role != Role::Property);
    (document, diagnostics)
}

/// A file may have the wrong extension, and then that is its fault.
fn with_other_format(mut error: Box<Diagnostic>, format: Format, text: &str) -> Box<Diagnostic> {
    if let Some(other) = by_opening(text).filter(|&other| other != format) {
        let [own, other] = [format, other].map(Format::extension);
        let note =
            format!("it is read as .{own} because of its name, and looks like a .{other} file");
        error.notes.push(note);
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
    let result = result.and_then(|document| start::with_starts(document, &mut findings));
    let document = result.map_err(|error| findings.add(*error)).ok();
    let document = document.filter(|_| !findings.has_errors()).unwrap_or_default();
    let mut diagnostics = findings.into_sorted();
    let source_of = |span: Span| sources.iter().find(|source| source.file == span.file);
    for diagnostic in &mut diagnostics {
        // A wide space became several plain ones, and a span may have taken only some of them.
        for Label { span, .. } in diagnostic.secondary.iter_mut().chain([&mut diagnostic.primary]) {
            if let Some(&Source { file, text }) = source_of(*span) {
                let start = text.floor_char_boundary(span.range().start);
                *span = Span::new(file, start..text.ceil_char_boundary(span.range().end));
            }
        }
        let place = Some(diagnostic.primary.span).filter(|_| diagnostic.is_error());
        diagnostic.fixes.extend(place.and_then(|span| source_of(span)?.plain_quotes(span)));
    }
    (document, diagnostics)
}
