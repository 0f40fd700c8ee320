//! The values of Supremica's expressions, and its operators on them.
//!
//! Supremica has no Booleans: a condition is 0 or 1, and any number but 0 is true. The members of
//! enumerations and the states of automata are *atoms*, which are equal if their names are.

use std::sync::Arc;

use crate::diagnostics::Span;
use crate::formats::conditions::is_computable;
use crate::formats::read::source::{Fallible, overflow, too_deep};
use crate::system::{Comparison, ComponentId, Domain, Enumeration, Expr, MAX_DEPTH};

#[derive(Clone)]
pub enum Term {
    /// A number or a condition.
    Number(Expr),
    Symbol(Symbol),
    /// Includes both ends, and may be empty.
    Interval(i64, i64),
    Set(Arc<Enumeration>),
}

/// A term whose value is an atom.
#[derive(Clone)]
pub enum Symbol {
    Atom(Arc<str>),
    Variable(Expr, Arc<Enumeration>),
    /// The current state of an automaton, with the names of all its states.
    State(ComponentId, Arc<Enumeration>),
    /// The symbol beside the first condition that holds. If none does, it has no value.
    Cases(Vec<(Expr, Symbol)>),
}

impl Term {
    pub fn of_variable(variable: Expr) -> Self {
        match variable.domain() {
            Domain::Enum(enumeration) => Self::Symbol(Symbol::Variable(variable, enumeration)),
            _ => Self::Number(variable),
        }
    }

    pub fn of_index(index: &str) -> Self {
        let atom = |_| Self::Symbol(Symbol::Atom(index.into()));
        index.parse().map_or_else(atom, |number| Self::Number(Expr::Int(number)))
    }

    /// How a constant is spelled between brackets.
    pub fn as_index(&self) -> Option<String> {
        match self {
            Self::Number(number) => number.constant().map(|it| it.to_string()),
            Self::Symbol(Symbol::Atom(name)) => Some(name.to_string()),
            _ => None,
        }
    }

    pub fn number(self) -> Option<Expr> {
        let Self::Number(value) = self else { return None };
        let as_number = |it| Expr::cases([(it, Expr::Int(1))], Expr::Int(0));
        Some(if value.is_condition() { as_number(value) } else { value })
    }

    pub fn condition(self) -> Option<Expr> {
        let Self::Number(value) = self else { return None };
        let is_set = |it: Expr| it.compare(Comparison::Unequal, Expr::Int(0));
        Some(if value.is_condition() { value } else { is_set(value) })
    }

    /// The term beside the first condition that holds. `None` if their types differ.
    pub fn cases(mut cases: Vec<(Expr, Self)>) -> Option<Self> {
        cases.retain(|(condition, _)| *condition != Expr::FALSE);
        if cases.first().is_some_and(|(condition, _)| *condition == Expr::TRUE) {
            return Some(cases.swap_remove(0).1);
        } else if !matches!(cases.first(), Some((_, Self::Symbol(_)))) {
            let numbers = cases.into_iter().map(|(test, term)| Some((test, term.number()?)));
            let numbers: Vec<_> = numbers.collect::<Option<_>>()?;
            return Some(Self::Number(Expr::cases(numbers, Expr::Undefined)));
        }
        let symbols = cases.into_iter().map(|(test, term)| match term {
            Self::Symbol(symbol) => Some((Expr::named("", test), symbol)),
            _ => None,
        });
        Some(Self::Symbol(Symbol::Cases(symbols.collect::<Option<_>>()?)))
    }

    /// `None` if the types differ. A variable on the left stays there, so that an assignment can be
    /// recognised in the result.
    pub fn equals(self, other: Self) -> Option<Expr> {
        match (self, other) {
            (Self::Symbol(left), Self::Symbol(right)) => Some(left.equals(&right)),
            (Self::Number(left), Self::Number(right)) if left.is_condition() => {
                Some(match right.constant() {
                    Some(truth @ (0 | 1)) => left.equals(Expr::Bool(truth == 1)),
                    _ if right.is_condition() => left.equals(right),
                    _ => Self::Number(left).number()?.equals(right),
                })
            }
            (left, right) => Some(left.number()?.equals(right.number()?)),
        }
    }

