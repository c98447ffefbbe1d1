//! Estimates the size of a constraint without unrolling it, and lists the decision variables that it uses.
//!
//! Each loop is entered once, with its variable at the middle of its set, and counts as often as the set has members.
//! A `where` is taken to pass half of them.

use std::ops::Add;

use rewrite_engine::{Store, Symbol, Term, View};
use rustc_hash::FxHashMap;
use spelter_frontend::Evaluator;

use crate::builtins::{deep, owned_shape};

/// Calls are followed this many times in one constraint, and after that count as opaque.
const MOST_CALLS: usize = 200;

/// Functors that keep a row linear, with coefficients 1 and -1.
const COUNTING: [&str; 18] = [
    "+",
    "-",
    "sum",
    "=",
    "<",
    "<=",
    ">",
    ">=",
    "bool2int",
    "int2float",
    "card",
    "array",
    "array1d",
    "array2d",
    "++",
    "row",
    "col",
    "in",
];

/// About how large a term is once unrolled.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub rows: f64,
    /// Occurrences of decision variables.
    pub entries: f64,
    /// Whether some variable has a coefficient.
    pub weighted: bool,
    pub non_linear: bool,
}

impl Add for Size {
    type Output = Size;

    fn add(self, other: Size) -> Size {
        Size {
            rows: self.rows + other.rows,
            entries: self.entries + other.entries,
            weighted: self.weighted || other.weighted,
            non_linear: self.non_linear || other.non_linear,
        }
    }
}

/// A decision variable, with its indices. It has none if it is a scalar, or an array used whole.
pub(super) type Use = (Term, Vec<Term>);

pub(super) struct Survey<'a> {
    pub store: &'a mut Store,
    pub evaluator: &'a mut Evaluator,
    /// The size of each dimension of each decision variable.
    pub dimensions: FxHashMap<Term, Vec<f64>>,
    /// A value for each loop variable and local name in scope.
    samples: FxHashMap<Term, Term>,
    /// Local names that stand for another variable.
    aliases: FxHashMap<Term, Term>,
    uses: Vec<Use>,
    calls: usize,
}

impl<'a> Survey<'a> {
    pub fn new(store: &'a mut Store, evaluator: &'a mut Evaluator) -> Self {
        let (dimensions, samples, aliases, uses) = Default::default();
        Survey { store, evaluator, dimensions, samples, aliases, uses, calls: 0 }
    }

    /// The name of the functor, or "", and the arguments.
    pub fn parts(&self, term: Term) -> (String, Vec<Term>) {
        owned_shape(term, self.store)
    }

    pub fn items(&self, list: Term) -> Vec<Term> {
        self.store.list_items(list).unwrap_or_default()
    }

    /// The size of a whole constraint, and its uses.
    pub fn constraint(&mut self, term: Term) -> (Size, Vec<Use>) {
        self.calls = 0;
        (self.walk(term, true), std::mem::take(&mut self.uses))
    }

    /// `root` says that the term is a constraint by itself.
    fn walk(&mut self, term: Term, root: bool) -> Size {
        deep(|| self.visit(self.resolve(term), root))
    }

    fn resolve(&self, term: Term) -> Term {
        let bare = self.store.bare(term);
        self.aliases.get(&bare).copied().unwrap_or(bare)
    }

    fn visit(&mut self, term: Term, root: bool) -> Size {
        if self.evaluator.is_fixed(term, self.store) {
            return Size::default();
        }
        let (name, arguments) = self.parts(term);
        let mut size = match (name.as_str(), &arguments[..]) {
            ("forall", &[loop_]) if root => return self.walk(loop_, true),
            ("/\\" | "constraint", _) if root => return self.all(&arguments, true),
            ("comprehension", &[body, generators]) => {
                let count: f64 = self.items(generators).into_iter().map(|generator| self.enter(generator)).product();
                let each = self.walk(body, root);
                return Size { rows: each.rows * count, entries: each.entries * count, ..each };
            }
            ("let", &[items, body]) => {
                let declared =
                    self.items(items).into_iter().map(|item| self.declare(item)).fold(Size::default(), Add::add);
                return declared + self.walk(body, root);
            }
            ("if" | "->", [test, rest @ ..]) if self.evaluator.is_fixed(*test, self.store) => {
                return self.all(rest, root);
            }
            ("apply", &[_, given]) => match self.body_of(term) {
                Some(body) => return self.walk(body, root),
                None => Size { non_linear: true, ..self.all(&self.items(given), false) },
            },
            ("[]", [array, indices @ ..]) => self.access(*array, indices),
            ("", _) => self.access(term, &[]),
            ("*" | "/" | "sum_set", _) => {
                let open = arguments.iter().filter(|&&factor| !self.evaluator.is_fixed(factor, self.store)).count();
                self.all(&arguments, false) + Size { weighted: true, non_linear: open > 1, ..Size::default() }
            }
            _ => {
                // A global constraint is as linear as its definition.
                if let Some(body) = root.then(|| self.body_of(term)).flatten() {
                    return self.walk(body, root);
                }
                let non_linear = !COUNTING.contains(&name.as_str()) && self.store.functor(term) != Some(Symbol::CONS);
                self.all(&arguments, false) + Size { non_linear, ..Size::default() }
            }
        };
        size.rows += f64::from(u8::from(root));
        size
    }

