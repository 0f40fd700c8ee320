//! `if` and `switch`.

use std::rc::Rc;

use super::{Context, Evaluator, Value, mismatch, no_value, shared};
use crate::automata::Budget;
use crate::diagnostics::Span;
use crate::diagnostics::catalogue::formats::UNSUPPORTED_CONSTRUCT;
use crate::formats::read::cif::scopes::{ScopeId, Symbol};
use crate::formats::read::cif::syntax::tree::{Expression, Form};
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::system::{Expr, satisfy};
use crate::thresholds::Allowance;

impl Evaluator<'_> {
    pub(super) fn conditional(
        &self,
        branches: &[(Vec<Expression>, Expression)],
        otherwise: &Expression,
        context: Context<'_>,
        span: Span,
    ) -> Fallible<Value> {
        let guarded =
            branches.iter().map(|(guards, value)| Ok((self.all(guards, context)?, value)));
        let cases = guarded.chain([Ok((Expr::TRUE, otherwise))]).collect::<Fallible<_>>()?;
        self.branches(cases, context, span)
    }

    pub(super) fn switch(
        &self,
        subject: &Expression,
        written: &[(Expression, Expression)],
        otherwise: Option<&Expression>,
        context: Context<'_>,
        span: Span,
    ) -> Fallible<Value> {
        let mut cases = Vec::new();
        if let Some(automaton) = self.automaton(subject, context)? {
            for (key, value) in written {
                let Form::Reference(path) = &key.form else {
                    return Err(malformed(key.span, "expected the name of a location"));
                };
                let location = self.scopes.all[automaton].location(&path.text, key.span)?;
                cases.push((self.in_location(automaton, location, key.span)?, value));
            }
        } else {
            let subject = self.value(subject, context)?.shared();
            for (key, value) in written {
                cases.push((self.equal(&subject, &self.value(key, context)?, key.span)?, value));
            }
        }
        cases.extend(otherwise.map(|value| (Expr::TRUE, value)));
        let (uncovered, budget) =
            (!Expr::any(cases.iter().map(|it| it.0.clone())), Budget::default());
        let gap = budget.within(Allowance::NeedlessCondition, || satisfy(&uncovered, &budget));
        self.scopes.charge(budget.spent() as usize / 256, span)?;
        match (gap, cases.last_mut()) {
            (Ok(None), Some((last, _))) => *last = Expr::TRUE,
            (Ok(Some(_)), _) => {
                self.scopes.irregular(span, "this `switch` lacks a case or an `else`")
            }
            _ => {}
        }
        self.branches(cases, context, span)
    }

    /// The automaton that an expression names, if it does.
    pub(super) fn automaton(&self, name: &Expression, at: Context) -> Fallible<Option<ScopeId>> {
        let scope = match &name.form {
            Form::OwnAutomaton => Some(at.scope),
            Form::Reference(path) => match self.scopes.resolve(path, at.scope)? {
                Symbol::Component(scope) => Some(scope),
                _ => None,
            },
            _ => None,
        };
        Ok(scope.filter(|&scope| self.scopes.all[scope].automaton().is_some()))
    }

    /// A branch that is never taken need not have a value.
    fn branches(
        &self,
        branches: Vec<(Expr, &Expression)>,
        context: Context<'_>,
        span: Span,
    ) -> Fallible<Value> {
        let (mut cases, mut is_settled) = (Vec::new(), false);
        for (condition, expression) in branches {
            let is_dead = is_settled || condition == Expr::FALSE;
            is_settled |= condition == Expr::TRUE;
            match self.value(expression, context) {
                Err(error) if is_dead && error.code == UNSUPPORTED_CONSTRUCT => {}
                value => cases.push((condition, value?)),
            }
        }
        self.choose(cases, None, span)
    }

    /// The value beside the first condition that holds, or else `otherwise`.
    pub fn choose(
        &self,
        mut cases: Vec<(Expr, Value)>,
        otherwise: Option<Value>,
        span: Span,
    ) -> Fallible<Value> {
        self.scopes.charge(cases.len(), span)?;
        cases.extend(otherwise.map(|value| (Expr::TRUE, value)));
        cases.retain(|(condition, _)| *condition != Expr::FALSE);
        let (condition, first) =
            cases.first().cloned().ok_or_else(|| no_value(span, "no case fits"))?;
        if condition == Expr::TRUE {
            return Ok(first);
        } else if let Some((_, other)) = cases.iter().find(|it| it.1.describe() != first.describe())
        {
            return Err(mismatch(span, &first.describe(), other));
        }
        match first {
            Value::Tuple(_, fields) => Ok(Value::Tuple(self.choose_items(cases, span)?, fields)),
            Value::List(_) => self.choose_items(cases, span).map(Value::List),
            Value::Set(_) => self.choose_items(cases, span).map(Value::Set),
            _ if first.expr().is_some() => {
                let exprs =
                    cases.into_iter().filter_map(|(test, it)| Some((test, it.expr()?.clone())));
                Ok(first.map_expr(|_| Expr::cases(exprs, Expr::Undefined)))
            }
            _ => Err(unsupported(span, format!("{} that depends on the state", first.describe()))),
        }
    }

    /// Chooses among containers of one size, element by element.
    fn choose_items(&self, cases: Vec<(Expr, Value)>, span: Span) -> Fallible<Rc<[Value]>> {
        let rows = cases.into_iter().filter_map(|(condition, value)| match value {
            Value::Tuple(items, _) | Value::List(items) | Value::Set(items) => {
                Some((shared(condition), items))
            }
            _ => None,
        });
        let rows: Vec<_> = rows.collect();
        let length = rows.first().map_or(0, |(_, items)| items.len());
        if rows.iter().any(|(_, items)| items.len() != length) {
            return Err(unsupported(span, "a container whose size depends on the state"));
        }
        let column = |at: usize| {
            rows.iter().map(|(test, items)| (test.clone(), items[at].clone())).collect()
        };
        let chosen = |at| {
            let value = self.choose(column(at), None, span)?.shared();
            super::evaluate::check_limits(&value, span).map(|()| value)
        };
        (0..length).map(chosen).collect()
    }
}
