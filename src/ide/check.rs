//! The slow checks, on the editor's budget.

use std::sync::Arc;

use super::Workspace;
use super::checked::{Checked, Facts, HAS_ERRORS, Settings, Summary};
use super::judgements::{self, Judgement};
use super::view::short_name;
use crate::automata::{Limits, Monitor};
use crate::compiler;
use crate::diagnostics::catalogue::control::LIMIT_EXCEEDED;
use crate::diagnostics::catalogue::language::{INDEX_OUT_OF_RANGE, TOO_LARGE, UNKNOWN_NAME};
use crate::diagnostics::{Diagnostic, FileId, Severity, Span};
use crate::outcome::{Options, Solved};

pub fn check(
    workspace: &Workspace,
    root: FileId,
    monitor: Arc<dyn Monitor + Send + Sync>,
) -> Checked {
    let front = workspace.front(root);
    if front.has_errors() {
        // Their lenses stay in place, or the text would jump at every slip.
        let earlier = workspace.checked(root).into_iter().flat_map(|checked| &checked.supervisors);
        let standing = earlier.filter(|it| it.span.start < it.span.end);
        let supervisors = standing.map(|it| Summary { facts: None, ..it.clone() }).collect();
        let earlier = workspace.checked(root).into_iter().flat_map(|checked| &checked.judgements);
        let withdrawn =
            |it: &Judgement| Judgement { verdicts: vec![HAS_ERRORS.into()], ..it.clone() };
        let judgements = earlier.filter(|it| it.span.start < it.span.end).map(withdrawn).collect();
        return Checked { supervisors, judgements, ..Checked::default() };
    }
    let (db, Settings { engine, limits, modular }) =
        (workspace.db.watched(monitor), workspace.settings);
    let options = Options { engine, limits, modular, ..Options::default() };
    let outcome = compiler::analyse(&db, db.root(root, &[]), options);
    let (mut judgements, verified) =
        judgements::judge(&db, root, options, outcome.verification.as_ref());
    let quick: rustc_hash::FxHashSet<_> = front.diagnostics.iter().collect();
    let slow = outcome.diagnostics.into_iter().chain(verified).filter(|it| !quick.contains(it));
    let (refusals, mut diagnostics): (Vec<_>, Vec<_>) =
        slow.partition(|it| [LIMIT_EXCEEDED, TOO_LARGE].contains(&it.code));
    // What is stated by a whole file shows in that file, even if its parts are all imported.
    let in_root = |span: Span| {
        let import = front.imports.iter().find(|import| import.path.file == root);
        import.filter(|_| span.file != root).map_or(span, |import| import.path)
    };
    diagnostics.extend(refusals.first().map(|it| too_large(it, in_root(it.primary.span), limits)));
    diagnostics.iter_mut().for_each(judgements::soften);
    for judgement in judgements.iter_mut().filter(|it| !workspace.is_source(it.span.file)) {
        judgement.span = in_root(judgement.span);
    }
    let summary = |it: &Solved| {
        let is_whole_file = it.is_coordinator() || (!it.request.is_declared() && !modular);
        let span = if is_whole_file { in_root(it.request.span) } else { it.request.span };
        let facts = Some(Arc::new(Facts::of(it, &front.model)));
        Summary { name: it.name().into(), title: it.title().into(), span, facts }
    };
    let supervisors = outcome.supervisors.iter().map(summary).collect();
    Checked { diagnostics, supervisors, judgements, is_stale: false }
}

/// The errors of an imported file as a model of its own, which an importer can hide: by an error of
/// its own, or by other supervisors. A file that needs its importer's names is no such model.
pub fn check_part(
    workspace: &Workspace,
    part: FileId,
    monitor: Arc<dyn Monitor + Send + Sync>,
) -> Checked {
    let quick = &workspace.front(part).diagnostics;
    if quick.iter().any(|it| [UNKNOWN_NAME, INDEX_OUT_OF_RANGE].contains(&it.code)) {
        return Checked::default();
    }
    let all = quick.iter().cloned().chain(check(workspace, part, monitor).diagnostics);
    let name = short_name(&workspace.db, part);
    let own =
        |error: Diagnostic| error.note(format!("this is so when {name} is checked by itself"));
    Checked {
        diagnostics: all.filter(Diagnostic::is_error).map(own).collect(),
        ..Checked::default()
    }
}

fn too_large(refusal: &Diagnostic, span: Span, limits: Limits) -> Diagnostic {
    let note =
        Diagnostic::new(LIMIT_EXCEEDED, span, "this model is too large to check as you type")
            .note(refusal.message.trim_start_matches("too large: "))
            .note(format!(
                "run `hscc check`, or raise the editor's `memoryLimit` above {}",
                limits.mebibytes()
            ));
    Diagnostic { severity: Severity::Note, ..note }
}
