//! Set literals and ranges.

use rewrite_engine::Term;

use super::types::{Base, Type};
use super::{Lowerer, Result, Typed};
use crate::sources::Span;
use crate::syntax::ast::{Expr, ExprId, List};

pub const FLOAT_SETS: &str = "sets of floats other than ranges";

/// What stands after `in`. A range between variables needs no set variable there.
pub enum SetOrRange {
    Value(Typed),
    Between(Typed, Typed),
}

impl Lowerer<'_> {
    pub(super) fn set_literal(&mut self, members: List, span: Span) -> Result<Typed> {
        let members = self.set_or_list(members, span)?;
        if members.ty.is_var { self.library_call("array2set", vec![members], span) } else { Ok(members) }
    }

    /// A set literal, or the array of its members if any is a variable.
    pub(super) fn set_or_list(&mut self, members: List, span: Span) -> Result<Typed> {
        let (terms, member) = self.elements(members, None)?;
        if member.is_var {
            return Ok(Typed::new(self.list_term(&terms), Type::list(member)));
        }
        if member.base == Base::Float {
            return Err(self.unsupported(span, FLOAT_SETS));
        }
        Ok(Typed::new(self.term("set", &terms), Type::set(member)))
    }

    pub(super) fn set_or_range(&mut self, id: ExprId) -> Result<SetOrRange> {
        let span = self.span(id);
        let (name, low, high) = match self.get(id) {
            Expr::Binary(name, low, high) if self.name(name) == ".." => (name, low, high),
            _ => return self.expression(id).map(SetOrRange::Value),
        };
        let (low, high) = (self.expression(low)?, self.expression(high)?);
        if low.ty.is_var || high.ty.is_var {
            return Ok(SetOrRange::Between(low, high));
        }
        let range = self.call_with(name, vec![low, high], span)?;
        self.locate(range.term, span);
        Ok(SetOrRange::Value(range))
    }

    /// `a..`, `..b`, `a<..<b` and so on. An end that is left out is that of `whole`, of the enum, or infinite.
    pub(super) fn open_range(&mut self, id: ExprId, whole: Option<Typed>) -> Result<Typed> {
        let Expr::OpenRange { low, high, above, below } = self.get(id) else { return self.expression(id) };
        let span = self.span(id);
        let mut given =
            |end: ExprId| (!matches!(self.get(end), Expr::Omitted)).then(|| self.expression(end)).transpose();
        let (low, high) = (given(low)?, given(high)?);
        let whole = match (whole, low.as_ref().or(high.as_ref()).map(|end| &end.ty.base)) {
            (None, Some(&Base::Enum(name))) => self.top_level_value(name, span)?,
            (whole, _) => whole,
        };
        let low = self.range_end(low, whole.clone(), ("min", f64::NEG_INFINITY), above.then_some("+"), span)?;
        let high = self.range_end(high, whole, ("max", f64::INFINITY), below.then_some("-"), span)?;
        self.library_call("..", vec![low, high], span)
    }

    fn range_end(
        &mut self,
        given: Option<Typed>,
        whole: Option<Typed>,
        (extreme, infinity): (&str, f64),
        step: Option<&str>,
        span: Span,
    ) -> Result<Typed> {
        let end = match (given, whole) {
            (Some(end), _) => end,
            (None, Some(whole)) => self.library_call(extreme, vec![whole], span)?,
            (None, None) => return Ok(Typed::new(self.store().float(infinity), Type::INT)),
        };
        let Some(step) = step else { return Ok(end) };
        if !end.ty.is_integral() {
            return Err(self.error(span, "type error: only a range of integers can exclude an end"));
        }
        let arguments: [Term; 2] = [end.term, self.int(1)];
        Ok(Typed::new(self.term(step, &arguments), end.ty))
    }
}
