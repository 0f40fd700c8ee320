//! Unrolls indices: every combination of their values, and the name of each instance.

use std::fmt::Write;

use super::lowering::Lowering;
use super::report::{Fallible, Quantity};
use super::scope::Scope;
use crate::diagnostics::Span;
use crate::diagnostics::catalogue::language::TOO_LARGE;
use crate::syntax::tree::{Index, List, Ref};

pub const MAX_INDICES: usize = 16;
const LONGEST_RANGE: u64 = Quantity::Transitions.limit() as u64;

/// Sets `whole` to `family[1,2]`.
pub fn spell_instance(whole: &mut String, family: &str, values: &[i64]) {
    whole.clear();
    whole.push_str(family);
    for (at, value) in values.iter().enumerate() {
        // Writing to a string cannot fail.
        let _ = write!(whole, "{}{value}", if at == 0 { '[' } else { ',' });
    }
    whole.push(']');
}

pub type Visit<'v, 'a, T> = &'v mut dyn FnMut(&mut Scope<'a>, &T) -> Fallible;

impl<'a> Lowering<'a> {
    /// Visits each combination of index values, with its variables bound.
    pub(super) fn combinations(
        &self,
        scope: &mut Scope<'a>,
        indices: List<Index>,
        visit: Visit<'_, 'a, [i64]>,
    ) -> Fallible {
        let tree = scope.tree;
        if let Some(extra) = tree[indices].get(MAX_INDICES) {
            let message = format!("there are more than {MAX_INDICES} indices");
            return Err(self.report.add(TOO_LARGE, scope.expr_span(extra.from), |e| e(message)));
        }
        self.extend_combination(scope, &tree[indices], &mut [0; MAX_INDICES], 0, visit)
    }

    fn extend_combination(
        &self,
        scope: &mut Scope<'a>,
        indices: &[Index],
        values: &mut [i64],
        at: usize,
        visit: Visit<'_, 'a, [i64]>,
    ) -> Fallible {
        let Some(index) = indices.get(at) else { return visit(scope, &values[..at]) };
        let from = self.number(scope, index.from)?;
        let to = index.to.map_or(Ok(from), |to| self.number(scope, to))?;
        let end = scope.expr_span(index.to.unwrap_or(index.from)).end;
        let span = Span { end, ..scope.expr_span(index.from) };
        if from < to && to.abs_diff(from) >= LONGEST_RANGE {
            let message = format!("the range {from}..{to} has more than {LONGEST_RANGE} values");
            return Err(self.report.add(TOO_LARGE, span, |error| scope.explain(error(message))));
        }
        let outer = scope.variables.len();
        for value in from..=to {
            self.report.step(1 + outer / 4, span)?;
            values[at] = value;
            scope.variables.extend(index.binder.map(|binder| (binder, value)));
            let visited = self.extend_combination(scope, indices, values, at + 1, visit);
            scope.variables.truncate(outer);
            visited?;
        }
        Ok(())
    }

    /// Visits the whole name of each instance that `name` spells out.
    pub(super) fn instances(
        &self,
        scope: &mut Scope<'a>,
        name: Ref,
        visit: Visit<'_, 'a, str>,
    ) -> Fallible {
        let (family, span) = (scope.name(name.name), scope.span(name));
        if name.indices.is_empty() {
            self.report.step(1 + family.len() / 8, span)?;
            return visit(scope, &family);
        }
        let mut whole = String::with_capacity(family.len() + 16);
        self.combinations(scope, name.indices, &mut |scope, values| {
            spell_instance(&mut whole, &family, values);
            self.report.step(whole.len() / 3, span)?;
            visit(scope, &whole)
        })
    }
}
