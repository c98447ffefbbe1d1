//! Interned names.

use std::sync::Arc;

use rustc_hash::FxHashMap;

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
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub(super) struct Symbols {
    names: Vec<Arc<str>>,
    by_name: FxHashMap<Arc<str>, Symbol>,
    ac: Vec<bool>,
}

impl Symbols {
    pub fn new() -> Self {
        let mut symbols = Symbols { names: Vec::new(), by_name: FxHashMap::default(), ac: Vec::new() };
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
            let symbol = Symbol(self.names.len() as u32);
            let name: Arc<str> = name.into();
            self.names.push(name.clone());
            // As in Cadmium, these initials make a name AC.
            self.ac.push(name.starts_with(['&', '~']));
            self.by_name.insert(name, symbol);
            symbol
        })
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }

    pub fn declare_ac(&mut self, symbol: Symbol) {
        self.ac[symbol.index()] = true;
    }

    #[inline]
    pub fn is_ac(&self, symbol: Symbol) -> bool {
        self.ac[symbol.index()]
    }
}
