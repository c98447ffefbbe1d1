//! Interned names.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::arena::spread;

/// An interned name. One symbol serves for every arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

macro_rules! predefined {
    ($($constant:ident = $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Predefined { $($constant,)* }

        impl Symbol {
            $(#[doc = concat!("The name `", $name, "`, the same in every store.")]
            pub const $constant: Symbol = Symbol(Predefined::$constant as u32);)*
        }

        const PREDEFINED: &[&str] = &[$($name,)*];
    };
}

predefined! {
    ANONYMOUS = "",
    AND = "/\\",
    OR = "\\/",
    PLUS = "+",
    TIMES = "*",
    MINUS = "-",
    EQUALS = "=",
    TRUE = "true",
    FALSE = "false",
    BRACKETS = "[]",
    CONS = "[|]",
    IN = "in",
    WHERE = "where",
    COMPREHENSION = "comprehension",
    ANNOTATIONS = "$::",
}

impl Symbol {
    /// Symbols are numbered densely from 0, so this can index a table.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(super) struct Symbols {
    /// All names, end to end: symbol `n` lies between `bounds[n]` and `bounds[n + 1]`.
    text: String,
    bounds: Vec<usize>,
    by_name: HashTable<(u32, Symbol)>,
    ac: Vec<bool>,
}

impl Symbols {
    pub fn new() -> Self {
        let mut symbols = Symbols { text: String::new(), bounds: vec![0], by_name: HashTable::new(), ac: Vec::new() };
        for name in PREDEFINED {
            symbols.intern(name);
        }
        for operator in [Symbol::AND, Symbol::OR, Symbol::PLUS, Symbol::TIMES, Symbol::ANNOTATIONS] {
            symbols.declare_ac(operator);
        }
        symbols
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let (symbol, hash) = (Symbol(self.ac.len() as u32), FxBuildHasher.hash_one(name) as u32);
            self.text.push_str(name);
            self.bounds.push(self.text.len());
            // As in Cadmium, these initials make a name AC.
            self.ac.push(name.starts_with(['&', '~']));
            self.by_name.insert_unique(spread(hash), (hash, symbol), |entry| spread(entry.0));
            symbol
        })
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        let hash = FxBuildHasher.hash_one(name) as u32;
        self.by_name.find(spread(hash), |entry| entry.0 == hash && self.name(entry.1) == name).map(|entry| entry.1)
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.text[self.bounds[symbol.index()]..self.bounds[symbol.index() + 1]]
    }

    pub fn declare_ac(&mut self, symbol: Symbol) {
        self.ac[symbol.index()] = true;
    }

    #[inline]
    pub fn is_ac(&self, symbol: Symbol) -> bool {
        self.ac[symbol.index()]
    }
}
