//! The slow checks, on the editor's budget, and what is kept of their results.

use std::sync::Arc;

use super::judgements::{self, Judgement};
use super::view::short_name;
use super::{Workspace, markdown};
use crate::advice::event_entries;
use crate::automata::{Alphabet, Limits, Monitor, Size};
use crate::compiler;
use crate::diagnostics::catalogue::control::LIMIT_EXCEEDED;
use crate::diagnostics::catalogue::language::{INDEX_OUT_OF_RANGE, TOO_LARGE, UNKNOWN_NAME};
use crate::diagnostics::{Diagnostic, FileId, Severity, Span};
use crate::model::Model;
use crate::outcome::{Assessment, Engine, Options, Solved, Supervisor, wording};

const HAS_ERRORS: &str = "not checked: the model has errors";

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub engine: Engine,
    pub limits: Limits,
    pub modular: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { engine: Engine::Auto, limits: Limits::from_mebibytes(128), modular: false }
    }
}

#[derive(Clone)]
pub struct Checked {
    /// Those that the quick checks do not give.
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) supervisors: Vec<Summary>,
    pub(super) judgements: Vec<Judgement>,
    /// Whether nothing has changed since.
    pub(super) is_current: bool,
}

impl Default for Checked {
    fn default() -> Self {
        Self {
            diagnostics: Vec::new(),
            supervisors: Vec::new(),
            judgements: Vec::new(),
            is_current: true,
        }
    }
}

#[derive(Clone)]
pub struct Summary {
    pub name: String,
    /// What people read in the place of the name.
    pub title: String,
    /// Where to show it.
    pub span: Span,
    /// `None` while the model has errors.
    pub facts: Option<Arc<Facts>>,
}

/// Events are named, since their numbers do not outlast an edit.
pub struct Facts {
    /// Markdown.
    pub high: String,
    pub observable: String,
    pub moc: &'static str,
    /// `None` past the budget.
    pub synthesis: Option<Synthesis>,
}

pub struct Synthesis {
    pub plant: Option<Size>,
    pub supervisor: Supervisor,
    /// Its states in words, if they were counted.
    pub closed_loop: Option<String>,
    /// Whether it is nonblocking, and maximally permissive.
    pub guarantees: [Assessment; 2],
}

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
    let analysis = compiler::analyse(&db, db.root(root, &[]), options);
    let (mut judgements, verified) =
        judgements::judge(&db, root, options, analysis.verification.as_ref());
    let quick: rustc_hash::FxHashSet<_> = front.diagnostics.iter().collect();
    let slow = analysis.diagnostics.into_iter().chain(verified).filter(|it| !quick.contains(it));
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
    Checked {
        diagnostics,
        supervisors: analysis.supervisors.iter().map(summary).collect(),
        judgements,
        is_current: true,
    }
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

impl Facts {
    fn of(supervisor: &Solved, model: &Model) -> Self {
        let events =
            |events: &Alphabet| markdown::list(event_entries(model, &model.written(events)));
        let synthesis =
            supervisor.result().zip(supervisor.guarantees()).map(|(result, guarantees)| {
                Synthesis {
                    plant: result.plant_size,
                    supervisor: result.supervisor.clone(),
                    closed_loop: supervisor.closed_loop_states.as_ref().map(wording::states),
                    guarantees,
                }
            });
        let (high, observable) = (events(supervisor.high()), events(supervisor.observable()));
        Self { high, observable, moc: supervisor.conditions()[0].word(), synthesis }
    }
}

impl Synthesis {
    pub fn size(&self) -> String {
        wording::size(&self.supervisor, markdown::size)
    }
}

impl Summary {
    /// Its result, or in a few words why there is none.
    pub fn synthesis(&self) -> Result<&Synthesis, &'static str> {
        let facts = self.facts.as_ref().ok_or(HAS_ERRORS)?;
        let synthesis = facts.synthesis.as_ref().ok_or("too large to check as you type")?;
        if synthesis.supervisor.is_empty() { Err("no supervisor exists") } else { Ok(synthesis) }
    }
}
