//! Names and expressions in a written module. Supremica has no Booleans, so they are 0 and 1.

use rustc_hash::FxHashSet;

use crate::formats::distinct::Distinct;
use crate::formats::write::export::{Export, Form, Spelling, Target};
use crate::formats::write::expressions::single_tests;
use crate::formats::write::names::{StateNames, identifier, legal, legal_beside};
use crate::formats::write::vocabulary::Vocabulary;
use crate::system::{Domain, Expr, Operator, Slot};

/// A list of operands or cases up to this length nests as if typed. A longer one is halved, to stay shallow.
const LONGEST_CHAIN: usize = 8;

/// Every name is an identifier, so nothing needs escaping.
pub struct Names {
    pub events: Spelling,
    pub parts: Vec<String>,
    pub states: Vec<StateNames>,
    pub variables: Vec<Vec<String>>,
    /// Events and components share one namespace.
    pub taken: Distinct,
    vocabulary: Vocabulary,
    literals: Vec<Vec<String>>,
}

pub fn event_names(export: &Export<'_>) -> Vec<String> {
    legal(export.event_names(), identifier)
}

pub fn name(name: &str) -> String {
    format!("<SimpleIdentifier Name=\"{name}\"/>")
}

pub fn binary(left: &str, operator: &str, right: &str) -> String {
    let operator = operator.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<BinaryExpression Operator=\"{operator}\">{left}{right}</BinaryExpression>")
}

fn number(value: i64) -> String {
    format!("<IntConstant Value=\"{value}\"/>")
}

impl Names {
    pub fn new(export: &Export<'_>) -> Self {
        let events = export.spelling(Target::Wmod, Form::Bare, event_names);
        let declared = export.declared();
        let all = declared.iter().map(|event| events[event as usize].as_str());
        let mut all = legal(all.chain(export.parts.iter().map(|part| &*part.name)), identifier);
        let taken = Distinct::from_iter(&all);

        // An atom in a guard must not be the name of something else.
        let is_taken = |name: &str| taken.contains(name);
        let vocabulary = Vocabulary::of(export);
        let lists = vocabulary.enumerations.iter().map(|it| it.literals.iter().map(String::as_str));
        let literals = lists.map(|names| legal_beside(names, identifier, is_taken)).collect();
        let expressions = export.written().flat_map(|(_, part)| part.expressions());
        let read: FxHashSet<_> = expressions.flat_map(Expr::slots).collect();
        let states = export.parts.iter().enumerate().map(|(id, part)| {
            let is_read = read.contains(&Slot::State(id));
            StateNames::of(part, StateNames::Numbered { prefix: "s", first: 0 }, |names| {
                legal_beside(names.iter().copied(), identifier, |name| is_read && is_taken(name))
            })
        });
        let (states, parts) = (states.collect(), all.split_off(declared.len()));
        let variables = export.parts.iter().zip(&parts).map(|(part, owner)| {
            let names = legal(part.variable_names.iter().copied(), identifier);
            names.iter().map(|name| format!("{owner}:{name}")).collect()
        });
        let variables = variables.collect();
        Self { events, parts, states, variables, taken, vocabulary, literals }
    }

    pub fn range(&self, domain: &Domain) -> String {
        let Domain::Enum(all) = domain else {
            let (low, high) = domain.bounds();
            return binary(&number(low), "..", &number(high));
        };
        let literals = self.literals[self.vocabulary.enumeration(all)].iter().map(|it| name(it));
        format!("<EnumSetExpression>{}</EnumSetExpression>", literals.collect::<String>())
    }

    /// As [`value`](Self::value), but a Boolean variable is compared with 1.
    pub fn condition(&self, expr: &Expr) -> String {
        match expr {
            Expr::Variable(..) => binary(&self.value(expr), "==", &number(1)),
            Expr::Named(definition) => self.condition(&definition.body),
            _ => self.value(expr),
        }
    }

