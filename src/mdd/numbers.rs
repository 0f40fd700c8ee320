//! Integers that depend on the point, as circuits on their bits. Nothing overflows, since a result
//! has as many bits as it needs.

use super::{Diagrams, Field, Set};
use crate::automata::Limited;

/// For each bit of the two's complement, from the least, where it is 1. The last is the sign.
#[derive(Clone, Debug)]
pub struct Number(Vec<Set>);

impl Number {
    fn new(mut bits: Vec<Set>) -> Self {
        while matches!(&bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        Self(bits)
    }

    fn bit(&self, position: usize) -> &Set {
        &self.0[position.min(self.0.len() - 1)]
    }

    fn sign(&self) -> &Set {
        self.bit(usize::MAX)
    }

    fn width_with(&self, other: &Self) -> usize {
        self.0.len().max(other.0.len())
    }
}

impl Diagrams<'_> {
    pub fn integer(&self, value: i64) -> Number {
        let width = 65 - (value ^ value >> 63).leading_zeros();
        Number((0..width).map(|bit| self.constant(value >> bit & 1 == 1)).collect())
    }

    /// 1 in the set, and 0 elsewhere.
    pub fn indicator(&self, set: Set) -> Number {
        Number::new(vec![set, self.constant(false)])
    }

    pub fn number(&mut self, field: &Field) -> Limited<Number> {
        let mut bits = Vec::new();
        for digit in field.0.iter().rev() {
            let arity = self.arity(digit.level);
            for bit in 0..arity.next_power_of_two().ilog2() {
                let values = (0..arity as u64).map(|value| (value >> bit & 1) << value).sum();
                bits.push(self.literal(digit.level, values)?);
            }
        }
        bits.push(self.constant(false));
        Ok(Number::new(bits))
    }

    pub fn choose_number(
        &mut self,
        condition: &Set,
        then: &Number,
        otherwise: &Number,
    ) -> Limited<Number> {
        let bit = |at| self.choose(condition, then.bit(at), otherwise.bit(at));
        (0..then.width_with(otherwise)).map(bit).collect::<Limited<_>>().map(Number::new)
    }

    pub fn equal(&mut self, a: &Number, b: &Number) -> Limited<Set> {
        (0..a.width_with(b)).try_fold(self.constant(true), |so_far, at| {
            let differs = self.xor(a.bit(at), b.bit(at))?;
            self.minus(&so_far, &differs)
        })
    }

    pub fn less(&mut self, a: &Number, b: &Number) -> Limited<Set> {
        let width = a.width_with(b);
        (0..width).try_fold(self.constant(false), |so_far, at| {
            let differs = self.xor(a.bit(at), b.bit(at))?;
            self.choose(&differs, if at + 1 == width { a.bit(at) } else { b.bit(at) }, &so_far)
        })
    }

    pub fn add(&mut self, a: &Number, b: &Number) -> Limited<Number> {
        self.ripple(a, b, false)
    }

    pub fn subtract(&mut self, a: &Number, b: &Number) -> Limited<Number> {
        self.ripple(a, b, true)
    }

    fn ripple(&mut self, a: &Number, b: &Number, subtracts: bool) -> Limited<Number> {
        let (mut bits, mut carry) = (Vec::new(), self.constant(false));
        for at in 0..=a.width_with(b) {
            let differs = self.xor(a.bit(at), b.bit(at))?;
            bits.push(self.xor(&differs, &carry)?);
            let [if_different, if_same] =
                if subtracts { [b.bit(at), &carry] } else { [&carry, b.bit(at)] };
            carry = self.choose(&differs, if_different, if_same)?;
        }
        Ok(Number::new(bits))
    }

    pub fn multiply(&mut self, a: &Number, b: &Number) -> Limited<Number> {
        let mut product = self.integer(0);
        for (at, bit) in b.0.iter().enumerate().filter(|(_, bit)| !bit.is_empty()) {
            let mut term = vec![self.constant(false); at];
            for own in &a.0 {
                term.push(self.and(own, bit)?);
            }
            product = self.ripple(&product, &Number::new(term), at + 1 == b.0.len())?;
        }
        Ok(product)
    }

    /// The Euclidean quotient and remainder, by long division. Both are 0 where `b` is.
    pub fn divide(&mut self, a: &Number, b: &Number) -> Limited<[Number; 2]> {
        let zero = self.integer(0);
        let divisor = self.negated_where(b, b.sign())?;
        // The bits of a negative number continue with ones, which leave this remainder.
        let below_divisor = self.subtract(&divisor, &self.integer(1))?;
        let mut remainder = self.choose_number(a.sign(), &below_divisor, &zero)?;
        let mut quotient = vec![a.sign().clone()];
        let is_zero = self.equal(b, &zero)?;
        for bit in a.0.iter().rev().skip(1) {
            remainder.0.insert(0, bit.clone());
            let reduced = self.subtract(&remainder, &divisor)?;
            quotient.push(self.not(reduced.sign())?);
            remainder = self.choose_number(reduced.sign(), &remainder, &reduced)?;
        }
        quotient.reverse();
        let quotient = self.negated_where(&Number::new(quotient), b.sign())?;
        let mut defined = |number| self.choose_number(&is_zero, &zero, number);
        Ok([defined(&quotient)?, defined(&remainder)?])
    }

    fn negated_where(&mut self, number: &Number, condition: &Set) -> Limited<Number> {
        if condition.is_empty() {
            return Ok(number.clone());
        }
        let negated = self.subtract(&self.integer(0), number)?;
        self.choose_number(condition, &negated, number)
    }
}
