//! The whole grammar of CIF. What we do not support is parsed too, and refused where it is used.

mod annotations;
mod declarations;
mod expressions;
mod functions;
mod lexer;
mod locations;
pub mod tree;

pub use declarations::parse;
pub use lexer::{MAX_TOKENS, is_keyword};
