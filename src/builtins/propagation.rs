//! Narrowing domains by the comparisons that hold at the root.

use rewrite_engine::{Symbol, Term, View};
use spelter_frontend::{Diagnostic, Kind};

use super::bounds::range_term;
use super::linear::scaled;
use super::{Call, Comparison, Linear, Relation, conjuncts, is_variable};
use crate::numerics::INEXACT;

/// A comparison of several variables narrows only a domain wider than this. That is where a big-M would hurt, and
/// it leaves the relaxation of a well-bounded model as its author wrote it.
const WIDE: f64 = 1000.0;

/// Sweeps alternate in direction, so a chain needs two. More are for cycles, which may never settle.
const SWEEPS: usize = 12;

/// The relative slack that keeps a rounding error from cutting off a solution.
const SLACK: f64 = 1e-9;

/// An implied bound that is this little above a whole number is above it only by the slack.
const NEGLIGIBLE: f64 = 1e-7;

/// A domain became empty.
struct Empty;

impl Call<'_> {
    /// Returns whether a solution may remain. It goes on regardless, so that no later stage misses a bound.
    pub(super) fn propagate(&mut self, constraints: Term) -> Result<bool, Diagnostic> {
        let groups = self.store.list_items(constraints).unwrap_or_else(|| vec![constraints]);
        let constraints: Vec<Term> = groups.into_iter().flat_map(|group| conjuncts(group, self.store)).collect();
        let (mut wide_rows, mut is_feasible) = (Vec::new(), true);
        for constraint in constraints {
            if self.equates_narrow_variables(constraint) {
                continue;
            }
            let Some(Comparison { left, relation }) = Comparison::of(constraint, self.store) else { continue };
            let left = left.exact(self.host, self.store.location(constraint))?;
            let is_unary = left.terms.len() == 1;
            if !is_unary && !left.terms.iter().any(|&(term, _)| self.is_wide(term)) {
                continue;
            }
            for side in self.sides(left, relation) {
                match is_unary {
                    true => is_feasible &= self.narrow(&side).is_ok(),
                    false => wide_rows.push(side),
                }
            }
        }
        Ok(self.sweep(wide_rows) && is_feasible)
    }

    /// The commonest fact that narrows nothing, told without collecting its terms.
    fn equates_narrow_variables(&mut self, constraint: Term) -> bool {
        let View::App(Symbol::EQUALS, &[left, right]) = self.store.view(constraint) else { return false };
        [left, right].into_iter().all(|side| is_variable(side, self.store) && !self.is_wide(side))
    }

    /// The expressions that a comparison makes at most 0.
    fn sides(&mut self, mut left: Linear, relation: Relation) -> Vec<Linear> {
        let negated = |mut linear: Linear| {
            linear.terms.iter_mut().for_each(|(_, factor)| *factor = -*factor);
            linear.constant = -linear.constant;
            linear
        };
        match relation {
            Relation::AtMost => vec![left],
            Relation::Equal => vec![left.clone(), negated(left)],
            Relation::Below => {
                left.constant += if left.is_integral(self.host, self.store) { 1.0 } else { 0.0 };
                vec![left]
            }
            Relation::Unequal => match left.bounds(self.host, self.store) {
                (_, 0.0) => self.sides(left, Relation::Below),
                (0.0, _) => self.sides(negated(left), Relation::Below),
                _ => Vec::new(),
            },
        }
    }

    fn sweep(&mut self, mut rows: Vec<Linear>) -> bool {
        let mut is_feasible = true;
        for _ in 0..SWEEPS {
            let mut changed = false;
            for row in &rows {
                let narrowed = self.narrow(row);
                is_feasible &= narrowed.is_ok();
                changed |= narrowed.unwrap_or(false);
            }
            if !changed {
                break;
            }
            rows.reverse();
        }
        is_feasible
    }

    fn is_wide(&mut self, term: Term) -> bool {
        is_variable(term, self.store) && {
            let (lower, upper) = self.host.evaluator.bounds(term, self.store);
            upper - lower > WIDE
        }
    }

    /// Narrows the variables of `row <= 0`, and returns whether any changed.
    fn narrow(&mut self, row: &Linear) -> Result<bool, Empty> {
        let least = |&(term, factor): &(Term, f64)| scaled(self.host.evaluator.bounds(term, self.store), factor).0;
        let least: Vec<f64> = row.terms.iter().map(least).collect();
        let open = least.iter().filter(|least| least.is_infinite()).count();
        let finite = || least.iter().filter(|least| least.is_finite());
        let (total, magnitude) = (finite().sum::<f64>(), finite().map(|least| least.abs()).sum::<f64>());
        let is_unary = row.terms.len() == 1;
        if open > 1 || !is_unary && magnitude + row.constant.abs() >= INEXACT {
            return Ok(false);
        }
        let size = 1.0 + row.constant.abs() + if is_unary { 0.0 } else { magnitude };
        let slack = if row.is_integral(self.host, self.store) { 0.0 } else { SLACK * size };
        let mut changed = false;
        for (&(term, factor), &own) in row.terms.iter().zip(&least) {
            let others = match (is_unary, open, own.is_finite()) {
                (true, ..) if is_variable(term, self.store) => 0.0,
                (false, 0, _) if self.is_wide(term) => total - own,
                (false, _, false) if self.is_wide(term) => total,
                _ => continue,
            };
            let mut most = -row.constant - others;
            // An implied bound that almost meets a vertex would trip an LP solver, so it is rounded well outwards.
            if !is_unary && self.host.evaluator.type_of(term, self.store) == Kind::Float {
                most = ((most + slack) / factor.abs() - NEGLIGIBLE).ceil() * factor.abs();
            }
            changed |= self.limit(term, factor, most, slack)?;
        }
        Ok(changed)
    }

    /// Imposes `factor * variable <= most`. It is taken to hold if it fails by no more than `slack`.
    fn limit(&mut self, variable: Term, factor: f64, most: f64, slack: f64) -> Result<bool, Empty> {
        let sign = factor.signum();
        // Mirrored where the factor is negative, so that the new bound is always the upper one.
        let (lower, upper) = scaled(self.host.evaluator.bounds(variable, self.store), sign);
        let generous = (most + slack) / factor.abs();
        let bound = match self.host.evaluator.type_of(variable, self.store) {
            Kind::Float if generous >= lower => (most / factor.abs()).max(lower),
            _ => generous.floor(),
        };
        if bound < lower {
            return Err(Empty);
        }
        if bound >= upper || bound.abs() >= INEXACT {
            return Ok(false);
        }
        let allowed = range_term(scaled((lower, bound), sign), self.store);
        match self.host.evaluator.restrict(variable, allowed, self.store) {
            Ok(false) => Err(Empty),
            narrowed => Ok(narrowed.is_ok()),
        }
    }
}