    /// Named expressions are written out.
    pub fn value(&self, expr: &Expr) -> String {
        match expr {
            Expr::Bool(truth) => number((*truth).into()),
            Expr::Int(value) => number(*value),
            Expr::Undefined => binary(&number(1), "/", &number(0)),
            Expr::Literal(all, at) => {
                name(&self.literals[self.vocabulary.enumeration(all)][*at as usize])
            }
            Expr::Variable(id, _) => name(&self.variables[id.component][id.index]),
            Expr::InState { component: id, states, count } => {
                match single_tests(*id, states, *count) {
                    Ok(it) => {
                        binary(&name(&self.parts[*id]), "==", &name(&self.states[*id].get(it)))
                    }
                    Err(tests) => self.value(&tests),
                }
            }
            Expr::Named(definition) => self.value(&definition.body),
            Expr::Not(operand) if matches!(**operand, Expr::Variable(..)) => {
                binary(&self.value(operand), "==", &number(0))
            }
            Expr::Not(operand) => {
                let operand = self.condition(operand);
                format!("<UnaryExpression Operator=\"!\">{operand}</UnaryExpression>")
            }
            Expr::All(operands) => self.connect("&", operands),
            Expr::Any(operands) => self.connect("|", operands),
            Expr::Compare(comparison, sides) => {
                binary(&self.value(&sides[0]), comparison.symbol(), &self.value(&sides[1]))
            }
            Expr::Arithmetic(first, rest) if let Some(halved) = halved_sum(first, rest) => {
                self.value(&halved)
            }
            Expr::If(cases, otherwise) if cases.len() > LONGEST_CHAIN => {
                let (early, late) = cases.split_at(cases.len() / 2);
                let is_early = Expr::Any(early.iter().map(|(test, _)| test.clone()).collect());
                let (last, others) = (early[early.len() - 1].1.clone(), &early[..early.len() - 1]);
                let early = Expr::If(others.to_vec(), last.into());
                let late = Expr::If(late.to_vec(), otherwise.clone());
                self.value(&Expr::If(vec![(is_early, early)], late.into()))
            }
            Expr::Arithmetic(first, rest) => {
                rest.iter().fold(self.value(first), |left, (operator, right)| {
                    binary(&left, operator.symbol(), &self.value(right))
                })
            }
            Expr::If(cases, otherwise) => {
                let open = |(test, value): &(Expr, Expr)| {
                    let (test, value) = (self.condition(test), self.value(value));
                    format!("<FunctionCallExpression FunctionName=\"\\ite\">{test}{value}")
                };
                let ends = "</FunctionCallExpression>".repeat(cases.len());
                cases.iter().map(open).collect::<String>() + &self.value(otherwise) + &ends
            }
        }
    }

    fn connect(&self, operator: &str, operands: &[Expr]) -> String {
        let middle = match operands.len() {
            0 => return number((operator == "&").into()),
            1 => return self.condition(&operands[0]),
            count @ 2..=LONGEST_CHAIN => count - 1,
            count => count / 2,
        };
        let (left, right) = operands.split_at(middle);
        binary(&self.connect(operator, left), operator, &self.connect(operator, right))
    }
}

/// `a + b - c + d` as `(a + b) - (c - d)`, if it ends in a long sum.
fn halved_sum(first: &Expr, rest: &[(Operator, Expr)]) -> Option<Expr> {
    use Operator::{Add, Subtract};
    let length = rest.iter().rev().take_while(|it| matches!(it.0, Add | Subtract)).count();
    let (early, late) = rest.split_at(rest.len() - length / 2);
    let ((operator, head), tail) = late.split_first().filter(|_| length > LONGEST_CHAIN)?;
    let tail =
        tail.iter().map(|(own, it)| (if own == operator { Add } else { Subtract }, it.clone()));
    let early = Expr::Arithmetic(first.clone().into(), early.to_vec());
    let late = Expr::Arithmetic(head.clone().into(), tail.collect());
    Some(Expr::Arithmetic(early.into(), vec![(*operator, late)]))
}
