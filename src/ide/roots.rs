//! Which files are whole models, and which are only parts that others import.

use std::collections::{BTreeMap, BTreeSet};

use crate::database::{self, Database, Db, Root};
use crate::diagnostics::FileId;
use crate::formats::Reading;
use crate::syntax::tree::{Kind, Statement};

type Graph = BTreeMap<FileId, Vec<FileId>>;

#[derive(Default)]
pub struct Imports {
    imported: Graph,
    importers: Graph,
}

impl Imports {
    /// Other tools' files can import too, but reading them is slow and seldom needed.
    pub fn new(db: &Database, files: impl Iterator<Item = FileId>, read_foreign: bool) -> Self {
        let (mut graph, mut pending) = (Self::default(), Vec::from_iter(files));
        while let Some(file) = pending.pop() {
            if graph.imported.contains_key(&file) {
                continue;
            }
            let imported = match database::reading(db, file) {
                Reading::Hsc => direct_imports(db, db.root(file, &[])).clone(),
                _ if read_foreign => {
                    database::foreign(db, file).map_or(Vec::new(), |it| it.files.clone())
                }
                _ => Vec::new(),
            };
            pending.extend(&imported);
            graph.add(file, imported);
        }
        graph
    }

    fn add(&mut self, file: FileId, imported: Vec<FileId>) {
        imported.iter().for_each(|&other| self.importers.entry(other).or_default().push(file));
        self.imported.insert(file, imported);
    }

    /// The files that lead to `file` and that nothing imports. Of a circle, one file counts.
    pub fn roots_of(&self, file: FileId) -> Vec<FileId> {
        let (mut roots, mut left) = (Vec::new(), reach(&self.importers, file));
        while let Some(mut root) = left.first().copied() {
            // Climbs until everything above is also below.
            let (circle, below) = loop {
                let (above, below) = (reach(&self.importers, root), reach(&self.imported, root));
                let higher = || above.difference(&below);
                match higher().find(|file| !self.importers.contains_key(file)).or(higher().next()) {
                    Some(&higher) => root = higher,
                    None => break (above, below),
                }
            };
            roots.extend(circle.first());
            left.retain(|file| !below.contains(file));
        }
        roots
    }
}

fn reach(graph: &Graph, start: FileId) -> BTreeSet<FileId> {
    let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(file) = pending.pop() {
        pending.extend(graph.get(&file).into_iter().flatten().filter(|&&next| seen.insert(next)));
    }
    seen
}

#[salsa::tracked]
fn direct_imports(db: &dyn Db, root: Root) -> Vec<FileId> {
    let (file, text) = (root.file(db), root.file(db).text(db));
    // Spares most files of a workspace their parsing.
    if !text.contains("import") {
        return Vec::new();
    }
    let tree = database::tree(db, file);
    let import = |item: &Statement| {
        let Kind::Import { path, .. } = item.kind else { return None };
        let mut quoted = path.of(text).chars();
        let _quotes = (quoted.next(), quoted.next_back());
        Some(database::find_import(db, path.span(file), quoted.as_str()).0)
    };
    tree[tree.items].iter().filter_map(import).take(database::MAX_IMPORTS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_roots_cover_every_importer_and_none_is_a_part_of_another_model() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..500 {
            let mut graph = Imports::default();
            for file in 0..7 {
                graph.add(
                    FileId(file),
                    (0..random.u32(..3)).map(|_| FileId(random.u32(..7))).collect(),
                );
            }
            let leads = |from, to| reach(&graph.imported, from).contains(&to);
            let (files, file) = ((0..7).map(FileId), FileId(random.u32(..7)));
            let is_root = |&root: &FileId| {
                let yields_to = |other| leads(other, root) && (other < root || !leads(root, other));
                leads(root, file) && !files.clone().any(yields_to)
            };
            let mut roots = graph.roots_of(file);
            roots.sort();
            assert_eq!(roots, files.clone().filter(is_root).collect::<Vec<_>>());
        }
    }
}
