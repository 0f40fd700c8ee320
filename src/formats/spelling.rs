//! An expression in the model's own names, for a message.

use super::write::{Dialect, Vocabulary, WORDS_OF_HSC, Words};
use crate::automata::State;
use crate::model::Model;
use crate::system::{ComponentId, Definition, Enumeration, Expr, Slot, VariableId};

/// A long part that is shared without a name is left out, as `…`.
pub fn spell(model: &Model, expr: &Expr) -> String {
    spell_within(model, None, expr)
}

/// Within a component, its own states, variables and definitions go without its name.
pub fn spell_within(model: &Model, own: Option<ComponentId>, expr: &Expr) -> String {
    let vocabulary = Vocabulary::new(std::iter::empty(), std::iter::once(expr));
    Unquoted { model, own, vocabulary }.print(expr)
}

struct Unquoted<'a> {
    model: &'a Model,
    own: Option<ComponentId>,
    vocabulary: Vocabulary,
}

impl Dialect for Unquoted<'_> {
    const WORDS: Words = WORDS_OF_HSC;

    fn state(&self, component: ComponentId, state: State) -> String {
        let source = &self.model.sources[component];
        let name = &source.states[state as usize].name;
        if self.own == Some(component) { name.clone() } else { format!("{}.{name}", source.name) }
    }

    fn variable(&self, id: VariableId) -> String {
        match self.own == Some(id.component) && !self.model.sources[id.component].is_variable {
            true => self.model.sources[id.component].variables[id.index].name.clone(),
            false => self.model.slot_name(Slot::Variable(id)),
        }
    }

    fn literal(&self, enumeration: &Enumeration, position: usize) -> String {
        enumeration.literals[position].clone()
    }

    fn definition(&self, definition: &Definition) -> Option<String> {
        let name = self.vocabulary.definition(definition).map(|_| &definition.name)?;
        let within = |id: usize| name.strip_prefix(&self.model.sources[id].name)?.strip_prefix('.');
        Some(if name.is_empty() { "…" } else { self.own.and_then(within).unwrap_or(name) }.into())
    }
}
