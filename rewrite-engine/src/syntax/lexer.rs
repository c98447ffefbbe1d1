//! Tokens. Whether an operator is infix, prefix or a plain name depends on what stands on either side of it.

use std::borrow::Cow;
use std::ops::Range;

use logos::Logos;

use super::{Mistake, RuleKind};
use crate::operators::{self, Associativity, BACKQUOTED};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{a0}\u{feff}]+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
enum Lexeme {
    #[regex(r"\$?[a-z][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[A-Z_][A-Za-z0-9_]*")]
    Variable,
    #[regex(r"[0-9]+")]
    Int,
    #[regex(r"[0-9]+(\.[0-9]+([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Float,
    #[regex(r#""([^"\\]|\\(.|\n))*""#)]
    Str,
    #[regex(r"'([^'\\\n]|\\.)*'")]
    Quoted,
    #[regex(r"`[^`\n]+`")]
    Backquoted,
    #[regex(r"\$?(\+|-|\*|/|/\\|\\/|=|!=|<|<=|>|>=|->|<->|::)|\$<-|\*\*|\+\+|\.\.|:=|=>|[@^&]")]
    Operator,
    #[token("<=>", |_| RuleKind::Rewrite)]
    #[token("==>", |_| RuleKind::Propagate)]
    #[token("<==>", |_| RuleKind::Equivalence)]
    Arrow(RuleKind),
    #[token("(", |_| Mark::Open)]
    #[token(")", |_| Mark::Close)]
    #[token("[", |_| Mark::OpenList)]
    #[token("]", |_| Mark::CloseList)]
    #[token(",", |_| Mark::Comma)]
    #[token("|", |_| Mark::Bar)]
    #[token("\\", |_| Mark::Backslash)]
    #[token(".", |_| Mark::Stop)]
    Mark(Mark),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Open,
    Close,
    OpenList,
    CloseList,
    Comma,
    Bar,
    Backslash,
    Stop,
}

#[derive(Clone, Debug)]
pub(crate) struct Operator<'a> {
    pub name: &'a str,
    pub priority: u16,
    /// `None` for a prefix operator.
    pub associativity: Option<Associativity>,
}

