//! Shapes a chain of operators and operands by priority, with the shunting-yard method.

use super::lexer::Operator;
use super::{Expr, Mistake};
use crate::operators::Associativity;

/// Operators that wait for their right operand, loosest first.
#[derive(Default)]
pub(crate) struct Chain<'a>(Vec<Waiting<'a>>);

struct Waiting<'a> {
    operator: Operator<'a>,
    start: usize,
    operands: Vec<Expr>,
}

impl Waiting<'_> {
    fn complete(mut self, last: Expr) -> Expr {
        let span = self.start..last.span.end;
        self.operands.push(last);
        Expr::app(self.operator.name.to_owned(), self.operands, span)
    }
}

impl<'a> Chain<'a> {
    pub fn prefix(mut self, operator: Operator<'a>, start: usize) -> Self {
        self.0.push(Waiting { operator, start, operands: Vec::new() });
        self
    }

    pub fn infix(mut self, mut left: Expr, operator: Operator<'a>, at: usize) -> Result<Self, Mistake> {
        while let Some(mut top) = self.0.pop_if(|top| binds_first(&top.operator, &operator)) {
            let (earlier, name) = (top.operator.name, operator.name);
            if top.operator.priority == operator.priority && operator.associativity == Some(Associativity::Neither) {
                let message = format!("`{name}` cannot follow `{earlier}` without brackets");
                return Err(Mistake::new(&(at..at + name.len()), message).help("put brackets round one of them"));
            }
            if earlier == name && !top.operands.is_empty() && matches!(name, "/\\" | "\\/" | "+" | "*" | "::") {
                top.operands.push(left);
                self.0.push(top);
                return Ok(self);
            }
            left = top.complete(left);
        }
        let start = left.span.start;
        let mut operands = Vec::with_capacity(2);
        operands.push(left);
        self.0.push(Waiting { operator, start, operands });
        Ok(self)
    }

    pub fn finish(self, last: Expr) -> Expr {
        self.0.into_iter().rev().fold(last, |right, waiting| waiting.complete(right))
    }
}

fn binds_first(earlier: &Operator<'_>, later: &Operator<'_>) -> bool {
    earlier.priority < later.priority
        || earlier.priority == later.priority && earlier.associativity != Some(Associativity::Right)
}
