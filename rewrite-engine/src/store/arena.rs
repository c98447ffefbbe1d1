//! The nodes behind term handles, and their hash-consing.
//!
//! Rewriting mostly builds a node on top of one that it has only just built, and a hash table would pay a cache miss
//! for each. So the first few nodes with the same youngest argument are filed in a list under it, and only the later
//! ones go in the table.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `head` is a symbol.
    App,
    /// The arguments are the bare term, then its annotations.
    Annotated,
    /// `head` is the variable's number.
    Var,
    /// `head` indexes the store's numbers.
    Int,
    /// `head` indexes the store's numbers.
    Float,
    /// `head` is the symbol with the same text.
    Str,
}

pub(super) const NO_LOCATION: u32 = u32::MAX;

/// How many nodes may be filed under one.
const LONGEST_LIST: usize = 8;

#[derive(Clone)]
pub(crate) struct Node {
    pub head: u32,
    pub start: u32,
    pub arity: u32,
    /// The start of the list of nodes that are filed under this one.
    first_parent: Term,
    /// The next in the list that this node is in.
    sibling: Term,
    pub location: u32,
    /// The last run that found this term to be a normal form.
    pub mark: u32,
    pub kind: Kind,
    /// Whether there is an annotation here or anywhere below.
    pub has_annotations: bool,
}

#[derive(Clone)]
pub(super) struct Arena {
    pub nodes: Vec<Node>,
    pub arguments: Vec<Term>,
    /// Each entry keeps its hash, so that growing the table does not visit the nodes.
    table: HashTable<(u32, Term)>,
}

/// Widens a stored hash to the 64 bits that a table wants.
pub(super) fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Arena {
    /// With room for a small model. Room that stays unused costs no memory, and growing would touch twice what is used.
    pub fn new() -> Self {
        const TERMS: usize = 1 << 15;
        Arena { nodes: Vec::with_capacity(TERMS), arguments: Vec::with_capacity(4 * TERMS), table: HashTable::new() }
    }

    #[inline]
    pub fn arguments_of(&self, node: &Node) -> &[Term] {
        &self.arguments[node.start as usize..][..node.arity as usize]
    }

    #[inline]
    pub fn intern(&mut self, kind: Kind, head: u32, arguments: &[Term]) -> Term {
        let mut youngest = 0;
        let mut has_annotations = kind == Kind::Annotated;
        for argument in arguments.iter().filter(|argument| !argument.is_immediate()) {
            youngest = youngest.max(argument.0 as usize);
            has_annotations |= self.nodes[argument.0 as usize].has_annotations;
        }
        let first = self.nodes[youngest].first_parent;
        let mut parent = first;
        for _ in 0..if youngest == 0 { 0 } else { LONGEST_LIST } {
            if parent == Term::NONE {
                let term = self.push(kind, head, arguments, has_annotations);
                (self.nodes[term.0 as usize].sibling, self.nodes[youngest].first_parent) = (first, term);
                return term;
            }
            if self.is(parent, kind, head, arguments) {
                return parent;
            }
            parent = self.nodes[parent.0 as usize].sibling;
        }
        self.intern_in_table(kind, head, arguments, has_annotations)
    }

    fn intern_in_table(&mut self, kind: Kind, head: u32, arguments: &[Term], has_annotations: bool) -> Term {
        let mut hasher = FxHasher::default();
        hasher.write_u64(u64::from(head) << 8 | kind as u64);
        arguments.iter().for_each(|argument| hasher.write_u32(argument.0));
        let hash = hasher.finish() as u32;
        let same = |&(other, term): &(u32, Term)| other == hash && self.is(term, kind, head, arguments);
        if let Some(&(_, term)) = self.table.find(spread(hash), same) {
            return term;
        }
        let term = self.push(kind, head, arguments, has_annotations);
        self.table.insert_unique(spread(hash), (hash, term), |entry| spread(entry.0));
        term
    }

    #[inline]
    fn is(&self, term: Term, kind: Kind, head: u32, arguments: &[Term]) -> bool {
        let node = &self.nodes[term.0 as usize];
        node.head == head && node.kind == kind && self.arguments_of(node).iter().eq(arguments)
    }

    /// Adds a node without looking for an equal one.
    #[inline]
    pub fn push(&mut self, kind: Kind, head: u32, arguments: &[Term], has_annotations: bool) -> Term {
        let term = Term(self.nodes.len() as u32);
        let start = self.arguments.len();
        assert!(!term.is_immediate() && start + arguments.len() <= u32::MAX as usize, "the term store is full");
        self.arguments.extend(arguments.iter().copied());
        self.nodes.push(Node {
            head,
            start: start as u32,
            arity: arguments.len() as u32,
            first_parent: Term::NONE,
            sibling: Term::NONE,
            location: NO_LOCATION,
            mark: 0,
            kind,
            has_annotations,
        });
        term
    }
}
