//! A file, and the index variables that have values at some place in it.

use std::borrow::Cow;
use std::fmt::Write;

use super::{Fallible, Lowering};
use crate::diagnostics::catalogue::language::TOO_LARGE;
use crate::diagnostics::{Diagnostic, FileId, Span, excerpt};
use crate::syntax::Tree;
use crate::syntax::tree::{ExprId, Index, List, Name, Ref};

pub const MAX_INDICES: usize = 16;
const LONGEST_RANGE: u64 = super::report::Quantity::Transitions.limit() as u64;

#[derive(Clone)]
pub struct Scope<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub tree: &'a Tree,
    /// The draft of the enclosing automaton.
    pub automaton: Option<u32>,
    /// Innermost last, each under its name token.
    pub variables: Vec<(Name, i64)>,
}

impl<'a> Scope<'a> {
    pub fn new(file: FileId, text: &'a str, tree: &'a Tree) -> Self {
        Self { file, text, tree, automaton: None, variables: Vec::new() }
    }

    pub fn name(&self, name: Name) -> Cow<'a, str> {
        name.text(self.text)
    }

    pub fn name_span(&self, name: Name) -> Span {
        name.0.span(self.file)
    }

    pub fn span(&self, name: Ref) -> Span {
        name.range().span(self.file)
    }

    pub fn expr_span(&self, expr: ExprId) -> Span {
        self.tree[expr].range.span(self.file)
    }

    pub fn expr_text(&self, expr: ExprId) -> &'a str {
        self.tree[expr].range.of(self.text)
    }

    /// The variable's position in `variables`.
    pub fn variable(&self, name: &str) -> Option<usize> {
        self.variables.iter().rposition(|&(variable, _)| self.name(variable) == name)
    }

    /// Says which instance went wrong.
    pub fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        if self.variables.is_empty() {
            return diagnostic;
        }
        let show =
            |&(name, value): &(Name, i64)| format!("{} = {value}", excerpt(&self.name(name)));
        let values: Vec<_> = self.variables.iter().map(show).collect();
        diagnostic.note(format!("when {}", values.join(", ")))
    }
}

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
