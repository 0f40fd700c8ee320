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

pub use errors::{MAX_BLOCK_DEPTH, MAX_TOKENS};
pub use formatter::format;
pub use keywords::tokens;
pub use lexer::{Lexeme, Token, line_end};
pub use names::{normalise, quote, quote_state, split_instance};
pub use parser::parse;
pub use tree::Tree;

/// The attributes of events, in pairs.
pub const ATTRIBUTES: [[&str; 2]; 3] =
    [["controllable", "uncontrollable"], ["observable", "unobservable"], ["high", "low"]];

#[cfg(test)]
mod tests;
