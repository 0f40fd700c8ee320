//! What can be done about the diagnostics at some place.

use rustc_hash::FxHashSet;

use super::view::View;
use super::{Workspace, declare};
use crate::diagnostics::catalogue::language::UNKNOWN_NAME;
use crate::diagnostics::{Diagnostic, FileId, Fix, Span};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Remedy {
    Fix(Fix),
    /// Stepping through a witness, which is a run of the model in `root`.
    Replay {
        title: String,
        root: FileId,
        events: Vec<String>,
    },
}

/// For each diagnostic that touches `place` with any of its labels. The compiler's fixes come first.
pub fn remedies(workspace: &Workspace, place: Span) -> Vec<(&Diagnostic, Remedy)> {
    let touches =
        |it: Span| it.file == place.file && it.start <= place.end && place.start <= it.end;
    let mut found = Vec::new();
    for root in workspace.roots_of(place.file).into_iter().chain([place.file]) {
        for diagnostic in workspace.diagnostics_of(root) {
            if !diagnostic.secondary.iter().chain([&diagnostic.primary]).any(|it| touches(it.span))
            {
                continue;
            }
            let mut fixes = diagnostic.fixes.clone();
            if diagnostic.code == UNKNOWN_NAME {
                fixes.extend(declare::fixes(View::new(workspace, root), diagnostic.primary.span));
            }
            let replays = diagnostic.witness.iter().map(|witness| Remedy::Replay {
                title: format!("step through the witness of `{}`", diagnostic.code.name),
                root,
                events: witness.labels.clone(),
            });
            found.extend(
                fixes.into_iter().map(Remedy::Fix).chain(replays).map(|it| (diagnostic, it)),
            );
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|(_, remedy)| seen.insert(remedy.clone()));
    crate::sorting::by_key(&mut found, |(_, remedy)| matches!(remedy, Remedy::Replay { .. }));
    found
}
