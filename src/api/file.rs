//! An emitted file, as the public interface shows it.

use std::io;

use crate::emit::Refusal;

/// A file that the command line would write. The library writes none itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    name: String,
    contents: Vec<u8>,
}

impl File {
    pub(super) fn add(
        files: &mut Vec<Self>,
        name: &str,
        write: &dyn Fn(&mut dyn io::Write) -> io::Result<()>,
    ) -> Result<(), Refusal> {
        let mut contents = Vec::new();
        write(&mut contents).map_err(|cause| Refusal(format!("cannot write {name}: {cause}")))?;
        files.push(Self { name: name.into(), contents });
        Ok(())
    }

    /// Without a folder. It is legal on every common file system, and no other file has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its bytes.
    pub fn contents(&self) -> &[u8] {
        &self.contents
    }
}
