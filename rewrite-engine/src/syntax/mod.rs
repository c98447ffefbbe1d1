//! The `.acd` language: from text to [`Program`].

mod ast;
mod error;
mod lexer;
mod parsed;
mod precedence;
mod program;
mod sugar;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/syntax/grammar.rs"
);

use lalrpop_util::ParseError;

use ast::Clause;
pub use ast::{Expr, ExprKind, Pragma, Rule, RuleKind};
pub use error::LoadError;
pub(crate) use error::Mistake;
use lexer::{Lexer, Token};
pub use parsed::ParsedFile;
pub use program::{NoImports, Program, Resolver, RuleFile};

use crate::{Store, Term};

impl Expr {
    /// Parses one term, with or without a final full stop. `name` is the file that an error will give.
    pub fn parse(name: &str, text: &str) -> Result<Expr, LoadError> {
        let parsed = grammar::GoalParser::new().parse(Lexer::for_term(text));
        parsed.map_err(|error| explain(error, text).in_file(&RuleFile::new(name, text)))
    }
}

impl Store {
    /// Parses and builds a goal. Load the rules first, since they may declare AC operators.
    pub fn parse(&mut self, text: &str) -> Result<Term, LoadError> {
        Ok(Expr::parse("<term>", text)?.to_term(self))
    }
}

fn parse_file(text: &str) -> Result<Vec<Clause>, Mistake> {
    grammar::FileParser::new().parse(Lexer::for_file(text)).map_err(|error| explain(error, text))
}

fn explain(error: ParseError<usize, Token<'_>, Mistake>, text: &str) -> Mistake {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => (location..location, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location..location, expected),
        ParseError::UnrecognizedToken { token: (start, _, end), expected } => (start..end, expected),
        ParseError::ExtraToken { token: (start, _, end) } => (start..end, Vec::new()),
    };
    let mistake = match &text[span.clone()] {
        "" => Mistake::new(&span, "syntax error: the text ends too soon"),
        found => Mistake::new(&span, format!("syntax error: unexpected `{found:.40}`")),
    };
    let expects = |token: &str| expected.iter().any(|name| name.trim_matches('"') == token);
    let hints = [
        ("variable", "expected a term"),
        (")", "expected an operator, `,` or `)`"),
        ("]", "expected an operator, `,` or `]`"),
        ("arrow", "a rule is `Head <=> Guard | Body.`, and `/\\` joins several heads"),
        (".", "expected an operator or a full stop; `/\\` joins the parts of a guard or a body"),
    ];
    match hints.into_iter().find(|(token, _)| expects(token)) {
        Some((_, hint)) => mistake.help(hint),
        None => mistake,
    }
}
