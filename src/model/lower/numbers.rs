//! Constants and integer expressions.

use super::order::{Definition, Evaluation};
use super::report::Quantity;
use super::{Failed, Fallible, Lowering, Scope};
use crate::diagnostics::catalogue::language::{ARITHMETIC, TOO_LARGE, UNKNOWN_DEFINE, WRONG_KIND};
use crate::diagnostics::{Span, excerpt, suggest};
use crate::syntax::normalise;
use crate::syntax::tree::{ExprId, ExprKind, Kind, Operator, Ref};

/// How deep an expression may nest. A chain such as `a + b + c` is one level.
const MAX_DEPTH: usize = 100;

/// The operands of `a op b op c …` in order: the first, then the others with their operators.
pub fn chain(
    scope: &Scope,
    mut expr: ExprId,
    joins: impl Fn(Operator) -> bool,
) -> (ExprId, impl Iterator<Item = (Operator, ExprId)> + 'static) {
    let mut rest = Vec::new();
    while let ExprKind::Binary(left, operator, right) = scope.tree[expr].kind
        && joins(operator)
    {
        rest.push((operator, right));
        expr = left;
    }
    (expr, rest.into_iter().rev())
}

pub fn is_arithmetic(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Add | Subtract | Multiply | Divide | Remainder)
}

impl<'a> Lowering<'a> {
    pub(super) fn define_constants(&mut self, defines: &[(String, i64)]) {
        let mut values = Vec::new();
        for (scope, item) in self.items() {
            let Kind::Const { name, value } = item else { continue };
            let (span, name) = (scope.name_span(name), scope.name(name));
            if self.report.charge(Quantity::Declarations, 1, span).is_err() {
                break;
            }
            match self.constant_names.insert(name.to_string(), span) {
                Ok(_) => values.push((scope, value)),
                Err(first) => {
                    self.report.duplicate_name(&name, span, self.constant_names.span(first));
                }
            }
        }
        self.constants.resize_with(values.len(), || Evaluation::Pending);
        for (name, value) in defines {
            match self.constant_names.get(&normalise(name)) {
                Some(id) => self.constants[id as usize] = Evaluation::Ready(*value),
                None => self.unknown_define(name),
            }
        }
        self.in_order((0..values.len() as u32).map(Definition::Constant), |this, definition| {
            if let Definition::Constant(id) = definition
                && let Evaluation::Pending = this.constants[id as usize]
            {
                let (scope, value) = &values[id as usize];
                this.constants[id as usize] = this.settle(this.number(scope, *value));
            }
        });
    }

    fn unknown_define(&self, name: &str) {
        let Some(root) = self.units.last().filter(|_| !self.report.is_doubtful(name)) else {
            return;
        };
        let names = &self.constant_names;
        let close = suggest(name, names.suggestions()).and_then(|close| names.get(close));
        let span = close.map_or(Span::new(root.file, 0..0), |id| names.span(id));
        self.report.add(UNKNOWN_DEFINE, span, |error| {
            let error =
                error(format!("`-D` names `{}`, but there is no such constant", excerpt(name)));
            let known: Vec<_> = names.suggestions().take(10).map(|n| format!("`{n}`")).collect();
            match close {
                Some(id) => error.label(format!("did you mean `{}`?", names.name(id))),
                None if known.is_empty() => error.note("the model has no constants"),
                None => error.note(format!("its constants include {}", known.join(", "))),
            }
        });
    }

    pub(super) fn number(&self, scope: &Scope<'a>, expr: ExprId) -> Fallible<i64> {
        self.number_at(scope, expr, 0)
    }

    /// Counts one step of evaluation at `depth`.
    pub(super) fn descend(&self, depth: usize, span: Span) -> Fallible {
        if depth > MAX_DEPTH {
            let message = format!("this expression nests more than {MAX_DEPTH} deep");
            return Err(self.report.add(TOO_LARGE, span, |error| error(message)));
        }
        self.report.step(1, span)
    }

    pub(super) fn number_at(&self, scope: &Scope<'a>, expr: ExprId, depth: usize) -> Fallible<i64> {
        let span = scope.expr_span(expr);
        self.descend(depth, span)?;
        let overflow = || self.arithmetic(scope, span, "this number does not fit in 64 bits");
        match scope.tree[expr].kind {
            ExprKind::Number => {
                self.report.step(span.range().len() / 16, span)?;
                scope.text[span.range()].parse().map_err(|_| overflow())
            }
            ExprKind::Name(name) => self.named_number(scope, scope.tree[name]),
            ExprKind::Parenthesised(inner) => self.number_at(scope, inner, depth + 1),
            ExprKind::Negate(inner) => {
                self.number_at(scope, inner, depth + 1)?.checked_neg().ok_or_else(overflow)
            }
            ExprKind::Binary(_, operator, _) if is_arithmetic(operator) => {
                let (first, rest) = chain(scope, expr, is_arithmetic);
                let mut left = self.number_at(scope, first, depth + 1)?;
                for (operator, operand) in rest {
                    let right = self.number_at(scope, operand, depth + 1)?;
                    left = match operator {
                        Operator::Add => left.checked_add(right),
                        Operator::Subtract => left.checked_sub(right),
                        Operator::Multiply => left.checked_mul(right),
                        _ if right == 0 => {
                            let divisor = scope.expr_span(operand);
                            return Err(self.arithmetic(scope, divisor, "division by zero"));
                        }
                        // So that `(i - 1) % N` wraps round to `N - 1`.
                        Operator::Divide => left.checked_div_euclid(right),
                        _ => left.checked_rem_euclid(right),
                    }
                    .ok_or_else(overflow)?;
                }
                Ok(left)
            }
            _ => Err(self.wrong_kind(span, "expected a number, found a condition")),
        }
    }

    fn named_number(&self, scope: &Scope<'a>, name: Ref) -> Fallible<i64> {
        let (text, span) = (scope.name(name.name), scope.span(name));
        self.report.step(text.len() / 8 + scope.variables.len() / 4, span)?;
        if !name.indices.is_empty() {
            return Err(self.wrong_kind(span, "expected a number, and numbers take no indices"));
        }
        if let Some(at) = scope.variable(&text) {
            return Ok(scope.variables[at].1);
        }
        if let Some(id) = self.constant_names.get(&text) {
            return self
                .need(&self.constants[id as usize], Definition::Constant(id), span)
                .copied();
        }
        let variables = scope.variables.iter().map(|(variable, _)| variable.0.of(scope.text));
        let known = variables.chain(self.constant_names.suggestions());
        Err(self.unknown(scope, name.name, "constant or index", known))
    }

    fn arithmetic(&self, scope: &Scope, span: Span, message: &str) -> Failed {
        self.report.add(ARITHMETIC, span, |error| scope.explain(error(message.into())))
    }

    pub(super) fn wrong_kind(&self, span: Span, message: &str) -> Failed {
        self.report.add(WRONG_KIND, span, |error| error(message.into()))
    }
}
