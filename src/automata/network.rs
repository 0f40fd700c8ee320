//! The moves of automata that run together, computed on the fly from bit-packed states.

use super::{Alphabet, Automaton, Event, State, StateTable};
use crate::thresholds::Cutoff;

/// Where one part's state lies in a key.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

impl Field {
    #[inline]
    pub(super) fn read(self, key: &[u64]) -> State {
        (key[self.word] >> self.shift & self.mask) as State
    }
}

/// Parts that synchronise on shared events. *Drivers*, such as plants, say what can happen.
/// *Guards*, such as specs, must agree too, but a move that only they refuse is still reported.
///
/// Events are bits, by their rank in the alphabet. A small part has tables by state: the bits that
/// it blocks, and for each event how its field changes. A state then costs a few loads and hardly
/// a branch. A part whose tables would dwarf its edges is read from the edges instead.
pub struct Network<'a> {
    parts: Vec<(&'a Automaton, Field)>,
    alphabet: Alphabet,
    width: usize,
    /// Words of event bits: the drivers' half, then the guards'.
    blocked: Vec<u64>,
    probes: Vec<Probe>,
    blocked_by_state: Vec<u64>,
    /// By event, the parts that it may move.
    movers: Vec<Vec<Mover>>,
    flips_by_state: Vec<State>,
    untabled: Vec<Untabled>,
    /// The parts that have a state that is not marked.
    marking: Vec<usize>,
}

/// One word of what a part blocks, at `blocked_by_state[table + state]`.
struct Probe {
    field: Field,
    word: usize,
    table: usize,
}

/// How an event changes a part's field, at `flips_by_state[table + (state & by_state)]`.
#[derive(Clone, Copy)]
struct Mover {
    field: Field,
    table: usize,
    /// Zero for a part without tables, whose one entry is rewritten for each state.
    by_state: State,
}

/// A part without tables: for each of its events the bit in `blocked`, and the first of its entries.
struct Untabled {
    part: usize,
    bits: Vec<usize>,
    table: usize,
}

/// The moves from one state, in ascending order of event.
#[derive(Default)]
pub struct Moves {
    events: Vec<Event>,
    /// The key after each event, end to end.
    keys: Vec<u64>,
    /// Their numbers, once a table has given them.
    targets: Vec<State>,
    /// Events that the drivers offer and a guard refuses.
    pub refused: Vec<Event>,
    /// What finding them cost.
    pub work: usize,
}

impl StateTable {
    /// Gives each move the number of its target. New targets get the next numbers, in order.
    pub fn number(&mut self, moves: &mut Moves) {
        self.number_keys(&moves.keys, &mut moves.targets);
    }
}

impl Moves {
    /// Valid after [`StateTable::number`](super::StateTable::number).
    pub fn edges(&self) -> impl Iterator<Item = (Event, State)> {
        self.events.iter().copied().zip(self.targets.iter().copied())
    }
}

impl<'a> Network<'a> {
    /// Every part must have a state, and every guard's event must be some driver's.
    pub fn new(drivers: &[&'a Automaton], guards: &[&'a Automaton]) -> Self {
        let alphabet = Alphabet::of(drivers.iter().chain(guards).copied());
        let words = alphabet.len().div_ceil(64);
        let mut network = Self {
            parts: Vec::new(),
            movers: vec![Vec::new(); alphabet.len()],
            alphabet,
            width: 1,
            blocked: vec![0; 2 * words],
            probes: Vec::new(),
            blocked_by_state: Vec::new(),
            flips_by_state: Vec::new(),
            untabled: Vec::new(),
            marking: Vec::new(),
        };
        let mut shift = 0;
        for (index, &part) in drivers.iter().chain(guards).enumerate() {
            let bits = part.state_count().next_power_of_two().trailing_zeros();
            if shift + bits.max(1) > Cutoff::KeyWordBits.get() as u32 {
                (network.width, shift) = (network.width + 1, 0);
            }
            let field = Field { word: network.width - 1, shift, mask: (1 << bits) - 1 };
            network.add(part, field, if index < drivers.len() { 0 } else { words });
            shift += bits;
        }
        network
    }

