//! Turns CIF's predicates into conditions on states, with the constants folded away.

use std::ops::Not;

use super::scopes::{ScopeId, Scopes, Symbol};
use super::tree::{Expression, Predicate};
use crate::diagnostics::Span;
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::system::Expr;

pub struct Translator<'a> {
    pub scopes: &'a Scopes<'a>,
    /// For each scope, its place among the document's automata.
    pub automata: Vec<Option<usize>>,
}

impl Translator<'_> {
    /// The condition that all of the predicates hold.
    pub fn all(&self, predicates: &[Predicate], scope: ScopeId) -> Fallible<Expr> {
        let each = predicates.iter().map(|predicate| self.one(predicate, scope));
        Ok(Expr::all(each.collect::<Fallible<Vec<_>>>()?))
    }

    pub fn one(&self, predicate: &Predicate, scope: ScopeId) -> Fallible<Expr> {
        self.translate(&predicate.expression, scope, predicate.span, 0)
    }

    fn translate(
        &self,
        expression: &Expression,
        scope: ScopeId,
        span: Span,
        depth: usize,
    ) -> Fallible<Expr> {
        self.scopes.charge(1, span)?;
        if depth > MAX_NESTING {
            let message = format!("this nests more than {MAX_NESTING} deep, or depends on itself");
            return Err(too_complex(span, message));
        }
        let inner = |expression| self.translate(expression, scope, span, depth + 1);
        Ok(match expression {
            Expression::Constant(value) => Expr::Bool(*value),
            Expression::Not(operand) => Expr::not(inner(operand)?),
            Expression::All(list) => {
                Expr::all(list.iter().map(inner).collect::<Fallible<Vec<_>>>()?)
            }
            Expression::Any(list) => {
                Expr::any(list.iter().map(inner).collect::<Fallible<Vec<_>>>()?)
            }
            Expression::Equal(pair) => {
                let (left, right) = (inner(&pair[0])?, inner(&pair[1])?);
                let neither = Expr::all([
                    Expr::not(self.copy(&left, span)?),
                    Expr::not(self.copy(&right, span)?),
                ]);
                Expr::any([Expr::all([left, right]), neither])
            }
            Expression::If(branches, otherwise) => {
                let (mut cases, mut earlier) = (Vec::new(), Expr::Bool(true));
                for (guard, value) in branches {
                    let guard = inner(guard)?;
                    cases.push(Expr::all([
                        self.copy(&earlier, span)?,
                        self.copy(&guard, span)?,
                        inner(value)?,
                    ]));
                    earlier = Expr::all([earlier, Expr::not(guard)]);
                }
                cases.push(Expr::all([earlier, inner(otherwise)?]));
                Expr::any(cases)
            }
            Expression::Reference(path) => match self.scopes.resolve(path, scope)? {
                Symbol::Value(value, scope) => self.translate(value, scope, span, depth + 1)?,
                Symbol::Location(scope, state) => match self.automata[scope] {
                    Some(automaton) => {
                        let count =
                            self.scopes.all[scope].automaton().map_or(0, |it| it.locations.len());
                        Expr::in_state(automaton, state as u32, count as u32)
                    }
                    None => {
                        return Err(unsupported(path.span, "a condition on a stored supervisor"));
                    }
                },
                _ => {
                    return Err(malformed(
                        path.span,
                        "this is not a location or a Boolean variable",
                    ));
                }
            },
        })
    }

    pub fn copy(&self, condition: &Expr, span: Span) -> Fallible<Expr> {
        self.scopes.charge(condition.size(), span)?;
        Ok(condition.clone())
    }
}
