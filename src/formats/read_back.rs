//! Reads a written model again, since a restated expression can pass a limit that its source kept.

use super::Format;
use super::read::{Stored, lower_alone, read};
use super::write::{Export, Part, Target, losses, write};
use crate::automata::Alphabet;
use crate::diagnostics::{Diagnostic, FileId};
use crate::model::{Content, Model, Role};

/// The [`losses`], and why hscc cannot read the file, if that is so.
pub fn losses_with_trial(target: Target, export: &Export<'_>) -> Vec<String> {
    let (mut losses, mut bytes) = (losses(target, export), Vec::new());
    let plants = export.parts.iter().filter(|it| it.role == Role::Plant);
    let possible = Alphabet::of(plants.map(|it| &*it.graph));
    // A spec that no declared supervisor had may name an event that no plant has.
    let is_safe = |it: &Part<'_>| {
        it.is_plain() && (possible.is_empty() || it.graph.alphabet().is_subset(&possible))
    };
    if !export.parts.iter().all(is_safe) && write(target, export, &mut bytes).is_ok() {
        let error = read_model(target, &String::from_utf8_lossy(&bytes), Stored::Everything).err();
        let extension = target.extension();
        let note = |why| format!("hscc cannot read this .{extension} file again: {why}");
        losses.extend(error.map(|it| note(it.message)));
    }
    losses
}

/// The model of a file without imports, or its first error.
pub fn read_model(target: Target, text: &str, stored: Stored) -> Result<Model, Box<Diagnostic>> {
    let file = FileId(0);
    let (tree, document);
    let (content, found) = match Format::from_extension(target.extension()) {
        None => {
            tree = crate::syntax::parse(file, text);
            (Content::Source { text, tree: &tree }, tree.errors.clone())
        }
        Some(format) => {
            document =
                read(format, file, "m", text, stored, &mut |_, _| Err("no such file".into()));
            (Content::Foreign(&document.0), document.1.clone())
        }
    };
    let error = found.into_iter().find(Diagnostic::is_error);
    error.map_or_else(|| lower_alone(file, content), |error| Err(error.into()))
}
