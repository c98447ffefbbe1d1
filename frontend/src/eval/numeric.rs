//! Division, powers, rounding, and the other functions of numbers.

use super::arithmetic::checked;
use super::compile::Node;
use super::fault::{Fault, Outcome};
use super::machine::Machine;
use super::op::{MATHS, Op};
use super::set::Set;
use super::value::{Kind, Value};

fn int_power(base: i64, exponent: i64) -> Outcome<i64> {
    match base {
        0 if exponent < 0 => Err(Fault::undefined("0 is raised to a negative power")),
        -1..=1 if exponent != 0 => Ok(if exponent % 2 == 0 { base * base } else { base }),
        _ if exponent < 0 => Ok(0),
        _ => u32::try_from(exponent)
            .ok()
            .and_then(|power| base.checked_pow(power))
            .ok_or_else(|| Fault::overflow("`pow`")),
    }
}

impl Machine<'_> {
    pub(super) fn float(&mut self, number: &Value) -> Outcome<f64> {
        number.as_float().ok_or_else(|| self.mismatch("a fixed number", number))
    }

    pub(super) fn binary_function(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        match op {
            Op::ScalarProduct => self.scalar_product(left, right),
            Op::Pow => self.power(left, right),
            Op::Log => {
                let (base, value) = (self.float(&left)?, self.float(&right)?);
                checked(value.ln() / base.ln(), &[base, value], "`log`").map(Value::Float)
            }
            _ => self.divide(op, left, right),
        }
    }

    fn divide(&mut self, op: Op, dividend: Value, mut divisor: Value) -> Outcome<Value> {
        let is_total = self.is_total && self.calls == 0;
        if divisor.as_float() == Some(0.0) {
            divisor = is_total.then_some(Value::Int(1)).ok_or_else(|| Fault::undefined("division by zero"))?;
        } else if !is_total && !divisor.is_fixed() {
            let condition = self.compare(Op::Unequal, divisor.clone(), Value::Int(0))?;
            self.require(condition, "division by zero")?;
        }
        let kind = if op == Op::Divide { Kind::Float } else { Kind::Int };
        match (&dividend, &divisor) {
            (Value::Open(term, _), _) if divisor.as_float() == Some(1.0) => {
                Ok(if op == Op::Mod { Value::Int(0) } else { Value::Open(*term, kind) })
            }
            (Value::Int(0), Value::Open(..)) if op != Op::Divide => Ok(dividend),
            (Value::Open(..), _) | (_, Value::Open(..)) => self.residual(op, &[&dividend, &divisor], kind),
            _ if op == Op::Divide => {
                let (a, b) = (self.float(&dividend)?, self.float(&divisor)?);
                checked(a / b, &[a, b], "a division").map(Value::Float)
            }
            _ => match (dividend.as_int(), divisor.as_int()) {
                (Some(a), Some(b)) if op == Op::Mod => Ok(Value::Int(a.wrapping_rem(b))),
                (Some(a), Some(b)) => a.checked_div(b).map(Value::Int).ok_or_else(|| Fault::overflow("`div`")),
                (None, _) => Err(self.mismatch("a finite integer", &dividend)),
                (_, None) => Err(self.mismatch("a finite integer", &divisor)),
            },
        }
    }

    fn power(&mut self, base: Value, exponent: Value) -> Outcome<Value> {
        if let (Some(base), Some(exponent)) = (base.as_int(), exponent.as_int()) {
            let is_total = self.is_total && self.calls == 0;
            return if is_total && base == 0 && exponent < 0 { Ok(0) } else { int_power(base, exponent) }
                .map(Value::Int);
        }
        let kind = base.kind().arithmetic(exponent.kind());
        match (base.as_float(), exponent.as_float()) {
            (Some(0.0), Some(exponent)) if exponent < 0.0 => Err(Fault::undefined("0 is raised to a negative power")),
            (Some(a), Some(b)) => checked(a.powf(b), &[a, b], "`pow`").map(Value::Float),
            (_, Some(0.0)) => Ok(if kind == Kind::Float { Value::Float(1.0) } else { Value::Int(1) }),
            (_, Some(1.0)) => Ok(base),
            _ => {
                if self.bounds(&exponent).0 < 0.0 && !(self.is_total && self.calls == 0) {
                    let nonzero = self.compare(Op::Unequal, base.clone(), Value::Int(0))?;
                    let natural = self.compare(Op::AtLeast, exponent.clone(), Value::Int(0))?;
                    let condition = self.join_all(Op::Or, [nonzero, natural])?;
                    self.require(condition, "0 is raised to a negative power")?;
                }
                self.residual(Op::Pow, &[&base, &exponent], kind)
            }
        }
    }

    pub(super) fn unary_function(&mut self, op: Op, operand: Value) -> Outcome<Value> {
        match (op, &operand) {
            (Op::IntToFloat, Value::Open(term, _)) => Ok(Value::Open(*term, Kind::Float)),
            (Op::IntToFloat, _) => self.float(&operand).map(Value::Float),
            (Op::Abs, Value::Int(value)) => value.checked_abs().map(Value::Int).ok_or_else(|| Fault::overflow("`abs`")),
            (Op::Abs, _) => match self.bounds(&operand) {
                (low, _) if low >= 0.0 => Ok(operand),
                (_, high) if high <= 0.0 => self.negate(operand),
                _ => self.residual(op, &[&operand], operand.kind()),
            },
            (Op::Maths(place), _) => {
                let ((name, function), value) = (MATHS[usize::from(place)], self.float(&operand)?);
                if value == 0.0 && function(value).is_infinite() {
                    return Err(Fault::undefined(format!("{name} has no value at 0")));
                }
                checked(function(value), &[value], name).map(Value::Float)
            }
            (_, Value::Int(_)) => Ok(operand),
            _ => {
                let value = self.float(&operand)?;
                let whole = match op {
                    Op::Ceil => value.ceil(),
                    Op::Floor => value.floor(),
                    _ => value.round(),
                };
                let fits = whole >= i64::MIN as f64 && whole < i64::MAX as f64;
                fits.then_some(Value::Int(whole as i64))
                    .ok_or_else(|| Fault::overflow("rounding a float to an integer"))
            }
        }
    }

    /// `min` or `max` of an array, a set or two numbers.
    pub(super) fn extremum(&mut self, op: Op, arguments: &[Node]) -> Outcome<Value> {
        let name = if op == Op::Min { "minimum" } else { "maximum" };
        let empty = |what: &str| Fault::undefined(format!("an empty {what} has no {name}"));
        let candidates = match self.value(&arguments[0])? {
            first if arguments.len() == 2 => super::value::Items::new(vec![first, self.value(&arguments[1])?]),
            Value::Set(set) if set.len() == 0 => return Err(empty("set")),
            Value::Set(set) => return Ok(end_of(&set, op == Op::Max)),
            other => self.coerce_to_array(other).and_then(|array| self.items(&array))?,
        };
        let fixed = candidates.iter().filter(|candidate| candidate.is_fixed());
        let best = if op == Op::Min { fixed.min() } else { fixed.max() }.cloned();
        let open: Vec<_> = candidates.iter().filter(|candidate| !candidate.is_fixed()).cloned().collect();
        if open.is_empty() { best.ok_or_else(|| empty("array")) } else { self.open_extremum(op, open, best) }
    }

    /// Leaves out the candidates that another always beats.
    fn open_extremum(&mut self, op: Op, mut candidates: Vec<Value>, constant: Option<Value>) -> Outcome<Value> {
        candidates.sort();
        candidates.dedup();
        candidates.extend(constant);
        let kind = candidates.iter().fold(Kind::Other, |kind, candidate| kind.either(candidate.kind()));
        let as_maximum = |bounds| if op == Op::Max { bounds } else { super::interval::negate(bounds) };
        let bounds: Vec<_> = candidates.iter().map(|candidate| as_maximum(self.bounds(candidate))).collect();
        let leader = (0..bounds.len()).max_by(|&a, &b| bounds[a].0.total_cmp(&bounds[b].0)).unwrap_or(0);
        let can_win = |&(place, _): &(usize, Value)| place == leader || bounds[place].1 > bounds[leader].0;
        let mut kept: Vec<_> = candidates.into_iter().enumerate().filter(can_win).map(|(_, value)| value).collect();
        if kept.len() == 1 { Ok(kept.remove(0)) } else { self.residual(op, &[&Value::list(kept)], kind) }
    }
}

/// The greatest or least member of a set that is not empty.
pub(super) fn end_of(set: &Set, greatest: bool) -> Value {
    let (low, high) = set.bounds();
    let end = if greatest { high } else { low };
    match set {
        Set::Ints(ints) if end.is_finite() => Value::Int(if greatest { ints.max() } else { ints.min() }.unwrap_or(0)),
        Set::Listed(members, _) => members[if greatest { members.len() - 1 } else { 0 }].clone(),
        _ => Value::Float(end),
    }
}
