//! Chooses what of a model goes into a converted file.

use std::io;

use rustc_hash::FxHashMap;

use super::write::{Part, write_document};
use super::{Export, Target, enumerate, losses, write};
use crate::automata::{Automaton, Budget, Event, State, compose};
use crate::diagnostics::suggest;
use crate::model::document::Document;
use crate::model::{Component, Model, Role};

/// A model without errors, on its way into one file.
pub struct Conversion<'a> {
    target: Target,
    name: &'a str,
    model: &'a Model,
    content: Content<'a>,
}

enum Content<'a> {
    /// For `.hsc`, which can keep guards and requirements as statements.
    Statements(&'a Document),
    Components(Vec<&'a Component>),
    Built {
        name: &'a str,
        role: Role,
        automaton: Automaton,
        initial: Option<State>,
        states: Option<Vec<&'a str>>,
    },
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
}

impl<'a> Conversion<'a> {
    /// `document` is what the model was made from, if that is another tool's file. `only` names
    /// the one automaton or composition to keep.
    pub fn new(
        target: Target,
        name: &'a str,
        model: &'a Model,
        document: Option<&'a Document>,
        only: Option<&'a str>,
    ) -> Result<Self, Refusal> {
        let content = match (only, document) {
            (Some(only), _) => select(model, only)?,
            (None, Some(document)) if target == Target::Hsc && has_only_states(document) => {
                Content::Statements(document)
            }
            (None, _) => (document.and_then(|document| verbatim(model, document)))
                .unwrap_or_else(|| Content::Components(model.components.iter().collect())),
        };
        if let Content::Components(all) = &content
            && all.len() != 1
            && !target.holds_several()
        {
            let names =
                enumerate(all.iter().map(|component| &component.name)).ok_or(Refusal::Nothing)?;
            return Err(Refusal::Several {
                extension: target.extension(),
                count: all.len(),
                names,
            });
        }
        Ok(Self { target, name, model, content })
    }

    pub fn write(&self, out: &mut dyn io::Write) -> io::Result<()> {
        match self.content {
            Content::Statements(document) => write_document(document, out),
            _ => write(self.target, &self.export(), out),
        }
    }

    /// One sentence for each thing that the file leaves out or changes.
    pub fn losses(&self) -> Vec<String> {
        let mut losses = losses(self.target, &self.export());
        let supervisors =
            enumerate(self.model.supervisors.iter().map(|supervisor| &supervisor.name));
        losses.extend(
            supervisors.map(|names| format!("`supervisor` declarations are left out: {names}")),
        );
        losses
    }

    fn export(&self) -> Export<'_> {
        let parts = match &self.content {
            Content::Statements(_) => Vec::new(),
            Content::Components(components) => {
                components.iter().map(|component| part(component)).collect()
            }
            Content::Built { name, role, automaton, initial, states } => {
                vec![Part {
                    name,
                    role: Some(*role),
                    automaton,
                    initial: *initial,
                    states: states.clone(),
                }]
            }
        };
        Export::new(self.name, &self.model.events, parts)
    }
}

fn has_only_states(document: &Document) -> bool {
    let is_initial = |it: &crate::model::document::Requirement| {
        matches!(it.rule, crate::system::Rule::Initial(_))
    };
    document.startup.is_none()
        && document.automata.iter().all(|automaton| automaton.variables.is_empty())
        && !document.requirements.iter().any(is_initial)
}

fn part(component: &Component) -> Part<'_> {
    Part {
        name: &component.name,
        role: Some(component.role),
        automaton: &component.automaton,
        initial: component.automaton.states().next(),
        states: Some(component.states.iter().map(|state| state.name.as_str()).collect()),
    }
}

fn select<'a>(model: &'a Model, name: &'a str) -> Result<Content<'a>, Refusal> {
    let Some(members) = model.members(&crate::syntax::normalise(name)) else {
        let components = model.components.iter().map(|component| component.name.as_str());
        let known =
            components.chain(model.assemblies.iter().map(|assembly| assembly.name.as_str()));
        let hint = suggest(name, known).map(|near| format!("; did you mean `{near}`?"));
        return Err(Refusal::Unknown { name: name.into(), hint: hint.unwrap_or_default() });
    };
    let members: Vec<_> = members.iter().map(|&id| &model.components[id]).collect();
    let role = members.first().ok_or(Refusal::Nothing)?.role;
    if members.len() == 1 {
        return Ok(Content::Components(members));
    }
    let automata: Vec<_> = members.iter().map(|member| &*member.automaton).collect();
    let automaton =
        compose(&automata, &Budget::default()).map_err(|_| Refusal::TooLarge(name.into()))?;
    let initial = automaton.states().next();
    Ok(Content::Built { name, role, automaton, initial, states: None })
}

/// A file's only automaton in that file's order of states; the model puts the initial one first.
fn verbatim<'a>(model: &'a Model, document: &'a Document) -> Option<Content<'a>> {
    let ([only], [component]) = (document.automata.as_slice(), model.components.as_slice()) else {
        return None;
    };
    if only.edges.iter().any(|edge| edge.action.is_some())
        || !only.variables.is_empty()
        || !document.requirements.is_empty()
    {
        return None;
    }
    let numbers: FxHashMap<&str, Event> =
        model.events.iter().map(|event| event.name.as_str()).zip(0..).collect();
    let events = document.events.iter().map(|event| numbers.get(event.name.as_str()).copied());
    let events: Vec<Event> = events.collect::<Option<_>>()?;
    let edges = only
        .edges
        .iter()
        .map(|edge| (edge.source as State, events[edge.event], edge.target as State));
    let is_marked = |state: State| only.states[state as usize].marked;
    Some(Content::Built {
        name: &only.name,
        role: component.role,
        automaton: Automaton::from_transitions(
            component.automaton.alphabet(),
            only.states.len(),
            edges,
            is_marked,
        ),
        initial: only.initial.first().map(|&state| state as State),
        states: Some(only.states.iter().map(|state| state.name.as_str()).collect()),
    })
}
