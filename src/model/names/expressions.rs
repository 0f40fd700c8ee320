//! The names in an expression, resolved in the same order as lowering resolves them.

use super::uses::Walk;
use super::{Namespace, Need, SymbolId, SymbolKind, Type};
use crate::syntax::tree::{DomainSyntax, ExprId, ExprKind, Name, Operator, Ref, TextRange};

impl Walk<'_, '_> {
    /// `wanted` is the type that the place asks for. It tells what a bare literal belongs to.
    pub(super) fn expr(&mut self, expr: ExprId, wanted: Option<Type>) {
        let (tree, mut pending) = (self.source.tree, vec![(expr, wanted)]);
        while let Some((expr, wanted)) = pending.pop() {
            match tree[expr].kind {
                ExprKind::Number => {}
                ExprKind::Negate(inner) => pending.push((inner, Some(Type::Number))),
                ExprKind::Not(inner) => pending.push((inner, Some(Type::Bool))),
                ExprKind::Parenthesised(inner) => pending.push((inner, wanted)),
                ExprKind::If(condition, first, second) => pending.extend([
                    (condition, Some(Type::Bool)),
                    (first, wanted),
                    (second, wanted.or_else(|| self.type_of(first))),
                ]),
                ExprKind::Binary(mut left, Operator::Equal | Operator::Unequal, mut right) => {
                    if self.may_be_literal(left) && !self.may_be_literal(right) {
                        (left, right) = (right, left);
                    }
                    let known = self.type_of(left);
                    let guess = if known.is_none() { self.type_of(right) } else { None };
                    pending.extend([(left, guess), (right, known)]);
                }
                ExprKind::Binary(left, operator, right) => {
                    let joins =
                        matches!(operator, Operator::And | Operator::Or | Operator::Implies);
                    let operand = Some(if joins { Type::Bool } else { Type::Number });
                    pending.extend([(left, operand), (right, operand)]);
                }
                ExprKind::Name(_) | ExprKind::Member { .. } => {
                    let outer = self.indices_in_scope.len();
                    self.named_value(expr, wanted, false);
                    self.indices_in_scope.truncate(outer);
                }
            }
        }
    }

    /// Records a name or an `owner.member`, and leaves the indices that it binds in scope.
    pub(super) fn named_value(&mut self, expr: ExprId, wanted: Option<Type>, is_assigned: bool) {
        let tree = self.source.tree;
        match tree[expr].kind {
            ExprKind::Name(name) => {
                let symbol = self.bare_name(tree[name], wanted.filter(|_| !is_assigned));
                self.record(tree[name].name, symbol);
                if symbol.is_none() && !self.is_truth(tree[name]) {
                    self.miss(
                        tree[name],
                        match self.automaton {
                            Some(owner) if is_assigned => {
                                Need::Member { owner, wanted, is_assigned }
                            }
                            within => Need::Value { within, wanted },
                        },
                    );
                }
                self.indices(tree[name].indices);
            }
            ExprKind::Member { owner, member } => {
                let parts = self.member_of(tree[owner], tree[member]);
                parts.into_iter().for_each(|(name, symbol)| self.record(name, symbol));
                if let [(_, Some(owner)), (_, None)] = parts {
                    self.miss(tree[member], Need::Member { owner, wanted, is_assigned });
                }
                self.indices(tree[owner].indices);
                self.indices(tree[member].indices);
            }
            _ => {}
        }
    }

    pub(super) fn domain(&mut self, domain: DomainSyntax) {
        match (domain.to, self.type_of_domain(domain)) {
            (Some(to), _) => [domain.from, to].into_iter().for_each(|it| self.number(it)),
            (_, Some(Type::Enum(id))) => {
                self.record(Name(self.source.tree[domain.from].range), Some(id))
            }
            _ => {}
        }
    }

