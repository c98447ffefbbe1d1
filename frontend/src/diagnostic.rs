//! Errors, warnings and notes, with the source text that they are about.

use std::fmt;
use std::ops::Range;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteError, MietteSpanContents, SourceSpan};
use rewrite_engine::Location;

use crate::sources::{Place, Sources, Span};

/// An excerpt shows at most this many lines of a place, and this many bytes on each side of its start.
const MOST_LINES: usize = 4;
const MOST_BYTES: usize = 240;
/// A suggestion lies at most this far from the name that was written.
const MOST_EDITS: usize = 3;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The run cannot go on.
    Error,
    /// The run goes on, but perhaps not as the user meant.
    Warning,
    /// The user may like to know.
    Note,
}

/// A message for the user, with the place that it is about and a way to mend it.
///
/// `Display` gives one line, `file:line:column: message`; [`Diagnostic::render`] adds the source and the help.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    severity: Severity,
    message: String,
    excerpt: Option<Excerpt>,
    help: Option<String>,
}

/// The few lines round a place. A data file can be one line of many megabytes, so long lines are cut.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    name: String,
    text: String,
    range: Range<usize>,
    line: usize,
    column: usize,
}

impl Diagnostic {
    /// An error with no place.
    pub fn new(message: impl Into<String>) -> Self {
        Diagnostic(Box::new(Parts { severity: Severity::Error, message: message.into(), excerpt: None, help: None }))
    }

    /// An error at a location in a model.
    pub fn at(sources: &Sources, location: Option<Location>, message: impl Into<String>) -> Self {
        Self::new(message).placed(location.and_then(|location| sources.place(location)))
    }

    /// An error at a range of bytes in any text.
    pub fn in_text(name: &str, text: &str, range: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(message).placed(Some(Place { name, text, range, is_library: false }))
    }

    pub(crate) fn at_span(sources: &Sources, span: Span, message: impl Into<String>) -> Self {
        Self::new(message).placed(sources.place_of(span))
    }

    fn placed(mut self, place: Option<Place>) -> Self {
        self.0.excerpt = place.as_ref().map(Excerpt::new);
        self
    }

    /// Adds advice on how to mend the input.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Adds "did you mean" as the help, if one of the `known` names is near enough to `name`.
    #[must_use]
    pub fn with_suggestion<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let lower_case = name.to_lowercase();
        let distance = |other: &str| strsim::osa_distance(&lower_case, &other.to_lowercase());
        let length = name.chars().count();
        let near = length.div_ceil(4).min(length.saturating_sub(1)).min(MOST_EDITS);
        let candidates = known.into_iter().filter(|other| *other != name && other.len().abs_diff(name.len()) <= near);
        match candidates.map(|other| (distance(other), other)).min() {
            Some((distance, nearest)) if distance <= near => self.with_help(format!("did you mean `{nearest}`?")),
            _ => self,
        }
    }

    /// Makes this a warning.
    #[must_use]
    pub fn warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self
    }

    /// Makes this a note.
    #[must_use]
    pub fn note(mut self) -> Self {
        self.0.severity = Severity::Note;
        self
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The message alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The advice on how to mend the input.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file, line and column.
    pub fn position(&self) -> Option<(&str, usize, usize)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.name.as_str(), excerpt.line, excerpt.column))
    }

    /// The message, the place with its source, and the help, on several lines with no newline after the last.
    pub fn render(&self, colour: bool) -> String {
        let mut theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::none() };
        theme.characters.error = "error:".into();
        theme.characters.warning = "warning:".into();
        theme.characters.advice = "note:".into();
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(0);
        let mut text = String::new();
        match handler.render_report(&mut text, self) {
            Ok(()) => text.trim().to_owned(),
            Err(_) => self.to_string(),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some((name, line, column)) = self.position() {
            write!(formatter, "{name}:{line}:{column}: ")?;
        }
        formatter.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.0.severity {
            Severity::Error => miette::Severity::Error,
            Severity::Warning => miette::Severity::Warning,
            Severity::Note => miette::Severity::Advice,
        })
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.0.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(std::iter::once(LabeledSpan::underline(self.0.excerpt.as_ref()?.range.clone()))))
    }
}

impl Excerpt {
    fn new(place: &Place) -> Self {
        let text = place.text;
        let start = text.floor_char_boundary(place.range.start);
        let end = text.floor_char_boundary(place.range.end).max(start);
        let earliest = text.floor_char_boundary(start.saturating_sub(MOST_BYTES));
        let first = text[earliest..start].rfind('\n').map_or(earliest, |newline| earliest + newline + 1);
        let latest = text.floor_char_boundary(start + MOST_BYTES);
        let mut line_ends = text[start..latest].match_indices('\n').map(|(newline, _)| start + newline).enumerate();
        let last = line_ends.find(|&(count, at)| at >= end || count + 1 == MOST_LINES).map_or(latest, |(_, at)| at);
        // Control characters would reach the terminal. The final space gives an empty range something to point at.
        let shown = text[first..last].replace(|c: char| c.is_ascii_control() && c != '\n' && c != '\t', "?") + " ";
        let (line, column) = place.line_and_column();
        Excerpt { name: place.name.to_owned(), text: shown, range: start - first..end.min(last) - first, line, column }
    }
}

impl miette::SourceCode for Excerpt {
    fn read_span(
        &self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn miette::SpanContents<'_> + '_>, MietteError> {
        let (whole, lines) = ((0..self.text.len()).into(), self.text.lines().count());
        let (name, data) = (self.name.clone(), self.text.as_bytes());
        Ok(Box::new(MietteSpanContents::new_named(name, data, whole, self.line - 1, self.column - 1, lines)))
    }
}

#[cfg(test)]
mod tests {
    use super::Diagnostic;

    #[test]
    fn rendering_shows_the_place_the_source_and_the_help() {
        let error = Diagnostic::in_text("m.mzn", "int: size;\nint: n = szie;\n", 20..24, "`szie` is not declared");
        let text = error.with_suggestion("szie", ["n", "size"]).render(false);
        for part in ["error: m.mzn:2:10: `szie` is not declared", "2 | int: n = szie;", "^^^^", "did you mean `size`?"]
        {
            assert!(text.contains(part), "{text}");
        }
    }

    #[test]
    fn a_long_line_is_cut() {
        let line = "1, ".repeat(100_000);
        assert!(Diagnostic::in_text("d.dzn", &line, 150_000..line.len(), "wrong").render(false).len() < 2000);
    }
}
