//! Restates arithmetic for ESCET's tools on decision diagrams. They add natural numbers and divide
//! them by constants, and subtract only as the last step of an assigned value.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::formats::conditions::{for_each_part, is_computable};
use crate::system::{Definition, Expr, Operator, Slot};
use crate::thresholds::Cutoff;

/// Its value is that of the added terms, less the subtracted ones, plus the constant.
#[derive(Clone, Default)]
struct Sum {
    added: Vec<Expr>,
    subtracted: Vec<Expr>,
    constant: i64,
}

impl Sum {
    fn of(term: Expr) -> Self {
        Self { added: vec![term], ..Self::default() }
    }

    fn plus(mut self, other: Self) -> Option<Self> {
        self.added.extend(other.added);
        self.subtracted.extend(other.subtracted);
        Some(Self { constant: self.constant.checked_add(other.constant)?, ..self })
    }

    fn negated(self) -> Option<Self> {
        let constant = self.constant.checked_neg()?;
        Some(Self { added: self.subtracted, subtracted: self.added, constant })
    }

    fn as_constant(&self) -> Option<i64> {
        (self.added.is_empty() && self.subtracted.is_empty()).then_some(self.constant)
    }

    fn is_natural(&self) -> bool {
        self.subtracted.is_empty() && self.constant >= 0
    }

    /// What is added, with a constant that is positive.
    fn positive(&self) -> Expr {
        let constant = (self.constant > 0).then_some(Expr::Int(self.constant));
        let terms = self.added.iter().cloned().chain(constant);
        terms.reduce(|sum, term| sum.apply(Operator::Add, term)).unwrap_or(Expr::Int(0))
    }

    fn negative(&self) -> Option<Expr> {
        Some(self.clone().negated()?.positive())
    }
}

#[derive(Default)]
pub struct Sums {
    definitions: FxHashMap<Arc<Definition>, Option<Sum>>,
    /// The nodes that this expression may still gain.
    room: usize,
}

impl Sums {
    /// A condition or an assigned value. `None` if it cannot be said in those terms.
    pub fn restate(&mut self, expr: &Expr) -> Option<Expr> {
        self.room = Cutoff::LargestCaseTable.get();
        let restated = match self.sum(expr)? {
            sum if sum.is_natural() => sum.positive(),
            sum => sum.positive().apply(Operator::Subtract, sum.negative()?),
        };
        let is_negative = restated.constant().is_some_and(|it| it < 0);
        Some(restated).filter(|it| !is_negative && is_computable(it))
    }

    /// A condition, like a variable, is one added term.
    fn sum(&mut self, expr: &Expr) -> Option<Sum> {
        match expr {
            Expr::Int(constant) => Some(Sum { constant: *constant, ..Sum::default() }),
            Expr::Named(definition) => self.definition(definition),
            Expr::If(cases, otherwise) => self.choice(cases, otherwise),
            Expr::Arithmetic(first, rest) => {
                let first = self.sum(first);
                let apply = |left, (operator, right): &(_, _)| self.apply(left, *operator, right);
                let whole = first.and_then(|first| rest.iter().try_fold(first, apply));
                whole.or_else(|| self.case_by_case(expr))
            }
            Expr::Compare(comparison, sides) => {
                let (left, right) = (self.sum(&sides[0])?, self.sum(&sides[1])?);
                if left.is_natural() && right.is_natural() {
                    return Some(Sum::of(left.positive().compare(*comparison, right.positive())));
                }
                let difference = left.plus(right.negated()?)?;
                Some(Sum::of(difference.positive().compare(*comparison, difference.negative()?)))
            }
            _ => {
                let mut has_failed = false;
                let term = expr.map_operands(|operand| {
                    let sum = self.sum(operand);
                    has_failed |= sum.is_none();
                    sum.map_or(Expr::FALSE, |it| it.positive())
                });
                (!has_failed).then(|| Sum::of(term))
            }
        }
    }

    fn definition(&mut self, definition: &Arc<Definition>) -> Option<Sum> {
        if !self.definitions.contains_key(definition) {
            let sum = self.sum(&definition.body).and_then(|sum| {
                if sum.is_natural() {
                    return Some(Sum::of(Expr::named(&definition.name, sum.positive())));
                }
                let terms = Sum { constant: 0, ..sum };
                let side = |it| Vec::from_iter((it != Expr::Int(0)).then(|| Expr::named("", it)));
                let (added, subtracted) = (side(terms.positive()), side(terms.negative()?));
                Some(Sum { added, subtracted, constant: sum.constant })
            });
            self.definitions.insert(definition.clone(), sum);
        }
        self.definitions[definition].clone()
    }

    /// One choice among what the cases add, and one among what they subtract.
    fn choice(&mut self, cases: &[(Expr, Expr)], otherwise: &Expr) -> Option<Sum> {
        let mut sums = Vec::new();
        for (test, value) in cases.iter().map(|it| (&it.0, &it.1)).chain([(&Expr::TRUE, otherwise)])
        {
            sums.push((self.sum(test)?.positive(), self.sum(value)?));
        }
        let constant = sums.iter().map(|(_, sum)| sum.constant).min()?.min(0);
        for (_, sum) in &mut sums {
            sum.constant = sum.constant.checked_sub(constant)?;
        }
        let choose = |side: &dyn Fn(&Sum) -> Option<Expr>| {
            let cases = sums.iter().map(|(test, sum)| Some((test.clone(), side(sum)?)));
            Some(Expr::cases(cases.collect::<Option<Vec<_>>>()?, Expr::Undefined))
        };
        let subtracts = sums.iter().any(|(_, sum)| !sum.subtracted.is_empty());
        let subtracted = if subtracts { vec![choose(&Sum::negative)?] } else { Vec::new() };
        Some(Sum { added: vec![choose(&|it| Some(it.positive()))?], subtracted, constant })
    }

