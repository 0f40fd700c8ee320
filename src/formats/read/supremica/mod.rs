//! Supremica's modules, and in `automata` its older format.
//!
//! `module` declares the names of every instance, `graph` reads the automata, `next_values` turns
//! their guards and actions into ours, and `ownership` gives each variable to one automaton.

mod assignments;
pub mod automata;
mod events;
mod expressions;
mod files;
mod graph;
mod labels;
mod module;
mod names;
mod next_values;
mod ownership;
mod predicates;
mod reader;
mod roles;
mod room;
mod scope;
mod terms;
mod variables;

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::nondeterminism::{split_events, split_events_of_module};
use super::problem::free_spec_events;
use super::source::{Fallible, Findings, Loader, Source, Stored, malformed};
use super::xml::Xml;
use crate::formats::distinct::Distinct;
use crate::model::document::{AutomatonDecl, Document};
use crate::system::Enumeration;
use files::Files;
use module::Components;
use reader::Reader;
use roles::Kind;
use room::{MAX_STEPS, Room};
use scope::{Item, Scope};
use terms::Symbol;

pub fn read(
    source: Source<'_>,
    stored: Stored,
    load: &mut Loader<'_>,
    findings: &mut Findings,
) -> Fallible<Document> {
    let root = Xml::parse(source)?;
    let files = Files::reached_from(&root, load)?;
    let modules = files.texts.iter().map(|(file, text)| Xml::parse(Source { file: *file, text }));
    let modules: Vec<_> = modules.collect::<Fallible<_>>()?;
    let bytes = source.text.len() + files.texts.iter().map(|(_, text)| text.len()).sum::<usize>();
    let mut reader = Reader {
        files: &files,
        modules: &modules,
        constants: FxHashMap::default(),
        labels: labels::LabelTable::default(),
        event_names: Distinct::default(),
        variables: variables::Variables::default(),
        automata: FxHashMap::default(),
        atoms: FxHashSet::default(),
        primed: BTreeSet::new(),
        document: Document::default(),
        room: Room(MAX_STEPS + 2 * bytes),
        findings,
    };
    let mut components = Components::default();
    reader.module(&Scope::of_file(&root), None, &mut components)?;
    reader.components(components, stored)
}

impl<'a> Reader<'a> {
    fn components(mut self, components: Components<'a>, stored: Stored) -> Fallible<Document> {
        let mut declared = Vec::new();
        for item in components.automata {
            let name = self.declared_name(item.node, &item.scope)?;
            let automaton = AutomatonDecl::new(item.scope.absolute(&name.spelled()), name.span);
            let kind = Kind::of(item.node.attribute("Kind"), &automaton)?;
            declared.push((kind, automaton, item));
        }
        let mut names = Distinct::from_iter(self.variables.all.iter().map(|it| &it.name));
        let (selected, mut graphs) = (roles::select(declared, stored, self.findings), Vec::new());
        for (mut automaton, Item { node, scope, .. }) in selected {
            let name = automaton.name.clone();
            if !names.reserve(&name) {
                let message = format!("two components are called `{name}`");
                return Err(malformed(automaton.span, message));
            }
            let graph = self.nodes(node, scope, &mut automaton)?;
            let literals: Vec<_> = automaton.states.iter().map(|it| it.name.clone()).collect();
            self.atoms.extend(literals.iter().cloned());
            let states = Arc::new(Enumeration::named(name.clone(), literals));
            self.automata.insert(name, Symbol::State(graphs.len(), states));
            graphs.push((graph, automaton));
        }
        for (index, item) in components.variables.iter().enumerate() {
            self.predicates(index, item)?;
        }
        for (graph, mut automaton) in graphs {
            let forbidden = self.edges(graph, &mut automaton)?;
            roles::add(&mut self.document, automaton, &forbidden, &mut names);
        }

        let Self { mut document, variables, mut room, findings, .. } = self;
        roles::check_stored(&document)?;
        if variables.all.is_empty() {
            split_events(&mut document, findings)?;
            free_spec_events(&mut document, &mut names, findings);
            return Ok(document);
        }
        // Which value is assigned can be told from the guards only once the automata are deterministic.
        next_values::enumerate_choices(&mut document, &variables, &mut room)?;
        split_events_of_module(&mut document, findings)?;
        free_spec_events(&mut document, &mut names, findings);
        next_values::resolve(&mut document, &variables, &mut room)?;
        ownership::place_variables(&mut document, &variables, &mut names, &mut room)?;
        Ok(document)
    }
}
