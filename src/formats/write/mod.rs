//! Writers. They stream from shared automata, since a supervisor can be most of the memory.
//!
//! An [`Export`] is a list of [`Part`]s. For `.hsc`, CIF and Supremica a part may have variables,
//! guards and rules, which [`adapt`] must first restate where the format would mean something else.

mod adaptation;
mod cif;
mod desuma;
mod export;
mod expressions;
mod faudes;
mod hsc;
mod json;
mod losses;
mod named_guards;
mod names;
mod nesting;
mod part;
mod ranges;
mod sink;
mod supremica;
mod tct;
mod vocabulary;
mod writers;

pub use adaptation::{adapt, separate_guards};
pub use cif::fit_to_controller_tools;
pub use export::{Export, Target};
pub use expressions::{Dialect, WORDS_OF_HSC, Words};
pub use losses::losses;
pub use named_guards::NamedGuards;
pub use part::Part;
pub use sink::Sink;
pub use supremica::{can_hold as supremica_can_hold, can_state as supremica_can_state};
pub use vocabulary::Vocabulary;
#[cfg(test)]
pub use writers::event_names;
pub use writers::{write, write_guards};
