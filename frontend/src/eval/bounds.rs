//! Bounds and domains of ground terms, by interval arithmetic.

use rewrite_engine::{Store, Term, View};
use rustc_hash::FxHashMap;

use super::interval::{self, Interval, UNBOUNDED};
use super::op::{Op, items_of};
use super::set::IntSet;
use super::value::{Kind, Value};
use super::variables::Role;
use super::{Evaluator, deep};

/// Bounds that took fewer visits than this are found again rather than stored.
const WORTH_KEEPING: usize = 12;

/// What is known of compound terms. It is dropped when a domain narrows.
#[derive(Default)]
pub(crate) struct BoundsCache {
    bounds: FxHashMap<Term, Interval>,
    members: FxHashMap<Term, IntSet>,
    visits: usize,
}

impl Evaluator {
    /// A lower and an upper bound of a ground number, infinite where there is none.
    ///
    /// A Boolean is a number in `0..1`. The bounds of an array hold for each element. An access to a declared array
    /// need not be ground.
    pub fn bounds(&mut self, term: Term, store: &Store) -> (f64, f64) {
        self.cache.visits += 1;
        match store.view(term) {
            View::Int(value) => interval::widened((value as f64, value as f64)),
            View::Float(value) => (value, value),
            View::Str(_) => UNBOUNDED,
            View::Var(_) => self.bounds_of_variable(term, store),
            View::App(..) => {
                if let Some(&known) = self.cache.bounds.get(&term) {
                    return known;
                }
                let before = self.cache.visits;
                let bounds = deep(|| self.bounds_of_call(term, store));
                if self.cache.visits - before >= WORTH_KEEPING {
                    self.cache.bounds.insert(term, bounds);
                    self.cache.visits = before;
                }
                bounds
            }
        }
    }

    fn bounds_of_variable(&self, variable: Term, store: &Store) -> Interval {
        if let Some((_, domain)) = self.variables.domain(variable, store) {
            return domain.bounds();
        }
        let number = |value: &Value| value.as_float().map_or(UNBOUNDED, |value| interval::widened((value, value)));
        match self.variables.role(variable, store) {
            Role::Declared(number) => self.variables.declaration(number).declared.domain.bounds(),
            Role::Parameter(place) => self.parameters[place as usize].as_ref().map_or(UNBOUNDED, number),
            _ => UNBOUNDED,
        }
    }

    fn fold_bounds(
        &mut self,
        terms: &[Term],
        store: &Store,
        step: impl Fn(Interval, Interval) -> Interval,
    ) -> Interval {
        terms.iter().map(|&term| self.bounds(term, store)).reduce(step).unwrap_or(UNBOUNDED)
    }

    fn bounds_of_call(&mut self, term: Term, store: &Store) -> Interval {
        match self.vocabulary.split(term, store) {
            (Op::True, _) => (1.0, 1.0),
            (Op::False, _) => (0.0, 0.0),
            (Op::Plus, operands) => self.fold_bounds(operands, store, interval::add),
            (Op::Times, &[a, b]) if a == b => interval::power(self.bounds(a, store), (2.0, 2.0), true),
            (Op::Times, operands) => self.fold_bounds(operands, store, interval::multiply),
            (Op::Minus, &[a]) => interval::negate(self.bounds(a, store)),
            (Op::Minus, operands) => self.fold_bounds(operands, store, |a, b| interval::add(a, interval::negate(b))),
            (Op::Divide, operands) => self.fold_bounds(operands, store, interval::divide),
            (Op::Div, operands) => self.fold_bounds(operands, store, interval::quotient),
            (Op::Mod, operands) => self.fold_bounds(operands, store, interval::remainder),
            (Op::Pow, operands) => {
                let integral = self.facts(term, store).kind == Kind::Int;
                self.fold_bounds(operands, store, |base, exponent| interval::power(base, exponent, integral))
            }
            (Op::Abs, &[a]) => interval::absolute(self.bounds(a, store)),
            (Op::BoolToInt, &[a]) => {
                let (low, high) = self.bounds(a, store);
                (low.max(0.0), high.min(1.0))
            }
            (Op::IntToFloat | Op::Access, &[a, ..]) => self.bounds(a, store),
            (op @ (Op::Min | Op::Max | Op::Sum), arguments) => self.bounds_of_aggregate(op, arguments, store),
            (Op::If | Op::Array, [_, parts @ ..]) => self.fold_bounds(parts, store, interval::hull),
            (Op::Cons, _) => self.fold_bounds(&items_of(term, store), store, interval::hull),
            (Op::Element, &[index, table]) => self.bounds_of_element(index, table, store),
            (Op::Card, &[set]) => {
                let possible = self.possible_members(set, store);
                (0.0, if possible.is_finite() { possible.len() as f64 } else { f64::INFINITY })
            }
            (op, _) if op.is_boolean() || self.facts(term, store).kind == Kind::Bool => (0.0, 1.0),
            _ => UNBOUNDED,
        }
    }

