//! Looking into terms and rebuilding them, with no knowledge of their meaning.

use rewrite_engine::{Store, Symbol, Term, TermSet, View};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::ranges;

/// The name of a term's functor, and its arguments.
#[inline]
pub(crate) fn shape(term: Term, store: &Store) -> Option<(&str, &[Term])> {
    match store.view(term) {
        View::App(functor, arguments) => Some((store.name(functor), arguments)),
        _ => None,
    }
}

#[inline]
pub(crate) fn is_variable(term: Term, store: &Store) -> bool {
    matches!(store.view(term), View::Var(_))
}

/// The value of a number, or of a Boolean as 0 or 1.
#[inline]
pub(crate) fn number(term: Term, store: &Store) -> Option<f64> {
    match store.view(term) {
        View::Int(value) => Some(value as f64),
        View::Float(value) => Some(value),
        View::App(Symbol::TRUE, []) => Some(1.0),
        View::App(Symbol::FALSE, []) => Some(0.0),
        _ => None,
    }
}

/// The text of a string, or the name of an atom.
pub(crate) fn text(term: Term, store: &Store) -> Option<&str> {
    match store.view(term) {
        View::Str(text) => Some(text),
        View::App(name, []) => Some(store.name(name)),
        _ => None,
    }
}

/// The conjuncts of a term, at any depth of `/\`, without `true`.
pub(crate) fn conjuncts(term: Term, store: &Store) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), SmallVec::<[Term; 16]>::from_slice(&[term]));
    while let Some(term) = pending.pop() {
        match store.view(term) {
            View::App(Symbol::AND, operands) => pending.extend(operands.iter().rev().copied()),
            View::App(Symbol::TRUE, []) => {}
            _ => found.push(term),
        }
    }
    found
}

/// The items of an array, a list or a finite constant set.
pub(crate) fn elements(term: Term, store: &mut Store) -> Option<Vec<Term>> {
    if let Some(("array", [_, items @ ..])) = shape(term, store) {
        return Some(items.to_vec());
    }
    if let Some(items) = store.list_items(term) {
        return Some(items);
    }
    let ranges = ranges(term, store).filter(|ranges| ranges.iter().all(|(low, high)| (high - low).is_finite()))?;
    Some(ranges.into_iter().flat_map(|(low, high)| low as i64..=high as i64).map(|value| store.int(value)).collect())
}

/// Visits each distinct subterm once, parents first. `enter` says whether to go on into its arguments.
pub(crate) fn walk(term: Term, store: &Store, mut enter: impl FnMut(Term) -> bool) {
    let (mut seen, mut pending) = (TermSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        if !matches!(store.view(term), View::Int(_) if store.annotations(term).is_empty())
            && seen.insert(term)
            && enter(term)
        {
            pending.extend(store.annotations(term).iter().rev());
            pending.extend(store.arguments(term).iter().rev());
        }
    }
}

/// Rebuilds a term from the top down. `visit` gives a subterm's replacement, or `None` to go into it.
struct Rebuild<'a, V, K> {
    store: &'a mut Store,
    done: FxHashMap<Term, Term>,
    visit: V,
    keeps_annotation: K,
}

impl<V: Fn(Term, &Store) -> Option<Term>, K: Fn(Term, &Store) -> bool> Rebuild<'_, V, K> {
    fn term(&mut self, term: Term) -> Term {
        if let Some(result) = (self.visit)(term, self.store).or_else(|| self.done.get(&term).copied()) {
            return result;
        }
        let result = deep(|| self.parts(term));
        if let Some(location) = self.store.location(term) {
            self.store.locate(result, location);
        }
        self.done.insert(term, result);
        result
    }

    fn parts(&mut self, term: Term) -> Term {
        let bare = self.store.bare(term);
        if bare != term {
            let mut kept = self.store.annotations(term).to_vec();
            kept.retain(|&annotation| (self.keeps_annotation)(annotation, self.store));
            let (annotations, bare) = (self.each(kept), self.term(bare));
            return self.store.annotate_all(bare, &annotations);
        }
        let Some(functor) = self.store.functor(term) else { return term };
        let arguments = self.each(self.store.arguments(term).to_vec());
        self.store.app(functor, &arguments)
    }

    fn each(&mut self, terms: Vec<Term>) -> Vec<Term> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }
}

