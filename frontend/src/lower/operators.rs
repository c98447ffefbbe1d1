//! Binary operators.
//!
//! Generated models have sums and conjunctions of many thousand operands. Such a chain leans to the left, so it is
//! walked in a loop, and a run of one associative operator becomes a term only once, at its end.

use rewrite_engine::{Symbol, Term};

use super::sets::SetOrRange;
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId};

/// What has been read of a chain: `value`, joined to the operands of the `run` by its functor.
struct Left {
    value: Typed,
    run: Option<(Symbol, Vec<Term>)>,
    span: Span,
}

impl Lowerer<'_> {
    pub(super) fn operators(&mut self, whole: ExprId) -> Result<Typed> {
        let (mut steps, mut first) = (smallvec::SmallVec::<[_; 4]>::new(), whole);
        while let Expr::Binary(name, left, right) = self.get(first) {
            steps.push((name, right, self.span(first)));
            first = left;
        }
        let mut left = Left { value: self.expression(first)?, run: None, span: self.span(first) };
        for (name, right, span) in steps.into_iter().rev() {
            left = self.operator(left, name, right, span)?;
        }
        Ok(self.end_run(left))
    }

    fn operator(&mut self, mut left: Left, name: Symbol, right: ExprId, span: Span) -> Result<Left> {
        let right = match self.right_operand(name, right)? {
            SetOrRange::Value(right) => right,
            SetOrRange::Between(low, high) => {
                let member = self.end_run(left);
                return Ok(Left {
                    value: self.library_call("between", vec![member, low, high], span)?,
                    run: None,
                    span,
                });
            }
        };
        if let Some(ty) = self.associative_result(name, &left.value.ty, &right.ty)? {
            if left.value.ty.base != ty.base || left.run.as_ref().is_some_and(|(functor, _)| *functor != name) {
                left.value = self.end_run(Left { value: left.value.clone(), run: left.run.take(), span: left.span });
            }
            let value = Typed::new(self.coerce(left.value, &ty, span)?, ty);
            let mut operands = left.run.map_or_else(Vec::new, |(_, operands)| operands);
            operands.push(self.coerce(right, &value.ty, span)?);
            return Ok(Left { value, run: Some((name, operands)), span });
        }
        let left = self.end_run(left);
        Ok(Left { value: self.call_with(name, vec![left, right], span)?, run: None, span })
    }

    fn right_operand(&mut self, operator: Symbol, id: ExprId) -> Result<SetOrRange> {
        match (operator, self.get(id)) {
            // To test membership of `{x, y}` there is no need to build that set.
            (Symbol::IN, Expr::Set(members)) => self.set_or_list(members, self.span(id)).map(SetOrRange::Value),
            (Symbol::IN, _) => self.set_or_range(id),
            _ => self.expression(id).map(SetOrRange::Value),
        }
    }

    fn end_run(&mut self, left: Left) -> Typed {
        let Left { mut value, run, span } = left;
        if let Some((functor, mut operands)) = run {
            operands.push(value.term);
            value.term = self.store().app(functor, &operands);
        }
        self.locate(value.term, span);
        value
    }
}
