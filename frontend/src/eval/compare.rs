//! Comparisons, decided by bounds where those suffice.

use std::cmp::Ordering;

use super::compile::Call;
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::Op;
use super::tolerance;
use super::value::{Kind, Value};

#[inline]
pub(super) fn holds(op: Op, order: Ordering) -> bool {
    match op {
        Op::Equal => order.is_eq(),
        Op::Unequal => order.is_ne(),
        Op::Less => order.is_lt(),
        Op::AtMost => order.is_le(),
        Op::Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}

/// Compares floats of a solution. A near tie goes the way that helps the constraint, where there is such a way.
fn holds_nearly(op: Op, left: f64, right: f64, context: Context) -> bool {
    let exactly = holds(op, left.partial_cmp(&right).unwrap_or(Ordering::Equal));
    let within = |margin: f64| if (left - right).abs() <= margin { holds(op, Ordering::Equal) } else { exactly };
    match context {
        Context::Root | Context::Positive => exactly || within(tolerance::lenient(left, right)),
        Context::Negative => exactly && within(tolerance::lenient(left, right)),
        Context::Mixed | Context::Total => within(tolerance::reified(left, right)),
        Context::Exact => exactly,
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn comparison(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        let of_left = match call.op {
            Op::Greater | Op::AtLeast if call.facts.has_locals => context.optional(),
            Op::Less | Op::AtMost if call.facts.has_locals => context.negated(),
            _ => context.mixed(),
        };
        let left = self.evaluate(&call.arguments[0], of_left)?;
        let right = self.evaluate(&call.arguments[1], of_left.negated())?;
        if let (Value::Int(a), Value::Int(b)) = (&left, &right)
            && (context != Context::Root || holds(call.op, a.cmp(b)))
        {
            return Ok(Value::Bool(holds(call.op, a.cmp(b))));
        }
        let wanted = if call.facts.is_fixed { Context::Exact } else { context };
        let result = self.compare_in(call.op, left.clone(), right.clone(), wanted)?;
        if matches!(result, Value::Bool(false)) && context == Context::Root && self.is_checking() {
            let (left, right) = (self.describe(&left), self.describe(&right));
            let relation = self.store.name(self.evaluator.vocabulary.symbol(call.op));
            return Err(Fault::unsatisfied(format!("{left} {relation} {right} is false")));
        }
        Ok(result)
    }

    pub fn compare_in(&mut self, op: Op, left: Value, right: Value, context: Context) -> Outcome<Value> {
        if self.valuation.is_some()
            && (matches!(left, Value::Float(_)) || matches!(right, Value::Float(_)))
            && let (Some(left), Some(right)) = (left.as_float(), right.as_float())
        {
            return Ok(Value::Bool(holds_nearly(op, left, right, context)));
        }
        self.compare(op, left, right)
    }

    pub fn compare(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        let is_equality = matches!(op, Op::Equal | Op::Unequal);
        match (&left, &right) {
            (Value::Array(a), Value::Array(b)) => {
                let (a, b) = (self.items(a)?, self.items(b)?);
                self.compare_sequences(op, &a, &b)
            }
            (Value::Tuple(a), Value::Tuple(b)) => self.compare_sequences(op, a, b),
            (Value::Open(a, _), Value::Open(b, _)) if a == b => Ok(Value::Bool(holds(op, Ordering::Equal))),
            (Value::Open(_, Kind::Set), _) | (_, Value::Open(_, Kind::Set)) => self.compare_sets(op, left, right),
            (Value::Open(_, Kind::Bool), Value::Bool(_)) | (Value::Bool(_), Value::Open(_, Kind::Bool))
                if is_equality =>
            {
                self.equivalence(if op == Op::Equal { Op::Iff } else { Op::Xor }, left, right)
            }
            (Value::Open(a, Kind::Other), Value::Open(b, Kind::Other)) if is_equality && self.are_atoms([*a, *b]) => {
                Ok(Value::Bool(op == Op::Unequal))
            }
            (Value::Open(..), _) | (_, Value::Open(..)) => match self.decide(op, &left, &right) {
                Some(truth) => Ok(Value::Bool(truth)),
                None => self.residual(op, &[&left.into_number(), &right.into_number()], Kind::Bool),
            },
            _ => Ok(Value::Bool(holds(op, left.cmp(&right)))),
        }
    }

    fn are_atoms(&self, terms: [rewrite_engine::Term; 2]) -> bool {
        terms.iter().all(|&term| self.store.functor(term).is_some() && self.store.arguments(term).is_empty())
    }

    /// The truth of a comparison of numbers, if every order that their bounds allow gives the same.
    fn decide(&mut self, op: Op, left: &Value, right: &Value) -> Option<bool> {
        let (a, b) = (self.bounds(left), self.bounds(right));
        let is_float = left.kind() == Kind::Float || right.kind() == Kind::Float;
        // Bounds on floats are rounded, so they rule out a tie only from a distance.
        let margin = |x: f64, y: f64| if is_float { tolerance::reified(x, y) } else { 0.0 };
        let is_infinite = |bounds: (f64, f64)| bounds.0 == bounds.1 && bounds.0.is_infinite();
        let may_tie = a.0 <= b.1 + margin(a.0, b.1)
            && b.0 <= a.1 + margin(b.0, a.1)
            && !(is_infinite(a) || is_infinite(b) || self.misses(left, right) || self.misses(right, left));
        let possible = [(a.0 < b.1, Ordering::Less), (may_tie, Ordering::Equal), (a.1 > b.0, Ordering::Greater)];
        let mut truths = possible.into_iter().filter(|(may, _)| *may).map(|(_, order)| holds(op, order));
        let first = truths.next()?;
        truths.all(|truth| truth == first).then_some(first)
    }

    /// Whether a constant lies in a gap of a variable's domain.
    fn misses(&self, variable: &Value, constant: &Value) -> bool {
        let (Value::Open(term, _), Value::Int(constant)) = (variable, constant) else { return false };
        let domain = self.evaluator.variables.domain(*term, self.store).and_then(|(_, domain)| domain.ints());
        domain.is_some_and(|domain| !domain.contains(*constant))
    }

    /// Compares lexicographically.
    fn compare_sequences(&mut self, op: Op, left: &[Value], right: &[Value]) -> Outcome<Value> {
        if left.iter().chain(right).all(Value::is_fixed) {
            return Ok(Value::Bool(holds(op, left.cmp(right))));
        }
        if !matches!(op, Op::Equal | Op::Unequal) {
            return Err(Fault::error("arrays and tuples of variables have no order")
                .with_help("use `lex_less` or `lex_lesseq`"));
        }
        let mut parts = vec![Value::Bool(left.len() == right.len())];
        for (a, b) in left.iter().zip(right) {
            parts.push(self.compare(Op::Equal, a.clone(), b.clone())?);
        }
        let equal = self.join_all(Op::And, parts)?;
        if op == Op::Equal { Ok(equal) } else { self.not(equal) }
    }

    fn compare_sets(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        match op {
            Op::Equal => self.set_operation(Op::SetEqual, left, right),
            Op::Unequal => self.set_operation(Op::SetEqual, left, right).and_then(|equal| self.not(equal)),
            Op::Less => self.set_operation(Op::SetLess, left, right),
            Op::AtMost => self.set_operation(Op::SetAtMost, left, right),
            Op::Greater => self.set_operation(Op::SetLess, right, left),
            _ => self.set_operation(Op::SetAtMost, right, left),
        }
    }
}
