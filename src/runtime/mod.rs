//! A controller as code that runs on the machine.
//!
//! | File | Its job |
//! |---|---|
//! | `controller` | Chooses what the code follows, for supervisors of either form |
//! | `tables`, `logic/` | What it looks up, and what it computes |
//! | `program` | What it does, as `statements` that know no language |
//! | `print/` | Those statements and their declarations in C and in Structured Text |
//! | `tests/interpreter` | Runs the same statements |

mod controller;
mod logic;
mod names;
mod print;
mod program;
mod statements;
mod tables;
#[cfg(test)]
mod tests;

pub use controller::{Origin, Supervision};
pub use print::Language;
pub use program::Program;
