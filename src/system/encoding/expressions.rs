//! The [total value](Expr::total_value) of an expression in every state at once.

use super::Encoding;
use crate::automata::Limited;
use crate::mdd::{Field, Number, Set};
use crate::system::{Comparison, Expr, Operator, Slot, ValueSet};

impl Encoding<'_> {
    pub fn slot_in(&mut self, slot: Slot, values: &ValueSet) -> Limited<Set> {
        let ranges = self.offsets(slot, values.ranges());
        self.diagrams.in_ranges(self.layout.field(slot), &ranges)
    }

    /// Ranges of a slot's values, as its field holds them.
    fn offsets(&self, slot: Slot, ranges: &[(i64, i64)]) -> Vec<(u64, u64)> {
        let (least, most) = self.scope.bounds(slot);
        let inside = ranges.iter().map(|&(low, high)| (low.max(least), high.min(most)));
        let inside = inside.filter(|(low, high)| low <= high);
        inside.map(|(low, high)| (low.abs_diff(least), high.abs_diff(least))).collect()
    }

    /// That a slot has the value of `expr` after a step. It means nothing if that is out of range.
    pub(super) fn assignment(&mut self, slot: Slot, expr: &Expr) -> Limited<Set> {
        let field = self.layout.field(slot).primed();
        if let Some(value) = expr.constant() {
            let ranges = self.offsets(slot, &[(value, value)]);
            return self.diagrams.in_ranges(&field, &ranges);
        }
        let (next, value) = (self.value_of(slot, &field)?, self.number(expr)?);
        self.diagrams.equal(&next, &value)
    }

    fn value_of(&mut self, slot: Slot, field: &Field) -> Limited<Number> {
        let offset = self.diagrams.number(field)?;
        match self.scope.bounds(slot).0 {
            0 => Ok(offset),
            least => self.diagrams.add(&offset, &self.diagrams.integer(least)),
        }
    }

    pub fn condition(&mut self, expr: &Expr) -> Limited<Set> {
        match expr {
            Expr::Bool(truth) => Ok(self.diagrams.constant(*truth)),
            Expr::InState { component, states, .. } => {
                self.slot_in(Slot::State(*component), states)
            }
            Expr::Variable(id, _) => {
                self.slot_compared(Slot::Variable(*id), Comparison::Unequal, 0)
            }
            Expr::Not(operand) => {
                let operand = self.condition(operand)?;
                self.diagrams.not(&operand)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                let sets =
                    operands.iter().map(|it| self.condition(it)).collect::<Limited<Vec<_>>>()?;
                if matches!(expr, Expr::All(_)) {
                    self.diagrams.all(sets)
                } else {
                    self.diagrams.any(sets)
                }
            }
            Expr::Compare(comparison, operands) => self.comparison(*comparison, operands),
            Expr::Named(definition) => {
                if let Some(known) = self.named_conditions.get(definition) {
                    return Ok(known.clone());
                }
                let set = self.condition(&definition.body)?;
                self.named_conditions.insert(definition.clone(), set.clone());
                Ok(set)
            }
            Expr::Int(_)
            | Expr::Literal(..)
            | Expr::Undefined
            | Expr::Arithmetic(..)
            | Expr::If(..) => {
                let number = self.number(expr)?;
                let is_zero = self.diagrams.equal(&number, &self.diagrams.integer(0))?;
                self.diagrams.not(&is_zero)
            }
        }
    }

    fn comparison(&mut self, comparison: Comparison, [left, right]: &[Expr; 2]) -> Limited<Set> {
        if let (Expr::Variable(id, _), Some(value)) = (left, right.constant()) {
            return self.slot_compared(Slot::Variable(*id), comparison, value);
        }
        let (left, right) = (self.number(left)?, self.number(right)?);
        let set = match comparison {
            Comparison::Equal | Comparison::Unequal => self.diagrams.equal(&left, &right)?,
            Comparison::Less | Comparison::AtLeast => self.diagrams.less(&left, &right)?,
            Comparison::Greater | Comparison::AtMost => self.diagrams.less(&right, &left)?,
        };
        match comparison {
            Comparison::Equal | Comparison::Less | Comparison::Greater => Ok(set),
            _ => self.diagrams.not(&set),
        }
    }

    fn slot_compared(&mut self, slot: Slot, comparison: Comparison, value: i64) -> Limited<Set> {
        let below = value.checked_sub(1).map(|last| (i64::MIN, last));
        let above = value.checked_add(1).map(|first| (first, i64::MAX));
        let ranges = [below, Some((value, value)), above].into_iter().flatten();
        let ranges = ranges.filter(|range| comparison.holds(range.0, value)).collect();
        self.slot_in(slot, &ValueSet::from_ranges(ranges))
    }

    fn number(&mut self, expr: &Expr) -> Limited<Number> {
        match expr {
            Expr::Bool(_) | Expr::Int(_) | Expr::Literal(..) | Expr::Undefined => {
                Ok(self.diagrams.integer(expr.constant().unwrap_or(0)))
            }
            Expr::Variable(id, _) => {
                let slot = Slot::Variable(*id);
                self.value_of(slot, &self.layout.field(slot).clone())
            }
            Expr::Arithmetic(first, rest) => {
                let mut result = self.number(first)?;
                for (operator, operand) in rest {
                    let operand = self.number(operand)?;
                    result = self.operation(*operator, &result, &operand)?;
                }
                Ok(result)
            }
            Expr::If(cases, otherwise) => {
                let mut result = self.number(otherwise)?;
                for (condition, value) in cases.iter().rev() {
                    let (condition, value) = (self.condition(condition)?, self.number(value)?);
                    result = self.diagrams.choose_number(&condition, &value, &result)?;
                }
                Ok(result)
            }
            Expr::Named(definition) => {
                if let Some(known) = self.named_numbers.get(definition) {
                    return Ok(known.clone());
                }
                let number = self.number(&definition.body)?;
                self.named_numbers.insert(definition.clone(), number.clone());
                Ok(number)
            }
            Expr::InState { .. }
            | Expr::Not(_)
            | Expr::All(_)
            | Expr::Any(_)
            | Expr::Compare(..) => self.condition(expr).map(|set| self.diagrams.indicator(set)),
        }
    }

    fn operation(&mut self, operator: Operator, left: &Number, right: &Number) -> Limited<Number> {
        match operator {
            Operator::Add => self.diagrams.add(left, right),
            Operator::Subtract => self.diagrams.subtract(left, right),
            Operator::Multiply => self.diagrams.multiply(left, right),
            Operator::Divide => self.diagrams.divide(left, right).map(|[quotient, _]| quotient),
            Operator::Remainder => self.diagrams.divide(left, right).map(|[_, rest]| rest),
        }
    }
}
