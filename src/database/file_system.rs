//! Where the compiler gets its files from.

use std::collections::{BTreeSet, HashMap};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

pub const MAX_FILE_BYTES: usize = 128 << 20;

pub trait FileSystem: Send + Sync {
    /// The one path that every spelling of a file shares, whether or not the file exists.
    fn identify(&self, path: &Path) -> PathBuf {
        simplify(path)
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Unreadable>;

    /// The names of the files and folders in a folder.
    fn entries(&self, folder: &Path) -> Vec<String>;
}

/// How `path`, which starts at `folder`, is spelled on the disk, if that differs in letter case alone.
/// Where two entries would do, there is no answer.
pub fn respell(file_system: &dyn FileSystem, folder: &Path, path: &str) -> Option<String> {
    let folded = |name: &str| crate::syntax::normalise(name).to_lowercase();
    let mut spelled = String::new();
    for step in path.split_inclusive(['/', '\\']) {
        let name = step.trim_end_matches(['/', '\\']);
        let so_far = file_system.identify(&folder.join(spelled.replace('\\', "/")));
        let mut alike = file_system.entries(&so_far);
        alike.retain(|entry| folded(entry) == folded(name));
        spelled += if let [only] = alike.as_slice() { only } else { name };
        spelled += &step[name.len()..];
    }
    (spelled != path).then_some(spelled)
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("{message}")]
    Io { kind: ErrorKind, message: String },
    #[error("it is larger than {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("{0}")]
    NotText(String),
}

impl From<std::io::Error> for Unreadable {
    fn from(error: std::io::Error) -> Self {
        let kind = error.kind();
        let message = if kind == ErrorKind::NotFound {
            "there is no such file".into()
        } else {
            error.to_string()
        };
        Self::Io { kind, message }
    }
}

/// Files that are all given beforehand.
#[derive(Default)]
pub struct InMemory(HashMap<PathBuf, Vec<u8>>);

impl<P: AsRef<Path>, B: Into<Vec<u8>>> FromIterator<(P, B)> for InMemory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        Self(
            files
                .into_iter()
                .map(|(path, bytes)| (simplify(path.as_ref()), bytes.into()))
                .collect(),
        )
    }
}

impl FileSystem for InMemory {
    fn read(&self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        self.0.get(path).cloned().ok_or_else(|| std::io::Error::from(ErrorKind::NotFound).into())
    }

    fn entries(&self, folder: &Path) -> Vec<String> {
        let inside = self.0.keys().filter_map(|path| path.strip_prefix(folder).ok()?.iter().next());
        let names: BTreeSet<_> = inside.map(|name| name.to_string_lossy().into_owned()).collect();
        names.into_iter().collect()
    }
}

/// Takes out `.` and `..` as far as the spelling alone allows.
pub fn simplify(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for component in path.components() {
        match (component, simple.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(simple.pop()),
            _ => simple.push(component),
        }
    }
    simple
}
