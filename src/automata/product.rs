//! The synchronous product.

use super::network::Field;
use super::{Alphabet, Automaton, Budget, Builder, Limited, Moves, Network, State, StateTable};

/// The reachable product, which remembers the state of each part.
pub struct Product {
    pub automaton: Automaton,
    fields: Vec<Field>,
    table: StateTable,
}

impl Product {
    /// `L = L₁ ‖ … ‖ Lₙ`, and likewise the marked language. States are in breadth-first order.
    pub fn explore(parts: &[&Automaton], budget: &Budget) -> Limited<Self> {
        if parts.iter().any(|part| part.is_empty()) {
            let automaton = Automaton::empty(Alphabet::of(parts.iter().copied()));
            return Ok(Self { automaton, fields: Vec::new(), table: StateTable::new(1) });
        }
        let mut network = Network::new(parts, &[]);
        let mut builder = Builder::new(network.alphabet().clone());
        let (mut table, mut state) = (network.table(), 0);
        let mut moves = Moves::default();
        while (state as usize) < table.len() {
            network.moves(table.key(state), &mut moves);
            table.number(&mut moves);
            moves.edges().for_each(|(event, target)| builder.edge(event, target));
            builder.end_state(network.is_marked(table.key(state)));
            budget
                .advance(moves.work, table.len(), table.bytes() + builder.bytes())
                .map_err(|limit| limit.growing(network.alphabet()))?;
            state += 1;
        }
        Ok(Self { automaton: builder.finish(), fields: network.fields(), table })
    }

    /// The state of `parts[part]` in a state of the product.
    pub fn local(&self, state: State, part: usize) -> State {
        self.fields[part].read(self.table.key(state))
    }

    /// Equal for two states exactly if the first `count` parts are in the same states.
    pub fn key_of_first(&self, count: usize, state: State) -> Vec<u8> {
        let mut key = Vec::with_capacity(count);
        for part in 0..count {
            // Seven bits to a byte, since most parts have few states.
            let mut local = self.local(state, part);
            while local >= 0x80 {
                key.push(local as u8 | 0x80);
                local >>= 7;
            }
            key.push(local as u8);
        }
        key
    }
}

pub fn compose(parts: &[&Automaton], budget: &Budget) -> Limited<Automaton> {
    Ok(Product::explore(parts, budget)?.automaton)
}

/// Borrows owned or shared automata as the slice that the operations take.
pub fn refs<A: std::borrow::Borrow<Automaton>>(parts: &[A]) -> Vec<&Automaton> {
    parts.iter().map(A::borrow).collect()
}
