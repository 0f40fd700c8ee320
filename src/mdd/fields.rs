//! Natural numbers that are spread over several levels.

use super::store::{EMPTY, FULL, Partial};
use super::{Diagrams, Level, Point, Set};
use crate::automata::Limited;

/// The bits of a number from `shift` up to the next digit's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digit {
    pub level: Level,
    pub shift: u32,
}

/// Digits from the most significant, which is the highest level. With none, the number is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Field(pub Vec<Digit>);

impl Field {
    pub fn primed(&self) -> Self {
        Self(self.0.iter().map(|&it| Digit { level: it.level.primed(), ..it }).collect())
    }

    pub fn levels(&self) -> impl Iterator<Item = Level> + '_ {
        self.0.iter().map(|digit| digit.level)
    }

    pub fn read(&self, point: &Point) -> u64 {
        self.0.iter().map(|digit| (point.value(digit.level) as u64) << digit.shift).sum()
    }
}

impl Diagrams<'_> {
    /// That the number lies in one of the `ranges`, which are sorted and include both ends.
    pub fn in_ranges(&mut self, field: &Field, ranges: &[(u64, u64)]) -> Limited<Set> {
        self.build(|this| this.ranges_node(&field.0, 0, ranges))
    }

    /// The digits above have the value `base`, and each range has a number with those.
    fn ranges_node(&mut self, digits: &[Digit], base: u64, ranges: &[(u64, u64)]) -> Partial {
        let Some((digit, lower)) = digits.split_first() else {
            return Ok((!ranges.is_empty()).into());
        };
        for value in 0..self.arity(digit.level) as u64 {
            let first = base + (value << digit.shift);
            let last = first + ((1 << digit.shift) - 1);
            let inside = &ranges[ranges.partition_point(|range| range.1 < first)..];
            let child = match &inside[..inside.partition_point(|range| range.0 <= last)] {
                [] => EMPTY,
                &[(low, high)] if low <= first && last <= high => FULL,
                inside => self.ranges_node(lower, first, inside)?,
            };
            self.pending.push(child);
        }
        self.finish_node(digit.level)
    }

    /// The inverse of [`in_ranges`](Self::in_ranges), for a set that reads only this field. `None`
    /// if there are more than `most`.
    pub fn ranges(&self, field: &Field, set: &Set, most: usize) -> Option<Vec<(u64, u64)>> {
        let mut ranges: Vec<(u64, u64)> = Vec::new();
        let mut pending = vec![(set.node(), &field.0[..], 0, u64::MAX)];
        while let Some((node, digits, first, last)) = pending.pop() {
            if node == FULL {
                match ranges.last_mut().filter(|range| range.1 + 1 == first) {
                    Some(range) => range.1 = last,
                    None => ranges.push((first, last)),
                }
            } else if node != EMPTY {
                let (digit, lower) = digits.split_first()?;
                for value in (0..self.arity(digit.level)).rev() {
                    let first = first + ((value as u64) << digit.shift);
                    let last = first + ((1 << digit.shift) - 1);
                    pending.push((self.child(node, digit.level, value), lower, first, last));
                }
            }
            if ranges.len() > most {
                return None;
            }
        }
        Some(ranges)
    }

    /// That the fields have the numbers of some row. `table` has the rows one after another.
    pub fn table(&mut self, fields: &[&Field], table: &[u64]) -> Limited<Set> {
        let mut digits = Vec::new();
        for (column, field) in fields.iter().enumerate() {
            digits.extend(field.0.iter().map(|&digit| (digit, column)));
        }
        digits.sort_by_key(|(digit, _)| digit.level);
        let mut rows: Vec<&[u64]> = table.chunks(fields.len()).collect();
        self.build(|this| this.table_node(&digits, &mut rows))
    }

    fn table_node(&mut self, digits: &[(Digit, usize)], mut rows: &mut [&[u64]]) -> Partial {
        let Some((&(digit, column), lower)) = digits.split_first().filter(|_| !rows.is_empty())
        else {
            return Ok((!rows.is_empty()).into());
        };
        self.charge(2 * rows.len())?;
        let arity = self.arity(digit.level);
        let value_in =
            |row: &[u64]| (row[column] >> digit.shift) as usize & (arity.next_power_of_two() - 1);
        rows.sort_unstable_by_key(|row| value_in(row));
        for value in 0..arity {
            let own;
            (own, rows) = rows.split_at_mut(rows.partition_point(|row| value_in(row) == value));
            let child = self.table_node(lower, own)?;
            self.pending.push(child);
        }
        self.finish_node(digit.level)
    }

    /// That each of the levels has the value of its primed copy.
    pub fn unchanged(&mut self, levels: &[Level]) -> Limited<Set> {
        let mut levels = levels.to_vec();
        levels.sort_unstable();
        self.build(|this| {
            levels.iter().rev().try_fold(FULL, |below, &level| {
                let values = 0..this.arity(level);
                for value in values.clone() {
                    this.pending
                        .extend(values.clone().map(|it| if it == value { below } else { EMPTY }));
                    let row = this.finish_node(level.primed())?;
                    this.pending.push(row);
                }
                this.finish_node(level)
            })
        })
    }
}
