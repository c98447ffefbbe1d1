//! Why a run gave no verdict, and whose fault that is.

use std::fmt::Display;
use std::path::Path;

use spelter_frontend::Diagnostic;

/// Why a run gave no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A model, its data, a rule file or a plan is wrong, or a file cannot be read or written.
    #[error("{}", .0.render(false).trim_end())]
    Input(Diagnostic),
    /// The options make no sense together.
    #[error("{0}")]
    Usage(String),
    /// Spelter or a back end went wrong; for example, a solution failed its check.
    #[error("{0}")]
    Fault(String),
    /// The time limit or an interrupt came before solving began.
    #[error("stopped before the work was done")]
    Stopped,
}

impl Error {
    /// The command's exit status: 1 for bad input, 2 for bad usage, 3 for a fault, and 0 for a limit.
    pub fn exit_status(&self) -> u8 {
        match self {
            Error::Stopped => 0,
            Error::Input(_) => 1,
            Error::Usage(_) => 2,
            Error::Fault(_) => 3,
        }
    }

    /// Bad input that has no place in a file.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Error::Input(Diagnostic::new(message.into()))
    }

    /// A file that cannot be handled; `verb` is "read", "write" or the like.
    pub(crate) fn file(verb: &str, path: &Path, cause: impl Display) -> Self {
        Error::input(format!("cannot {verb} {}: {cause}", path.display()))
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error::Input(diagnostic)
    }
}
