//! Prints an expression as text, for `.hsc` and CIF.

use crate::automata::State;
use crate::system::{
    Comparison, ComponentId, Definition, Enumeration, Expr, Operator, ValueSet, VariableId,
};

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

/// How names are spelled at one place of a file.
pub trait Dialect {
    const WORDS: Words;

    fn state(&self, component: ComponentId, state: State) -> String;
    fn variable(&self, id: VariableId) -> String;
    fn literal(&self, enumeration: &Enumeration, position: usize) -> String;
    /// `None` for one that is written out wherever it is used.
    fn definition(&self, definition: &Definition) -> Option<String>;

    /// A literal whose type the other side of a comparison gives.
    fn compared_literal(&self, enumeration: &Enumeration, position: usize) -> String {
        self.literal(enumeration, position)
    }

    /// A long conjunction or disjunction gets a line for each further operand, after `indent`.
    fn print_in_lines(&self, expr: &Expr, indent: &str) -> String {
        match expr {
            Expr::Named(it) if self.definition(it).is_none() => {
                self.print_in_lines(&it.body, indent)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let (operands, word) = self.connected(expr, operands);
                let width: usize = operands.iter().map(|it| it.len() + word.len() + 2).sum();
                let gap = if width > LINE_WIDTH { format!("\n{indent}") } else { " ".into() };
                operands.join(&format!("{gap}{word} "))
            }
            _ => self.print(expr),
        }
    }

    /// The operands of a conjunction or a disjunction, and the word between them.
    fn connected(&self, expr: &Expr, operands: &[Expr]) -> (Vec<String>, &'static str) {
        let word = if matches!(expr, Expr::All(_)) { "and" } else { "or" };
        (operands.iter().map(|it| self.operand(it, Binding::Not)).collect(), word)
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
                    Ok(state) => atom(self.state(*component, state)),
                    Err(tests) => self.term(&tests),
                }
            }
            Expr::Named(it) => self.definition(it).map_or_else(|| self.term(&it.body), atom),
            Expr::Not(operand) => {
                (format!("not {}", self.operand(operand, Binding::Atom)), Binding::Not)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let (operands, word) = self.connected(expr, operands);
                (operands.join(&format!(" {word} ")), Binding::Connective)
            }
            Expr::Compare(comparison, sides) => {
                let right = match &**sides {
                    [Expr::Variable(..), Expr::Literal(all, at)] => {
                        self.compared_literal(all, *at as usize)
                    }
                    [_, right] => self.operand(right, Binding::Sum),
                };
                let left = self.operand(&sides[0], Binding::Sum);
                let is_equal = *comparison == Comparison::Equal;
                let symbol = if is_equal { Self::WORDS.equal } else { comparison.symbol() };
                (format!("{left} {symbol} {right}"), Binding::Comparison)
            }
            Expr::Arithmetic(first, rest) => self.arithmetic(first, rest),
            Expr::If(cases, otherwise) => {
                let [first, then, further, end] = Self::WORDS.conditional;
                let (mut text, print) = (String::new(), |it| self.operand(it, Binding::Connective));
                for (at, (test, value)) in cases.iter().enumerate() {
                    let opening = if at == 0 { first } else { further };
                    text += &[opening, &print(test), then, &print(value)].concat();
                }
                text += &[" else ", &print(otherwise), end].concat();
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

/// The one state of a set, or else a test of the set as tests of one state each.
pub fn single_tests(component: ComponentId, states: &ValueSet, count: u32) -> Result<State, Expr> {
    let is_in = |state| Expr::in_state(component, state as State, count);
    match states.len() {
        1 => Ok(states.first().unwrap_or_default() as State),
        size if size > 2 && 2 * size > count.into() => {
            Err(!Expr::any(states.complement(count).iter().map(is_in)))
        }
        _ => Err(Expr::any(states.iter().map(is_in))),
    }
}
