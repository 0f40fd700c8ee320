//! What a writer gives reads back as what was written.

mod automata;
mod conversions;
mod guards;
mod json_controller;
mod models;
