//! The functors that mean something to the evaluator.

use rewrite_engine::{Store, Symbol, Term, View};

const MANY: usize = usize::MAX;

macro_rules! operations {
    ($($op:ident $name:literal $arity:expr,)*) => {
        /// What a functor does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Op {
            $($op,)*
            /// A function of one float, by its place in [`MATHS`].
            Maths(u8),
            /// The index set of a dimension, counted from 0.
            IndexSet(u8),
            /// `array1d` and its kin.
            Reshape,
            /// A term with annotations, which no functor stands for.
            Annotated,
            /// A decision variable or a global constraint of the model, a helper functor, or an annotation.
            Unknown,
        }

        const NAMED: &[(Op, &str, std::ops::RangeInclusive<usize>)] = &[$((Op::$op, $name, $arity),)*];

        impl Op {
            /// The place in `NAMED`.
            fn place(self) -> usize {
                enum Place { $($op,)* }
                match self {
                    $(Op::$op => Place::$op as usize,)*
                    _ => unreachable!("only operations with one name are built"),
                }
            }
        }
    };
}

operations! {
    True "true" 0..=0,
    False "false" 0..=0,
    And "/\\" 0..=MANY,
    Or "\\/" 0..=MANY,
    Not "not" 1..=1,
    Implies "->" 2..=2,
    Iff "<->" 2..=2,
    Xor "xor" 2..=2,
    Forall "forall" 1..=1,
    Exists "exists" 1..=1,
    Equal "=" 2..=2,
    Unequal "!=" 2..=2,
    Less "<" 2..=2,
    AtMost "<=" 2..=2,
    Greater ">" 2..=2,
    AtLeast ">=" 2..=2,
    Plus "+" 0..=MANY,
    Times "*" 0..=MANY,
    Minus "-" 1..=2,
    Divide "/" 2..=2,
    Div "div" 2..=2,
    Mod "mod" 2..=2,
    Pow "pow" 2..=2,
    Abs "abs" 1..=1,
    Sum "sum" 1..=1,
    Product "product" 1..=1,
    Min "min" 1..=2,
    Max "max" 1..=2,
    ScalarProduct "scalar_product" 2..=2,
    Log "log" 2..=2,
    Ceil "ceil" 1..=1,
    Floor "floor" 1..=1,
    Round "round" 1..=1,
    BoolToInt "bool2int" 1..=1,
    IntToFloat "int2float" 1..=1,
    Range ".." 2..=2,
    Set "set" 0..=MANY,
    In "in" 2..=2,
    Subset "subset" 2..=2,
    SetEqual "set_eq" 2..=2,
    SetAtMost "set_le" 2..=2,
    SetLess "set_lt" 2..=2,
    Union "union" 2..=2,
    Intersect "intersect" 2..=2,
    Diff "diff" 2..=2,
    SymDiff "symdiff" 2..=2,
    Card "card" 1..=1,
    ArrayUnion "array_union" 1..=1,
    ArrayIntersect "array_intersect" 1..=1,
    SetToArray "set2array" 1..=1,
    ArrayToSet "array2set" 1..=1,
    Array "array" 1..=MANY,
    Access "[]" 0..=MANY,
    Cons "[|]" 2..=2,
    Slice "slice" 1..=1,
    Element "element" 2..=2,
    Length "length" 1..=1,
    ReshapeLike "arrayXd" 2..=2,
    Append "++" 2..=2,
    SortBy "sort_by" 2..=2,
    Tuple "tuple" 0..=MANY,
    Field "field" 2..=2,
    Lower "lb" 1..=1,
    Upper "ub" 1..=1,
    Domain "dom" 1..=1,
    HasBounds "has_bounds" 1..=1,
    IsFixed "is_fixed" 1..=1,
    Fix "fix" 1..=1,
    Show "show" 1..=2,
    ShowJson "showJSON" 1..=2,
    ShowFloat "show_float" 3..=3,
    Justify "format_justify_string" 2..=2,
    Concat "concat" 1..=1,
    Join "join" 2..=2,
    StringLength "string_length" 1..=1,
    Assert "assert" 2..=3,
    Trace "trace" 2..=2,
    Comprehension "comprehension" 2..=2,
    Where "where" 1..=1,
    If "if" 3..=3,
    Let "let" 2..=2,
    Local "local" 3..=3,
    Apply "apply" 2..=2,
    IsDefined "is_defined" 1..=1,
    Quote "quote" 1..=1,
    Var "var" 2..=2,
    Parameter "parameter" 1..=1,
    Constraint "constraint" 1..=1,
    Solve "solve" 1..=1,
    Block "block" 3..=3,
    Lazy "lazy" 1..=1,
    Link "colgen_link" 3..=3,
    BranchOn "colgen_branch_on" 0..=MANY,
}

