//! Handles to terms, and what they show.

use super::Symbol;

/// A handle to a term in a [`Store`](super::Store).
///
/// Terms are shared, so two handles from one store are equal exactly when the terms are, annotations included.
/// The order of handles is that of creation, with small integers last; it is repeatable but has no other meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub(crate) u32);

/// Handles from here up hold an integer themselves, in ascending order.
const FIRST_IMMEDIATE: u32 = 1 << 31;
const IMMEDIATE_ZERO: i64 = 3 << 30;

impl Term {
    /// The atom `true`, the same in every store.
    pub const TRUE: Term = Term(1);
    /// The atom `false`, the same in every store.
    pub const FALSE: Term = Term(2);
    /// The empty list, the same in every store.
    pub const NIL: Term = Term(3);
    /// Stands for "no term" in tables.
    pub(crate) const NONE: Term = Term(0);

    #[inline]
    pub(crate) fn immediate(value: i64) -> Option<Term> {
        (-(1 << 30)..1 << 30).contains(&value).then(|| Term((value + IMMEDIATE_ZERO) as u32))
    }

    #[inline]
    pub(crate) fn as_immediate(self) -> Option<i64> {
        self.is_immediate().then(|| i64::from(self.0) - IMMEDIATE_ZERO)
    }

    #[inline]
    pub(crate) fn is_immediate(self) -> bool {
        self.0 >= FIRST_IMMEDIATE
    }
}

/// The identity of an object variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VarId(pub(crate) u32);

impl VarId {
    /// Variables are numbered densely from 0 in order of creation, so this can index a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A place in the host's sources. The engine only carries it; `u32::MAX` is reserved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location(pub u32);

/// The top of a term, without its annotations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View<'a> {
    /// An integer.
    Int(i64),
    /// A float.
    Float(f64),
    /// A string.
    Str(&'a str),
    /// An object variable.
    Var(VarId),
    /// A functor and its arguments. An atom has none; those of an AC operator are flat and sorted by handle.
    App(Symbol, &'a [Term]),
}
