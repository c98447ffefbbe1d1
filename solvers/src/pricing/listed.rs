//! Prices a block that has few solutions by going through a list of them, made once.

use super::{cost_of, keeps_pair, sparse};
use crate::presolve::{activity_range, simplify};
use crate::tolerance::ROUNDING;
use crate::{Fault, Part, Priced, Pricer, PricingRequest, Terms, Variable};

/// Listing gives up after touching this many coefficients, which takes about as long as a few calls of a MIP solver.
const WORK: usize = 400_000;
const MOST_VARIABLES: usize = 64;

/// Every solution of a block, one after another.
pub(super) struct Listed {
    width: usize,
    points: Vec<f64>,
}

impl Listed {
    /// `None` unless the block's variables are bounded integers and its solutions are few.
    pub fn new(block: &Part) -> Option<Self> {
        let width = block.variables.len();
        if !(1..=MOST_VARIABLES).contains(&width) {
            return None;
        }
        let Some(part) = simplify(block, &[]) else { return Some(Self { width, points: Vec::new() }) };
        if !part.variables.iter().all(|variable| variable.integer && (variable.upper - variable.lower).is_finite()) {
            return None;
        }
        let mut rows_of = vec![Vec::new(); width];
        for (index, row) in part.rows.iter().enumerate() {
            row.terms.iter().for_each(|term| rows_of[term.0].push(index));
        }
        let mut lister = Lister { block, part, rows_of, points: Vec::new(), work: WORK };
        lister.list_from(0)?;
        Some(Self { width, points: lister.points })
    }
}

struct Lister<'a> {
    block: &'a Part,
    /// Its leading variables are fixed in turn.
    part: Part,
    rows_of: Vec<Vec<usize>>,
    points: Vec<f64>,
    work: usize,
}

impl Lister<'_> {
    fn list_from(&mut self, next: usize) -> Option<()> {
        let Some(&Variable { lower, upper, .. }) = self.part.variables.get(next) else {
            let point: Vec<_> = self.part.variables.iter().map(|variable| variable.lower).collect();
            self.work = self.work.checked_sub(4 * point.len() + 16 * self.block.constraints.len())?;
            if self.block.check(&point).is_ok() {
                self.points.extend(point);
            }
            return Some(());
        };
        let touched: usize = self.rows_of[next].iter().map(|&row| self.part.rows[row].terms.len()).sum();
        for value in lower as i64..=upper as i64 {
            self.work = self.work.checked_sub(1 + touched)?;
            self.set_bounds(next, value as f64, value as f64);
            if self.rows_of[next].iter().all(|&row| self.may_hold(row)) {
                self.list_from(next + 1)?;
            }
        }
        self.set_bounds(next, lower, upper);
        Some(())
    }

    fn set_bounds(&mut self, index: usize, lower: f64, upper: f64) {
        (self.part.variables[index].lower, self.part.variables[index].upper) = (lower, upper);
    }

    fn may_hold(&self, row: usize) -> bool {
        let row = &self.part.rows[row];
        let (least, most) = activity_range(&row.terms, &self.part.variables);
        let size: f64 = row.terms.iter().map(|term| (term.1 * self.part.variables[term.0].lower).abs()).sum();
        let error = ROUNDING * (size + least.abs() + most.abs());
        least <= row.upper + error && most >= row.lower - error
    }
}

impl Pricer for Listed {
    fn method(&self) -> &str {
        "list of solutions"
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let allowed = |point: &&[f64]| {
            (0..self.width).all(|index| (request.lower[index]..=request.upper[index]).contains(&point[index]))
                && request.pairs.iter().all(|&pair| keeps_pair(pair, |index| point[index]))
        };
        let cost = |point: &[f64]| point.iter().zip(request.costs).map(|(value, cost)| value * cost).sum::<f64>();
        let mut points: Vec<_> = self.points.chunks(self.width).filter(allowed).map(|at| (cost(at), at)).collect();
        if points.len() > request.max_columns {
            points.select_nth_unstable_by(request.max_columns, |a, b| a.0.total_cmp(&b.0));
            points.truncate(request.max_columns);
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let useful = points.partition_point(|point| point.0 < request.threshold).max(1);
        let columns: Vec<Terms> = points.iter().take(useful).map(|point| sparse(point.1)).collect();
        let bound = columns.first().map_or(f64::INFINITY, |column| cost_of(column, request));
        Ok(Priced { columns, bound, exact: true, ..Priced::default() })
    }
}
