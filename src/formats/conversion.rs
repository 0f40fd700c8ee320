//! Chooses what of a model goes into a converted file.

use std::cell::OnceCell;
use std::io;

use super::read_back::losses_with_trial;
use super::starts::declare_starts;
use super::whole_model::export_whole;
use super::write::{Part, adapt};
use super::{Export, Target, enumerate, write};
use crate::automata::{Automaton, Budget, State, compose};
use crate::diagnostics::suggest;
use crate::model::{Model, NamedPart, Unfolded};
use crate::system::unfold::{NoCache, TooLarge};

/// A model without errors, on its way into one file.
pub struct Conversion<'a> {
    target: Target,
    export: Export<'a>,
}

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("there is no automaton to convert")]
    Nothing,
    #[error("a .{extension} file holds one automaton, and the model has {count}: {names}")]
    Several { extension: &'static str, count: usize, names: String },
    #[error("the model has no plant or spec `{name}`{hint}")]
    Unknown { name: String, hint: String },
    #[error("the composition `{0}` is too large to build")]
    TooLarge(String),
    #[error("{0}")]
    TooLargeToUnfold(String),
    #[error("`{name}` is a supervisor of guards, and cannot be written as .{extension}: {reason}")]
    Guards { extension: &'static str, name: String, reason: String },
}

/// A model, and room for those of its components that a conversion has to unfold.
pub struct Unfolding<'a> {
    model: &'a Model,
    unfolded: OnceCell<Result<Unfolded, TooLarge>>,
}

impl<'a> Unfolding<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, unfolded: OnceCell::new() }
    }

    /// Controllers and properties have no parts. A conversion asks once.
    fn parts(&self, ids: impl IntoIterator<Item = usize>) -> Result<Vec<&NamedPart>, Refusal> {
        let ids = ids.into_iter().filter(|&id| !self.model.component(id).role.is_judged());
        let unfold = || Unfolded::new(self.model, &Vec::from_iter(ids), u64::MAX, &NoCache);
        match self.unfolded.get_or_init(unfold) {
            Ok(unfolded) => Ok(unfolded.parts.iter().collect()),
            Err(excess) => Err(Refusal::TooLargeToUnfold(self.model.too_large(excess).message)),
        }
    }
}

impl<'a> Conversion<'a> {
    /// With `keeps_order` the states stay in the order of the source; else the initial one is first.
    /// `only` names the one automaton or composition to keep.
    pub fn new(
        target: Target,
        name: &'a str,
        unfolding: &'a Unfolding<'a>,
        keeps_order: bool,
        only: Option<&'a str>,
    ) -> Result<Self, Refusal> {
        let model = unfolding.model;
        let of_parts = |parts| Export::new(name, &model.events, parts);
        let mut export = match only {
            Some(only) => {
                let mut export = of_parts(select(target, unfolding, only)?);
                adapt(target, &mut export);
                export
            }
            None if !target.holds_several() => {
                let mut export = of_parts(vec![sole_automaton(target, unfolding, keeps_order)?]);
                declare_starts(target, model, &mut export, "the format has one initial state");
                export
            }
            None => export_whole(target, name, model, &[], keeps_order).or_else(|reason| {
                let parts = unfolding.parts(0..model.sources.len()).map_err(|excess| {
                    Refusal::TooLargeToUnfold(format!("{reason}, and as plain automata {excess}"))
                })?;
                let mut export =
                    of_parts(parts.into_iter().map(|it| unfolded(model, it)).collect());
                let note = format!("the model is written as plain automata, since {reason}");
                export.notes.push(note);
                declare_starts(target, model, &mut export, "a plain automaton starts in one way");
                Ok(export)
            })?,
        };
        let is_judged = |id: &usize| model.component(*id).role.is_judged();
        let is_kept = |id: usize| export.parts.get(id).is_some_and(|it| it.role.is_judged());
        let lost = (0..model.sources.len()).filter(is_judged).filter(|&id| !is_kept(id));
        let judged = enumerate(lost.map(|id| &model.sources[id].name)).filter(|_| only.is_none());
        if let Some(names) = enumerate(model.supervisors.iter().map(|it| &it.name)) {
            export.notes.push(format!("`supervisor` declarations are left out: {names}"));
        }
        if let Some(names) = judged {
            export.notes.push(format!("controllers and properties are left out: {names}"));
        }
        Ok(Self { target, export })
    }

    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        write(self.target, &self.export, out)
    }

    /// What the file calls each event of the model.
    #[cfg(test)]
    pub fn event_names(&self) -> Vec<String> {
        super::write::event_names(self.target, &self.export).to_vec()
    }

    /// One sentence for each thing that the file leaves out or changes.
    pub fn losses(&self) -> Vec<String> {
        losses_with_trial(self.target, &self.export)
    }
}

