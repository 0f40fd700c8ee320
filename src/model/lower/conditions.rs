//! Conditions: comparisons are decided here, and tests of states are left for `rules`.

use super::numbers::{chain, is_arithmetic};
use super::report::Quantity;
use super::{Fallible, Lowering, Scope};
use crate::diagnostics::excerpt;
use crate::syntax::tree::{ExprId, ExprKind, Operator, Ref};
use crate::system::Expr;

impl<'a> Lowering<'a> {
    /// `own` is the enclosing automaton, whose states go by their bare names.
    pub(super) fn condition(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        expr: ExprId,
    ) -> Fallible<Expr> {
        self.condition_at(scope, own, expr, 0)
    }

    fn condition_at(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        expr: ExprId,
        depth: usize,
    ) -> Fallible<Expr> {
        let (tree, span) = (scope.tree, scope.expr_span(expr));
        self.descend(depth, span)?;
        let number = || self.wrong_kind(span, "expected a condition, found a number");
        match tree[expr].kind {
            ExprKind::Parenthesised(inner) => self.condition_at(scope, own, inner, depth + 1),
            ExprKind::Not(inner) => Ok(!self.condition_at(scope, own, inner, depth + 1)?),
            ExprKind::InState { automaton, state } => {
                let names = (&self.automaton_names, "plant or spec");
                let id = self.find_one(scope, tree[automaton], names)?;
                if self.drafts[id as usize].is_composition {
                    let name = excerpt(self.automaton_names.name(id));
                    let message =
                        format!("`{name}` is a composition; name a state of one of its parts");
                    return Err(self.wrong_kind(scope.span(tree[automaton]), &message));
                }
                self.in_state(scope, id, tree[state])
            }
            ExprKind::Name(name) => {
                let text = scope.name(tree[name].name);
                if let Ok(truth) = span_text(scope, expr).parse() {
                    Ok(Expr::Bool(truth))
                } else if scope.variable(&text).is_some()
                    || self.constant_names.get(&text).is_some()
                {
                    Err(number())
                } else if self.automaton_names.declaration(&text).is_some()
                    && self.drafts[own as usize].states.declaration(&text).is_none()
                {
                    Err(self
                        .wrong_kind(span, "expected a state of this automaton, as in `Door.open`"))
                } else {
                    self.in_state(scope, own, tree[name])
                }
            }
            ExprKind::Binary(left, Operator::Implies, right) => {
                match self.condition_at(scope, own, left, depth + 1)? {
                    Expr::Bool(false) => Ok(Expr::Bool(true)),
                    Expr::Bool(true) => self.condition_at(scope, own, right, depth + 1),
                    left => {
                        let right = self.condition_at(scope, own, right, depth + 1)?;
                        Ok(Expr::Any(vec![!left, right]))
                    }
                }
            }
            ExprKind::Binary(_, joint @ (Operator::And | Operator::Or), _) => {
                let (first, rest) = chain(scope, expr, |operator| operator == joint);
                let operands = std::iter::once(first).chain(rest.map(|(_, operand)| operand));
                self.connect(scope, own, operands, joint == Operator::Or, depth + 1)
            }
            ExprKind::Binary(left, operator, right) if !is_arithmetic(operator) => {
                let left = self.number_at(scope, left, depth + 1)?;
                let right = self.number_at(scope, right, depth + 1)?;
                Ok(Expr::Bool(match operator {
                    Operator::Equal => left == right,
                    Operator::Unequal => left != right,
                    Operator::Less => left < right,
                    Operator::AtMost => left <= right,
                    Operator::Greater => left > right,
                    _ => left >= right,
                }))
            }
            _ => Err(number()),
        }
    }

    /// Stops at an operand that settles the matter, so `i > 1 and M[i - 1].idle` is safe.
    fn connect(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        operands: impl Iterator<Item = ExprId>,
        settling: bool,
        depth: usize,
    ) -> Fallible<Expr> {
        let (mut open, mut result) = (Vec::new(), Ok(()));
        for operand in operands {
            match self.condition_at(scope, own, operand, depth) {
                Ok(Expr::Bool(truth)) if truth == settling => {
                    return result.map(|()| Expr::Bool(settling));
                }
                Ok(Expr::Bool(_)) => {}
                Ok(condition) => open.push(condition),
                Err(failed) => result = Err(failed),
            }
        }
        result.map(|()| match open.len() {
            0 => Expr::Bool(!settling),
            1 => open.remove(0),
            _ if settling => Expr::Any(open),
            _ => Expr::All(open),
        })
    }

    /// A range of states, or a family's bare name, means any of them.
    fn in_state(&self, scope: &mut Scope<'a>, automaton: u32, state: Ref) -> Fallible<Expr> {
        let (draft, mut states) = (&self.drafts[automaton as usize], Vec::new());
        self.find_all(scope, state, (&draft.states, "state"), &mut states)?;
        self.report.charge(Quantity::Tests, 1 + states.len(), scope.span(state))?;
        Ok(draft.test(states))
    }

    /// Whether a false guard is false for a reason that no state changes, so that its edge does not
    /// exist. `of_state` says which of the scope's variables are the state's indices.
    pub(super) fn rules_out_edge(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        guard: ExprId,
        of_state: std::ops::Range<usize>,
    ) -> bool {
        let (first, rest) = chain(scope, guard, |operator| operator == Operator::And);
        let mut conjuncts = std::iter::once(first).chain(rest.map(|(_, operand)| operand));
        conjuncts.any(|conjunct| {
            let is_false = |scope: &mut Scope<'a>| {
                let condition = self.report.quietly(|| self.condition(scope, own, conjunct));
                matches!(condition, Ok(Expr::Bool(false)))
            };
            !self.uses_state(scope, conjunct, &of_state) && is_false(scope)
        })
    }

    /// Whether an expression has one of the state's indices, or the word `false`.
    fn uses_state(&self, scope: &Scope, expr: ExprId, of_state: &std::ops::Range<usize>) -> bool {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop()
            && self.report.step(1, scope.expr_span(expr)).is_ok()
        {
            match scope.tree[expr].kind {
                ExprKind::Name(name) => {
                    let variable = scope.variable(&scope.name(scope.tree[name].name));
                    if variable
                        .map_or(span_text(scope, expr) == "false", |at| of_state.contains(&at))
                    {
                        return true;
                    }
                }
                ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Parenthesised(inner) => {
                    pending.push(inner);
                }
                ExprKind::Binary(left, _, right) => pending.extend([left, right]),
                ExprKind::Number | ExprKind::InState { .. } => {}
            }
        }
        false
    }
}

fn span_text<'a>(scope: &Scope<'a>, expr: ExprId) -> &'a str {
    scope.tree[expr].range.of(scope.text)
}
