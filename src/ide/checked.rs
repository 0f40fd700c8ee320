//! What is kept of the slow checks' results.

use std::sync::Arc;

use super::judgements::Judgement;
use super::markdown;
use crate::advice::event_entries;
use crate::automata::{Alphabet, Limits, Size};
use crate::diagnostics::{Diagnostic, Span};
use crate::model::Model;
use crate::outcome::{Assessment, Engine, Solved, Supervisor, wording};

pub const HAS_ERRORS: &str = "not checked: the model has errors";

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

#[derive(Clone, Default)]
pub struct Checked {
    /// Those that the quick checks do not give.
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) supervisors: Vec<Summary>,
    pub(super) judgements: Vec<Judgement>,
    /// Whether something has changed since.
    pub(super) is_stale: bool,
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

impl Facts {
    pub fn of(supervisor: &Solved, model: &Model) -> Self {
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
