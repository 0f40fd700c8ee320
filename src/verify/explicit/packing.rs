//! Configurations as bit-packed keys.

use crate::system::{ComponentId, Slot, System, Valuation};
use crate::thresholds::Cutoff;

/// Where a slot's value, less `least`, lies in a key. A slot that never changes has no bits.
#[derive(Clone, Copy)]
pub struct Field {
    pub word: usize,
    pub shift: u32,
    mask: u64,
    least: i64,
}

impl Field {
    #[inline]
    pub fn read(self, key: &[u64]) -> i64 {
        self.least.wrapping_add_unsigned(key[self.word] >> self.shift & self.mask)
    }

    pub fn write(self, key: &mut [u64], value: i64) {
        let bits = (value.wrapping_sub(self.least) as u64 & self.mask) << self.shift;
        key[self.word] = key[self.word] & !(self.mask << self.shift) | bits;
    }
}

/// The lowest bit of every key is set, since a table keeps the key of all zeros for its root.
pub struct Packing {
    /// For each component, that of its state and then those of its variables.
    fields: Vec<Vec<Field>>,
    pub width: usize,
    /// The slots of the moving components, and the states of the start gates.
    pub slots: Vec<Slot>,
}

impl Packing {
    /// `moving` is sorted.
    pub fn new(system: &System, moving: &[ComponentId]) -> Self {
        let (mut packing, mut shift) =
            (Self { fields: Vec::new(), width: 1, slots: Vec::new() }, 1);
        for (id, component) in system.components.iter().enumerate() {
            let (resting, moves) =
                (i64::from(system.resting_state(id)), moving.binary_search(&id).is_ok());
            let mut fields = Vec::new();
            for slot in system.slots(id) {
                let (least, most) = match slot {
                    Slot::State(_) if !moves => (resting, resting),
                    Slot::State(_) => (0, component.graph.state_count().max(1) as i64 - 1),
                    Slot::Variable(id) => system.variable(id).domain.bounds(),
                };
                let bits = if moves { u64::BITS - most.abs_diff(least).leading_zeros() } else { 0 };
                if shift + bits.max(1) > Cutoff::KeyWordBits.get() as u32 {
                    (packing.width, shift) = (packing.width + 1, 0);
                }
                let mask = u64::MAX.checked_shr(u64::BITS - bits).unwrap_or(0);
                fields.push(Field { word: packing.width - 1, shift, mask, least });
                packing.slots.extend((moves || resting > 0).then_some(slot));
                shift += bits;
            }
            packing.fields.push(fields);
        }
        packing
    }

    #[inline]
    pub fn field(&self, slot: Slot) -> Field {
        match slot {
            Slot::State(id) => self.fields[id][0],
            Slot::Variable(id) => self.fields[id.component][1 + id.index],
        }
    }

    pub fn key(&self, values: &impl Valuation) -> Vec<u64> {
        let mut key = vec![0; self.width];
        key[0] = 1;
        self.slots.iter().for_each(|&slot| self.field(slot).write(&mut key, values.get(slot)));
        key
    }

    pub fn values<'k>(&'k self, key: &'k [u64]) -> impl Valuation + 'k {
        move |slot| self.field(slot).read(key)
    }
}
