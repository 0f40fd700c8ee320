//! The real file system, for both front ends. Nothing else in the compiler does any I/O.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;

use super::file_system::{FileSystem, MAX_FILE_BYTES, Unreadable, simplify};

pub struct Disk;

impl FileSystem for Disk {
    fn identify(&self, path: &Path) -> PathBuf {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        fs::canonicalize(&path).unwrap_or_else(|_| simplify(&resolve_stepwise(&path)))
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        // Opening a pipe or a device could wait for ever.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            let what =
                if metadata.is_dir() { "it is a folder" } else { "it is not an ordinary file" };
            return Err(io::Error::other(what).into());
        }
        if metadata.len() > MAX_FILE_BYTES as u64 {
            return Err(Unreadable::TooLarge);
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize);
        fs::File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn entries(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }
}

/// Resolves as much of a path as exists. Systems differ in whether they store an accent as one
/// character or two, so each name is tried both ways.
fn resolve_stepwise(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        let name = component.as_os_str().to_string_lossy();
        let spellings = [
            component.as_os_str().into(),
            name.nfc().collect::<String>().into(),
            name.nfd().collect::<String>().into(),
        ];
        let exists = |name: PathBuf| fs::canonicalize(resolved.join(name)).ok();
        let is_name = matches!(component, std::path::Component::Normal(_));
        let found = spellings.into_iter().filter(|_| is_name).find_map(exists);
        resolved = found.unwrap_or_else(|| resolved.join(component));
    }
    resolved
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_path_is_one_file() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("de\u{301}po\u{302}t")).unwrap();
        let stored = folder.path().join("de\u{301}po\u{302}t").join("é x.hsc");
        fs::write(&stored, "").unwrap();
        let typed = folder.path().join("dépôt/../dépôt/./e\u{301} x.hsc");
        assert_eq!(Disk.identify(&typed), Disk.identify(&stored));
        assert!(Disk.read(folder.path()).is_err());
    }
}
