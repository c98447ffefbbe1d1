//! Substitution, renaming, and the variables of a term.

use rewrite_engine::{Store, Term, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::op::{Op, items_of, named};
use super::{Evaluator, deep};

/// Replaces the keys of `replacements` in a term. The table also remembers the subterms that are done.
pub(crate) fn substitute(term: Term, replacements: &mut FxHashMap<Term, Term>, store: &mut Store) -> Term {
    if let Some(&replacement) = replacements.get(&term) {
        return replacement;
    }
    let is_annotated = store.bare(term) != term;
    let mut parts = if is_annotated { store.annotations(term) } else { store.arguments(term) }.to_vec();
    if parts.is_empty() {
        return term;
    }
    deep(|| parts.iter_mut().for_each(|part| *part = substitute(*part, replacements, store)));
    let result = match store.functor(term) {
        Some(functor) if !is_annotated => store.app(functor, &parts),
        _ => {
            let bare = substitute(store.bare(term), replacements, store);
            store.annotate_all(bare, &parts)
        }
    };
    if let Some(location) = store.location(term) {
        store.locate(result, location);
    }
    replacements.insert(term, result);
    result
}

/// The variables of a term in order of appearance, and those of them that it binds.
pub(crate) struct Occurrences {
    pub variables: Vec<Term>,
    pub bound: FxHashSet<Term>,
}

impl Evaluator {
    pub(crate) fn occurrences(&self, term: Term, store: &Store) -> Occurrences {
        let mut found = Occurrences { variables: Vec::new(), bound: FxHashSet::default() };
        let (mut seen, mut waiting) = (FxHashSet::default(), vec![term]);
        while let Some(term) = waiting.pop() {
            waiting.extend(store.annotations(term));
            let term = store.bare(term);
            match store.view(term) {
                View::Var(_) if seen.insert(term) => found.variables.push(term),
                View::App(_, arguments) if !arguments.is_empty() && seen.insert(term) => {
                    found.bound.extend(self.bound_by(term, store));
                    waiting.extend(arguments.iter().rev());
                }
                _ => {}
            }
        }
        found
    }

    /// The variables that a comprehension or a `let` binds itself.
    pub(crate) fn bound_by(&self, term: Term, store: &Store) -> Vec<Term> {
        let ((Op::Comprehension, &[_, binders]) | (Op::Let, &[binders, _])) = self.vocabulary.split(term, store) else {
            return Vec::new();
        };
        let variable = |binder| match self.vocabulary.split(binder, store) {
            (Op::In | Op::Equal | Op::Local, &[variable, ..]) => Some(store.bare(variable)),
            _ => None,
        };
        items_of(binders, store).into_iter().filter_map(variable).collect()
    }

    /// What an `apply` term or a global constraint stands for, not yet ground.
    ///
    /// The binders of the body are new. Constants, variables and paths are put in for the parameters, and a `let`
    /// binds the other arguments, so that each is still evaluated once and is undefined in the same place.
    pub fn definition(&mut self, call: Term, store: &mut Store) -> Option<Term> {
        let (op, arguments) = match self.vocabulary.split(call, store) {
            (Op::Apply, &[_, arguments]) => (Op::Apply, store.list_items(arguments)?),
            (op, arguments) => (op, arguments.to_vec()),
        };
        let function = &self.model.functions[self.functions.called_by(call, op, store)?];
        let body = function.body?;
        if arguments.len() != function.parameters.len() {
            return None;
        }
        let (mut replacements, mut items) = (FxHashMap::default(), Vec::new());
        let Occurrences { variables, bound } = self.occurrences(body, store);
        for variable in variables.into_iter().filter(|variable| bound.contains(variable)) {
            replacements.insert(variable, renamed(variable, store));
        }
        for ((&parameter, &declared), argument) in
            function.parameters.iter().zip(&function.parameter_types).zip(arguments)
        {
            let is_atomic = store.arguments(argument).is_empty() || named(declared, store).0 == "path";
            let replacement = if is_atomic { argument } else { renamed(parameter, store) };
            if !is_atomic {
                items.push(store.call("=", &[replacement, argument]));
            }
            replacements.insert(parameter, replacement);
        }
        let mut result = substitute(body, &mut replacements, store);
        if !items.is_empty() {
            let items = store.list(&items);
            result = store.call("let", &[items, result]);
        }
        // Later questions about its subterms need the kinds of the new binders.
        self.facts(result, store);
        Some(result)
    }
}

fn renamed(variable: Term, store: &mut Store) -> Term {
    let name = super::variables::variable_name(variable, store);
    let fresh = store.fresh_variable(&name);
    if let Some(location) = store.location(variable) {
        store.locate(fresh, location);
    }
    fresh
}
