//! The one simplifier: constructors that fold constants, substitution, and a normal form.
//!
//! The constructors keep what was written wherever no constant decides, so an expression still
//! reads like its source.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::expression::Shared;
use super::{Comparison, ComponentId, Expr, Operator, Slot, ValueSet};

/// What became of each definition.
pub type Rewritten = Shared<Expr>;

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Bool(truth) => Self::Bool(!truth),
            Self::Not(operand) => *operand,
            // A broken implication reads better as `a and not b`.
            Self::Any(operands) if matches!(operands.first(), Some(Self::Not(_))) => {
                Self::all(operands.into_iter().map(Self::not))
            }
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Expr {
    pub const TRUE: Self = Self::Bool(true);
    pub const FALSE: Self = Self::Bool(false);

    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, &mut operands.into_iter())
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, &mut operands.into_iter())
    }

    /// Stops taking operands at one that settles the result.
    fn join(is_all: bool, operands: &mut dyn Iterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            match (operand, is_all) {
                (Self::Bool(truth), _) if truth == is_all => {}
                (settling @ Self::Bool(_), _) => return settling,
                (Self::All(inner), true) | (Self::Any(inner), false) => kept.extend(inner),
                (other, _) => kept.push(other),
            }
        }
        match kept.len() {
            0 => Self::Bool(is_all),
            1 => kept.remove(0),
            _ if is_all => Self::All(kept),
            _ => Self::Any(kept),
        }
    }

    pub fn implies(self, consequence: Self) -> Self {
        Self::any([!self, consequence])
    }

    pub fn compare(self, comparison: Comparison, right: Self) -> Self {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::Unequal);
        match (self, right) {
            (left, right) if let Some((a, b)) = left.constant().zip(right.constant()) => {
                Self::Bool(comparison.holds(a, b))
            }
            (Self::Bool(truth), other) | (other, Self::Bool(truth)) if is_equality => {
                if truth == (comparison == Comparison::Equal) { other } else { !other }
            }
            (left, right) => Self::Compare(comparison, Box::new([left, right])),
        }
    }

    pub fn equals(self, right: Self) -> Self {
        self.compare(Comparison::Equal, right)
    }

    /// This condition, and that a component of `count` states is in `state`.
    pub fn when_in(self, component: ComponentId, state: u32, count: usize) -> Self {
        let is_there = (count > 1).then(|| Self::in_state(component, state, count as u32));
        Self::all(is_there.into_iter().chain([self]))
    }

    pub fn apply(self, operator: Operator, right: Self) -> Self {
        match (self, right) {
            (Self::Int(left), Self::Int(right))
                if let Some(result) = operator.apply(left, right) =>
            {
                Self::Int(result)
            }
            (Self::Arithmetic(first, mut rest), right) => {
                rest.push((operator, right));
                Self::Arithmetic(first, rest)
            }
            (left, right) => Self::Arithmetic(Box::new(left), vec![(operator, right)]),
        }
    }

    /// The value beside the first condition that holds, or else `otherwise`.
    pub fn cases(cases: impl IntoIterator<Item = (Self, Self)>, mut otherwise: Self) -> Self {
        let mut open = Vec::new();
        for (condition, value) in cases {
            match condition {
                Self::Bool(false) => {}
                Self::Bool(true) => {
                    otherwise = value;
                    break;
                }
                condition => open.push((condition, value)),
            }
        }
        if let Self::If(more, last) = otherwise {
            open.extend(more);
            otherwise = *last;
        }
        if open.is_empty() { otherwise } else { Self::If(open, Box::new(otherwise)) }
    }

    /// That its value lies in `low..=high`, without the tests that its bounds make needless.
    pub fn within(&self, (low, high): (i64, i64)) -> Self {
        let (least, most) = self.bounds().unwrap_or((i64::MIN, i64::MAX));
        let test = |comparison, end| self.clone().compare(comparison, Self::Int(end));
        let above = (least < low).then(|| test(Comparison::AtLeast, low));
        Self::all(above.into_iter().chain((most > high).then(|| test(Comparison::AtMost, high))))
    }

    /// A copy in which each part for which `replace` has an answer is that answer. Outer parts are
    /// asked first.
    pub fn rewrite(&self, replace: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        self.rewrite_sharing(replace, &mut Shared::default())
    }

    /// As [`rewrite`](Self::rewrite), for many expressions that should go on sharing definitions.
    /// They must all outlive `shared`.
    pub fn rewrite_sharing(
        &self,
        replace: &mut dyn FnMut(&Self) -> Option<Self>,
        shared: &mut Rewritten,
    ) -> Self {
        if let Some(replaced) = replace(self) {
            return replaced;
        }
        let Self::Named(definition) = self else {
            return self.map_operands(|operand| operand.rewrite_sharing(replace, shared));
        };
        let key = Arc::as_ptr(definition);
        if !shared.contains_key(&key) {
            let body = definition.body.rewrite_sharing(replace, shared);
            let is_same = body == definition.body;
            shared.insert(
                key,
                if is_same { self.clone() } else { Self::named(&definition.name, body) },
            );
        }
        shared[&key].clone()
    }

    /// A copy with each direct operand replaced. A definition has none.
    pub fn map_operands(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Not(operand) => !map(operand),
            Self::All(operands) => Self::all(operands.iter().map(map)),
            Self::Any(operands) => Self::any(operands.iter().map(map)),
            Self::Compare(comparison, operands) => {
                map(&operands[0]).compare(*comparison, map(&operands[1]))
            }
            Self::Arithmetic(first, rest) => {
                let first = map(first);
                rest.iter().fold(first, |left, (operator, right)| left.apply(*operator, map(right)))
            }
            Self::If(cases, otherwise) => {
                let otherwise = map(otherwise);
                Self::cases(cases.iter().map(|(test, value)| (map(test), map(value))), otherwise)
            }
            leaf => leaf.clone(),
        }
    }

    /// Puts in the values that are `known`. The [total value](Self::total_value) is kept.
    pub fn given(&self, known: &impl Fn(Slot) -> Option<i64>) -> Self {
        let rest = self.rewrite(&mut |part| match part {
            Self::InState { component, states, .. } => {
                known(Slot::State(*component)).map(|state| Self::Bool(states.contains(state)))
            }
            Self::Variable(id, domain) => {
                known(Slot::Variable(*id)).map(|value| Self::of(domain, value))
            }
            _ => None,
        });
        if rest.is_partial() && rest.slots().is_empty() {
            return Self::of(&self.domain(), rest.total_value(&|_| 0));
        }
        rest
    }

    /// The same expression for other numbers of its components.
    pub fn renumbered(&self, number: &impl Fn(ComponentId) -> ComponentId) -> Self {
        self.rewrite(&mut |part| {
            let mut leaf =
                matches!(part, Self::InState { .. } | Self::Variable(..)).then(|| part.clone())?;
            if let Self::InState { component, .. }
            | Self::Variable(super::VariableId { component, .. }, _) = &mut leaf
            {
                *component = number(*component);
            }
            Some(leaf)
        })
    }

    /// That this condition has the value `truth`, in negation normal form. Within each conjunction
    /// and disjunction, all tests of one component's state are one. Definitions are written out,
    /// so check the [size](Self::size) first. The [total value](Self::total_value) is kept.
    pub fn normal_form(&self, truth: bool) -> Self {
        match self {
            Self::Not(operand) => operand.normal_form(!truth),
            Self::Named(definition) => definition.body.normal_form(truth),
            Self::All(operands) | Self::Any(operands) => {
                let is_all = matches!(self, Self::All(_)) == truth;
                Self::merge_tests(is_all, operands.iter().map(|it| it.normal_form(truth)))
            }
            Self::InState { component, states, count } => {
                let states = if truth { states.clone() } else { states.complement(*count) };
                Self::test(*component, states, *count)
            }
            Self::Compare(comparison, operands) => {
                let comparison = if truth { *comparison } else { comparison.negated() };
                Self::Compare(comparison, operands.clone())
            }
            other if truth => other.clone(),
            other => !other.clone(),
        }
    }

    fn test(component: ComponentId, states: ValueSet, count: u32) -> Self {
        match states.len() {
            0 => Self::FALSE,
            size if size == u64::from(count) => Self::TRUE,
            _ => Self::InState { component, states, count },
        }
    }

    fn merge_tests(is_all: bool, mut operands: impl Iterator<Item = Self>) -> Self {
        let operands = match (Self::join(is_all, &mut operands), is_all) {
            (Self::All(operands), true) | (Self::Any(operands), false) => operands,
            (other, _) => return other,
        };
        // An intersection is the complement of the union of the complements.
        let flip = |set: ValueSet, count| if is_all { set.complement(count) } else { set };
        let (mut tests, mut others) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for operand in operands {
            match operand {
                Self::InState { component, states, count } => {
                    tests
                        .entry((component, count))
                        .or_default()
                        .extend(flip(states, count).ranges());
                }
                other => others.push(other),
            }
        }
        let tests = tests.into_iter().map(|((component, count), ranges)| {
            Self::test(component, flip(ValueSet::from_ranges(ranges), count), count)
        });
        Self::join(is_all, &mut tests.chain(others))
    }

    /// As [`conjuncts`](Self::conjuncts), through definitions too. Check the [size](Self::size) first.
    pub fn deep_conjuncts(&self) -> Vec<Self> {
        let open = |conjunct| match conjunct {
            Self::Named(definition) => definition.body.deep_conjuncts(),
            other => vec![other],
        };
        self.clone().conjuncts().into_iter().flat_map(open).collect()
    }

    /// Conditions that together say the same. Only what is written as a conjunction is split.
    pub fn conjuncts(self) -> Vec<Self> {
        match self {
            Self::Bool(true) => Vec::new(),
            Self::All(operands) => operands.into_iter().flat_map(Self::conjuncts).collect(),
            Self::Not(operand) => match *operand {
                Self::Any(operands) => {
                    operands.into_iter().flat_map(|it| (!it).conjuncts()).collect()
                }
                other => vec![!other],
            },
            other => vec![other],
        }
    }
}
