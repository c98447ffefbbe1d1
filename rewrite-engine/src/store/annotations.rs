//! Annotations: a set of terms that a term carries, and that comparisons ignore.

use smallvec::SmallVec;

use super::{Kind, Store, Symbol, Term};
use crate::deep;

impl Store {
    /// The term with one more annotation. Annotations form a set, so adding one twice changes nothing.
    pub fn annotate(&mut self, term: Term, annotation: Term) -> Term {
        self.annotate_all(term, &[annotation])
    }

    /// The term with further annotations. A set `A $:: B`, as a pattern captures it, stands for its members.
    pub fn annotate_all(&mut self, term: Term, annotations: &[Term]) -> Term {
        let mut parts = SmallVec::<[Term; 8]>::from_slice(self.annotations(term));
        for annotation in annotations {
            let members = self.nested_operands(Symbol::ANNOTATIONS, *annotation);
            parts.extend_from_slice(members.unwrap_or(std::slice::from_ref(annotation)));
        }
        if parts.is_empty() {
            return term;
        }
        parts.sort_unstable();
        parts.dedup();
        parts.insert(0, self.bare(term));
        self.arena.intern(Kind::Annotated, 0, &parts)
    }

    /// The annotations on the term itself, sorted by handle.
    #[inline]
    pub fn annotations(&self, term: Term) -> &[Term] {
        match self.node(term) {
            Some(node) if node.kind == Kind::Annotated => &self.arena.arguments_of(node)[1..],
            _ => &[],
        }
    }

    /// The term without its own annotations. Its arguments keep theirs.
    #[inline]
    pub fn bare(&self, term: Term) -> Term {
        match self.node(term) {
            Some(node) if node.kind == Kind::Annotated => self.arena.arguments[node.start as usize],
            _ => term,
        }
    }

    /// Whether the term or any of its subterms is annotated.
    #[inline]
    pub fn has_annotations(&self, term: Term) -> bool {
        self.node(term).is_some_and(|node| node.has_annotations)
    }

    /// The term without annotations at any depth.
    #[inline]
    pub fn strip(&mut self, term: Term) -> Term {
        if self.has_annotations(term) { self.strip_annotated(term) } else { term }
    }

    fn strip_annotated(&mut self, term: Term) -> Term {
        let term = self.bare(term);
        let Some(functor) = self.functor(term).filter(|_| self.has_annotations(term)) else { return term };
        if let Some(&known) = self.stripped.get(&term) {
            return known;
        }
        let mut arguments = SmallVec::<[Term; 8]>::from_slice(self.arguments(term));
        deep(|| arguments.iter_mut().for_each(|argument| *argument = self.strip(*argument)));
        let stripped = self.app(functor, &arguments);
        self.stripped.insert(term, stripped);
        stripped
    }

    /// Whether two terms are equal but for annotations.
    #[inline]
    pub fn equal(&mut self, left: Term, right: Term) -> bool {
        left == right || self.strip(left) == self.strip(right)
    }
}
