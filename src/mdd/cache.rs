//! The computed table: results by their operands, where a new entry replaces an old one.

use super::store::Node;

const FIRST_LENGTH: usize = 1 << 6;

/// No key begins with zero, which marks a free entry.
pub(super) struct Cache<const N: usize> {
    entries: Vec<([u32; N], Node)>,
    shift: u32,
    /// Insertions until it grows.
    room: usize,
    max_bytes: usize,
}

impl<const N: usize> Cache<N> {
    pub fn new(max_bytes: usize) -> Self {
        let mut cache = Self { entries: Vec::new(), shift: 0, room: 0, max_bytes };
        cache.resize(FIRST_LENGTH);
        cache
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.entries.as_slice())
    }

    #[inline(always)]
    fn index(&self, key: [u32; N]) -> usize {
        const FACTORS: [u64; 4] = [
            0x9E37_79B9_7F4A_7C15,
            0xC2B2_AE3D_27D4_EB4F,
            0xD6E8_FEB8_6659_FD93,
            0xA076_1D64_78BD_642F,
        ];
        let mut hash = 0_u64;
        for at in 0..N {
            hash = hash.wrapping_add(u64::from(key[at]).wrapping_mul(FACTORS[at]));
        }
        (hash >> self.shift) as usize
    }

    #[inline(always)]
    pub fn get(&self, key: [u32; N]) -> Option<Node> {
        let entry = &self.entries[self.index(key)];
        (entry.0 == key).then_some(entry.1)
    }

    #[inline(always)]
    pub fn insert(&mut self, key: [u32; N], result: Node) -> Node {
        let at = self.index(key);
        self.entries[at] = (key, result);
        self.room -= 1;
        if self.room == 0 {
            self.grow();
        }
        result
    }

    /// A lost entry can cost far more than a large table, so it grows early and fast.
    #[cold]
    fn grow(&mut self) {
        match [4, 2].into_iter().find(|factor| factor * self.bytes() <= self.max_bytes) {
            Some(factor) => self.resize(factor * self.entries.len()),
            None => self.room = usize::MAX,
        }
    }

    fn resize(&mut self, length: usize) {
        let old = std::mem::replace(&mut self.entries, vec![([0; N], 0); length]);
        (self.shift, self.room) = (64 - length.ilog2(), length);
        for entry in old.into_iter().filter(|entry| entry.0 != [0; N]) {
            let at = self.index(entry.0);
            self.entries[at] = entry;
        }
    }

    pub fn retain(&mut self, keep: impl Fn([u32; N], Node) -> bool) {
        for entry in &mut self.entries {
            if entry.0[0] != 0 && !keep(entry.0, entry.1) {
                *entry = ([0; N], 0);
            }
        }
    }
}
