//! Why an evaluation gave no value.

use rewrite_engine::Location;

use crate::{Diagnostic, Sources};

pub(crate) type Outcome<T> = Result<T, Fault>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A partial function met a fixed argument outside its domain. The nearest Boolean is false, and at the root of a
    /// constraint that earns a warning.
    Undefined,
    /// A constraint of a `let`, or a condition on variables, cannot hold. The nearest Boolean is false.
    Unsatisfied,
    /// Evaluation ends.
    Error,
}

/// Boxed, so that an `Outcome<Value>` is no larger than a value.
#[derive(Clone, Debug)]
pub(crate) struct Fault(Box<Details>);

#[derive(Clone, Debug)]
pub(crate) struct Details {
    pub cause: Cause,
    pub message: String,
    pub help: Option<String>,
    /// The innermost place in the user's own files; it is filled in while the evaluation unwinds.
    pub at: Option<Location>,
    /// The values of the enclosing generators, innermost first.
    pub trail: Vec<String>,
}

/// Recursion can make a trail as long as it likes.
const LONGEST_TRAIL: usize = 8;

impl Fault {
    #[cold]
    fn new(cause: Cause, message: String) -> Self {
        Fault(Box::new(Details { cause, message, help: None, at: None, trail: Vec::new() }))
    }

    pub fn error(message: impl Into<String>) -> Self {
        Fault::new(Cause::Error, message.into())
    }

    pub fn undefined(message: impl Into<String>) -> Self {
        Fault::new(Cause::Undefined, message.into())
    }

    pub fn unsatisfied(message: impl Into<String>) -> Self {
        Fault::new(Cause::Unsatisfied, message.into())
    }

    pub fn overflow(operation: &str) -> Self {
        Fault::error(format!("arithmetic overflow in {operation}"))
            .with_help("integers have 64 bits and floats are doubles: scale the data down")
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Sets the place, unless an inner one is known.
    pub fn located(mut self, at: Option<Location>) -> Self {
        self.at = self.at.or(at);
        self
    }

    /// Makes it end the evaluation.
    pub fn fatal(mut self) -> Self {
        self.cause = Cause::Error;
        self
    }

    pub fn note_binding(&mut self, binding: String) {
        if self.trail.len() < LONGEST_TRAIL {
            self.trail.push(binding);
        }
    }

    pub fn into_diagnostic(self, sources: &Sources) -> Diagnostic {
        let Details { mut message, help, at, mut trail, .. } = *self.0;
        if !trail.is_empty() {
            trail.reverse();
            message = format!("{message} (with {})", trail.join(", "));
        }
        let diagnostic = Diagnostic::at(sources, at, message);
        match help {
            Some(help) => diagnostic.with_help(help),
            None => diagnostic,
        }
    }
}

impl std::ops::Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl std::ops::DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}
