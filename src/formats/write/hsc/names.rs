//! What everything is called in a written `.hsc` file.

use rustc_hash::FxHashSet;

use crate::automata::State;
use crate::formats::write::Export;
use crate::formats::write::expressions::{Dialect, WORDS_OF_HSC, Words};
use crate::formats::write::names::{legal, legal_beside, without_indices};
use crate::formats::write::vocabulary::Vocabulary;
use crate::syntax::{quote, quote_state, split_instance};
use crate::system::{ComponentId, Definition, Enumeration, VariableId};

/// Words that an expression could take for its own.
const WORDS: [&str; 11] =
    ["not", "if", "then", "else", "and", "or", "do", "any", "bool", "in", "events"];

/// None of them is quoted yet.
pub struct Names {
    pub vocabulary: Vocabulary,
    pub parts: Vec<String>,
    /// `None` numbers them.
    pub states: Vec<Option<Vec<String>>>,
    pub variables: Vec<Vec<String>>,
    pub enumerations: Vec<String>,
    pub literals: Vec<Vec<String>>,
    pub definitions: Vec<String>,
    is_input: Vec<bool>,
}

/// Names for one namespace, where the name of a family's instances cannot be declared as well.
pub fn legal_names<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    let families: FxHashSet<_> =
        names.clone().filter_map(split_instance).map(|name| name.0).collect();
    legal(names, |name| {
        let mut name = name.to_owned();
        while families.contains(name.as_str()) {
            name.push('_');
        }
        name
    })
}

pub fn family(name: &str) -> &str {
    split_instance(name).map_or(name, |(family, _)| family)
}

/// Names that keep clear of those in `taken`, and of their families. They are then taken too.
fn claim<'a>(
    names: impl Iterator<Item = &'a str> + Clone,
    taken: &mut FxHashSet<String>,
) -> Vec<String> {
    let names = legal_names(names);
    let repair =
        |name: &str| if taken.contains(family(name)) { without_indices(name) } else { name.into() };
    let names =
        legal_beside(names.iter().map(String::as_str), repair, |it| taken.contains(family(it)));
    taken.extend(names.iter().map(|name| family(name).to_owned()));
    names
}

/// Source text for a name that stands by itself in an expression.
pub fn bare(name: &str) -> String {
    if WORDS.contains(&family(name)) { format!("`{name}`") } else { quote_state(name).into() }
}

impl Names {
    pub fn new(export: &Export<'_>) -> Self {
        let vocabulary = Vocabulary::of(export);
        let mut global = FxHashSet::default();
        let parts = claim(export.parts.iter().map(|part| &*part.name), &mut global);
        let flat = |name: &str| without_indices(&name.replace('.', "_"));
        let enumerations = Vec::from_iter(vocabulary.enumerations.iter().map(|it| flat(&it.name)));
        let enumerations = claim(enumerations.iter().map(String::as_str), &mut global);
        let all = vocabulary.enumerations.iter().map(|it| it.literals.iter().map(String::as_str));
        let literals = Vec::from_iter(all.map(|names| legal(names, without_indices)));

        // Inside an automaton, its own states and variables hide the inputs and the `let`s.
        let inputs = export.parts.iter().zip(&parts).filter(|(part, _)| part.is_input);
        let inputs: FxHashSet<_> = inputs.map(|(_, name)| family(name).to_owned()).collect();
        let has_names = !(inputs.is_empty() && vocabulary.definitions.is_empty());
        let (mut states, mut variables) = (Vec::new(), Vec::new());
        for part in &export.parts {
            let reads = part.expressions().next().is_some();
            let mut local = if reads { inputs.clone() } else { FxHashSet::default() };
            states.push(part.states.as_ref().map(|names| claim(names.iter().copied(), &mut local)));
            variables.push(claim(part.variable_names.iter().copied(), &mut local));
            global.extend(local.into_iter().filter(|_| has_names));
        }
        global.extend(literals.iter().flatten().cloned());
        let definitions = Vec::from_iter(vocabulary.definition_names().map(flat));
        let definitions = claim(definitions.iter().map(String::as_str), &mut global);
        let is_input = export.parts.iter().map(|part| part.is_input).collect();
        Self { vocabulary, parts, states, variables, enumerations, literals, definitions, is_input }
    }

    /// The names as they are written inside a part, or else outside all.
    pub fn inside(&self, own: Option<ComponentId>) -> Place<'_> {
        Place { names: self, own }
    }
}

pub struct Place<'a> {
    names: &'a Names,
    own: Option<ComponentId>,
}

pub fn qualified(owner: &str, member: &str) -> String {
    let owner = if WORDS.contains(&family(owner)) { bare(owner) } else { quote(owner).into() };
    format!("{owner}.{}", quote_state(member))
}

impl Dialect for Place<'_> {
    const WORDS: Words = WORDS_OF_HSC;

    fn state(&self, component: ComponentId, state: State) -> String {
        let name = self.names.states[component].as_ref().map(|names| names[state as usize].clone());
        qualified(&self.names.parts[component], &name.unwrap_or_else(|| format!("s{state}")))
    }

    fn variable(&self, VariableId { component, index }: VariableId) -> String {
        let (owner, name) = (&self.names.parts[component], &self.names.variables[component][index]);
        if self.names.is_input[component] {
            bare(owner)
        } else if self.own == Some(component) {
            bare(name)
        } else {
            qualified(owner, name)
        }
    }

    fn literal(&self, enumeration: &Enumeration, position: usize) -> String {
        let at = self.names.vocabulary.enumeration(enumeration);
        qualified(&self.names.enumerations[at], &self.names.literals[at][position])
    }

    fn compared_literal(&self, enumeration: &Enumeration, position: usize) -> String {
        let name = &self.names.literals[self.names.vocabulary.enumeration(enumeration)][position];
        let mut own = self.own.iter().flat_map(|&id| &self.names.variables[id]);
        let is_hidden = own.any(|variable| family(variable) == name);
        if is_hidden { self.literal(enumeration, position) } else { bare(name) }
    }

    fn definition(&self, definition: &Definition) -> Option<String> {
        Some(bare(&self.names.definitions[self.names.vocabulary.definition(definition)?]))
    }
}
