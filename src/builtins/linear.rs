//! Collecting like terms.

use rewrite_engine::{Store, Symbol, Term, View};
use smallvec::SmallVec;
use spelter_frontend::{Diagnostic, Kind};

use super::{Call, ModelHost, Reply, is_variable, number, shape};
use crate::numerics::INEXACT;

/// Terms that are still to be collected, with their factors.
type Pending = SmallVec<[(Term, f64); 16]>;

/// A constant plus multiples of distinct terms, each a variable or a nonlinear expression.
#[derive(Clone, Debug, Default)]
pub(crate) struct Linear {
    pub terms: Vec<(Term, f64)>,
    pub constant: f64,
    /// Whether an integer on the way was too large to be exact.
    overflowed: bool,
}

impl Linear {
    pub fn of(expression: Term, store: &mut Store) -> Self {
        Self::of_sum(&[(expression, 1.0)], store)
    }

    fn of_sum(multiples: &[(Term, f64)], store: &mut Store) -> Self {
        let (mut linear, mut pending) = (Linear::default(), Pending::from_slice(multiples));
        while let Some((term, factor)) = pending.pop() {
            linear.add(term, factor, &mut pending, store);
        }
        linear.terms.sort_by_key(|&(term, _)| term);
        linear.terms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        linear.terms.retain(|&(_, factor)| factor != 0.0);
        linear
    }

    fn add(&mut self, term: Term, factor: f64, pending: &mut Pending, store: &mut Store) {
        if let Some(value) = number(term, store) {
            self.constant += factor * value;
            let is_integer = matches!(store.view(term), View::Int(_));
            self.overflowed |= is_integer && (factor * value).abs().max(self.constant.abs()) >= INEXACT;
            return;
        }
        match store.view(term) {
            View::Var(_) => self.terms.push((store.bare(term), factor)),
            View::App(Symbol::PLUS, operands) => pending.extend(operands.iter().map(|&operand| (operand, factor))),
            View::App(Symbol::MINUS, &[left, right]) => pending.extend([(left, factor), (right, -factor)]),
            View::App(Symbol::MINUS, &[operand]) => pending.push((operand, -factor)),
            View::App(Symbol::TIMES, _) => self.add_product(term, factor, pending, store),
            _ => self.add_other(term, factor, pending, store),
        }
    }

    fn add_other(&mut self, term: Term, factor: f64, pending: &mut Pending, store: &Store) {
        match shape(term, store) {
            Some(("int2float", &[operand])) => pending.push((operand, factor)),
            Some(("bool2int", &[operand])) if is_literal(operand, store) => pending.push((operand, factor)),
            Some(("not", &[operand])) if is_literal(operand, store) => {
                self.constant += factor;
                pending.push((operand, -factor));
            }
            Some(("/", &[left, right])) if is_divisor(right, store) => {
                pending.push((left, factor / number(right, store).unwrap_or(1.0)));
            }
            _ => self.terms.push((store.bare(term), factor)),
        }
    }

    fn add_product(&mut self, product: Term, mut factor: f64, pending: &mut Pending, store: &mut Store) {
        let operands = store.arguments(product);
        let is_number = |operand: &Term| number(*operand, store).is_some();
        factor *= operands.iter().filter_map(|&operand| number(operand, store)).product::<f64>();
        let has_integer = operands.iter().any(|&operand| matches!(store.view(operand), View::Int(_)));
        self.overflowed |= has_integer && factor.abs() >= INEXACT;
        let mut others = operands.iter().copied().filter(|operand| !is_number(operand));
        match (others.next(), others.next()) {
            (None, _) => self.constant += factor,
            (Some(only), None) => pending.push((only, factor)),
            (Some(first), Some(second)) => {
                let factors: Vec<Term> = [first, second].into_iter().chain(others).collect();
                let nonlinear = store.app(Symbol::TIMES, &factors);
                if let Some(location) = store.location(product) {
                    store.locate(nonlinear, location);
                }
                self.terms.push((nonlinear, factor));
            }
        }
    }

