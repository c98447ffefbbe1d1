//! The engine's own built-ins.
//!
//! To add one, write a function of type [`Function`] and list it in its module's `FUNCTIONS`.

mod arithmetic;
mod logic;
mod structure;
mod text;
mod traversal;

pub(crate) use arithmetic::Binary;
pub(crate) use logic::TypeTest;

use crate::{BuiltinId, Store, Term};

/// The result, which is normalised next; or `None` if the call is to stay as it is; or the message of an error.
pub(crate) type Outcome = Result<Option<Term>, String>;

/// Takes normalised arguments, as many as it is listed with.
pub(crate) type Function = fn(&mut Store, &[Term]) -> Outcome;

#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    /// The machine has a fast path for these, on small integers.
    Binary(Binary),
    Function(Function),
    Host(BuiltinId),
    /// `$top_level(Result, Conjunct)`
    TopLevel,
    /// `$cc(Context, Term)`
    WithContext,
}

impl Builtin {
    /// The first argument that is not normalised before the call.
    pub fn lazy_from(self) -> Option<usize> {
        matches!(self, Builtin::TopLevel | Builtin::WithContext).then_some(1)
    }
}

/// The most arguments of `call`, counting the function.
const CALL_ARITY: usize = 12;

/// The name, arity and meaning of each built-in.
pub(crate) fn all() -> impl Iterator<Item = (&'static str, usize, Builtin)> {
    let tables = [arithmetic::FUNCTIONS, logic::FUNCTIONS, structure::FUNCTIONS, text::FUNCTIONS, traversal::FUNCTIONS];
    let functions =
        tables.into_iter().flatten().map(|&(name, arity, function)| (name, arity, Builtin::Function(function)));
    let binary = arithmetic::BINARY.iter().map(|&(name, operator)| (name, 2, Builtin::Binary(operator)));
    let calls = (1..=CALL_ARITY).map(|arity| ("call", arity, Builtin::Function(structure::call)));
    functions.chain(binary).chain(calls).chain([("$top_level", 2, Builtin::TopLevel), ("$cc", 2, Builtin::WithContext)])
}
