//! Terms: shared, immutable, and canonical up to associativity and commutativity.

mod annotations;
mod arena;
mod marks;
mod symbol;
mod tables;
mod term;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use arena::{Arena, NO_LOCATION};
pub(crate) use arena::{Kind, Node};
pub use symbol::Symbol;
use symbol::Symbols;
pub use tables::{TermHashing, TermMap, TermSet};
pub use term::{Location, Term, VarId, View};

/// The arena that holds terms. It only grows, so a handle stays valid as long as the store.
///
/// ```
/// # use rewrite_engine::Store;
/// let mut store = Store::new();
/// let (x, one) = (store.fresh_variable("X"), store.int(1));
/// let sum = store.call("+", &[x, one]);
/// assert_eq!(sum, store.call("+", &[one, x]));
/// assert_eq!(store.display(sum).to_string(), "1 + X");
/// ```
#[derive(Clone)]
pub struct Store {
    arena: Arena,
    symbols: Symbols,
    /// The bits of floats and of large integers.
    numbers: Vec<u64>,
    number_terms: FxHashMap<(u64, bool), Term>,
    variables: Vec<Symbol>,
    /// By symbol, how many variables have it as their name, up to 255.
    namesakes: Vec<u8>,
    /// By symbol.
    named_variables: Vec<Term>,
    stripped: FxHashMap<Term, Term>,
    last_mark: u32,
    /// How many runs are under way; a host's built-in may start one inside another.
    runs: u32,
}

impl Default for Store {
    fn default() -> Self {
        Self::new()
    }
}

impl Store {
    /// An empty store, in which `/\`, `\/`, `+` and `*` are AC.
    pub fn new() -> Self {
        let mut store = Store {
            arena: Arena::new(),
            symbols: Symbols::new(),
            numbers: Vec::new(),
            number_terms: FxHashMap::default(),
            variables: Vec::new(),
            namesakes: Vec::new(),
            named_variables: Vec::new(),
            stripped: FxHashMap::default(),
            last_mark: 0,
            runs: 0,
        };
        store.arena.push(Kind::App, Symbol::ANONYMOUS.0, &[], false);
        let constants = [Symbol::TRUE, Symbol::FALSE, Symbol::BRACKETS].map(|symbol| store.app(symbol, &[]));
        debug_assert_eq!(constants, [Term::TRUE, Term::FALSE, Term::NIL]);
        store
    }

    /// The number of distinct terms made so far, not counting small integers.
    #[allow(clippy::len_without_is_empty, reason = "a store always holds its constants")]
    pub fn len(&self) -> usize {
        self.arena.nodes.len()
    }