#[derive(Clone, Debug)]
pub(crate) enum Token<'a> {
    Name(Cow<'a, str>),
    /// A name and the `@` after it, at the start of a rule.
    RuleName(Cow<'a, str>),
    Variable(&'a str),
    Int(i64),
    Float(f64),
    Str(Cow<'a, str>),
    Prefix(Operator<'a>),
    Infix(Operator<'a>),
    Arrow(RuleKind),
    Mark(Mark),
    Import,
    Pragma,
    Where,
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    ClauseStart,
    BeforeOperand,
    AfterOperand,
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    lexemes: logos::SpannedIter<'a, Lexeme>,
    ahead: Option<(Result<Lexeme, ()>, Range<usize>)>,
    position: Position,
}

impl<'a> Lexer<'a> {
    pub fn for_file(text: &'a str) -> Self {
        let mut lexemes = Lexeme::lexer(text).spanned();
        Lexer { text, ahead: lexemes.next(), lexemes, position: Position::ClauseStart }
    }

    pub fn for_term(text: &'a str) -> Self {
        Lexer { position: Position::BeforeOperand, ..Self::for_file(text) }
    }

    fn advance(&mut self) -> Option<(Result<Lexeme, ()>, Range<usize>)> {
        std::mem::replace(&mut self.ahead, self.lexemes.next())
    }

    fn peek(&self) -> Option<Lexeme> {
        self.ahead.as_ref().and_then(|(lexeme, _)| lexeme.ok())
    }

    fn peek_text(&self) -> &'a str {
        self.ahead.as_ref().map_or("", |(_, span)| &self.text[span.clone()])
    }

    fn next_touches(&self, span: &Range<usize>) -> bool {
        self.ahead.as_ref().is_some_and(|(_, next)| next.start == span.end)
    }

    /// Whether the name at `span` is applied to something that is not an argument list.
    fn has_operand(&self, span: &Range<usize>) -> bool {
        match self.peek() {
            Some(Lexeme::Mark(Mark::Open)) => !self.next_touches(span),
            Some(Lexeme::Mark(mark)) => mark == Mark::OpenList,
            Some(Lexeme::Operator) => operators::prefix(self.peek_text()).is_some(),
            Some(Lexeme::Arrow(_) | Lexeme::Backquoted) | None => false,
            Some(_) => true,
        }
    }

    fn token(&mut self, lexeme: Lexeme, span: &mut Range<usize>) -> Result<Token<'a>, Mistake> {
        let text = &self.text[span.clone()];
        Ok(match lexeme {
            Lexeme::Word | Lexeme::Operator if self.position == Position::AfterOperand => after_operand(text),
            Lexeme::Word => self.word(text, span),
            Lexeme::Operator => return self.operator(text, span),
            Lexeme::Variable => Token::Variable(text),
            Lexeme::Int | Lexeme::Float => number(lexeme, text, span)?,
            Lexeme::Str => Token::Str(unquote(text, span)?),
            Lexeme::Quoted => self.name(unquote(text, span)?),
            Lexeme::Backquoted => {
                let name = text.trim_matches('`').trim_matches('\'');
                Token::Infix(Operator { name, priority: BACKQUOTED, associativity: Some(Associativity::Left) })
            }
            Lexeme::Arrow(kind) => Token::Arrow(kind),
            Lexeme::Mark(mark) => Token::Mark(mark),
        })
    }

    fn word(&mut self, text: &'a str, span: &Range<usize>) -> Token<'a> {
        match text {
            "import" if self.position == Position::ClauseStart && self.has_operand(span) => Token::Import,
            "pragma" if self.position == Position::ClauseStart && self.has_operand(span) => Token::Pragma,
            _ => self.prefix(text, span).unwrap_or_else(|| self.name(text.into())),
        }
    }

    fn name(&mut self, name: Cow<'a, str>) -> Token<'a> {
        if self.position == Position::ClauseStart && self.peek_text() == "@" {
            self.advance();
            return Token::RuleName(name);
        }
        Token::Name(name)
    }

    fn prefix(&self, name: &'a str, span: &Range<usize>) -> Option<Token<'a>> {
        let priority = operators::prefix(name).filter(|_| self.has_operand(span))?;
        Some(Token::Prefix(Operator { name, priority, associativity: None }))
    }

    /// An operator where an operand is due: a sign, a prefix operator, or a name.
    fn operator(&mut self, text: &'a str, span: &mut Range<usize>) -> Result<Token<'a>, Mistake> {
        if let ("-", Some(digits @ (Lexeme::Int | Lexeme::Float))) = (text, self.peek())
            && self.next_touches(span)
        {
            span.end += self.peek_text().len();
            self.advance();
            return number(digits, &self.text[span.clone()], span);
        }
        if !self.has_operand(span) {
            return Ok(Token::Name(text.into()));
        }
        self.prefix(text, span).ok_or_else(|| Mistake::new(span, format!("`{text}` has nothing on its left")))
    }
}

fn after_operand(name: &str) -> Token<'_> {
    match operators::infix(name) {
        Some((priority, side)) => Token::Infix(Operator { name, priority, associativity: Some(side) }),
        None if name == "where" => Token::Where,
        None => Token::Name(name.into()),
    }
}

fn number<'a>(lexeme: Lexeme, text: &str, span: &Range<usize>) -> Result<Token<'a>, Mistake> {
    let token = match lexeme {
        Lexeme::Int => text.parse().ok().map(Token::Int),
        _ => text.parse().ok().filter(|value: &f64| value.is_finite()).map(Token::Float),
    };
    token.ok_or_else(|| Mistake::new(span, "overflow: this number does not fit in 64 bits"))
}

fn unquote<'a>(quoted: &'a str, span: &Range<usize>) -> Result<Cow<'a, str>, Mistake> {
    let inner = &quoted[1..quoted.len() - 1];
    if !inner.contains('\\') {
        return Ok(inner.into());
    }
    let mut text = String::new();
    let mut letters = inner.chars();
    while let Some(letter) = letters.next() {
        match if letter == '\\' { letters.next() } else { None } {
            None => text.push(letter),
            Some('n') => text.push('\n'),
            Some('t') => text.push('\t'),
            Some('r') => text.push('\r'),
            Some('\n') => {}
            Some(same @ ('\\' | '"' | '\'')) => text.push(same),
            // So that quoted model text can hold `/\` and `\/` as they are.
            Some(other @ (' ' | '/' | '(')) => text.extend(['\\', other]),
            Some(other) => {
                return Err(
                    Mistake::new(span, format!("unknown escape `\\{other}`")).help("write `\\\\` for a backslash")
                );
            }
        }
    }
    Ok(text.into())
}

fn unreadable(text: &str, start: usize) -> Mistake {
    let letter = text[start..].chars().next().unwrap_or_default();
    let span = start..start + letter.len_utf8();
    match letter {
        '"' | '\'' | '`' => Mistake::new(&span, "this quotation is never closed"),
        '/' => Mistake::new(&span, "this comment is never closed"),
        '{' | '}' => Mistake::new(&span, format!("unexpected `{letter}`")).help("a list is written `[A, B]`"),
        _ => Mistake::new(&span, format!("unexpected character `{}`", letter.escape_debug())),
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<(usize, Token<'a>, usize), Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        let (lexeme, mut span) = self.advance()?;
        let lexeme = lexeme.map_err(|()| unreadable(self.text, span.start));
        Some(lexeme.and_then(|lexeme| self.token(lexeme, &mut span)).map(|token| {
            self.position = match token {
                Token::Mark(Mark::Stop) => Position::ClauseStart,
                Token::Name(_) | Token::Variable(_) | Token::Int(_) | Token::Float(_) | Token::Str(_) => {
                    Position::AfterOperand
                }
                Token::Mark(Mark::Close | Mark::CloseList) => Position::AfterOperand,
                _ => Position::BeforeOperand,
            };
            (span.start, token, span.end)
        }))
    }
}
