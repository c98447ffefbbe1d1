//! Arithmetic and comparison. Integers never wrap, and a float beside an integer makes the result a float.

use std::cmp::Ordering;

use super::{Function, Outcome};
use crate::order::compare_numbers;
use crate::{Store, Term, View};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

pub(super) const BINARY: &[(&str, Binary)] = &[
    ("$+", Binary::Add),
    ("$-", Binary::Subtract),
    ("$*", Binary::Multiply),
    ("$/", Binary::Divide),
    ("$mod", Binary::Remainder),
    ("$=", Binary::Equal),
    ("$!=", Binary::Unequal),
    ("$<", Binary::Less),
    ("$<=", Binary::AtMost),
    ("$>", Binary::Greater),
    ("$>=", Binary::AtLeast),
];

pub(super) const FUNCTIONS: &[(&str, usize, Function)] = &[
    ("$-", 1, |store, x| signed(store, x[0], "$-", i64::checked_neg, |value| -value)),
    ("$abs", 1, |store, x| signed(store, x[0], "$abs", i64::checked_abs, f64::abs)),
    ("$min", 2, |store, x| Ok(extreme(store, x[0], x[1], Ordering::Greater))),
    ("$max", 2, |store, x| Ok(extreme(store, x[0], x[1], Ordering::Less))),
    ("$floor", 1, |store, x| round(store, x[0], "$floor", f64::floor)),
    ("$ceil", 1, |store, x| round(store, x[0], "$ceil", f64::ceil)),
    ("$pow", 2, power),
    ("$gcd", 2, gcd),
    ("$sqrt", 1, |store, x| real(store, x[0], "$sqrt", f64::sqrt)),
    ("$exp", 1, |store, x| real(store, x[0], "$exp", f64::exp)),
    ("$log", 1, |store, x| real(store, x[0], "$log", f64::ln)),
    ("$sin", 1, |store, x| real(store, x[0], "$sin", f64::sin)),
    ("$cos", 1, |store, x| real(store, x[0], "$cos", f64::cos)),
    ("$infinity", 0, |store, _| Ok(Some(store.float(f64::INFINITY)))),
];

impl Binary {
    /// The result for two small integers, if it is small too.
    #[inline]
    pub fn on_immediates(self, left: Term, right: Term) -> Option<Term> {
        let (left, right) = (left.as_immediate()?, right.as_immediate()?);
        match self.accepts(left.cmp(&right)) {
            Some(holds) => Some(if holds { Term::TRUE } else { Term::FALSE }),
            None => Term::immediate(self.on_ints(left, right)?),
        }
    }

    /// Whether a comparison holds of operands in this order; `None` for arithmetic.
    #[inline]
    fn accepts(self, order: Ordering) -> Option<bool> {
        Some(match self {
            Binary::Equal => order.is_eq(),
            Binary::Unequal => order.is_ne(),
            Binary::Less => order.is_lt(),
            Binary::AtMost => order.is_le(),
            Binary::Greater => order.is_gt(),
            Binary::AtLeast => order.is_ge(),
            _ => return None,
        })
    }

    #[inline]
    fn on_ints(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Binary::Add => left.checked_add(right),
            Binary::Subtract => left.checked_sub(right),
            Binary::Multiply => left.checked_mul(right),
            Binary::Divide => left.checked_div(right),
            _ => (right != 0).then(|| left.wrapping_rem(right)),
        }
    }

    fn on_floats(self, left: f64, right: f64) -> f64 {
        match self {
            Binary::Add => left + right,
            Binary::Subtract => left - right,
            Binary::Multiply => left * right,
            Binary::Divide => left / right,
            _ => left % right,
        }
    }

    pub fn apply(self, store: &mut Store, left: Term, right: Term) -> Outcome {
        if self.accepts(Ordering::Equal).is_some() {
            return Ok(self.compare(store, left, right).map(|holds| store.boolean(holds)));
        }
        let (Some(a), Some(b)) = (number(store, left), number(store, right)) else { return Ok(None) };
        let name = BINARY.iter().find(|known| known.1 == self).map_or("", |known| known.0);
        if b == 0.0 && matches!(self, Binary::Divide | Binary::Remainder) {
            return Err(failure(store, "division by zero", name, &[left, right]));
        }
        match (store.view(left), store.view(right)) {
            (View::Int(a), View::Int(b)) => int_result(store, self.on_ints(a, b), name, &[left, right]),
            _ => float_result(store, self.on_floats(a, b), name, &[left, right]),
        }
    }

    /// A number and something else are unequal but have no order: the other may yet become a number.
    fn compare(self, store: &mut Store, left: Term, right: Term) -> Option<bool> {
        if let Some(order) = compare_numbers(store.view(left), store.view(right)) {
            return self.accepts(order);
        }
        if matches!(self, Binary::Equal | Binary::Unequal) {
            return Some(store.equal(left, right) == (self == Binary::Equal));
        }
        let neither_is_a_number = number(store, left).or(number(store, right)).is_none();
        self.accepts(neither_is_a_number.then(|| store.compare(left, right))?)
    }
}

