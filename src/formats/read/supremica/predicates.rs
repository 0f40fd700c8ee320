//! Declarations of variables, with the predicates for their initial and marked values.

use super::labels::Label;
use super::names::after_name;
use super::reader::{Node, Reader};
use super::scope::{Item, Scope, operands};
use super::terms::{Term, check};
use super::variables::{CURRENT, NEXT};
use crate::diagnostics::Span;
use crate::formats::read::source::{Fallible, malformed};
use crate::formats::read::xml::{child, tag};
use crate::model::document::VariableDecl;
use crate::system::{Comparison, Domain, Expr, Rule, Slot, VariableId};
use crate::thresholds::Cutoff;

impl<'a> Reader<'a> {
    pub fn declare_variable(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<()> {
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
    pub fn predicates(&mut self, index: usize, item: &Item<'a>) -> Fallible<()> {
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
        check(&predicate, span)?;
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
            } else if values.len() <= Cutoff::MostTriedValues.get() as u64
                && condition.slots().iter().all(|it| *it == own)
            {
                let work = (values.len() as usize).saturating_mul(condition.written_size());
                self.room.spend(work / 4, || span)?;
                values = values.iter().filter(|&value| condition.holds(&|_| value)).collect();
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
