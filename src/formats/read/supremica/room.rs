//! Bounds the work of expanding a module.

use crate::diagnostics::Span;
use crate::formats::read::source::{Fallible, too_complex};
use crate::model::document::EdgeDecl;
use crate::system::Expr;

/// The work that a model may ask for, besides one step for each byte of its files.
pub const MAX_STEPS: usize = 20_000_000;
/// The steps that an event, a state or an edge counts as. A node of an expression is one.
pub const ITEM_COST: usize = 10;

/// The steps that are left. A few lines of `foreach` can ask for any number.
pub struct Room(pub usize);

impl Room {
    pub fn spend(&mut self, steps: usize, span: impl FnOnce() -> Span) -> Fallible<()> {
        let message = || format!("the module takes more than {MAX_STEPS} steps to expand");
        self.0 = self.0.checked_sub(steps).ok_or_else(|| too_complex(span(), message()))?;
        Ok(())
    }

    pub fn spend_on_range(&mut self, low: i64, high: i64, span: Span) -> Fallible<()> {
        let count = usize::try_from(high.saturating_sub(low).saturating_add(1)).unwrap_or(0);
        self.spend(count.saturating_mul(ITEM_COST), || span)
    }
}

/// The cost of a copy of an edge.
pub fn size(edge: &EdgeDecl) -> usize {
    let values = edge.updates().iter().map(|update| &update.value);
    let guard = edge.action.iter().map(|action| &action.guard);
    1 + guard.chain(values).map(Expr::written_size).sum::<usize>()
}
