//! What a writer gives reads back as what was written.

mod automata;
mod models;
