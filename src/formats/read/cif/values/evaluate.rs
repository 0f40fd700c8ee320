//! The value of an expression.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Value, mismatch};
use crate::diagnostics::Span;
use crate::formats::read::cif::scopes::{ScopeId, Scopes};
use crate::formats::read::cif::syntax::tree::{Expression, Form, Word};
use crate::formats::read::source::{Fallible, malformed, too_complex, too_deep, unsupported};
use crate::system::{Expr, MAX_DEPTH};

/// How deep expressions may nest, through the names that they use. What is left of [`MAX_DEPTH`] is
/// for the operators that monitors, channels and updates put around them.
const MAX_LEVELS: usize = MAX_DEPTH - 140;

/// One declaration in one instance.
pub(super) type Key = (ScopeId, *const Word);

pub struct Evaluator<'t> {
    pub scopes: &'t Scopes<'t>,
    /// For each scope, its place among the document's automata.
    pub automata: Vec<Option<usize>>,
    /// The variables, and the constants so far. `None` for one that is being computed.
    pub(super) known: RefCell<FxHashMap<Key, Option<Fallible<Value>>>>,
    level: Cell<usize>,
}

/// Where an expression stands.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub scope: ScopeId,
    /// What `?` is, or why it is not supported.
    pub received: Option<&'a Fallible<Value>>,
}

impl From<ScopeId> for Context<'_> {
    fn from(scope: ScopeId) -> Self {
        Self { scope, received: None }
    }
}

impl<'t> Evaluator<'t> {
    pub fn new(scopes: &'t Scopes<'t>, automata: Vec<Option<usize>>) -> Self {
        Self { scopes, automata, known: RefCell::default(), level: Cell::new(0) }
    }

    /// The condition that all of the predicates hold.
    pub fn all(&self, predicates: &[Expression], context: Context<'_>) -> Fallible<Expr> {
        let each = predicates.iter().map(|predicate| self.condition(predicate, context));
        Ok(Expr::all(each.collect::<Fallible<Vec<_>>>()?))
    }

    pub fn condition(&self, predicate: &Expression, context: Context<'_>) -> Fallible<Expr> {
        self.value(predicate, context)?.condition(predicate.span)
    }

    pub fn value(&self, expression: &Expression, context: Context<'_>) -> Fallible<Value> {
        let value = self.nested(expression.span, || self.compute(expression, context))?;
        check_limits(&value, expression.span).map(|()| value)
    }

    /// Every recursion of the evaluator goes through here.
    pub(super) fn nested<T>(&self, span: Span, task: impl FnOnce() -> Fallible<T>) -> Fallible<T> {
        self.scopes.charge(1, span)?;
        if self.level.get() == MAX_LEVELS {
            let message = format!("this nests more than {MAX_LEVELS} deep, or depends on itself");
            return Err(too_complex(span, message));
        }
        self.level.set(self.level.get() + 1);
        let result = task();
        self.level.set(self.level.get() - 1);
        result
    }

    pub(super) fn constant(&self, expression: &Expression, context: Context<'_>) -> Fallible<i64> {
        match self.value(expression, context)? {
            Value::Int(Expr::Int(number)) => Ok(number),
            Value::Int(_) => Err(unsupported(expression.span, "a bound that is not a constant")),
            other => Err(mismatch(expression.span, "an `int`", &other)),
        }
    }

    fn compute(&self, expression: &Expression, context: Context<'_>) -> Fallible<Value> {
        let span = expression.span;
        match &expression.form {
            Form::Bool(truth) => Ok(Value::Bool(Expr::Bool(*truth))),
            Form::Int(number) => Ok(Value::number(*number)),
            Form::Real(number) => Ok(Value::Real(*number)),
            Form::Text(text) => self.text(text, span),
            Form::Reference(path) => self.reference(path, context.scope),
            Form::Received => context.received.cloned().unwrap_or_else(|| {
                let message = "`?` has a value only in the updates of an edge that receives one";
                Err(malformed(span, message))
            }),
            Form::OwnAutomaton => Err(unsupported(span, "`self` as a value")),
            Form::Unary(operator, operand) => self.unary(operator, operand, context),
            Form::Chain(first, rest) => self.chain(first, rest, context),
            Form::Call(function, arguments) => self.call(function, arguments, context, span),
            Form::Apply(function, arguments) => self.apply(function, arguments, context, span),
            Form::Projection(pair) => self.projection(&pair[0], &pair[1], context),
            Form::Slice(whole, ends) => self.slice(whole, ends, context),
            Form::Cast(cast) => self.cast(&cast.0, &cast.1, context),
            Form::List(items) => self.items(items, context).map(Value::List),
            Form::Set(items) => self.items(items, context).map(Value::Set),
            Form::Tuple(items) => self.items(items, context).map(Value::tuple),
            Form::Dictionary(pairs) => self.dictionary(pairs, context),
            Form::If(branches, otherwise) => self.conditional(branches, otherwise, context, span),
            Form::Switch(subject, cases, otherwise) => {
                self.switch(subject, cases, otherwise.as_deref(), context, span)
            }
            Form::Unsupported(construct) => Err(unsupported(span, construct)),
        }
    }

    pub(super) fn text(&self, text: &str, span: Span) -> Fallible<Value> {
        self.scopes.charge_name(text, span).map(|()| Value::Text(text.into()))
    }

    pub(super) fn items(&self, items: &[Expression], context: Context) -> Fallible<Rc<[Value]>> {
        items.iter().map(|item| self.value(item, context).map(Value::shared)).collect()
    }

    fn dictionary(&self, pairs: &[(Expression, Expression)], at: Context<'_>) -> Fallible<Value> {
        let pair = |(key, value): &(_, _)| {
            Ok((self.value(key, at)?.shared(), self.value(value, at)?.shared()))
        };
        pairs.iter().map(pair).collect::<Fallible<_>>().map(Value::Dictionary)
    }
}

pub(super) fn check_limits(value: &Value, span: Span) -> Fallible<()> {
    match value.expr() {
        Some(expr) if expr.depth() > MAX_LEVELS => Err(too_deep(span, MAX_LEVELS)),
        Some(expr) if expr.bounds().is_none() => {
            Err(too_complex(span, "this number may not fit in 64 bits"))
        }
        _ => Ok(()),
    }
}