type FloatFunction = fn(f64) -> f64;

/// The functions of one float.
pub(crate) const MATHS: [(&str, FloatFunction); 17] = [
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log2", f64::log2),
    ("log10", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
];

impl Op {
    pub fn is_comparison(self) -> bool {
        matches!(self, Op::Equal | Op::Unequal | Op::Less | Op::AtMost | Op::Greater | Op::AtLeast)
    }

    /// Whether it asks what is known of a variable before solving.
    pub fn is_reflection(self) -> bool {
        matches!(self, Op::Lower | Op::Upper | Op::Domain | Op::HasBounds | Op::IsFixed)
    }

    /// Whether it is a Boolean, whatever its arguments are.
    pub fn is_boolean(self) -> bool {
        use Op::*;
        self.is_comparison()
            || matches!(self, True | False | And | Or | Not | Implies | Iff | Xor | Forall | Exists)
            || matches!(self, In | Subset | SetEqual | SetAtMost | SetLess | HasBounds | IsFixed | IsDefined)
            || matches!(self, Constraint | Block | Lazy | Link | BranchOn)
    }
}

/// Translates between the symbols of one store and operations.
pub(crate) struct Vocabulary {
    by_symbol: Vec<(Op, std::ops::RangeInclusive<usize>)>,
    symbols: Vec<Symbol>,
}

impl Vocabulary {
    pub fn new(store: &mut Store) -> Self {
        let mut vocabulary = Vocabulary { by_symbol: Vec::new(), symbols: Vec::new() };
        for (op, name, arity) in NAMED {
            let symbol = vocabulary.add(store, name, *op, arity.clone());
            vocabulary.symbols.push(symbol);
        }
        for (place, (name, _)) in (0..).zip(MATHS) {
            vocabulary.add(store, name, Op::Maths(place), 1..=1);
        }
        vocabulary.add(store, "index_set", Op::IndexSet(0), 1..=1);
        vocabulary.add(store, "array1d", Op::Reshape, 1..=2);
        for rank in 2..=6u8 {
            let arity = usize::from(rank) + 1;
            vocabulary.add(store, &format!("array{rank}d"), Op::Reshape, arity..=arity);
            for dimension in 0..rank {
                let name = format!("index_set_{}of{rank}", dimension + 1);
                vocabulary.add(store, &name, Op::IndexSet(dimension), 1..=1);
            }
        }
        vocabulary
    }

    fn add(&mut self, store: &mut Store, name: &str, op: Op, arity: std::ops::RangeInclusive<usize>) -> Symbol {
        let symbol = store.symbol(name);
        if self.by_symbol.len() <= symbol.index() {
            self.by_symbol.resize(symbol.index() + 1, (Op::Unknown, 0..=0));
        }
        self.by_symbol[symbol.index()] = (op, arity);
        symbol
    }

    #[inline]
    pub fn op(&self, symbol: Symbol, arity: usize) -> Op {
        self.by_symbol.get(symbol.index()).filter(|(_, arities)| arities.contains(&arity)).map_or(Op::Unknown, |e| e.0)
    }

    /// The operation at the top of a term and its arguments. What is no application is `Unknown`, with none.
    #[inline]
    pub fn split<'a>(&self, term: Term, store: &'a Store) -> (Op, &'a [Term]) {
        match store.view(term) {
            View::App(symbol, arguments) => (self.op(symbol, arguments.len()), arguments),
            _ => (Op::Unknown, &[]),
        }
    }

    #[inline]
    pub fn symbol(&self, op: Op) -> Symbol {
        self.symbols[op.place()]
    }
}

/// The name of the functor at the top of a term and its arguments. What is no application has an empty name.
pub(crate) fn named(term: Term, store: &Store) -> (&str, &[Term]) {
    match store.view(term) {
        View::App(symbol, arguments) => (store.name(symbol), arguments),
        _ => ("", &[]),
    }
}

/// The items of the leading cons cells of a list, and what follows them.
pub(crate) fn list_prefix(list: Term, store: &Store) -> (Vec<Term>, Term) {
    let (items, tail) = store.list_prefix(list);
    (items, store.bare(tail))
}

/// The items of a list in a place where nothing else can stand, such as the generators of a comprehension.
pub(crate) fn items_of(list: Term, store: &Store) -> Vec<Term> {
    list_prefix(list, store).0
}