    /// Itself, unless its integers are too large for a solver's floats to hold exactly.
    pub fn exact(self, host: &ModelHost, at: Option<rewrite_engine::Location>) -> Result<Self, Diagnostic> {
        if !self.overflowed {
            return Ok(self);
        }
        let message = "integer overflow: a coefficient here is beyond 2^53, which no solver holds exactly";
        Err(host.diagnostic(at, message).with_help("use smaller numbers, or a coarser unit"))
    }

    pub fn is_linear(&self, store: &Store) -> bool {
        self.terms.iter().all(|&(term, _)| is_variable(term, store))
    }

    pub fn is_integral(&self, host: &mut ModelHost, store: &mut Store) -> bool {
        let mut is_whole = |term| matches!(host.evaluator.type_of(term, store), Kind::Int | Kind::Bool);
        self.constant.fract() == 0.0 && self.terms.iter().all(|&(term, factor)| factor.fract() == 0.0 && is_whole(term))
    }

    pub fn bounds(&self, host: &mut ModelHost, store: &mut Store) -> (f64, f64) {
        self.terms.iter().fold((self.constant, self.constant), |(lower, upper), &(term, factor)| {
            let (least, most) = scaled(host.evaluator.bounds(term, store), factor);
            (lower + least, upper + most)
        })
    }

    /// A term that it shares with its shifts and its negation, and the sign with which it holds that term.
    pub(super) fn direction(&self, store: &mut Store) -> Option<(Term, f64)> {
        let sign = self.terms.first()?.1.signum();
        let terms = self.terms.iter().map(|&(term, factor)| (term, factor * sign)).collect();
        Some((Linear { terms, ..Linear::default() }.to_term(store), sign))
    }

    fn to_term(&self, store: &mut Store) -> Term {
        let multiple = |&(term, factor): &(Term, f64)| match factor == 1.0 {
            true => term,
            false => {
                let factor = number_term(factor, store);
                store.app(Symbol::TIMES, &[factor, term])
            }
        };
        let mut operands: Vec<Term> = self.terms.iter().map(multiple).collect();
        if self.constant != 0.0 || operands.is_empty() {
            operands.push(number_term(self.constant, store));
        }
        store.app(Symbol::PLUS, &operands)
    }
}

/// The bounds of `factor` times a value within the given ones.
pub(super) fn scaled((lower, upper): (f64, f64), factor: f64) -> (f64, f64) {
    if factor > 0.0 { (lower * factor, upper * factor) } else { (upper * factor, lower * factor) }
}

/// An integer if the value is one, and otherwise a float.
pub(super) fn number_term(value: f64, store: &mut Store) -> Term {
    if value.fract() == 0.0 && value.abs() < INEXACT { store.int(value as i64) } else { store.float(value) }
}

fn is_literal(term: Term, store: &Store) -> bool {
    match shape(term, store) {
        Some(("not", &[operand])) => is_variable(operand, store),
        _ => is_variable(term, store) || number(term, store).is_some(),
    }
}

fn is_divisor(term: Term, store: &Store) -> bool {
    number(term, store).is_some_and(|value| value != 0.0)
}

/// Whether an expression is linear as it is written. This is quicker than collecting it.
pub(crate) fn is_linear(expression: Term, store: &Store) -> bool {
    let mut pending = SmallVec::<[Term; 16]>::from_slice(&[expression]);
    while let Some(term) = pending.pop() {
        let is_unknown = |operand: &&Term| number(**operand, store).is_none();
        match shape(term, store) {
            None | Some(("true" | "false", [])) => {}
            Some(("+" | "-" | "int2float", operands)) => pending.extend_from_slice(operands),
            Some(("bool2int", &[operand])) if is_literal(operand, store) => {}
            Some(("/", &[left, right])) if is_divisor(right, store) => pending.push(left),
            Some(("*", operands)) if operands.iter().filter(is_unknown).count() <= 1 => {
                pending.extend_from_slice(operands)
            }
            Some(_) => return false,
        }
    }
    true
}

