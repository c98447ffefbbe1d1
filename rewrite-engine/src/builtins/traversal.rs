//! Built-ins that look at a whole term, annotations included. Each visits a shared subterm once.

use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::structure::name;
use super::{Function, Outcome};
use crate::{Store, Symbol, Term, View, deep};

pub(super) const FUNCTIONS: &[(&str, usize, Function)] = &[
    ("$substitute", 3, |store, x| Ok(Some(store.substitute(x[0], &[(x[1], x[2])])))),
    ("$substitute", 2, substitute_all),
    ("$occurs", 2, occurs),
    ("$contains", 2, contains),
    ("$subterms", 2, subterms),
];

/// Visits distinct subterms, parents first. The visitor says whether to go inside, or stops the walk.
fn walk(store: &mut Store, root: Term, mut visit: impl FnMut(&mut Store, Term) -> ControlFlow<(), bool>) -> bool {
    let mut seen = FxHashSet::default();
    let mut pending = SmallVec::<[Term; 32]>::from_slice(&[root]);
    while let Some(term) = pending.pop() {
        if store.children(term).is_empty() || seen.insert(term) {
            match visit(store, term) {
                ControlFlow::Break(()) => return true,
                ControlFlow::Continue(true) => pending.extend(store.children(term).iter().rev().copied()),
                ControlFlow::Continue(false) => {}
            }
        }
    }
    false
}

/// A term is younger than its subterms, so one without annotations cannot contain a younger one.
fn may_contain(store: &Store, term: Term, stripped: Term) -> bool {
    stripped.is_immediate() || term >= stripped || store.has_annotations(term)
}

fn occurs(store: &mut Store, arguments: &[Term]) -> Outcome {
    let wanted = store.strip(arguments[0]);
    let functor = store.functor(wanted);
    let found = walk(store, arguments[1], |store, term| {
        if store.functor(term) == functor && store.equal(term, wanted) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(may_contain(store, term, wanted))
    });
    Ok(Some(store.boolean(found)))
}

fn contains(store: &mut Store, arguments: &[Term]) -> Outcome {
    let Some(wanted) = name(store, arguments[0]) else { return Ok(None) };
    let found = walk(store, arguments[1], |store, term| match store.functor(term) == Some(wanted) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(true),
    });
    Ok(Some(store.boolean(found)))
}

fn subterms(store: &mut Store, arguments: &[Term]) -> Outcome {
    let Some(wanted) = name(store, arguments[0]) else { return Ok(None) };
    let (mut found, mut distinct) = (Vec::new(), FxHashSet::default());
    walk(store, arguments[1], |store, term| {
        let matches = store.functor(term) == Some(wanted);
        if matches && distinct.insert(store.strip(term)) {
            found.push(term);
        }
        ControlFlow::Continue(!matches)
    });
    Ok(Some(store.list(&found)))
}

fn substitute_all(store: &mut Store, arguments: &[Term]) -> Outcome {
    let pair = |&equation: &Term| match store.view(equation) {
        View::App(Symbol::EQUALS, &[from, to]) => Some((from, to)),
        _ => None,
    };
    let pairs = store.list_items(arguments[1]).and_then(|list| list.iter().map(pair).collect::<Option<Vec<_>>>());
    Ok(pairs.map(|pairs| store.substitute(arguments[0], &pairs)))
}

impl Store {
    /// Replaces the first term of each pair by the second, all at once and outermost first.
    ///
    /// Terms are compared without annotations. A replaced term leaves its annotations to its replacement.
    pub fn substitute(&mut self, term: Term, pairs: &[(Term, Term)]) -> Term {
        let pairs: FxHashMap<Term, Term> = pairs.iter().rev().map(|&(from, to)| (self.strip(from), to)).collect();
        let oldest = pairs.keys().map(|&from| if from.is_immediate() { Term::NONE } else { from }).min();
        let Some(oldest) = oldest else { return term };
        let any_compound = pairs.keys().any(|&from| !self.children(from).is_empty());
        Substitution { store: self, pairs, oldest, any_compound, done: FxHashMap::default() }.apply(term)
    }
}

struct Substitution<'a> {
    store: &'a mut Store,
    pairs: FxHashMap<Term, Term>,
    oldest: Term,
    any_compound: bool,
    done: FxHashMap<Term, Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, term: Term) -> Term {
        if !may_contain(self.store, term, self.oldest) {
            return term;
        }
        let compared = if self.any_compound && self.store.bare(term) == term { self.store.strip(term) } else { term };
        if let Some(&result) = self.pairs.get(&compared).or_else(|| self.done.get(&term)) {
            return result;
        }
        if self.store.children(term).is_empty() {
            return term;
        }
        let result = deep(|| self.rebuild(term));
        self.done.insert(term, result);
        result
    }

    fn rebuild(&mut self, term: Term) -> Term {
        let mut parts = SmallVec::<[Term; 8]>::from_slice(self.store.children(term));
        parts.iter_mut().for_each(|part| *part = self.apply(*part));
        if parts[..] == *self.store.children(term) {
            return term;
        }
        let result = match self.store.functor(term).filter(|_| self.store.bare(term) == term) {
            Some(functor) => self.store.app(functor, &parts),
            None => self.store.annotate_all(parts[0], &parts[1..]),
        };
        self.store.location(term).into_iter().for_each(|location| self.store.locate(result, location));
        result
    }
}
