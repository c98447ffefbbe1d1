//! Runs the rules that have an AC operator at their head, the joins, on a working set.
//!
//! Joins are tried in file order. Each has a cursor in the agenda of normal operands: the operand at the cursor is the
//! *active* one, and takes its partners from those before it, through an index. So no combination is tried twice,
//! and a firing costs only what it removes and adds.

use smallvec::SmallVec;

use super::index::Key;
use super::working_set::{Cursor, State};
use super::{Flow, Machine};
use crate::Term;
use crate::code::{Body, Instruction, Join, JoinPlan, JoinRest, Lookup};

/// Up to this many operands, a search for partners is quicker than an index.
const SMALL_SET: usize = 8;

impl<'r> Machine<'r, '_> {
    /// Fires the first join that has a match.
    pub(super) fn fire_a_join(&mut self, joins: &'r [Join]) -> Flow<bool> {
        for (number, join) in joins.iter().enumerate() {
            loop {
                let set = self.innermost();
                let cursor = set.cursors[number];
                if cursor.rank as usize == set.agenda.len() || set.alive < join.least {
                    break;
                }
                let resumption = self.try_active(join, cursor)?;
                self.innermost().cursors[number] =
                    resumption.unwrap_or(Cursor { rank: cursor.rank + 1, ..Cursor::default() });
                if resumption.is_some() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Fires a join on the operand at the cursor, if it can, and says where to resume.
    fn try_active(&mut self, join: &'r Join, mut cursor: Cursor) -> Flow<Option<Cursor>> {
        let id = self.innermost().agenda[cursor.rank as usize];
        let entry = *self.innermost().entry(id);
        if entry.state != State::Normal || entry.rank != cursor.rank {
            return Ok(None);
        }
        let functor = self.store.functor(entry.term);
        while let Some(plan) = join.plans.get(cursor.plan) {
            if (plan.active.is_none() || plan.active == functor)
                && self.try_join(plan, id, entry.term, &mut cursor.first_partner)?
            {
                return Ok(Some(cursor));
            }
            (cursor.plan, cursor.first_partner) = (cursor.plan + 1, 0);
        }
        Ok(None)
    }

    fn try_join(&mut self, join: &'r JoinPlan, active: u32, term: Term, first_partner: &mut u32) -> Flow<bool> {
        let (frame, at) = (self.stack.len(), self.at);
        let caller = self.profiler.as_ref().map(|profiler| profiler.running);
        self.stack.resize(frame + join.plan.registers as usize, term);
        self.set(frame, JoinPlan::ACTIVE_ENTRY, Term(active));
        self.set(frame, JoinPlan::FIRST_PARTNER, Term(*first_partner));
        self.at = self.store.location(term).or(at);
        self.innermost().entry(active).state = State::Hidden;
        let outer = self.innermost().gives_context.then(|| self.enter_conjunct());
        let matched = self.try_plan(&join.plan, frame)?;
        if let Some(outer) = outer {
            self.leave_conjunct(outer, Some(active))?;
        }
        if matched {
            *first_partner = self.get(frame, JoinPlan::FIRST_PARTNER).0;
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
        let active = self.get(frame, JoinPlan::ACTIVE_ENTRY).0;
        let first = if lookup.resumes { self.get(frame, JoinPlan::FIRST_PARTNER).0 } else { 0 };
        let limit = self.innermost().entry(active).rank;
        if self.innermost().agenda.len() <= SMALL_SET {
            for rank in first..limit {
                let id = self.innermost().agenda[rank as usize];
                if self.innermost().entry(id).rank == rank && self.try_partner(id, lookup, then, frame)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        // Filing no further than this spares the operands that go as soon as they are active.
        self.file_up_to(self.sets.len() - 1, lookup.projection, limit)?;
        let key = Key(lookup.projection, self.key_of(&lookup.key, frame));
        let mut walk = self.innermost().index.walk(key);
        while let Some(link) = self.innermost().advance(&mut walk).filter(|link| link.rank < limit) {
            if link.rank >= first && self.try_partner(link.entry, lookup, then, frame)? {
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
        let (term, rank) = (entry.term, entry.rank);
        if lookup.resumes {
            self.set(frame, JoinPlan::FIRST_PARTNER, Term(rank));
        }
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
