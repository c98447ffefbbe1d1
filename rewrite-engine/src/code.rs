//! Compiled rules: what the compiler writes and the machine runs.
//!
//! A rule becomes a [`Plan`]: straight-line [`Instruction`]s that fill registers with the parts of a term, and a
//! [`Body`] that reads them. An instruction that has a choice runs the remaining ones once for each option, so a
//! failed guard backtracks into the AC matches before it.

use smallvec::SmallVec;

use crate::builtins::{Binary, Builtin, TypeTest};
use crate::{Store, Symbol, Term, deep};

/// A slot in the frame of one attempt.
pub(crate) type Register = u32;

#[derive(PartialEq)]
pub(crate) enum Instruction {
    /// Checks the functor, and copies the arguments to the registers from `first`.
    Unpack {
        source: Register,
        functor: Symbol,
        arity: u32,
        first: Register,
    },
    /// Checks that `source` is an AC term with `least..=most` operands.
    Count {
        source: Register,
        functor: Symbol,
        least: u32,
        most: u32,
    },
    Constant {
        source: Register,
        term: Term,
    },
    Same(Register, Register),
    Type(Register, TypeTest),
    /// Chooses one member of a finished term.
    Pick(Box<Pick>),
    /// Deals with the members that were not picked.
    Rest(Box<Rest>),
    /// Chooses an operand, older than the active one, from the working set of the AC term being normalised.
    Partner(Box<Lookup>),
    /// Chooses a conjunct from the context.
    Context(Box<Lookup>),
    Fresh(Register, Symbol),
    /// Goes on only if the body reduces to `true`.
    Test(Box<Body>),
    /// Puts the body's normal form in the register, unless it is a built-in that did not apply.
    Evaluate(Box<Body>, Register),
    /// Ends a plan: the match stands, unless the history has it or the observer forbids it.
    Commit(u32, Option<Box<HistoryKey>>),
    /// Ends a [`Projection`]: reports a key, and backtracks for more.
    Emit(Box<[Register]>),
}

/// The operands or the annotations of the term in a register.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Members {
    pub source: Register,
    /// The AC functor, which for annotations is [`Symbol::ANNOTATIONS`].
    pub functor: Symbol,
    pub are_annotations: bool,
}

impl Members {
    #[inline]
    pub fn of<'s>(&self, term: Term, store: &'s Store) -> &'s [Term] {
        if self.are_annotations { store.annotations(term) } else { store.arguments(term) }
    }
}

#[derive(PartialEq)]
pub(crate) struct Pick {
    pub members: Members,
    /// Gets the member; the next register gets its position.
    pub target: Register,
    /// The targets of earlier picks from the same term.
    pub taken: Box<[Register]>,
    pub functor: Option<Symbol>,
}

