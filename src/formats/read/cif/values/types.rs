//! Declared types, and casts between them.

use std::rc::Rc;
use std::sync::Arc;

use super::{Context, Evaluator, Value, mismatch, no_value};
use crate::diagnostics::Span;
use crate::formats::read::cif::scopes::{ScopeId, Symbol};
use crate::formats::read::cif::syntax::tree::{self, Expression, Member, Shape};
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::system::{Domain, Expr};

pub enum Type {
    Void,
    /// What a variable can have.
    Finite(Domain),
    /// Without a range.
    Int,
    Real,
    Text,
    List(Box<Type>),
    Set(Box<Type>),
    Dictionary(Box<[Type; 2]>),
    Tuple(Vec<Type>, Rc<[String]>),
}

impl Type {
    pub fn describe(&self) -> String {
        match self {
            Self::Void => "no value".into(),
            Self::Finite(domain) => Value::of(domain, Expr::Undefined).describe(),
            Self::Int => "an `int`".into(),
            Self::Real => "a `real`".into(),
            Self::Text => "a `string`".into(),
            Self::List(_) => "a list".into(),
            Self::Set(_) => "a set".into(),
            Self::Dictionary(_) => "a dictionary".into(),
            Self::Tuple(fields, _) => format!("a tuple of {}", fields.len()),
        }
    }
}

impl Evaluator<'_> {
    pub fn data_type(&self, written: &tree::Type, scope: ScopeId) -> Fallible<Type> {
        let inner = |written| self.data_type(written, scope);
        self.nested(written.span, || {
            Ok(match &written.shape {
                Shape::Void => Type::Void,
                Shape::Bool => Type::Finite(Domain::Bool),
                Shape::Int(None) => Type::Int,
                Shape::Int(Some(ends)) => {
                    let [low, high] = [0, 1].map(|at| self.constant(&ends[at], scope.into()));
                    match (low?, high?) {
                        (low, high) if low <= high => Type::Finite(Domain::Range(low, high)),
                        _ => return Err(malformed(written.span, "this range is empty")),
                    }
                }
                Shape::Real => Type::Real,
                Shape::Text => Type::Text,
                Shape::List(element) => Type::List(Box::new(inner(element)?)),
                Shape::Set(element) => Type::Set(Box::new(inner(element)?)),
                Shape::Dictionary(pair) => {
                    Type::Dictionary(Box::new([inner(&pair[0])?, inner(&pair[1])?]))
                }
                Shape::Tuple(groups) => {
                    let fields =
                        groups.iter().flat_map(|(it, all)| all.iter().map(move |name| (it, name)));
                    let types = fields.clone().map(|(it, _)| inner(it)).collect::<Fallible<_>>()?;
                    Type::Tuple(types, fields.map(|(_, name)| name.text.clone()).collect())
                }
                Shape::Named(path) => match self.scopes.resolve(path, scope)? {
                    Symbol::Data(_, Member::Type(meant), scope) => self.data_type(meant, scope)?,
                    Symbol::Enumeration(index) => {
                        Type::Finite(Domain::Enum(Arc::clone(&self.scopes.enumerations[index])))
                    }
                    _ => return Err(malformed(path.span, "this is not a type")),
                },
                Shape::Unsupported(construct) => return Err(unsupported(written.span, construct)),
            })
        })
    }

    /// Checks that a value has a type, and gives its tuples the names of their fields.
    pub fn conform(&self, value: Value, wanted: &Type, span: Span) -> Fallible<Value> {
        self.scopes.charge(1, span)?;
        let one = |value: &Value, wanted| self.conform(value.clone(), wanted, span);
        let each = |items: &[Value], wanted| -> Fallible<_> {
            items.iter().map(|item| one(item, wanted)).collect()
        };
        Ok(match (value, wanted) {
            (value, Type::Finite(domain)) => Value::of(domain, value.for_domain(domain, span)?),
            (value @ Value::Int(_), Type::Int)
            | (value @ Value::Real(_), Type::Real)
            | (value @ Value::Text(_), Type::Text) => value,
            (Value::List(items), Type::List(element)) => Value::List(each(&items, element)?),
            (Value::Set(items), Type::Set(element)) => Value::Set(each(&items, element)?),
            (Value::Dictionary(pairs), Type::Dictionary(types)) => {
                let pair =
                    |(key, value): &(_, _)| Ok((one(key, &types[0])?, one(value, &types[1])?));
                Value::Dictionary(pairs.iter().map(pair).collect::<Fallible<_>>()?)
            }
            (Value::Tuple(items, _), Type::Tuple(types, names)) if items.len() == types.len() => {
                let fields = items.iter().zip(types).map(|(item, wanted)| one(item, wanted));
                Value::Tuple(fields.collect::<Fallible<_>>()?, names.clone())
            }
            // Only its type tells an empty dictionary from an empty set.
            (Value::Set(items), Type::Dictionary(_)) if items.is_empty() => {
                Value::Dictionary(Rc::default())
            }
            (other, _) => return Err(mismatch(span, &wanted.describe(), &other)),
        })
    }

    pub fn cast(&self, target: &tree::Type, operand: &Expression, at: Context) -> Fallible<Value> {
        let (span, target) = (operand.span, self.data_type(target, at.scope)?);
        if self.automaton(operand, at)?.is_some() {
            return Err(unsupported(span, "the name of a location as a string"));
        }
        let unreadable = || no_value(span, "the string does not spell a value of that type");
        match (self.value(operand, at)?, &target) {
            (value @ Value::Int(_), Type::Real) => value.real(span).map(Value::Real),
            (Value::Int(Expr::Int(number)), Type::Text) => self.text(&number.to_string(), span),
            (Value::Bool(Expr::Bool(truth)), Type::Text) => self.text(&truth.to_string(), span),
            (Value::Int(_) | Value::Bool(_) | Value::Real(_), Type::Text) => {
                Err(unsupported(span, "a variable or a `real` as a string"))
            }
            (Value::Text(text), Type::Int | Type::Finite(Domain::Range(..))) => {
                text.parse().map(Value::number).map_err(|_| unreadable())
            }
            (Value::Text(text), Type::Real) => {
                text.parse().map(Value::Real).map_err(|_| unreadable())
            }
            (Value::Text(text), Type::Finite(Domain::Bool)) => {
                text.parse().map(|truth| Value::Bool(Expr::Bool(truth))).map_err(|_| unreadable())
            }
            (value, _) => self.conform(value, &target, span),
        }
    }
}
