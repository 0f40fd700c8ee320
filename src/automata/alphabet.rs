//! Sets of events.

use fixedbitset::FixedBitSet;

use crate::thresholds::Cutoff;

pub type Event = u32;

/// A set of events, kept sorted: a component uses few of a large model's events.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Alphabet(Vec<Event>);

impl Alphabet {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Event> + Clone + '_ {
        self.0.iter().copied()
    }

    pub fn as_slice(&self) -> &[Event] {
        &self.0
    }

    pub fn contains(&self, event: Event) -> bool {
        self.position(event).is_some()
    }

    /// The event's rank in ascending order.
    pub fn position(&self, event: Event) -> Option<usize> {
        self.0.binary_search(&event).ok()
    }

    /// One more than the largest event: the length of a table indexed by event.
    pub fn bound(&self) -> usize {
        self.0.last().map_or(0, |&last| last as usize + 1)
    }

    pub fn filter(&self, mut keep: impl FnMut(Event) -> bool) -> Self {
        Self(self.iter().filter(|&event| keep(event)).collect())
    }

    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).collect()
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let (small, large) = self.by_size(other);
        small.filter(|event| large.contains(event))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filter(|event| !other.contains(event))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|event| other.contains(event))
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let (small, large) = self.by_size(other);
        small.iter().any(|event| large.contains(event))
    }

    /// Constant-time membership, for hot loops.
    pub fn mask(&self) -> FixedBitSet {
        let mut mask = FixedBitSet::with_capacity(self.bound());
        mask.extend(self.iter().map(|event| event as usize));
        mask
    }

    /// [`position`](Self::position), for hot loops.
    pub fn columns(&self) -> Columns<'_> {
        let mut table = Vec::new();
        let dense = Cutoff::ColumnTableSparsity.get() * self.len();
        if self.bound() <= Cutoff::SmallColumnTable.get().max(dense) {
            table.resize(self.bound(), None);
            (0..).zip(self.iter()).for_each(|(column, event)| table[event as usize] = Some(column));
        }
        Columns { alphabet: self, table }
    }

    /// The events of `word` that are in this alphabet: its natural projection.
    pub fn project(&self, word: &[Event]) -> Vec<Event> {
        word.iter().copied().filter(|&event| self.contains(event)).collect()
    }

    fn by_size<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() { (self, other) } else { (other, self) }
    }
}

/// Has no table for a few events of a huge model, where each of many parts would pay for all.
pub struct Columns<'a> {
    alphabet: &'a Alphabet,
    table: Vec<Option<u32>>,
}

impl Columns<'_> {
    #[inline]
    pub fn get(&self, event: Event) -> Option<usize> {
        match self.table.get(event as usize) {
            Some(column) => column.map(|column| column as usize),
            None => self.alphabet.position(event),
        }
    }

    /// For an event that is known to be in the alphabet.
    #[inline]
    pub fn of(&self, event: Event) -> usize {
        self.get(event).expect("the event is in the alphabet")
    }
}

impl FromIterator<Event> for Alphabet {
    fn from_iter<I: IntoIterator<Item = Event>>(events: I) -> Self {
        let mut events: Vec<Event> = events.into_iter().collect();
        events.sort();
        events.dedup();
        Self(events)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_are_positions_with_and_without_a_table() {
        for last in [9, 5000] {
            let alphabet: super::Alphabet = [0, 3, last].into_iter().collect();
            let columns = alphabet.columns();
            assert!((0..last + 2).all(|event| columns.get(event) == alphabet.position(event)));
        }
    }
}