fn unfolded<'a>(model: &Model, part: &'a NamedPart) -> Part<'a> {
    let states = Some(part.state_names(model).iter().map(String::as_str).collect());
    Part { states, ..Part::plain(&part.name, part.role, part.automaton.clone()) }
}

fn composed<'a>(
    model: &Model,
    name: &'a str,
    parts: &[&'a NamedPart],
) -> Result<Part<'a>, Refusal> {
    let role = parts.first().ok_or(Refusal::Nothing)?.role;
    if let [only] = parts {
        return Ok(unfolded(model, only));
    }
    let automata: Vec<_> = parts.iter().map(|member| &*member.automaton).collect();
    let product =
        compose(&automata, &Budget::default()).map_err(|_| Refusal::TooLarge(name.into()))?;
    Ok(Part::plain(name, role, product))
}

fn select<'a>(
    target: Target,
    unfolding: &'a Unfolding<'a>,
    name: &'a str,
) -> Result<Vec<Part<'a>>, Refusal> {
    let (model, wanted) = (unfolding.model, crate::syntax::normalise(name));
    let Some(members) = model.members(&wanted) else {
        // Reports name the parts of a component, as in `Safe.1`.
        let owner = wanted.rsplit_once('.').and_then(|(owner, _)| model.members(owner));
        let parts = unfolding.parts(owner.unwrap_or_default())?;
        if let Some(part) = parts.into_iter().find(|part| part.name == wanted) {
            return Ok(vec![unfolded(model, part)]);
        }
        let components = model.sources.iter().map(|component| component.name.as_str());
        let known =
            components.chain(model.assemblies.iter().map(|assembly| assembly.name.as_str()));
        let hint = suggest(name, known).map(|near| format!("; did you mean `{near}`?"));
        return Err(Refusal::Unknown { name: name.into(), hint: hint.unwrap_or_default() });
    };
    // An automaton that needs no other keeps its variables.
    let system = &model.system;
    if let Some(id) = model.sources.iter().position(|source| source.name == wanted)
        && target.holds_several()
        && !system.components[id].role.is_judged()
        && !system.components[id].variables.is_empty()
        && system.components[id].rules.is_empty()
        && system.components[id].reads().iter().all(|&read| read == id)
        && system.slots(id).all(|slot| system.fixed_start(slot).is_some())
    {
        return Ok(vec![Part::of_model(model, id).alone()]);
    }
    Ok(vec![composed(model, name, &unfolding.parts(members)?)?])
}

/// The model's one plant or spec, unfolded, with what chooses its start.
fn sole_automaton<'a>(
    target: Target,
    unfolding: &'a Unfolding<'a>,
    keeps_order: bool,
) -> Result<Part<'a>, Refusal> {
    let model = unfolding.model;
    let is_declared = |&id: &usize| {
        let component = &model.system.components[id];
        component.start_steps.is_empty() && !component.role.is_judged()
    };
    let declared: Vec<_> = (0..model.sources.len()).filter(is_declared).collect();
    let &[id] = declared.as_slice() else {
        let names = enumerate(declared.iter().map(|&id| &model.sources[id].name))
            .ok_or(Refusal::Nothing)?;
        let (extension, count) = (target.extension(), declared.len());
        return Err(Refusal::Several { extension, count, names });
    };
    let (source, component) = (&model.sources[id], &model.system.components[id]);
    if keeps_order && component.is_plain() && source.states_before_initial > 0 {
        let states_before_first = source.states_before_initial as State;
        return Ok(renumbered(Part { states_before_first, ..Part::of_model(model, id) }));
    }
    let mut part = composed(model, &source.name, &unfolding.parts(0..model.sources.len())?)?;
    part.role = component.role;
    Ok(part)
}

/// A plain part whose states are numbered as they are listed.
fn renumbered(mut part: Part<'_>) -> Part<'_> {
    let old: Vec<_> = part.listed_states().collect();
    let mut numbers = vec![0; old.len()];
    (0..).zip(&old).for_each(|(number, &state)| numbers[state as usize] = number);
    let (graph, new) = (part.graph.clone(), |state: State| numbers[state as usize]);
    let edges = graph.transitions().map(|(from, event, to)| (new(from), event, new(to)));
    let is_marked = |state: State| graph.is_marked(old[state as usize]);
    part.graph = Automaton::from_transitions(graph.alphabet(), old.len(), edges, is_marked).into();
    part.initial = part.initial.iter().map(|state| new(state as State).into()).collect();
    let states = part.states.map(|names| old.iter().map(|&it| names[it as usize]).collect());
    Part { states, states_before_first: 0, ..part }
}
