//! Deterministic finite automata and the operations on them. Knows nothing of control.

mod abstraction;
mod alphabet;
mod automaton;
mod budget;
mod clusters;
mod fold;
mod graph;
mod minimise;
mod network;
mod product;
mod query;
mod search;
mod subsets;
mod tables;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

pub use abstraction::{Abstraction, Ending, History, lift_through};
pub use alphabet::{Alphabet, Columns, Event};
pub use automaton::{Automaton, Builder, Edge, Size, State};
pub use budget::{Budget, Exhausted, Growth, Limited, Limits, Monitor, Progress, Resource};
pub use clusters::{DisjointSets, cluster_indices, clusters};
pub use fold::{Stage, fold};
pub use graph::{Predecessors, Run, SearchTree};
pub use minimise::minimise;
pub use network::{Moves, Network, ones};
pub use product::{Product, compose, refs};
pub use query::{AnyAnswer, Memory, Query};
pub use search::find_marked;
pub use subsets::{Subsets, project};
pub use tables::{Interner, StateTable, mix};
