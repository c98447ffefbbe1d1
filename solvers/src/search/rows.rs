//! Rows that stay out of the relaxation until they are violated.

use crate::check::dot;
use crate::sparse::collect_like;
use crate::tolerance::FEASIBILITY;
use crate::{DesignModel, Fault, Row, Separator};

/// The most violated rows come first, and this many at a time.
const BATCH: usize = 100;

pub struct LazyRows<'a> {
    model: &'a DesignModel,
    waiting: Vec<&'a Row>,
    separators: Vec<Box<dyn Separator>>,
    /// What the separators have given.
    pub separated: Vec<Row>,
    pub added: u64,
}

fn violation(row: &Row, values: &[f64]) -> f64 {
    let activity = dot(&row.terms, values);
    (row.lower - activity).max(activity - row.upper)
}

impl<'a> LazyRows<'a> {
    pub fn new(model: &'a DesignModel, separators: Vec<Box<dyn Separator>>) -> Self {
        Self { model, waiting: model.lazy_rows.iter().collect(), separators, separated: Vec::new(), added: 0 }
    }

    pub fn has_separators(&self) -> bool {
        !self.separators.is_empty()
    }

    /// Releases the model's lazy rows that `values` violate, or all of them if there are no values.
    pub fn release(&mut self, values: Option<&[f64]>) -> Vec<Row> {
        let mut least = f64::NEG_INFINITY;
        let by = |row: &Row| values.map_or(0.0, |values| violation(row, values));
        if values.is_some() {
            let mut violations: Vec<_> =
                self.waiting.iter().map(|row| by(row)).filter(|&by| by > FEASIBILITY / 10.0).collect();
            violations.sort_by(|a, b| b.total_cmp(a));
            violations.truncate(BATCH);
            least = violations.last().copied().unwrap_or(f64::INFINITY);
        }
        let batch = if values.is_some() { BATCH } else { usize::MAX };
        let rows: Vec<_> = self.waiting.extract_if(.., |row| by(row) >= least).take(batch).cloned().collect();
        self.added += rows.len() as u64;
        rows
    }

    /// Asks the separators. Returns whether any gave a row that `values` break, and those such rows that are new.
    pub fn separate(&mut self, values: &[f64]) -> Result<(bool, Vec<Row>), Fault> {
        let (first, mut broken) = (self.separated.len(), false);
        for row in self.separators.iter_mut().flat_map(|separator| separator.separate(values)) {
            if row.terms.iter().any(|&(variable, factor)| variable >= values.len() || !factor.is_finite()) {
                return Err(Fault("a separator gave a row that is not over the master's variables".to_owned()));
            }
            let row = Row { terms: collect_like(row.terms), ..row };
            let is_whole = row.terms.iter().all(|term| self.model.master.variables[term.0].admits(values[term.0]));
            if violation(&row, values) > FEASIBILITY || (is_whole && !row.holds(&self.model.master.variables, values)) {
                broken = true;
                if !self.separated.contains(&row) {
                    self.separated.push(row);
                }
            }
        }
        self.added += (self.separated.len() - first) as u64;
        Ok((broken, self.separated[first..].to_vec()))
    }
}
