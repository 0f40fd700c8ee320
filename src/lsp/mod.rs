//! The language server: the protocol, threads and the disk. What it answers comes from `ide`.
//!
//! One thread reads messages and applies edits in order. Requests and the checker work on
//! snapshots, on other threads. An edit cancels every snapshot and waits until they are dropped,
//! so **whoever holds a snapshot must not lock the state**.

mod answers;
mod capabilities;
mod checker;
mod client;
mod commands;
mod disk;
mod extensions;
mod importers;
mod input;
mod kinds;
mod lines;
mod progress;
mod publishing;
mod requests;
mod server;
mod settings;
mod snapshot;
mod state;
mod transport;

pub use transport::serve;
