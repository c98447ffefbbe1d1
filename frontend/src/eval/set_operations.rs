//! Operations on sets, fixed or not.

use super::compile::{Call, Node};
use super::fault::{Fault, Outcome};
use super::machine::{Context, Machine};
use super::op::Op;
use super::set::{IntSet, NO_LOWER, NO_UPPER, Set};
use super::value::{Kind, Value};

/// `low..high` for fixed numbers. `infinity` can end a range of integers.
pub(super) fn range(low: &Value, high: &Value) -> Option<Set> {
    let end = |value: &Value| match value {
        Value::Float(end) if end.is_infinite() => Some(if *end < 0.0 { NO_LOWER } else { NO_UPPER }),
        _ => value.as_int(),
    };
    if let (Some(low), Some(high)) = (end(low), end(high)) {
        let is_void = low == NO_UPPER || high == NO_LOWER;
        return Some(Set::Ints(if is_void { IntSet::default() } else { IntSet::range(low, high) }));
    }
    Some(interval(low.as_float()?, high.as_float()?))
}

pub(super) fn interval(low: f64, high: f64) -> Set {
    if low <= high { Set::Interval(low, high) } else { Set::Ints(IntSet::default()) }
}

pub(crate) fn is_subset(left: &Set, right: &Set) -> bool {
    match (left, right) {
        (Set::Ints(left), Set::Ints(right)) => left.is_subset(right),
        (_, Set::Interval(low, high)) => left.len() == 0 || (*low <= left.bounds().0 && left.bounds().1 <= *high),
        _ => left.is_finite() && left.members().all(|member| right.contains(&member)),
    }
}

fn combine_fixed(op: Op, left: &Set, right: &Set) -> Outcome<Set> {
    if let (Set::Ints(a), Set::Ints(b)) = (left, right) {
        return Ok(Set::Ints(match op {
            Op::Union => a.union(b),
            Op::Intersect => a.intersect(b),
            Op::Diff => a.diff(b),
            _ => a.diff(b).union(&b.diff(a)),
        }));
    }
    if let (Op::Intersect, Set::Interval(a, b), Set::Interval(c, d)) = (op, left, right) {
        return Ok(interval(a.max(*c), b.min(*d)));
    }
    if !(left.is_finite() && right.is_finite()) {
        return Err(Fault::error("ranges of floats can only be intersected"));
    }
    let is_kept = |member: &Value| match (op, left.contains(member), right.contains(member)) {
        (Op::Union, ..) => true,
        (Op::Intersect, a, b) => a && b,
        (Op::Diff, a, b) => a && !b,
        (_, a, b) => a != b,
    };
    Ok(Set::of_values(left.members().chain(right.members()).filter(is_kept).collect()))
}

