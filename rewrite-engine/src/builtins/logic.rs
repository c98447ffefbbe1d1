//! Tests of types, and logic on `true` and `false`.

use super::{Function, Outcome};
use crate::store::Kind;
use crate::{Store, Term};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TypeTest {
    Int,
    Float,
    Number,
    Str,
    Variable,
}

impl TypeTest {
    pub fn named(name: &str) -> Option<TypeTest> {
        Some(match name {
            "is_int" | "$is_int" => TypeTest::Int,
            "is_float" | "$is_float" => TypeTest::Float,
            "is_string" | "$is_string" => TypeTest::Str,
            "is_var" | "$is_var" => TypeTest::Variable,
            "$is_number" => TypeTest::Number,
            _ => return None,
        })
    }

    #[inline]
    pub fn holds(self, store: &Store, term: Term) -> bool {
        match store.node(store.bare(term)).map_or(Kind::Int, |node| node.kind) {
            Kind::Int => matches!(self, TypeTest::Int | TypeTest::Number),
            Kind::Float => matches!(self, TypeTest::Float | TypeTest::Number),
            Kind::Str => self == TypeTest::Str,
            Kind::Var => self == TypeTest::Variable,
            Kind::App | Kind::Annotated => false,
        }
    }

    fn answer(self, store: &Store, term: Term) -> Outcome {
        Ok(Some(store.boolean(self.holds(store, term))))
    }
}

pub(super) const FUNCTIONS: &[(&str, usize, Function)] = &[
    ("is_int", 1, |store, x| TypeTest::Int.answer(store, x[0])),
    ("is_float", 1, |store, x| TypeTest::Float.answer(store, x[0])),
    ("is_string", 1, |store, x| TypeTest::Str.answer(store, x[0])),
    ("is_var", 1, |store, x| TypeTest::Variable.answer(store, x[0])),
    ("$is_int", 1, |store, x| TypeTest::Int.answer(store, x[0])),
    ("$is_float", 1, |store, x| TypeTest::Float.answer(store, x[0])),
    ("$is_string", 1, |store, x| TypeTest::Str.answer(store, x[0])),
    ("$is_var", 1, |store, x| TypeTest::Variable.answer(store, x[0])),
    ("$is_number", 1, |store, x| TypeTest::Number.answer(store, x[0])),
    ("$not", 1, |store, x| Ok(truth(store, x[0]).map(|value| store.boolean(!value)))),
    ("$/\\", 2, |store, x| connect(store, x, |a, b| a && b)),
    ("$\\/", 2, |store, x| connect(store, x, |a, b| a || b)),
    ("$xor", 2, |store, x| connect(store, x, |a, b| a != b)),
    ("$<->", 2, |store, x| connect(store, x, |a, b| a == b)),
    ("$->", 2, |store, x| connect(store, x, |a, b| !a || b)),
    ("$<-", 2, |store, x| connect(store, x, |a, b| a || !b)),
];

fn truth(store: &Store, term: Term) -> Option<bool> {
    match store.bare(term) {
        Term::TRUE => Some(true),
        Term::FALSE => Some(false),
        _ => None,
    }
}

/// One side that is `true` or `false` is enough, if it settles the answer.
fn connect(store: &Store, sides: &[Term], connective: fn(bool, bool) -> bool) -> Outcome {
    let (left, right) = (truth(store, sides[0]), truth(store, sides[1]));
    let answers = [(false, false), (false, true), (true, false), (true, true)]
        .map(|(a, b)| connective(left.unwrap_or(a), right.unwrap_or(b)));
    Ok(answers.iter().all(|&answer| answer == answers[0]).then(|| store.boolean(answers[0])))
}
