//! Operators and their precedence: from a flat chain of pieces to a tree, by the shunting-yard algorithm.
//!
//! A `let` is a prefix operator that binds more loosely than any other. The order is that of MiniZinc 2.6, in which
//! `intersect` stands with `union`, and a sign binds more tightly than `^`.

use rewrite_engine::Symbol;
use smallvec::SmallVec;

use super::ast::{Assignment, Expr, ExprId, Item, LetId, LetItem};
use super::builder::Builder;
use crate::Diagnostic;
use crate::sources::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Let,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Membership,
    SetOperation,
    Range,
    Sum,
    Product,
    Power,
    Prefix,
    Concatenation,
    Backticks,
}

impl Precedence {
    fn of_infix(name: &str) -> Self {
        match name {
            "<->" => Self::Equivalence,
            "->" | "<-" => Self::Implication,
            "\\/" | "xor" => Self::Disjunction,
            "/\\" => Self::Conjunction,
            "=" | "!=" | "<" | "<=" | ">" | ">=" | "~=" | "~!=" => Self::Comparison,
            "in" | "subset" | "superset" => Self::Membership,
            "union" | "diff" | "symdiff" | "intersect" => Self::SetOperation,
            ".." | "<.." | "..<" | "<..<" => Self::Range,
            "+" | "-" | "~+" | "~-" => Self::Sum,
            "*" | "/" | "div" | "mod" | "~*" | "~/" | "~div" => Self::Product,
            "pow" => Self::Power,
            "++" => Self::Concatenation,
            _ => Self::Backticks,
        }
    }

    fn is_associative(self) -> bool {
        !matches!(self, Self::Comparison | Self::Membership | Self::Range)
    }
}