/// Replaces the outermost subterms that `replacements` lists, all at once.
pub(super) fn replace(term: Term, replacements: &FxHashMap<Term, Term>, store: &mut Store) -> Term {
    let visit = |term, _: &Store| replacements.get(&term).copied();
    Rebuild { store, done: FxHashMap::default(), visit, keeps_annotation: |_, _: &Store| true }.term(term)
}

pub(super) fn replace_pairs(term: Term, pairs: Term, store: &mut Store) -> Option<Term> {
    let pair = |pair| match store.view(pair) {
        View::App(Symbol::EQUALS, &[from, to]) => Some((from, to)),
        _ => None,
    };
    let replacements = store.list_items(pairs)?.into_iter().map(pair).collect::<Option<_>>()?;
    Some(replace(term, &replacements, store))
}

/// Removes the `unwanted` annotations at every depth.
pub(crate) fn strip(term: Term, unwanted: impl Fn(Term, &Store) -> bool, store: &mut Store) -> Term {
    let visit = |term, store: &Store| (!store.has_annotations(term)).then_some(term);
    let keeps_annotation = |annotation, store: &Store| !unwanted(annotation, store);
    Rebuild { store, done: FxHashMap::default(), visit, keeps_annotation }.term(term)
}

pub(super) fn strip_listed(term: Term, unwanted: Term, store: &mut Store) -> Option<Term> {
    let unwanted = store.list_items(unwanted)?;
    Some(strip(term, |annotation, _| unwanted.contains(&annotation), store))
}

pub(super) fn inner_annotations(term: Term, store: &mut Store) -> Term {
    let mut found = Vec::new();
    walk(term, store, |term| {
        found.extend(store.annotations(term));
        store.has_annotations(term)
    });
    found.sort_unstable();
    found.dedup();
    store.list(&found)
}

pub(super) fn uses(variable: Term, term: Term, store: &mut Store) -> Term {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        pending.extend(store.annotations(term));
        match store.view(term) {
            View::App(Symbol::BRACKETS, [array, indices @ ..]) if *array == variable => {
                found.push(term);
                pending.extend(indices);
            }
            _ if store.bare(term) == variable => found.push(variable),
            _ => pending.extend(store.arguments(term)),
        }
    }
    store.list(&found)
}

pub(super) fn access(array: Term, indices: Term, store: &mut Store) -> Option<Term> {
    let mut arguments = store.list_items(indices)?;
    arguments.insert(0, array);
    Some(store.app(Symbol::BRACKETS, &arguments))
}

pub(super) fn indices(access: Term, store: &mut Store) -> Option<Term> {
    let View::App(Symbol::BRACKETS, [_, indices @ ..]) = store.view(access) else { return None };
    let indices = indices.to_vec();
    Some(store.list(&indices))
}

/// The variables that the generators and `let` items within a term bind.
pub(super) fn binders(term: Term, store: &Store) -> FxHashSet<Term> {
    let mut bound = FxHashSet::default();
    walk(term, store, |term| {
        if let Some(("comprehension", &[_, items]) | ("let", &[items, _])) = shape(term, store) {
            for item in store.list_items(items).unwrap_or_default() {
                if let Some(("in" | "=" | "local", &[variable, ..])) = shape(item, store) {
                    bound.insert(variable);
                }
            }
        }
        true
    });
    bound
}

pub(super) fn binds(scope: Term, term: Term, store: &Store) -> bool {
    let (bound, mut found) = (binders(scope, store), false);
    walk(term, store, |term| {
        found |= bound.contains(&store.bare(term));
        !found
    });
    found
}

/// Runs one level of a recursion over a term, on a new piece of stack if this one is nearly used up.
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

/// The functor's name and the arguments, as copies; both are empty for a number or a variable.
pub(crate) fn owned_shape(term: Term, store: &Store) -> (String, Vec<Term>) {
    shape(term, store).map(|(name, arguments)| (name.to_owned(), arguments.to_vec())).unwrap_or_default()
}
