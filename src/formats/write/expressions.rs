//! Prints an expression as text, for `.hsc` and CIF.

use super::vocabulary::Vocabulary;
use crate::automata::State;
use crate::system::{Comparison, ComponentId, Enumeration, Expr, Operator, ValueSet, VariableId};

/// The characters of a condition that fits on the line of its statement.
const LINE_WIDTH: usize = 72;

/// The words in which the languages differ.
pub struct Words {
    pub equal: &'static str,
    pub divide: &'static str,
    pub remainder: &'static str,
    /// Before the first condition, after each, before each further one, and at the very end.
    pub conditional: [&'static str; 4],
}

pub const WORDS_OF_HSC: Words = Words {
    equal: "==",
    divide: "/",
    remainder: "%",
    conditional: ["if ", " then ", " else if ", ""],
};

/// How names are spelled at one place of a file. Definitions go by their index in the [`Vocabulary`].
pub trait Dialect {
    const WORDS: Words;

    fn vocabulary(&self) -> &Vocabulary;
    fn state(&self, component: ComponentId, state: State) -> String;
    fn variable(&self, id: VariableId) -> String;
    fn literal(&self, enumeration: &Enumeration, position: usize) -> String;
    fn definition(&self, definition: usize) -> String;

    /// A literal whose type the other side of a comparison gives.
    fn compared_literal(&self, enumeration: &Enumeration, position: usize) -> String {
        self.literal(enumeration, position)
    }

    /// A long conjunction or disjunction gets a line for each further operand, after `indent`.
    fn print_in_lines(&self, expr: &Expr, indent: &str) -> String {
        match expr {
            Expr::Named(it) if self.vocabulary().definition(it).is_none() => {
                self.print_in_lines(&it.body, indent)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let operands: Vec<_> =
                    operands.iter().map(|it| self.operand(it, Binding::Not)).collect();
                let word = if matches!(expr, Expr::All(_)) { "and" } else { "or" };
                let width: usize = operands.iter().map(|it| it.len() + word.len() + 2).sum();
                let gap = if width > LINE_WIDTH { format!("\n{indent}") } else { " ".into() };
                operands.join(&format!("{gap}{word} "))
            }
            _ => self.print(expr),
        }
    }

    fn print(&self, expr: &Expr) -> String {
        self.operand(expr, Binding::Conditional)
    }

    /// In parentheses if it binds less tightly than `least`.
    fn operand(&self, expr: &Expr, least: Binding) -> String {
        enclose(self.term(expr), least)
    }

    fn term(&self, expr: &Expr) -> (String, Binding) {
        let atom = |text| (text, Binding::Atom);
        match expr {
            Expr::Bool(truth) => atom(truth.to_string()),
            Expr::Int(number) if *number < 0 => (number.to_string(), Binding::Negative),
            Expr::Int(number) => atom(number.to_string()),
            Expr::Undefined => (format!("1 {} 0", Self::WORDS.divide), Binding::Product),
            Expr::Literal(all, at) => atom(self.literal(all, *at as usize)),
            Expr::Variable(id, _) => atom(self.variable(*id)),
            Expr::InState { component, states, count } => {
                match single_tests(*component, states, *count) {
                    Some(tests) => self.term(&tests),
                    None => {
                        atom(self.state(*component, states.first().unwrap_or_default() as State))
                    }
                }
            }
            Expr::Named(definition) => match self.vocabulary().definition(definition) {
                Some(number) => atom(self.definition(number)),
                None => self.term(&definition.body),
            },
            Expr::Not(operand) => {
                (format!("not {}", self.operand(operand, Binding::Atom)), Binding::Not)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let operands: Vec<_> =
                    operands.iter().map(|it| self.operand(it, Binding::Not)).collect();
                let word = if matches!(expr, Expr::All(_)) { " and " } else { " or " };
                (operands.join(word), Binding::Connective)
            }
            Expr::Compare(comparison, sides) => {
                let right = match &**sides {
                    [Expr::Variable(..), Expr::Literal(all, at)] => {
                        self.compared_literal(all, *at as usize)
                    }
                    [_, right] => self.operand(right, Binding::Sum),
                };
                let left = self.operand(&sides[0], Binding::Sum);
                let symbol = if *comparison == Comparison::Equal {
                    Self::WORDS.equal
                } else {
                    symbol(*comparison)
                };
                (format!("{left} {symbol} {right}"), Binding::Comparison)
            }
            Expr::Arithmetic(first, rest) => self.arithmetic(first, rest),
            Expr::If(cases, otherwise) => {
                let [first, then, further, end] = Self::WORDS.conditional;
                let mut text = String::new();
                for (at, (test, value)) in cases.iter().enumerate() {
                    let [test, value] =
                        [test, value].map(|it| self.operand(it, Binding::Connective));
                    text += &[if at == 0 { first } else { further }, &test, then, &value].concat();
                }
                let text =
                    format!("{text} else {}{end}", self.operand(otherwise, Binding::Connective));
                (text, if end.is_empty() { Binding::Conditional } else { Binding::Atom })
            }
        }
    }

    fn arithmetic(&self, first: &Expr, rest: &[(Operator, Expr)]) -> (String, Binding) {
        let (mut result, rest) = match (first, rest) {
            (Expr::Int(0), [(Operator::Subtract, operand), rest @ ..]) => {
                ((format!("-{}", self.operand(operand, Binding::Atom)), Binding::Negative), rest)
            }
            _ => (self.term(first), rest),
        };
        for (operator, operand) in rest {
            let (symbol, own, right) = match operator {
                Operator::Add => ("+", Binding::Sum, Binding::Product),
                Operator::Subtract => ("-", Binding::Sum, Binding::Product),
                Operator::Multiply => ("*", Binding::Product, Binding::Negative),
                Operator::Divide => (Self::WORDS.divide, Binding::Product, Binding::Negative),
                Operator::Remainder => (Self::WORDS.remainder, Binding::Product, Binding::Negative),
            };
            result =
                (enclose(result, own) + " " + symbol + " " + &self.operand(operand, right), own);
        }
        result
    }
}

/// From the loosest to the tightest. `and` and `or` are one level, so that a mix has parentheses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    Conditional,
    Connective,
    Not,
    Comparison,
    Sum,
    Product,
    Negative,
    Atom,
}

fn enclose((text, binding): (String, Binding), least: Binding) -> String {
    if binding < least { format!("({text})") } else { text }
}

pub fn operator_symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "%",
    }
}

pub fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::Unequal => "!=",
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Greater => ">",
        Comparison::AtLeast => ">=",
    }
}

/// A test of a set of states as tests of one state each; `None` if it is one already.
pub fn single_tests(component: ComponentId, states: &ValueSet, count: u32) -> Option<Expr> {
    let any = |set: &ValueSet| {
        Expr::any(set.iter().map(|it| Expr::in_state(component, it as State, count)))
    };
    match states.len() {
        1 => None,
        size if size > 2 && 2 * size > count.into() => Some(!any(&states.complement(count))),
        _ => Some(any(states)),
    }
}
