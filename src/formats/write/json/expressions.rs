//! Expressions as nested JSON arrays, each with its operator first.

use super::{array, quoted};
use crate::automata::State;
use crate::formats::write::NamedGuards;
use crate::formats::write::names::legal;
use crate::formats::write::vocabulary::Vocabulary;
use crate::system::{Domain, Enumeration, Expr};

pub struct Terms<'a> {
    named: &'a NamedGuards<'a>,
    vocabulary: Vocabulary,
    /// Quoted, like `definitions`.
    enumerations: Vec<String>,
    definitions: Vec<String>,
}

fn apply(operator: &str, operands: impl IntoIterator<Item = String>) -> String {
    array([format!("\"{operator}\"")].into_iter().chain(operands))
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    legal(names, str::to_owned).iter().map(|name| quoted(name)).collect()
}

impl<'a> Terms<'a> {
    pub fn new(named: &'a NamedGuards<'a>, vocabulary: Vocabulary) -> Self {
        let enumerations = distinct(vocabulary.enumerations.iter().map(|it| it.name.as_str()));
        let definitions = distinct(vocabulary.definition_names());
        Self { named, vocabulary, enumerations, definitions }
    }

    pub fn enumerations(&self) -> impl Iterator<Item = String> {
        self.enumerations.iter().zip(&self.vocabulary.enumerations).map(|(name, enumeration)| {
            let literals = array(enumeration.literals.iter().map(|it| quoted(it)));
            format!("{{\"name\": {name}, \"literals\": {literals}}}")
        })
    }

    pub fn definitions(&self) -> impl Iterator<Item = String> {
        let all = self.definitions.iter().zip(&self.vocabulary.definitions);
        all.map(|(name, it)| format!("{{\"name\": {name}, \"value\": {}}}", self.term(&it.body)))
    }

    fn enumeration(&self, enumeration: &Enumeration) -> String {
        self.enumerations[self.vocabulary.enumeration(enumeration)].clone()
    }

    pub fn domain(&self, domain: &Domain) -> String {
        match domain {
            Domain::Bool => apply("bool", []),
            Domain::Range(low, high) => apply("range", [low, high].map(i64::to_string)),
            Domain::Enum(enumeration) => apply("enum", [self.enumeration(enumeration)]),
        }
    }

    pub fn term(&self, expr: &Expr) -> String {
        let mut operands = Vec::new();
        expr.for_each_operand(|operand| operands.push(self.term(operand)));
        let name = |id| quoted(self.named.component_name(id));
        match expr {
            Expr::Bool(truth) => truth.to_string(),
            Expr::Int(number) => number.to_string(),
            Expr::Undefined => "null".into(),
            Expr::Literal(all, at) => {
                apply("enum", [self.enumeration(all), quoted(&all.literals[*at as usize])])
            }
            Expr::InState { component, states, .. } => {
                let states =
                    states.iter().map(|it| quoted(&self.named.state_name(*component, it as State)));
                apply("in", [name(*component)].into_iter().chain(states))
            }
            Expr::Variable(id, _) => {
                let variable = &self.named.model.sources[id.component].variables[id.index];
                apply("var", [name(id.component), quoted(&variable.name)])
            }
            Expr::Named(definition) => match self.vocabulary.definition(definition) {
                Some(number) => apply("let", [self.definitions[number].clone()]),
                None => self.term(&definition.body),
            },
            Expr::Not(_) => apply("not", operands),
            Expr::All(_) => apply("and", operands),
            Expr::Any(_) => apply("or", operands),
            Expr::If(..) => apply("if", operands),
            Expr::Compare(comparison, _) => apply(comparison.symbol(), operands),
            Expr::Arithmetic(_, rest) => {
                let mut operands = operands.into_iter();
                let first = operands.next().unwrap_or_default();
                rest.chunk_by(|a, b| a.0 == b.0).fold(first, |left, run| {
                    let others = operands.by_ref().take(run.len());
                    apply(run[0].0.symbol(), [left].into_iter().chain(others))
                })
            }
        }
    }
}
