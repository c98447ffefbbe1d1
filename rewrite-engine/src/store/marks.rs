//! Marks that let a run skip the terms that it has already found to be normal.

use super::{Store, Term};

/// The marks above this are kept for runs that start inside others.
const LAST_STAMP: u32 = u32::MAX - (1 << 29);

impl Store {
    /// The mark for a new run, which no term has. Marks start afresh between runs, once half are used.
    pub(crate) fn begin_run(&mut self) -> u32 {
        if self.runs == 0 && self.last_mark > u32::MAX / 2 {
            self.arena.nodes.iter_mut().for_each(|node| node.mark = 0);
            self.last_mark = 0;
        }
        self.runs += 1;
        self.last_mark += 1;
        self.last_mark
    }

    pub(crate) fn end_run(&mut self) {
        self.runs -= 1;
    }

    /// A mark that no term has, while there are any left.
    #[inline]
    pub(crate) fn new_stamp(&mut self) -> Option<u32> {
        (self.last_mark < LAST_STAMP).then(|| {
            self.last_mark += 1;
            self.last_mark
        })
    }

    /// Marks a term, unless it has the mark `keep`.
    #[inline]
    pub(crate) fn set_mark(&mut self, term: Term, mark: u32, keep: u32) {
        if let Some(node) = self.arena.nodes.get_mut(term.0 as usize).filter(|node| node.mark != keep) {
            node.mark = mark;
        }
    }

    /// The memory in use, in terms; eight arguments count as one.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        self.arena.nodes.len() + self.arena.arguments.len() / 8
    }
}