    fn apply(&mut self, left: Sum, operator: Operator, right: &Expr) -> Option<Sum> {
        let right = self.sum(right)?;
        match operator {
            Operator::Add => left.plus(right),
            Operator::Subtract => left.plus(right.negated()?),
            Operator::Multiply => {
                let by_right = right.as_constant().map(|times| (times, &left));
                let (times, sum) = by_right.or(left.as_constant().map(|times| (times, &right)))?;
                let size = sum.positive().size().saturating_add(sum.negative()?.size());
                self.room =
                    self.room.checked_sub(size.checked_mul(times.unsigned_abs() as usize)?)?;
                let product = (0..times.unsigned_abs())
                    .try_fold(Sum::default(), |all, _| all.plus(sum.clone()))?;
                if times < 0 { product.negated() } else { Some(product) }
            }
            Operator::Divide | Operator::Remainder => {
                let divisor =
                    right.as_constant().filter(|&it| it > 0 && left.subtracted.is_empty())?;
                // Whole divisors make up for a negative constant.
                let times = left.constant.div_euclid(divisor).min(0);
                let constant = left.constant.checked_sub(times.checked_mul(divisor)?)?;
                let result =
                    Sum { constant, ..left }.positive().apply(operator, Expr::Int(divisor));
                let constant = if operator == Operator::Divide { times } else { 0 };
                Some(Sum { constant, ..Sum::of(result) })
            }
        }
    }

    /// A case for each value of its narrowest variable.
    fn case_by_case(&mut self, expr: &Expr) -> Option<Sum> {
        let mut variables = Vec::new();
        for_each_part(expr, |part| {
            if let Expr::Variable(id, domain) = part {
                variables.push((*id, domain.clone()));
            }
        });
        let narrowest = variables.into_iter().min_by_key(|(_, domain)| domain.values().len());
        let (id, domain) = narrowest.filter(|_| !expr.is_partial())?;
        self.room =
            self.room.checked_sub(expr.size().checked_mul(domain.values().len() as usize)?)?;
        let variable = Expr::Variable(id, domain.clone());
        let case = |value| {
            let rest = expr.given(&|slot| (slot == Slot::Variable(id)).then_some(value));
            (variable.clone().equals(Expr::of(&domain, value)), rest)
        };
        let mut cases: Vec<_> = domain.values().iter().map(case).collect();
        let (_, last) = cases.pop()?;
        self.choice(&cases, &last)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::system::testing::Vocabulary;
    use crate::system::{Domain, VariableId};
    use crate::thresholds::forcing::forced;

    fn is_plain_sum(expr: &Expr) -> bool {
        let mut is_plain = match expr {
            Expr::Int(number) => *number >= 0,
            Expr::Named(definition) => is_plain_sum(&definition.body),
            Expr::Arithmetic(_, rest) => rest.iter().all(|(operator, right)| {
                *operator == Operator::Add || operator.divides() && right.constant() > Some(0)
            }),
            _ => true,
        };
        expr.for_each_operand(|operand| is_plain &= is_plain_sum(operand));
        is_plain
    }

    #[test]
    fn a_restated_condition_is_made_of_sums_and_has_the_same_value() {
        let (random, mut changed, mut refused) = (&mut Rng::with_seed(1), 0, 0);
        for round in 0..3000 {
            let mut vocabulary = Vocabulary::random(random, 2);
            for variable in vocabulary.0.iter_mut().flat_map(|it| &mut it.1) {
                variable.domain = Domain::Range(random.i64(0..2), random.i64(2..5));
            }
            let number = Expr::named("n", vocabulary.number(random, 0, 3));
            let condition = Expr::any([
                number.equals(vocabulary.number(random, 0, 2)),
                vocabulary.condition(random, 0, 2),
            ]);
            let Some(restated) = forced(round, || Sums::default().restate(&condition)) else {
                refused += usize::from(!condition.is_partial());
                continue;
            };
            assert!(is_plain_sum(&restated), "{restated:?}");
            changed += usize::from(!is_plain_sum(&condition));
            for seed in 0..20 {
                let value = |slot| {
                    let (id, index, (low, high)) = match slot {
                        Slot::State(id) => (id, 2, (0, i64::from(vocabulary.0[id].0) - 1)),
                        Slot::Variable(VariableId { component, index }) => {
                            (component, index, vocabulary.0[component].1[index].domain.bounds())
                        }
                    };
                    Rng::with_seed((seed * 6 + id * 3 + index) as u64).i64(low..=high)
                };
                assert_eq!(restated.evaluate(&value), condition.evaluate(&value), "{condition:?}");
            }
        }
        assert!(changed > 500 && (1..changed / 3).contains(&refused), "{changed} {refused}");
    }
}
