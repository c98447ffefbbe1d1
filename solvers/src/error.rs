//! The two ways to fail: input that a solver does not take, and a solver that breaks.

use thiserror::Error;

/// Why a solver does not take its input, in words for the user.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Refusal(pub String);

/// A back end failed on input that it should have handled.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct Fault(pub String);

/// Why a solve ended with no [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum SolveError {
    /// The model asks a solver for something that it cannot do.
    #[error("{reason}")]
    Refused {
        /// The index of the block that was refused, if it was one.
        block: Option<usize>,
        /// In words for the user.
        reason: String,
    },
    /// A back end failed.
    #[error("{0}")]
    Fault(String),
}

impl From<Fault> for SolveError {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault.0)
    }
}

impl From<Refusal> for SolveError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused { block: None, reason: refusal.0 }
    }
}

impl Refusal {
    pub(crate) fn not_linear(solver: &str) -> Self {
        Refusal(format!("\"{solver}\" takes only linear constraints; \"fd\" takes the others"))
    }
}