/// The one name of an operator that has several spellings.
pub fn canonical_name(spelling: &str) -> &str {
    match spelling {
        "==" => "=",
        "^" => "pow",
        "↔" => "<->",
        "→" => "->",
        "←" => "<-",
        "∨" => "\\/",
        "∧" => "/\\",
        "¬" => "not",
        "≠" => "!=",
        "≤" => "<=",
        "≥" => ">=",
        "∈" => "in",
        "⊆" => "subset",
        "⊇" => "superset",
        "∪" => "union",
        "∩" => "intersect",
        other => other,
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Operand(ExprId),
    Operator(Operator),
}

#[derive(Clone, Copy, Debug)]
pub struct Operator {
    form: Form,
    precedence: Precedence,
    span: Span,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Infix(Symbol),
    Prefix(Symbol),
    Let(LetId),
}

type Operands = SmallVec<[ExprId; 8]>;

impl Builder<'_> {
    fn push(&mut self, piece: Piece) -> u32 {
        self.pieces.push(piece);
        self.pieces.len() as u32 - 1
    }

    pub fn push_operand(&mut self, operand: ExprId) -> u32 {
        self.push(Piece::Operand(operand))
    }

    pub fn push_infix(&mut self, start: u32, end: u32) -> u32 {
        let name = canonical_name(self.text.slice(start, end));
        let form = Form::Infix(self.store.symbol(name.trim_matches('`')));
        self.push(Piece::Operator(Operator {
            form,
            precedence: Precedence::of_infix(name),
            span: Span::new(start, end),
        }))
    }

    pub fn push_prefix(&mut self, start: u32, end: u32) -> u32 {
        let form = Form::Prefix(self.store.symbol(canonical_name(self.text.slice(start, end))));
        self.push(Piece::Operator(Operator { form, precedence: Precedence::Prefix, span: Span::new(start, end) }))
    }

    pub fn push_let(&mut self, start: u32, items: Vec<LetItem>) -> u32 {
        let form = Form::Let(self.ast.add_let(items));
        self.push(Piece::Operator(Operator { form, precedence: Precedence::Let, span: Span::new(start, start) }))
    }

    /// Takes the chain that starts at `first` as the item `name = value`.
    pub fn assignment(&mut self, first: u32) -> Result<(), Diagnostic> {
        if let [Piece::Operand(target), Piece::Operator(operator), ..] = self.pieces[first as usize..]
            && let (Expr::Name(name), Form::Infix(Symbol::EQUALS)) = (self.ast.get(target), operator.form)
        {
            let value = self.chain(first + 2)?;
            self.pieces.truncate(first as usize);
            self.item(Item::Assignment(Assignment { name, span: self.ast.span(target), value }));
            return Ok(());
        }
        let whole = self.chain(first)?;
        let error = self.error(self.ast.span(whole), "syntax error: an expression by itself is no item");
        let error = error.with_help("a constraint starts with `constraint`, and data are given as `name = value`");
        Err(match self.ast.get(whole) {
            Expr::Call(name, _) => error.with_suggestion(self.store.name(name), ["constraint"]),
            _ => error,
        })
    }

    /// Takes the chain that starts at `first` as an expression.
    pub fn chain(&mut self, first: u32) -> Result<ExprId, Diagnostic> {
        let first = first as usize;
        let whole = match self.pieces[first..] {
            [Piece::Operand(only)] => only,
            _ => self.tree(first)?,
        };
        self.pieces.truncate(first);
        Ok(whole)
    }

    fn tree(&mut self, first: usize) -> Result<ExprId, Diagnostic> {
        let mut operands = Operands::new();
        let mut waiting = SmallVec::<[Operator; 8]>::new();
        for position in first..self.pieces.len() {
            match self.pieces[position] {
                Piece::Operand(operand) => operands.push(operand),
                Piece::Operator(operator @ Operator { form: Form::Infix(_), .. }) => {
                    if position == first {
                        operands.push(self.ast.add(Expr::Omitted, operator.span));
                    }
                    self.apply_tighter(operator, &mut waiting, &mut operands)?;
                    waiting.push(operator);
                }
                Piece::Operator(prefix) => waiting.push(prefix),
            }
        }
        if let Some(&Piece::Operator(range)) = self.pieces.last() {
            operands.push(self.ast.add(Expr::Omitted, range.span));
        }
        while let Some(operator) = waiting.pop() {
            self.apply(operator, &mut operands);
        }
        Ok(operands[0])
    }

    fn apply_tighter(
        &mut self,
        next: Operator,
        waiting: &mut SmallVec<[Operator; 8]>,
        operands: &mut Operands,
    ) -> Result<(), Diagnostic> {
        while let Some(&earlier) = waiting.last().filter(|earlier| earlier.precedence >= next.precedence) {
            if earlier.precedence == next.precedence && !next.precedence.is_associative() {
                let [one, other] = [earlier, next].map(|it| self.text.slice(it.span.start, it.span.end));
                let error = self.error(next.span, format!("syntax error: `{other}` cannot follow `{one}` directly"));
                return Err(error.with_help("add brackets, or write `a < b /\\ b < c` for `a < b < c`"));
            }
            waiting.pop();
            self.apply(earlier, operands);
        }
        Ok(())
    }

    fn apply(&mut self, operator: Operator, operands: &mut Operands) {
        let mut take = || operands.pop().expect("the grammar gives each operator its operands");
        let right = take();
        let mut span = Span::new(operator.span.start, self.ast.span(right).end);
        let expression = match operator.form {
            Form::Let(items) => Expr::Let(items, right),
            Form::Prefix(name) => match (name, self.ast.get(right)) {
                (Symbol::MINUS, Expr::Int(value)) => Expr::Int(-value),
                (Symbol::MINUS, Expr::Float(value)) => Expr::Float(-value),
                _ => Expr::Call(name, self.ast.add_list(&[right])),
            },
            Form::Infix(name) => {
                let left = take();
                span.start = self.ast.span(left).start;
                if operator.precedence == Precedence::Range {
                    self.range(left, operator.span, right)
                } else {
                    Expr::Binary(name, left, right)
                }
            }
        };
        operands.push(self.ast.add(expression, span));
    }

    fn range(&mut self, low: ExprId, operator: Span, high: ExprId) -> Expr {
        let spelling = self.text.slice(operator.start, operator.end);
        let (above, below) = (spelling.starts_with('<'), spelling.ends_with('<'));
        if above || below || [low, high].iter().any(|&end| matches!(self.ast.get(end), Expr::Omitted)) {
            return Expr::OpenRange { low, high, above, below };
        }
        Expr::Binary(self.store.symbol(".."), low, high)
    }
}
