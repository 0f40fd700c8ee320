//! The expressions of version 2: nested arrays, each with its operator first.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Unexpected, Visitor};

use super::common::{Name, Places};
use crate::diagnostics::Span;
use crate::formats::read::source::{Fallible, malformed, overflow, too_complex, too_deep};
use crate::model::document::AutomatonDecl;
use crate::system::{
    Comparison, ComponentId, Domain, Enumeration, Expr, MAX_DEPTH, Operator, VariableId,
};

/// The states and variables that all definitions may read, each counted once for every definition.
const MAX_READS: usize = 20_000_000;

const TYPES: &str = r#"a type is `["bool"]`, `["range", LOW, HIGH]` or `["enum", NAME]`"#;

/// The JSON parser bounds its depth.
pub enum Term<'a> {
    Constant(Expr),
    Word(Name<'a>),
    List(Vec<Term<'a>>),
}

impl<'de: 'a, 'a> Deserialize<'de> for Term<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TermVisitor)
    }
}

/// Unlike a derived one, it keeps the place of an error.
struct TermVisitor;

impl<'de> Visitor<'de> for TermVisitor {
    type Value = Term<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an expression")
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Term::Constant(Expr::Undefined))
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Self::Value, E> {
        Ok(Term::Constant(Expr::Bool(truth)))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self::Value, E> {
        Ok(Term::Constant(Expr::Int(number)))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Self::Value, E> {
        let too_large = |_| E::invalid_value(Unexpected::Unsigned(number), &"a smaller number");
        self.visit_i64(number.try_into().map_err(too_large)?)
    }

    fn visit_borrowed_str<E>(self, word: &'de str) -> Result<Self::Value, E> {
        Ok(Term::Word(Name(Cow::Borrowed(word))))
    }

    fn visit_str<E>(self, word: &str) -> Result<Self::Value, E> {
        Ok(Term::Word(Name(Cow::Owned(word.into()))))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        items.collect::<Result<_, _>>().map(Term::List)
    }
}

/// What the names in expressions stand for.
pub struct Scope<'a> {
    places: Places<'a>,
    enumerations: FxHashMap<String, Arc<Enumeration>>,
    definitions: FxHashMap<String, Expr>,
    automata: FxHashMap<String, ComponentId>,
    /// For each automaton.
    states: Vec<FxHashMap<String, usize>>,
    variables: Vec<FxHashMap<String, Expr>>,
    reads: usize,
}

fn add<T>(table: &mut FxHashMap<String, T>, name: &str, value: T, span: Span) -> Fallible<()> {
    let twice = |_| Err(malformed(span, format!("`{name}` is listed twice")));
    table.insert(name.into(), value).map_or(Ok(()), twice)
}

impl<'a> Scope<'a> {
    pub fn new(places: Places<'a>) -> Self {
        let (enumerations, definitions, automata, states, variables, reads) = Default::default();
        Self { places, enumerations, definitions, automata, states, variables, reads }
    }

    pub fn add_enumeration(&mut self, enumeration: Arc<Enumeration>, span: Span) -> Fallible<()> {
        add(&mut self.enumerations, &enumeration.name, enumeration.clone(), span)
    }

    pub fn add_automaton(&mut self, automaton: &AutomatonDecl) -> Fallible<ComponentId> {
        let (component, mut variables) = (self.states.len(), FxHashMap::default());
        add(&mut self.automata, &automaton.name, component, automaton.span)?;
        for (index, it) in automaton.variables.iter().enumerate() {
            let variable = Expr::Variable(VariableId { component, index }, it.domain.clone());
            add(&mut variables, &it.name, variable, it.span)?;
        }
        self.states.push(automaton.states.iter().map(|it| it.name.clone()).zip(0..).collect());
        self.variables.push(variables);
        Ok(component)
    }

    /// `near` is the place to blame where there is none more exact, here and below.
    pub fn define(&mut self, name: &Name<'_>, value: &Term<'_>, near: Span) -> Fallible<()> {
        let span = self.places.of(name, near);
        let body = self.whole(value, span)?;
        body.for_each_slot(&mut |_| self.reads += 1);
        if self.reads > MAX_READS {
            return Err(too_complex(span, "the definitions are too large"));
        }
        // A bare `null` keeps having every type.
        let named = if body == Expr::Undefined { body } else { Expr::named(name.text(), body) };
        add(&mut self.definitions, &name.text(), named, span)
    }

