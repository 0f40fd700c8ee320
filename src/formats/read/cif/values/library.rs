//! CIF's standard functions.

use super::containers::position;
use super::{Context, Evaluator, Value, no_value};
use crate::diagnostics::Span;
use crate::formats::conditions::negative;
use crate::formats::read::cif::syntax::tree::Expression;
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::system::{Comparison, Expr, Operator};

const DISTRIBUTIONS: &str = "bernoulli beta binomial constant erlang exponential gamma geometric \
    lognormal normal poisson random triangle uniform weibull";

impl Evaluator<'_> {
    pub(super) fn call(
        &self,
        function: &str,
        arguments: &[Expression],
        context: Context<'_>,
        span: Span,
    ) -> Fallible<Value> {
        use Value::{Dictionary, Int, List, Set, Text};
        if function == "fmt" {
            return Err(unsupported(span, "the function `fmt`"));
        } else if DISTRIBUTIONS.split(' ').any(|name| name == function) {
            return Err(unsupported(span, format!("the stochastic distribution `{function}`")));
        }
        let below = |a: &Expr, b: &Expr| a.clone().compare(Comparison::Less, b.clone());
        let (arguments, zero) = (self.items(arguments, context)?, &Expr::Int(0));
        Ok(match (function, &arguments[..]) {
            ("abs", [Int(a)]) => {
                Int(Expr::cases([(below(a, zero), negative(a.clone()))], a.clone()))
            }
            ("min", [Int(a), Int(b)]) => Int(Expr::cases([(below(a, b), a.clone())], b.clone())),
            ("max", [Int(a), Int(b)]) => Int(Expr::cases([(below(a, b), b.clone())], a.clone())),
            ("sign", [Int(a)]) => {
                let signs = [(below(a, zero), Expr::Int(-1)), (below(zero, a), Expr::Int(1))];
                Int(Expr::cases(signs, Expr::Int(0)))
            }
            ("pow", [Int(base), Int(Expr::Int(exponent @ 0..64))]) => {
                let times = |power: Expr, _| power.apply(Operator::Multiply, base.clone());
                let power = (0..*exponent).fold(Expr::Int(1), times);
                // CIF's power is a real where an integer could overflow.
                match (power.bounds(), base) {
                    (None, Expr::Int(_)) => on_reals(function, &arguments, span)?,
                    _ => Int(power),
                }
            }
            ("floor" | "ceil" | "round", [number @ Int(_)]) => number.clone(),
            ("size" | "empty", [whole]) if let Some(size) = self.size(whole, span)? => {
                let is_empty = Value::Bool(Expr::Bool(size == 0));
                if function == "size" { Value::number(size as i64) } else { is_empty }
            }
            ("pop" | "del", [List(items), rest @ ..]) => {
                self.scopes.charge(items.len(), span)?;
                let (index, mut items) = match (function, rest) {
                    ("pop", []) => (0, items.to_vec()),
                    ("del", [Int(Expr::Int(index))]) => (*index, items.to_vec()),
                    _ => return Err(unsupported(span, format!("`{function}` at this index"))),
                };
                let (removed, rest) =
                    (items.remove(position(index, items.len(), span)?), List(items.into()));
                if function == "pop" { Value::tuple([removed, rest]) } else { rest }
            }
            (_, [List(_) | Set(_) | Dictionary(_) | Text(_), ..]) => {
                return Err(misuse(function, span));
            }
            _ => on_reals(function, &arguments, span)?,
        })
    }

    fn size(&self, whole: &Value, span: Span) -> Fallible<Option<usize>> {
        Ok(match whole {
            Value::Text(text) => Some(text.chars().count()),
            Value::List(items) => Some(items.len()),
            Value::Dictionary(pairs) => Some(pairs.len()),
            Value::Set(items) => {
                let mut distinct = 0;
                for (at, item) in items.iter().enumerate() {
                    distinct +=
                        usize::from(!self.has(&Value::Set(items[..at].into()), item, span)?);
                }
                Some(distinct)
            }
            _ => None,
        })
    }
}

fn misuse(function: &str, span: Span) -> Box<crate::diagnostics::Diagnostic> {
    malformed(span, format!("`{function}` does not take these arguments"))
}

fn on_reals(function: &str, arguments: &[Value], span: Span) -> Fallible<Value> {
    let numbers = arguments.iter().map(|it| it.real(span)).collect::<Fallible<Vec<_>>>()?;
    let result = match (function, &numbers[..]) {
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow", &[a, b]) => a.powf(b),
        ("scale", &[x, from, to, low, high]) => low + (x - from) / (to - from) * (high - low),
        (_, &[x]) => match function {
            "floor" => x.floor(),
            "ceil" => x.ceil(),
            // Halves go up, negative ones too.
            "round" => (x + 0.5).floor(),
            "sign" => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
            "abs" => x.abs(),
            "sqrt" => x.sqrt(),
            "cbrt" => x.cbrt(),
            "exp" => x.exp(),
            "ln" => x.ln(),
            "log" => x.log10(),
            "sin" => x.sin(),
            "cos" => x.cos(),
            "tan" => x.tan(),
            "asin" => x.asin(),
            "acos" => x.acos(),
            "atan" => x.atan(),
            "sinh" => x.sinh(),
            "cosh" => x.cosh(),
            "tanh" => x.tanh(),
            "asinh" => x.asinh(),
            "acosh" => x.acosh(),
            "atanh" => x.atanh(),
            _ => return Err(misuse(function, span)),
        },
        _ => return Err(misuse(function, span)),
    };
    match function {
        "floor" | "ceil" | "round" | "sign" if result.abs() > f64::from(i32::MAX) => {
            Err(no_value(span, "it is too large for an `int`"))
        }
        "floor" | "ceil" | "round" | "sign" => Ok(Value::number(result as i64)),
        _ => Value::of_real(result, span),
    }
}
