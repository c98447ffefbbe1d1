//! Conjunctive context: looking conjuncts up, and waking those for which a new one matters.
//!
//! The context is the working sets of the enclosing conjunctions, less their hidden entries. Every lookup leaves its
//! key on a trail. When a conjunct is normal it watches the keys that it looked for, in its own set, and is normalised
//! again only when a new conjunct has one of them. The keys stay on the trail for the conjuncts that enclose it.

use super::index::Key;
use super::task::SPLICED;
use super::working_set::State;
use super::{Flow, Machine};
use crate::code::{Instruction, Lookup};
use crate::{Symbol, Term};

/// How much the trail may grow, beyond doubling, before its repeats are removed.
const TRAIL_SLACK: usize = 1024;

/// No term has this mark. A context gets a stamp of its own only when a term needs it.
const NO_STAMP: u32 = u32::MAX;

pub(super) struct Context {
    /// The sets that give context, outermost first.
    pub sets: Vec<usize>,
    /// How many of them are out of sight.
    floor: usize,
    /// The mark of a term that is normal in the present context.
    pub stamp: u32,
    /// Counts everything that made a result depend on the context.
    pub uses: u64,
    trail: Vec<Key>,
    /// Where the keys of the innermost conjunct start.
    trail_start: usize,
    tidy_at: usize,
}

/// What [`Machine::enter_conjunct`] replaced.
pub(super) struct Outer {
    stamp: u32,
    trail_start: usize,
}

impl Context {
    pub fn new() -> Self {
        Context {
            sets: Vec::new(),
            floor: 0,
            stamp: NO_STAMP,
            uses: 0,
            trail: Vec::new(),
            trail_start: 0,
            tidy_at: TRAIL_SLACK,
        }
    }

    fn note(&mut self, key: Key) {
        self.uses += 1;
        self.trail.push(key);
        if self.trail.len() > self.tidy_at {
            self.tidy();
            self.tidy_at = 2 * self.trail.len() + TRAIL_SLACK;
        }
    }

    /// Removes the repeats among the innermost conjunct's keys.
    fn tidy(&mut self) {
        let keys = &mut self.trail[self.trail_start..];
        keys.sort_unstable();
        let mut distinct = 0;
        for position in 0..keys.len() {
            if distinct == 0 || keys[distinct - 1] != keys[position] {
                keys[distinct] = keys[position];
                distinct += 1;
            }
        }
        self.trail.truncate(self.trail_start + distinct);
    }
}

impl<'r> Machine<'r, '_> {
    /// As in Cadmium, an operator whose name starts with `~` gives context too.
    #[inline]
    pub(super) fn gives_context(&self, functor: Symbol) -> bool {
        self.code.uses_context && (functor == Symbol::AND || self.store.name(functor).starts_with('~'))
    }

    /// Forgets which terms were normal in the context so far.
    pub(super) fn change_context(&mut self) {
        self.context.stamp = NO_STAMP;
    }

    /// The mark for a term that is normal in the present context; if marks have run out, one that means nothing.
    pub(super) fn stamp(&mut self) -> u32 {
        if self.context.stamp == NO_STAMP {
            let Some(stamp) = self.store.new_stamp() else { return 0 };
            self.context.stamp = stamp;
        }
        self.context.stamp
    }

    /// Begins work on hidden entries of the innermost set.
    pub(super) fn enter_conjunct(&mut self) -> Outer {
        let outer = Outer { stamp: self.context.stamp, trail_start: self.context.trail_start };
        self.context.trail_start = self.context.trail.len();
        self.change_context();
        outer
    }

    /// Ends that work; `watcher` is the entry to wake if a conjunct arrives that it looked for.
    pub(super) fn leave_conjunct(&mut self, outer: Outer, watcher: Option<u32>) -> Flow<()> {
        if let Some(entry) = watcher {
            self.context.tidy();
            for position in self.context.trail_start..self.context.trail.len() {
                let key = self.context.trail[position];
                self.catch_up(self.sets.len() - 1, key.0)?;
                self.innermost().index.watch(key, entry);
            }
        }
        (self.context.stamp, self.context.trail_start) = (outer.stamp, outer.trail_start);
        if self.sets.len() == 1 {
            self.context.trail.clear();
        }
        Ok(())
    }

    /// Normalises a pending entry of the innermost set, in the context of the others.
    pub(super) fn normalise_conjunct(&mut self, id: u32) -> Flow<()> {
        let set = self.innermost();
        (set.entry(id).state, set.current) = (State::Hidden, id);
        let (entry, functor) = (*set.entry(id), set.functor);
        let outer = self.enter_conjunct();
        let result = self.normalise(entry.term, Some(functor))?;
        debug_assert!(result != SPLICED);
        let mut watcher = None;
        if result == entry.term {
            self.innermost().accept(id);
            watcher = Some(id);
        } else {
            self.innermost().remove(id);
            if self.store.nested_operands(functor, result).is_some() {
                self.add_operands(result, false);
            } else {
                let successor = self.add_operands(result, true);
                self.innermost().entry(successor).identity = entry.identity;
                watcher = Some(successor);
            }
        }
        self.leave_conjunct(outer, watcher)
    }

    /// Files the new entries of the innermost set wherever someone may be watching.
    pub(super) fn wake_watchers(&mut self) -> Flow<()> {
        for position in 0..self.innermost().index.progress.len() {
            let (projection, _) = self.innermost().index.progress[position];
            if self.code.projections[projection as usize].for_context {
                self.catch_up(self.sets.len() - 1, projection)?;
            }
        }
        Ok(())
    }

    /// Runs `then` for each conjunct of the context that can match, the nearest first, until it succeeds.
    #[inline(never)]
    pub(super) fn conjunct(&mut self, lookup: &Lookup, then: &'r [Instruction], frame: usize) -> Flow<bool> {
        let key = Key(lookup.projection, self.key_of(&lookup.key, frame));
        self.context.note(key);
        for level in (self.context.floor..self.context.sets.len()).rev() {
            let set = self.context.sets[level];
            self.catch_up(set, lookup.projection)?;
            let mut walk = self.sets[set].index.walk(key);
            while let Some(link) = self.sets[set].advance(&mut walk) {
                let choice = [link.term, Term(link.entry), Term(set as u32)];
                let is_chosen = |&earlier: &u32| self.stack[frame + earlier as usize..][..3] == choice;
                if lookup.earlier.iter().any(is_chosen) || self.sets[set].entry(link.entry).state == State::Hidden {
                    continue;
                }
                self.stack[frame + lookup.target as usize..][..3].copy_from_slice(&choice);
                self.budget.tick()?;
                if self.matches(then, frame)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Does some work with the whole context out of sight.
    pub(super) fn without_context<T>(&mut self, work: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if !self.code.uses_context {
            return work(self);
        }
        let (floor, stamp) = (self.context.floor, self.context.stamp);
        self.context.floor = self.context.sets.len();
        self.change_context();
        let result = work(self)?;
        (self.context.floor, self.context.stamp) = (floor, stamp);
        Ok(result)
    }

    /// Normalises a term with further conjuncts, themselves normal, in its context.
    pub(super) fn normalise_beside(&mut self, term: Term, conjuncts: Term) -> Flow<Term> {
        if !self.code.uses_context {
            return self.normalise(term, None);
        }
        self.open(Symbol::AND);
        self.add_operands(conjuncts, true);
        let outer = self.enter_conjunct();
        let result = self.normalise(term, None)?;
        self.leave_conjunct(outer, None)?;
        self.close();
        Ok(result)
    }
}
