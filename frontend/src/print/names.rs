//! Valid identifiers, distinct wherever two could be confused.

use rustc_hash::{FxHashMap, FxHashSet};

const KEYWORDS: &str = "ann annotation any array bool case constraint default diff div else elseif endif enum false float \
    function if in include infinity int intersect let list maximize minimize mod not of op opt output par predicate record \
    satisfy set solve string subset superset symdiff test then true tuple type union var where xor";

fn is_plain(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// A name of the model as it must be written.
pub(crate) fn identifier(name: &str) -> String {
    if is_plain(name) || name.starts_with('\'') { name.to_owned() } else { format!("'{name}'") }
}

/// The names that are in scope.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    /// The last suffix given to each stem at the top level, where a million variables can have one.
    suffixes: FxHashMap<String, usize>,
}

impl Names {
    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// A name like `wish`, for the whole model.
    pub fn global(&mut self, wish: &str) -> String {
        let stem = stem(wish);
        let (name, suffix) = self.take(&stem, self.suffixes.get(&stem).copied().unwrap_or(0) + 1);
        self.suffixes.insert(stem, suffix);
        name
    }

    /// A name like `wish`, until it is released.
    pub fn local(&mut self, wish: &str) -> String {
        let stem = stem(wish);
        self.take(&stem, self.suffixes.get(&stem).copied().unwrap_or(0) + 1).0
    }

    pub fn release(&mut self, name: &str) {
        self.taken.remove(name);
    }

    fn take(&mut self, stem: &str, mut suffix: usize) -> (String, usize) {
        loop {
            let name = if suffix == 1 { stem.to_owned() } else { format!("{stem}_{suffix}") };
            if self.taken.insert(name.clone()) {
                return (name, suffix);
            }
            suffix += 1;
        }
    }
}

fn stem(wish: &str) -> String {
    if is_plain(wish) {
        return wish.to_owned();
    }
    let words: Vec<_> =
        wish.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words.join("_") {
        joined if is_plain(&joined) => joined,
        joined if joined.is_empty() => "v".into(),
        joined => format!("v_{joined}"),
    }
}
