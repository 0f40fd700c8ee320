//! The second pass: what each use of a name refers to.

use super::{
    Indexer, Namespace, Need, Occurrence, Source, Symbol, SymbolId, SymbolKind, Type, Undeclared,
};
use crate::syntax::tree::{
    Assignment, ExprId, ExprKind, Index, Kind, List, Member, Name, Ref, Statement,
};

/// Lowering refuses deeper nesting and more indices in scope than this.
pub(super) const MAX_NESTING: usize = 100;
const MAX_INDICES_IN_SCOPE: usize = 1000;

pub(super) struct Walk<'a, 'i> {
    pub indexer: &'i mut Indexer,
    pub source: Source<'a>,
    pub automaton: Option<SymbolId>,
    pub indices_in_scope: Vec<SymbolId>,
    depth: usize,
}

impl Indexer {
    fn walk<'a>(&mut self, source: Source<'a>, automaton: Option<SymbolId>) -> Walk<'a, '_> {
        Walk { indexer: self, source, automaton, indices_in_scope: Vec::new(), depth: 0 }
    }

    /// In rounds, since a `let` may use one that is declared later.
    pub(super) fn find_types(&mut self, sources: &[Source]) {
        let mut untyped = std::mem::take(&mut self.untyped);
        for _ in 0..MAX_NESTING {
            let before = untyped.len();
            untyped.retain(|&(id, source, declaration)| {
                let walk = self.walk(sources[source], self.found.symbols[id].parent);
                let found = match declaration {
                    Kind::Var { domain, .. } | Kind::Input { domain, .. } => {
                        walk.type_of_domain(domain)
                    }
                    Kind::Let { value, .. } => walk.type_of(value),
                    _ => None,
                };
                self.found.symbols[id].value_type = found;
                found.is_none()
            });
            if untyped.len() == before {
                return;
            }
        }
    }

    pub(super) fn find_uses(&mut self, source: Source) {
        for item in &source.tree[source.tree.items] {
            let automaton = self.automata.get(&(source.file, item.range.start)).copied();
            self.walk(source, automaton).statement(item);
        }
    }
}

impl Walk<'_, '_> {
    fn statement(&mut self, statement: &Statement) {
        let (tree, outer) = (self.source.tree, self.indices_in_scope.len());
        let states = self.automaton.map(Namespace::Members);
        match statement.kind {
            Kind::Const { value, .. } => self.number(value),
            Kind::Never(condition)
            | Kind::Reachable(condition)
            | Kind::AlwaysReachable(condition)
            | Kind::MarkedIf(condition)
            | Kind::InitialIf(condition) => self.condition(condition),
            Kind::Let { name, value } => {
                self.indices(name.indices);
                self.expr(value, None);
            }
            Kind::Input { names, domain } => {
                tree[names].iter().for_each(|name| self.indices(name.indices));
                self.domain(domain);
            }
            Kind::Var { names, domain, initial } => {
                tree[names].iter().for_each(|name| self.indices(name.indices));
                self.domain(domain);
                if let Some(value) =
                    initial.filter(|&it| tree[it].range.of(self.source.text) != "any")
                {
                    self.expr(value, self.type_of_domain(domain));
                }
            }
            Kind::Event { names, .. } => self.references(None, names),
            Kind::Group { name, members } => {
                self.indices(name.indices);
                self.members(members);
            }
            Kind::Composition { name, parts, .. } => {
                self.indices(name.indices);
                self.references(Some(Namespace::Automata), parts);
            }
            Kind::Automaton { name, .. }
            | Kind::Supervisor { name, .. }
            | Kind::State { name, .. } => {
                self.indices(name.indices);
            }
            Kind::For { ranges, .. } => self.indices(ranges),
            Kind::Initial(names) | Kind::Marked(names) => self.references(states, names),
            Kind::Uses { automata, .. } => self.references(Some(Namespace::Automata), automata),
            Kind::Override { events, .. }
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
            Kind::Import { .. } | Kind::Enum { .. } | Kind::HighAuto | Kind::Broken { .. } => {}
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

    /// The last index of an input's event is a value, as in `mode[manual]`.
    fn event(&mut self, name: Ref) {
        let tree = self.source.tree;
        let event = self.find(Namespace::Events, name.name);
        if let Some(Type::Enum(id)) = event.and_then(|id| self.indexer.found.symbols[id].value_type)
            && let Some((last, others)) = tree[name.indices].split_last()
            && let ExprKind::Name(word) = tree[last.from].kind
        {
            self.record(name.name, event);
            self.record(tree[word].name, self.find(Namespace::Members(id), tree[word].name));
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
        let (name, span) = self.source.name(written.name);
        let indices = self.source.tree[written.indices].iter().map(|it| (it.from, it.to)).collect();
        self.indexer.found.undeclared.push(Undeclared { name, span, indices, need });
    }

    pub(super) fn find(&self, space: Namespace, name: Name) -> Option<SymbolId> {
        self.indexer.names.get(&(space, self.source.name(name).0)).copied()
    }

    pub(super) fn record(&mut self, name: Name, symbol: Option<SymbolId>) {
        let span = self.source.name(name).1;
        let found = symbol.map(|symbol| Occurrence { span, symbol, is_declaration: false });
        self.indexer.found.occurrences.extend(found);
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
                let (name, span) = self.source.name(binder);
                let last = self.source.tree[index.to.unwrap_or(index.from)].range;
                let item = binder.0.to(last).span(span.file);
                let symbol = Symbol { item, ..Symbol::new(name, SymbolKind::Index, span) };
                self.indices_in_scope.push(self.indexer.add(symbol));
            }
        }
        self.depth -= 1;
    }
}
