//! Prices a block that is one row over integer variables.
//!
//! [`shape`] recognises the row. For each request, [`standard_form`] merges the variables that must be together and
//! complements those with negative weights, which leaves an [`instance`]: positive weights, one capacity, and
//! conflicts. Its [`Kernel`] is a branch-and-bound whose bounds come from a dynamic programme.

mod cliques;
mod instance;
mod kernel;
mod sample;
mod search;
mod shape;
mod standard_form;
mod table;

use kernel::Kernel;
use shape::Shape;
pub(super) use shape::SideRows;
use standard_form::StandardForm;

use super::cost_of;
use crate::mip::{Highs, MipPricer};
use crate::{Fault, Part, Priced, Pricer, PricingRequest, Refusal, Settings, Terms, Variable};

/// The table does not see side rows, so a search with them may be hopeless. This is about a third of a second.
const STEPS_BEFORE_MIP: i64 = 30_000_000;
/// Likewise for the cases of conflicts that the standard form leaves out.
const CASES_BEFORE_MIP: usize = 2000;

pub(super) struct Knapsack {
    shape: Shape,
    form: StandardForm,
    kernel: Kernel,
    random: fastrand::Rng,
    /// Takes over if there are side rows and the search runs long.
    general: Option<Box<dyn Pricer>>,
}

impl Knapsack {
    /// The pricer for a simplified `part`, or why it is no knapsack, in terms of the variables `named`.
    pub fn boxed(
        part: &Part,
        named: &[Variable],
        side_rows: SideRows,
        settings: &Settings,
    ) -> Result<Box<dyn Pricer>, Refusal> {
        let shape = Shape::recognise(part, named, side_rows)?;
        let general = shape.has_side_rows().then(|| MipPricer::boxed(Highs, part, settings)).transpose()?;
        let kernel = Kernel::new(settings.knapsack_table, if general.is_some() { STEPS_BEFORE_MIP } else { i64::MAX });
        Ok(Box::new(Self {
            shape,
            form: StandardForm::default(),
            kernel,
            random: fastrand::Rng::with_seed(settings.seed),
            general,
        }))
    }

    /// Branches on each conflict that was left out and that the best column breaks. Most requests have none.
    fn price_cases(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let mut merged = Priced::infeasible();
        let (mut open, mut cheapest, mut cases) = (vec![Vec::new()], f64::INFINITY, 0);
        let most_cases = if self.general.is_some() { CASES_BEFORE_MIP } else { usize::MAX };
        while let Some(fixed) = open.pop() {
            let mut priced = self.price_case(request, &fixed)?;
            cases += 1;
            let broken = priced.columns.first().and_then(|best| self.broken_conflict(best));
            match broken {
                Some(_) if priced.bound >= cheapest => {}
                Some((a, _)) if priced.bound < request.threshold && cases < most_cases && !request.stop.is_due() => {
                    open.extend([1.0, 0.0].map(|value| [&fixed[..], &[(a, value)]].concat()));
                }
                _ => {
                    priced.columns.retain(|column| self.broken_conflict(column).is_none());
                    cheapest = priced.columns.first().map_or(cheapest, |best| cheapest.min(cost_of(best, request)));
                    merged.bound = merged.bound.min(priced.bound);
                    merged.exact &= priced.exact && (broken.is_none() || priced.bound >= request.threshold);
                    merged.columns.append(&mut priced.columns);
                    merged.rays = if priced.rays.is_empty() { merged.rays } else { priced.rays };
                }
            }
        }
        if merged.columns.len() > request.max_columns {
            merged.columns.sort_by(|a, b| cost_of(a, request).total_cmp(&cost_of(b, request)));
            merged.columns.truncate(request.max_columns);
        }
        Ok(merged)
    }

    /// Prices with `fixed` values, and with no regard to the conflicts that the standard form cannot express.
    fn price_case(&mut self, request: &PricingRequest, fixed: &[(usize, f64)]) -> Result<Priced, Fault> {
        if !self.form.rebuild(&self.shape, request, fixed)? {
            return Ok(Priced::infeasible());
        }
        let rays = std::mem::take(&mut self.form.rays);
        let wanted = if rays.is_empty() { self.form.cost - request.threshold } else { f64::NEG_INFINITY };
        let found = self.kernel.solve(&self.form.instance, wanted, request.max_columns, request.stop);
        let columns: Vec<_> = found.packings.iter().map(|packing| self.form.column(packing)).collect();
        if !rays.is_empty() && !columns.is_empty() {
            return Ok(Priced { columns, rays, exact: true, ..Priced::default() });
        }
        let bound = match columns.first() {
            Some(best) if found.optimal => cost_of(best, request),
            _ if !rays.is_empty() && found.bound > f64::NEG_INFINITY => f64::NEG_INFINITY,
            _ if found.bound == wanted && wanted.is_finite() => request.threshold,
            _ => self.form.cost - found.bound,
        };
        Ok(Priced { columns, bound, exact: found.optimal || bound >= request.threshold, ..Priced::default() })
    }

    fn broken_conflict(&self, column: &Terms) -> Option<(usize, usize)> {
        let taken = |variable: usize| column.iter().any(|term| term.0 == variable);
        self.form.left_out.iter().copied().find(|&(a, b)| taken(a) && taken(b))
    }
}

impl Pricer for Knapsack {
    fn method(&self) -> &str {
        match (self.shape.resources.is_empty(), self.shape.conflicts.is_empty()) {
            (true, true) => "knapsack",
            (true, false) => "knapsack with conflicts",
            (false, _) => "knapsack with several rows",
        }
    }

    fn list(&mut self, request: &PricingRequest) -> Vec<Terms> {
        let is_plain = !self.shape.has_side_rows() && self.shape.lower.is_none() && request.pairs.is_empty();
        if !is_plain || !self.form.rebuild(&self.shape, request, &[]).is_ok_and(|is_open| is_open) {
            return Vec::new();
        }
        let (form, mut columns) = (&self.form, Vec::new());
        let wanted = form.cost - request.threshold;
        sample::sample(&form.instance, wanted, request.max_columns, &mut self.random, &mut |it| {
            columns.push(form.column(it))
        });
        columns
    }

    fn price(&mut self, request: &PricingRequest) -> Result<Priced, Fault> {
        let priced = self.price_cases(request)?;
        let answered = priced.exact || priced.columns.iter().any(|column| cost_of(column, request) < request.threshold);
        match &mut self.general {
            Some(general) if !answered => general.price(request),
            _ => Ok(priced),
        }
    }
}
