//! The first pass: what each file declares.

use rustc_hash::FxHashSet;

use super::{Indexer, Namespace, Occurrence, Source, Symbol, SymbolId, SymbolKind, Type, family};
use crate::automata::Alphabet;
use crate::diagnostics::Span;
use crate::model::document::{Document, VariableDecl};
use crate::model::{Alias, Content, Role, Unit};
use crate::syntax::split_instance;
use crate::syntax::tree::{Kind, Ref, Statement};
use crate::system::Domain;

impl Indexer {
    /// Returns each `.hsc` file once.
    pub(super) fn declare<'a>(&mut self, units: &[Unit<'a>]) -> Vec<Source<'a>> {
        let whole: FxHashSet<_> =
            units.iter().filter(|u| u.alias.is_none()).map(|u| u.file).collect();
        let (mut seen, mut sources) = (FxHashSet::default(), Vec::new());
        for unit in units {
            let alias = unit.alias.as_ref().map(|alias @ Alias { name, role, span, statement }| {
                let id =
                    self.declare_whole(Namespace::Automata, SymbolKind::from(*role), name, *span);
                self.found.symbols[id].item = *statement;
                (id, alias)
            });
            if let Content::Foreign(document) = unit.content {
                self.declare_document(document, alias);
            }
            let Some(source @ Source { file, tree, .. }) = Source::of(unit) else { continue };
            if seen.insert(file) {
                let space = if whole.contains(&file) {
                    Namespace::Automata
                } else {
                    Namespace::Hidden(file)
                };
                sources.push(source);
                tree[tree.items].iter().for_each(|item| self.declare_item(&sources, item, space));
            }
            let first = tree[tree.items]
                .iter()
                .find_map(|item| self.automata.get(&(file, item.range.start)));
            self.found.aliases.extend(alias.map(|(id, _)| id).zip(first.copied()));
        }
        sources
    }

    pub(super) fn add(&mut self, symbol: Symbol) -> SymbolId {
        let (span, id) = (symbol.span, self.found.symbols.len());
        self.found.symbols.push(symbol);
        self.found.occurrences.push(Occurrence { span, symbol: id, is_declaration: true });
        id
    }

    fn enter(&mut self, space: Namespace, mut symbol: Symbol) -> SymbolId {
        let key = (space, symbol.name.clone());
        if let Some(&id) = self.names.get(&key) {
            self.found.occurrences.push(Occurrence {
                span: symbol.span,
                symbol: id,
                is_declaration: true,
            });
            return id;
        }
        if let Namespace::Members(parent) = space {
            symbol.parent = Some(parent);
        }
        let id = self.add(symbol);
        self.names.insert(key, id);
        id
    }

    /// Declares a name that may end in indices of its own.
    fn declare_whole(
        &mut self,
        space: Namespace,
        kind: SymbolKind,
        name: &str,
        span: Span,
    ) -> SymbolId {
        let arity = split_instance(name).map_or(0, |(_, indices)| indices.split(',').count());
        self.enter(space, Symbol { arity, ..Symbol::new(family(name).into(), kind, span) })
    }

    /// An input's name is also that of its events, and of the plant that has them.
    fn share_name_of_input(&mut self, id: SymbolId) {
        for space in [Namespace::Events, Namespace::Automata] {
            self.names.entry((space, self.found.symbols[id].name.clone())).or_insert(id);
        }
    }

    fn declare_variable(
        &mut self,
        space: Namespace,
        kind: SymbolKind,
        it: &VariableDecl,
    ) -> SymbolId {
        let id = self.declare_whole(space, kind, &it.name, it.span);
        self.found.symbols[id].value_type = match it.domain {
            Domain::Bool => Some(Type::Bool),
            Domain::Range(..) => Some(Type::Number),
            Domain::Enum(_) => None,
        };
        id
    }

    fn declare_document(&mut self, document: &Document, alias: Option<(SymbolId, &Alias)>) {
        for input in document.automata.iter().filter(|it| it.is_input).flat_map(|it| &it.variables)
        {
            let id = self.declare_variable(Namespace::Values, SymbolKind::Input, input);
            self.share_name_of_input(id);
        }
        let steps = document.startup.iter().flat_map(|startup| &startup.steps);
        let starts: Alphabet = steps.flat_map(|it| &it.choices).map(|it| it.event).collect();
        for (at, event) in (0..).zip(&document.events) {
            let count = self.found.occurrences.len();
            self.declare_whole(Namespace::Events, SymbolKind::Event, &event.name, event.span);
            self.unwrite_if(starts.contains(at), count);
        }
        let automata = document
            .automata
            .iter()
            .filter(|a| !a.is_input)
            .map(|a| (&a.name, a.span, a.role, Some(a)));
        let requirements =
            document.requirements.iter().map(|r| (&r.name, r.span, Some(r.role), None));
        let is_single = document.automata.len() + document.requirements.len() == 1;
        let mut named_places = FxHashSet::default();
        if !document.invented.is_empty() {
            for automaton in &document.automata {
                let states = automaton.states.iter().map(|it| it.span);
                named_places.extend(states.chain(automaton.variables.iter().map(|it| it.span)));
            }
        }
        for (name, span, role, automaton) in automata.chain(requirements) {
            let is_added = document.invented.contains(name) && named_places.contains(&span);
            let count = self.found.occurrences.len();
            let id = match alias {
                Some((id, _)) if is_single => id,
                Some((_, alias)) => {
                    let name = format!("{}.{name}", alias.name);
                    self.declare_whole(
                        Namespace::Automata,
                        SymbolKind::from(alias.role),
                        &name,
                        span,
                    )
                }
                None => self.declare_whole(
                    Namespace::Automata,
                    SymbolKind::from(role.unwrap_or(Role::Plant)),
                    name,
                    span,
                ),
            };
            self.unwrite_if(is_added, count);
            let Some(automaton) = automaton else { continue };
            let count = self.found.occurrences.len();
            for variable in &automaton.variables {
                self.declare_variable(Namespace::Members(id), SymbolKind::Variable, variable);
            }
            self.unwrite_if(automaton.is_variable(), count);
            let count = self.found.occurrences.len();
            for state in &automaton.states {
                self.declare_whole(
                    Namespace::Members(id),
                    SymbolKind::State,
                    &state.name,
                    state.span,
                );
            }
            self.unwrite_if(is_added || automaton.has_nameless_state, count);
        }
    }

    /// Drops the occurrences after the first `count`. A name that a reader made up can be used, but
    /// the place that it has belongs to a name that somebody wrote.
    fn unwrite_if(&mut self, is_made_up: bool, count: usize) {
        if is_made_up {
            self.found.occurrences.truncate(count);
        }
    }

    fn declare_name(
        &mut self,
        source: Source,
        (space, kind): (Namespace, SymbolKind),
        declared: Ref,
        statement: &Statement,
    ) -> SymbolId {
        let Source { file, text, tree } = source;
        let ((name, span), item) = (source.name(declared.name), statement.range.span(file));
        let (doc, arity) = (tree.doc(text, item.start), tree[declared.indices].len());
        self.enter(space, Symbol { item, doc, arity, ..Symbol::new(name, kind, span) })
    }

    /// `statement` is in the last of `sources`.
    fn declare_item(&mut self, sources: &[Source], statement: &Statement, automata: Namespace) {
        let source @ Source { file, tree, .. } = sources[sources.len() - 1];
        let mut declare =
            |space, kind, name| self.declare_name(source, (space, kind), name, statement);
        match statement.kind {
            Kind::Const { name, .. } => {
                declare(Namespace::Constants, SymbolKind::Constant, Ref::plain(name));
            }
            Kind::Event { names, .. } => {
                for &name in &tree[names] {
                    declare(Namespace::Events, SymbolKind::Event, name);
                }
            }
            Kind::Group { name, .. } => _ = declare(Namespace::Events, SymbolKind::Group, name),
            Kind::Supervisor { name, .. } => {
                declare(Namespace::Supervisors, SymbolKind::Supervisor, name);
            }
            Kind::Enum { name, literals } => {
                let id = declare(Namespace::Enums, SymbolKind::Enum, Ref::plain(name));
                for &literal in &tree[literals] {
                    let (name, span) = source.name(literal);
                    let symbol = Symbol::new(name.clone(), SymbolKind::Literal, span);
                    let symbol = Symbol { value_type: Some(Type::Enum(id)), ..symbol };
                    let literal = self.enter(Namespace::Members(id), symbol);
                    self.literals.entry(name).or_insert(Some(literal)).take_if(|it| *it != literal);
                }
            }
            Kind::Automaton { role, name, .. } | Kind::Composition { role, name, .. } => {
                let id = declare(automata, SymbolKind::from(role), name);
                for inner in &tree[statement.kind.body()] {
                    self.declare_values(sources, inner, Namespace::Members(id));
                }
                self.automata.insert((file, statement.range.start), id);
            }
            Kind::Input { .. } | Kind::Let { .. } => {
                self.declare_values(sources, statement, Namespace::Values)
            }
            _ => {}
        }
    }

    fn declare_values(&mut self, sources: &[Source], statement: &Statement, space: Namespace) {
        let source = sources[sources.len() - 1];
        let (kind, names) = match &statement.kind {
            Kind::State { name, .. } => (SymbolKind::State, std::slice::from_ref(name)),
            Kind::Let { name, .. } => (SymbolKind::Let, std::slice::from_ref(name)),
            &Kind::Var { names, .. } => (SymbolKind::Variable, &source.tree[names]),
            &Kind::Input { names, .. } => (SymbolKind::Input, &source.tree[names]),
            _ => return,
        };
        for &name in names {
            let id = self.declare_name(source, (space, kind), name, statement);
            if kind != SymbolKind::State {
                self.untyped.push((id, sources.len() - 1, statement.kind));
            }
            if kind == SymbolKind::Input {
                self.share_name_of_input(id);
            }
        }
    }
}
