//! Writes sets of states and covers of cubes as formulas.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::terms::{Term, Terms};
use crate::automata::{Budget, Limited};
use crate::mdd::{Cube, Level, Set};
use crate::system::encoding::Encoding;
use crate::system::{Expr, Operator, Slot, ValueSet};
use crate::thresholds::{Allowance, Cutoff};

/// The work and the bytes for one term, with the expression that it becomes.
const TERM_COST: usize = 200;

pub struct Formulas {
    pub terms: Terms,
    of_sets: FxHashMap<Set, Term>,
    of_literals: FxHashMap<(Level, u64), Term>,
    /// For the number of a cube and some of its literals.
    of_stretches: FxHashMap<(usize, Range<usize>), Term>,
    /// How often shortening has run out of work.
    failures: u32,
}

impl Formulas {
    pub fn new() -> Self {
        Self {
            terms: Terms::new(),
            of_sets: FxHashMap::default(),
            of_literals: FxHashMap::default(),
            of_stretches: FxHashMap::default(),
            failures: 0,
        }
    }

    /// One step in shortening a guard. Each that fails leaves less work for the next.
    pub fn try_briefly<T>(
        &mut self,
        budget: &Budget,
        task: impl FnOnce() -> Limited<T>,
    ) -> Limited<Option<T>> {
        let result =
            budget.attempt(budget.units(Allowance::ShortGuard) >> self.failures.min(5), task)?;
        self.failures += u32::from(result.is_none());
        Ok(result)
    }

    /// Conjuncts for all literals of a numbered cube but a few. They are the nodes of a segment tree,
    /// so that the guards share them.
    pub fn of_cube_without(
        &mut self,
        encoding: &mut Encoding,
        cube: (usize, &Cube),
        left_out: &BTreeSet<usize>,
    ) -> Vec<Term> {
        let (mut terms, mut pending) = (Vec::new(), Vec::new());
        pending.push(0..cube.1.len());
        while let Some(stretch) = pending.pop() {
            if left_out.range(stretch.clone()).next().is_none() {
                terms.push(self.of_stretch(encoding, cube, stretch));
            } else if stretch.len() > 1 {
                pending.extend(halves(stretch).into_iter().rev());
            }
        }
        terms
    }

    fn of_stretch(
        &mut self,
        encoding: &mut Encoding,
        cube: (usize, &Cube),
        stretch: Range<usize>,
    ) -> Term {
        if let [(level, values)] = cube.1[stretch.clone()] {
            return self.literal(encoding, level, values);
        } else if let Some(&known) = self.of_stretches.get(&(cube.0, stretch.clone())) {
            return known;
        }
        let halves = halves(stretch.clone()).map(|half| self.of_stretch(encoding, cube, half));
        *self.of_stretches.entry((cube.0, stretch)).or_insert(self.terms.all(halves))
    }

    /// A formula that follows the diagram, and shares what that shares.
    pub fn of_set(&mut self, encoding: &mut Encoding, set: &Set) -> Limited<Term> {
        if let Some(&known) = self.of_sets.get(set) {
            return Ok(known);
        }
        let support = encoding.diagrams.support(set);
        if support.len() <= Cutoff::DeepestFormula.get().max(1) {
            return self.by_cases(encoding, set);
        }
        // Halving keeps the formula shallow. Round numbers make the halves of similar sets agree.
        let (first, last) = (support[0].index(), support[support.len() - 1].index());
        let bit = (first ^ last).ilog2();
        let mut cases = Vec::new();
        for (above, below) in encoding.diagrams.split_above(set, Level::new(last >> bit << bit))? {
            let halves = [self.of_set(encoding, &above)?, self.of_set(encoding, &below)?];
            cases.push(self.terms.all(halves));
        }
        let term = self.terms.any(cases);
        self.of_sets.insert(set.clone(), term);
        Ok(term)
    }

    /// The Shannon expansion.
    fn by_cases(&mut self, encoding: &mut Encoding, set: &Set) -> Limited<Term> {
        let Some(level) = encoding.diagrams.top(set) else {
            return Ok(if set.is_full() { Term::TRUE } else { Term::FALSE });
        };
        if let Some(&known) = self.of_sets.get(set) {
            return Ok(known);
        }
        encoding.diagrams.budget().advance(
            TERM_COST,
            self.terms.len(),
            TERM_COST * self.terms.len(),
        )?;
        let slot = encoding.layout.slot_at(level);
        let levels: Vec<Level> =
            encoding.layout.field(slot).levels().skip_while(|&it| it < level).collect();
        let end = level.index() + levels.len();
        let is_wide = levels.len() > 1 && levels[levels.len() - 1].index() + 1 == end;
        let term = match self.by_values(encoding, set, slot, is_wide.then_some(Level::new(end)))? {
            Some(term) => term,
            None => self.by_digit(encoding, set, level)?,
        };
        self.of_sets.insert(set.clone(), term);
        Ok(term)
    }

