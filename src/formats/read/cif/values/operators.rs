//! Unary and binary operators.

use std::sync::Arc;

use super::evaluate::check_limits;
use super::{Context, Evaluator, Value, mismatch, no_value};
use crate::diagnostics::Span;
use crate::formats::conditions::{negative, truncating, unequal};
use crate::formats::read::cif::syntax::tree::Expression;
use crate::formats::read::source::{Fallible, unsupported};
use crate::system::{Comparison, Expr, Operator};

impl Value {
    pub(super) fn real(&self, span: Span) -> Fallible<f64> {
        match *self {
            Self::Real(number) => Ok(number),
            Self::Int(Expr::Int(number)) => Ok(number as f64),
            Self::Int(_) => Err(unsupported(span, "arithmetic with reals on a variable")),
            _ => Err(mismatch(span, "a number", self)),
        }
    }

    pub(super) fn of_real(number: f64, span: Span) -> Fallible<Self> {
        let finite = number.is_finite().then_some(Self::Real(number));
        finite.ok_or_else(|| no_value(span, "it is no finite number"))
    }
}

impl Evaluator<'_> {
    pub fn unary(&self, operator: &str, operand: &Expression, at: Context<'_>) -> Fallible<Value> {
        Ok(match (operator, self.value(operand, at)?) {
            ("not", value) => Value::Bool(!value.condition(operand.span)?),
            ("-", Value::Int(number)) => Value::Int(negative(number)),
            ("-", value) => Value::Real(-value.real(operand.span)?),
            (_, value @ Value::Int(_)) => value,
            (_, value) => Value::Real(value.real(operand.span)?),
        })
    }

    pub(super) fn chain(
        &self,
        first: &Expression,
        rest: &[(&str, Expression)],
        context: Context<'_>,
    ) -> Fallible<Value> {
        let mut result = self.value(first, context)?;
        if let (Value::Bool(left), Some((junction @ ("and" | "or"), _))) = (&result, rest.first()) {
            let others = rest.iter().map(|(_, operand)| self.condition(operand, context));
            let all = [Ok(left.clone())].into_iter().chain(others).collect::<Fallible<Vec<_>>>()?;
            let joined = if *junction == "and" { Expr::all(all) } else { Expr::any(all) };
            return Ok(Value::Bool(joined));
        }
        for (operator, operand) in rest {
            let span = Span { end: operand.span.end, ..first.span };
            let right = self.value(operand, context)?;
            result = self.binary(operator, result, right, span)?;
            // The other operators can add a level each time.
            if !matches!(*operator, "+" | "-" | "*") {
                self.scopes.charge(result.expr().map_or(0, Expr::written_size) / 16, span)?;
                check_limits(&result, span)?;
            }
        }
        Ok(result)
    }

    fn binary(&self, operator: &str, left: Value, right: Value, span: Span) -> Fallible<Value> {
        use Value::{Bool, Int};
        let order = Comparison::from_symbol(operator);
        Ok(match (operator, left, right) {
            ("=>", a, b) => Bool(a.condition(span)?.implies(b.condition(span)?)),
            ("<=>", a, b) => Bool(a.condition(span)?.equals(b.condition(span)?)),
            ("=", a, b) => Bool(self.equal(&a, &b, span)?),
            ("!=", a, b) => Bool(unequal(self.equal(&a, &b, span)?)),
            ("in", element, whole) => Bool(self.contains(&whole, &element.shared(), span)?),
            (_, Int(a), Int(b)) if let Some(order) = order => Bool(a.compare(order, b)),
            (_, a, b) if let Some(order) = order => {
                let ordering = a.real(span)?.partial_cmp(&b.real(span)?);
                Bool(Expr::Bool(ordering.is_some_and(|it| order.holds(it as i64, 0))))
            }
            ("+" | "-" | "*", Int(a), Int(b)) if let Some(it) = Operator::from_symbol(operator) => {
                Int(a.apply(it, b))
            }
            ("div", Int(a), Int(b)) => Int(truncating(a, Operator::Divide, b)),
            ("mod", Int(a), Int(b)) => Int(truncating(a, Operator::Remainder, b)),
            ("div" | "mod", Int(_), other) | ("div" | "mod", other, _) => {
                return Err(mismatch(span, "an `int`", &other));
            }
            ("+" | "-" | "*" | "/", a @ (Int(_) | Value::Real(_)), b) => {
                let (a, b) = (a.real(span)?, b.real(span)?);
                let results = [("+", a + b), ("-", a - b), ("*", a * b)];
                let result = results.into_iter().find(|it| it.0 == operator);
                Value::of_real(result.map_or(a / b, |it| it.1), span)?
            }
            (_, left, right) => self.combine(operator, &left, &right, span)?,
        })
    }

    pub(super) fn equal(&self, left: &Value, right: &Value, span: Span) -> Fallible<Expr> {
        use Value::{Bool, Dictionary, Enum, Int, List, Real, Set, Text, Tuple};
        self.scopes.charge(1, span)?;
        Ok(match (left, right) {
            (Bool(a), Bool(b)) | (Int(a), Int(b)) => a.clone().equals(b.clone()),
            (Enum(own, a), Enum(other, b)) if Arc::ptr_eq(own, other) => {
                a.clone().equals(b.clone())
            }
            (Real(_) | Int(_), Real(_) | Int(_)) => {
                Expr::Bool(left.real(span)? == right.real(span)?)
            }
            (Text(a), Text(b)) => Expr::Bool(a == b),
            (List(a), List(b)) if a.len() != b.len() => Expr::FALSE,
            (List(a), List(b)) | (Tuple(a, _), Tuple(b, _)) if a.len() == b.len() => {
                let each = a.iter().zip(b.iter()).map(|(a, b)| self.equal(a, b, span));
                Expr::all(each.collect::<Fallible<Vec<_>>>()?)
            }
            (Set(_) | Dictionary(_), Set(_) | Dictionary(_)) => {
                let (a, b) = (self.entries(left, span)?, self.entries(right, span)?);
                Expr::all([self.is_subset(&a, &b, span)?, self.is_subset(&b, &a, span)?])
            }
            _ => return Err(mismatch(span, &left.describe(), right)),
        })
    }
}
