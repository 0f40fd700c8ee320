//! What the compiler tells the user: diagnostics, their codes and their rendering.

pub mod catalogue;
mod diagnostic;
mod edits;
mod lines;
pub mod manual;
mod render;
mod severity;
mod span;
pub mod terms;
mod text;

pub use catalogue::Code;
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Witness};
pub use edits::{apply_fixes, compatible_fixes};
pub use lines::LineIndex;
pub use render::{Source, render};
pub use severity::Severity;
pub use span::{FileId, Span};
pub use text::{excerpt, is_unprintable, printable, suggest, suggestions};