impl Machine<'_> {
    pub fn set_operation(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        match (op, &left, &right) {
            (Op::Range, ..) => match range(&left, &right) {
                Some(set) => Ok(Value::set(set)),
                None => self.residual(op, &[&left, &right], Kind::Set),
            },
            (Op::Subset, Value::Set(a), Value::Set(b)) => Ok(Value::Bool(is_subset(a, b))),
            (Op::SetEqual, Value::Set(a), Value::Set(b)) => Ok(Value::Bool(a.compare(b).is_eq())),
            (Op::SetAtMost, Value::Set(a), Value::Set(b)) => Ok(Value::Bool(a.compare(b).is_le())),
            (Op::SetLess, Value::Set(a), Value::Set(b)) => Ok(Value::Bool(a.compare(b).is_lt())),
            (_, Value::Set(a), Value::Set(b)) => combine_fixed(op, a, b).map(Value::set),
            _ => self.open_set_operation(op, left, right),
        }
    }

    /// The integers that a set may hold.
    fn possible(&mut self, set: &Value) -> Outcome<IntSet> {
        match set {
            Value::Open(term, _) => Ok(self.evaluator.possible_members(*term, self.store)),
            Value::Set(fixed) if fixed.ints().is_some() => Ok(fixed.ints().cloned().unwrap_or_default()),
            other => Err(self.mismatch("a set of integers", other)),
        }
    }

    fn open_set_operation(&mut self, op: Op, left: Value, right: Value) -> Outcome<Value> {
        let (a, b) = (self.possible(&left)?, self.possible(&right)?);
        let is_same = left == right;
        let is_covered = is_same || a.is_empty() || (right.is_fixed() && a.is_subset(&b));
        match op {
            Op::Subset if is_covered => Ok(Value::Bool(true)),
            Op::Subset | Op::SetEqual if left.is_fixed() && !a.is_subset(&b) => Ok(Value::Bool(false)),
            Op::SetEqual if right.is_fixed() && !b.is_subset(&a) => Ok(Value::Bool(false)),
            Op::SetEqual | Op::SetAtMost | Op::SetLess if is_same => Ok(Value::Bool(op != Op::SetLess)),
            Op::Subset | Op::SetEqual | Op::SetAtMost | Op::SetLess => self.residual(op, &[&left, &right], Kind::Bool),
            Op::Union | Op::SymDiff if a.is_empty() => Ok(right),
            Op::Union | Op::SymDiff | Op::Diff if b.is_empty() => Ok(left),
            Op::Intersect if is_covered => Ok(left),
            Op::Intersect if a.intersect(&b).is_empty() => Ok(Value::ints(IntSet::default())),
            Op::Diff if is_covered => Ok(Value::ints(IntSet::default())),
            _ => self.residual(op, &[&left, &right], Kind::Set),
        }
    }

    pub(super) fn membership(&mut self, call: &Call, context: Context) -> Outcome<Value> {
        let (member, set) = (self.value(&call.arguments[0])?, self.value(&call.arguments[1])?);
        match &set {
            Value::Set(range) if member.kind() == Kind::Float && is_one_range(range) => {
                let context = if call.facts.is_fixed { Context::Exact } else { context };
                let (low, high) = range.bounds();
                self.is_between(Value::Float(low), member, Value::Float(high), context)
            }
            _ => self.is_member(member, set),
        }
    }

    fn is_between(&mut self, low: Value, number: Value, high: Value, context: Context) -> Outcome<Value> {
        let above = self.compare_in(Op::AtLeast, number.clone(), low, context)?;
        let below = self.compare_in(Op::AtMost, number, high, context)?;
        self.and(above, below)
    }

    pub fn is_member(&mut self, member: Value, set: Value) -> Outcome<Value> {
        match (&member, &set) {
            (_, Value::Set(fixed)) if member.is_fixed() => Ok(Value::Bool(fixed.contains(&member))),
            (_, Value::Set(fixed)) => match (&member, &**fixed) {
                (_, Set::Interval(low, high)) => {
                    self.is_between(Value::Float(*low), member, Value::Float(*high), Context::Exact)
                }
                (Value::Open(term, Kind::Int | Kind::Bool | Kind::Other), Set::Ints(allowed)) => {
                    let domain = self.evaluator.integer_domain(*term, self.store);
                    if domain.is_subset(allowed) || domain.intersect(allowed).is_empty() {
                        return Ok(Value::Bool(domain.is_subset(allowed)));
                    }
                    self.residual(Op::In, &[&member, &set], Kind::Bool)
                }
                _ => {
                    self.allow_size(fixed.len())?;
                    self.equals_one_of(&member, fixed.members())
                }
            },
            (_, Value::Array(array)) => {
                let items = self.items(array)?;
                self.equals_one_of(&member, items.iter().cloned())
            }
            (_, Value::Open(term, _)) => match self.split(*term).0 {
                Op::Range => {
                    let (low, high) = (self.store.arguments(*term)[0], self.store.arguments(*term)[1]);
                    let (low, high) = (self.run(low, Context::Mixed)?, self.run(high, Context::Mixed)?);
                    self.is_between(low, member, high, Context::Exact)
                }
                _ if self.possible(&set)?.intersect(&IntSet::within(self.bounds(&member))).is_empty() => {
                    Ok(Value::Bool(false))
                }
                _ => self.residual(Op::In, &[&member, &set], Kind::Bool),
            },
            _ => Err(self.mismatch("a set", &set)),
        }
    }

    fn equals_one_of(&mut self, value: &Value, candidates: impl Iterator<Item = Value>) -> Outcome<Value> {
        let cases = candidates.map(|candidate| self.compare(Op::Equal, value.clone(), candidate));
        let cases = cases.collect::<Outcome<Vec<_>>>()?;
        self.join_all(Op::Or, cases)
    }

    pub(super) fn set_function(&mut self, op: Op, arguments: &[Node]) -> Outcome<Value> {
        match op {
            Op::Set => self.values(arguments).and_then(|members| self.set_of(members)),
            Op::Card => match self.value(&arguments[0])? {
                Value::Set(set) if !set.is_finite() => Err(Fault::error("an infinite set has no cardinality")),
                Value::Set(set) => i64::try_from(set.len()).map(Value::Int).map_err(|_| Fault::overflow("`card`")),
                open => self.residual(op, &[&open], Kind::Int),
            },
            _ => {
                let array = self.array(&arguments[0], Context::Mixed)?;
                let items = self.items(&array)?;
                match op {
                    Op::ArrayToSet => self.set_of(items.to_vec()),
                    Op::ArrayUnion => self.fold_sets(Op::Union, &items),
                    _ => self.fold_sets(Op::Intersect, &items),
                }
            }
        }
    }

    /// The set of some members. Ranges among them stand for their own members.
    fn set_of(&mut self, members: Vec<Value>) -> Outcome<Value> {
        if members.iter().any(|member| member.kind() == Kind::Set) {
            let as_set =
                |member: Value| if member.kind() == Kind::Set { Ok(member) } else { self.set_of(vec![member]) };
            let sets = members.into_iter().map(as_set).collect::<Outcome<Vec<_>>>()?;
            return self.fold_sets(Op::Union, &sets);
        }
        if members.iter().all(Value::is_fixed) {
            return Ok(Value::set(Set::of_values(members)));
        }
        self.residual(Op::Set, &members.iter().collect::<Vec<_>>(), Kind::Set)
    }

    /// Combines halves, so that neither the work on fixed sets nor the depth of the term grows quickly.
    fn fold_sets(&mut self, op: Op, sets: &[Value]) -> Outcome<Value> {
        match sets {
            [] => Ok(Value::ints(IntSet::default())),
            [only] => Ok(only.clone()),
            _ => {
                let (left, right) = sets.split_at(sets.len() / 2);
                let (left, right) = (self.fold_sets(op, left)?, self.fold_sets(op, right)?);
                self.set_operation(op, left, right)
            }
        }
    }
}

fn is_one_range(set: &Set) -> bool {
    matches!(set, Set::Interval(..)) || set.ints().is_some_and(|ints| ints.ranges().len() == 1)
}
