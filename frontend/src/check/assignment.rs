//! Values for variables, as a solver or a file gives them.

use rewrite_engine::Term;

use crate::eval::set::{IntSet, Set};
use crate::eval::set_operations::is_subset;
use crate::eval::tolerance;
use crate::eval::value::{Kind, Value};
use crate::eval::variables::Type;

/// The value of one scalar. It is read as the type of its variable, so a Boolean is 0 or 1.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// An integer.
    Int(i64),
    /// A float. For an integer variable it must be whole, to within the tolerance.
    Float(f64),
    /// The members of a set.
    Set(Vec<i64>),
}

impl Datum {
    /// The datum as a value of a kind, or else as it is.
    #[inline]
    pub(super) fn value(&self, kind: Kind) -> Value {
        match (self, kind) {
            (&Datum::Int(value @ (0 | 1)), Kind::Bool) => Value::Bool(value == 1),
            (&Datum::Int(value), Kind::Float) => Value::Float(value as f64),
            (&Datum::Int(value), _) => Value::Int(value),
            (&Datum::Float(value), Kind::Bool | Kind::Int) if is_whole(value) => {
                Datum::Int(value.round() as i64).value(kind)
            }
            (&Datum::Float(value), _) => Value::Float(value),
            (Datum::Set(members), _) => Value::ints(IntSet::of_members(members.iter().copied())),
        }
    }
}

fn is_whole(value: f64) -> bool {
    (value - value.round()).abs() <= tolerance::FLOAT_TOLERANCE && value.abs() < i64::MAX as f64
}

/// Whether a scalar of a type can take a value.
#[inline]
pub(super) fn admits(declared: &Type, value: &Value) -> bool {
    match (declared.kind, &*declared.domain, value) {
        (Kind::Int, Set::Ints(domain), Value::Int(value)) => domain.contains(*value),
        (Kind::Bool, _, Value::Bool(_)) => true,
        (Kind::Float, &Set::Interval(low, high), &Value::Float(value)) => {
            value.is_finite()
                && low - tolerance::lenient(low, value) <= value
                && value <= high + tolerance::lenient(high, value)
        }
        (Kind::Set, domain, Value::Set(set)) => is_subset(set, domain),
        _ => false,
    }
}

/// Values for decision variables, and witnesses for the variables of `let` expressions.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    pub(super) arrays: Vec<(Term, Vec<Datum>)>,
    /// An element is given by its array and its position, or else by its own variable.
    pub(super) scalars: Vec<(Term, Option<usize>, Datum)>,
    pub(super) witnesses: Vec<(Term, Vec<Datum>)>,
    /// Each holds one candidate for some locals, by their scalar variables.
    pub(super) patterns: Vec<Vec<(Term, Datum)>>,
}

impl Assignment {
    /// An assignment of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives a value to a scalar variable: of the model or of a rule, an element, or an instance of a local.
    pub fn set(&mut self, variable: Term, datum: Datum) {
        self.scalars.push((variable, None, datum));
    }

    /// Gives values to all the elements of an array variable, in row-major order. Single values take precedence.
    pub fn set_array(&mut self, array: Term, data: Vec<Datum>) {
        self.arrays.push((array, data));
    }

    /// Gives a value to the element of an array variable at a row-major position.
    pub fn set_element(&mut self, array: Term, position: usize, datum: Datum) {
        self.scalars.push((array, Some(position), datum));
    }

    /// Offers a value for the local at a path: one datum, or those of an array in row-major order.
    ///
    /// A path can have several candidates, and an instance with none borrows those of other instances of its
    /// declaration. The locals of one constraint are tried in step: all their first candidates, then all their second.
    pub fn add_witness(&mut self, path: Term, data: Vec<Datum>) {
        self.witnesses.push((path, data));
    }

    /// Offers one candidate for each instance of a local that these scalars belong to. Other variables are ignored.
    pub fn add_witnesses(&mut self, values: &[(Term, Datum)]) {
        self.patterns.push(values.to_vec());
    }
}
