//! What the costs and the master's rows say about the columns that are worth having.
//!
//! If a block's variable can be lowered in any column, and costs nothing to lower, then no column needs more of it
//! than satisfies all its rows single-handed: a pattern need never hold more than is demanded.

use super::{BlockForm, Domains, Formulation, Source, sum_range};
use crate::{Bound, Part, Row};

impl Formulation<'_> {
    pub(super) fn study_blocks(&mut self) {
        let mut sums = self.domains.clone();
        for (block, form) in self.model.blocks.iter().zip(&mut self.blocks) {
            form.reducible = reducible(&block.part, form);
            form.least_cost = least_cost(&block.part, form, &self.costs);
            for link in &form.links {
                (sums.lower[link.master], sums.upper[link.master]) =
                    sum_range(&form.domains, link.own, block.multiplicity);
            }
        }
        for (Source { block, own }, surplus) in self.useful_surplus(&sums) {
            let domains = &mut self.blocks[block].domains;
            domains.upper[own] = domains.upper[own].min(domains.lower[own] + surplus);
        }
    }

    /// For each reducible variable, how far above its lower bound one copy can usefully go. `sums` must hold what
    /// the blocks imply, and nothing that was deduced from the rows.
    pub fn useful_surplus(&self, sums: &Domains) -> Vec<(Source, f64)> {
        if !self.dominance {
            return Vec::new();
        }
        let mut surplus = vec![0.0_f64; self.sources.len()];
        for Row { terms, lower, upper } in self.rows.iter().chain(&self.model.lazy_rows) {
            let (least, most) = sums.activity(terms);
            for &(variable, factor) in terms {
                let lack = match factor > 0.0 {
                    true if lower.is_finite() => lower - least,
                    false if upper.is_finite() => most - upper,
                    _ => continue,
                };
                surplus[variable] = surplus[variable].max((lack / factor.abs()).ceil());
            }
        }
        let limits = self.sources.iter().zip(&self.costs).zip(surplus).filter_map(|((&source, &cost), surplus)| {
            let source = source.filter(|source| cost >= 0.0 && self.blocks[source.block].reducible[source.own])?;
            surplus.is_finite().then_some((source, surplus))
        });
        limits.collect()
    }
}

fn reducible(part: &Part, form: &BlockForm) -> Vec<bool> {
    let mut reducible = vec![false; part.variables.len()];
    if !part.constraints.is_empty() {
        return reducible;
    }
    for links in form.links.chunk_by(|a, b| a.own == b.own) {
        let own = links[0].own;
        reducible[own] = links.len() == 1 && form.integer[own] && form.domains.lower[own].is_finite();
    }
    // Deduced bounds hold only thanks to the rows, so they cannot show that a row is idle.
    let declared = Domains::of(&part.variables);
    for row in &part.rows {
        let (least, most) = declared.activity(&row.terms);
        for &(own, factor) in &row.terms {
            reducible[own] &= if factor > 0.0 { least >= row.lower } else { most <= row.upper };
        }
    }
    reducible
}

/// The least cost on a variable, if no cost is negative and the master sees nothing of a column that costs nothing.
fn least_cost(part: &Part, form: &BlockForm, costs: &[f64]) -> Option<f64> {
    let (mut unpaid, mut least) = (form.domains.clone(), f64::INFINITY);
    for link in form.links.iter().filter(|link| costs[link.master] != 0.0) {
        if costs[link.master] < 0.0 || !form.integer[link.own] || form.domains.lower[link.own] != 0.0 {
            return None;
        }
        least = least.min(costs[link.master]);
        unpaid.restrict(Bound::at_most(link.own, 0.0), true);
    }
    let unseen = unpaid.propagate(&part.rows, &form.integer).is_err()
        || form.links.iter().all(|link| unpaid.is_fixed(link.own) && unpaid.lower[link.own] == 0.0);
    (unseen && least.is_finite()).then_some(least)
}
