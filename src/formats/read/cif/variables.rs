//! Discrete and input variables: their domains, their initial values, and updates of them.

use std::collections::BTreeMap;

use super::flatten::Flattener;
use super::scopes::{ScopeId, Symbol};
use super::syntax::tree::{self, Expression, Form, Initial, Member, Word};
use super::values::{Context, Type, Value};
use crate::diagnostics::Span;
use crate::formats::conditions::shared;
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::model::document::VariableDecl;
use crate::system::{Domain, Expr, Rule, Update, ValueSet, VariableId};

/// An input has an event for each value.
const MAX_INPUT_VALUES: u64 = 65_536;

/// The domain of an assigned variable, and its next value.
type Next = (Domain, Expr);
type Assignments = BTreeMap<VariableId, Next>;

impl Flattener<'_> {
    pub fn declare_variables(&mut self, id: ScopeId) -> Fallible<()> {
        let (scope, place) = (&self.scopes.all[id], self.evaluator.automata[id]);
        let is_set_aside = scope.automaton().is_some() && place.is_none();
        for (word, member) in scope.members() {
            let variable = match (member, place) {
                (Member::Input(declared), _) => self.input(word, declared, id),
                (Member::Discrete(declared, _), Some(at)) => self.discrete(word, declared, id, at),
                (Member::Continuous, _) if !is_set_aside => {
                    Err(unsupported(word.span, format!("the continuous variable `{}`", word.text)))
                }
                _ => continue,
            };
            self.evaluator.define(word, id, variable.clone());
            self.attempt(variable)?;
        }
        Ok(())
    }

    fn domain(&self, word: &Word, declared: &tree::Type, id: ScopeId) -> Fallible<Domain> {
        let holds = match self.evaluator.data_type(declared, id)? {
            Type::Finite(domain) => return Ok(domain),
            Type::Int => "an `int` without a range".into(),
            other => other.describe(),
        };
        let error =
            unsupported(word.span, format!("the variable `{}`, which holds {holds},", word.text));
        let note = "a variable is a `bool`, an enumeration or a range such as `int[0..5]`";
        Err(error.note(note).into())
    }

    fn input(&mut self, word: &Word, declared: &tree::Type, id: ScopeId) -> Fallible<Value> {
        let (domain, name) =
            (self.domain(word, declared, id)?, self.scopes.all[id].qualify(&word.text));
        if domain.values().len() > MAX_INPUT_VALUES {
            let message = format!("the input `{name}` has more than {MAX_INPUT_VALUES} values");
            return Err(too_complex(word.span, message));
        }
        for _ in domain.values().iter() {
            self.scopes.charge_name(&name, word.span)?;
        }
        Ok(Value::of(&domain, self.document.add_input(&name, word.span, domain.clone())))
    }

    fn discrete(
        &mut self,
        word: &Word,
        declared: &tree::Type,
        id: ScopeId,
        component: usize,
    ) -> Fallible<Value> {
        let domain = self.domain(word, declared, id)?;
        let variables = &mut self.document.automata[component].variables;
        let variable =
            Expr::Variable(VariableId { component, index: variables.len() }, domain.clone());
        let (value, initial) = (Value::of(&domain, variable), domain.values());
        variables.push(VariableDecl { name: word.text.clone(), span: word.span, domain, initial });
        Ok(value)
    }

    /// The discrete variable that a symbol is, if it is one.
    pub fn variable(&self, symbol: Symbol, span: Span) -> Fallible<Option<(VariableId, Domain)>> {
        let Symbol::Data(word, Member::Discrete(..), scope) = symbol else { return Ok(None) };
        Ok(match self.evaluator.defined(word, scope, span)?.expr() {
            Some(Expr::Variable(id, domain)) => Some((*id, domain.clone())),
            _ => None,
        })
    }

    pub fn initial_values(&mut self, order: &[ScopeId]) -> Fallible<()> {
        for &id in order {
            let is_read = self.evaluator.automata[id].is_some();
            for (word, member) in self.scopes.all[id].members().filter(|_| is_read) {
                let result = self.initial_value(word, member, id);
                self.attempt(result)?;
            }
        }
        Ok(())
    }

    fn initial_value(&mut self, word: &Word, member: &Member, scope: ScopeId) -> Fallible<()> {
        let Member::Discrete(_, initial) = member else { return Ok(()) };
        let symbol = Symbol::Data(word, member, scope);
        let Some((id, domain)) = self.variable(symbol, word.span)? else { return Ok(()) };
        let (low, high) = domain.bounds();
        let values = match initial {
            Initial::Any => return Ok(()),
            Initial::Default => vec![Expr::of(&domain, 0.clamp(low, high))],
            Initial::OneOf(written) => {
                let value = |it: &Expression| {
                    let value =
                        self.evaluator.value(it, scope.into())?.for_domain(&domain, it.span)?;
                    if value.constant().is_some_and(|value| !domain.contains(value)) {
                        return Err(malformed(it.span, format!("this is outside {low}..{high}")));
                    }
                    Ok(value.given(&|slot| self.document.fixed_start(slot)))
                };
                written.iter().map(value).collect::<Fallible<_>>()?
            }
        };
        let constants: Option<ValueSet> = values.iter().map(Expr::constant).collect();
        if let Some(constants) = constants.filter(|it| it.is_subset(&domain.values())) {
            self.document.automata[id.component].variables[id.index].initial = constants;
            return Ok(());
        }
        let variable = Expr::Variable(id, domain);
        let condition = Expr::any(values.into_iter().map(|value| variable.clone().equals(value)));
        let role = self.role_for(&condition, scope);
        self.require((scope, None, "initial"), word.span, role, Rule::Initial(condition))
    }

    pub fn updates(&self, written: &[tree::Update], context: Context<'_>) -> Fallible<Vec<Update>> {
        let assignments = self.assignments(written, context)?.into_iter();
        Ok(assignments.map(|(id, (_, value))| Update { variable: id.index, value }).collect())
    }

    fn assignments(&self, written: &[tree::Update], context: Context<'_>) -> Fallible<Assignments> {
        let mut all = Assignments::new();
        for update in written {
            match update {
                tree::Update::Assign(left, right) => {
                    let value = self.evaluator.value(right, context)?;
                    self.assign(left, (value, right.span), context.scope, &mut all)?;
                }
                tree::Update::If(branches, otherwise) => {
                    for (id, next) in self.conditional(branches, otherwise, context)? {
                        self.insert(&mut all, id, next, branches[0].0[0].span)?;
                    }
                }
            }
        }
        Ok(all)
    }

    /// A variable keeps its value in the branches that do not assign it.
    fn conditional(
        &self,
        written: &[(Vec<Expression>, Vec<tree::Update>)],
        otherwise: &[tree::Update],
        context: Context<'_>,
    ) -> Fallible<Assignments> {
        let mut branches = Vec::new();
        for (guards, updates) in written {
            let condition = shared(self.evaluator.all(guards, context)?);
            branches.push((condition, self.assignments(updates, context)?));
        }
        branches.push((Expr::TRUE, self.assignments(otherwise, context)?));
        let assigned = branches.iter().flat_map(|(_, it)| it).map(|(id, it)| (*id, it.0.clone()));
        let assigned: BTreeMap<_, _> = assigned.collect();
        self.scopes.charge(assigned.len() * branches.len(), written[0].0[0].span)?;
        let next = assigned.into_iter().map(|(id, domain)| {
            let now = Expr::Variable(id, domain.clone());
            let cases = branches.iter_mut().map(|(condition, assignments)| {
                (condition.clone(), assignments.remove(&id).map_or(now.clone(), |it| it.1))
            });
            (id, (domain, Expr::cases(cases, now.clone())))
        });
        Ok(next.collect())
    }

    fn assign(
        &self,
        left: &Expression,
        (value, span): (Value, Span),
        scope: ScopeId,
        all: &mut Assignments,
    ) -> Fallible<()> {
        match (&left.form, value) {
            (Form::Tuple(parts), Value::Tuple(values, _)) if parts.len() == values.len() => {
                let mut pairs = parts.iter().zip(values.iter().cloned());
                pairs.try_for_each(|(part, value)| self.assign(part, (value, span), scope, all))
            }
            (Form::Tuple(parts), _) => {
                Err(malformed(span, format!("expected a tuple of {}", parts.len())))
            }
            (Form::Projection(_), _) => {
                Err(unsupported(left.span, "an assignment to part of a variable"))
            }
            (Form::Reference(path), value) => {
                let symbol = self.scopes.resolve(path, scope)?;
                match self.variable(symbol, left.span)? {
                    Some((id, domain)) if Some(id.component) == self.evaluator.automata[scope] => {
                        let value = value.for_domain(&domain, span)?;
                        self.insert(all, id, (domain, value), left.span)
                    }
                    Some(_) => {
                        Err(malformed(left.span, "only its own automaton assigns a variable"))
                    }
                    None if matches!(symbol, Symbol::Data(_, Member::Continuous, _)) => Ok(()),
                    None => Err(malformed(left.span, "this is not a discrete variable")),
                }
            }
            _ => Err(malformed(left.span, "expected a variable")),
        }
    }

    fn insert(&self, all: &mut Assignments, id: VariableId, next: Next, at: Span) -> Fallible<()> {
        let name = &self.document.automata[id.component].variables[id.index].name;
        let twice = |_| Err(malformed(at, format!("this edge assigns `{name}` twice")));
        all.insert(id, next).map_or(Ok(()), twice)
    }
}
