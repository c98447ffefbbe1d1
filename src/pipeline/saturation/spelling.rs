//! Equivalences see `max([A, B])` as `max(A, B)`, and `min` likewise, so that they can match its items.

use rewrite_engine::{Location, Store, Term};

use super::{BOUNDARIES, has_functor};

const EXTREMES: &[&str] = &["min", "max"];

/// An expression that is nested more deeply than this is too large to saturate anyway.
const DEEPEST: usize = 32;

/// Spreads the arrays of `min` and `max` into arguments, down to the ends of the expression.
pub(super) fn spread(term: Term, store: &mut Store) -> Term {
    spread_within(term, DEEPEST, store)
}

fn spread_within(term: Term, depth: usize, store: &mut Store) -> Term {
    let mut arguments = store.arguments(term).to_vec();
    if depth == 0 || has_functor(term, BOUNDARIES, store) || !store.annotations(term).is_empty() {
        return term;
    }
    if let [array] = arguments[..]
        && has_functor(term, EXTREMES, store)
        && has_functor(array, &["array"], store)
        && let [_, items @ ..] = store.arguments(array)
        && items.len() > 1
    {
        arguments = items.to_vec();
    }
    arguments.iter_mut().for_each(|argument| *argument = spread_within(*argument, depth - 1, store));
    with_arguments(term, &arguments, store)
}

/// Undoes [`spread`], and gives new subterms the `location` of the expression that they replace.
pub(super) fn gathered(term: Term, location: Option<Location>, store: &mut Store) -> Term {
    let mut arguments = store.arguments(term).to_vec();
    if has_functor(term, BOUNDARIES, store) || !store.annotations(term).is_empty() {
        return term;
    }
    arguments
        .iter_mut()
        .for_each(|argument| *argument = crate::builtins::deep(|| gathered(*argument, location, store)));
    if arguments.len() > 1 && has_functor(term, EXTREMES, store) {
        let ends = [store.int(1), store.int(arguments.len() as i64)];
        let indices = store.call("..", &ends);
        arguments.insert(0, store.list(&[indices]));
        arguments = vec![store.call("array", &arguments)];
    }
    let gathered = with_arguments(term, &arguments, store);
    location.into_iter().for_each(|location| store.locate(gathered, location));
    gathered
}

/// `term` with other arguments, and with its own annotations and location.
pub(super) fn with_arguments(term: Term, arguments: &[Term], store: &mut Store) -> Term {
    let Some(functor) = store.functor(term).filter(|_| store.arguments(term) != arguments) else { return term };
    let bare = store.app(functor, arguments);
    store.location(term).into_iter().for_each(|location| store.locate(bare, location));
    let annotations = store.annotations(term).to_vec();
    store.annotate_all(bare, &annotations)
}
