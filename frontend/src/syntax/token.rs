//! The lexer. A token carries no value: the parser's actions read that from the text.

use logos::Logos;

use super::Text;
use crate::Diagnostic;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\x0c\x1a]+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[token("ann")] Ann,
    #[token("annotation")] Annotation,
    #[token("any")] Any,
    #[token("array")] Array,
    #[token("bool")] Bool,
    #[token("constraint")] Constraint,
    #[token("else")] Else,
    #[token("elseif")] Elseif,
    #[token("endif")] Endif,
    #[token("enum")] Enum,
    #[token("float")] Float,
    #[token("function")] Function,
    #[token("if")] If,
    #[token("in")] #[token("∈")] In,
    #[token("include")] Include,
    #[token("int")] Int,
    #[token("let")] Let,
    #[token("list")] List,
    #[token("maximize")] Maximize,
    #[token("minimize")] Minimize,
    #[token("not")] #[token("¬")] Not,
    #[token("of")] Of,
    #[token("opt")] Opt,
    #[token("output")] Output,
    #[token("par")] Par,
    #[token("predicate")] Predicate,
    #[token("record")] Record,
    #[token("satisfy")] Satisfy,
    #[token("set")] Set,
    #[token("solve")] Solve,
    #[token("string")] String,
    #[token("test")] Test,
    #[token("then")] Then,
    #[token("tuple")] Tuple,
    #[token("type")] Type,
    #[token("var")] Var,
    #[token("where")] Where,

    #[token("(")] OpenParenthesis,
    #[token(")")] CloseParenthesis,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("[|")] OpenTable,
    #[token("|]")] CloseTable,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("|")] Bar,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token("::")] Colons,
    #[token("=")] Equals,
    #[regex(r"[+-]")] Sign,
    #[regex(r"<?\.\.<?")] Range,
    #[regex(r"<->|->|<-|\\/|/\\|==|!=|<=|>=|\+\+|[<>*/^]|[↔→←∨∧≠≤≥⊆⊇∪∩]|`[A-Za-z][A-Za-z0-9_]*`")]
    #[token("xor")] #[token("div")] #[token("mod")] #[token("subset")] #[token("superset")]
    #[token("union")] #[token("diff")] #[token("symdiff")] #[token("intersect")] #[token("default")]
    #[regex(r"~(\+|-|\*|/|=|!=|div)")]
    Operator,

    #[regex(r"_*[A-Za-z][A-Za-z0-9_]*|'[^'\n]+'")] Name,
    #[regex(r"\$\$?[A-Za-z][A-Za-z0-9_]*")] Generic,
    /// `F^-1(`
    #[regex(r"[A-Za-z][A-Za-z0-9_]*(\^-1|⁻¹)\(")] OpenInverse,
    #[regex(r"\.([0-9]+|[A-Za-z][A-Za-z0-9_]*)")] Field,
    #[token("_")] Underscore,
    #[regex(r"[0-9]+|0x[0-9A-Fa-f]+|0o[0-7]+")] Integer,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")] Decimal,
    #[token("true")] #[token("false")] #[token("infinity")] #[token("∞")] #[token("<>")] Constant,

    /// A whole string. The lexer finds only its opening quote.
    #[token("\"")] Quoted,
    /// `"...\(`
    QuotedStart,
    /// `)...\(`
    QuotedMiddle,
    /// `)..."`
    QuotedEnd,

    #[token("/*")] OpenComment,
    /// Stands first in a text that is one expression.
    ExpressionFollows,
}

