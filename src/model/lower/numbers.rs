//! Constants.

use super::draft::{Definition, Evaluation};
use super::expressions::Type;
use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use super::scope::Scope;
use crate::diagnostics::catalogue::language::{TOO_LARGE, UNKNOWN_DEFINE, WRONG_KIND};
use crate::diagnostics::{Span, excerpt, suggest};
use crate::syntax::normalise;
use crate::syntax::tree::{ExprId, Kind};

/// How deep an expression may nest. A chain such as `a + b + c` is one level.
const MAX_DEPTH: usize = 100;

impl<'a> Lowering<'a> {
    pub(super) fn define_constants(&mut self, defines: &[(String, i64)]) {
        let mut values = Vec::new();
        for (scope, item) in self.items() {
            let Kind::Const { name, value } = item else { continue };
            let (span, name) = (scope.name_span(name), scope.name(name));
            if self.report.charge(Quantity::Declarations, 1, span).is_err() {
                break;
            }
            if self.report.enter(&mut self.constant_names, &name, span).is_ok() {
                values.push((scope, value));
            }
        }
        self.constants.resize_with(values.len(), || Evaluation::Pending);
        for (name, value) in defines {
            match self.constant_names.get(&normalise(name)) {
                Some(id) => self.constants[id as usize] = Evaluation::Ready(*value),
                None => self.unknown_define(name),
            }
        }
        self.in_order((0..values.len() as u32).map(Definition::Constant), |this, definition| {
            if let Definition::Constant(id) = definition
                && let Evaluation::Pending = this.constants[id as usize]
            {
                let (scope, value) = &values[id as usize];
                this.constants[id as usize] = this.settle(this.number(scope, *value));
            }
        });
    }

    fn unknown_define(&self, name: &str) {
        let Some(root) = self.units.last().filter(|_| !self.report.is_doubtful(name)) else {
            return;
        };
        let names = &self.constant_names;
        let close = suggest(name, names.suggestions()).and_then(|close| names.get(close));
        let span = close.map_or(Span::new(root.file, 0..0), |id| names.span(id));
        self.report.add(UNKNOWN_DEFINE, span, |error| {
            let error =
                error(format!("`-D` names `{}`, but there is no such constant", excerpt(name)));
            let known: Vec<_> = names.suggestions().take(10).map(|n| format!("`{n}`")).collect();
            match close {
                Some(id) => error.label(format!("did you mean `{}`?", names.name(id))),
                None if known.is_empty() => error.note("the model has no constants"),
                None => error.note(format!("its constants include {}", known.join(", "))),
            }
        });
    }

    /// Counts one step of evaluation at `depth`.
    pub(super) fn descend(&self, depth: usize, span: Span) -> Fallible {
        if depth > MAX_DEPTH {
            let message = format!("this expression nests more than {MAX_DEPTH} deep");
            return Err(self.report.add(TOO_LARGE, span, |error| error(message)));
        }
        self.report.step(1, span)
    }

    /// An index, or the end of a range: a number that is known while the model is unrolled.
    pub(super) fn number(&self, scope: &Scope<'a>, expr: ExprId) -> Fallible<i64> {
        self.number_at(scope, expr, 0)
    }

    pub(super) fn number_at(&self, scope: &Scope<'a>, expr: ExprId, depth: usize) -> Fallible<i64> {
        self.typed(scope, expr, &Type::Number, depth)?.constant().ok_or_else(|| {
            self.report.add(WRONG_KIND, scope.expr_span(expr), |error| {
                error("expected a constant, but this changes as the system runs".into())
                    .note("a variable can be tested in a condition, and index a family that is read or assigned")
            })
        })
    }

    pub(super) fn wrong_kind(&self, span: Span, message: &str) -> Failed {
        self.report.add(WRONG_KIND, span, |error| error(message.into()))
    }
}
