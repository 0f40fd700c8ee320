//! The second pass: what each use of a name refers to.

use super::{Indexer, Namespace, Occurrence, Source, Symbol, SymbolId, SymbolKind};
use crate::syntax::tree::{ExprId, ExprKind, Index, Kind, List, Member, Name, Ref, Statement};

/// Lowering refuses deeper indices and more variables than this.
const MAX_NESTING: usize = 100;
const MAX_VARIABLES: usize = 1000;

struct Walk<'a, 'i> {
    indexer: &'i mut Indexer,
    source: Source<'a>,
    automaton: Option<SymbolId>,
    variables: Vec<SymbolId>,
    depth: usize,
}

impl Indexer {
    pub(super) fn find_uses(&mut self, source: Source) {
        let mut walk =
            Walk { indexer: self, source, automaton: None, variables: Vec::new(), depth: 0 };
        for item in &source.tree[source.tree.items] {
            walk.automaton = walk.indexer.automata.get(&(source.file, item.range.start)).copied();
            walk.statement(item);
        }
    }
}

impl Walk<'_, '_> {
    fn statement(&mut self, statement: &Statement) {
        let (tree, outer) = (self.source.tree, self.variables.len());
        let states = self.automaton.map(Namespace::States);
        match statement.kind {
            Kind::Const { value: expr, .. }
            | Kind::Never(expr)
            | Kind::MarkedIf(expr)
            | Kind::InitialIf(expr)
            | Kind::Let { value: expr, .. } => self.expr(expr),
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
            | Kind::Observe(events)
            | Kind::High(events) => {
                self.members(events);
            }
            Kind::Edge { events, target, guard, .. } => {
                self.members(events);
                self.reference(states, target);
                guard.into_iter().for_each(|guard| self.expr(guard));
            }
            Kind::Allow { events, condition } => {
                self.members(events);
                self.expr(condition);
            }
            Kind::Import { .. }
            | Kind::Enum { .. }
            | Kind::Input { .. }
            | Kind::Var { .. }
            | Kind::HighAuto
            | Kind::Broken { .. } => {}
        }
        tree[statement.kind.body()].iter().for_each(|inner| self.statement(inner));
        self.variables.truncate(outer);
    }

    fn members(&mut self, members: List<Member>) {
        for &member in &self.source.tree[members] {
            match member {
                Member::Named(name) => _ = self.reference(Some(Namespace::Events), name),
                Member::EventsOf { automata, .. } => {
                    self.references(Some(Namespace::Automata), automata)
                }
            }
        }
    }

    fn references(&mut self, space: Option<Namespace>, names: List<Ref>) {
        self.source.tree[names].iter().for_each(|&name| _ = self.reference(space, name));
    }

    fn reference(&mut self, space: Option<Namespace>, name: Ref) -> Option<SymbolId> {
        let outer = self.variables.len();
        self.indices(name.indices);
        self.variables.truncate(outer);
        self.resolve(space?, name.name)
    }

    fn resolve(&mut self, space: Namespace, name: Name) -> Option<SymbolId> {
        let (name, span) = self.source.name(name);
        let is_it = |id: &&SymbolId| self.indexer.found.symbols[**id].name == name;
        let variable = (space == Namespace::Constants).then(|| self.variables.iter().rfind(is_it));
        let symbol = *variable.flatten().or_else(|| self.indexer.names.get(&(space, name)))?;
        self.indexer.found.occurrences.push(Occurrence { span, symbol, is_declaration: false });
        Some(symbol)
    }

    /// Leaves the variables that they bind in scope.
    fn indices(&mut self, indices: List<Index>) {
        if self.depth > MAX_NESTING {
            return;
        }
        self.depth += 1;
        for index in &self.source.tree[indices] {
            [index.from].into_iter().chain(index.to).for_each(|expr| self.expr(expr));
            if let Some(binder) = index.binder.filter(|_| self.variables.len() < MAX_VARIABLES) {
                let (name, span) = self.source.name(binder);
                let last = self.source.tree[index.to.unwrap_or(index.from)].range;
                let (kind, item) = (SymbolKind::Index, binder.0.to(last).span(span.file));
                let symbol = Symbol { name, kind, span, item, doc: None, parent: None, arity: 0 };
                self.variables.push(self.indexer.add(symbol));
            }
        }
        self.depth -= 1;
    }

    fn expr(&mut self, expr: ExprId) {
        let (tree, mut pending) = (self.source.tree, vec![expr]);
        while let Some(expr) = pending.pop() {
            match tree[expr].kind {
                ExprKind::Number => {}
                ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Parenthesised(inner) => {
                    pending.push(inner);
                }
                ExprKind::If(condition, first, second) => {
                    pending.extend([condition, first, second])
                }
                ExprKind::Binary(left, _, right) => pending.extend([left, right]),
                ExprKind::Name(name) => {
                    if self.reference(Some(Namespace::Constants), tree[name]).is_none()
                        && !matches!(tree[expr].range.of(self.source.text), "true" | "false")
                        && let Some(automaton) = self.automaton
                    {
                        self.resolve(Namespace::States(automaton), tree[name].name);
                    }
                }
                ExprKind::Member { owner: automaton, member: state } => {
                    let automaton = self.reference(Some(Namespace::Automata), tree[automaton]);
                    let owner = automaton.map(|id| *self.indexer.aliases.get(&id).unwrap_or(&id));
                    self.reference(owner.map(Namespace::States), tree[state]);
                }
            }
        }
    }
}
