//! The language server: the protocol, threads and the disk. What it answers comes from `ide`.
//!
//! One thread reads messages and applies edits in order. Requests and the checker work on
//! snapshots, on other threads. An edit cancels every snapshot and waits until they are dropped,
//! so **whoever holds a snapshot must not lock the state**.

mod answers;
mod capabilities;
mod checker;
mod commands;
mod disk;
mod extensions;
mod importers;
mod input;
mod kinds;
mod leniency;
mod lines;
mod outbox;
mod publishing;
mod server;
mod settings;
mod snapshot;
mod state;
mod transport;

pub use transport::serve;

/// As much as a main thread gets, which is what the compiler's limits on nesting are set for.
const STACK_BYTES: usize = 8 << 20;