    pub(super) fn type_of_domain(&self, domain: DomainSyntax) -> Option<Type> {
        let range = self.source.tree[domain.from].range;
        match (domain.to, range.of(self.source.text)) {
            (Some(_), _) => Some(Type::Number),
            (None, "bool") => Some(Type::Bool),
            (None, _) => self.find(Namespace::Enums, Name(range)).map(Type::Enum),
        }
    }

    pub(super) fn type_of(&self, mut expr: ExprId) -> Option<Type> {
        use Operator::*;
        let tree = self.source.tree;
        // Bounded, since each `if` of a deep nest asks about all below it.
        for _ in 0..super::uses::MAX_NESTING {
            let symbol = match tree[expr].kind {
                ExprKind::Parenthesised(inner) | ExprKind::If(_, inner, _) => {
                    expr = inner;
                    continue;
                }
                ExprKind::Number
                | ExprKind::Negate(_)
                | ExprKind::Binary(_, Add | Subtract | Multiply | Divide | Remainder, _) => {
                    return Some(Type::Number);
                }
                ExprKind::Not(_) | ExprKind::Binary(..) => return Some(Type::Bool),
                ExprKind::Name(name) => match self.bare_name(tree[name], None) {
                    None if self.is_truth(tree[name]) => return Some(Type::Bool),
                    symbol => symbol,
                },
                ExprKind::Member { owner, member } => {
                    self.member_of(tree[owner], tree[member])[1].1
                }
            };
            return self.indexer.found.symbols[symbol?].value_type;
        }
        None
    }

    fn is_truth(&self, name: Ref) -> bool {
        matches!(name.range().of(self.source.text), "true" | "false")
    }

    fn may_be_literal(&self, expr: ExprId) -> bool {
        let ExprKind::Name(name) = self.source.tree[expr].kind else { return false };
        self.indexer.literals.contains_key(&self.source.name(self.source.tree[name].name).0)
    }

    fn bare_name(&self, written: Ref, wanted: Option<Type>) -> Option<SymbolId> {
        let (name, is_truth) = (written.name, self.is_truth(written));
        if is_truth && wanted == Some(Type::Bool) {
            return None;
        }
        let (text, symbols) = (self.source.name(name).0, &self.indexer.found.symbols);
        let index = self.indices_in_scope.iter().copied().rfind(|&id| symbols[id].name == text);
        let own = self.automaton.and_then(|id| self.find(Namespace::Members(id), name));
        let literal = || match wanted? {
            Type::Enum(id) => self.find(Namespace::Members(id), name),
            _ => None,
        };
        let inner = index
            .or(own.filter(|&id| symbols[id].kind != SymbolKind::State))
            .or_else(literal)
            .or_else(|| self.find(Namespace::Constants, name));
        if is_truth {
            return inner;
        }
        (inner.or(own))
            .or_else(|| self.find(Namespace::Values, name))
            .or_else(|| *self.indexer.literals.get(&text)?)
    }

    /// What the two parts of `owner.member` name. If the dot is part of one name, that is the second.
    fn member_of(&self, owner: Ref, member: Ref) -> [(Name, Option<SymbolId>); 2] {
        let inside = |id: Option<SymbolId>| {
            self.find(Namespace::Members(self.indexer.found.behind_alias(id?)), member.name)
        };
        let parts = |id| [(owner.name, id), (member.name, inside(id))];
        let automaton = self.find(Namespace::Automata, owner.name);
        let enumeration =
            self.find(Namespace::Enums, owner.name).filter(|_| owner.indices.is_empty());
        let symbols = &self.indexer.found.symbols;
        let is_state = inside(automaton).is_some_and(|id| symbols[id].kind == SymbolKind::State);
        if inside(enumeration).is_some() && !is_state {
            return parts(enumeration);
        }
        if automaton.or(enumeration).is_some() {
            return parts(automaton.or(enumeration));
        }
        let whole = Name(TextRange::new(owner.name.0.start, member.name.0.end));
        [(owner.name, None), (whole, self.find(Namespace::Values, whole))]
    }
}
