//! Resolves every name in the text.

use rustc_hash::FxHashSet;

use super::namespaces::{Block, Names, Namespace};
use super::occurrences::{Need, Occurrence, Symbols, Undeclared};
use super::resolve::Place;
use super::symbol::{Symbol, SymbolId, SymbolKind, Type, declared, family};
use crate::model::unit::{Source, Unit};
use crate::syntax::tree::{Assignment, ExprId, Index, Kind, List, Member, Name, Ref, Statement};

/// Lowering refuses deeper nesting and more indices in scope than this.
pub(super) const MAX_NESTING: usize = 100;
const MAX_INDICES_IN_SCOPE: usize = 1000;

pub(super) struct Walk<'a, 's> {
    pub found: &'s mut Symbols,
    pub source: Source<'a>,
    pub block: Option<Block>,
    pub indices_in_scope: Vec<(Name, SymbolId)>,
    is_declaration: bool,
    depth: usize,
}

impl Symbols {
    pub fn new(units: &[Unit]) -> Self {
        let mut names = Names::new(units, &|_| true);
        let declaration = |(span, symbol)| Occurrence { span, symbol, is_declaration: true };
        let occurrences = names.declarations.drain(..).map(declaration).collect();
        let (mut items, mut seen) = (Vec::new(), FxHashSet::default());
        for source in units.iter().filter_map(Unit::source).filter(|it| seen.insert(it.file)) {
            items.extend(source.tree[source.tree.items].iter().map(|item| match item.kind {
                Kind::Automaton { name, .. } => (source, names.block(source.file, name), item),
                _ => (source, None, item),
            }));
        }
        let mut found = Self { names, occurrences, undeclared: Vec::new() };
        found.find_types(&items);
        items.iter().for_each(|&(source, block, item)| found.walk(source, block).statement(item));
        found.occurrences.sort_unstable();
        found.occurrences.dedup();
        found
    }

    fn walk<'a>(&mut self, source: Source<'a>, block: Option<Block>) -> Walk<'a, '_> {
        Walk {
            found: self,
            source,
            block,
            indices_in_scope: Vec::new(),
            is_declaration: false,
            depth: 0,
        }
    }

    /// In rounds, since a `let` may use one that is declared later.
    fn find_types(&mut self, items: &[(Source, Option<Block>, &Statement)]) {
        let mut untyped = Vec::new();
        for &(source, block, item) in items {
            let all = source.tree[item.kind.body()].iter().chain([item]).map(|it| it.kind);
            let values = all.filter(|it| {
                matches!(it, Kind::Var { .. } | Kind::Input { .. } | Kind::Let { .. })
            });
            untyped.extend(values.map(|it| (source, block, it)));
        }
        for _ in 0..MAX_NESTING {
            let before = untyped.len();
            untyped.retain(|&(source, block, declaration)| {
                let walk = self.walk(source, block);
                let (space, found) = match declaration {
                    Kind::Var { domain, .. } | Kind::Input { domain, .. } => {
                        (Namespace::Inputs, walk.type_of_domain(domain))
                    }
                    Kind::Let { value, .. } => (Namespace::Lets, walk.type_of(value)),
                    _ => return false,
                };
                let space = block.map_or(space, |it| Namespace::Members(it.owner));
                for it in declared(source.tree, declaration).into_iter().flat_map(|it| it.1) {
                    let id = self.names.find(space, &it.name.text(source.text));
                    id.into_iter().for_each(|id| self.names.symbols[id].value_type = found);
                }
                found.is_none()
            });
            if untyped.len() == before {
                return;
            }
        }
    }
}

