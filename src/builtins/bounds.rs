//! What the domains of the variables say about an expression.

use rewrite_engine::{Store, Term};
use spelter_frontend::{Diagnostic, Kind, Origin};

use super::linear::{number_term, scaled};
use super::{Call, Comparison, Linear, Relation, Reply, is_variable, number, shape, truth, walk};

/// The ranges of a constant set of numbers, in order. Their ends may be infinite.
pub(crate) fn ranges(set: Term, store: &Store) -> Option<Vec<(f64, f64)>> {
    let range = |term| match shape(term, store) {
        Some(("..", &[low, high])) => Some((number(low, store)?, number(high, store)?)),
        _ => number(term, store).map(|value| (value, value)),
    };
    let mut ranges = match shape(set, store)? {
        ("..", _) => vec![range(set)?],
        ("set", members) => members.iter().map(|&member| range(member)).collect::<Option<_>>()?,
        _ => return None,
    };
    ranges.retain(|(low, high)| low <= high);
    Some(ranges)
}

pub(super) fn range_term((low, high): (f64, f64), store: &mut Store) -> Term {
    let ends = [number_term(low, store), number_term(high, store)];
    store.call("..", &ends)
}

impl Call<'_> {
    pub(super) fn bounds(&mut self, expression: Term) -> Result<(f64, f64), Diagnostic> {
        if is_variable(expression, self.store) {
            return Ok(self.host.evaluator.bounds(expression, self.store));
        }
        match ranges(expression, self.store).as_deref() {
            Some([]) => Ok((f64::INFINITY, f64::NEG_INFINITY)),
            Some(ranges) => Ok((ranges[0].0, ranges[ranges.len() - 1].1)),
            None => Ok(self.collect(expression)?.bounds(self.host, self.store)),
        }
    }

    pub(super) fn bound(&mut self, expression: Term, end: fn((f64, f64)) -> f64) -> Reply {
        let value = end(self.bounds(expression)?);
        Ok(Some(number_term(value, self.store)))
    }

    pub(super) fn ranges(&mut self, set: Term) -> Option<Term> {
        let ranges: Vec<Term> =
            ranges(set, self.store)?.into_iter().map(|range| range_term(range, self.store)).collect();
        Some(self.store.list(&ranges))
    }

    pub(super) fn domain(&mut self, expression: Term) -> Reply {
        let kind = self.host.evaluator.type_of(expression, self.store);
        if kind == Kind::Set || kind == Kind::Int && is_variable(expression, self.store) {
            return Ok(Some(self.host.evaluator.domain(expression, self.store)));
        }
        let bounds = self.bounds(expression)?;
        Ok(Some(range_term(bounds, self.store)))
    }

    fn values(&mut self, expression: Term) -> Result<Vec<(f64, f64)>, Diagnostic> {
        Ok(self.domain(expression)?.and_then(|domain| ranges(domain, self.store)).unwrap_or_default())
    }

    pub(super) fn may_equal(&mut self, expression: Term, value: Term) -> Reply {
        let Some(value) = number(value, self.store) else { return Ok(None) };
        truth(self.values(expression)?.iter().any(|&(low, high)| low <= value && value <= high))
    }

    /// The truth of a comparison or a literal, if the domains alone decide it.
    pub(super) fn decided(&mut self, constraint: Term) -> Result<Option<bool>, Diagnostic> {
        match shape(constraint, self.store) {
            Some(("not", &[inner])) => Ok(self.decided(inner)?.map(|truth| !truth)),
            Some(("in", &[expression, set])) => self.decided_membership(expression, set),
            None | Some(("true" | "false", [])) => {
                let (lower, upper) = self.bounds(constraint)?;
                Ok((lower == upper).then_some(lower == 1.0))
            }
            Some(_) => {
                let Some(Comparison { left, relation }) = Comparison::of(constraint, self.store) else {
                    return Ok(None);
                };
                let comparison = Comparison { left: left.exact(self.host, self.at)?, relation };
                let decided = comparison.decided(comparison.left.bounds(self.host, self.store));
                // With floats, a bound may miss by a rounding error that the solver and the check both allow.
                let refutes_equality = decided == Some(relation == Relation::Unequal);
                let is_doubtful = refutes_equality && !comparison.left.is_integral(self.host, self.store);
                Ok(decided.filter(|_| !is_doubtful))
            }
        }
    }

    fn decided_membership(&mut self, expression: Term, set: Term) -> Result<Option<bool>, Diagnostic> {
        let Some(allowed) = ranges(set, self.store) else { return Ok(None) };
        let values = self.values(expression)?;
        let inside = values.iter().all(|range| allowed.iter().any(|&(low, high)| low <= range.0 && range.1 <= high));
        let outside = values.iter().all(|range| allowed.iter().all(|&(low, high)| range.1 < low || high < range.0));
        Ok((inside || outside).then_some(inside))
    }

    pub(super) fn unbounded(&mut self, expression: Term) -> Reply {
        let Linear { terms, .. } = self.collect(expression)?;
        let mut is_open = |&(term, factor): &(Term, f64)| {
            scaled(self.host.evaluator.bounds(term, self.store), factor).1.is_infinite()
        };
        let culprit = terms.into_iter().find(|term| is_open(term));
        Ok(culprit.map(|(term, _)| self.unbounded_within(term)))
    }

    /// Follows introduced variables back to one that the model declares.
    fn unbounded_within(&mut self, term: Term) -> Term {
        let is_introduced = |call: &mut Self| call.host.evaluator.origin(term, call.store) == Origin::Introduced;
        if is_variable(term, self.store) {
            let source = self.host.stands_for.get(&term).copied().filter(|_| is_introduced(self));
            return source.map_or(term, |source| self.unbounded_within(source));
        }
        let mut variables = Vec::new();
        walk(term, self.store, |part| {
            variables.extend(is_variable(part, self.store).then_some(part));
            true
        });
        let mut is_open = |variable| {
            let (lower, upper) = self.host.evaluator.bounds(variable, self.store);
            (upper - lower).is_infinite()
        };
        variables.into_iter().find(|&variable| is_open(variable)).map_or(term, |open| self.unbounded_within(open))
    }
}
