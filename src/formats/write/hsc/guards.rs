//! A supervisor of guards. It declares nothing that its model does, and spells the model's names
//! exactly, so it can only be read beside that model.

use std::io;

use rustc_hash::FxHashSet;

use super::names::{bare, family, qualified};
use super::write_plain;
use crate::automata::State;
use crate::formats::enumerate;
use crate::formats::write::expressions::{Dialect, WORDS_OF_HSC, Words};
use crate::formats::write::names::{legal_beside, without_indices};
use crate::formats::write::vocabulary::Vocabulary;
use crate::formats::write::{NamedGuards, Part, Sink};
use crate::syntax::{quote, split_instance};
use crate::system::{ComponentId, Definition, Enumeration, Expr, VariableId};

const HEADER: &str = "\
// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.
";

pub fn write_guards(named: &NamedGuards<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    let model = named.model;
    let events: Vec<_> = model.events.iter().map(|it| quote(&it.name).into_owned()).collect();
    let names = Names::new(named);
    out.text(HEADER).text("\nspec ").text(&quote(named.name));
    if named.guards.is_empty() && named.start == Expr::TRUE {
        out.text(" {}\n");
    } else {
        out.text(" {\n");
        for (name, definition) in names.definitions.iter().zip(&names.vocabulary.definitions) {
            out.text("  let ").text(&bare(name)).text(" = ");
            out.text(&names.print_in_lines(&definition.body, "    ")).text(";\n").drain()?;
        }
        out.text(if names.definitions.is_empty() { "" } else { "\n" });
        if named.start != Expr::TRUE {
            out.text("  initial if ").text(&names.print_in_lines(&named.start, "    ")).text(";\n");
        }
        for (&event, guard) in &named.guards {
            out.text("  allow ").text(&events[event as usize]).text(" if ");
            out.text(&names.print_in_lines(guard, "    ")).text(";\n").drain()?;
        }
        out.text("}\n");
    }
    for (name, observer) in &named.observers {
        let cluster = observer.cluster.iter().filter_map(|&id| model.sources.get(id));
        let cluster = enumerate(cluster.map(|source| source.name.escape_debug().to_string()));
        let subject = cluster.as_deref().unwrap_or("the plant");
        out.text("\n// Tracks what can be known of ").text(subject);
        let part = Part::supervisor(name, observer.automaton.clone());
        write_plain(&part, &events, out.text(".\n"))?;
    }
    Ok(())
}

struct Names<'a> {
    named: &'a NamedGuards<'a>,
    vocabulary: Vocabulary,
    definitions: Vec<String>,
}

impl<'a> Names<'a> {
    fn new(named: &'a NamedGuards<'a>) -> Self {
        let vocabulary = Vocabulary::new(std::iter::empty(), named.expressions());
        // A `let` of the spec would hide an input or a literal.
        let inputs = named.model.sources.iter().filter(|source| source.is_input);
        let literals = vocabulary.enumerations.iter().flat_map(|it| &it.literals);
        let taken: FxHashSet<_> =
            inputs.map(|it| &it.name).chain(literals).map(|it| family(it)).collect();
        let flat = |name: &str| without_indices(&name.replace('.', "_"));
        let definitions =
            legal_beside(vocabulary.definition_names(), flat, |it| taken.contains(it));
        Self { named, vocabulary, definitions }
    }
}

/// A literal has no indices, whatever it looks like.
fn literal(name: &str) -> String {
    let text = bare(name);
    if split_instance(&text).is_some() { format!("`{text}`") } else { text }
}

impl Dialect for Names<'_> {
    const WORDS: Words = WORDS_OF_HSC;

    fn state(&self, component: ComponentId, state: State) -> String {
        qualified(self.named.component_name(component), &self.named.state_name(component, state))
    }

    fn variable(&self, VariableId { component, index }: VariableId) -> String {
        let source = &self.named.model.sources[component];
        let name = &source.variables[index].name;
        if source.is_input { bare(&source.name) } else { qualified(&source.name, name) }
    }

    fn literal(&self, enumeration: &Enumeration, position: usize) -> String {
        format!("{}.{}", bare(&enumeration.name), literal(&enumeration.literals[position]))
    }

    fn compared_literal(&self, enumeration: &Enumeration, position: usize) -> String {
        literal(&enumeration.literals[position])
    }

    fn definition(&self, definition: &Definition) -> Option<String> {
        Some(bare(&self.definitions[self.vocabulary.definition(definition)?]))
    }
}
