//! Lists, sets, dictionaries, tuples and strings.

use std::rc::Rc;

use super::{Context, Evaluator, Value, mismatch, no_value};
use crate::diagnostics::Span;
use crate::formats::read::cif::syntax::tree::{Expression, Form};
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::system::Expr;

impl Evaluator<'_> {
    pub(super) fn contains(&self, whole: &Value, element: &Value, span: Span) -> Fallible<Expr> {
        let is_it = |item| self.equal(element, item, span);
        let each: Fallible<Vec<_>> = match whole {
            Value::List(items) | Value::Set(items) => items.iter().map(is_it).collect(),
            Value::Dictionary(pairs) => pairs.iter().map(|(key, _)| is_it(key)).collect(),
            other => Err(mismatch(span, "a list, a set or a dictionary", other)),
        };
        each.map(Expr::any)
    }

    pub(super) fn is_subset(&self, a: &[Value], b: &Rc<[Value]>, span: Span) -> Fallible<Expr> {
        let each = a.iter().map(|element| self.contains(&Value::Set(b.clone()), element, span));
        each.collect::<Fallible<Vec<_>>>().map(Expr::all)
    }

    /// The elements of a set, or the pairs of a dictionary as tuples.
    pub(super) fn entries(&self, whole: &Value, span: Span) -> Fallible<Rc<[Value]>> {
        match whole {
            Value::Set(items) => Ok(items.clone()),
            Value::Dictionary(pairs) => {
                self.scopes.charge(pairs.len(), span)?;
                Ok(pairs.iter().cloned().map(|(key, value)| Value::tuple([key, value])).collect())
            }
            other => Err(mismatch(span, "a set", other)),
        }
    }

    /// Whether `whole` has the element, where the shape of a result depends on that.
    pub(super) fn has(&self, whole: &Value, element: &Value, span: Span) -> Fallible<bool> {
        let truth = self.contains(whole, element, span)?.constant();
        Ok(truth.ok_or_else(|| unsupported(span, "a container whose size depends on the state"))?
            != 0)
    }

    /// The items for whose `key` it is `wanted` that `other` has it.
    fn select<T: Clone>(
        &self,
        items: &[T],
        key: fn(&T) -> &Value,
        (other, wanted): (&Value, bool),
        span: Span,
    ) -> Fallible<Vec<T>> {
        self.scopes.charge(items.len(), span)?;
        let kept = items.iter().filter_map(|item| match self.has(other, key(item), span) {
            Ok(has) => (has == wanted).then(|| Ok(item.clone())),
            Err(error) => Some(Err(error)),
        });
        kept.collect()
    }

    /// The binary operators whose operands are containers.
    pub fn combine(
        &self,
        symbol: &str,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Fallible<Value> {
        use Value::{Dictionary, List, Set, Text};
        let joined = |a: &[Value], b: &[Value]| {
            self.scopes.charge(a.len() + b.len(), span).map(|()| [a, b].concat().into())
        };
        Ok(match (symbol, left, right) {
            ("+", Text(a), Text(b)) => self.text(&format!("{a}{b}"), span)?,
            ("+", List(a), List(b)) => List(joined(a, b)?),
            ("or", Set(a), Set(b)) => Set(joined(a, b)?),
            ("sub", Set(a), Set(b)) => Value::Bool(self.is_subset(a, b, span)?),
            ("and" | "-", Set(a), Set(_)) => {
                Set(self.select(a, |it| it, (right, symbol == "and"), span)?.into())
            }
            ("-", Dictionary(a), _) => {
                Dictionary(self.select(a, |it| &it.0, (right, false), span)?.into())
            }
            ("+", Dictionary(a), Dictionary(b)) => {
                self.scopes.charge(b.len(), span)?;
                let kept = self.select(a, |it| &it.0, (right, false), span)?;
                Dictionary([&kept[..], b].concat().into())
            }
            _ => {
                let (left, right) = (left.describe(), right.describe());
                let message = format!("`{symbol}` does not apply to {left} and {right}");
                return Err(malformed(span, message));
            }
        })
    }

    pub fn projection(
        &self,
        whole: &Expression,
        index: &Expression,
        context: Context,
    ) -> Fallible<Value> {
        let (span, value) = (index.span, self.value(whole, context)?);
        if let (Value::Tuple(items, fields), Form::Reference(path)) = (&value, &index.form)
            && let Some(at) = fields.iter().position(|field| *field == path.text)
        {
            return Ok(items[at].clone());
        }
        let index = self.value(index, context)?.shared();
        let mut cases = Vec::new();
        match (&value, &index) {
            (Value::Dictionary(pairs), _) => {
                for (key, value) in pairs.iter() {
                    cases.push((self.equal(&index, key, span)?, value.clone()));
                }
            }
            (Value::List(items) | Value::Tuple(items, _), &Value::Int(Expr::Int(at))) => {
                return Ok(items[position(at, items.len(), span)?].clone());
            }
            (Value::Text(text), &Value::Int(Expr::Int(at))) => {
                self.scopes.charge_name(text, span)?;
                let letters: Vec<_> = text.chars().collect();
                return self.text(&letters[position(at, letters.len(), span)?].to_string(), span);
            }
            (Value::List(items), Value::Int(index)) => {
                let (length, (low, high)) =
                    (items.len() as i64, index.bounds().unwrap_or_default());
                self.scopes.charge(items.len(), span)?;
                for at in low.max(-length)..=high.min(length - 1) {
                    let item = items[position(at, items.len(), span)?].clone();
                    cases.push((index.clone().equals(Expr::Int(at)), item));
                }
                if let Some((last, _)) =
                    cases.last_mut().filter(|_| -length <= low && high < length)
                {
                    *last = Expr::TRUE;
                }
            }
            (Value::Text(_), Value::Int(_)) => {
                return Err(unsupported(span, "a string that depends on the state"));
            }
            (Value::List(_) | Value::Tuple(..) | Value::Text(_), _) => {
                return Err(mismatch(span, "a constant `int`", &index));
            }
            _ => return Err(mismatch(whole.span, "a container", &value)),
        }
        self.choose(cases, None, span)
    }

    pub(super) fn slice(
        &self,
        whole: &Expression,
        ends: &[Option<Expression>; 2],
        context: Context<'_>,
    ) -> Fallible<Value> {
        let range = |length: usize| -> Fallible<_> {
            self.scopes.charge(length, whole.span)?;
            let end = |end: &Option<Expression>, default| -> Fallible<usize> {
                let Some(end) = end else { return Ok(default) };
                let (at, length) = (self.constant(end, context)?, length as i64);
                Ok(if at < 0 { at + length } else { at }.clamp(0, length) as usize)
            };
            let (from, to) = (end(&ends[0], 0)?, end(&ends[1], length)?);
            Ok(from..to.max(from))
        };
        match self.value(whole, context)? {
            Value::List(items) => Ok(Value::List(items[range(items.len())?].into())),
            Value::Text(text) => {
                let letters: Vec<_> = text.chars().collect();
                self.text(&String::from_iter(&letters[range(letters.len())?]), whole.span)
            }
            other => Err(mismatch(whole.span, "a list or a string", &other)),
        }
    }
}

/// A negative index counts from the end.
pub(super) fn position(index: i64, length: usize, span: Span) -> Fallible<usize> {
    let at = usize::try_from(if index < 0 { index + length as i64 } else { index });
    at.ok().filter(|&at| at < length).ok_or_else(|| no_value(span, "the index is out of range"))
}