    /// Takes all digits of a wide slot at once. They lie just above `end`.
    fn by_values(
        &mut self,
        encoding: &mut Encoding,
        set: &Set,
        slot: Slot,
        end: Option<Level>,
    ) -> Limited<Option<Term>> {
        let Some(end) = end else { return Ok(None) };
        let mut cases = Vec::new();
        for (values, rest) in encoding.diagrams.split_above(set, end)? {
            let Some(test) = self.of_values(encoding, slot, &values) else { return Ok(None) };
            let rest = self.by_cases(encoding, &rest)?;
            cases.push(self.terms.all([test, rest]));
        }
        Ok(Some(self.terms.any(cases)))
    }

    fn by_digit(&mut self, encoding: &mut Encoding, set: &Set, level: Level) -> Limited<Term> {
        let (mut possible, mut certain, mut open) = (0, 0, Vec::new());
        for (values, rest) in
            encoding.diagrams.branches(set).into_iter().filter(|it| !it.1.is_empty())
        {
            possible |= values;
            match self.by_cases(encoding, &rest)? {
                Term::TRUE => certain |= values,
                rest => open.push((values, rest)),
            }
        }
        let mut cases = vec![self.literal(encoding, level, certain)];
        for (values, rest) in open {
            let values = if values | certain == encoding.diagrams.all_values(level) {
                possible
            } else {
                values
            };
            let test = self.literal(encoding, level, values);
            cases.push(self.terms.all([test, rest]));
        }
        Ok(self.terms.any(cases))
    }

    /// The disjunction of the cubes, with common literals factored out.
    pub fn of_cover(&mut self, encoding: &mut Encoding, cubes: &[Cube]) -> Limited<Term> {
        // The digits of one slot are one test, and cubes that differ only there are one product.
        let mut products: Vec<Vec<(Slot, Set)>> = Vec::new();
        for cube in cubes {
            let mut literals = cube.clone();
            literals.sort_by_key(|&(level, _)| encoding.layout.slot_at(level));
            let mut product = Vec::new();
            for own in literals
                .chunk_by(|a, b| encoding.layout.slot_at(a.0) == encoding.layout.slot_at(b.0))
            {
                product.push((encoding.layout.slot_at(own[0].0), encoding.diagrams.cube(own)?));
            }
            let sole_difference = |other: &Vec<(Slot, Set)>| {
                let has_same_slots = other.iter().map(|it| it.0).eq(product.iter().map(|it| it.0));
                let mut differences =
                    (0..product.len()).filter(|&at| has_same_slots && product[at] != other[at]);
                differences.next().filter(|_| differences.next().is_none())
            };
            match products.iter_mut().find_map(|other| Some((sole_difference(other)?, other))) {
                Some((at, other)) => {
                    other[at].1 = encoding.diagrams.or(&other[at].1, &product[at].1)?
                }
                None => products.push(product),
            }
        }
        let mut sum = Vec::new();
        for product in products {
            let mut tests = Vec::new();
            for (slot, values) in product {
                let test = self.of_values(encoding, slot, &values);
                tests.push(test.map_or_else(|| self.of_set(encoding, &values), Ok)?);
            }
            sum.push(tests);
        }
        Ok(self.factored(sum))
    }

    fn factored(&mut self, mut sum: Vec<Vec<Term>>) -> Term {
        let mut cases = Vec::new();
        loop {
            let count = |test: &Term| sum.iter().filter(|product| product.contains(test)).count();
            let commonest = sum.iter().flatten().rev().copied().max_by_key(count);
            let Some(test) = commonest.filter(|test| count(test) > 1) else { break };
            let mut inner: Vec<_> = sum.extract_if(.., |product| product.contains(&test)).collect();
            let common: Vec<Term> = inner[0]
                .iter()
                .copied()
                .filter(|it| inner.iter().all(|other| other.contains(it)))
                .collect();
            inner.iter_mut().for_each(|product| product.retain(|it| !common.contains(it)));
            let inner = self.factored(inner);
            cases.push(self.terms.all(common.into_iter().chain([inner])));
        }
        cases.extend(sum.into_iter().map(|product| self.terms.all(product)));
        self.terms.any(cases)
    }

