//! Which file an `import` names.

use super::file_system::Unreadable;
use super::storage::Db;
use crate::diagnostics::catalogue::language::IMPORT_CASE;
use crate::diagnostics::{Diagnostic, Edit, FileId, Fix, Span};

use std::io::ErrorKind;

/// The file that `path` names at `place`. Windows and macOS ignore letter case, so a model from
/// there may need another. That is found too, with a warning.
pub fn find_import(db: &dyn Db, place: Span, path: &str) -> (FileId, Option<Diagnostic>) {
    let is_missing = |file: FileId| {
        matches!(file.contents(db), Err(Unreadable::Io { kind: ErrorKind::NotFound, .. }))
    };
    let as_written = db.import(place.file, path);
    let spelled = is_missing(as_written).then(|| db.respell(place.file, path)).flatten();
    let found = spelled.map(|spelled| (db.import(place.file, &spelled), spelled));
    let Some((file, spelled)) = found.filter(|&(file, _)| !is_missing(file)) else {
        return (as_written, None);
    };
    let fix = place.file.text(db)[place.range()].find(path).map(|offset| {
        let start = place.range().start + offset;
        let span = Span::new(place.file, start..start + path.len());
        Fix {
            title: format!("write `{spelled}`"),
            edits: vec![Edit { span, text: spelled.clone() }],
        }
    });
    let message = format!("`{path}` is spelled `{spelled}` on the disk");
    (file, Some(Diagnostic::new(IMPORT_CASE, place, message).fix(fix)))
}
