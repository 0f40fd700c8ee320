//! Checks the types of expressions and lowers them. What is constant is computed here.

use std::sync::Arc;

use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use super::scope::Scope;
use crate::diagnostics::catalogue::language::{ARITHMETIC, TOO_LARGE, WRONG_KIND};
use crate::diagnostics::{Fix, Span, excerpt};
use crate::syntax::tree::{ExprId, ExprKind, Operator};
use crate::system::{self, Comparison, Domain, Enumeration, Expr, MAX_DEPTH};

#[derive(Clone, PartialEq)]
pub enum Type {
    Condition,
    Number,
    Enum(Arc<Enumeration>),
}

impl From<&Domain> for Type {
    fn from(domain: &Domain) -> Self {
        match domain {
            Domain::Bool => Self::Condition,
            Domain::Range(..) => Self::Number,
            Domain::Enum(enumeration) => Self::Enum(enumeration.clone()),
        }
    }
}

impl Type {
    fn of(expr: &Expr) -> Self {
        if let Expr::Int(_) | Expr::Arithmetic(..) = expr {
            Self::Number
        } else {
            (&expr.domain()).into()
        }
    }

    fn description(&self) -> String {
        match self {
            Self::Condition => "a condition".into(),
            Self::Number => "a number".into(),
            Self::Enum(enumeration) => format!("a value of `{}`", excerpt(&enumeration.name)),
        }
    }
}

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

fn arithmetic(operator: Operator) -> Option<system::Operator> {
    Some(match operator {
        Operator::Add => system::Operator::Add,
        Operator::Subtract => system::Operator::Subtract,
        Operator::Multiply => system::Operator::Multiply,
        Operator::Divide => system::Operator::Divide,
        Operator::Remainder => system::Operator::Remainder,
        _ => return None,
    })
}

fn comparison(operator: Operator) -> Option<Comparison> {
    Some(match operator {
        Operator::Equal => Comparison::Equal,
        Operator::Unequal => Comparison::Unequal,
        Operator::Less => Comparison::Less,
        Operator::AtMost => Comparison::AtMost,
        Operator::Greater => Comparison::Greater,
        Operator::AtLeast => Comparison::AtLeast,
        _ => return None,
    })
}

impl<'a> Lowering<'a> {
    pub(super) fn condition(&self, scope: &Scope<'a>, expr: ExprId) -> Fallible<Expr> {
        self.value(scope, expr, &Type::Condition)
    }

    /// A whole expression, of the `wanted` type.
    pub(super) fn value(&self, scope: &Scope<'a>, expr: ExprId, wanted: &Type) -> Fallible<Expr> {
        self.shallow(self.typed(scope, expr, wanted, 0)?, scope.expr_span(expr))
    }

    pub(super) fn named_expression(
        &self,
        scope: &Scope<'a>,
        name: &str,
        expr: ExprId,
    ) -> Fallible<Expr> {
        let (body, span) = (self.expression(scope, expr, None, 0)?, scope.expr_span(expr));
        let mut slots = 0;
        body.for_each_slot(&mut |_| slots += 1);
        self.report.step(4 * slots, span)?;
        self.shallow(Expr::named(name, body), span)
    }

    fn shallow(&self, expr: Expr, span: Span) -> Fallible<Expr> {
        if expr.depth() > MAX_DEPTH {
            let message = format!("with its definitions, this nests more than {MAX_DEPTH} deep");
            return Err(self.report.add(TOO_LARGE, span, |error| error(message)));
        }
        Ok(expr)
    }

    pub(super) fn typed(
        &self,
        scope: &Scope<'a>,
        expr: ExprId,
        wanted: &Type,
        depth: usize,
    ) -> Fallible<Expr> {
        let found = self.expression(scope, expr, Some(wanted), depth)?;
        if Type::of(&found) == *wanted {
            Ok(found)
        } else {
            Err(self.mismatch(scope, expr, &found, wanted))
        }
    }

    fn mismatch(&self, scope: &Scope, expr: ExprId, found: &Expr, wanted: &Type) -> Failed {
        let (span, text) = (scope.expr_span(expr), scope.expr_text(expr));
        self.report.add(WRONG_KIND, span, |error| {
            let error = error(format!(
                "expected {}, found {}",
                wanted.description(),
                Type::of(found).description()
            ));
            let write = |text: String| Fix::edit(format!("write `{}`", excerpt(&text)), span, text);
            match (wanted, found, text) {
                (Type::Condition, _, "0" | "1") => error.fix(write((text == "1").to_string())),
                (Type::Condition, Expr::Variable(_, Domain::Range(..)), _) => {
                    error.fix(write(format!("({text} != 0)")))
                }
                (Type::Number, Expr::Variable(_, Domain::Bool) | Expr::InState { .. }, _) => {
                    error.fix(write(format!("(if {text} then 1 else 0)")))
                }
                (Type::Enum(it), ..) => {
                    error.note(format!("its values are `{}`", excerpt(&it.literals.join("`, `"))))
                }
                _ => error,
            }
        })
    }

