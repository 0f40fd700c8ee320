//! Multi-valued decision diagrams, with saturation. Knows nothing of control, variables or
//! automata.
//!
//! A *point* gives each [`Level`] one of its at most 64 values. A [`Set`] of points is a fully
//! reduced diagram, so equal sets are the same node. A [`Relation`] is a sparse diagram of its own
//! kind, which leaves the levels that it skips as they are.
//!
//! No result depends on the number of a node, so none depends on when garbage was collected.

mod cache;
mod cubes;
mod fields;
mod flow;
mod freedom;
mod layers;
mod logic;
mod numbers;
pub mod order;
mod paths;
mod points;
mod relation;
mod saturation;
mod store;
#[cfg(test)]
mod tests;

pub use cubes::Cube;
pub use fields::{Digit, Field};
pub use layers::Layers;
pub use numbers::Number;
pub use paths::{Moves, Path};
pub use points::Point;
pub use relation::Relation;
pub use store::{Diagrams, Level, MAX_ARITY, Set, with_stack};
