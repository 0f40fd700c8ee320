//! The assignments of an edge.

use std::collections::BTreeMap;

use super::expressions::Type;
use super::lowering::Lowering;
use super::references::Picks;
use super::report::{Failed, Fallible};
use super::scope::Scope;
use crate::diagnostics::catalogue::language::{DUPLICATE, FOREIGN_ASSIGNMENT, OUT_OF_RANGE};
use crate::diagnostics::{Span, excerpt};
use crate::syntax::tree::{Assignment, ExprId, ExprKind, List, Ref};
use crate::system::{Comparison, Domain, Expr, Update};

/// For each variable, the values that an edge gives it: each with the condition that it does, which
/// is `true` unless a variable is the index, and with its place.
type Assigned = BTreeMap<u32, Vec<(Expr, Expr, Span)>>;

impl<'a> Lowering<'a> {
    pub(super) fn updates(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        written: List<Assignment>,
    ) -> Fallible<Vec<Update>> {
        let (tree, mut assigned, mut result) = (scope.tree, Assigned::new(), Ok(()));
        for &assignment in &tree[written] {
            result = self.assignment(scope, own, assignment, &mut assigned).and(result);
        }
        result?;
        assigned.into_iter().map(|(variable, values)| self.merge(own, variable, values)).collect()
    }

    fn assignment(
        &self,
        scope: &mut Scope<'a>,
        own: u32,
        Assignment { variable, value }: Assignment,
        assigned: &mut Assigned,
    ) -> Fallible {
        let (name, span) = (self.assigned_name(scope, own, variable)?, scope.expr_span(variable));
        let draft = &self.drafts[own as usize];
        let names = (&draft.variable_names, "variable");
        let value_for = |scope: &Scope<'a>, index: u32| {
            let place = (draft.variable_names.name(index), draft.variable_names.span(index));
            self.value_in_range(scope, value, &draft.variables[index as usize].domain, place)
        };
        if let Some(Picks { entries, is_complete }) = self.picks(scope, name, names, 0)? {
            if !is_complete {
                let misses = !Expr::any(entries.iter().map(|(is_it, _)| is_it.clone()));
                assigned
                    .entry(entries[0].1)
                    .or_default()
                    .insert(0, (misses, Expr::Undefined, span));
            }
            for (is_it, index) in entries {
                assigned.entry(index).or_default().push((is_it, value_for(scope, index)?, span));
            }
            return Ok(());
        }
        self.instances(scope, name, &mut |scope, whole| {
            let one = names.0.get(whole).map(|index| vec![index]);
            let all = one.or_else(|| Some(names.0.family(whole)?.members.clone()));
            for index in all.ok_or_else(|| self.missing(scope, name, whole, names))? {
                assigned.entry(index).or_default().push((
                    Expr::TRUE,
                    value_for(scope, index)?,
                    span,
                ));
            }
            Ok(())
        })
    }

    /// A value for the variable that is declared at `place`. A constant must lie in its range.
    pub(super) fn value_in_range(
        &self,
        scope: &Scope<'a>,
        value: ExprId,
        domain: &Domain,
        (name, declared): (&str, Span),
    ) -> Fallible<Expr> {
        let found = self.value(scope, value, &Type::from(domain))?;
        let Some(constant) = found.constant().filter(|&it| !domain.contains(it)) else {
            return Ok(found);
        };
        Err(self.report.add(OUT_OF_RANGE, scope.expr_span(value), |error| {
            let (low, high) = domain.bounds();
            let error = error(format!("{constant} is outside the range of `{}`", excerpt(name)));
            scope.explain(error.also(declared, format!("goes from {low} to {high}")))
        }))
    }

    /// The variable's name without that of its automaton, which must be `own`.
    fn assigned_name(&self, scope: &mut Scope<'a>, own: u32, variable: ExprId) -> Fallible<Ref> {
        let (tree, span) = (scope.tree, scope.expr_span(variable));
        let (owner, name) = match tree[variable].kind {
            ExprKind::Member { owner, member } => {
                let names = (&self.automaton_names, "plant or spec");
                (self.find_one(scope, tree[owner], names)?, tree[member])
            }
            ExprKind::Name(name) => (own, tree[name]),
            _ => return Err(Failed),
        };
        let text = scope.name(name.name);
        let declares =
            |&id: &u32| self.drafts[id as usize].variable_names.declaration(&text).is_some();
        if owner == own && declares(&own) {
            return Ok(name);
        }
        self.report.step(self.drafts.len() / 8, span)?;
        let Some(owner) = std::iter::once(owner)
            .chain(0..self.drafts.len() as u32)
            .filter(|&id| id != own)
            .find(declares)
        else {
            let known = &mut self.drafts[owner as usize].variable_names.suggestions();
            return Err(self.unknown(scope, name.name, "variable", known));
        };
        Err(self.report.add(FOREIGN_ASSIGNMENT, span, |error| {
            let (draft, name) = (&self.drafts[owner as usize], excerpt(&text));
            let declared = draft.variable_names.declaration(&text).unwrap_or(span);
            let [owner, own] = [owner, own].map(|id| excerpt(self.automaton_names.name(id)));
            if draft.is_input {
                return error(format!("`{name}` is an input, which only the environment sets"))
                    .also(declared, "declared here");
            }
            error(format!("`{own}` cannot assign `{name}`, which belongs to `{owner}`"))
                .also(declared, "declared here")
                .note(format!(
                    "give `{owner}` an edge for the same event, and assign `{name}` there"
                ))
        }))
    }

    /// Two assignments that meet on one variable must agree.
    fn merge(&self, own: u32, variable: u32, values: Vec<(Expr, Expr, Span)>) -> Fallible<Update> {
        let (draft, mut conflicts) = (&self.drafts[own as usize], Vec::new());
        for (at, (is_later, later, span)) in values.iter().enumerate() {
            for (is_earlier, earlier, first) in
                values[..at].iter().filter(|it| it.1 != Expr::Undefined)
            {
                self.report.step(later.written_size() + earlier.written_size(), *span)?;
                let both = Expr::all([is_earlier.clone(), is_later.clone()]);
                if both == Expr::TRUE {
                    return Err(self.report.add(DUPLICATE, *span, |error| {
                        let name = excerpt(draft.variable_names.name(variable));
                        error(format!("this edge assigns `{name}` twice"))
                            .label("again here")
                            .also(*first, "first here")
                    }));
                }
                let differ = earlier.clone().compare(Comparison::Unequal, later.clone());
                conflicts.push((Expr::all([both, differ]), Expr::Undefined));
            }
        }
        let cases =
            conflicts.into_iter().chain(values.into_iter().map(|(is_it, value, _)| (is_it, value)));
        Ok(Update {
            variable: variable as usize,
            value: Expr::cases(cases, draft.variable(variable)),
        })
    }
}
