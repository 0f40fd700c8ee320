//! What can be emitted.

use crate::formats::Target;
use crate::outcome::Controllers;
use crate::runtime::Language;

/// A kind of file, as `--emit` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Format {
    /// Each supervisor in hscc's own language.
    Hsc,
    /// Each supervisor, for programs.
    Json,
    /// Each supervisor, for libFAUDES.
    Gen,
    /// Each supervisor, for Supremica.
    Wmod,
    /// Each supervisor, for ESCET.
    Cif,
    /// Each supervisor, for DESUMA.
    Fsm,
    /// Each supervisor, for TCT.
    Ads,
    /// Each supervisor, for Graphviz.
    Dot,
    /// One controller for all supervisors, as a header and a source file.
    C,
    /// The same in Structured Text.
    St,
    /// The report, as one page.
    Html,
}

/// What writes a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Writer {
    Supervisor(Target),
    Picture,
    Code(Language),
    Page,
}

impl Format {
    /// Every format, in the order in which files are emitted.
    pub const ALL: &[Self] = &[
        Self::Hsc,
        Self::Json,
        Self::Gen,
        Self::Wmod,
        Self::Cif,
        Self::Fsm,
        Self::Ads,
        Self::Dot,
        Self::C,
        Self::St,
        Self::Html,
    ];

    /// Its name for `--emit`, which is also the extension of its files.
    pub fn name(self) -> &'static str {
        match self.writer() {
            Writer::Supervisor(target) => target.extension(),
            Writer::Picture => "dot",
            Writer::Code(Language::C) => "c",
            Writer::Code(Language::StructuredText) => "st",
            Writer::Page => "html",
        }
    }

    pub(super) fn writer(self) -> Writer {
        match self {
            Self::Hsc => Writer::Supervisor(Target::Hsc),
            Self::Json => Writer::Supervisor(Target::Json),
            Self::Gen => Writer::Supervisor(Target::Gen),
            Self::Wmod => Writer::Supervisor(Target::Wmod),
            Self::Cif => Writer::Supervisor(Target::Cif),
            Self::Fsm => Writer::Supervisor(Target::Fsm),
            Self::Ads => Writer::Supervisor(Target::Ads),
            Self::Dot => Writer::Picture,
            Self::C => Writer::Code(Language::C),
            Self::St => Writer::Code(Language::StructuredText),
            Self::Html => Writer::Page,
        }
    }

    /// What a build has to make for these formats.
    pub(crate) fn controllers(formats: &[Self]) -> Controllers {
        let has_code = formats.iter().any(|it| matches!(it.writer(), Writer::Code(_)));
        if has_code { Controllers::Thorough } else { Controllers::Quick }
    }

    /// Whether each supervisor gets a file that other programs load.
    #[cfg(feature = "cli")]
    pub(crate) fn stores_supervisor(self) -> bool {
        matches!(self.writer(), Writer::Supervisor(_))
    }
}
