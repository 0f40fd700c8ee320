//! The names in an expression. Their types are followed only as far as literals need them.

use super::namespaces::Namespace;
use super::occurrences::Need;
use super::resolve::{Expected, Meaning, Qualified};
use super::symbol::{SymbolId, Type};
use super::uses::{MAX_NESTING, Walk};
use crate::syntax::tree::{DomainSyntax, ExprId, ExprKind, Name, Operator, Ref};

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
                ExprKind::Binary(left, Operator::Equal | Operator::Unequal, right) => {
                    let [left, right] = self.found.names.typed_first(self.source, [left, right]);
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
                let (meaning, symbol) = self.bare_name(tree[name], wanted.filter(|_| !is_assigned));
                self.record(tree[name].name, symbol);
                if let Meaning::Unknown | Meaning::Ambiguous = meaning {
                    let need = match self.block.map(|it| it.owner) {
                        Some(owner) if is_assigned => Need::Member { owner, wanted, is_assigned },
                        within => Need::Value { within, wanted },
                    };
                    self.miss(tree[name], need);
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
        for _ in 0..MAX_NESTING {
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
                    (Meaning::Truth(_), _) => return Some(Type::Bool),
                    (_, symbol) => symbol,
                },
                ExprKind::Member { owner, member } => {
                    self.member_of(tree[owner], tree[member])[1].1
                }
            };
            return self.found.names.symbols[symbol?].value_type;
        }
        None
    }

    fn bare_name(&self, name: Ref, wanted: Option<Type>) -> (Meaning<SymbolId>, Option<SymbolId>) {
        let (expected, literal) = match wanted {
            Some(Type::Bool) => (Expected::Condition, None),
            Some(Type::Enum(id))
                if let it @ Some(_) = self.find(Namespace::Literals(id), name.name) =>
            {
                (Expected::Literal, it)
            }
            _ => (Expected::Other, None),
        };
        match self.found.names.value(self.place(), name, expected) {
            it @ (Meaning::Index(id) | Meaning::Own(id, _) | Meaning::Global(id)) => (it, Some(id)),
            it => (it, literal),
        }
    }

    /// What the two parts of `owner.member` name. If the dot is part of one name, that is the second.
    fn member_of(&self, owner: Ref, member: Ref) -> [(Name, Option<SymbolId>); 2] {
        match self.found.names.qualified(self.source.text, owner, member) {
            Qualified::Literal(id, literal) => [(owner.name, Some(id)), (member.name, literal)],
            Qualified::Member(id, inside) => [(owner.name, id), (member.name, inside)],
            Qualified::Whole(name, id) => [(owner.name, None), (name, Some(id))],
        }
    }
}
