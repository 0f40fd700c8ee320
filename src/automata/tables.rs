//! Tables that number product states and subsets in the order of their discovery.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;

use super::State;

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Spreads every bit of `value` over the whole word.
#[inline]
pub fn mix(value: u64) -> u64 {
    let wide = u128::from(value ^ 0x2545_f491_4f6c_dd1d) * u128::from(GOLDEN);
    wide as u64 ^ (wide >> 64) as u64
}

/// Numbers bit-packed keys of one fixed width. It starts with the key of all zeros, as number 0.
///
/// Lookups in a large table wait for memory, so this is not a general hash table: a slot holds all
/// that a one-word key needs, and the slots for a state's successors are fetched together.
pub struct StateTable {
    width: usize,
    keys: Vec<u64>,
    /// Open addressing with linear probing. The length is a power of two.
    slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    /// A one-word key is its own digest.
    digest: u64,
    state: State,
}

const VACANT: Slot = Slot { digest: 0, state: State::MAX };

#[inline]
fn digest(key: &[u64]) -> u64 {
    key[1..].iter().fold(key[0], |digest, &word| mix(digest) ^ word)
}

impl StateTable {
    pub fn new(width: usize) -> Self {
        let mut table = Self { width, keys: Vec::new(), slots: vec![VACANT; 16] };
        table.intern(&vec![0; width]);
        table
    }

    pub fn len(&self) -> usize {
        self.keys.len() / self.width
    }

    #[inline]
    pub fn key(&self, state: State) -> &[u64] {
        &self.keys[state as usize * self.width..][..self.width]
    }

    /// The same for any keys, which lie end to end.
    #[inline]
    pub fn number_keys(&mut self, keys: &[u64], numbers: &mut Vec<State>) {
        let keys = keys.chunks_exact(self.width);
        // These loads do not depend on each other, so their cache misses overlap.
        let fetched =
            keys.clone().fold(0, |all, key| all ^ self.slots[self.home(digest(key))].state);
        std::hint::black_box(fetched);
        numbers.clear();
        numbers.extend(keys.map(|key| self.intern(key)));
    }

    /// Numbers a state that no key leads to.
    pub fn reserve(&mut self) {
        self.keys.resize(self.keys.len() + self.width, 0);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.keys[..]) + size_of_val(&self.slots[..])
    }

    /// The high bits of the hash, so that growing the table writes it in order.
    #[inline]
    fn home(&self, digest: u64) -> usize {
        (mix(digest).wrapping_mul(GOLDEN) >> (u64::BITS - self.slots.len().trailing_zeros()))
            as usize
    }

    /// The first slot for `digest` that is vacant or that `fits`.
    #[inline]
    fn probe(&self, digest: u64, fits: impl Fn(Slot) -> bool) -> usize {
        let mut at = self.home(digest);
        while self.slots[at].state != State::MAX && !fits(self.slots[at]) {
            at = (at + 1) & (self.slots.len() - 1);
        }
        at
    }

    #[inline]
    fn intern(&mut self, key: &[u64]) -> State {
        let digest = digest(key);
        let at = self.probe(digest, |slot| {
            slot.digest == digest && (self.width == 1 || self.key(slot.state).iter().eq(key))
        });
        match self.slots[at].state {
            State::MAX => self.insert(at, digest, key),
            state => state,
        }
    }

    fn insert(&mut self, at: usize, digest: u64, key: &[u64]) -> State {
        let state = self.len() as State;
        self.keys.extend(key.iter().copied());
        self.slots[at] = Slot { digest, state };
        if 5 * state as usize > 3 * self.slots.len() {
            let larger = vec![VACANT; 2 * self.slots.len()];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot.state != State::MAX {
                    let at = self.probe(slot.digest, |_| false);
                    self.slots[at] = slot;
                }
            }
        }
        state
    }
}

/// Numbers sequences of any length, stored end to end.
pub struct Interner {
    items: Vec<u32>,
    starts: Vec<usize>,
    index: HashTable<(u64, u32)>,
}

impl Default for Interner {
    fn default() -> Self {
        Self { items: Vec::new(), starts: vec![0], index: HashTable::new() }
    }
}

impl Interner {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a sequence lies among the items of all sequences.
    pub fn range(&self, id: u32) -> std::ops::Range<usize> {
        self.starts[id as usize]..self.starts[id as usize + 1]
    }

    pub fn get(&self, id: u32) -> &[u32] {
        &self.items[self.range(id)]
    }

    pub fn items(&self) -> &[u32] {
        &self.items
    }

    /// The sequence's number, and whether it is new.
    pub fn intern(&mut self, sequence: &[u32]) -> (u32, bool) {
        let hash = mix(FxBuildHasher.hash_one(sequence));
        let (items, starts) = (&mut self.items, &mut self.starts);
        let same = |&(other, id): &(u64, u32)| {
            other == hash && items[starts[id as usize]..starts[id as usize + 1]] == *sequence
        };
        match self.index.entry(hash, same, |entry| entry.0) {
            Entry::Occupied(entry) => (entry.get().1, false),
            Entry::Vacant(entry) => {
                let id = starts.len() as u32 - 1;
                items.extend_from_slice(sequence);
                starts.push(items.len());
                entry.insert((hash, id));
                (id, true)
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.items[..]) + size_of_val(&self.starts[..]) + self.index.allocation_size()
    }
}
