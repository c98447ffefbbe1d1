//! Costs as whole numbers, with the error of rounding them.

use crate::Variable;
use crate::presolve::{exact_multiplier, gcd};

/// The scaled objective stays within this, well inside what [`Encoding`](super::encoding::Encoding) takes.
const REACH: f64 = (1u64 << 59) as f64;
/// Costs are not scaled beyond what makes the error this share of the largest.
const PRECISION: f64 = 1e-11;

pub(super) struct WholeCosts {
    pub terms: Vec<(usize, i64)>,
    /// The cost that one unit of `terms` stands for.
    unit: f64,
    /// No point's true cost is further than this from its scaled one.
    pub error: f64,
}

impl WholeCosts {
    pub fn new(costs: &[f64], variables: &[Variable]) -> Self {
        let size = |index: usize| variables[index].lower.abs().max(variables[index].upper.abs());
        let costs: Vec<_> =
            costs.iter().copied().enumerate().filter(|term| term.1 != 0.0 && size(term.0) > 0.0).collect();
        let reach: f64 = costs.iter().map(|&(index, cost)| cost.abs() * size(index)).sum();
        let exact = exact_multiplier(costs.iter().map(|term| term.1)).filter(|multiplier| reach * multiplier < REACH);
        let multiplier = exact.unwrap_or_else(|| {
            let largest = costs.iter().fold(0.0, |most: f64, term| most.max(term.1.abs()));
            let sizes: f64 = costs.iter().map(|term| size(term.0)).sum();
            (REACH / reach).min(sizes / (PRECISION * largest.min(1e3))).log2().floor().exp2()
        });
        let rounding =
            |&(index, cost): &(usize, f64)| (cost - (cost * multiplier).round() / multiplier).abs() * size(index);
        let error = if exact.is_some() { 0.0 } else { costs.iter().map(rounding).sum() };
        let mut terms: Vec<_> =
            costs.iter().map(|&(index, cost)| (index, (cost * multiplier).round() as i64)).collect();
        terms.retain(|term| term.1 != 0);
        let divisor = terms.iter().fold(0, |divisor, term| gcd(divisor, term.1)).max(1);
        terms.iter_mut().for_each(|term| term.1 /= divisor);
        Self { terms, unit: divisor as f64 / multiplier, error }
    }

    /// A bound on the true cost of the points whose scaled cost is at least `whole`.
    pub fn least_cost(&self, whole: i64) -> f64 {
        whole as f64 * self.unit - self.error
    }

    /// A scaled cost that no point of true cost below `cutoff` exceeds.
    pub fn ceiling(&self, cutoff: f64) -> i64 {
        let scaled = (cutoff + self.error) / self.unit;
        (scaled + 4.0 * f64::EPSILON * scaled.abs()).floor() as i64
    }
}
