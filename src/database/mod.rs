//! The salsa database: the files that are its inputs, the model that they state, and the answers
//! that it remembers across edits.

mod decode;
mod disk;
mod file_system;
mod foreign;
mod front_end;
mod import_path;
mod imports;
mod queries;
mod silence;
mod storage;

pub use disk::Disk;
pub use file_system::{FileSystem, InMemory, Unreadable};
pub use foreign::{foreign, foreign_taking, reading};
pub use front_end::{Front, front, symbols, unfold, unfolded};
pub use import_path::find_import;
pub use imports::{MAX_IMPORTS, tree};
pub use queries::{Remembering, with_budget};
pub use storage::{Database, Db, Root, position, render};
