//! Normalises AC terms.
//!
//! The operands are normalised and flattened. If the operator has joins, or gives context, they go into a working set,
//! which changes in place until nothing applies; only then is the term built.

use smallvec::SmallVec;

use super::task::{Next, SPLICED, Task};
use super::working_set::WorkingSet;
use super::{Flow, Machine};
use crate::code::{Body, Join, Procedures};
use crate::{Symbol, Term};

impl<'r> Machine<'r, '_> {
    /// The goal is a conjunction, if only of one term, so that `$top_level` has somewhere to put things.
    pub(super) fn root(&mut self, goal: Term) -> Flow<Term> {
        let mut term = goal;
        loop {
            self.root_is_open = true;
            term = self.conjunction(Symbol::AND, term)?;
            self.root_is_open = false;
            if let Some([_, ..]) = self.store.nested_operands(Symbol::AND, term) {
                let procedure = self.code.procedures.find(Symbol::AND, Procedures::AC);
                let mut task = self.new_task(None);
                let next = task.then_whole(procedure, term);
                term = self.run(&mut task, next)?;
            }
            // A rule on the whole conjunction may have sent it more.
            if self.top_level.is_empty() {
                return Ok(term);
            }
        }
    }

    #[inline]
    pub(super) fn innermost(&mut self) -> &mut WorkingSet {
        self.sets.last_mut().expect("a working set is open")
    }

    #[inline(never)]
    pub(super) fn enter_ac_body(
        &mut self,
        functor: Symbol,
        procedure: u32,
        operands: &'r [Body],
        frame: usize,
        task: &mut Task<'r>,
    ) -> Flow<Next> {
        let start = self.operands.len();
        for operand in operands {
            let result = self.evaluate(operand, frame, Some(functor))?;
            self.gather(result);
        }
        self.combine(functor, procedure, start, task)
    }

    #[inline(never)]
    pub(super) fn enter_ac_term(&mut self, functor: Symbol, term: Term, task: &mut Task<'r>) -> Flow<Next> {
        let procedure = self.code.procedures.find(functor, Procedures::AC);
        if self.is_normal(term) {
            // Only its annotations are new.
            return Ok(task.then_whole(procedure, term));
        }
        if self.gives_context(functor) {
            if task.merges_into_parent(functor) {
                return Ok(task.done(term));
            }
            let result = self.conjunction(functor, term)?;
            return Ok(self.after_joins(functor, result, task));
        }
        let start = self.operands.len();
        for position in 0..self.store.children(term).len() {
            let result = self.normalise(self.store.children(term)[position], Some(functor))?;
            self.gather(result);
        }
        self.combine(functor, procedure, start, task)
    }

    #[inline]
    pub(super) fn gather(&mut self, result: Term) {
        if result != SPLICED {
            self.operands.push(result);
        }
    }

    /// Makes one term of the normal operands from `start` on, unless they belong to the parent.
    fn combine(&mut self, functor: Symbol, procedure: u32, start: usize, task: &mut Task<'r>) -> Flow<Next> {
        if task.merges_into_parent(functor) {
            return Ok(task.done(SPLICED));
        }
        let result = if self.procedure(procedure).joins.is_empty() {
            let result = self.store.app(functor, &self.operands[start..]);
            self.operands.truncate(start);
            result
        } else {
            self.open(functor);
            self.add_gathered(start);
            self.settle()?
        };
        Ok(self.after_joins(functor, result, task))
    }

    pub(super) fn after_joins(&mut self, functor: Symbol, result: Term, task: &mut Task<'r>) -> Next {
        self.stack.truncate(task.base);
        match self.store.nested_operands(functor, result) {
            Some([_, ..]) => task.then_whole(self.code.procedures.find(functor, Procedures::AC), result),
            _ => task.then_term(result),
        }
    }

    /// Normalises the operands of a term in a set of their own, where each can see the others, and runs the joins.
    pub(super) fn conjunction(&mut self, functor: Symbol, term: Term) -> Flow<Term> {
        self.open(functor);
        self.add_operands(term, false);
        self.settle()
    }

    pub(super) fn open(&mut self, functor: Symbol) {
        let mut set = self.spare_sets.pop().unwrap_or_else(WorkingSet::new);
        set.reset(functor, self.gives_context(functor), self.joins_of(functor).len());
        if set.gives_context {
            self.context.sets.push(self.sets.len());
        }
        self.sets.push(set);
    }

    pub(super) fn close(&mut self) {
        if let Some(set) = self.sets.pop() {
            self.budget.entries -= set.entries.len() + set.history.len();
            self.context.sets.pop_if(|_| set.gives_context);
            self.spare_sets.push(set);
        }
    }

    fn joins_of(&self, functor: Symbol) -> &'r [Join] {
        &self.procedure(self.code.procedures.find(functor, Procedures::AC)).joins
    }

    /// Adds a term to the innermost set, or its operands if it has the set's functor. Returns the first new entry.
    pub(super) fn add_operands(&mut self, term: Term, are_normal: bool) -> u32 {
        let set = self.sets.last_mut().expect("a working set is open");
        let first = set.entries.len() as u32;
        let operands = self.store.nested_operands(set.functor, term).unwrap_or(std::slice::from_ref(&term));
        for &operand in operands {
            set.add(operand, are_normal);
        }
        self.budget.entries += operands.len();
        if self.code.propagates {
            self.budget.entries += self.histories.import(term, set, first);
        }
        first
    }

    pub(super) fn add_gathered(&mut self, start: usize) {
        for position in start..self.operands.len() {
            self.add_operands(self.operands[position], true);
        }
        self.operands.truncate(start);
    }

    /// Works on the innermost set until nothing applies, then closes it and returns its term.
    fn settle(&mut self) -> Flow<Term> {
        let functor = self.innermost().functor;
        let joins = self.joins_of(functor);
        loop {
            self.admit_arrivals()?;
            match self.innermost().next_pending() {
                Some(id) if self.innermost().gives_context => self.normalise_conjunct(id)?,
                Some(id) => self.normalise_operand(id)?,
                None if self.fire_a_join(joins)? || self.has_top_level_work() => {}
                None => break,
            }
        }
        let set = self.sets.last().expect("a working set is open");
        let operands: SmallVec<[Term; 16]> = set.living().map(|entry| entry.term).collect();
        let result = self.store.app(functor, &operands);
        if !set.history.is_empty() && operands.len() > 1 {
            self.histories.export(result, set);
        }
        self.close();
        Ok(result)
    }

    fn has_top_level_work(&self) -> bool {
        !self.top_level.is_empty() && self.root_is_open && self.sets.len() == 1
    }

    fn admit_arrivals(&mut self) -> Flow<()> {
        if self.has_top_level_work() {
            self.sets[0].arrivals.append(&mut self.top_level);
        }
        for position in 0..self.innermost().arrivals.len() {
            let arrival = self.innermost().arrivals[position];
            self.add_operands(arrival, false);
        }
        self.innermost().arrivals.clear();
        self.wake_watchers()
    }

    /// Normalises a pending entry that has no use for the others.
    fn normalise_operand(&mut self, id: u32) -> Flow<()> {
        let (term, functor) = (self.innermost().entry(id).term, self.innermost().functor);
        let start = self.operands.len();
        let result = self.normalise(term, Some(functor))?;
        if result == term {
            self.innermost().accept(id);
        } else {
            self.innermost().remove(id);
            self.gather(result);
            self.add_gathered(start);
        }
        Ok(())
    }
}