fn number(store: &Store, term: Term) -> Option<f64> {
    match store.view(term) {
        View::Int(value) => Some(value as f64),
        View::Float(value) => Some(value),
        _ => None,
    }
}

fn failure(store: &mut Store, what: &str, name: &str, arguments: &[Term]) -> String {
    let call = store.call(name, arguments);
    format!("{what} in {}", store.display(call))
}

fn int_result(store: &mut Store, value: Option<i64>, name: &str, arguments: &[Term]) -> Outcome {
    match value {
        Some(value) => Ok(Some(store.int(value))),
        None => Err(failure(store, "integer overflow", name, arguments)),
    }
}

fn float_result(store: &mut Store, value: f64, name: &str, arguments: &[Term]) -> Outcome {
    if value.is_nan() {
        return Err(failure(store, "undefined result", name, arguments));
    }
    if value.is_infinite() && arguments.iter().all(|&argument| number(store, argument).is_some_and(f64::is_finite)) {
        return Err(failure(store, "float overflow", name, arguments));
    }
    Ok(Some(store.float(value)))
}

fn signed(store: &mut Store, term: Term, name: &str, int: fn(i64) -> Option<i64>, float: fn(f64) -> f64) -> Outcome {
    match store.view(term) {
        View::Int(value) => int_result(store, int(value), name, &[term]),
        _ => real(store, term, name, float),
    }
}

fn real(store: &mut Store, term: Term, name: &str, function: fn(f64) -> f64) -> Outcome {
    number(store, term).map_or(Ok(None), |value| float_result(store, function(value), name, &[term]))
}

/// The first number, unless it stands to the second in the order `loses`.
fn extreme(store: &Store, first: Term, second: Term, loses: Ordering) -> Option<Term> {
    let order = compare_numbers(store.view(first), store.view(second))?;
    Some(store.bare(if order == loses { second } else { first }))
}

/// Gives an integer, except that an infinity stays as it is.
fn round(store: &mut Store, term: Term, name: &str, rounding: fn(f64) -> f64) -> Outcome {
    match store.view(term) {
        View::Float(value) if value.is_finite() => {
            int_result(store, i64::try_from(rounding(value) as i128).ok(), name, &[term])
        }
        _ => Ok(number(store, term).map(|_| store.bare(term))),
    }
}

fn power(store: &mut Store, arguments: &[Term]) -> Outcome {
    if let (View::Int(base), View::Int(exponent @ 0..)) = (store.view(arguments[0]), store.view(arguments[1])) {
        // Beyond 64 only the parity matters: any base but 0, 1 and -1 overflows.
        let exponent = exponent.min(64 + exponent % 2) as u32;
        return int_result(store, base.checked_pow(exponent), "$pow", arguments);
    }
    match (number(store, arguments[0]), number(store, arguments[1])) {
        (Some(base), Some(exponent)) => float_result(store, base.powf(exponent), "$pow", arguments),
        _ => Ok(None),
    }
}

fn gcd(store: &mut Store, arguments: &[Term]) -> Outcome {
    let (View::Int(a), View::Int(b)) = (store.view(arguments[0]), store.view(arguments[1])) else { return Ok(None) };
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    int_result(store, i64::try_from(a).ok(), "$gcd", arguments)
}
