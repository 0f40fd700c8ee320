//! The one evaluator of expressions.

use std::sync::Arc;

use super::expression::Shared;
use super::{Expr, Slot};
use crate::thresholds::Cutoff;

/// Gives each slot its value.
pub trait Valuation {
    fn get(&self, slot: Slot) -> i64;
}

impl<F: Fn(Slot) -> i64> Valuation for F {
    fn get(&self, slot: Slot) -> i64 {
        self(slot)
    }
}

impl Expr {
    /// `None` if the evaluation divides by zero or meets [`Expr::Undefined`].
    pub fn evaluate(&self, valuation: &impl Valuation) -> Option<i64> {
        let mut evaluation = Evaluation::new(valuation);
        let value = evaluation.value(self);
        evaluation.is_defined.then_some(value)
    }

    /// Its value if each undefined operation gives 0. The engines compute with this, and ask
    /// [`definedness`](Self::definedness) apart.
    pub fn total_value(&self, valuation: &impl Valuation) -> i64 {
        Evaluation::new(valuation).value(self)
    }

    /// The truth of its [total value](Self::total_value).
    pub fn holds(&self, valuation: &impl Valuation) -> bool {
        self.total_value(valuation) != 0
    }

    /// Adds the slots that give it its value: of a false conjunction, only the first false operand's.
    pub fn add_deciding_slots(&self, valuation: &impl Valuation, slots: &mut Vec<Slot>) {
        let (mut pending, mut seen) = (vec![self], Shared::default());
        while let Some(expr) = pending.pop() {
            let settling = |operands: &[Self], truth| {
                operands.iter().position(|operand| operand.holds(valuation) == truth)
            };
            let start = pending.len();
            match expr {
                Self::All(all) if let Some(at) = settling(all, false) => pending.push(&all[at]),
                Self::Any(any) if let Some(at) = settling(any, true) => pending.push(&any[at]),
                Self::If(cases, otherwise) => {
                    let chosen = cases.iter().find(|(condition, _)| condition.holds(valuation));
                    match chosen {
                        Some((condition, value)) => pending.extend([condition, value]),
                        None => pending.extend(cases.iter().map(|it| &it.0).chain([&**otherwise])),
                    }
                }
                Self::Named(it) => {
                    pending.extend(seen.insert(Arc::as_ptr(it), ()).is_none().then_some(&it.body));
                }
                Self::InState { .. } | Self::Variable(..) => expr.for_each_slot(&mut |slot| {
                    slots.extend((!slots.contains(&slot)).then_some(slot));
                }),
                _ => expr.for_each_operand(|operand| pending.push(operand)),
            }
            pending[start..].reverse();
        }
    }
}

struct Evaluation<'a, V> {
    valuation: &'a V,
    is_defined: bool,
    known: Shared<i64>,
}

impl<'a, V: Valuation> Evaluation<'a, V> {
    fn new(valuation: &'a V) -> Self {
        Self { valuation, is_defined: true, known: Shared::default() }
    }

    fn undefined(&mut self) -> i64 {
        self.is_defined = false;
        0
    }

    fn value(&mut self, expr: &Expr) -> i64 {
        match expr {
            Expr::Bool(truth) => (*truth).into(),
            Expr::Int(number) => *number,
            Expr::Literal(_, position) => (*position).into(),
            Expr::Undefined => self.undefined(),
            Expr::InState { component, states, .. } => {
                states.contains(self.valuation.get(Slot::State(*component))).into()
            }
            Expr::Variable(id, _) => self.valuation.get(Slot::Variable(*id)),
            Expr::Not(operand) => (self.value(operand) == 0).into(),
            Expr::All(operands) => operands.iter().all(|it| self.value(it) != 0).into(),
            Expr::Any(operands) => operands.iter().any(|it| self.value(it) != 0).into(),
            Expr::Compare(comparison, operands) => {
                comparison.holds(self.value(&operands[0]), self.value(&operands[1])).into()
            }
            Expr::Arithmetic(first, rest) => {
                let mut result = self.value(first);
                for (operator, operand) in rest {
                    let operand = self.value(operand);
                    result = operator.apply(result, operand).unwrap_or_else(|| self.undefined());
                }
                result
            }
            Expr::If(cases, otherwise) => {
                let chosen = cases.iter().find(|(condition, _)| self.value(condition) != 0);
                self.value(chosen.map_or(otherwise, |(_, value)| value))
            }
            Expr::Named(definition) if expr.size() <= Cutoff::LargestRepeatedDefinition.get() => {
                self.value(&definition.body)
            }
            Expr::Named(definition) => {
                let key = Arc::as_ptr(definition);
                let known = self.known.get(&key).copied();
                let value = known.unwrap_or_else(|| self.value(&definition.body));
                *self.known.entry(key).or_insert(value)
            }
        }
    }
}
