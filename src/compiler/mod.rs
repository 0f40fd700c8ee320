//! The salsa database and its queries, from files to supervisors.

#[cfg(test)]
mod advice_tests;
#[cfg(test)]
mod agreement_tests;
mod analysis;
mod database;
mod decode;
mod disk;
#[cfg(test)]
mod engine_tests;
mod engines;
mod file_system;
mod findings;
mod fixing;
mod foreign;
mod front_end;
mod imports;
mod joint;
mod neighbourhoods;
mod phrases;
mod queries;
#[cfg(test)]
pub mod random_models;
mod report;
mod shrinking;
mod silence;
mod source_edits;
mod state_edits;
mod statements;
mod subject;
mod verification;
pub mod wording;

pub use analysis::{Analysis, Controllers, Options, Supervisor, analyse, stated_names};
pub use database::{Database, Db, Root, position, render};
pub use disk::Disk;
pub use file_system::{FileSystem, InMemory, Unreadable};
pub use findings::{why, why_with_fixes};
pub use fixing::{Tried, fix};
pub use foreign::{foreign, reading};
#[cfg(any(test, fuzzing))]
pub use front_end::unfolded;
pub use front_end::{Front, front, symbols, unfold};
pub use imports::{MAX_IMPORTS, find_import, tree};
pub use phrases::{Phrases, enumerate};
pub use report::json_report;
pub use shrinking::shrunk_declarations;
pub use source_edits::{event_entries, event_list, make_high};
pub use statements::stated_specs;
pub use subject::View;
pub use verification::{
    Judged, Recheck, Rechecked, Verification, recheck, root_for_verification, verify,
};
