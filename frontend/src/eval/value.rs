//! What an expression evaluates to: a constant, or a ground term that stands for what is not yet known.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::rc::Rc;

use rewrite_engine::Term;
use smallvec::{SmallVec, smallvec};

use super::set::{IntSet, Set};

/// The broad type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A Boolean.
    Bool,
    /// An integer, or a member of an enum.
    Int,
    /// A float.
    Float,
    /// A set.
    Set,
    /// An array.
    Array,
    /// A string, a tuple, an annotation, or something whose type is not known.
    Other,
}

impl Kind {
    /// The kind of an arithmetic result with operands of these kinds.
    pub(crate) fn arithmetic(self, other: Kind) -> Kind {
        if self == Kind::Float || other == Kind::Float { Kind::Float } else { Kind::Int }
    }

    /// The kind of a value that may be of either kind.
    pub(crate) fn either(self, other: Kind) -> Kind {
        match (self, other) {
            (Kind::Other, kind) | (kind, Kind::Other) => kind,
            _ if self == other => self,
            _ => self.arithmetic(other),
        }
    }
}

pub(crate) type Fields = SmallVec<[Value; 3]>;

/// The wide tag keeps every payload aligned, so that a value moves as two words.
#[derive(Clone, Debug)]
#[repr(u64)]
pub(crate) enum Value {
    Bool(bool),
    Int(i64),
    Float(f64),
    /// A scalar that depends on variables, or a term with a functor that means nothing here.
    Open(Term, Kind),
    Text(Rc<String>),
    Set(Rc<Set>),
    Array(Rc<Array>),
    Tuple(Rc<Fields>),
}

pub(crate) type IndexSets = SmallVec<[Rc<Set>; 2]>;

#[derive(Debug)]
pub(crate) struct Array {
    pub index_sets: IndexSets,
    pub contents: Contents,
}

#[derive(Clone, Debug)]
pub(crate) enum Contents {
    Listed(Rc<Items>),
    /// The elements of a declared array of variables, which are made when they are first read.
    Declared(u32),
}

/// The elements of an array in row-major order, shared among its shapes.
#[derive(Debug)]
pub(crate) struct Items {
    pub values: Vec<Value>,
    /// The elements as the second argument of `element`, with their kind.
    pub table: OnceCell<(Term, Kind)>,
}

impl Items {
    pub fn new(values: Vec<Value>) -> Rc<Items> {
        Rc::new(Items { values, table: OnceCell::new() })
    }
}

impl std::ops::Deref for Items {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.values
    }
}

/// The number of elements of an array with these index sets, or `usize::MAX` if there are more.
pub(crate) fn volume(index_sets: &[Rc<Set>]) -> usize {
    index_sets.iter().fold(1, |count, set| set.len().saturating_mul(count))
}

/// The indices of the element at a row-major position.
pub(crate) fn indices_at(index_sets: &[Rc<Set>], mut position: usize) -> Vec<Value> {
    let mut indices = Vec::with_capacity(index_sets.len());
    for set in index_sets.iter().rev() {
        let length = set.len();
        indices.push(set.nth(position % length));
        position /= length;
    }
    indices.reverse();
    indices
}

/// The index sets of a list.
pub(crate) fn from_one(length: usize) -> IndexSets {
    smallvec![Rc::new(Set::Ints(IntSet::range(1, length as i64)))]
}

impl Array {
    pub fn len(&self) -> usize {
        match &self.contents {
            Contents::Listed(items) => items.len(),
            Contents::Declared(_) => volume(&self.index_sets),
        }
    }
}

impl Value {
    pub fn text(text: impl Into<String>) -> Value {
        Value::Text(Rc::new(text.into()))
    }

    pub fn set(set: Set) -> Value {
        Value::Set(Rc::new(set))
    }

    pub fn ints(set: IntSet) -> Value {
        Value::set(Set::Ints(set))
    }

    pub fn array(index_sets: IndexSets, values: Vec<Value>) -> Value {
        Value::Array(Rc::new(Array { index_sets, contents: Contents::Listed(Items::new(values)) }))
    }

    /// An array indexed from 1.
    pub fn list(values: Vec<Value>) -> Value {
        Value::array(from_one(values.len()), values)
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        match self {
            Value::Bool(_) => Kind::Bool,
            Value::Int(_) => Kind::Int,
            Value::Float(_) => Kind::Float,
            Value::Open(_, kind) => *kind,
            Value::Set(_) => Kind::Set,
            Value::Array(_) => Kind::Array,
            Value::Text(_) | Value::Tuple(_) => Kind::Other,
        }
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Value::Int(value) => Some(value),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }

    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        if let Value::Float(value) = self { Some(*value) } else { self.as_int().map(|value| value as f64) }
    }

    /// A fixed Boolean as 0 or 1, and anything else as it is.
    pub fn into_number(self) -> Value {
        if let Value::Bool(truth) = self { Value::Int(truth.into()) } else { self }
    }

    /// Whether no part of the value depends on a variable.
    pub fn is_fixed(&self) -> bool {
        match self {
            Value::Open(..) => false,
            Value::Tuple(fields) => fields.iter().all(Value::is_fixed),
            Value::Array(array) => match &array.contents {
                Contents::Listed(items) => items.iter().all(Value::is_fixed),
                Contents::Declared(_) => array.len() == 0,
            },
            _ => true,
        }
    }

    fn rank(&self) -> u8 {
        match self {
            Value::Bool(_) | Value::Int(_) | Value::Float(_) => 0,
            Value::Open(..) => 1,
            Value::Text(_) => 2,
            Value::Set(_) => 3,
            Value::Array(_) => 4,
            Value::Tuple(_) => 5,
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a.cmp(b),
            (Value::Open(a, _), Value::Open(b, _)) => a.cmp(b),
            (Value::Text(a), Value::Text(b)) => a.cmp(b),
            (Value::Set(a), Value::Set(b)) => a.compare(b),
            (Value::Tuple(a), Value::Tuple(b)) => a.as_slice().cmp(b.as_slice()),
            (Value::Array(a), Value::Array(b)) => match (&a.contents, &b.contents) {
                (Contents::Listed(a), Contents::Listed(b)) => a.values.cmp(&b.values),
                (Contents::Declared(a), Contents::Declared(b)) => a.cmp(b),
                (Contents::Listed(_), Contents::Declared(_)) => Ordering::Less,
                (Contents::Declared(_), Contents::Listed(_)) => Ordering::Greater,
            },
            _ => match (self.as_float(), other.as_float()) {
                (Some(a), Some(b)) => (a + 0.0).total_cmp(&(b + 0.0)),
                _ => self.rank().cmp(&other.rank()),
            },
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}
