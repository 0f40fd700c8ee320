//! Checks CIF's expressions, and computes as much of them as is constant.
//!
//! Truth values, integers and literals may depend on the state, and become an [`Expr`]. So may the
//! elements of a container, but not its shape. Reals and strings must be constants.

mod choices;
mod containers;
mod evaluate;
mod library;
mod nodes;
mod operators;
mod symbols;
mod types;

use std::rc::Rc;
use std::sync::Arc;

pub use evaluate::{Context, Evaluator};
pub use types::Type;

use crate::diagnostics::catalogue::formats::UNSUPPORTED_CONSTRUCT;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::conditions::shared;
use crate::formats::read::source::{Fallible, malformed};
use crate::system::{Domain, Enumeration, Expr};

#[derive(Clone)]
pub enum Value {
    Bool(Expr),
    Int(Expr),
    Enum(Arc<Enumeration>, Expr),
    Real(f64),
    Text(Rc<str>),
    List(Rc<[Value]>),
    /// May hold an element more than once.
    Set(Rc<[Value]>),
    Dictionary(Rc<[(Value, Value)]>),
    /// With the names of its fields, once a declaration has given it some.
    Tuple(Rc<[Value]>, Rc<[String]>),
}

impl Value {
    pub fn of(domain: &Domain, expr: Expr) -> Self {
        match domain {
            Domain::Bool => Self::Bool(expr),
            Domain::Range(..) => Self::Int(expr),
            Domain::Enum(enumeration) => Self::Enum(enumeration.clone(), expr),
        }
    }

    fn number(number: i64) -> Self {
        Self::Int(Expr::Int(number))
    }

    fn tuple(items: impl Into<Rc<[Self]>>) -> Self {
        Self::Tuple(items.into(), Rc::default())
    }

    pub fn condition(self, span: Span) -> Fallible<Expr> {
        match self {
            Self::Bool(expr) => Ok(expr),
            other => Err(mismatch(span, "a `bool`", &other)),
        }
    }

    /// As a value for a variable of `domain`, though perhaps outside its range.
    pub fn for_domain(self, domain: &Domain, span: Span) -> Fallible<Expr> {
        match (self, domain) {
            (Self::Bool(expr), Domain::Bool) | (Self::Int(expr), Domain::Range(..)) => Ok(expr),
            (Self::Enum(own, expr), Domain::Enum(wanted)) if Arc::ptr_eq(&own, wanted) => Ok(expr),
            (other, _) => {
                Err(mismatch(span, &Self::of(domain, Expr::Undefined).describe(), &other))
            }
        }
    }

    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Bool(expr) | Self::Int(expr) | Self::Enum(_, expr) => Some(expr),
            _ => None,
        }
    }

    /// A value of the same type. Containers, reals and strings stay as they are.
    fn map_expr(self, map: impl FnOnce(Expr) -> Expr) -> Self {
        match self {
            Self::Bool(expr) => Self::Bool(map(expr)),
            Self::Int(expr) => Self::Int(map(expr)),
            Self::Enum(enumeration, expr) => Self::Enum(enumeration, map(expr)),
            other => other,
        }
    }

    /// The same value, cheap to copy.
    pub fn shared(self) -> Self {
        self.map_expr(shared)
    }

    fn describe(&self) -> String {
        match self {
            Self::Bool(_) => "a `bool`".into(),
            Self::Int(_) => "an `int`".into(),
            Self::Enum(enumeration, _) => format!("a value of `{}`", enumeration.name),
            Self::Real(_) => "a `real`".into(),
            Self::Text(_) => "a `string`".into(),
            Self::List(_) => "a list".into(),
            Self::Set(_) => "a set".into(),
            Self::Dictionary(_) => "a dictionary".into(),
            Self::Tuple(items, _) => format!("a tuple of {}", items.len()),
        }
    }
}

fn mismatch(span: Span, wanted: &str, found: &Value) -> Box<Diagnostic> {
    malformed(span, format!("expected {wanted}, found {}", found.describe()))
}

/// For what is valid CIF, and would be an error only once it is evaluated.
fn no_value(span: Span, why: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(UNSUPPORTED_CONSTRUCT, span, format!("this has no value: {why}")))
}
