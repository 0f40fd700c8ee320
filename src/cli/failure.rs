//! The ways in which a command fails, and their exit statuses.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::emit::Refusal;

pub type CommandResult<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Status 1. The diagnostics that say why have been printed.
    #[error("the model has errors")]
    Reported,
    /// Status 1: the call was right, but the model does not allow it or passes a limit.
    #[error("{0}")]
    Refused(String),
    /// Status 2.
    #[error("{0}")]
    Usage(String),
    /// Status 2.
    #[error("cannot {action} {}: {cause}", path.display())]
    Io { action: &'static str, path: PathBuf, cause: io::Error },
}

impl From<Refusal> for Failure {
    fn from(Refusal(reason): Refusal) -> Self {
        Self::Refused(reason)
    }
}

impl Failure {
    /// For `map_err`. The action is a verb, such as "read".
    pub fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }

    pub fn status(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::Reported | Self::Refused(_) => 1,
            Self::Usage(_) | Self::Io { .. } => 2,
        })
    }
}