    fn all(&mut self, terms: &[Term], root: bool) -> Size {
        terms.iter().map(|&term| self.walk(term, root)).fold(Size::default(), Add::add)
    }

    fn body_of(&mut self, call: Term) -> Option<Term> {
        let body = (self.calls < MOST_CALLS).then(|| self.evaluator.definition(call, self.store))??;
        self.calls += 1;
        Some(body)
    }

    fn access(&mut self, array: Term, indices: &[Term]) -> Size {
        let array = self.resolve(array);
        let chosen = self.all(indices, false);
        let mut size = Size { non_linear: chosen.entries > 0.0, ..chosen };
        let Some(dimensions) = self.dimensions.get(&array) else {
            if !matches!(self.store.view(array), View::Var(_)) {
                // One element of an array that is built on the spot.
                let built = self.walk(array, false);
                size = size + Size { entries: 0.0, rows: 0.0, ..built };
            }
            return Size { entries: size.entries + 1.0, ..size };
        };
        let kept = |at: usize| indices.get(at).is_none_or(|&index| self.parts(index).0 == "slice");
        size.entries +=
            dimensions.iter().enumerate().filter(|(at, _)| kept(*at)).map(|(_, size)| size).product::<f64>();
        self.uses.push((array, indices.iter().map(|&index| self.resolve(index)).collect()));
        size
    }

    /// An item of a `let`.
    fn declare(&mut self, item: Term) -> Size {
        match (self.parts(item).0.as_str(), self.store.arguments(item)) {
            ("=", &[name, value]) => {
                let value = self.resolve(value);
                let sample = self.sampled(value);
                self.samples.insert(name, sample);
                if !matches!(self.store.view(value), View::Var(_)) {
                    return self.walk(value, false);
                }
                self.aliases.insert(name, value);
                Size::default()
            }
            ("constraint", &[constraint]) => self.walk(constraint, true),
            _ => Size::default(),
        }
    }

    /// Binds a generator's variable to a sample, and returns how many values it takes.
    fn enter(&mut self, generator: Term) -> f64 {
        match (self.parts(generator).0.as_str(), self.store.arguments(generator)) {
            ("in", &[_, source]) if !self.evaluator.is_fixed(source, self.store) => self.walk(source, false).entries,
            ("in", &[variable, set]) => {
                let (count, middle) = self.members(set);
                self.samples.extend(middle.map(|middle| (variable, middle)));
                count
            }
            ("=", _) => {
                self.declare(generator);
                1.0
            }
            ("where", _) => 0.5,
            _ => 1.0,
        }
    }

    /// The size of a fixed set or array, and a member near its middle. What cannot be evaluated has one member.
    pub fn members(&mut self, set: Term) -> (f64, Option<Term>) {
        let sampled = self.sampled(set);
        self.evaluator.ground(sampled, self.store).map_or((1.0, None), |value| self.members_of_value(value))
    }

    fn members_of_value(&mut self, value: Term) -> (f64, Option<Term>) {
        let (name, arguments) = self.parts(value);
        match (name.as_str(), &arguments[..]) {
            ("..", &[low, high]) => match (self.store.view(low), self.store.view(high)) {
                (View::Int(low), View::Int(high)) => {
                    ((high as f64 - low as f64 + 1.0).max(0.0), Some(self.store.int(low.midpoint(high))))
                }
                _ => (1.0, None),
            },
            ("set", _) => {
                let pieces: Vec<_> = arguments.iter().map(|&piece| self.members_of_value(piece)).collect();
                (pieces.iter().map(|piece| piece.0).sum(), pieces.get(pieces.len() / 2).and_then(|piece| piece.1))
            }
            ("array", [_, elements @ ..]) => (elements.len() as f64, elements.get(elements.len() / 2).copied()),
            _ => (1.0, Some(value)),
        }
    }

    fn sampled(&mut self, term: Term) -> Term {
        let samples: Vec<(Term, Term)> = self.samples.iter().map(|(&variable, &value)| (variable, value)).collect();
        self.store.substitute(term, &samples)
    }
}
