//! The ranges that ESCET's type checker gives to numbers. Its integers have 32 bits, as Supremica's do.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Part;
use crate::system::{Definition, Expr, Operator};

/// CIF has no literal for the one number below the negative of this.
const LARGEST: i64 = i32::MAX as i64;

/// For each definition its range, or `None` if a step of it may not fit.
#[derive(Default)]
pub struct Ranges(FxHashMap<Arc<Definition>, Option<(i64, i64)>>);

impl Ranges {
    pub fn fit(&mut self, part: &Part<'_>) -> bool {
        let mut domains = part.variables.iter().map(|it| it.domain.bounds());
        domains.all(|range| fits(&range)) && part.expressions().all(|it| self.of(it).is_some())
    }

    /// `None` if a step may not fit.
    pub fn of(&mut self, expr: &Expr) -> Option<(i64, i64)> {
        let range = match expr {
            Expr::Named(it) if let Some(&known) = self.0.get(it) => known?,
            Expr::Named(it) => {
                let range = self.of(&it.body);
                (*self.0.entry(it.clone()).or_insert(range))?
            }
            Expr::Arithmetic(first, rest) => {
                let first = self.of(first)?;
                rest.iter().try_fold(first, |left, (operator, right)| {
                    apply(*operator, left, self.of(right)?).filter(fits)
                })?
            }
            Expr::If(cases, otherwise) => {
                let otherwise = self.of(otherwise)?;
                cases.iter().try_fold(otherwise, |(low, high), (test, value)| {
                    let (least, most) = self.of(test).and(self.of(value))?;
                    Some((low.min(least), high.max(most)))
                })?
            }
            _ => {
                let mut all_fit = true;
                expr.for_each_operand(|operand| all_fit &= self.of(operand).is_some());
                expr.bounds().filter(|_| all_fit)?
            }
        };
        Some(range).filter(fits)
    }
}

fn fits(&(low, high): &(i64, i64)) -> bool {
    -LARGEST <= low && high <= LARGEST
}

/// Division rounds towards zero there, and only the divisor bounds a remainder.
fn apply(operator: Operator, left: (i64, i64), right: (i64, i64)) -> Option<(i64, i64)> {
    if operator == Operator::Remainder {
        let largest = (right.0.abs().max(right.1.abs()) - 1).max(0);
        return Some((if left.0 < 0 { -largest } else { 0 }, if left.1 < 0 { 0 } else { largest }));
    }
    let (low, high) = operator.bounds(left, right)?;
    let may_round = operator == Operator::Divide && left.0 < 0;
    Some(if may_round {
        (low - i64::from(right.0 < 0), high + i64::from(right.1 > 0))
    } else {
        (low, high)
    })
}
