//! The canonical order of terms, which does not depend on the order in which they were made.
//!
//! Numbers come first, by value; then strings, variables by name, and compound terms by name, arity and arguments.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::{Store, Term, View, deep};

pub(crate) struct Order<'a> {
    store: &'a Store,
    sorted: FxHashMap<Term, Vec<Term>>,
}

impl<'a> Order<'a> {
    pub fn new(store: &'a Store) -> Self {
        Order { store, sorted: FxHashMap::default() }
    }

    pub fn sorted(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut terms = terms.to_vec();
        terms.sort_by(|&left, &right| self.compare(left, right).then(left.cmp(&right)));
        terms
    }

    /// The argument at `position`, counting the operands of an AC term in canonical order.
    fn argument(&mut self, term: Term, position: usize) -> Term {
        let store = self.store;
        if !store.functor(term).is_some_and(|functor| store.is_ac(functor)) {
            return store.arguments(term)[position];
        }
        if !self.sorted.contains_key(&term) {
            let operands = self.sorted(store.arguments(term));
            self.sorted.insert(term, operands);
        }
        self.sorted[&term][position]
    }

    /// Compares two terms, ignoring annotations.
    pub fn compare(&mut self, left: Term, right: Term) -> Ordering {
        let store = self.store;
        let (left, right) = (store.bare(left), store.bare(right));
        if left == right {
            return Ordering::Equal;
        }
        match (store.view(left), store.view(right)) {
            (View::Str(a), View::Str(b)) => a.cmp(b),
            (View::Var(a), View::Var(b)) => (store.variable_name(a), a).cmp(&(store.variable_name(b), b)),
            (View::App(f, a), View::App(g, b)) => (store.name(f), a.len())
                .cmp(&(store.name(g), b.len()))
                .then_with(|| deep(|| self.compare_arguments(left, right, a.len()))),
            (a, b) => compare_numbers(a, b).unwrap_or(Ordering::Equal).then(rank(a).cmp(&rank(b))),
        }
    }

    fn compare_arguments(&mut self, left: Term, right: Term, arity: usize) -> Ordering {
        let mut orders = (0..arity).map(|position| {
            let (a, b) = (self.argument(left, position), self.argument(right, position));
            self.compare(a, b)
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

fn rank(view: View<'_>) -> u8 {
    match view {
        View::Int(_) => 0,
        View::Float(_) => 1,
        View::Str(_) => 2,
        View::Var(_) => 3,
        View::App(..) => 4,
    }
}

/// Compares two numbers exactly, even an integer that no float can hold. `None` unless both are numbers.
pub(crate) fn compare_numbers(left: View<'_>, right: View<'_>) -> Option<Ordering> {
    match (left, right) {
        (View::Int(a), View::Int(b)) => Some(a.cmp(&b)),
        (View::Float(a), View::Float(b)) => Some(a.total_cmp(&b)),
        (View::Int(a), View::Float(b)) => Some((a as f64).total_cmp(&b).then(i128::from(a).cmp(&(b as i128)))),
        (View::Float(_), View::Int(_)) => compare_numbers(right, left).map(Ordering::reverse),
        _ => None,
    }
}

impl Store {
    /// The canonical order, in which terms are printed and `$<` compares them. It ignores annotations.
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        Order::new(self).compare(left, right)
    }
}
