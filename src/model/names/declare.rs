//! Enters what each file declares. Of two declarations of one name the first counts; lowering says
//! whether the second is an error.

use rustc_hash::FxHashSet;

use super::namespaces::{Block, Names, Namespace};
use super::symbol::SymbolKind::{
    Constant, Enum, Event, Group, Input, Let, Literal, State, Supervisor, Variable,
};
use super::symbol::{Symbol, SymbolId, SymbolKind, Type, declared, family};
use crate::diagnostics::Span;
use crate::model::document::{Document, VariableDecl};
use crate::model::unit::{Alias, Content, Source, Unit};
use crate::syntax::tree::{Kind, Ref, Statement};
use crate::system::{Domain, Role};

struct Declaring<'a> {
    names: Names,
    /// Says which states and events to enter.
    is_wanted: &'a dyn Fn(&str) -> bool,
}

impl Names {
    /// Leaves out the states and events that no expression names, since there may be millions.
    pub fn for_expressions(units: &[Unit]) -> Self {
        let sources = units.iter().filter_map(Unit::source);
        let words: FxHashSet<_> =
            sources.flat_map(|it| it.tree.words().map(move |word| word.text(it.text))).collect();
        let families: FxHashSet<_> = words.iter().map(|it| family(it)).collect();
        Self::new(units, &|name| families.contains(name))
    }

    pub(super) fn new(units: &[Unit], is_wanted: &dyn Fn(&str) -> bool) -> Self {
        let whole: FxHashSet<_> =
            units.iter().filter(|it| it.alias.is_none()).map(|it| it.file).collect();
        let (mut this, mut seen) =
            (Declaring { names: Self::default(), is_wanted }, FxHashSet::default());
        for unit in units {
            let alias = unit.alias.as_ref().map(|Alias { name, role, span, statement }| {
                let id = this.enter(Namespace::Automata, (*role).into(), name, *span);
                this.names.symbols[id].item = *statement;
                id
            });
            if let Content::Foreign(document) = unit.content {
                this.document(document, unit.alias.as_ref());
            }
            let Some(source @ Source { file, tree, .. }) = unit.source() else { continue };
            let first = source.automata().next();
            if seen.insert(file) {
                let keeps_names = unit.keeps_names();
                let renamed = source.guards().filter(|_| !whole.contains(&file));
                for item in &tree[tree.items] {
                    let is_hidden = match item.kind {
                        Kind::Automaton { name, .. } if Some(name.name) == renamed => true,
                        _ => !whole.contains(&file) && !keeps_names,
                    };
                    let space =
                        if is_hidden { Namespace::Hidden(file) } else { Namespace::Automata };
                    this.statement(source, item, space, None);
                }
            }
            let first = first.and_then(|(name, _)| this.names.block(file, name));
            this.names.aliases.extend(alias.zip(first).map(|(id, it)| (id, it.owner)));
        }
        for unit in units {
            let Content::Foreign(document) = unit.content else { continue };
            document.automata.iter().flat_map(|it| &it.variables).for_each(|it| this.type_of(it));
        }
        this.names
    }
}

