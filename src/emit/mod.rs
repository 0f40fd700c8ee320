//! An outcome and some formats give named files. The command line writes them to a folder, and the
//! library hands them over.

mod files;
mod format;
mod names;

pub use files::{Emitted, Emitter, Refusal, summarised};
pub use format::Format;
#[cfg(feature = "cli")]
pub use names::FileNames;
