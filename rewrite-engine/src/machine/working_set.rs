//! The operands of an AC term while it is being normalised: a multiset that changes in place.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::history::Record;
use super::index::Index;
use crate::{Symbol, Term};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum State {
    /// Waits to be normalised, or to be looked at again. It serves as context meanwhile.
    Pending,
    Normal,
    /// Is being rewritten, so it is neither context nor a partner.
    Hidden,
    Dead,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub term: Term,
    pub state: State,
    hurried: bool,
    /// Its latest place on the agenda.
    pub rank: u32,
    /// What the propagation history knows it by: the first entry of the line that it was rewritten from.
    pub identity: u32,
}

/// Where a join goes on. An active operand that survives a firing resumes at the partner that it had reached.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    pub rank: u32,
    pub plan: usize,
    pub first_partner: u32,
}

pub(super) struct WorkingSet {
    pub functor: Symbol,
    pub gives_context: bool,
    /// Entries are never moved, so their numbers can stand for them.
    pub entries: Vec<Entry>,
    pub alive: usize,
    all_dead_before: usize,
    queue: VecDeque<u32>,
    urgent: Vec<u32>,
    /// Looked at again only when nothing new is left, so that one look covers many arrivals.
    woken: VecDeque<u32>,
    /// Entries in the order in which they became normal.
    pub agenda: Vec<u32>,
    /// For each join of the functor, how much of the agenda it has tried.
    pub cursors: Vec<Cursor>,
    pub index: Index,
    /// The entry being normalised.
    pub current: u32,
    /// Propagated conjuncts. They join once the present conjunct is done, so that they can wake it.
    pub arrivals: Vec<Term>,
    pub history: FxHashSet<Record>,
}

impl WorkingSet {
    pub fn new() -> Self {
        WorkingSet {
            functor: Symbol::AND,
            gives_context: false,
            entries: Vec::new(),
            alive: 0,
            all_dead_before: 0,
            queue: VecDeque::new(),
            urgent: Vec::new(),
            woken: VecDeque::new(),
            agenda: Vec::new(),
            cursors: Vec::new(),
            index: Index::default(),
            current: 0,
            arrivals: Vec::new(),
            history: FxHashSet::default(),
        }
    }

    /// Empties the set but keeps its memory.
    pub fn reset(&mut self, functor: Symbol, gives_context: bool, joins: usize) {
        (self.functor, self.gives_context, self.alive, self.all_dead_before) = (functor, gives_context, 0, 0);
        self.entries.clear();
        self.queue.clear();
        self.urgent.clear();
        self.woken.clear();
        self.agenda.clear();
        self.cursors.clear();
        self.cursors.resize(joins, Cursor::default());
        self.index.clear();
        self.history.clear();
    }

    pub fn add(&mut self, term: Term, is_normal: bool) -> u32 {
        let id = self.entries.len() as u32;
        self.entries.push(Entry { term, state: State::Pending, hurried: false, rank: u32::MAX, identity: id });
        self.alive += 1;
        if is_normal {
            self.accept(id)
        } else {
            self.queue.push_back(id)
        }
        id
    }

    pub fn entry(&mut self, id: u32) -> &mut Entry {
        &mut self.entries[id as usize]
    }

    /// Records that an entry is normal, so that the joins try it.
    pub fn accept(&mut self, id: u32) {
        let rank = self.agenda.len() as u32;
        let entry = self.entry(id);
        (entry.state, entry.rank, entry.hurried) = (State::Normal, rank, false);
        self.agenda.push(id);
    }

    pub fn remove(&mut self, id: u32) {
        self.entry(id).state = State::Dead;
        self.alive -= 1;
    }

    /// The terms of the entries that are not hidden.
    pub fn visible(&self) -> Vec<Term> {
        self.living().filter(|entry| entry.state != State::Hidden).map(|entry| entry.term).collect()
    }

    pub fn remove_visible(&mut self) {
        let ids = self.all_dead_before..self.entries.len();
        self.all_dead_before = ids.end;
        for id in ids {
            match self.entries[id].state {
                State::Pending | State::Normal => self.remove(id as u32),
                State::Hidden => self.all_dead_before = self.all_dead_before.min(id),
                State::Dead => {}
            }
        }
    }

    pub fn wake(&mut self, id: u32) {
        if self.entry(id).state == State::Normal {
            self.entry(id).state = State::Pending;
            self.woken.push_back(id);
        }
    }

    /// Puts a pending entry that has served as context at the head of the queue.
    ///
    /// A chain of substitutions is then shortened from its far end, and costs its length rather than the square.
    pub fn hurry(&mut self, id: u32) {
        let entry = self.entry(id);
        if entry.state == State::Pending && !entry.hurried {
            entry.hurried = true;
            self.urgent.push(id);
        }
    }

    pub fn next_pending(&mut self) -> Option<u32> {
        loop {
            let id = self.urgent.pop().or_else(|| self.queue.pop_front()).or_else(|| self.woken.pop_front())?;
            if self.entry(id).state == State::Pending {
                return Some(id);
            }
        }
    }

    pub fn living(&self) -> impl Iterator<Item = &Entry> {
        self.entries[self.all_dead_before..].iter().filter(|entry| entry.state != State::Dead)
    }
}
