//! What is made from a model for others to run or read: controllers as code, and diagrams.

mod c;
pub mod diagram;
mod logic;
mod names;
mod program;
mod structured_text;
mod tables;
#[cfg(test)]
mod tests;

pub use program::{Origin, Program, Supervision};