    /// `hint` is the type that the place asks for. It tells what a bare literal belongs to.
    fn expression(
        &self,
        scope: &Scope<'a>,
        expr: ExprId,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (tree, span) = (scope.tree, scope.expr_span(expr));
        self.descend(depth, span)?;
        let condition = |operand| self.typed(scope, operand, &Type::Condition, depth + 1);
        match tree[expr].kind {
            ExprKind::Number => {
                self.report.step(span.range().len() / 16, span)?;
                scope.text[span.range()]
                    .parse()
                    .map(Expr::Int)
                    .map_err(|_| self.overflow(scope, span))
            }
            ExprKind::Name(name) => self.name(scope, tree[name], hint, depth),
            ExprKind::Member { owner, member } => {
                self.member_of(scope, tree[owner], tree[member], depth)
            }
            ExprKind::Parenthesised(inner) => self.expression(scope, inner, hint, depth + 1),
            ExprKind::Not(inner) => Ok(!condition(inner)?),
            ExprKind::Negate(inner) => {
                let inner = self.typed(scope, inner, &Type::Number, depth + 1)?;
                self.bounded(scope, Expr::Int(0).apply(system::Operator::Subtract, inner), span)
            }
            ExprKind::If(..) => self.cases(scope, expr, hint, depth + 1),
            ExprKind::Binary(left, Operator::Implies, right) => match condition(left)? {
                Expr::Bool(false) => Ok(Expr::TRUE),
                Expr::Bool(true) => condition(right),
                left => Ok(Expr::Any(vec![!left, condition(right)?])),
            },
            ExprKind::Binary(_, joint @ (Operator::And | Operator::Or), _) => {
                let (first, rest) = chain(scope, expr, |operator| operator == joint);
                let operands = std::iter::once(first).chain(rest.map(|(_, operand)| operand));
                connect(operands.map(condition), joint == Operator::Or)
            }
            ExprKind::Binary(left, operator, right) => match comparison(operator) {
                Some(comparison) => self.comparison(scope, [left, right], comparison, depth + 1),
                None => self.calculation(scope, expr, depth + 1),
            },
        }
    }

    fn comparison(
        &self,
        scope: &Scope<'a>,
        operands: [ExprId; 2],
        comparison: Comparison,
        depth: usize,
    ) -> Fallible<Expr> {
        if !matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            let [left, right] = operands.map(|it| self.typed(scope, it, &Type::Number, depth));
            return Ok(left?.compare(comparison, right?));
        }
        let operands = self.names.typed_first(scope.place(false).source, operands);
        let first = self.expression(scope, operands[0], None, depth)?;
        let second = self.typed(scope, operands[1], &Type::of(&first), depth)?;
        Ok(first.compare(comparison, second))
    }

    fn calculation(&self, scope: &Scope<'a>, expr: ExprId, depth: usize) -> Fallible<Expr> {
        let (first, rest) = chain(scope, expr, |operator| arithmetic(operator).is_some());
        let mut result = self.typed(scope, first, &Type::Number, depth)?;
        for (operator, operand) in rest.filter_map(|(it, operand)| Some((arithmetic(it)?, operand)))
        {
            let right = self.typed(scope, operand, &Type::Number, depth)?;
            if operator.divides() && right == Expr::Int(0) {
                return Err(self.bad_arithmetic(
                    scope,
                    scope.expr_span(operand),
                    "division by zero",
                ));
            }
            result = result.apply(operator, right);
        }
        self.bounded(scope, result, scope.expr_span(expr))
    }

    fn bounded(&self, scope: &Scope, number: Expr, span: Span) -> Fallible<Expr> {
        match number.bounds() {
            Some(_) => Ok(number),
            None if number.slots().is_empty() => Err(self.overflow(scope, span)),
            None => Err(self.bad_arithmetic(scope, span, "this number may not fit in 64 bits")),
        }
    }

    /// A branch that a constant rules out is not looked at, so `if i > 1 then M[i - 1].n else 0` is safe.
    fn cases(
        &self,
        scope: &Scope<'a>,
        mut expr: ExprId,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (mut cases, mut wanted) = (Vec::new(), hint.cloned());
        let mut branch = |value: ExprId| {
            let found = match &wanted {
                Some(wanted) => self.typed(scope, value, wanted, depth)?,
                None => self.expression(scope, value, None, depth)?,
            };
            wanted = Some(Type::of(&found));
            Ok(found)
        };
        while let ExprKind::If(condition, first, second) = scope.tree[expr].kind {
            expr = second;
            match self.typed(scope, condition, &Type::Condition, depth)? {
                Expr::Bool(false) => {}
                Expr::Bool(true) => return Ok(Expr::cases(cases, branch(first)?)),
                condition => cases.push((condition, branch(first)?)),
            }
            self.report.charge(Quantity::Tests, cases.len().min(1), scope.expr_span(condition))?;
        }
        Ok(Expr::cases(cases, branch(expr)?))
    }

    fn overflow(&self, scope: &Scope, span: Span) -> Failed {
        self.bad_arithmetic(scope, span, "this number does not fit in 64 bits")
    }

    fn bad_arithmetic(&self, scope: &Scope, span: Span, message: &str) -> Failed {
        self.report.add(ARITHMETIC, span, |error| scope.explain(error(message.into())))
    }
}

/// Stops at an operand that settles the matter, so `i > 1 and M[i - 1].idle` is safe. Goes on after
/// one that fails, so as to report the others too.
fn connect(operands: impl Iterator<Item = Fallible<Expr>>, is_any: bool) -> Fallible<Expr> {
    let mut result = Ok(());
    let operands =
        operands.filter_map(|operand| operand.map_err(|failed| result = Err(failed)).ok());
    let joined = if is_any { Expr::any(operands) } else { Expr::all(operands) };
    result.map(|()| joined)
}
