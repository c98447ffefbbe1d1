//! Duals to begin with: those of the compact linear program, in which the copies of a block are added up.
//!
//! That program is small, and its duals are often near the master's final ones. For cutting stock they price each
//! item by its length. They make a good first centre for smoothing.

use super::master::Master;
use super::node::Node;
use crate::master::default_master;
use crate::relaxation::sum_range;
use crate::sparse::collect_like;
use crate::{LpColumn, LpResult, Row, Settings};

/// A master with fewer rows converges at once in any case.
const MIN_ROWS: usize = 30;

impl Master<'_> {
    /// A dual for each shared row, unless they would cost more than they save.
    pub fn first_duals(&self, node: &Node, settings: &Settings) -> Option<Vec<f64>> {
        let form = self.form;
        let block_rows: usize = form.model.blocks.iter().map(|block| block.part.rows.len()).sum();
        let is_plain = node.groups.len() == form.blocks.len() && node.groups.iter().all(|group| group.copies > 0);
        if !is_plain || self.shared.len() < MIN_ROWS || block_rows > self.shared.len() {
            return None;
        }
        let column = |cost, (lower, upper)| LpColumn { cost, lower, upper, entries: Vec::new() };
        let (mut columns, mut rows, mut places) = (Vec::new(), Vec::new(), vec![0; form.sources.len()]);
        for variable in form.free_variables() {
            places[variable] = columns.len();
            columns.push(column(form.costs[variable], (node.domains.lower[variable], node.domains.upper[variable])));
        }
        for (index, (block, group)) in form.model.blocks.iter().zip(&node.groups).enumerate() {
            let (first, copies) = (columns.len(), group.copies as f64);
            columns.extend(
                (0..block.part.variables.len()).map(|own| column(0.0, sum_range(&group.domains, own, group.copies))),
            );
            for link in &form.blocks[index].links {
                places[link.master] = first + link.own;
                columns[first + link.own].cost += form.costs[link.master];
            }
            let added_up = |row: &Row| Row {
                lower: copies * row.lower,
                upper: copies * row.upper,
                ..row.map_variables(|own| first + own)
            };
            rows.extend(block.part.rows.iter().map(added_up));
        }
        let placed =
            |row: &Row| Row { terms: collect_like(row.map_variables(|variable| places[variable]).terms), ..*row };
        let mut solver = default_master(settings);
        solver.add_columns(&columns);
        solver.add_rows(&self.shared.iter().map(placed).chain(rows).collect::<Vec<_>>());
        let Ok(LpResult::Optimal(compact)) = solver.solve(&settings.stop) else { return None };
        Some(compact.duals[..self.shared.len()].to_vec())
    }
}
