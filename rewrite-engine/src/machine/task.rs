//! The state of one position of a term, through all its rewrites.

use crate::code::{Body, Procedures};
use crate::{Symbol, Term};

/// The AC operator of which the result will be an operand.
///
/// A result with that same operator is not normalised as a term of its own, or a sum built one operand at a time
/// would be copied for each. Its operands are pushed on the machine's `operands` and the result is [`SPLICED`]; or,
/// for a conjunction that gives context, it is returned as it is, to be taken apart by the working set.
pub(super) type Parent = Option<Symbol>;

pub(super) const SPLICED: Term = Term::NONE;

/// What a [`Task`] does next. The data stay in the task: passing them along costs a third of the machine's time.
#[derive(Clone, Copy)]
pub(super) enum Next {
    /// Normalise the arguments of `body`, whose registers are at `frame`.
    Body,
    /// Normalise the arguments of `term`.
    Term,
    /// Rewrite a redex: `functor`, with `arity` normal arguments at `base`. If it has been built, it is `term`.
    /// A variable, a literal or an AC term is always built, and has no arguments on the stack.
    Redex,
    /// The result is `term`.
    Done,
}

pub(super) struct Task<'r> {
    pub body: Option<&'r Body>,
    pub frame: usize,
    pub term: Term,
    pub procedure: u32,
    pub functor: Symbol,
    pub arity: usize,
    pub base: usize,
    /// The annotations at this position, carried by an empty list.
    pub annotations: Term,
    pub parent: Parent,
    /// How often the context had been used when the task began.
    pub context_uses: u64,
    /// Set while the first redex is one that the memo does not have.
    pub is_memo_miss: bool,
}

impl<'r> Task<'r> {
    #[inline]
    pub fn new(base: usize, parent: Parent, context_uses: u64) -> Self {
        Task {
            body: None,
            frame: 0,
            term: Term::NONE,
            procedure: Procedures::OTHER,
            functor: Symbol::ANONYMOUS,
            arity: 0,
            base,
            annotations: Term::NIL,
            parent,
            context_uses,
            is_memo_miss: false,
        }
    }

    #[inline]
    pub fn then_body(&mut self, body: &'r Body, frame: usize) -> Next {
        (self.body, self.frame) = (Some(body), frame);
        Next::Body
    }

    #[inline]
    pub fn then_term(&mut self, term: Term) -> Next {
        self.term = term;
        Next::Term
    }

    /// `built` is the redex as a term, or `NONE`.
    #[inline]
    pub fn then_redex(&mut self, procedure: u32, functor: Symbol, arity: usize, built: Term) -> Next {
        (self.procedure, self.functor, self.arity, self.term) = (procedure, functor, arity, built);
        Next::Redex
    }

    /// Goes on with a redex that has no arguments on the stack.
    #[inline]
    pub fn then_whole(&mut self, procedure: u32, term: Term) -> Next {
        self.then_redex(procedure, Symbol::ANONYMOUS, 0, term)
    }

    #[inline]
    pub fn done(&mut self, result: Term) -> Next {
        self.term = result;
        Next::Done
    }

    #[inline]
    pub fn is_annotated(&self) -> bool {
        self.annotations != Term::NIL
    }

    /// Whether the operands of a result with this functor belong to the parent.
    pub fn merges_into_parent(&self, functor: Symbol) -> bool {
        self.parent == Some(functor) && !self.is_annotated()
    }
}
