//! Finds the entries of a working set that can match a pattern, and those that wait for one.
//!
//! An index is built for a [`Projection`] when it is first asked for, and catches up with new entries on each later
//! use. Keys are hashes: a collision only costs a failed match.

use rustc_hash::FxHashMap;

use super::working_set::{State, WorkingSet};
use super::{Flow, Machine};
use crate::code::Projection;
use crate::{Symbol, Term};

/// A projection and the hash of its key variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Key(pub u32, pub u32);

/// One term is its own hash.
#[inline]
pub(super) fn key_hash(values: impl Iterator<Item = Term>) -> u32 {
    values.fold(0, |hash: u32, value| hash.wrapping_mul(0x9e37_79b1).rotate_left(13) ^ value.0)
}

const END: u32 = u32::MAX;
/// The rank in a link for the context, which is valid however often its entry is looked at again.
const ANY_RANK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub term: Term,
    pub entry: u32,
    pub rank: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct Bucket {
    first: u32,
    last: u32,
    watchers: u32,
}

#[derive(Default)]
pub(super) struct Index {
    buckets: FxHashMap<Key, Bucket>,
    links: Vec<Link>,
    /// The projections in use, each with the number of entries, or of places on the agenda, that it has filed.
    pub progress: Vec<(u32, u32)>,
}

/// A walk through one bucket, oldest first.
pub(super) struct Walk {
    key: Key,
    previous: u32,
    next: u32,
}

impl Index {
    pub fn clear(&mut self) {
        if !self.progress.is_empty() {
            self.buckets.clear();
            self.buckets.shrink_to(64);
            self.links.clear();
            self.progress.clear();
        }
    }

    fn bucket(&mut self, key: Key) -> &mut Bucket {
        self.buckets.entry(key).or_insert(Bucket { first: END, last: END, watchers: END })
    }

    pub fn walk(&self, key: Key) -> Walk {
        Walk { key, previous: END, next: self.buckets.get(&key).map_or(END, |bucket| bucket.first) }
    }

    /// Arranges for an entry to be woken by the next one that is filed under the key.
    pub fn watch(&mut self, key: Key, entry: u32) {
        let link = self.links.len() as u32;
        let next = std::mem::replace(&mut self.bucket(key).watchers, link);
        self.links.push(Link { term: Term::NONE, entry, rank: ANY_RANK, next });
    }
}

impl WorkingSet {
    /// The next link whose entry is still there. Those that are not are unlinked on the way.
    #[inline]
    pub fn advance(&mut self, walk: &mut Walk) -> Option<Link> {
        loop {
            let here = walk.next;
            let link = *self.index.links.get(here as usize)?;
            let entry = &self.entries[link.entry as usize];
            walk.next = link.next;
            if entry.state != State::Dead && (link.rank == ANY_RANK || link.rank == entry.rank) {
                walk.previous = here;
                return Some(link);
            }
            // The last link stays, to be appended to.
            match (link.next, walk.previous) {
                (END, _) => {}
                (next, END) => self.index.bucket(walk.key).first = next,
                (next, previous) => self.index.links[previous as usize].next = next,
            }
        }
    }

    fn file(&mut self, key: Key, term: Term, entry: u32, rank: u32) {
        let link = self.index.links.len() as u32;
        self.index.links.push(Link { term, entry, rank, next: END });
        let bucket = self.index.bucket(key);
        let mut watcher = std::mem::replace(&mut bucket.watchers, END);
        match std::mem::replace(&mut bucket.last, link) {
            END => bucket.first = link,
            last => self.index.links[last as usize].next = link,
        }
        while let Some(&Link { entry, next, .. }) = self.index.links.get(watcher as usize) {
            self.wake(entry);
            watcher = next;
        }
    }
}

impl<'r> Machine<'r, '_> {
    /// Files the entries that a set has gained since a projection for the context was last used on it.
    pub(super) fn catch_up(&mut self, set: usize, number: u32) -> Flow<()> {
        self.file_up_to(set, number, self.sets[set].entries.len() as u32)
    }

    /// Files the entries before `end`, or for a join the places on the agenda before it.
    pub(super) fn file_up_to(&mut self, set: usize, number: u32, end: u32) -> Flow<()> {
        let (projection, index) = (&self.code.projections[number as usize], &mut self.sets[set].index);
        let start = match index.progress.iter_mut().find(|progress| progress.0 == number) {
            Some(progress) if progress.1 >= end => return Ok(()),
            Some(progress) => std::mem::replace(&mut progress.1, end),
            None => {
                index.progress.push((number, end));
                0
            }
        };
        for place in start..end {
            let (id, rank) =
                if projection.for_context { (place, ANY_RANK) } else { (self.sets[set].agenda[place as usize], place) };
            let entry = *self.sets[set].entry(id);
            if entry.state != State::Dead {
                self.file_term(set, (number, projection), entry.term, (id, rank))?;
            }
        }
        Ok(())
    }

    fn file_term(&mut self, set: usize, by: (u32, &'r Projection), whole: Term, place: (u32, u32)) -> Flow<()> {
        let (number, projection) = by;
        let mut pending = smallvec::SmallVec::<[Term; 4]>::from_slice(&[whole]);
        while let Some(term) = pending.pop() {
            let functor = self.store.functor(term);
            // Annotations keep a conjunction from being flattened, but its conjuncts hold all the same.
            if projection.for_context && functor == Some(Symbol::AND) {
                pending.extend_from_slice(self.store.arguments(term));
            }
            if projection.functor.is_none() || projection.functor == functor {
                self.project(projection, term)?;
                self.keys.drain(..).for_each(|hash| self.sets[set].file(Key(number, hash), term, place.0, place.1));
            }
        }
        Ok(())
    }

    /// Leaves the distinct hashes of a term in `keys`.
    fn project(&mut self, projection: &'r Projection, term: Term) -> Flow<()> {
        let frame = self.stack.len();
        self.stack.resize(frame + projection.registers as usize, term);
        self.matches(&projection.code, frame)?;
        self.stack.truncate(frame);
        self.keys.sort_unstable();
        self.keys.dedup();
        Ok(())
    }
}
