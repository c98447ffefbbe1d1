//! Splits a block on its set-up variable, so that the structured pricers need not know of one.
//!
//! With `open` fixed, `load <= 10 * open` is a plain knapsack row and `x <= open` is a bound. Each value of the
//! variable gives a simplified part with a pricer of its own, and a request goes to both.

use super::{cost_of, keeps_pair, sparse};
use crate::presolve::simplify;
use crate::{Effort, Fault, Part, Priced, Pricer, PricingRequest, Refusal, Terms};

/// How many variables are tried as the set-up variable.
const CANDIDATES: usize = 3;

/// Builds a pricer for a simplified part. Its requests will be within that part's bounds.
pub(super) type Recogniser<'a> = &'a dyn Fn(&Part) -> Result<Box<dyn Pricer>, Refusal>;

/// Prices the union of a few parts over the same variables.
pub(super) struct Cases {
    cases: Vec<Case>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

struct Case {
    lower: Vec<f64>,
    upper: Vec<f64>,
    pricer: Box<dyn Pricer>,
}

impl Case {
    /// Sets `lower` and `upper` to the request's bounds within this case. Says whether anything is left.
    fn narrow(&self, request: &PricingRequest, lower: &mut Vec<f64>, upper: &mut Vec<f64>) -> bool {
        lower.clear();
        lower.extend(request.lower.iter().zip(&self.lower).map(|(&asked, &own)| if asked > own { asked } else { own }));
        upper.clear();
        upper.extend(request.upper.iter().zip(&self.upper).map(|(&asked, &own)| if asked < own { asked } else { own }));
        lower.iter().zip(&*upper).fold(true, |open, (lower, upper)| open & (lower <= upper))
    }
}

impl Cases {
    /// Splits `block` on a set-up variable if `recognise` then takes both cases, or else gives it the block whole.
    pub fn new(block: &Part, recognise: Recogniser) -> Result<Self, Refusal> {
        let build = |fixings: &[&[(usize, f64)]]| {
            let parts = fixings.iter().filter_map(|fixed| simplify(block, fixed));
            let cases = parts.map(|part| {
                let (lower, upper): (Vec<_>, Vec<_>) =
                    part.variables.iter().map(|variable| (variable.lower, variable.upper)).unzip();
                let is_point = lower == upper && part.constraints.is_empty();
                Ok(Case { pricer: if is_point { Box::new(OnePoint) } else { recognise(&part)? }, lower, upper })
            });
            Ok(Self { cases: cases.collect::<Result<_, Refusal>>()?, lower: Vec::new(), upper: Vec::new() })
        };
        let split = |variable| build(&[&[(variable, 1.0)], &[(variable, 0.0)]]).ok();
        set_up_candidates(block).into_iter().take(CANDIDATES).find_map(split).map_or_else(|| build(&[&[]]), Ok)
    }
}

/// The 0/1 variables that stand alone against the rest of a row, the likeliest set-up variable first.
fn set_up_candidates(block: &Part) -> Vec<usize> {
    let mut opposed = vec![0; block.variables.len()];
    let mut ordinary = vec![false; block.variables.len()];
    for row in &block.rows {
        let positives = row.terms.iter().filter(|term| term.1 > 0.0).count();
        for &(index, coefficient) in &row.terms {
            let alike = if coefficient > 0.0 { positives } else { row.terms.len() - positives };
            ordinary[index] |= alike > 1 || row.lower == row.upper;
            opposed[index] += if alike == 1 { row.terms.len() - 1 } else { 0 };
        }
    }
    let mut candidates: Vec<_> =
        (0..opposed.len()).filter(|&index| opposed[index] > 0 && super::is_binary(&block.variables[index])).collect();
    candidates.sort_by_key(|&index| (ordinary[index], usize::MAX - opposed[index]));
    candidates
}

impl Pricer for Cases {
    fn method(&self) -> &str {
        self.cases.first().map_or("no solution", |case| case.pricer.method())
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let mut merged = Priced::infeasible();
        for case in &mut self.cases {
            if !case.narrow(request, &mut self.lower, &mut self.upper) {
                continue;
            }
            let unrelaxed = request.effort == Effort::Relaxed && !case.pricer.has_relaxation();
            let effort = if unrelaxed { Effort::Exact } else { request.effort };
            let priced =
                case.pricer.price(&PricingRequest { lower: &self.lower, upper: &self.upper, effort, ..*request })?;
            merged.columns.extend(priced.columns);
            merged.rays.extend(priced.rays);
            merged.relaxed.extend(priced.relaxed);
            merged.bound = merged.bound.min(priced.bound);
            merged.exact &= priced.exact;
        }
        if merged.columns.len() > request.max_columns {
            merged.columns.sort_by(|a, b| cost_of(a, request).total_cmp(&cost_of(b, request)));
            merged.columns.truncate(request.max_columns);
        }
        Ok(merged)
    }

    fn list(&mut self, request: &PricingRequest) -> Vec<Terms> {
        let mut columns = Vec::new();
        for case in &mut self.cases {
            if columns.len() < request.max_columns && case.narrow(request, &mut self.lower, &mut self.upper) {
                let (lower, upper, max_columns) = (&self.lower, &self.upper, request.max_columns - columns.len());
                columns.append(&mut case.pricer.list(&PricingRequest { lower, upper, max_columns, ..*request }));
            }
        }
        columns
    }

    fn has_relaxation(&self) -> bool {
        self.cases.iter().any(|case| case.pricer.has_relaxation())
    }
}

/// Prices a case in which every variable is fixed, as a closed set-up variable mostly leaves them.
struct OnePoint;

impl Pricer for OnePoint {
    fn method(&self) -> &str {
        "one solution"
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        if !request.pairs.iter().all(|&pair| keeps_pair(pair, |index| request.lower[index])) {
            return Ok(Priced::infeasible());
        }
        let column = sparse(request.lower);
        Ok(Priced { bound: cost_of(&column, request), columns: vec![column], exact: true, ..Priced::default() })
    }
}