impl Walk<'_, '_> {
    pub(super) fn place(&self) -> Place<'_, SymbolId> {
        let Self { source, block, is_declaration, .. } = *self;
        Place { source, block, indices: &self.indices_in_scope, is_declaration }
    }

    fn statement(&mut self, statement: &Statement) {
        let (tree, outer) = (self.source.tree, self.indices_in_scope.len());
        let states = self.block.map(|it| Namespace::Members(it.owner));
        self.is_declaration = true;
        for name in declared(tree, statement.kind).into_iter().flat_map(|it| it.1) {
            // Each name of a list has indices of its own.
            self.indices_in_scope.truncate(outer);
            self.indices(name.indices);
        }
        self.is_declaration = matches!(statement.kind, Kind::Var { .. } | Kind::Initial(_));
        match statement.kind {
            Kind::Const { value, .. } => self.number(value),
            Kind::Never(condition)
            | Kind::Reachable(condition)
            | Kind::AlwaysReachable(condition)
            | Kind::MarkedIf(condition)
            | Kind::InitialIf(condition) => self.condition(condition),
            Kind::Let { value, .. } => self.expr(value, None),
            Kind::Input { domain, .. } => self.domain(domain),
            Kind::Var { domain, initial, .. } => {
                self.domain(domain);
                if let Some(value) =
                    initial.filter(|&it| tree[it].range.of(self.source.text) != "any")
                {
                    self.expr(value, self.type_of_domain(domain));
                }
            }
            Kind::For { ranges, .. } => self.indices(ranges),
            Kind::Initial(names) | Kind::Marked(names) => self.references(states, names),
            Kind::Uses { automata, .. } | Kind::Composition { parts: automata, .. } => {
                self.references(Some(Namespace::Automata), automata)
            }
            Kind::Override { events, .. }
            | Kind::Group { members: events, .. }
            | Kind::Alphabet(events)
            | Kind::Possible(events)
            | Kind::Observe(events)
            | Kind::High(events) => {
                self.members(events);
            }
            Kind::Edge { events, target, guard, updates } => {
                self.members(events);
                self.reference(states, target);
                guard.into_iter().for_each(|guard| self.condition(guard));
                tree[updates].iter().for_each(|&update| self.assignment(update));
            }
            Kind::Allow { events, condition } => {
                self.members(events);
                self.condition(condition);
            }
            _ => {}
        }
        tree[statement.kind.body()].iter().for_each(|inner| self.statement(inner));
        self.indices_in_scope.truncate(outer);
    }

    fn condition(&mut self, expr: ExprId) {
        self.expr(expr, Some(Type::Bool));
    }

    pub(super) fn number(&mut self, expr: ExprId) {
        self.expr(expr, Some(Type::Number));
    }

    fn assignment(&mut self, Assignment { variable, value }: Assignment) {
        let (outer, wanted) = (self.indices_in_scope.len(), self.type_of(variable));
        self.named_value(variable, wanted.or_else(|| self.type_of(value)), true);
        self.expr(value, wanted);
        self.indices_in_scope.truncate(outer);
    }

    fn members(&mut self, members: List<Member>) {
        for &member in &self.source.tree[members] {
            match member {
                Member::Named(name) => self.event(name),
                Member::EventsOf { automata, .. } => {
                    self.references(Some(Namespace::Automata), automata)
                }
            }
        }
    }

    fn event(&mut self, name: Ref) {
        let names = &self.found.names;
        if names.group(&name.name.text(self.source.text)).is_some() {
            return self.reference(Some(Namespace::Groups), name);
        }
        let event = self.find(Namespace::Events, name.name);
        if let Some(Type::Enum(id)) = event.and_then(|id| names.symbols[id].value_type)
            && let Some((word, others)) = names.value_index(self.place(), name)
        {
            let others = others.to_vec();
            self.record(name.name, event);
            self.record(word, self.find(Namespace::Literals(id), word));
            return others.iter().for_each(|index| self.number(index.from));
        }
        self.reference(Some(Namespace::Events), name);
    }

    fn references(&mut self, space: Option<Namespace>, names: List<Ref>) {
        self.source.tree[names].iter().for_each(|&name| self.reference(space, name));
    }

    fn reference(&mut self, space: Option<Namespace>, name: Ref) {
        let outer = self.indices_in_scope.len();
        self.indices(name.indices);
        self.indices_in_scope.truncate(outer);
        let symbol = space.and_then(|space| self.find(space, name.name));
        self.record(name.name, symbol);
        match (symbol, space) {
            (None, Some(Namespace::Events)) => self.miss(name, Need::Event),
            (None, Some(Namespace::Members(owner))) => self.miss(name, Need::State(owner)),
            _ => {}
        }
    }

    pub(super) fn miss(&mut self, written: Ref, need: Need) {
        let name = family(&written.name.text(self.source.text)).to_owned();
        let span = self.source.span_of_key(written.name, &name);
        let indices = self.source.tree[written.indices].iter().map(|it| (it.from, it.to)).collect();
        self.found.undeclared.push(Undeclared { name, span, indices, need });
    }

    pub(super) fn find(&self, space: Namespace, name: Name) -> Option<SymbolId> {
        self.found.names.find(space, &name.text(self.source.text))
    }

    pub(super) fn record(&mut self, name: Name, symbol: Option<SymbolId>) {
        let Some(symbol) = symbol else { return };
        let span = self.source.span_of_key(name, &self.found.names.symbols[symbol].name);
        self.found.occurrences.push(Occurrence { span, symbol, is_declaration: false });
    }

    /// Leaves the indices that they bind in scope.
    pub(super) fn indices(&mut self, indices: List<Index>) {
        if self.depth > MAX_NESTING {
            return;
        }
        self.depth += 1;
        for index in &self.source.tree[indices] {
            [index.from].into_iter().chain(index.to).for_each(|expr| self.number(expr));
            let has_room = self.indices_in_scope.len() < MAX_INDICES_IN_SCOPE;
            if let Some(binder) = index.binder.filter(|_| has_room) {
                let Source { file, text, tree } = self.source;
                let (span, symbol) = (binder.0.span(file), self.found.names.symbols.len());
                let item = binder.0.to(tree[index.to.unwrap_or(index.from)].range).span(file);
                let index = Symbol::new(&binder.text(text), SymbolKind::Index, span);
                self.found.names.symbols.push(Symbol { item, ..index });
                self.found.occurrences.push(Occurrence { span, symbol, is_declaration: true });
                self.indices_in_scope.push((binder, symbol));
            }
        }
        self.depth -= 1;
    }
}