impl Declaring<'_> {
    /// `name` may end in indices of its own.
    fn enter(&mut self, space: Namespace, kind: SymbolKind, name: &str, span: Span) -> SymbolId {
        let (Names { symbols, spaces, declarations, .. }, key) = (&mut self.names, space.key(name));
        let id = *spaces.entry(space).or_default().entry(key.into()).or_insert(symbols.len());
        if id == symbols.len() {
            let symbol = symbols.push_mut(Symbol::new(key, kind, span));
            symbol.arity = name[key.len()..].matches(['[', ',']).count();
            if let Namespace::Members(parent) | Namespace::Literals(parent) = space {
                symbol.parent = Some(parent);
            }
        }
        declarations.push((span, id));
        if kind == Input {
            // Its name is also that of its events, and of the plant that has them.
            for space in [Namespace::Events, Namespace::Automata] {
                spaces.entry(space).or_default().entry(key.into()).or_insert(id);
            }
        }
        id
    }

    fn skips(&self, kind: SymbolKind, name: &str) -> bool {
        matches!(kind, State | Event) && !(self.is_wanted)(family(name))
    }

    fn literal(&mut self, enumeration: SymbolId, name: &str, span: Span) {
        let id = self.enter(Namespace::Literals(enumeration), Literal, name, span);
        self.names.symbols[id].value_type = Some(Type::Enum(enumeration));
        self.names.literals.entry(name.into()).or_insert(Some(id)).take_if(|it| *it != id);
    }

    fn statement(
        &mut self,
        source: Source,
        it: &Statement,
        automata: Namespace,
        within: Option<Block>,
    ) {
        let (Source { file, text, tree }, item) = (source, it.range.span(source.file));
        let Some((kind, names)) = declared(tree, it.kind) else { return };
        let space = match (kind, within) {
            _ if matches!(it.kind, Kind::Import { .. }) => return,
            (_, Some(block)) => Namespace::Members(block.owner),
            (Constant, _) => Namespace::Constants,
            (Event, _) => Namespace::Events,
            (Group, _) => Namespace::Groups,
            (Supervisor, _) => Namespace::Supervisors,
            (Enum, _) => Namespace::Enums,
            (Input, _) => Namespace::Inputs,
            (Let, _) => Namespace::Lets,
            _ => automata,
        };
        for Ref { name, indices, .. } in names {
            let (whole, next) = (name.text(text), self.names.symbols.len());
            if self.skips(kind, &whole) {
                continue;
            }
            let id = self.enter(space, kind, &whole, source.span_of_key(name, space.key(&whole)));
            if id == next {
                let symbol = &mut self.names.symbols[id];
                (symbol.item, symbol.arity) = (item, tree[indices].len());
            } else if let Some(block) = within {
                self.names.redeclared.insert((block, id), kind);
            }
            if let Kind::Enum { literals, .. } = it.kind {
                tree[literals]
                    .iter()
                    .for_each(|it| self.literal(id, &it.text(text), it.0.span(file)));
            } else if kind.is_automaton() {
                let block = Block { owner: id, item };
                self.names.blocks.insert(name.0.span(file), block);
                tree[it.kind.body()]
                    .iter()
                    .for_each(|it| self.statement(source, it, space, Some(block)));
            }
        }
    }

    /// A name that a reader made up can be used, but its place belongs to one that somebody wrote.
    fn foreign(
        &mut self,
        space: Namespace,
        kind: SymbolKind,
        (name, span): (&str, Span),
        is_made_up: bool,
    ) -> SymbolId {
        let id = self.enter(space, kind, name, span);
        self.names.declarations.pop_if(|_| is_made_up);
        id
    }

    fn variable(&mut self, space: Namespace, name: &str, it: &VariableDecl, is_made_up: bool) {
        let kind = if space == Namespace::Inputs { Input } else { Variable };
        let id = self.foreign(space, kind, (name, it.span), is_made_up);
        self.names.symbols[id].value_type = match it.domain {
            Domain::Bool => Some(Type::Bool),
            Domain::Range(..) => Some(Type::Number),
            Domain::Enum(_) => None,
        };
    }

    /// Another tool's enumeration is known by its variables, unless its name is taken.
    fn type_of(&mut self, VariableDecl { domain, span, .. }: &VariableDecl) {
        if let Domain::Enum(it) = domain
            && self.names.find(Namespace::Enums, &it.name).is_none()
        {
            let written = self.names.declarations.len();
            let id = self.enter(Namespace::Enums, Enum, &it.name, *span);
            it.literals.iter().for_each(|name| self.literal(id, name, *span));
            self.names.declarations.truncate(written);
        }
    }

    fn document(&mut self, document: &Document, alias: Option<&Alias>) {
        let name_of = |own: &str| alias.map_or(own.into(), |it| it.name_of(own, document));
        for input in document.automata.iter().filter(|it| it.is_input) {
            let name = name_of(&input.name);
            for it in &input.variables {
                self.variable(Namespace::Inputs, &name, it, false);
            }
        }
        let implicit = document.implicit_events();
        for (at, it) in (0..).zip(&document.events) {
            if !self.skips(Event, &it.name) {
                self.foreign(Namespace::Events, Event, (&it.name, it.span), implicit.contains(at));
            }
        }
        let mut named_places = FxHashSet::default();
        for it in document.automata.iter().filter(|_| !document.invented.is_empty()) {
            let variables = it.variables.iter().map(|it| it.span);
            named_places.extend(it.states.iter().map(|it| it.span).chain(variables));
        }
        for (at, (name, span, role)) in document.items().enumerate() {
            let automaton = document.automata.get(at);
            if automaton.is_some_and(|it| it.is_input) {
                continue;
            }
            let is_added = document.invented.contains(name) && named_places.contains(&span);
            let role = alias.map_or(role.unwrap_or(Role::Plant), |it| it.role);
            let is_made_up = is_added || alias.is_some() && document.is_single();
            let id =
                self.foreign(Namespace::Automata, role.into(), (&name_of(name), span), is_made_up);
            let (Some(automaton), members) = (automaton, Namespace::Members(id)) else { continue };
            for it in &automaton.variables {
                self.variable(members, &it.name, it, automaton.is_variable());
            }
            for it in &automaton.states {
                if !self.skips(State, &it.name) {
                    let is_made_up = is_added || automaton.has_nameless_state;
                    self.foreign(members, State, (&it.name, it.span), is_made_up);
                }
            }
        }
    }
}
