//! Other tools' files: readers that give a document, and writers of models and supervisors.

mod conditions;
mod conversion;
mod distinct;
mod guard_export;
mod read;
mod read_back;
mod recognition;
mod rules;
mod spelling;
mod starts;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod whole_model;
mod write;

use std::path::Path;

pub use conversion::{Conversion, Refusal, Unfolding};
pub use guard_export::GuardExport;
pub use read::{Loader, Stored, read, read_together};
pub use recognition::{Reading, recognise};
pub use spelling::{spell, spell_within};
pub use write::{Export, Target, losses, write};

/// How deeply blocks, components and predicates may nest in another tool's file.
const MAX_NESTING: usize = 64;

/// What DESUMA calls a step without an event.
const FSM_EMPTY_EVENT: &str = "EMPTY_TRACE";

/// Every format but `.hsc` itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Format {
    Json,
    Gen,
    Wmod,
    Cif,
    Fsm,
    Ads,
    /// Supremica's older format.
    Xml,
    Xmd,
}

impl Format {
    pub const ALL: [Self; 8] =
        [Self::Json, Self::Gen, Self::Wmod, Self::Cif, Self::Fsm, Self::Ads, Self::Xml, Self::Xmd];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Gen => "gen",
            Self::Wmod => "wmod",
            Self::Cif => "cif",
            Self::Fsm => "fsm",
            Self::Ads => "ads",
            Self::Xml => "xml",
            Self::Xmd => "xmd",
        }
    }

    pub fn from_extension(extension: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.extension().eq_ignore_ascii_case(extension))
    }

    pub fn from_path(path: &Path) -> Option<Self> {
        Self::from_extension(path.extension()?.to_str()?)
    }
}

/// The first five as "`a`, `b`, … and 2 more", or `None` for no names.
fn enumerate(mut names: impl Iterator<Item = impl AsRef<str>>) -> Option<String> {
    let first: Vec<_> = names.by_ref().take(5).map(|name| format!("`{}`", name.as_ref())).collect();
    match (first.len(), names.count()) {
        (0, _) => None,
        (_, 0) => Some(first.join(", ")),
        (_, more) => Some(format!("{} and {more} more", first.join(", "))),
    }
}