#[derive(PartialEq)]
pub(crate) struct Rest {
    pub members: Members,
    pub taken: Box<[Register]>,
    /// Variables bound elsewhere, whose operands must be among the members too.
    pub minus: Box<[Register]>,
    pub size: RestSize,
    /// Gets the remaining members as one term.
    pub target: Option<Register>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RestSize {
    Empty,
    NotEmpty,
    Any,
}

#[derive(PartialEq)]
pub(crate) struct Lookup {
    pub projection: u32,
    /// The values of the projection's key variables.
    pub key: Box<[Register]>,
    /// Gets the term; the next two registers get its entry and its working set.
    pub target: Register,
    /// The targets of earlier lookups in the context.
    pub earlier: Box<[Register]>,
    /// Whether this is a join's first choice, so that the partners before the last firing need not be tried again.
    pub resumes: bool,
}

/// What tells two matches of a propagation rule apart.
#[derive(PartialEq)]
pub(crate) struct HistoryKey {
    pub entries: Box<[Register]>,
    pub values: Box<[Register]>,
}

/// How a working set is indexed for one pattern: by the values that the pattern would give to the variables that are
/// already bound when it is looked up. The term to be filed is in register 0.
#[derive(PartialEq)]
pub(crate) struct Projection {
    pub functor: Option<Symbol>,
    pub code: Box<[Instruction]>,
    pub registers: u32,
    pub for_context: bool,
}

/// A term to build from registers.
#[derive(PartialEq)]
pub(crate) enum Body {
    Register(Register),
    Term(Term),
    /// `quick` is set for a shallow nest of arithmetic on leaves.
    App {
        functor: Symbol,
        procedure: u32,
        arguments: Box<[Body]>,
        quick: Option<Binary>,
    },
    Ac {
        functor: Symbol,
        procedure: u32,
        operands: Box<[Body]>,
    },
    /// A term, then its annotations.
    Annotated(Box<[Body]>),
}

impl Drop for Body {
    fn drop(&mut self) {
        if let Body::App { arguments: parts, .. } | Body::Ac { operands: parts, .. } | Body::Annotated(parts) = self {
            deep(|| drop(std::mem::take(parts)));
        }
    }
}

/// One way to match a rule, and what to do then.
pub(crate) struct Plan {
    pub rule: u32,
    pub code: Box<[Instruction]>,
    pub body: Body,
    pub registers: u32,
    pub propagates: bool,
    /// The variables that only the body has, made when the rule fires.
    pub fresh: Box<[(Register, Symbol)]>,
    /// The targets of its context lookups.
    pub context: Box<[Register]>,
    /// The conjuncts that it takes out of conjunctions below its head.
    pub extracted: Box<[Register]>,
}

/// A rule that is tried on one term at a time.
pub(crate) struct TermRule {
    pub plan: Plan,
    /// Whether the frame starts with the redex's arguments; if not, it lies above them.
    pub takes_arguments: bool,
    /// Gets the redex, without its annotations.
    pub subject: Option<Register>,
    /// Gets a term that carries the redex's annotations.
    pub annotations: Option<Register>,
    /// The picks of annotations, which do not pass to the result.
    pub consumed: Box<[Register]>,
    /// Gets the redex's entry in its conjunction, for the propagation history.
    pub entry: Option<Register>,
}

/// A rule whose head is an AC operator, tried on the working set of its operands.
pub(crate) struct Join {
    /// One plan for each pattern that the active operand may match.
    pub plans: Box<[JoinPlan]>,
    /// The fewest operands that can match.
    pub least: usize,
}

/// The active operand is in register 0.
pub(crate) struct JoinPlan {
    pub plan: Plan,
    pub active: Option<Symbol>,
    /// The registers of the matched operands, each followed by its entry.
    pub operands: Box<[Register]>,
    pub rest: JoinRest,
}

impl JoinPlan {
    pub const ACTIVE_ENTRY: Register = 1;
    /// Holds the rank at which the search for the first partner starts, and then the rank of that partner.
    pub const FIRST_PARTNER: Register = 2;
}

impl Instruction {
    pub fn is_choice(&self) -> bool {
        matches!(self, Instruction::Pick(_) | Instruction::Partner(_) | Instruction::Context(_))
    }
}

/// The fate of the operands that a [`Join`] does not name one by one.
#[derive(Clone, Copy)]
pub(crate) enum JoinRest {
    /// They stay. If a variable collects them only to put them back, this is its name.
    Kept(Option<Symbol>),
    /// They go, into this register if the body needs them.
    Taken(Option<Register>),
}

/// Everything known about a functor of one arity, or about an AC operator.
#[derive(Default)]
pub(crate) struct Procedure {
    pub builtin: Option<Builtin>,
    /// The arguments from this one on are not normalised.
    pub lazy_from: Option<usize>,
    pub memo: bool,
    /// Whether a term without annotations is a normal form as soon as its arguments are.
    pub inert: bool,
    pub joins: Vec<Join>,
    /// The argument whose [`switch_key`] selects among `cases`.
    pub switch: usize,
    /// The term rules that can apply for each key, sorted by key.
    pub cases: Vec<(u32, Vec<u32>)>,
    /// The term rules for any other key.
    pub otherwise: Vec<u32>,
}

/// The key of an argument: its functor, with one more key for everything else.
#[inline]
pub(crate) fn switch_key(functor: Option<Symbol>) -> u32 {
    functor.map_or(u32::MAX, |functor| functor.0)
}

impl Procedure {
    /// The term rules that may match, in file order.
    #[inline]
    pub fn candidates(&self, arguments: &[Term], store: &Store) -> &[u32] {
        if self.cases.is_empty() {
            return &self.otherwise;
        }
        let key = switch_key(store.functor(arguments[self.switch]));
        self.cases.binary_search_by_key(&key, |case| case.0).map_or(&self.otherwise, |found| &self.cases[found].1)
    }
}

/// Procedures by functor and arity.
pub(crate) struct Procedures {
    pub all: Vec<Procedure>,
    by_symbol: Vec<SmallVec<[(u32, u32); 2]>>,
}

impl Procedures {
    /// For functors that the rules never mention.
    pub const OTHER: u32 = 0;
    pub const VARIABLES: u32 = 1;
    /// For numbers and strings, which only their annotations can make redexes.
    pub const LITERALS: u32 = 2;
    /// The arity under which an AC operator is filed.
    pub const AC: usize = u32::MAX as usize;

    pub fn new() -> Self {
        Procedures {
            all: (Self::OTHER..=Self::LITERALS).map(|_| Procedure::default()).collect(),
            by_symbol: Vec::new(),
        }
    }

    #[inline]
    pub fn find(&self, functor: Symbol, arity: usize) -> u32 {
        let arities = self.by_symbol.get(functor.index()).map_or(&[][..], SmallVec::as_slice);
        arities.iter().find(|known| known.0 as usize == arity).map_or(Self::OTHER, |known| known.1)
    }

    pub fn find_or_add(&mut self, functor: Symbol, arity: usize) -> u32 {
        if self.find(functor, arity) == Self::OTHER {
            self.by_symbol.resize_with(self.by_symbol.len().max(functor.index() + 1), SmallVec::new);
            self.by_symbol[functor.index()].push((arity as u32, self.all.len() as u32));
            self.all.push(Procedure::default());
        }
        self.find(functor, arity)
    }

    pub fn entry(&mut self, functor: Symbol, arity: usize) -> &mut Procedure {
        let index = self.find_or_add(functor, arity);
        &mut self.all[index as usize]
    }
}

/// A compiled rule set.
pub(crate) struct Code {
    pub procedures: Procedures,
    pub term_rules: Vec<TermRule>,
    pub projections: Vec<Projection>,
    /// Whether any rule has a context or propagates. If none does, conjunctions are like any other AC term.
    pub uses_context: bool,
    pub propagates: bool,
}
