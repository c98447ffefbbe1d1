//! Hash tables with terms as keys.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

use super::Term;

/// A map from terms.
pub type TermMap<V> = HashMap<Term, V, TermHashing>;

/// A set of terms.
pub type TermSet = HashSet<Term, TermHashing>;

/// Hashes terms that were made together to places near each other. They tend to be looked up together too, so a
/// large table costs few more cache misses than a small one.
pub type TermHashing = BuildHasherDefault<TermHasher>;

/// The handles in one block keep their order in a table.
const BLOCK: u64 = 64;

#[doc(hidden)]
#[derive(Default)]
pub struct TermHasher(u64);

impl Hasher for TermHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, handle: u32) {
        self.0 = self.0.rotate_left(32) ^ u64::from(handle);
    }

    /// A table takes the place from the low bits, and tells the keys there apart by the high ones.
    #[inline]
    fn finish(&self) -> u64 {
        let mixed = |value: u64| value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed(self.0) & !0 << 57) | ((mixed(self.0 / BLOCK) >> 32) + self.0 % BLOCK)
    }
}
