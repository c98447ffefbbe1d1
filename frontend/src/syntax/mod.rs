//! From text to a syntax tree.

pub mod ast;
mod builder;
mod chain;
mod errors;
mod literals;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_lifetimes)]
    grammar,
    "/syntax/grammar.rs"
);

use rewrite_engine::Store;

use crate::sources::Span;
use crate::{Diagnostic, Sources};
use ast::{Ast, ExprId, Item};
use builder::Builder;
pub use errors::{has_decimal_comma, too_deep};
use token::{Token, Tokens};

/// A file of `sources`, or a part of one.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub sources: &'a Sources,
    pub text: &'a str,
    /// The offset of `text` among the sources.
    pub start: u32,
    pub nesting_limit: usize,
}

impl<'a> Text<'a> {
    /// Parses a model or data.
    pub fn items(self, ast: &mut Ast, store: &mut Store) -> Result<Vec<Item>, Diagnostic> {
        let mut builder = Builder::new(self, ast, store);
        self.parse(&mut builder, None)?;
        Ok(builder.items)
    }

    /// Parses one expression.
    pub fn expression(self, ast: &mut Ast, store: &mut Store) -> Result<ExprId, Diagnostic> {
        let expression = self.parse(&mut Builder::new(self, ast, store), Some(Token::ExpressionFollows))?;
        Ok(expression.expect("the first token asks for an expression"))
    }

    fn parse(self, builder: &mut Builder, first: Option<Token>) -> Result<Option<ExprId>, Diagnostic> {
        let tokens = first.map(|token| Ok((self.start, token, self.start))).into_iter().chain(Tokens::new(self));
        grammar::TextParser::new().parse(builder, tokens).map_err(|error| self.explain(error))
    }

    fn slice(self, start: u32, end: u32) -> &'a str {
        &self.text[(start - self.start) as usize..(end - self.start) as usize]
    }

    fn error(self, start: u32, end: u32, message: impl Into<String>) -> Diagnostic {
        Diagnostic::at_span(self.sources, Span::new(start, end), message)
    }

    fn too_deep(self, start: u32, end: u32) -> Diagnostic {
        too_deep(self.sources, Span::new(start, end), self.nesting_limit)
    }
}
