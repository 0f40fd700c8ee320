//! Puts what was found into words: diagnostics, and the edits that would mend them. It reads the
//! model's text, and solves nothing.

mod abstraction;
mod adviser;
mod causes;
mod closed_loop;
mod conflicts;
mod declarations;
mod failures;
mod fixing;
mod limits;
mod phrases;
mod remedies;
mod second_opinion;
mod source_edits;
mod state_edits;
mod synthesis;
mod verification;
mod why;

pub use adviser::Adviser;
pub use fixing::{Tried, fix};
pub use phrases::{Phrases, enumerate};
#[cfg(test)]
pub use source_edits::make_high;
pub use source_edits::{event_entries, event_list};
pub use why::Disabling;
