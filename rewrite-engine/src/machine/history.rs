//! The propagation history, which lets a propagation rule fire once for each match.
//!
//! A working set knows its conjuncts by their entries. Terms are shared and have no identity, so when a set closes its
//! history is attached to the resulting conjunction, and is read back when that is opened again.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Machine;
use super::working_set::{Entry, WorkingSet};
use crate::Term;
use crate::code::HistoryKey;

/// In place of an entry: the head is not in a conjunction.
pub(super) const PROBE: Term = Term(u32::MAX);

/// One firing. In a working set its conjuncts are identities of entries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Record<Conjunct: Copy = u32> {
    rule: u32,
    conjuncts: SmallVec<[Conjunct; 2]>,
    values: SmallVec<[Term; 4]>,
}

impl<From: Copy> Record<From> {
    /// The same firing with its conjuncts renamed, if all have a new name.
    fn rename<To: Copy>(&self, name: impl Fn(&From) -> Option<To>) -> Option<Record<To>> {
        let conjuncts = self.conjuncts.iter().map(name).collect::<Option<_>>()?;
        Some(Record { rule: self.rule, conjuncts, values: self.values.clone() })
    }
}

/// A conjunct of a finished term: a term, and how many equal ones come before it.
type Occurrence = (Term, u32);

/// The occurrence and the identity of each entry.
fn occurrences<'a>(entries: impl Iterator<Item = &'a Entry>) -> impl Iterator<Item = (Occurrence, u32)> {
    let mut seen = FxHashMap::<Term, u32>::default();
    entries.map(move |entry| {
        let count = seen.entry(entry.term).or_default();
        *count += 1;
        ((entry.term, *count - 1), entry.identity)
    })
}

#[derive(Default)]
pub(super) struct Histories {
    of_conjunctions: FxHashMap<Term, FxHashSet<Record<Occurrence>>>,
    /// Conjuncts that a rule took out of their conjunction. They have propagated there, and do not again alone.
    extracted: FxHashSet<Term>,
}

impl Histories {
    pub fn export(&mut self, conjunction: Term, set: &WorkingSet) {
        let names: FxHashMap<u32, Occurrence> =
            occurrences(set.living()).map(|(name, identity)| (identity, name)).collect();
        let records = set.history.iter().filter_map(|record| record.rename(|identity| names.get(identity).copied()));
        self.of_conjunctions.entry(conjunction).or_default().extend(records);
    }

    /// Gives a set the history of the conjunction whose operands it has from `first` on. Returns how much it gained.
    pub fn import(&self, conjunction: Term, set: &mut WorkingSet, first: u32) -> usize {
        let Some(records) = self.of_conjunctions.get(&conjunction) else { return 0 };
        let names: FxHashMap<Occurrence, u32> = occurrences(set.entries[first as usize..].iter()).collect();
        let before = set.history.len();
        set.history.extend(records.iter().filter_map(|record| record.rename(|name| names.get(name).copied())));
        set.history.len() - before
    }

    /// Passes the history of a conjunction to one that is built from it.
    pub fn inherit(&mut self, heir: Term, source: Term) {
        if let Some(records) = self.of_conjunctions.get(&source).filter(|_| heir != source).cloned() {
            self.of_conjunctions.entry(heir).or_default().extend(records);
        }
    }

    pub fn note_extracted(&mut self, conjunct: Term) {
        self.extracted.insert(conjunct);
    }

    pub fn was_extracted(&self, term: Term) -> bool {
        self.extracted.contains(&term)
    }
}

impl Machine<'_, '_> {
    /// The record of the present match in the innermost set; `None` for a probe.
    pub(super) fn record_of(&self, rule: u32, key: &HistoryKey, frame: usize) -> Option<Record> {
        let entries = &self.sets.last()?.entries;
        let identity = |&register: &u32| Some(entries.get(self.get(frame, register).0 as usize)?.identity);
        let conjuncts = key.entries.iter().map(identity).collect::<Option<_>>()?;
        Some(Record { rule, conjuncts, values: key.values.iter().map(|&value| self.get(frame, value)).collect() })
    }
}
