//! The queries that read other tools' files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::import_path::find_import;
use super::storage::{Db, File};
use crate::automata::DisjointSets;
use crate::diagnostics::{Diagnostic, FileId};
use crate::formats::{self, Format, Loader, Reading, Stored};
use crate::model::document::Document;
use crate::model::{Content, Unit};
use crate::syntax::normalise;

#[derive(PartialEq, Eq)]
pub struct Foreign {
    pub document: Document,
    pub diagnostics: Vec<Diagnostic>,
    /// The other files that it read.
    pub files: Vec<FileId>,
}

/// What another tool's file holds; `None` for an `.hsc` file.
pub fn foreign(db: &dyn Db, file: FileId) -> Option<&Foreign> {
    foreign_taking(db, file, Stored::Properties)
}

pub fn foreign_taking(db: &dyn Db, file: FileId, stored: Stored) -> Option<&Foreign> {
    read_foreign(db, db.input(file), stored).as_ref()
}

pub fn reading(db: &dyn Db, file: FileId) -> Reading {
    *recognise(db, db.input(file))
}

#[salsa::tracked]
fn recognise(db: &dyn Db, file: File) -> Reading {
    let extension = file.name(db).extension().map(|extension| extension.to_string_lossy());
    formats::recognise(extension.as_deref(), || file.id(db).text(db))
}

#[salsa::tracked]
fn read_foreign(db: &dyn Db, file: File, stored: Stored) -> Option<Foreign> {
    let id = file.id(db);
    let Reading::Foreign(format) = reading(db, id) else { return None };
    let stem = file.name(db).file_stem().unwrap_or_default().to_string_lossy();
    Some(with_loader(db, |load| {
        formats::read(format, id, &normalise(&stem), id.text(db), stored, load)
    }))
}

#[salsa::interned]
struct Overlapping<'db> {
    files: Vec<FileId>,
    #[returns(copy)]
    stored: Stored,
}

#[salsa::tracked]
fn read_overlapping<'db>(db: &'db dyn Db, group: Overlapping<'db>) -> Foreign {
    let files: Vec<_> = group.files(db).iter().map(|&file| (file, file.text(db))).collect();
    with_loader(db, |load| formats::read_together(&files, group.stored(db), load))
}

fn with_loader(
    db: &dyn Db,
    read: impl FnOnce(&mut Loader) -> (Document, Vec<Diagnostic>),
) -> Foreign {
    let (mut files, mut warnings) = (Vec::new(), Vec::new());
    let (document, mut diagnostics) = read(&mut |place, path| {
        let (file, warning) = find_import(db, place, path);
        warnings.extend(warning);
        files.push(file);
        file.contents(db).map(|contents| (file, contents.text.clone())).map_err(ToString::to_string)
    });
    diagnostics.splice(..0, warnings);
    Foreign { document, diagnostics, files }
}

/// CIF files that reach a common file become one unit, so that it is read once.
pub fn join_overlapping<'db>(
    db: &'db dyn Db,
    stored: Stored,
    units: &mut Vec<Unit<'db>>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let whole_cif = |unit: &Unit| {
        let is_cif = reading(db, unit.file) == Reading::Foreign(Format::Cif);
        let is_whole = unit.alias.is_none() && matches!(unit.content, Content::Foreign(_));
        (is_cif && is_whole).then(|| foreign_taking(db, unit.file, stored))?
    };
    let (mut classes, mut first_reader) = (DisjointSets::new(units.len()), FxHashMap::default());
    for (at, unit) in (0..).zip(&*units) {
        for &file in whole_cif(unit).into_iter().flat_map(|it| it.files.iter().chain([&unit.file]))
        {
            classes.join(at, *first_reader.entry(file).or_insert(at));
        }
    }
    let mut groups = vec![Vec::new(); units.len()];
    (0..).zip(&*units).for_each(|(at, unit)| groups[classes.find(at) as usize].push(unit.file));
    let mut groups = groups.into_iter();
    units.retain_mut(|unit| {
        let files = groups.next().unwrap_or_default();
        if files.len() > 1 {
            let apart = files.iter().filter_map(|&file| foreign_taking(db, file, stored));
            let apart: FxHashSet<_> = apart.flat_map(|it| &it.diagnostics).collect();
            diagnostics.retain(|it| !apart.contains(it));
            let joint = read_overlapping(db, Overlapping::new(db, files.clone(), stored));
            diagnostics.extend(joint.diagnostics.iter().cloned());
            let has_failed = joint.diagnostics.iter().any(Diagnostic::is_error);
            unit.content =
                if has_failed { Content::Missing } else { Content::Foreign(&joint.document) };
        }
        !files.is_empty()
    });
}