    /// Its nodes, as the cost of a copy.
    pub fn size(&self) -> usize {
        match self {
            Self::Number(value) => value.written_size(),
            Self::Symbol(symbol) => symbol.size(),
            _ => 1,
        }
    }
}

impl Symbol {
    fn size(&self) -> usize {
        match self {
            Self::Cases(cases) => cases.iter().map(|(_, symbol)| 1 + symbol.size()).sum(),
            _ => 1,
        }
    }

    /// The atoms that it can be, perhaps with repeats.
    pub fn atoms(&self) -> Vec<&str> {
        match self {
            Self::Atom(name) => vec![name],
            Self::Variable(_, all) | Self::State(_, all) => {
                all.literals.iter().map(String::as_str).collect()
            }
            Self::Cases(cases) => cases.iter().flat_map(|(_, symbol)| symbol.atoms()).collect(),
        }
    }

    fn is(&self, atom: &str) -> Expr {
        match self {
            Self::Atom(name) => Expr::Bool(**name == *atom),
            Self::Variable(variable, all) => {
                literal(all, atom).map_or(Expr::FALSE, |it| variable.clone().equals(it))
            }
            Self::State(automaton, all) => position(all, atom).map_or(Expr::FALSE, |state| {
                Expr::in_state(*automaton, state, all.literals.len() as u32)
            }),
            Self::Cases(cases) => Self::choose(cases, |symbol| symbol.is(atom)),
        }
    }

    fn choose(cases: &[(Expr, Self)], value: impl Fn(&Self) -> Expr) -> Expr {
        let cases = cases.iter().map(|(test, symbol)| (test.clone(), value(symbol)));
        Expr::cases(cases, Expr::Undefined)
    }

    fn equals(&self, other: &Self) -> Expr {
        match (self, other) {
            (Self::Atom(name), symbol) | (symbol, Self::Atom(name)) => symbol.is(name),
            (Self::Variable(variable, all), symbol) | (symbol, Self::Variable(variable, all)) => {
                Expr::all([symbol.is_among(all), variable.clone().equals(symbol.as_member(all))])
            }
            _ => {
                let both = |atom| Expr::all([self.is(atom), other.is(atom)]);
                Expr::any(self.atoms().into_iter().map(both))
            }
        }
    }

    fn is_among(&self, all: &Enumeration) -> Expr {
        let foreign = self.atoms().into_iter().filter(|atom| position(all, atom).is_none());
        Expr::all(foreign.map(|atom| !self.is(atom)))
    }

    /// The literal of `all` that has its name, provided that there is one.
    fn as_member(&self, all: &Arc<Enumeration>) -> Expr {
        match self {
            Self::Variable(variable, own) if own == all => variable.clone(),
            Self::Cases(cases) => Self::choose(cases, |symbol| symbol.as_member(all)),
            _ => {
                let case = |atom| Some((self.is(atom), literal(all, atom)?));
                let mut cases: Vec<_> = self.atoms().into_iter().filter_map(case).collect();
                let last = cases.pop().map_or(Expr::Literal(all.clone(), 0), |(_, value)| value);
                Expr::cases(cases, last)
            }
        }
    }
}

fn position(all: &Enumeration, atom: &str) -> Option<u32> {
    all.literals.iter().position(|literal| literal == atom).map(|at| at as u32)
}

fn literal(all: &Arc<Enumeration>, atom: &str) -> Option<Expr> {
    position(all, atom).map(|at| Expr::Literal(all.clone(), at))
}

/// Refuses what the rest of the compiler could not evaluate.
pub fn check(expr: &Expr, span: Span) -> Fallible<()> {
    if expr.depth() > MAX_DEPTH {
        return Err(too_deep(span, MAX_DEPTH));
    }
    if is_computable(expr) { Ok(()) } else { Err(overflow(span)) }
}
