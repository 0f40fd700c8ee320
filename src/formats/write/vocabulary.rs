//! The enumerations and named expressions that a file has to declare.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Export, Part};
use crate::system::{Definition, Domain, Enumeration, Expr};

/// A shared part without a name gets one if it has more nodes than this.
const INLINED_SIZE: usize = 24;

#[derive(Default)]
pub struct Vocabulary {
    /// Those with the same literals are one, as they are in CIF.
    pub enumerations: Vec<Arc<Enumeration>>,
    /// Each comes after those that it names.
    pub definitions: Vec<Arc<Definition>>,
    enumeration_numbers: FxHashMap<Vec<String>, usize>,
    definition_numbers: FxHashMap<Arc<Definition>, usize>,
}

impl Vocabulary {
    pub fn of(export: &Export<'_>) -> Self {
        let parts = export.written().map(|(_, part)| part);
        let variables = parts.clone().flat_map(|part| &part.variables);
        Self::new(variables.map(|it| &it.domain), parts.flat_map(Part::expressions))
    }

    pub fn new<'a>(
        domains: impl Iterator<Item = &'a Domain>,
        expressions: impl Iterator<Item = &'a Expr>,
    ) -> Self {
        let (mut vocabulary, mut uses) = (Self::default(), FxHashMap::default());
        for domain in domains {
            if let Domain::Enum(enumeration) = domain {
                vocabulary.add_enumeration(enumeration);
            }
        }
        expressions.for_each(|expr| vocabulary.visit(expr, &mut uses));
        let is_shared = |it: &Arc<Definition>| uses[it] > 1 && it.body.size() > INLINED_SIZE;
        vocabulary.definitions.retain(|it| !it.name.is_empty() || is_shared(it));
        vocabulary.definition_numbers = vocabulary.definitions.iter().cloned().zip(0..).collect();
        vocabulary
    }

    fn add_enumeration(&mut self, enumeration: &Arc<Enumeration>) {
        if !self.enumeration_numbers.contains_key(&enumeration.literals) {
            self.enumeration_numbers.insert(enumeration.literals.clone(), self.enumerations.len());
            self.enumerations.push(enumeration.clone());
        }
    }

    fn visit(&mut self, expr: &Expr, uses: &mut FxHashMap<Arc<Definition>, usize>) {
        match expr {
            Expr::Literal(enumeration, _) => self.add_enumeration(enumeration),
            Expr::Named(definition) => {
                let count = uses.entry(definition.clone()).or_default();
                *count += 1;
                if *count == 1 {
                    self.visit(&definition.body, uses);
                    self.definitions.push(definition.clone());
                }
            }
            _ => expr.for_each_operand(|operand| self.visit(operand, uses)),
        }
    }

    pub fn enumeration(&self, enumeration: &Enumeration) -> usize {
        self.enumeration_numbers[&enumeration.literals]
    }

    /// `None` for one that is written out wherever it is used.
    pub fn definition(&self, definition: &Definition) -> Option<usize> {
        self.definition_numbers.get(definition).copied()
    }

    /// A name for each definition, which need not be distinct yet.
    pub fn definition_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.definitions.iter().map(|it| if it.name.is_empty() { "part" } else { &it.name })
    }
}
