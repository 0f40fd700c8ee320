//! Domains and sets of values. Every value is an integer: `false` is 0, `true` is 1, and a state
//! or a literal of an enumeration is its position.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Enumeration {
    pub name: String,
    /// Whether a reader made the name up, since the file only lists the literals.
    pub is_invented: bool,
    /// At least one.
    pub literals: Vec<String>,
}

impl Enumeration {
    pub fn named(name: String, literals: Vec<String>) -> Self {
        Self { name, is_invented: false, literals }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Domain {
    Bool,
    /// Includes both ends, and is not empty.
    Range(i64, i64),
    Enum(Arc<Enumeration>),
}

impl Domain {
    /// As a person would write it after the name of a variable.
    pub fn type_name(&self) -> String {
        match self {
            Self::Bool => "bool".into(),
            Self::Range(low, high) => format!("{low}..{high}"),
            Self::Enum(it) if it.is_invented => format!("[{}]", it.literals.join(", ")),
            Self::Enum(it) => it.name.clone(),
        }
    }

    /// The least and the greatest value.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            Self::Bool => (0, 1),
            Self::Range(low, high) => (*low, *high),
            Self::Enum(enumeration) => (0, enumeration.literals.len() as i64 - 1),
        }
    }

    pub fn contains(&self, value: i64) -> bool {
        let (low, high) = self.bounds();
        (low..=high).contains(&value)
    }

    pub fn values(&self) -> ValueSet {
        let (low, high) = self.bounds();
        ValueSet::range(low, high)
    }

    /// A value as a model writes it, without backticks.
    pub fn spell(&self, value: i64) -> String {
        match self {
            Self::Bool => (value != 0).to_string(),
            Self::Enum(it) if self.contains(value) => it.literals[value as usize].clone(),
            _ => value.to_string(),
        }
    }
}

/// A set of integers, as sorted ranges that include both ends and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ValueSet(Vec<(i64, i64)>);

impl ValueSet {
    pub fn one(value: i64) -> Self {
        Self::range(value, value)
    }

    pub fn range(low: i64, high: i64) -> Self {
        Self::from_ranges(vec![(low, high)])
    }

    /// The ranges may overlap, be empty and come in any order.
    pub fn from_ranges(mut ranges: Vec<(i64, i64)>) -> Self {
        ranges.retain(|(low, high)| low <= high);
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(ranges)
    }

    pub fn ranges(&self) -> &[(i64, i64)] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Saturates.
    pub fn len(&self) -> u64 {
        let sizes = self.0.iter().map(|(low, high)| high.abs_diff(*low).saturating_add(1));
        sizes.fold(0, u64::saturating_add)
    }

    pub fn first(&self) -> Option<i64> {
        self.0.first().map(|&(low, _)| low)
    }

    pub fn iter(&self) -> impl Iterator<Item = i64> + Clone + '_ {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn contains(&self, value: i64) -> bool {
        let at = self.0.partition_point(|&(_, high)| high < value);
        self.0.get(at).is_some_and(|&(low, _)| low <= value)
    }

    /// The values of `0..count` that are not in this set, which must lie in that range.
    pub fn complement(&self, count: u32) -> Self {
        let starts = std::iter::once(0).chain(self.0.iter().map(|&(_, high)| high + 1));
        let ends = self.0.iter().map(|&(low, _)| low - 1).chain([i64::from(count) - 1]);
        Self(starts.zip(ends).filter(|(low, high)| low <= high).collect())
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.iter().all(|&(low, high)| {
            let at = other.0.partition_point(|&(_, end)| end < high);
            other.0.get(at).is_some_and(|&(start, _)| start <= low)
        })
    }
}

impl FromIterator<i64> for ValueSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_ranges(values.into_iter().map(|value| (value, value)).collect())
    }
}
