//! Taking terms apart at the top, and putting them together.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Function, Outcome};
use crate::order::Order;
use crate::{Store, Symbol, Term, View};

pub(super) const FUNCTIONS: &[(&str, usize, Function)] = &[
    ("functor", 1, |store, x| Ok(Some(functor(store, x[0])))),
    ("arity", 1, |store, x| Ok(Some(store.int(store.arguments(x[0]).len() as i64)))),
    ("arg", 2, argument),
    ("deconstruct", 1, deconstruct),
    ("construct", 1, |store, x| {
        store.list_items(x[0]).filter(|parts| !parts.is_empty()).map_or(Ok(None), |parts| call(store, &parts))
    }),
    ("compare", 2, compare),
    ("throw", 1, |store, x| Err(format!("a rule threw {:.1000}", store.display(x[0])))),
    ("$map", 2, |store, x| Ok(map(store, x[0], x[1]))),
    ("$operands", 2, operands),
    ("$combine", 3, |store, x| Ok(combine(store, x[0], x[1], x[2]))),
    ("$length", 1, |store, x| Ok(store.list_items(x[0]).map(|items| store.int(items.len() as i64)))),
    ("$sort", 1, sort),
    ("$annotations", 1, annotations),
    ("$bare", 1, |store, x| Ok(Some(store.bare(x[0])))),
    ("$without", 2, without),
];

/// The functor that an atom or a string names.
pub(super) fn name(store: &mut Store, term: Term) -> Option<Symbol> {
    match store.view(term) {
        View::App(functor, []) => Some(functor),
        View::Str(text) => store.find_symbol(text),
        _ => None,
    }
}

/// `call(F, Arguments...)`
pub(super) fn call(store: &mut Store, parts: &[Term]) -> Outcome {
    Ok(extend(store, parts[0], &parts[1..]))
}

/// The function with further arguments after its own.
fn extend(store: &mut Store, function: Term, further: &[Term]) -> Option<Term> {
    if further.is_empty() {
        return Some(store.bare(function));
    }
    let functor = store.functor(function)?;
    let arguments: SmallVec<[Term; 8]> = store.arguments(function).iter().chain(further).copied().collect();
    Some(store.app(functor, &arguments))
}

fn functor(store: &mut Store, term: Term) -> Term {
    store.functor(term).map_or(store.bare(term), |functor| store.app(functor, &[]))
}

fn argument(store: &mut Store, arguments: &[Term]) -> Outcome {
    let View::Int(place @ 1..) = store.view(arguments[0]) else { return Ok(None) };
    Ok(store.arguments(arguments[1]).get(place as usize - 1).copied())
}

fn deconstruct(store: &mut Store, arguments: &[Term]) -> Outcome {
    let mut parts = vec![functor(store, arguments[0])];
    parts.extend(store.arguments(arguments[0]));
    Ok(Some(store.list(&parts)))
}

fn compare(store: &mut Store, arguments: &[Term]) -> Outcome {
    let sign = match store.compare(arguments[0], arguments[1]) {
        Ordering::Less => "<",
        Ordering::Equal => "=",
        Ordering::Greater => ">",
    };
    Ok(Some(store.atom(sign)))
}

fn map(store: &mut Store, function: Term, term: Term) -> Option<Term> {
    let Some(functor) = store.functor(term) else { return Some(store.bare(term)) };
    let is_list = matches!(store.view(term), View::App(Symbol::CONS, [_, _]));
    let (mut parts, tail) = if is_list { store.list_prefix(term) } else { (store.arguments(term).to_vec(), Term::NIL) };
    for part in &mut parts {
        let location = store.location(*part);
        *part = extend(store, function, &[*part])?;
        location.into_iter().for_each(|location| store.locate(*part, location));
    }
    Some(if is_list { store.list_with_tail(&parts, tail) } else { store.app(functor, &parts) })
}

fn operands(store: &mut Store, arguments: &[Term]) -> Outcome {
    let Some(operator) = name(store, arguments[0]) else { return Ok(None) };
    let operands = match store.view(arguments[1]) {
        View::App(functor, operands) if functor == operator => operands.to_vec(),
        _ => vec![arguments[1]],
    };
    Ok(Some(store.list(&operands)))
}

/// An operator that is not AC nests to the right.
fn combine(store: &mut Store, operator: Term, unit: Term, list: Term) -> Option<Term> {
    let (operator, items) = (name(store, operator)?, store.list_items(list)?);
    if store.is_ac(operator) && !items.is_empty() {
        return Some(store.app(operator, &items));
    }
    Some(items.into_iter().rev().reduce(|right, left| store.app(operator, &[left, right])).unwrap_or(unit))
}

fn sort(store: &mut Store, arguments: &[Term]) -> Outcome {
    let sorted = store.list_items(arguments[0]).map(|items| Order::new(store).sorted(&items));
    Ok(sorted.map(|items| store.list(&items)))
}

fn annotations(store: &mut Store, arguments: &[Term]) -> Outcome {
    let annotations = Order::new(store).sorted(store.annotations(arguments[0]));
    Ok(Some(store.list(&annotations)))
}

fn without(store: &mut Store, arguments: &[Term]) -> Outcome {
    let mut kept = store.annotations(arguments[0]).to_vec();
    kept.retain(|&annotation| !store.equal(annotation, arguments[1]));
    Ok(Some(store.annotate_all(store.bare(arguments[0]), &kept)))
}