    /// Interns a name.
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.symbols.intern(name)
    }

    /// The symbol of a name, if it has been interned.
    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.find(name)
    }

    /// The text of a symbol.
    #[inline]
    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.name(symbol)
    }

    /// Makes a functor associative and commutative, for every term built from now on.
    pub fn declare_ac(&mut self, symbol: Symbol) {
        self.symbols.declare_ac(symbol);
    }

    /// Whether a functor is associative and commutative.
    #[inline]
    pub fn is_ac(&self, symbol: Symbol) -> bool {
        self.symbols.is_ac(symbol)
    }

    /// An integer.
    #[inline]
    pub fn int(&mut self, value: i64) -> Term {
        Term::immediate(value).unwrap_or_else(|| self.number(Kind::Int, value as u64))
    }

    /// A float. Negative zero becomes zero.
    pub fn float(&mut self, value: f64) -> Term {
        self.number(Kind::Float, (value + 0.0).to_bits())
    }

    fn number(&mut self, kind: Kind, bits: u64) -> Term {
        *self.number_terms.entry((bits, kind == Kind::Int)).or_insert_with(|| {
            self.numbers.push(bits);
            self.arena.push(kind, self.numbers.len() as u32 - 1, &[], false)
        })
    }

    /// A string.
    pub fn string(&mut self, text: &str) -> Term {
        let symbol = self.symbol(text);
        self.arena.intern(Kind::Str, symbol.0, &[])
    }

    /// A functor with no arguments.
    pub fn atom(&mut self, name: &str) -> Term {
        self.call(name, &[])
    }

    /// The atom `true` or `false`.
    #[inline]
    pub fn boolean(&self, value: bool) -> Term {
        if value { Term::TRUE } else { Term::FALSE }
    }

    /// A functor applied to arguments.
    ///
    /// The operands of an AC functor are flattened and sorted, and a single one is the result itself. An annotated
    /// operand is not flattened, so that its annotations keep their scope.
    #[inline]
    pub fn app(&mut self, functor: Symbol, arguments: &[Term]) -> Term {
        if self.is_ac(functor) { self.ac_app(functor, arguments) } else { self.app_as_given(functor, arguments) }
    }

    fn ac_app(&mut self, functor: Symbol, operands: &[Term]) -> Term {
        let mut flat = SmallVec::<[Term; 16]>::with_capacity(operands.len());
        for operand in operands {
            flat.extend_from_slice(self.nested_operands(functor, *operand).unwrap_or(std::slice::from_ref(operand)));
        }
        if let [only] = flat[..] {
            return only;
        }
        // The stable sort merges runs that are sorted already.
        flat.sort();
        self.app_as_given(functor, &flat)
    }

    /// Like [`Store::app`], for arguments that are flat and sorted if they have to be.
    #[inline]
    pub(crate) fn app_as_given(&mut self, functor: Symbol, arguments: &[Term]) -> Term {
        self.arena.intern(Kind::App, functor.0, arguments)
    }

    /// The operands that `term` contributes to an enclosing AC `functor`, if it is to be flattened.
    #[inline]
    pub(crate) fn nested_operands(&self, functor: Symbol, term: Term) -> Option<&[Term]> {
        let node = self.node(term)?;
        (node.head == functor.0 && node.kind == Kind::App).then(|| self.arena.arguments_of(node))
    }

    /// [`Store::app`] with the functor given by name.
    pub fn call(&mut self, name: &str, arguments: &[Term]) -> Term {
        let functor = self.symbol(name);
        self.app(functor, arguments)
    }

    /// A new object variable. The name is only for display, and may be empty.
    pub fn fresh_variable(&mut self, name: &str) -> Term {
        let name = if name.is_empty() { Symbol::ANONYMOUS } else { self.symbol(name) };
        self.fresh_variable_named(name)
    }

    pub(crate) fn fresh_variable_named(&mut self, name: Symbol) -> Term {
        let term = self.arena.push(Kind::Var, self.variables.len() as u32, &[], false);
        self.variables.push(name);
        self.namesakes.resize(self.namesakes.len().max(name.index() + 1), 0);
        self.namesakes[name.index()] = self.namesakes[name.index()].saturating_add(1);
        term
    }

    /// Whether another variable has the name of this one.
    pub(crate) fn has_namesake(&self, variable: VarId) -> bool {
        self.namesakes[self.variable_symbol(variable).index()] > 1
    }

    /// The one variable that goals call `name`, and rules `^name`.
    pub fn named_variable(&mut self, name: &str) -> Term {
        let name = self.symbol(name);
        self.variable_called(name)
    }

    pub(crate) fn variable_called(&mut self, name: Symbol) -> Term {
        self.named_variables.resize(self.named_variables.len().max(name.index() + 1), Term::NONE);
        if self.named_variables[name.index()] == Term::NONE {
            self.named_variables[name.index()] = self.fresh_variable_named(name);
        }
        self.named_variables[name.index()]
    }

    /// The name that a variable was made with.
    pub fn variable_name(&self, variable: VarId) -> &str {
        self.name(self.variable_symbol(variable))
    }

    pub(crate) fn variable_symbol(&self, variable: VarId) -> Symbol {
        self.variables[variable.index()]
    }

    /// A list of cons cells.
    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_with_tail(items, Term::NIL)
    }

    /// The list `[Items | Tail]`.
    pub fn list_with_tail(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |tail, &item| self.app_as_given(Symbol::CONS, &[item, tail]))
    }

    /// The items of a proper list.
    pub fn list_items(&self, list: Term) -> Option<Vec<Term>> {
        let (items, tail) = self.list_prefix(list);
        (self.bare(tail) == Term::NIL).then_some(items)
    }

    /// The items of the leading cons cells, and what follows them.
    pub fn list_prefix(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut items = Vec::new();
        while let View::App(Symbol::CONS, &[item, tail]) = self.view(list) {
            items.push(item);
            list = tail;
        }
        (items, list)
    }

    /// The top of a term, looking through its annotations.
    #[inline(always)]
    pub fn view(&self, term: Term) -> View<'_> {
        let term = self.bare(term);
        if let Some(value) = term.as_immediate() {
            return View::Int(value);
        }
        let node = &self.arena.nodes[term.0 as usize];
        match node.kind {
            Kind::App => View::App(Symbol(node.head), self.arena.arguments_of(node)),
            Kind::Var => View::Var(VarId(node.head)),
            Kind::Int => View::Int(self.numbers[node.head as usize] as i64),
            Kind::Float => View::Float(f64::from_bits(self.numbers[node.head as usize])),
            Kind::Str => View::Str(self.name(Symbol(node.head))),
            Kind::Annotated => unreachable!("annotations do not nest"),
        }
    }

    /// The functor of a compound term or an atom.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Symbol> {
        self.node(self.bare(term)).filter(|node| node.kind == Kind::App).map(|node| Symbol(node.head))
    }

    /// The arguments of a compound term; any other term has none.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        self.children(self.bare(term))
    }

    /// The arguments, or for an annotated term the bare term and the annotations.
    #[inline]
    pub(crate) fn children(&self, term: Term) -> &[Term] {
        self.node(term).map_or(&[], |node| self.arena.arguments_of(node))
    }

    /// The node behind a handle; a small integer has none.
    #[inline]
    pub(crate) fn node(&self, term: Term) -> Option<&Node> {
        self.arena.nodes.get(term.0 as usize)
    }

    /// Where the term, or else the same term without its annotations, was first seen.
    #[inline]
    pub fn location(&self, term: Term) -> Option<Location> {
        let own = |term| self.node(term).map(|node| node.location).filter(|&at| at != NO_LOCATION);
        own(term).or_else(|| own(self.bare(term))).map(Location)
    }

    /// Records where a term comes from, unless it has a location already. Small integers have none.
    #[inline]
    pub fn locate(&mut self, term: Term, location: Location) {
        if let Some(node) = self.arena.nodes.get_mut(term.0 as usize)
            && node.location == NO_LOCATION
        {
            node.location = location.0;
        }
    }
}
