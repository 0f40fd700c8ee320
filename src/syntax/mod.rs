//! From text to a tree and back. Always gives a tree, whatever errors come with it.

mod errors;
mod formatter;
mod habits;
mod keywords;
mod lexer;
mod names;
mod parser;
mod placement;
mod repair;
pub mod tree;

pub use formatter::{format, line_end};
pub use keywords::tokens;
pub use lexer::{Lexeme, Token};
pub use names::{normalise, quote, quote_state, split_instance};
pub use parser::parse;
pub use tree::Tree;

/// The most tokens that the files of one model may hold together.
pub const MAX_TOKENS: usize = 24_000_000;
/// The deepest that blocks may nest.
pub const MAX_BLOCK_DEPTH: usize = 32;

/// The attributes of events, in pairs.
pub const ATTRIBUTES: [[&str; 2]; 3] =
    [["controllable", "uncontrollable"], ["observable", "unobservable"], ["high", "low"]];

#[cfg(test)]
mod tests;