    /// For a set that reads only `slot`. `None` if it has too many ranges of a variable.
    fn of_values(&mut self, encoding: &Encoding, slot: Slot, values: &Set) -> Option<Term> {
        let field = encoding.layout.field(slot);
        let is_bounded = field.0.len() == 1 || matches!(slot, Slot::State(_));
        let ranges = encoding.diagrams.ranges(
            field,
            values,
            if is_bounded { usize::MAX } else { Cutoff::MostRanges.get() },
        )?;
        let (least, most) = encoding.scope.bounds(slot);
        let value = |offset| least.saturating_add_unsigned(offset);
        let ranges = ranges.into_iter().filter(|range| range.0 <= most.abs_diff(least));
        let values = ValueSet::from_ranges(
            ranges.map(|(low, high)| (value(low), value(high).min(most))).collect(),
        );
        Some(self.terms.leaf(slot_test(encoding, slot, &values)))
    }

    fn literal(&mut self, encoding: &mut Encoding, level: Level, values: u64) -> Term {
        if values == 0 || values == encoding.diagrams.all_values(level) {
            return if values == 0 { Term::FALSE } else { Term::TRUE };
        }
        *self
            .of_literals
            .entry((level, values))
            .or_insert_with(|| self.terms.leaf(digit_test(encoding, level, values)))
    }
}

fn halves(range: Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start.midpoint(range.end);
    [range.start..middle, middle..range.end]
}

/// That a slot has one of `values`, said by the other values if that is shorter.
fn slot_test(encoding: &Encoding, slot: Slot, values: &ValueSet) -> Expr {
    let (system, (least, most)) = (&encoding.scope.system, encoding.scope.bounds(slot));
    let Slot::Variable(_) = slot else { return system.slot_in(slot, values).normal_form(true) };
    let firsts =
        std::iter::once(Some(least)).chain(values.ranges().iter().map(|it| it.1.checked_add(1)));
    let lasts = values.ranges().iter().map(|it| it.0.checked_sub(1)).chain([Some(most)]);
    let others = ValueSet::from_ranges(
        firsts.zip(lasts).filter_map(|(first, last)| first.zip(last)).collect(),
    );
    let (direct, negated) =
        (system.slot_in(slot, values), system.slot_in(slot, &others).normal_form(false));
    if negated.written_size() < direct.written_size() { negated } else { direct }
}

fn digit_test(encoding: &Encoding, level: Level, values: u64) -> Expr {
    let slot = encoding.layout.slot_at(level);
    let (digits, (least, most)) = (&encoding.layout.field(slot).0, encoding.scope.bounds(slot));
    let shift = digits.iter().find(|digit| digit.level == level).map_or(0, |digit| digit.shift);
    let (arity, ones) =
        (encoding.diagrams.arity(level) as i64, (0..64).filter(|bit| values >> bit & 1 == 1));
    if digits[0].level == level {
        let value = |offset: i128| (i128::from(least) + offset).min(most.into()) as i64;
        let range = |digit: i64| {
            (value(i128::from(digit) << shift), value((i128::from(digit + 1) << shift) - 1))
        };
        return slot_test(encoding, slot, &ValueSet::from_ranges(ones.map(range).collect()));
    }
    let Slot::Variable(id) = slot else {
        let states = (0..=most).filter(|state| values >> ((state >> shift) % arity) & 1 == 1);
        return slot_test(encoding, slot, &states.collect());
    };
    // Both sides are reduced before they are subtracted, so that nothing overflows.
    let (variable, modulus) =
        (Expr::Variable(id, encoding.scope.system.variable(id).domain.clone()), 1_i64 << shift);
    let by = |expr: Expr, operator, operand| expr.apply(operator, Expr::Int(operand));
    let mut digit =
        if shift == 0 { variable.clone() } else { by(variable.clone(), Operator::Divide, modulus) };
    if least.rem_euclid(modulus) != 0 {
        let borrow = by(
            by(variable, Operator::Remainder, modulus),
            Operator::Subtract,
            least.rem_euclid(modulus),
        );
        digit = digit.apply(Operator::Add, by(borrow, Operator::Divide, modulus));
    }
    let digit = by(digit, Operator::Remainder, arity);
    let values: ValueSet =
        ones.map(|value| (value + least.div_euclid(modulus).rem_euclid(arity)) % arity).collect();
    let test = |&(low, high): &(i64, i64)| {
        if low == high { digit.clone().equals(Expr::Int(low)) } else { digit.within((low, high)) }
    };
    Expr::any(values.ranges().iter().map(test))
}
