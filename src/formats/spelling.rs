//! An expression in the model's own names, for a message.

use super::write::{Dialect, Vocabulary, WORDS_OF_HSC, Words};
use crate::automata::State;
use crate::model::Model;
use crate::system::{ComponentId, Enumeration, Expr, Slot, VariableId};

/// A long part that is shared without a name is left out, as `…`.
pub fn spell(model: &Model, expr: &Expr) -> String {
    let vocabulary = Vocabulary::new(std::iter::empty(), std::iter::once(expr));
    Unquoted { model, vocabulary }.print(expr)
}

struct Unquoted<'a> {
    model: &'a Model,
    vocabulary: Vocabulary,
}

impl Dialect for Unquoted<'_> {
    const WORDS: Words = WORDS_OF_HSC;

    fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    fn state(&self, component: ComponentId, state: State) -> String {
        let source = &self.model.sources[component];
        format!("{}.{}", source.name, source.states[state as usize].name)
    }

    fn variable(&self, id: VariableId) -> String {
        self.model.slot_name(Slot::Variable(id))
    }

    fn literal(&self, enumeration: &Enumeration, position: usize) -> String {
        enumeration.literals[position].clone()
    }

    fn definition(&self, definition: usize) -> String {
        let name = &self.vocabulary.definitions[definition].name;
        if name.is_empty() { "…".into() } else { name.clone() }
    }
}
