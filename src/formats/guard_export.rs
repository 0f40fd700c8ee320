//! A supervisor of guards on its way into one file.
//!
//! As `.hsc` and JSON it stands alone and names the parts of its model. CIF and Supremica get the
//! whole model, with the supervisor as one more automaton.

use std::io;

use super::read_back::losses_with_trial;
use super::whole_model::export_whole;
use super::write::{NamedGuards, Part, fit_to_controller_tools, supremica_can_hold, write_guards};
use super::{Export, Refusal, Target, enumerate, write};
use crate::model::Model;
use crate::system::{ComponentId, Expr, Guards, Observer, Role, Rule};

const ONE_AUTOMATON: &str =
    "that format holds one automaton; .hsc, .json, .cif and .wmod hold guards";

pub struct GuardExport<'a> {
    target: Target,
    content: Content<'a>,
}

enum Content<'a> {
    Alone(NamedGuards<'a>),
    WithModel(Export<'a>),
}

impl<'a> GuardExport<'a> {
    /// Whether the format can hold guards. The others hold one automaton.
    pub fn is_format(target: Target) -> bool {
        matches!(target, Target::Hsc | Target::Json | Target::Cif | Target::Wmod)
    }

    /// The observers of `guards` are numbered right after the components of `model`. It enforces `specs`.
    pub fn new(
        target: Target,
        name: &'a str,
        model: &'a Model,
        guards: &'a Guards,
        specs: &[ComponentId],
    ) -> Result<Self, Refusal> {
        let refuse =
            |reason| Refusal::Guards { extension: target.extension(), name: name.into(), reason };
        let named = NamedGuards::new(name, model, guards);
        let content = match target {
            Target::Hsc | Target::Json => Content::Alone(named),
            Target::Cif | Target::Wmod => with_model(target, named, specs).map_err(refuse)?,
            _ => return Err(refuse(ONE_AUTOMATON.into())),
        };
        Ok(Self { target, content })
    }

    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        match &self.content {
            Content::Alone(named) => write_guards(self.target, named, out),
            Content::WithModel(export) => write(self.target, export, out),
        }
    }

    /// One sentence for each thing that the file leaves out or changes.
    pub fn losses(&self) -> Vec<String> {
        match &self.content {
            Content::Alone(_) => Vec::new(),
            Content::WithModel(export) => losses_with_trial(self.target, export),
        }
    }
}

/// The error says why the format cannot hold it.
fn with_model<'a>(
    target: Target,
    named: NamedGuards<'a>,
    specs: &[ComponentId],
) -> Result<Content<'a>, String> {
    let NamedGuards { name, model, guards, start, observers, .. } = named;
    let hidden = model.events.iter().filter(|event| !event.observable);
    if let Some(names) = enumerate(hidden.map(|event| &event.name)) {
        let assumption = "that tool's guards assume that every event is seen";
        return Err(format!("{assumption}, and these are not: {names}"));
    }
    let is_too_large = |guard: &Expr| target == Target::Wmod && !supremica_can_hold(guard);
    if let Some((&event, _)) = guards.iter().find(|(_, guard)| is_too_large(guard)) {
        let guard = format!("the guard of `{}`", model.event(event).name);
        return Err(format!("{guard} is too long without names for its shared parts"));
    }
    let mut own = Part::of_loops(name.into(), Role::Controller, guards);
    (own.states, own.is_supervisor) = (Some(vec!["always"]), true);
    own.rules.extend((start != Expr::TRUE).then_some(Rule::Initial(start)));
    let observer = |(name, it): (_, &Observer)| Part::supervisor(name, it.automaton.clone());
    let parts: Vec<_> = observers.into_iter().map(observer).chain([own]).collect();
    let mut export = export_whole(target, name, model, &parts, false)?;
    if target == Target::Cif {
        fit_to_controller_tools(&mut export, &model.system, specs);
    }
    Ok(Content::WithModel(export))
}