    /// The elements of an `array` term or a list.
    pub(crate) fn listed<'s>(&self, array: Term, store: &'s Store) -> Option<std::borrow::Cow<'s, [Term]>> {
        match self.vocabulary.split(array, store) {
            (Op::Array, [_, elements @ ..]) => Some(elements.into()),
            _ => store.list_items(array).map(Into::into),
        }
    }

    fn bounds_of_aggregate(&mut self, op: Op, arguments: &[Term], store: &Store) -> Interval {
        let operands = if let [array] = arguments { self.listed(*array, store) } else { Some(arguments.into()) };
        self.fold_bounds(&operands.unwrap_or_default(), store, |a, b| match op {
            Op::Min => (a.0.min(b.0), a.1.min(b.1)),
            Op::Max => (a.0.max(b.0), a.1.max(b.1)),
            _ => interval::add(a, b),
        })
    }

    /// The positions, from 0, that the index of an `element` can take.
    fn reachable(&mut self, index: Term, length: usize, store: &Store) -> std::ops::Range<usize> {
        let (low, high) = self.bounds(index, store);
        let [low, high] = [low, high].map(|end| (end as usize).max(1).min(length));
        low.min(high).saturating_sub(1)..high
    }

    fn bounds_of_element(&mut self, index: Term, table: Term, store: &Store) -> Interval {
        let elements = self.listed(table, store).unwrap_or_default();
        let reachable = self.reachable(index, elements.len(), store);
        if reachable.len() == elements.len() {
            return self.bounds(table, store);
        }
        self.fold_bounds(&elements[reachable], store, interval::hull)
    }

    /// The values that a ground integer may take. It has gaps only for variables, and for choices among them.
    pub(crate) fn integer_domain(&mut self, term: Term, store: &Store) -> IntSet {
        if let Some(domain) = self.variables.domain(term, store).and_then(|(_, domain)| domain.ints()) {
            return domain.clone();
        }
        match (store.view(term), self.vocabulary.split(term, store).0) {
            (View::Int(value), _) => IntSet::range(value, value),
            (_, Op::If | Op::Element) => self.union_of_choices(term, store, Self::integer_domain),
            _ => IntSet::within(self.bounds(term, store)),
        }
    }

    fn union_of_choices(&mut self, term: Term, store: &Store, of: fn(&mut Self, Term, &Store) -> IntSet) -> IntSet {
        let (key, choices) = match self.vocabulary.split(term, store) {
            (Op::Element, &[index, table]) => {
                let Some(elements) = self.listed(table, store) else { return IntSet::all() };
                let reachable = self.reachable(index, elements.len(), store);
                if reachable.len() == elements.len() {
                    (table, elements)
                } else {
                    (term, elements[reachable].to_vec().into())
                }
            }
            (Op::If, [_, branches @ ..]) => (term, branches.into()),
            (_, operands) => (term, operands.into()),
        };
        if let Some(known) = self.cache.members.get(&key) {
            return known.clone();
        }
        let mut ranges = Vec::new();
        deep(|| choices.iter().for_each(|&choice| ranges.extend_from_slice(of(self, choice, store).ranges())));
        self.cache.members.entry(key).or_insert(IntSet::of_ranges(ranges)).clone()
    }

    /// The integers that a ground set may hold.
    pub(crate) fn possible_members(&mut self, set: Term, store: &Store) -> IntSet {
        match self.vocabulary.split(set, store) {
            (Op::Range, &[low, high]) => {
                let (low, high) = (self.integer_domain(low, store).min(), self.integer_domain(high, store).max());
                low.zip(high).map_or_else(IntSet::default, |(low, high)| IntSet::range(low, high))
            }
            (Op::Set, _) => {
                self.union_of_choices(set, store, |this, member, store| match this.vocabulary.split(member, store).0 {
                    Op::Range => this.possible_members(member, store),
                    _ => this.integer_domain(member, store),
                })
            }
            (Op::Union | Op::SymDiff | Op::If | Op::Element, _) => {
                self.union_of_choices(set, store, Self::possible_members)
            }
            (Op::Intersect, &[a, b]) => {
                deep(|| self.possible_members(a, store).intersect(&self.possible_members(b, store)))
            }
            (Op::Diff, &[a, b]) => deep(|| {
                let certain =
                    if self.facts(b, store).is_fixed { self.possible_members(b, store) } else { IntSet::default() };
                self.possible_members(a, store).diff(&certain)
            }),
            _ => self
                .variables
                .domain(set, store)
                .and_then(|(_, domain)| domain.ints().cloned())
                .unwrap_or_else(IntSet::all),
        }
    }
}
