//! Looks through folders for the `.hsc` files that may import an open one.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::database::{Disk, FileSystem};

/// How far a search goes. Nearest folders come first, so that a home folder can be a workspace.
#[derive(Clone, Copy)]
pub struct Reach {
    entries: usize,
    file_bytes: u64,
    skips: fn(&str) -> bool,
    follows_links: bool,
}

/// For checking as you type. Larger files are generated ones, read only when opened or imported.
pub const QUICK: Reach = Reach {
    entries: 50_000,
    file_bytes: 2 << 20,
    skips: |name| name.starts_with('.') || ["node_modules", "target"].contains(&name),
    follows_links: false,
};
/// For a rename, which must miss no importer.
pub const THOROUGH: Reach = Reach {
    entries: 1_000_000,
    file_bytes: u64::MAX,
    skips: |name| name == ".git",
    follows_links: true,
};

#[derive(Default)]
pub struct Found {
    pub models: BTreeSet<PathBuf>,
    /// Why there may be more.
    pub gap: Option<String>,
}

/// Searches `workspace` at every depth, and the folders `beside` without what is below them.
pub fn search(workspace: &[PathBuf], beside: &[PathBuf], reach: Reach) -> Found {
    let beside = beside.iter().map(|folder| (folder.clone(), false));
    let mut folders: VecDeque<_> =
        beside.chain(workspace.iter().map(|it| (it.clone(), true))).collect();
    let (mut found, mut entries_left, mut seen) =
        (Found::default(), reach.entries, BTreeSet::new());
    while let Some((folder, descends)) = folders.pop_front() {
        if reach.follows_links && !seen.insert((Disk.identify(&folder), descends)) {
            continue;
        }
        let entries = fs::read_dir(&folder).inspect_err(|error| {
            if descends && error.kind() != ErrorKind::NotFound {
                found.gap = Some(format!("{} cannot be read", folder.display()));
            }
        });
        for entry in entries.into_iter().flatten().flatten() {
            if entries_left == 0 {
                found.gap = Some(format!("the workspace has more than {} files", reach.entries));
                return found;
            }
            entries_left -= 1;
            let (path, kind) = (entry.path(), entry.file_type());
            if kind.is_ok_and(|it| {
                it.is_dir() || reach.follows_links && it.is_symlink() && path.is_dir()
            }) {
                if descends && !(reach.skips)(&entry.file_name().to_string_lossy()) {
                    folders.push_back((path, true));
                }
            } else if is_model(&path)
                && fs::metadata(&path).is_ok_and(|it| it.is_file() && it.len() <= reach.file_bytes)
            {
                found.models.insert(path);
            }
        }
    }
    found
}

fn is_model(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hsc"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_that_is_cut_short_says_so() {
        let folder = tempfile::tempdir().unwrap();
        ["a.hsc", "b.hsc"].iter().for_each(|name| fs::write(folder.path().join(name), "").unwrap());
        let within = |entries| search(&[folder.path().into()], &[], Reach { entries, ..THOROUGH });
        assert_eq!((within(2).models.len(), within(2).gap), (2, None));
        assert_eq!(within(1).gap.unwrap(), "the workspace has more than 1 files");
    }
}
