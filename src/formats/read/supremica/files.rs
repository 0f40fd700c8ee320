//! Finds the modules that a module instantiates. Each is a `.wmod` file beside the one that names it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostics::FileId;
use crate::formats::read::source::{Fallible, Loader, Source, plain_spaces, too_complex};
use crate::formats::read::xml::{Xml, tag};

const MAX_FILES: usize = 1000;
/// For all of them together.
const MAX_BYTES: usize = 192 << 20;

#[derive(Default)]
pub struct Files {
    pub texts: Vec<(FileId, Arc<str>)>,
    /// For a file and a module that it names, the index in `texts`, or why it cannot be read.
    pub named: FxHashMap<(FileId, String), Result<usize, String>>,
}

impl Files {
    /// All that `root` reaches. A missing one is an error only if an instance of it is built.
    pub fn reached_from(root: &Xml<'_>, load: &mut Loader<'_>) -> Fallible<Self> {
        let (mut files, mut next) = (Self::default(), 0);
        files.add_modules_of(root, load)?;
        while let Some((file, text)) = files.texts.get(next).cloned() {
            if text.contains("ModuleName") {
                files.add_modules_of(&Xml::parse(Source { file, text: &text })?, load)?;
            }
            next += 1;
        }
        Ok(files)
    }

    fn add_modules_of(&mut self, xml: &Xml<'_>, load: &mut Loader<'_>) -> Fallible<()> {
        for instance in xml.root().descendants().filter(|&node| tag(node) == "Instance") {
            let (name, span) = xml.name(instance, "ModuleName")?;
            let key = (span.file, name);
            if self.named.contains_key(&key) {
                continue;
            }
            let found = load(span, &format!("{}.wmod", key.1)).map(|(file, text)| {
                self.texts.iter().position(|known| known.0 == file).unwrap_or_else(|| {
                    self.texts.push((file, plain_spaces(&text, false).into()));
                    self.texts.len() - 1
                })
            });
            self.named.insert(key, found);
            let bytes: usize = self.texts.iter().map(|(_, text)| text.len()).sum();
            if self.named.len() > MAX_FILES || bytes > MAX_BYTES {
                let size = MAX_BYTES >> 20;
                let message = format!("the model has more than {MAX_FILES} modules or {size} MiB");
                return Err(too_complex(span, message));
            }
        }
        Ok(())
    }
}
