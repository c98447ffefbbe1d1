//! Bounds for variables that have none, from constraints that are no comparisons.

use rewrite_engine::Term;
use rustc_hash::FxHashMap;
use spelter_frontend::Diagnostic;

use super::bounds::range_term;
use super::linear::scaled;
use super::{Call, Comparison, Linear, Relation, Reply, deep, elements, is_variable, ranges, shape, truth};

type Interval = (f64, f64);

/// What a constraint says of the variables that lack a bound.
type Implied = FxHashMap<Term, Interval>;

const ANY: Interval = (f64::NEG_INFINITY, f64::INFINITY);

fn intersect(implied: &mut Implied, variable: Term, (lower, upper): Interval) {
    let known = implied.entry(variable).or_insert(ANY);
    *known = (known.0.max(lower), known.1.min(upper));
}

fn hull(one: Implied, other: Implied) -> Implied {
    let both = |(variable, a): (Term, Interval)| other.get(&variable).map(|b| (variable, (a.0.min(b.0), a.1.max(b.1))));
    one.into_iter().filter_map(both).collect()
}

impl Call<'_> {
    /// Whether each variable in a term has both its bounds.
    pub(super) fn is_bounded(&mut self, term: Term) -> bool {
        if self.store.functor(term).is_none() {
            return !is_variable(term, self.store) || !self.host.lacks_bound(term, self.store);
        }
        if self.host.bounded.contains(&term) {
            return true;
        }
        let mut positions = 0..self.store.arguments(term).len();
        let is_bounded = deep(|| positions.all(|position| self.is_bounded(self.store.arguments(term)[position])));
        self.host.bounded.extend(is_bounded.then_some(term));
        is_bounded
    }

    /// The comparisons with numbers that a constraint implies for those of its variables that lack a bound.
    pub(super) fn implied_bounds(&mut self, constraint: Term) -> Reply {
        let mut implied: Vec<_> = self.implied(constraint, &mut FxHashMap::default())?.into_iter().collect();
        implied.sort_by_key(|&(variable, _)| variable);
        let mut comparisons = vec![Term::TRUE];
        for (variable, (lower, upper)) in implied {
            for (relation, bound) in [(">=", lower), ("<=", upper)].into_iter().filter(|side| side.1.is_finite()) {
                let bound = super::linear::number_term(bound, self.store);
                comparisons.push(self.store.call(relation, &[variable, bound]));
            }
        }
        Ok(Some(self.store.call("/\\", &comparisons)))
    }

    fn implied(&mut self, constraint: Term, done: &mut FxHashMap<Term, Implied>) -> Result<Implied, Diagnostic> {
        if let Some(known) = done.get(&constraint) {
            return Ok(known.clone());
        }
        let (name, parts) = shape(constraint, self.store).unwrap_or_default();
        let (name, parts, mut implied) = (name.to_owned(), parts.to_vec(), Implied::default());
        match (name.as_str(), parts.as_slice()) {
            ("/\\", conjuncts) => {
                for &conjunct in conjuncts {
                    let own = deep(|| self.implied(conjunct, done))?;
                    own.into_iter().for_each(|(variable, bounds)| intersect(&mut implied, variable, bounds));
                }
            }
            ("\\/", choices) | ("if", [_, choices @ ..]) => {
                let each = choices.iter().map(|&choice| deep(|| self.implied(choice, done)));
                implied = each.collect::<Result<Vec<_>, _>>()?.into_iter().reduce(hull).unwrap_or_default();
            }
            ("in", &[member, set]) if ranges(set, self.store).is_some_and(|ranges| !ranges.is_empty()) => {
                let (member, bounds) = (self.collect(member)?, self.bounds(set)?);
                self.confine(&member, bounds, &mut implied)?;
            }
            _ => match Comparison::of(constraint, self.store) {
                None | Some(Comparison { relation: Relation::Unequal, .. }) => {}
                Some(Comparison { left, relation }) => {
                    let lower = if relation == Relation::Equal { 0.0 } else { f64::NEG_INFINITY };
                    self.confine(&left.exact(self.host, self.at)?, (lower, 0.0), &mut implied)?;
                }
            },
        }
        done.insert(constraint, implied.clone());
        Ok(implied)
    }

    /// Follows the bounds of a sum down to its one operand that lacks a bound, if it has just one.
    fn confine(&mut self, sum: &Linear, (lower, upper): Interval, implied: &mut Implied) -> Result<(), Diagnostic> {
        let mut rest = sum.clone();
        let open: Vec<_> = rest.terms.extract_if(.., |(term, _)| self.host.lacks_bound(*term, self.store)).collect();
        let &[(term, factor)] = open.as_slice() else { return Ok(()) };
        let (least, most) = rest.bounds(self.host, self.store);
        let (lower, upper) = scaled((lower - most, upper - least), 1.0 / factor);
        // Rounding must not cut off a value.
        let slack = |bound: f64| if factor.abs() == 1.0 && bound.fract() == 0.0 { 0.0 } else { 1e-9 * bound.abs() };
        let (lower, upper) = (lower - slack(lower), upper + slack(upper));
        let (operands, bounds) = match shape(term, self.store) {
            None => {
                intersect(implied, term, (lower, upper));
                return Ok(());
            }
            Some(("abs", &[operand])) => (vec![operand], (-upper, upper)),
            Some(("*", &[one, other])) if one == other => (vec![one], scaled((-1.0, 1.0), upper.abs().sqrt().ceil())),
            Some(("max", &[array])) => (elements(array, self.store).unwrap_or_default(), (ANY.0, upper)),
            Some(("min", &[array])) => (elements(array, self.store).unwrap_or_default(), (lower, ANY.1)),
            Some(_) => return Ok(()),
        };
        operands.into_iter().try_for_each(|operand| {
            let operand = self.collect(operand)?;
            deep(|| self.confine(&operand, bounds, implied))
        })
    }

    /// Notes that an expression lies within the ends of a set in every solution.
    pub(super) fn assume(&mut self, expression: Term, set: Term) -> Reply {
        let (linear, (lower, upper)) = (self.collect(expression)?, self.bounds(set)?);
        if let Some((key, factor)) = linear.direction(self.store).filter(|(key, _)| !is_variable(*key, self.store)) {
            let bounds = scaled((lower - linear.constant, upper - linear.constant), 1.0 / factor);
            intersect(&mut self.host.assumed, key, bounds);
        }
        truth(true)
    }

    /// The range of an integer expression in a solution, by its operands and by what has been assumed.
    pub(super) fn assumed_range(&mut self, linear: &Linear) -> Term {
        let (lower, upper) = linear.bounds(self.host, self.store);
        let direction = if self.host.assumed.is_empty() { None } else { linear.direction(self.store) };
        let assumed = direction.and_then(|(key, factor)| Some(scaled(*self.host.assumed.get(&key)?, factor)));
        let narrowed = assumed.map(|(low, high)| (lower.max(low + linear.constant), upper.min(high + linear.constant)));
        range_term(narrowed.filter(|(low, high)| low <= high).unwrap_or((lower, upper)), self.store)
    }
}
