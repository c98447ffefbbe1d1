//! Compares a result with what a test expects, up to the order of AC operands and the names of fresh variables.

use rewrite_engine::{Store, Term, View};
use rustc_hash::FxHashSet;

use crate::builtins::{deep, is_variable, walk};

/// Whether `found` is `expected`. A variable that `input` does not have stands for a fresh one, each for its own.
pub(super) fn is_alike(expected: Term, found: Term, input: Term, store: &Store) -> bool {
    let mut given = FxHashSet::default();
    walk(input, store, |part| {
        given.insert(store.bare(part));
        true
    });
    Comparison { store, given, renamed: Vec::new() }.meets(vec![Goal::Same(expected, found)])
}

#[derive(Clone)]
enum Goal {
    Same(Term, Term),
    InAnyOrder(Vec<Term>, Vec<Term>),
}

struct Comparison<'a> {
    store: &'a Store,
    /// The subterms of the input.
    given: FxHashSet<Term>,
    /// Each expected variable with the fresh one that it stands for.
    renamed: Vec<(Term, Term)>,
}

impl Comparison<'_> {
    fn meets(&mut self, mut goals: Vec<Goal>) -> bool {
        while let Some(goal) = goals.pop() {
            match goal {
                Goal::Same(expected, found) if !self.split(expected, found, &mut goals) => return false,
                Goal::InAnyOrder(expected, found) if expected.len() != found.len() => return false,
                Goal::InAnyOrder(expected, found) if !found.is_empty() => {
                    return self.pair_off(expected, &found, &goals);
                }
                _ => {}
            }
        }
        true
    }

    /// Tries each partner for the last of `expected`.
    fn pair_off(&mut self, mut expected: Vec<Term>, found: &[Term], goals: &[Goal]) -> bool {
        let (Some(last), renamed) = (expected.pop(), self.renamed.len()) else { return false };
        (0..found.len()).filter(|&partner| !found[..partner].contains(&found[partner])).any(|partner| {
            self.renamed.truncate(renamed);
            let others = Goal::InAnyOrder(expected.clone(), [&found[..partner], &found[partner + 1..]].concat());
            deep(|| self.meets([goals, &[others, Goal::Same(last, found[partner])]].concat()))
        })
    }

    /// Compares the tops of two terms, and leaves the rest as goals.
    fn split(&mut self, expected: Term, found: Term, goals: &mut Vec<Goal>) -> bool {
        let store = self.store;
        goals.push(Goal::InAnyOrder(store.annotations(expected).to_vec(), store.annotations(found).to_vec()));
        let pair = (store.bare(expected), store.bare(found));
        let is_fresh = |term| is_variable(term, store) && !self.given.contains(&term);
        match (store.view(expected), store.view(found)) {
            _ if is_fresh(pair.0) && is_fresh(pair.1) => {
                let earlier = self.renamed.iter().find(|other| other.0 == pair.0 || other.1 == pair.1).copied();
                self.renamed.push(pair);
                earlier.is_none_or(|earlier| earlier == pair)
            }
            (View::App(functor, these), View::App(other, those)) if functor == other && these.len() == those.len() => {
                match store.is_ac(functor) {
                    true => goals.push(Goal::InAnyOrder(these.to_vec(), those.to_vec())),
                    false => goals.extend(these.iter().zip(those).map(|(&this, &that)| Goal::Same(this, that))),
                }
                true
            }
            _ => pair.0 == pair.1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn alike(expected: &str, found: &str) -> bool {
        let mut store = Store::new();
        let [expected, found, input] = [expected, found, "f(Given)"].map(|text| store.parse(text).unwrap());
        is_alike(expected, found, input, &store)
    }

    #[test]
    fn fresh_variables_are_renamed_one_to_one() {
        assert!(alike("p(A) + p(B) + q(B, Given)", "p(X) + p(Y) + q(X, Given)"));
        assert!(!alike("p(A, B)", "p(X, X)"));
        assert!(!alike("p(A, A)", "p(X, Y)"));
        assert!(!alike("p(A)", "p(Given)"));
    }

    #[test]
    fn annotations_count() {
        assert!(alike("p :: a(A) :: b", "p :: b :: a(X)"));
        assert!(!alike("p", "p :: a"));
    }
}