    fn add(&mut self, part: &'a Automaton, field: Field, first_word: usize) {
        let index = self.parts.len();
        self.parts.push((part, field));
        self.marking.extend(part.states().any(|state| !part.is_marked(state)).then_some(index));
        let own = part.alphabet();
        let columns: Vec<usize> = own.iter().filter_map(|e| self.alphabet.position(e)).collect();
        let largest_table = Cutoff::LargestMoveTable.get().min(4096 + 8 * part.size().transitions);
        if part.state_count() * own.len() > largest_table {
            let table = self.flips_by_state.len();
            self.flips_by_state.resize(table + columns.len(), 0);
            for (table, &column) in (table..).zip(&columns) {
                self.movers[column].push(Mover { field, table, by_state: 0 });
            }
            let bits = columns.iter().map(|column| first_word * 64 + column).collect();
            return self.untabled.push(Untabled { part: index, bits, table });
        }
        for (event, column) in own.iter().zip(columns) {
            let targets: Vec<_> = part.states().map(|state| part.target(state, event)).collect();
            if targets.contains(&None) {
                let word = first_word + column / 64;
                if self.probes.last().is_none_or(|last| last.word != word || last.field != field) {
                    let table = self.blocked_by_state.len();
                    self.probes.push(Probe { field, word, table });
                    self.blocked_by_state.resize(table + targets.len(), 0);
                }
                let table = self.blocked_by_state.len() - targets.len();
                for (blocked, target) in self.blocked_by_state[table..].iter_mut().zip(&targets) {
                    *blocked |= u64::from(target.is_none()) << (column % 64);
                }
            }
            let flips = (0..).zip(&targets).map(|(state, target)| state ^ target.unwrap_or(state));
            if flips.clone().any(|flip| flip != 0) {
                let table = self.flips_by_state.len();
                self.movers[column].push(Mover { field, table, by_state: State::MAX });
                self.flips_by_state.extend(flips);
            }
        }
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// A table that holds the initial state, as number 0.
    pub fn table(&self) -> StateTable {
        StateTable::new(self.width)
    }

    pub(super) fn fields(&self) -> Vec<Field> {
        self.parts.iter().map(|&(_, field)| field).collect()
    }

    pub fn locals(&self, key: &[u64]) -> impl Iterator<Item = State> {
        self.parts.iter().map(|(_, field)| field.read(key))
    }

    pub fn is_marked(&self, key: &[u64]) -> bool {
        self.marking
            .iter()
            .map(|&at| self.parts[at])
            .all(|(part, field)| part.is_marked(field.read(key)))
    }

    pub fn moves(&mut self, key: &[u64], moves: &mut Moves) {
        moves.events.clear();
        moves.keys.clear();
        moves.refused.clear();
        moves.work = 1 + self.probes.len() / 2 + self.find_blocked(key);
        let (events, words) = (self.alphabet.as_slice(), self.blocked.len() / 2);
        for word in 0..words {
            let valid = u64::MAX >> (64 - (events.len() - 64 * word).min(64));
            let offered = valid & !std::mem::take(&mut self.blocked[word]);
            let refused = std::mem::take(&mut self.blocked[words + word]);
            for bit in ones(offered & refused) {
                moves.refused.push(events[64 * word + bit]);
            }
            for bit in ones(offered & !refused) {
                moves.events.push(events[64 * word + bit]);
                self.push_target(&self.movers[64 * word + bit], key, &mut moves.keys);
            }
        }
        moves.work += 2 * moves.events.len() + moves.keys.len();
    }

    #[inline(always)]
    fn push_target(&self, movers: &[Mover], key: &[u64], keys: &mut Vec<u64>) {
        if let &[source] = key {
            let mut target = source;
            for mover in movers {
                target ^= self.flip(mover, source);
            }
            return keys.push(target);
        }
        let start = keys.len();
        for &word in key {
            keys.push(word);
        }
        for mover in movers {
            keys[start + mover.field.word] ^= self.flip(mover, key[mover.field.word]);
        }
    }

    /// Fills `blocked`, and returns the work spent on parts without tables.
    #[inline]
    fn find_blocked(&mut self, key: &[u64]) -> usize {
        for Probe { field, word, table } in &self.probes {
            self.blocked[*word] |= self.blocked_by_state[table + field.read(key) as usize];
        }
        let mut work = 0;
        for Untabled { part, bits, table } in &self.untabled {
            let (part, field) = self.parts[*part];
            let (state, mut next) = (field.read(key), 0);
            let edges = part.edges(state);
            let flips = &mut self.flips_by_state[*table..];
            for ((event, bit), flip) in part.alphabet().iter().zip(bits).zip(flips) {
                let Some(edge) = edges.get(next).filter(|edge| edge.event == event) else {
                    self.blocked[bit / 64] |= 1 << (bit % 64);
                    continue;
                };
                *flip = state ^ edge.target;
                next += 1;
            }
            work += bits.len() / 4;
        }
        work
    }

    #[inline(always)]
    fn flip(&self, &Mover { field, table, by_state }: &Mover, word: u64) -> u64 {
        let state = (word >> field.shift & field.mask) as State;
        u64::from(self.flips_by_state[table + (state & by_state) as usize]) << field.shift
    }
}

/// The positions of the set bits, from the lowest.
#[inline]
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
