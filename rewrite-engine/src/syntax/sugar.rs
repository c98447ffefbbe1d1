//! Lists, array accesses and comprehensions as plain terms.

use std::ops::Range;

use super::{Expr, ExprKind, Mistake};

/// `f(Arguments)`; with a variable for `f` it is `call(F, Arguments)`.
pub(super) fn apply(mut functor: Expr, mut arguments: Vec<Expr>, end: usize) -> Expr {
    if let ExprKind::App(_, none) = &mut functor.kind {
        *none = arguments.into();
        functor.span.end = end;
        return functor;
    }
    let span = functor.span.start..end;
    arguments.insert(0, functor);
    Expr::app("call", arguments, span)
}

pub(super) fn access(array: Expr, mut indices: Vec<Expr>, end: usize) -> Expr {
    let span = array.span.start..end;
    indices.insert(0, array);
    Expr::app("[]", indices, span)
}

pub(super) fn list(items: Vec<Expr>, tail: Option<Expr>, span: Range<usize>) -> Expr {
    let tail = tail.unwrap_or_else(|| Expr::app("[]", Vec::new(), span.clone()));
    items.into_iter().rev().fold(tail, |tail, item| Expr::app("[|]", vec![item, tail], span.clone()))
}

/// `f(Generators | Tail)(Body)`. A lone term that is no generator stands for the whole list.
pub(super) fn quantified(functor: Expr, mut generators: Vec<Expr>, tail: Option<Expr>, body: Expr, end: usize) -> Expr {
    let span = functor.span.start..end;
    let generators = match (&generators[..], &tail) {
        ([only], None) if !matches!(only.as_app(), Some(("in" | "=", [_, _]) | ("where", [_]))) => generators.remove(0),
        _ => list(generators, tail, span.clone()),
    };
    apply(functor, vec![Expr::app("comprehension", vec![body, generators], span)], end)
}

/// `[Items | After]`: a comprehension if a generator follows the bar, or else a list with a tail.
pub(super) fn barred(
    mut items: Vec<Expr>,
    mut after: Vec<Expr>,
    tail: Option<Expr>,
    span: Range<usize>,
) -> Result<Expr, Mistake> {
    if !matches!(after[0].as_app(), Some(("in", [_, _]))) {
        return match after.get(1).or(tail.as_ref()) {
            None => Ok(list(items, after.pop(), span)),
            Some(extra) => Err(Mistake::new(&extra.span, "a list has only one tail")
                .help("write `[A, B | Tail]`, or `[E | I in S, ...]` for a comprehension")),
        };
    }
    if let Some(extra) = items.get(1) {
        return Err(Mistake::new(&extra.span, "a comprehension has only one term before the bar"));
    }
    items.push(list(after, tail, span.clone()));
    Ok(Expr::app("comprehension", items, span))
}