/// The tokens of a text, with strings cut at each interpolation.
pub struct Tokens<'a> {
    text: Text<'a>,
    lexer: logos::Lexer<'a, Token>,
    depth: usize,
    /// The depth of each `\(` that is still open.
    interpolations: Vec<usize>,
    follows_colons: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Tokens { text, lexer: Token::lexer(text.text), depth: 0, interpolations: Vec::new(), follows_colons: false }
    }

    fn bounds(&self) -> (u32, u32) {
        let range = self.lexer.span();
        (self.text.start + range.start as u32, self.text.start + range.end as u32)
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        let (start, end) = self.bounds();
        self.text.error(start, end, message)
    }

    fn refine(&mut self, token: Token) -> Result<Token, Diagnostic> {
        use Token::*;
        let is_annotation = std::mem::replace(&mut self.follows_colons, token == Colons);
        match token {
            Output if is_annotation => return Ok(Name),
            OpenParenthesis | OpenBracket | OpenTable | OpenBrace | OpenInverse => self.open()?,
            CloseParenthesis if self.interpolations.last() == Some(&self.depth) => {
                self.interpolations.pop();
                self.depth -= 1;
                return self.rest_of_string(QuotedEnd, QuotedMiddle);
            }
            CloseParenthesis | CloseBracket | CloseTable | CloseBrace => self.depth = self.depth.saturating_sub(1),
            Quoted => return self.rest_of_string(Quoted, QuotedStart),
            _ => {}
        }
        Ok(token)
    }

    fn open(&mut self) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth > self.text.nesting_limit {
            let (start, end) = self.bounds();
            return Err(self.text.too_deep(start, end));
        }
        Ok(())
    }

    fn rest_of_string(&mut self, at_quote: Token, at_interpolation: Token) -> Result<Token, Diagnostic> {
        let rest = self.lexer.remainder();
        let mut characters = rest.char_indices();
        while let Some((at, character)) = characters.next().filter(|&(_, character)| character != '\n') {
            if character == '"' {
                self.lexer.bump(at + 1);
                return Ok(at_quote);
            }
            if character == '\\' && matches!(characters.next(), Some((_, '('))) {
                self.lexer.bump(at + 2);
                self.open()?;
                self.interpolations.push(self.depth);
                return Ok(at_interpolation);
            }
        }
        let is_typographic = rest.lines().next().is_some_and(|line| line.contains(['“', '”']));
        let help = if is_typographic { "it has a typographic quote: write a plain `\"`" } else { "close it with `\"`" };
        Err(self.error("this string does not end on its line").with_help(help))
    }

    fn skip_comment(&mut self) -> Result<(), Diagnostic> {
        let end = self.lexer.remainder().find("*/");
        self.lexer.bump(end.ok_or_else(|| self.error("this comment has no closing `*/`"))? + 2);
        Ok(())
    }

    fn stray_character(&self) -> Diagnostic {
        let at = self.lexer.span().start;
        let character = self.text.text[at..].chars().next().unwrap_or_default();
        let start = self.text.start + at as u32;
        let error = |message: String| self.text.error(start, start + character.len_utf8() as u32, message);
        let stray = || error(format!("unexpected character `{}`", character.escape_debug()));
        match character {
            '“' | '”' | '„' | '«' | '»' | '‘' | '’' | '‚' => {
                error(format!("`{character}` is a typographic quote")).with_help("write strings between plain `\"`")
            }
            '−' | '–' | '—' => {
                error(format!("`{character}` is a typographic dash")).with_help("write a plain `-`")
            }
            '…' => error("`…` is a typographic ellipsis".into()).with_help("a range is written `1..n`"),
            '&' => stray().with_help("\"and\" is written `/\\`"),
            '!' => stray().with_help("negation is written `not`"),
            '#' => stray().with_help("a comment starts with `%`"),
            '.' => stray().with_help("a float has digits on both sides of its point, and a range is written `1..n`"),
            _ if character.is_alphabetic() => stray().with_help("put a name with such letters in single quotes"),
            _ => stray(),
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<(u32, Token, u32), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let token = loop {
            match self.lexer.next()? {
                Ok(Token::OpenComment) => match self.skip_comment() {
                    Ok(()) => continue,
                    Err(error) => break Err(error),
                },
                Ok(token) => break self.refine(token),
                Err(()) => break Err(self.stray_character()),
            }
        };
        let (start, end) = self.bounds();
        Some(token.map(|token| (start, token, end)))
    }
}
