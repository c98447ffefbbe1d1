//! Partitioning the values of a generator by the data that depend on it.

use indexmap::IndexMap;
use rewrite_engine::{Symbol, Term, View};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::terms::binders;
use super::{Call, deep, elements, shape, walk};

impl Call<'_> {
    /// If nothing in `term` depends on `key`, this takes no time for each value.
    pub(super) fn classes(&mut self, key: Term, values: Term, term: Term) -> Option<Term> {
        let mut data = Vec::new();
        let mut inner = binders(term, self.store);
        inner.remove(&key);
        self.find_data(key, term, &inner, &mut data);
        if data.is_empty() {
            return Some(self.store.list(&[values]));
        }
        let mut classes = IndexMap::<Vec<Option<Term>>, Vec<Term>, FxBuildHasher>::default();
        for value in elements(values, self.store)? {
            let evaluate = |&datum: &Term| self.host.evaluator.ground_with(datum, &[(key, value)], self.store).ok();
            let mut signature: Vec<Option<Term>> = data.iter().map(evaluate).collect();
            // What has no value here may still have one in context, so it tells this key from all others.
            if signature.contains(&None) {
                signature.push(Some(value));
            }
            classes.entry(signature).or_default().push(value);
        }
        let as_set = |members: Vec<Term>| {
            let set = self.store.call("set", &members);
            self.value(set)
        };
        let sets: Vec<Term> = classes.into_values().map(as_set).collect::<Option<_>>()?;
        Some(self.store.list(&sets))
    }

    /// Collects the largest expressions that the key alone decides.
    fn find_data(&mut self, key: Term, term: Term, inner: &FxHashSet<Term>, data: &mut Vec<Term>) {
        if !self.mentions(term, |part| part == key) {
            return;
        }
        if self.is_datum(key, term, inner) {
            data.push(self.store.bare(term));
            return;
        }
        let parts = match (self.store.view(term), shape(term, self.store)) {
            // The path of a local variable only names it.
            (_, Some(("local", &[_, declared, _]))) => vec![declared],
            (View::App(Symbol::BRACKETS, arguments), _) => match self.as_slice(key, arguments.to_vec(), inner) {
                Some(slice) => vec![slice],
                None => self.store.arguments(term).to_vec(),
            },
            _ => self.store.arguments(term).to_vec(),
        };
        deep(|| parts.into_iter().for_each(|part| self.find_data(key, part, inner, data)));
    }

    /// `a[k, ..]` for `a[k, i]`, where an inner loop binds `i`.
    fn as_slice(&mut self, key: Term, mut access: Vec<Term>, inner: &FxHashSet<Term>) -> Option<Term> {
        let all = self.store.atom("all");
        let whole = self.store.call("slice", &[all]);
        for index in access.iter_mut().skip(1) {
            if !self.mentions(*index, |part| part == key) {
                *index = whole;
            }
        }
        let slice = self.store.app(Symbol::BRACKETS, &access);
        self.is_datum(key, slice, inner).then_some(slice)
    }

    fn is_datum(&mut self, key: Term, term: Term, inner: &FxHashSet<Term>) -> bool {
        // Lists, generators and the rules' own functors have no value, but their parts may.
        let is_expression = self.store.bare(term) == key
            || self.host.evaluator.type_of(term, self.store) != spelter_frontend::Kind::Other;
        is_expression
            && self.store.functor(term) != Some(Symbol::CONS)
            && self.host.evaluator.is_fixed(term, self.store)
            && !self.mentions(term, |part| inner.contains(&part))
    }

    fn mentions(&self, term: Term, is_wanted: impl Fn(Term) -> bool) -> bool {
        let mut found = false;
        walk(term, self.store, |part| {
            found |= is_wanted(self.store.bare(part));
            !found
        });
        found
    }
}
