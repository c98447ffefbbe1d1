//! Syntax errors in the user's words, with the likely cause.

use lalrpop_util::ParseError;

use super::Text;
use super::token::Token;
use crate::sources::Span;
use crate::{Diagnostic, Sources};

const ITEM_KEYWORDS: [&str; 9] =
    ["constraint", "solve", "output", "include", "predicate", "function", "array", "var", "annotation"];
const INFIX: [&str; 9] = ["operator", "sign", "=", "in", "..", "::", "[", "(", "field"];

/// The refusal of an expression that nests past the limit.
pub fn too_deep(sources: &Sources, span: Span, limit: usize) -> Diagnostic {
    Diagnostic::at_span(sources, span, format!("this expression nests more deeply than the limit of {limit}"))
        .with_help("name some of its parts, or raise the limit with `--limit nesting=N`")
}

/// Whether the text has a comma with digits on both sides, and no decimal point.
pub fn has_decimal_comma(text: &str) -> bool {
    let between_digits = |mark: u8| {
        text.as_bytes()
            .windows(3)
            .any(|three| three[1] == mark && three[0].is_ascii_digit() && three[2].is_ascii_digit())
    };
    !between_digits(b'.') && between_digits(b',')
}

impl Text<'_> {
    pub(super) fn explain(self, error: ParseError<u32, Token, Diagnostic>) -> Diagnostic {
        match error {
            ParseError::User { error } => error,
            ParseError::UnrecognizedToken { token, expected } => self.unexpected(token, &expected),
            ParseError::ExtraToken { token } => self.unexpected(token, &[]),
            ParseError::InvalidToken { location } => self.error(location, location, "syntax error"),
            ParseError::UnrecognizedEof { location, expected } => {
                let (at, expected) = (location.max(self.start), describe(&expected));
                self.error(at, at, format!("syntax error: the text ends here; expected {expected}"))
            }
        }
    }

    fn unexpected(self, (start, token, end): (u32, Token, u32), expected: &[String]) -> Diagnostic {
        let found = self.slice(start, end);
        let (before, after) = self.text.split_at((start - self.start) as usize);
        let is_digit = |character: char| character.is_ascii_digit();
        if token == Token::Comma && before.ends_with(is_digit) && after[1..].starts_with(is_digit) {
            return self.error(start, end, "this looks like a decimal comma").with_help(
                "write a decimal point, as in `2.5`, and no separator between thousands; a list stands in `[ ]`",
            );
        }
        if found == "<>" {
            return self.error(start, end, "`<>` is the absent value").with_help("for \"not equal\", write `!=`");
        }
        let error =
            self.error(start, end, format!("syntax error: unexpected `{found:.40}`; expected {}", describe(expected)));
        let expects = |name: &str| expected.iter().any(|other| other.trim_matches('"') == name);
        let line = before.rsplit('\n').next().unwrap_or_default();
        let word_before = before.trim_end().rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
        match token {
            Token::Semicolon
                if expects(",") && has_decimal_comma(line) && after[1..].trim_start().starts_with(is_digit) =>
            {
                error.with_help("write a decimal point, not a decimal comma, and put commas between the elements")
            }
            Token::Name if expects("minimize") => error.with_suggestion(found, ["minimize", "maximize", "satisfy"]),
            _ if expects(";") && line.trim().is_empty() => error.with_help("is a `;` missing after the item before?"),
            _ if token != Token::Name && found.starts_with(char::is_alphabetic) && expects("name") => {
                error.with_help(format!("`{found}` is a keyword; as a name it needs quotes: '{found}'"))
            }
            _ => error.with_suggestion(word_before, ITEM_KEYWORDS),
        }
    }
}

/// A list of the grammar's terminals, shortened to what a reader would call them.
fn describe(expected: &[String]) -> String {
    let mut terminals: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    for (terminal, phrase) in [("solve", "an item"), ("bool", "a type"), ("integer", "an expression")] {
        if terminals.contains(&terminal) {
            return phrase.to_owned();
        }
    }
    let takes_operator = terminals.contains(&"operator");
    terminals.retain(|terminal| !(takes_operator && INFIX.contains(terminal)) && *terminal != "text middle");
    let mut phrases: Vec<String> = terminals.into_iter().map(phrase).collect();
    phrases.extend(takes_operator.then(|| "an operator".to_owned()));
    match phrases.split_last() {
        None => "the end".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

fn phrase(terminal: &str) -> String {
    match terminal {
        "name" => "a name".to_owned(),
        "text" => "a string".to_owned(),
        "field" => "a field".to_owned(),
        "text end" => "`)`".to_owned(),
        _ => format!("`{terminal}`"),
    }
}