    fn find<'t, T>(
        &self,
        table: &'t FxHashMap<String, T>,
        name: &Name<'_>,
        what: &str,
        near: Span,
    ) -> Fallible<&'t T> {
        let (text, span) = (name.text(), self.places.of(name, near));
        table.get(&text).ok_or_else(|| malformed(span, format!("there is no {what} `{text}`")))
    }

    pub fn state(&self, automaton: ComponentId, name: &Name<'_>, near: Span) -> Fallible<usize> {
        self.find(&self.states[automaton], name, "state", near).copied()
    }

    pub fn domain(&self, term: &Term<'_>, near: Span) -> Fallible<Domain> {
        use Term::{Constant, Word};
        match split(term).map(|(operator, rest)| (&*operator.0, rest)) {
            Some(("bool", [])) => Ok(Domain::Bool),
            Some(("range", &[Constant(Expr::Int(low)), Constant(Expr::Int(high))]))
                if low <= high =>
            {
                Ok(Domain::Range(low, high))
            }
            Some(("enum", [Word(name)])) => {
                Ok(Domain::Enum(self.find(&self.enumerations, name, "enumeration", near)?.clone()))
            }
            _ => Err(malformed(near, TYPES)),
        }
    }

    /// Without a value, it does not hold.
    pub fn condition(&self, term: &Term<'_>, near: Span) -> Fallible<Expr> {
        let expr = self.whole(term, near)?;
        if !has_type(&expr, &Domain::Bool) {
            return Err(malformed(near, "this needs a condition"));
        }
        shallow(expr.certainly(), near)
    }

    fn whole(&self, term: &Term<'_>, near: Span) -> Fallible<Expr> {
        shallow(self.expression(term, near)?, near)
    }

    fn expression(&self, term: &Term<'_>, near: Span) -> Fallible<Expr> {
        use Term::Word;
        if let Term::Constant(constant) = term {
            return Ok(constant.clone());
        }
        let shape = "an expression is a constant, or an array that begins with its operator";
        let (operator, operands) = split(term).ok_or_else(|| malformed(near, shape))?;
        let span = self.places.of(operator, near);
        let unfit =
            || malformed(span, format!("`{}` is no operator for these operands", operator.text()));
        let automaton = |name| self.find(&self.automata, name, "automaton", span).copied();
        match (&*operator.0, operands) {
            ("let", [Word(name)]) => {
                self.find(&self.definitions, name, "earlier definition", span).cloned()
            }
            ("var", [Word(owner), Word(name)]) => {
                self.find(&self.variables[automaton(owner)?], name, "variable", span).cloned()
            }
            ("enum", [Word(name), Word(literal)]) => {
                let all = self.find(&self.enumerations, name, "enumeration", span)?;
                let (wanted, place) = (literal.text(), self.places.of(literal, span));
                let unknown = || malformed(place, format!("there is no literal `{wanted}`"));
                let at = all.literals.iter().position(|it| *it == wanted).ok_or_else(unknown)?;
                Ok(Expr::Literal(all.clone(), at as u32))
            }
            ("in", [Word(owner), states @ ..]) => {
                let component = automaton(owner)?;
                let state = |term: &Term<'_>| match term {
                    Word(name) => self.state(component, name, span).map(|it| it as i64),
                    _ => Err(unfit()),
                };
                let states = states.iter().map(state).collect::<Fallible<_>>()?;
                Ok(Expr::InState { component, states, count: self.states[component].len() as u32 })
            }
            ("let" | "var" | "enum" | "in", _) => Err(unfit()),
            (symbol, _) => {
                let operands = operands.iter().map(|it| self.expression(it, span));
                let result = apply(symbol, operands.collect::<Fallible<_>>()?).ok_or_else(unfit)?;
                result.bounds().map(|_| result).ok_or_else(|| overflow(span))
            }
        }
    }
}

fn shallow(expr: Expr, near: Span) -> Fallible<Expr> {
    if expr.depth() > MAX_DEPTH { Err(too_deep(near, MAX_DEPTH)) } else { Ok(expr) }
}

fn split<'t, 'a>(term: &'t Term<'a>) -> Option<(&'t Name<'a>, &'t [Term<'a>])> {
    let Term::List(items) = term else { return None };
    let (Term::Word(operator), operands) = items.split_first()? else { return None };
    Some((operator, operands))
}

/// `null` has every type.
fn has_type(expr: &Expr, wanted: &Domain) -> bool {
    match (expr.domain(), wanted) {
        (Domain::Range(..), Domain::Range(..)) => true,
        (own, _) => own == *wanted || *expr == Expr::Undefined,
    }
}

fn have_one_type<'a>(mut values: impl Iterator<Item = &'a Expr> + Clone) -> bool {
    let first = values.clone().find(|it| **it != Expr::Undefined).map(Expr::domain);
    first.is_none_or(|first| values.all(|it| has_type(it, &first)))
}

/// `None` if there is no such operator, or the operands do not fit it.
fn apply(symbol: &str, mut operands: Vec<Expr>) -> Option<Expr> {
    use Comparison::{Equal, Unequal};
    let are = |domain| operands.iter().all(|it| has_type(it, &domain));
    let (are_conditions, are_numbers) = (are(Domain::Bool), are(Domain::Range(0, 0)));
    match symbol {
        "not" if are_conditions && operands.len() == 1 => Some(!operands.pop()?),
        "and" | "or" if are_conditions => {
            let join = |it| if symbol == "and" { Expr::all(it) } else { Expr::any(it) };
            // A constant that settles it must not hide that an earlier operand has no value.
            let settling = Expr::Bool(symbol == "or");
            match operands.iter().position(|it| *it == settling) {
                Some(at) if operands[..at].iter().any(Expr::is_partial) => {
                    operands.truncate(at);
                    Some(Expr::cases([(join(operands), settling.clone())], settling))
                }
                _ => Some(join(operands)),
            }
        }
        "if" if operands.len() % 2 == 1 => {
            let otherwise = operands.pop()?;
            let cases: Vec<_> =
                operands.chunks(2).map(|it| (it[0].clone(), it[1].clone())).collect();
            let fits = cases.iter().all(|it| has_type(&it.0, &Domain::Bool))
                && have_one_type(cases.iter().map(|it| &it.1).chain([&otherwise]));
            fits.then(|| Expr::cases(cases, otherwise))
        }
        _ if let Some(comparison) = Comparison::from_symbol(symbol) => {
            let fits = are_numbers
                || matches!(comparison, Equal | Unequal) && have_one_type(operands.iter());
            let [left, right] = operands.try_into().ok().filter(|_| fits)?;
            Some(left.compare(comparison, right))
        }
        _ if are_numbers && operands.len() > 1 => {
            let operator = Operator::from_symbol(symbol)?;
            operands.into_iter().reduce(|left, right| left.apply(operator, right))
        }
        _ => None,
    }
}
