//! Reads expressions. An action such as `n += 1` is read as the condition `n' == n + 1`.

use std::sync::Arc;

use super::names::is_identifier;
use super::next_values::still_naming;
use super::reader::{Node, Reader};
use super::room::ITEM_COST;
use super::scope::{Scope, operands};
use super::terms::{Symbol, Term};
use crate::diagnostics::Span;
use crate::formats::conditions::{negative, shared, truncating, unequal};
use crate::formats::read::source::{Fallible, expected, malformed, overflow, unsupported};
use crate::formats::read::xml::{elements, tag};
use crate::system::{Comparison, Enumeration, Expr, Operator};

impl<'a> Reader<'a> {
    pub fn condition(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Expr> {
        let condition = self.term(node, scope, false)?.condition();
        let condition =
            condition.ok_or_else(|| malformed(scope.span(node), "this is not a condition"))?;
        Ok(still_naming(condition, &std::mem::take(&mut self.primed), &self.variables))
    }

    /// The members of a range, in order.
    pub fn range(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Vec<Term>> {
        let span = scope.span(node);
        match self.term(node, scope, false)? {
            Term::Interval(low, high) => {
                self.room.spend_on_range(low, high, span)?;
                Ok((low..=high).map(|value| Term::Number(Expr::Int(value))).collect())
            }
            Term::Set(set) => {
                self.room.spend_on_range(1, set.literals.len() as i64, span)?;
                let atom = |name: &String| Term::Symbol(Symbol::Atom(name.as_str().into()));
                Ok(set.literals.iter().map(atom).collect())
            }
            _ => Err(malformed(span, "this is not a range")),
        }
    }

    /// With `is_next`, its variables have their values after the step.
    pub fn term(&mut self, node: Node<'a>, scope: &Scope<'a>, is_next: bool) -> Fallible<Term> {
        self.room.spend(1, || scope.span(node))?;
        match tag(node) {
            "IntConstant" => {
                let (digits, span) = scope.xml.name(node, "Value")?;
                let number = digits.trim().parse().map_err(|_| expected(span, "a number", &digits));
                Ok(Term::Number(Expr::Int(number?)))
            }
            "UnaryExpression" => self.unary(node, scope, is_next),
            "BinaryExpression" => self.binary(node, scope, is_next),
            "FunctionCallExpression" => self.call(node, scope, is_next),
            "EnumSetExpression" => self.set(node, scope),
            _ if is_identifier(node) => self.look_up(node, scope, is_next),
            _ => Err(scope.xml.unsupported(node)),
        }
    }

    fn unary(&mut self, node: Node<'a>, scope: &Scope<'a>, is_next: bool) -> Fallible<Term> {
        let ((symbol, span), [operand]) =
            (scope.xml.name(node, "Operator")?, operands(node, scope)?);
        let operand = self.term(operand, scope, is_next || symbol == "'")?;
        let result = match symbol.as_str() {
            "'" if is_next => return Err(malformed(span, "a next value has no next value")),
            "'" => return Ok(operand),
            "!" => operand.condition().map(|it| !it),
            "-" => operand.number().map(negative),
            _ => return Err(unsupported(span, format!("the operator `{symbol}`"))),
        };
        numeric(result, &symbol, span)
    }

    fn binary(&mut self, node: Node<'a>, scope: &Scope<'a>, is_next: bool) -> Fallible<Term> {
        let (symbol, span) = scope.xml.name(node, "Operator")?;
        let [first, second] = operands(node, scope)?;
        let compound = symbol.strip_suffix('=').and_then(Operator::from_symbol);
        if symbol == "=" || compound.is_some() {
            let value = self.term(second, scope, is_next)?;
            return self.assignment(first, compound, value, scope).map(Term::Number);
        }
        let left = self.term(first, scope, is_next)?;
        let right = match (&left, second.attribute("Name")) {
            // In `Door == open` this is the state, even if a variable has that name too.
            (Term::Symbol(state @ Symbol::State(..)), Some(name))
                if tag(second) == "SimpleIdentifier"
                    && scope.index(name).is_none()
                    && state.atoms().contains(&name) =>
            {
                Term::Symbol(Symbol::Atom(name.into()))
            }
            _ => self.term(second, scope, is_next)?,
        };
        self.room.spend(cost_of_comparing(&left, &right), || span)?;
        apply(left, &symbol, right, span)
    }

    /// `target` may be a member of an array at a variable index. The others then keep their values.
    fn assignment(
        &mut self,
        target: Node<'a>,
        compound: Option<Operator>,
        value: Term,
        scope: &Scope<'a>,
    ) -> Fallible<Expr> {
        let span = scope.span(target);
        let mistyped = || malformed(span, "this cannot be assigned a value of that type");
        let names = if is_identifier(target) { self.names(target, scope, false)? } else { vec![] };
        let (mut chosen, mut equations) = (Vec::new(), Vec::new());
        for (condition, name) in names {
            let name = scope.absolute(&name.spelled());
            let both = self.variables.named(&name, false).zip(self.variables.named(&name, true));
            let Some((old, next)) = both else { continue };
            self.room.spend(value.size(), || span)?;
            let (old, next, mut new) =
                (Term::of_variable(old), Term::of_variable(next), value.clone());
            if let Some(operator) = compound {
                let (left, right) = old.clone().number().zip(new.number()).ok_or_else(mistyped)?;
                new = numeric(Some(truncating(left, operator, right)), "=", span)?;
            }
            let new = Term::cases(vec![(condition.clone(), new), (Expr::TRUE, old)]);
            let new = new.ok_or_else(mistyped)?;
            self.room.spend(cost_of_comparing(&next, &new), || span)?;
            equations.push(next.equals(new).ok_or_else(mistyped)?);
            chosen.push(condition);
        }
        if chosen.is_empty() {
            return Err(malformed(span, "only a declared variable can be assigned"));
        }
        Ok(Expr::all([Expr::any(chosen)].into_iter().chain(equations)))
    }

    fn call(&mut self, node: Node<'a>, scope: &Scope<'a>, is_next: bool) -> Fallible<Term> {
        let (name, span) = scope.xml.name(node, "FunctionName")?;
        let arguments = elements(node).map(|argument| self.term(argument, scope, is_next));
        let arguments: Vec<_> = arguments.collect::<Fallible<_>>()?;
        self.room.spend(arguments.iter().map(Term::size).sum(), || span)?;
        let extreme = |comparison| {
            let numbers = arguments.iter().map(|it| it.clone().number());
            let mut numbers: Vec<_> = numbers.collect::<Option<_>>()?;
            // Pairing them off keeps the result shallow.
            while numbers.len() > 1 {
                let pairs = numbers.chunks(2).map(|pair| match pair {
                    [a, b] => {
                        let (a, b) = (shared(a.clone()), shared(b.clone()));
                        Expr::cases([(a.clone().compare(comparison, b.clone()), a)], b)
                    }
                    _ => pair[0].clone(),
                });
                numbers = pairs.collect();
            }
            numbers.pop().map(Term::Number)
        };
        let result = match (name.trim_start_matches('\\'), arguments.as_slice()) {
            ("ite", [test, yes, no]) => (test.clone().condition())
                .and_then(|test| Term::cases(vec![(test, yes.clone()), (Expr::TRUE, no.clone())])),
            ("ite", _) => None,
            ("min", _) => extreme(Comparison::AtMost),
            ("max", _) => extreme(Comparison::AtLeast),
            _ => return Err(unsupported(span, format!("the function `{name}`"))),
        };
        result.ok_or_else(|| malformed(span, format!("`{name}` does not take these arguments")))
    }

    fn set(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Term> {
        let (mut literals, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for member in elements(node) {
            let name = self.name(member, scope)?;
            self.room.spend(ITEM_COST, || name.span)?;
            let spelled = name.spelled();
            let bound = scope.index(&spelled).or(self.constants.get(&scope.absolute(&spelled)));
            let atom = match bound {
                Some(Term::Symbol(Symbol::Atom(atom))) => atom.to_string(),
                _ if spelled.parse::<i64>().is_ok() => {
                    return Err(unsupported(name.span, "a number in an enumeration"));
                }
                _ => spelled,
            };
            self.atoms.insert(atom.clone());
            literals.extend(seen.insert(atom.clone()).then_some(atom));
        }
        Ok(Term::Set(Arc::new(Enumeration::named(String::new(), literals))))
    }
}

/// Two symbols are compared atom by atom.
fn cost_of_comparing(left: &Term, right: &Term) -> usize {
    match (left, right) {
        (Term::Symbol(a), Term::Symbol(b)) => {
            let (a, b) = (a.atoms().len(), b.atoms().len());
            let searches = (a.min(b) + 1).saturating_mul(a.max(b)) / 16;
            searches.saturating_add(a.min(b).saturating_mul(left.size() + right.size()))
        }
        _ => 0,
    }
}

fn apply(left: Term, symbol: &str, right: Term, span: Span) -> Fallible<Term> {
    let result = match symbol {
        "==" | "!=" => {
            let mistyped =
                || malformed(span, format!("the two sides of `{symbol}` differ in type"));
            let equal = left.equals(right).ok_or_else(mistyped)?;
            Some(if symbol == "==" { equal } else { unequal(equal) })
        }
        "&" | "|" | "^" => left.condition().zip(right.condition()).map(|(a, b)| match symbol {
            "&" => Expr::all([a, b]),
            "|" => Expr::any([a, b]),
            _ => a.compare(Comparison::Unequal, b),
        }),
        ".." => {
            let end = |term: Term| term.number()?.constant();
            let ends = end(left).zip(end(right)).map(|(low, high)| Term::Interval(low, high));
            return ends.ok_or_else(|| malformed(span, "the ends of a range are constant numbers"));
        }
        _ => {
            let numbers = left.number().zip(right.number());
            match (Operator::from_symbol(symbol), Comparison::from_symbol(symbol)) {
                (Some(operator), _) => numbers.map(|(a, b)| truncating(a, operator, b)),
                (_, Some(comparison)) => numbers.map(|(a, b)| a.compare(comparison, b)),
                _ => return Err(unsupported(span, format!("the operator `{symbol}`"))),
            }
        }
    };
    numeric(result, symbol, span)
}

/// The result of an operator on numbers, which is `None` if an operand was something else.
fn numeric(result: Option<Expr>, symbol: &str, span: Span) -> Fallible<Term> {
    let result = result.ok_or_else(|| malformed(span, format!("`{symbol}` takes numbers")))?;
    result.bounds().ok_or_else(|| overflow(span))?;
    Ok(Term::Number(result))
}
