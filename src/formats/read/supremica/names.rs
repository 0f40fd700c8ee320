//! Identifiers, and what they stand for in an expression.

use super::reader::{Node, Reader};
use super::scope::{Scope, operands};
use super::terms::{Symbol, Term};
use crate::diagnostics::Span;
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::formats::read::xml::{elements, tag};
use crate::system::Expr;

/// An identifier with its indices evaluated: in `R[1].go[2][3]` the stem is `R[1].go`.
#[derive(Clone)]
pub struct Name {
    pub stem: String,
    pub indices: Vec<String>,
    pub span: Span,
}

impl Name {
    /// As hscc spells an instance of a family: `go[2,3]`.
    pub fn spelled(&self) -> String {
        match self.indices.as_slice() {
            [] => self.stem.clone(),
            indices => format!("{}[{}]", self.stem, indices.join(",")),
        }
    }
}

pub fn is_identifier(node: Node<'_>) -> bool {
    tag(node).ends_with("Identifier")
}

/// The children of a declaration that come after its name.
pub fn after_name(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    elements(node).skip(usize::from(!node.has_attribute("Name")))
}

impl<'a> Reader<'a> {
    /// The name of a declaration, which is an attribute or else the first child.
    pub fn declared_name(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Name> {
        match elements(node).next().filter(|&it| is_identifier(it) && !node.has_attribute("Name")) {
            Some(identifier) => self.name(identifier, scope),
            None => plain_name(node, scope),
        }
    }

    /// An identifier whose indices must be constant.
    pub fn name(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Name> {
        match self.names(node, scope, false)?.pop() {
            Some((Expr::Bool(true), name)) => Ok(name),
            _ => Err(unsupported(scope.span(node), "an index that is not constant here")),
        }
    }

    /// Each name that an identifier can stand for, with the condition on its indices.
    pub fn names(
        &mut self,
        node: Node<'a>,
        scope: &Scope<'a>,
        is_next: bool,
    ) -> Fallible<Vec<(Expr, Name)>> {
        let span = || scope.span(node);
        match tag(node) {
            "SimpleIdentifier" => Ok(vec![(Expr::TRUE, plain_name(node, scope)?)]),
            "IndexedIdentifier" => {
                let mut names = vec![(Expr::TRUE, plain_name(node, scope)?)];
                for index in elements(node) {
                    let term = self.term(index, scope, is_next)?;
                    let values = self.index_values(term, scope.span(index))?;
                    names = self.combine(&names, &values, span, |name, value| {
                        name.indices.push(value.clone());
                    })?;
                }
                Ok(names)
            }
            "QualifiedIdentifier" => {
                let [base, last] = operands(node, scope)?;
                let (bases, lasts) =
                    (self.names(base, scope, is_next)?, self.names(last, scope, is_next)?);
                self.combine(&bases, &lasts, span, |name, last| {
                    *name =
                        Name { stem: format!("{}.{}", name.spelled(), last.stem), ..last.clone() };
                })
            }
            _ => Err(scope.xml.unsupported(node)),
        }
    }

    fn combine<T>(
        &mut self,
        names: &[(Expr, Name)],
        endings: &[(Expr, T)],
        span: impl Fn() -> Span + Copy,
        append: impl Fn(&mut Name, &T),
    ) -> Fallible<Vec<(Expr, Name)>> {
        let mut longer = Vec::new();
        for (first, name) in names {
            for (second, ending) in endings {
                let (both, mut name) = (Expr::all([first.clone(), second.clone()]), name.clone());
                append(&mut name, ending);
                self.room.spend(both.written_size() + name.stem.len() / 8, span)?;
                longer.push((both, name));
            }
        }
        Ok(longer)
    }

    /// The values that an index can have, each with the condition that it has it.
    fn index_values(&mut self, index: Term, span: Span) -> Fallible<Vec<(Expr, String)>> {
        if let Some(constant) = index.as_index() {
            return Ok(vec![(Expr::TRUE, constant)]);
        }
        let (index, values): (_, Vec<String>) = match index {
            Term::Number(number) => {
                let (low, high) = number.bounds().unwrap_or((i64::MIN, i64::MAX));
                self.room.spend_on_range(low, high, span)?;
                let values = (low..=high).map(|value| value.to_string()).collect();
                (Term::Number(crate::formats::conditions::shared(number)), values)
            }
            Term::Symbol(symbol) => {
                let atoms = symbol.atoms().into_iter().map(Into::into).collect();
                (Term::Symbol(symbol), atoms)
            }
            _ => return Err(malformed(span, "a range cannot be an index")),
        };
        self.room.spend(values.len().saturating_mul(index.size()), || span)?;
        let case = |value: String| Some((index.clone().equals(Term::of_index(&value))?, value));
        Ok(values.into_iter().filter_map(case).collect())
    }

    /// The value of an identifier, before the step or after it.
    pub fn look_up(&mut self, node: Node<'a>, scope: &Scope<'a>, is_next: bool) -> Fallible<Term> {
        // In `a[i]'` it is the member that has a next value, not the index.
        let names = self.names(node, scope, false)?;
        let mut cases = Vec::new();
        for (condition, name) in &names {
            let value = self.value_of(name, scope, is_next)?;
            self.room.spend(value.as_ref().map_or(0, Term::size), || name.span)?;
            cases.extend(value.map(|value| (condition.clone(), value)));
        }
        if let Some((_, name)) = names.first().filter(|_| cases.is_empty()) {
            return Err(malformed(name.span, format!("`{}` is not declared", name.spelled())));
        }
        Term::cases(cases).ok_or_else(|| malformed(scope.span(node), "its members differ in type"))
    }

    fn value_of(&mut self, name: &Name, scope: &Scope, is_next: bool) -> Fallible<Option<Term>> {
        let spelled = name.spelled();
        let absolute = scope.absolute(&spelled);
        if let Some(value) = scope.index(&spelled).or_else(|| self.constants.get(&absolute)) {
            return Ok(Some(value.clone()));
        } else if let Some(variable) = self.variables.named(&absolute, is_next) {
            self.primed.extend(super::next_values::primed(&variable));
            return Ok(Some(Term::of_variable(variable)));
        } else if let Some(state) = self.automata.get(&absolute) {
            if is_next {
                return Err(unsupported(name.span, format!("the next state of `{spelled}`")));
            }
            return Ok(Some(Term::Symbol(state.clone())));
        }
        Ok(match spelled.as_str() {
            atom if self.atoms.contains(atom) => Some(Term::Symbol(Symbol::Atom(atom.into()))),
            "true" | "false" => Some(Term::Number(Expr::Bool(spelled == "true"))),
            _ => None,
        })
    }
}

fn plain_name(node: Node<'_>, scope: &Scope<'_>) -> Fallible<Name> {
    let (stem, span) = scope.xml.name(node, "Name")?;
    Ok(Name { stem, indices: Vec::new(), span })
}
