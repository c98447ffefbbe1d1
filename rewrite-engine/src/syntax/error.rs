//! Mistakes in rule files.

use std::fmt;
use std::ops::Range;

use super::RuleFile;

/// A mistake in a rule file or a goal, and its place.
#[derive(Clone, Debug)]
pub struct LoadError {
    /// The file, with its text so that the place can be shown.
    pub file: Box<RuleFile>,
    /// The bytes at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// How to mend it.
    pub help: Option<String>,
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let before = self.file.text.get(..self.span.start).unwrap_or_default();
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
        write!(formatter, "{}:{line}:{column}: {}", self.file.name, self.message)?;
        self.help.iter().try_for_each(|help| write!(formatter, " ({help})"))
    }
}

impl std::error::Error for LoadError {}

/// A [`LoadError`] that does not know its file yet.
#[derive(Debug)]
pub(crate) struct Mistake {
    span: Range<usize>,
    message: String,
    help: Option<String>,
}

impl Mistake {
    pub fn new(span: &Range<usize>, message: impl Into<String>) -> Self {
        Mistake { span: span.clone(), message: message.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Mistake { help: Some(help.into()), ..self }
    }

    pub fn in_file(self, file: &RuleFile) -> LoadError {
        LoadError { file: Box::new(file.clone()), span: self.span, message: self.message, help: self.help }
    }
}
