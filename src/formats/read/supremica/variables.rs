//! Declarations of variables, with their initial and marked values.
//!
//! Until `ownership` gives each variable to an automaton, expressions name it by its index here, in
//! one of two components that do not exist: [`CURRENT`] and [`NEXT`]. So do the updates of edges.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::events::Label;
use super::expressions::operands;
use super::names::after_name;
use super::scope::{Item, Scope};
use super::terms::Term;
use super::{Node, Reader};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::source::{Fallible, malformed};
use crate::formats::read::xml::{child, tag};
use crate::model::document::VariableDecl;
use crate::system::{
    Comparison, ComponentId, Domain, Enumeration, Expr, Rule, Slot, ValueSet, VariableId,
};

pub const CURRENT: ComponentId = usize::MAX;
pub const NEXT: ComponentId = usize::MAX - 1;

/// Up to this many values are tried against an initial predicate. Past it, it stays a rule.
const MAX_TRIED_VALUES: u64 = 4096;

#[derive(Default)]
pub struct Variables {
    /// Under their absolute names.
    pub all: Vec<VariableDecl>,
    /// What each variable's declaration says besides its initial values, by its index.
    pub rules: Vec<(usize, Rule, Span)>,
    by_name: FxHashMap<String, usize>,
    enumerations: FxHashMap<Vec<String>, Arc<Enumeration>>,
    enumeration_names: Distinct,
}

impl Variables {
    pub fn named(&self, name: &str, is_next: bool) -> Option<Expr> {
        let component = if is_next { NEXT } else { CURRENT };
        self.by_name.get(name).map(|&index| self.reference(component, index))
    }

    pub fn reference(&self, component: ComponentId, index: usize) -> Expr {
        Expr::Variable(VariableId { component, index }, self.all[index].domain.clone())
    }

    /// Variables with the same list of atoms share a type, which the first of them names.
    fn enumeration(&mut self, set: &Enumeration, variable: &str) -> Arc<Enumeration> {
        let literals = set.literals.clone();
        let create = || {
            let is_invented = set.name.is_empty();
            let name = if is_invented { format!("{variable}_values") } else { set.name.clone() };
            Arc::new(Enumeration {
                name: self.enumeration_names.claim(name),
                is_invented,
                literals,
            })
        };
        self.enumerations.entry(set.literals.clone()).or_insert_with(create).clone()
    }
}

impl<'a> Reader<'a> {
    pub(super) fn declare_variable(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<()> {
        let name = self.declared_name(node, scope)?;
        let (name, span) = (scope.absolute(&name.spelled()), name.span);
        let range = child(node, "VariableRange");
        let range = range.ok_or_else(|| malformed(span, "this variable has no `VariableRange`"))?;
        let [range] = operands(range, scope)?;
        let domain = match self.term(range, scope, false)? {
            Term::Interval(low, high) if low <= high => Domain::Range(low, high),
            Term::Set(set) if !set.literals.is_empty() => {
                self.room.spend(set.literals.len(), || span)?;
                Domain::Enum(self.variables.enumeration(&set, &name))
            }
            _ => return Err(malformed(scope.span(range), "this is not a range with any value")),
        };
        if self.variables.by_name.insert(name.clone(), self.variables.all.len()).is_some() {
            return Err(malformed(span, format!("two components are called `{name}`")));
        }
        self.variables.all.push(VariableDecl { name, span, initial: domain.values(), domain });
        Ok(())
    }

    /// Reads the predicates of the variable at `index`, which may name any other.
    pub(super) fn predicates(&mut self, index: usize, item: &Item<'a>) -> Fallible<()> {
        let (scope, mut marked, mut forbidden) = (&item.scope, Vec::new(), Vec::new());
        for node in after_name(item.node) {
            match tag(node) {
                "VariableRange" => {}
                "VariableInitial" => {
                    let [predicate] = operands(node, scope)?;
                    let predicate = self.predicate(predicate, scope)?;
                    self.restrict_start(index, predicate, scope.span(node))?;
                }
                "VariableMarking" => {
                    let [proposition, predicate] = operands(node, scope)?;
                    let predicate = self.predicate(predicate, scope)?;
                    let item =
                        Item { node: proposition, scope: scope.clone(), condition: Expr::TRUE };
                    let (labels, span) = self.labels_of(&item)?;
                    if labels.iter().any(|label| matches!(label, Label::Event(_))) {
                        return Err(malformed(span, "a marking takes propositions, not events"));
                    }
                    marked.extend(labels.contains(&Label::Accepting).then(|| predicate.clone()));
                    forbidden.extend(labels.contains(&Label::Forbidden).then_some(predicate));
                }
                _ => return Err(scope.xml.unsupported(node)),
            }
        }
        // As in a graph, all is marked if nothing says what is.
        let marked = if marked.is_empty() { Expr::TRUE } else { Expr::any(marked) };
        let (span, forbidden) = (self.variables.all[index].span, Expr::any(forbidden));
        let rules = &mut self.variables.rules;
        rules.extend((marked != Expr::TRUE).then_some((index, Rule::Marked(marked), span)));
        rules.extend((forbidden != Expr::FALSE).then_some((index, Rule::Never(forbidden), span)));
        Ok(())
    }

    fn predicate(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Expr> {
        let (predicate, span) = (self.condition(node, scope)?, scope.span(node));
        super::expressions::check(&predicate, span)?;
        if predicate.components().contains(&NEXT) {
            return Err(malformed(span, "only an edge has next values"));
        }
        Ok(predicate.certainly())
    }

    fn restrict_start(&mut self, index: usize, predicate: Expr, span: Span) -> Fallible<()> {
        let own = Slot::Variable(VariableId { component: CURRENT, index });
        let mut values = self.variables.all[index].initial.clone();
        let mut rest = Vec::new();
        for condition in predicate.conjuncts() {
            if let Expr::Compare(Comparison::Equal, sides) = &condition
                && let [Expr::Variable(id, _), value] = &**sides
                && let Some(value) = value.constant().filter(|_| Slot::Variable(*id) == own)
            {
                values = values.contains(value).then_some(value).into_iter().collect();
            } else if values.len() <= MAX_TRIED_VALUES
                && condition.slots().iter().all(|it| *it == own)
            {
                let work = (values.len() as usize).saturating_mul(condition.written_size());
                self.room.spend(work / 4, || span)?;
                values = values
                    .iter()
                    .filter(|&value| condition.holds(&|_| value))
                    .collect::<ValueSet>();
            } else {
                rest.push(condition);
            }
        }
        let variable = &mut self.variables.all[index];
        if values.is_empty() {
            return Err(malformed(span, format!("no value of `{}` is initial", variable.name)));
        }
        variable.initial = values;
        if !rest.is_empty() {
            self.variables.rules.push((index, Rule::Initial(Expr::all(rest)), span));
        }
        Ok(())
    }
}
