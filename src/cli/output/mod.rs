//! Writes a set of files, all or nothing. Every command that writes a file does it through here.
//!
//! Files stream to temporaries beside their targets and are renamed at the end. A failure, a
//! panic or an interrupt before then removes the temporaries and the folders made for them.

mod scratch;
#[cfg(test)]
mod tests;

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::failure::{CommandResult, Failure};
use scratch::Scratch;
pub use scratch::abandon_without_waiting;

#[derive(Default)]
pub struct Output {
    inputs: Vec<PathBuf>,
    staged: Vec<Staged>,
    scratch: Scratch,
}

struct Staged {
    temporary: PathBuf,
    target: PathBuf,
    /// Where the earlier file is kept until all are in place, if there is one.
    backup: Option<PathBuf>,
}

impl Output {
    /// An output that refuses to replace any of `inputs`, under whatever name.
    pub fn protecting(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { inputs: inputs.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Stages a file, making its folder if need be. A link at `path` is replaced, not followed.
    pub fn write(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> CommandResult {
        let folder = path.parent().unwrap_or(path);
        self.scratch.create_folders(folder).map_err(Failure::io("create the folder", folder))?;
        if let Some(input) = self.input_at(path) {
            return Err(Failure::Usage(format!(
                "writing {} would overwrite the input {}; choose another place for the output",
                path.display(),
                input.display()
            )));
        }
        self.stage(path, contents).map(drop).map_err(Failure::io("write", path))
    }

    /// Stages new contents for a source file. Links to it and its permissions stay as they are.
    pub fn rewrite(&mut self, path: &Path, contents: &[u8]) -> CommandResult {
        fs::canonicalize(path)
            .and_then(|target| self.stage(&target, |file| file.write_all(contents)))
            // Unlike a build's output, a source cannot be made again after a power cut.
            .and_then(|file| file.sync_all())
            .map_err(Failure::io("write", path))
    }

    /// Puts every staged file in place, or none.
    pub fn commit(self) -> CommandResult {
        self.scratch.keep_if(|| {
            for (done, file) in self.staged.iter().enumerate() {
                if let Err(cause) = file.install() {
                    self.staged[..done].iter().rev().for_each(Staged::undo);
                    return Err(Failure::io("write", &file.target)(cause));
                }
            }
            for backup in self.staged.iter().filter_map(|file| file.backup.as_ref()) {
                let _ = fs::remove_file(backup);
            }
            Ok(())
        })
    }

    fn input_at(&self, path: &Path) -> Option<&PathBuf> {
        let length =
            |path: &Path| fs::metadata(path).ok().filter(Metadata::is_file).map(|m| m.len());
        let wanted = length(path)?;
        self.inputs.iter().find(|input| {
            length(input) == Some(wanted) && same_file::is_same_file(input, path).unwrap_or(false)
        })
    }

    fn stage(
        &mut self,
        target: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<File> {
        let earlier = fs::metadata(target).ok();
        earlier.as_ref().map_or(Ok(()), replaceable)?;
        let (temporary, file) = self.scratch.create_file_beside(target)?;
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to set.
            let _ = file.set_permissions(earlier.permissions());
        }
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        contents(&mut writer)?;
        let file = writer.into_inner()?;
        let backup = target.symlink_metadata().is_ok().then(|| temporary.with_extension("old"));
        self.staged.push(Staged { temporary, target: target.to_owned(), backup });
        Ok(file)
    }
}

fn replaceable(earlier: &Metadata) -> io::Result<()> {
    if earlier.is_dir() {
        Err(io::Error::other("it is a folder"))
    } else if !earlier.is_file() {
        Err(io::Error::other("it is not an ordinary file"))
    } else if earlier.permissions().readonly() {
        Err(io::Error::other("it is read-only"))
    } else {
        Ok(())
    }
}

impl Staged {
    fn install(&self) -> io::Result<()> {
        let Some(backup) = &self.backup else { return fs::rename(&self.temporary, &self.target) };
        // With a second link, the target's name never goes missing. Not every disk has links.
        fs::hard_link(&self.target, backup).or_else(|_| fs::rename(&self.target, backup))?;
        fs::rename(&self.temporary, &self.target).inspect_err(|_| {
            if self.target.symlink_metadata().is_ok() {
                let _ = fs::remove_file(backup);
            } else {
                self.undo();
            }
        })
    }

    fn undo(&self) {
        let _ = match &self.backup {
            Some(backup) => fs::rename(backup, &self.target),
            None => fs::remove_file(&self.target),
        };
    }
}
