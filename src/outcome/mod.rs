//! What came of a compilation, as plain data. The terminal, the JSON report, the editor, the HTML page
//! and the public interface all read this, and take their verdicts and the words for them from here.

mod assessment;
mod compilation;
mod conditions;
mod diagnosis;
mod guarantees;
mod json;
mod options;
mod request;
mod solved;
mod subject;
mod verification;
pub mod wording;

pub use assessment::{Assessment, Piece, Prose, Verdict};
pub use compilation::{Outcome, Stop};
pub use diagnosis::{Diagnosis, Proposal};
pub use json::json_report;
pub use options::{Controllers, Options, Purpose, Recheck};
pub use request::{Origin, Parts, Request, stated_names, stated_specs};
pub use solved::Solved;
pub use subject::View;
pub use verification::{Judged, JudgedProperty, Rechecked, Refutation, Verification};

pub use crate::control::{Controller, Engine, Supervisor};
