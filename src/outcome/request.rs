//! A problem, and where in the model it comes from.

use std::sync::Arc;

use crate::control::Problem;
use crate::diagnostics::Span;
use crate::model::{ComponentId, Model, NamedPart, PartId, Role, SupervisorDecl, Unfolded};

#[derive(Clone, Debug)]
pub struct Request {
    pub name: String,
    /// What people read in the place of a name that the model does not have: `Safe, line 25`.
    pub title: Option<String>,
    /// The supervisor's name if it is declared, and else that of its first spec or plant.
    pub span: Span,
    pub origin: Origin,
    pub problem: Problem,
    /// `None` if the model has not been unfolded.
    pub parts: Option<Parts>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// An index into the model's supervisors.
    Declared(usize),
    /// The model declares none, and gets one for all.
    Main,
    /// `--modular` makes one for a spec, or for a part of one.
    Spec,
    /// All plants against the specs of all supervisors.
    Whole,
    /// An automaton that coordinates has no specs, and its plant is an abstraction that no
    /// component stands for. Guards that coordinate solve the whole problem.
    Coordinator,
}

/// The automata that a problem is unfolded to. With `--modular` it may have only some of a component's.
#[derive(Clone, Debug)]
pub struct Parts {
    pub unfolded: Arc<Unfolded>,
    pub plants: Vec<PartId>,
    pub specs: Vec<PartId>,
}

impl Parts {
    pub fn named<'a>(&'a self, ids: &'a [PartId]) -> impl Iterator<Item = &'a NamedPart> {
        ids.iter().map(|&id| &self.unfolded.parts[id])
    }
}

impl Request {
    pub fn is_declared(&self) -> bool {
        matches!(self.origin, Origin::Declared(_))
    }

    pub fn declared<'m>(&self, model: &'m Model) -> Option<&'m SupervisorDecl> {
        if let Origin::Declared(at) = self.origin { Some(&model.supervisors[at]) } else { None }
    }
}

/// The specs that some supervisor is to enforce.
pub fn stated_specs(model: &Model) -> Vec<ComponentId> {
    let declared = &model.supervisors;
    let is_stated = |id: &_| declared.is_empty() || declared.iter().any(|it| it.specs.contains(id));
    model.with_role(Role::Spec).filter(is_stated).collect()
}

/// The names of the supervisors that a model asks for, if they are not made for each spec.
pub fn stated_names(model: &Model) -> Vec<String> {
    let declared = model.supervisors.iter().map(|it| it.name.clone());
    declared.chain(model.supervisors.is_empty().then(|| "Main".into())).collect()
}
