//! Normalises AC terms.
//!
//! The operands go into a working set and are normalised. Then the rules with this operator at their head, the joins,
//! are tried in file order. Each join has a cursor in the agenda of normal operands: the operand at the cursor is the
//! *active* one, and takes its partners from those before it, through an index. So no combination is tried twice,
//! and a firing costs only what it removes and adds.

use smallvec::SmallVec;

use super::index::Key;
use super::reduce::{Next, Redex, SPLICED, Task};
use super::working_set::{State, WorkingSet};
use super::{Flow, Machine};
use crate::code::{Body, Instruction, Join, JoinPlan, JoinRest, Lookup, Procedures};
use crate::{Symbol, Term};

/// Up to this many operands, a search for partners is quicker than an index.
const SMALL_SET: usize = 8;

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
                term = self.run(Next::Redex(Redex::whole(procedure, term)), None)?;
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
        task: &Task,
    ) -> Flow<Next<'r>> {
        let start = self.operands.len();
        for operand in operands {
            let result = self.evaluate(operand, frame, Some(functor))?;
            self.gather(result);
        }
        self.combine(functor, procedure, start, task)
    }

    #[inline(never)]
    pub(super) fn enter_ac_term(&mut self, functor: Symbol, term: Term, task: &Task) -> Flow<Next<'r>> {
        let procedure = self.code.procedures.find(functor, Procedures::AC);
        if self.is_normal(term) {
            // Only its annotations are new.
            return Ok(Next::Redex(Redex::whole(procedure, term)));
        }
        if self.gives_context(functor) {
            if task.parent == Some(functor) && task.annotations == Term::NIL {
                return Ok(Next::Done(term));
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
    fn gather(&mut self, result: Term) {
        if result != SPLICED {
            self.operands.push(result);
        }
    }

    /// Makes one term of the normal operands from `start` on, unless they belong to the parent.
    fn combine(&mut self, functor: Symbol, procedure: u32, start: usize, task: &Task) -> Flow<Next<'r>> {
        if task.parent == Some(functor) && task.annotations == Term::NIL {
            return Ok(Next::Done(SPLICED));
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

    pub(super) fn after_joins(&mut self, functor: Symbol, result: Term, task: &Task) -> Next<'r> {
        self.stack.truncate(task.base);
        match self.store.nested_operands(functor, result) {
            Some([_, ..]) => Next::Redex(Redex::whole(self.code.procedures.find(functor, Procedures::AC), result)),
            _ => Next::Term(result),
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

    fn add_gathered(&mut self, start: usize) {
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

    /// Fires the first join that has a match.
    fn fire_a_join(&mut self, joins: &'r [Join]) -> Flow<bool> {
        for (number, join) in joins.iter().enumerate() {
            loop {
                let set = self.innermost();
                let rank = set.cursors[number];
                let Some(&id) = set.agenda.get(rank as usize).filter(|_| set.alive >= join.least) else { break };
                let entry = *set.entry(id);
                if entry.state == State::Normal && entry.rank == rank {
                    let functor = self.store.functor(entry.term);
                    for plan in join.plans.iter().filter(|plan| plan.active.is_none() || plan.active == functor) {
                        if self.try_join(plan, id, entry.term)? {
                            return Ok(true);
                        }
                    }
                }
                self.innermost().cursors[number] += 1;
            }
        }
        Ok(false)
    }

    fn try_join(&mut self, join: &'r JoinPlan, active: u32, term: Term) -> Flow<bool> {
        let (frame, at) = (self.stack.len(), self.at);
        let caller = self.profiler.as_ref().map(|profiler| profiler.running);
        self.stack.resize(frame + join.plan.registers as usize, term);
        self.set(frame, 1, Term(active));
        self.at = self.store.location(term).or(at);
        self.innermost().entry(active).state = State::Hidden;
        let outer = self.innermost().gives_context.then(|| self.enter_conjunct());
        let matched = self.try_plan(&join.plan, frame)?;
        if let Some(outer) = outer {
            self.leave_conjunct(outer, (!matched).then_some(active))?;
        }
        if matched {
            self.fire_join(join, frame)?;
        } else {
            self.innermost().entry(active).state = State::Normal;
        }
        self.stack.truncate(frame);
        self.at = at;
        if let (Some(profiler), Some(caller)) = (&mut self.profiler, caller) {
            profiler.switch_to(caller);
        }
        Ok(matched)
    }

    /// Runs `then` for each operand older than the active one that can match, until it succeeds.
    #[inline(never)]
    pub(super) fn partner(&mut self, lookup: &Lookup, then: &'r [Instruction], frame: usize) -> Flow<bool> {
        let active = self.get(frame, 1).0;
        let limit = self.innermost().entry(active).rank;
        if self.innermost().agenda.len() <= SMALL_SET {
            for rank in 0..limit {
                let id = self.innermost().agenda[rank as usize];
                if self.innermost().entry(id).rank == rank && self.try_partner(id, lookup, then, frame)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        self.catch_up(self.sets.len() - 1, lookup.projection)?;
        let key = Key(lookup.projection, self.key_of(&lookup.key, frame));
        let mut walk = self.innermost().index.walk(key);
        while let Some(link) = self.innermost().advance(&mut walk).filter(|link| link.rank < limit) {
            if self.try_partner(link.entry, lookup, then, frame)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn try_partner(&mut self, id: u32, lookup: &Lookup, then: &'r [Instruction], frame: usize) -> Flow<bool> {
        let set = self.innermost();
        let (gives_context, entry) = (set.gives_context, set.entry(id));
        if entry.state != State::Normal {
            return Ok(false);
        }
        entry.state = State::Hidden;
        let term = entry.term;
        self.set(frame, lookup.target, term);
        self.set(frame, lookup.target + 1, Term(id));
        self.budget.tick()?;
        let stamp = self.context.stamp;
        if gives_context {
            self.change_context();
        }
        let matched = self.matches(then, frame)?;
        self.context.stamp = stamp;
        if !matched {
            self.innermost().entry(id).state = State::Normal;
        }
        Ok(matched)
    }

    /// Replaces the matched operands, which are hidden, by the body.
    fn fire_join(&mut self, join: &'r JoinPlan, frame: usize) -> Flow<()> {
        self.fire(&join.plan, frame)?;
        let matched: SmallVec<[Term; 4]> = join.operands.iter().map(|&operand| self.get(frame, operand)).collect();
        let start = self.operands.len();
        if join.plan.propagates {
            self.add_propagated(&join.plan, frame, &matched);
            self.operands.extend(matched);
        } else {
            self.deal_with_rest(join, frame, &matched);
            self.gather_body(&join.plan.body, frame)?;
        }
        // An operand that the body writes again keeps its entry, and so what has been tried with it.
        for &operand in &join.operands {
            let (term, id) = (self.get(frame, operand), self.get(frame, operand + 1).0);
            match self.operands[start..].iter().position(|&written| written == term) {
                Some(position) => {
                    self.operands.remove(start + position);
                    self.innermost().entry(id).state = State::Normal;
                }
                None => self.innermost().remove(id),
            }
        }
        if self.innermost().gives_context {
            let set = self.sets.len() - 1;
            self.sets[set].arrivals.extend(self.operands.drain(start..));
        }
        self.add_gathered(start);
        Ok(())
    }

    /// Conjuncts that give context are normalised later, when they can see each other.
    fn gather_body(&mut self, body: &'r Body, frame: usize) -> Flow<()> {
        let functor = self.innermost().functor;
        if !self.innermost().gives_context {
            let result = self.evaluate(body, frame, Some(functor))?;
            self.gather(result);
            return Ok(());
        }
        let parts = match body {
            Body::Ac { functor: own, operands, .. } if *own == functor => operands,
            _ => std::slice::from_ref(body),
        };
        for part in parts {
            let term = self.instantiate(part, frame);
            self.operands.push(term);
        }
        Ok(())
    }

    fn deal_with_rest(&mut self, join: &JoinPlan, frame: usize, matched: &[Term]) {
        let (functor, watched) = (self.innermost().functor, self.is_watched(&join.plan));
        let rest = match join.rest {
            JoinRest::Kept(name) => name.filter(|_| watched).map(|name| self.store.variable_called(name)),
            JoinRest::Taken(target) => {
                let set = self.sets.last_mut().expect("a working set is open");
                let rest = (watched || target.is_some()).then(|| self.store.app(functor, &set.visible()));
                rest.filter(|_| !set.history.is_empty()).into_iter().for_each(|rest| self.histories.export(rest, set));
                set.remove_visible();
                target.zip(rest).into_iter().for_each(|(target, rest)| self.set(frame, target, rest));
                rest
            }
        };
        if watched {
            let before = self.store.app(functor, &[matched, rest.as_slice()].concat());
            let body = self.instantiate(&join.plan.body, frame);
            let kept = rest.filter(|_| matches!(join.rest, JoinRest::Kept(_)));
            let after = self.store.app(functor, &[&[body], kept.as_slice()].concat());
            self.report(&join.plan, frame, before, after);
        }
    }
}