pub(super) fn is_row(constraint: Term, store: &Store) -> bool {
    matches!(shape(constraint, store), Some(("<=" | ">=" | "=", &[left, right])) if is_linear(left, store) && is_linear(right, store))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    AtMost,
    Below,
    Equal,
    Unequal,
}

/// How a collected expression compares with 0.
#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub left: Linear,
    pub relation: Relation,
}

impl Comparison {
    pub fn of(constraint: Term, store: &mut Store) -> Option<Self> {
        let (name, &[left, right]) = shape(constraint, store)? else { return None };
        let (relation, sign) = match name {
            "<=" => (Relation::AtMost, 1.0),
            ">=" => (Relation::AtMost, -1.0),
            "<" => (Relation::Below, 1.0),
            ">" => (Relation::Below, -1.0),
            "=" => (Relation::Equal, 1.0),
            "!=" => (Relation::Unequal, 1.0),
            _ => return None,
        };
        Some(Comparison { left: Linear::of_sum(&[(left, sign), (right, -sign)], store), relation })
    }

    /// Its truth, if the same for every value of the left side within `bounds`.
    pub fn decided(&self, (lower, upper): (f64, f64)) -> Option<bool> {
        let (always_zero, never_zero) = (lower == 0.0 && upper == 0.0, lower > 0.0 || upper < 0.0);
        let (holds, fails) = match self.relation {
            Relation::AtMost => (upper <= 0.0, lower > 0.0),
            Relation::Below => (upper < 0.0, lower >= 0.0),
            Relation::Equal => (always_zero, never_zero),
            Relation::Unequal => (never_zero, always_zero),
        };
        (holds || fails).then_some(holds)
    }

    /// Whether all its coefficients are negative, so that it reads better the other way round.
    pub fn is_backwards(&self) -> bool {
        !self.left.terms.is_empty() && self.left.terms.iter().all(|&(_, factor)| factor < 0.0)
    }
}

impl Call<'_> {
    pub(super) fn collect(&mut self, expression: Term) -> Result<Linear, Diagnostic> {
        Linear::of(expression, self.store).exact(self.host, self.at)
    }

    pub(super) fn split(&mut self, expression: Term) -> Reply {
        let mut linear = self.collect(expression)?;
        let store = &mut *self.store;
        let nonlinear: Vec<_> = linear.terms.extract_if(.., |&mut (term, _)| !is_variable(term, store)).collect();
        let pair = |(term, factor)| {
            let factor = number_term(factor, store);
            store.call("term", &[factor, term])
        };
        let others: Vec<Term> = nonlinear.into_iter().map(pair).collect();
        let parts = [linear.to_term(store), store.list(&others)];
        Ok(Some(store.call("split", &parts)))
    }

    pub(super) fn affine(&mut self, expression: Term) -> Reply {
        let linear = self.collect(expression)?;
        let &[(variable, factor)] = linear.terms.as_slice() else { return Ok(None) };
        if !is_variable(variable, self.store) || !linear.is_integral(self.host, self.store) {
            return Ok(None);
        }
        let parts = [number_term(factor, self.store), variable, number_term(linear.constant, self.store)];
        Ok(Some(self.store.call("affine", &parts)))
    }

    pub(super) fn row(&mut self, constraint: Term) -> Reply {
        let Some(comparison) = Comparison::of(constraint, self.store) else { return Ok(None) };
        let (backwards, relation) = (comparison.is_backwards(), comparison.relation);
        let mut left = comparison.left.exact(self.host, self.at)?;
        let sign = if backwards { -1.0 } else { 1.0 };
        left.terms.iter_mut().for_each(|(_, factor)| *factor *= sign);
        let right = number_term(-sign * std::mem::take(&mut left.constant), self.store);
        let name = match (relation, backwards) {
            (Relation::AtMost, false) => "<=",
            (Relation::AtMost, true) => ">=",
            (Relation::Below, false) => "<",
            (Relation::Below, true) => ">",
            (Relation::Equal, _) => "=",
            (Relation::Unequal, _) => "!=",
        };
        let left = left.to_term(self.store);
        Ok(Some(self.store.call(name, &[left, right])))
    }
}
