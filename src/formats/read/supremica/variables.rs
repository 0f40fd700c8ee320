//! The variables of a module.
//!
//! Until `ownership` gives each variable to an automaton, expressions name it by its index here, in
//! one of two components that do not exist: [`CURRENT`] and [`NEXT`]. So do the updates of edges.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::model::document::VariableDecl;
use crate::system::{ComponentId, Enumeration, Expr, Rule, VariableId};

pub const CURRENT: ComponentId = usize::MAX;
pub const NEXT: ComponentId = usize::MAX - 1;

#[derive(Default)]
pub struct Variables {
    /// Under their absolute names.
    pub all: Vec<VariableDecl>,
    /// What each variable's declaration says besides its initial values, by its index.
    pub rules: Vec<(usize, Rule, Span)>,
    pub by_name: FxHashMap<String, usize>,
    enumerations: FxHashMap<Vec<String>, Arc<Enumeration>>,
    enumeration_names: Distinct,
}

impl Variables {
    pub fn named(&self, name: &str, is_next: bool) -> Option<Expr> {
        let component = if is_next { NEXT } else { CURRENT };
        self.by_name.get(name).map(|&index| self.reference(component, index))
    }

    pub fn reference(&self, component: ComponentId, index: usize) -> Expr {
        Expr::Variable(VariableId { component, index }, self.all[index].domain.clone())
    }

    /// Variables with the same list of atoms share a type, which the first of them names.
    pub fn enumeration(&mut self, set: &Enumeration, variable: &str) -> Arc<Enumeration> {
        let literals = set.literals.clone();
        let create = || {
            let is_invented = set.name.is_empty();
            let name = if is_invented { format!("{variable}_values") } else { set.name.clone() };
            let name = self.enumeration_names.claim(name);
            Arc::new(Enumeration { name, is_invented, literals })
        };
        self.enumerations.entry(set.literals.clone()).or_insert_with(create).clone()
    }
}
