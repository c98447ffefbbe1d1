//! The restricted master as a mixed-integer program: `colgen_ph`.

use std::rc::Rc;

use super::ColumnGeneration;
use crate::relaxation::Point;
use crate::sparse::collect_like;
use crate::{Column, Group, MipRequest, MipSolver, Part, Row, Settings, Variable};

/// Only this many of the most recent columns are offered.
const MAX_COLUMNS: usize = 5000;

impl ColumnGeneration<'_> {
    /// Chooses among the pool's columns, whatever the branches so far.
    pub(super) fn choose_columns(&self, mip: &dyn MipSolver, cutoff: f64, settings: &Settings) -> Option<Point> {
        let form = self.form;
        let free: Vec<_> = form.free_variables().collect();
        let columns = self.recent_columns();
        let part = self.integer_master(&free, &columns);
        let costs = free.iter().map(|&variable| form.costs[variable]).chain(columns.iter().map(|column| column.cost));
        let (costs, cutoff): (Vec<_>, _) = (costs.collect(), cutoff - form.offset);
        let request = MipRequest { part: &part, costs: &costs, start: None, cutoff, node_limit: None, settings };
        // A heuristic that fails has only found nothing.
        let values = mip.minimise(&request, &mut |_| {}).ok()?.values.filter(|values| values.len() == costs.len())?;

        let mut master = vec![0.0; form.sources.len()];
        free.iter().zip(&values).for_each(|(&variable, &value)| master[variable] = value);
        let group = |block: usize| Group { block, copies: form.model.blocks[block].multiplicity, columns: Vec::new() };
        let mut groups: Vec<_> = (0..form.blocks.len()).map(group).collect();
        for (column, &weight) in columns.into_iter().zip(&values[free.len()..]).filter(|(_, weight)| **weight > 0.0) {
            column.image.iter().for_each(|&(variable, amount)| master[variable] += weight * amount);
            groups[column.block].columns.push((column, weight));
        }
        master.truncate(form.model.master.variables.len());
        let value = form.offset + values.iter().zip(&costs).map(|(value, cost)| value * cost).sum::<f64>();
        Some(Point { value, optimal: false, master, domains: form.domains.clone(), groups })
    }

    fn recent_columns(&self) -> Vec<Rc<Column>> {
        self.master.generated().for_each(|(_, column, _)| column.last_used.set(self.pool.clock));
        let mut columns: Vec<_> = (0..self.form.blocks.len()).flat_map(|block| self.pool.of(block)).cloned().collect();
        columns.sort_by_key(|column| std::cmp::Reverse(column.last_used.get()));
        columns.truncate(MAX_COLUMNS);
        columns
    }

    fn integer_master(&self, free: &[usize], columns: &[Rc<Column>]) -> Part {
        let form = self.form;
        let variable = |lower, upper, integer| Variable { name: String::new(), lower, upper, integer };
        let copies = |block: usize| form.model.blocks[block].multiplicity as f64;
        let convexity = |block| Row { terms: Vec::new(), lower: copies(block), upper: copies(block) };
        let mut part = Part { rows: (0..form.blocks.len()).map(convexity).collect(), ..Part::default() };
        // Each of the formulation's variables, in terms of the program's.
        let mut meaning = vec![Vec::new(); form.sources.len()];
        for &index in free {
            meaning[index].push((part.variables.len(), 1.0));
            part.variables.push(variable(form.domains.lower[index], form.domains.upper[index], form.integer[index]));
        }
        for column in columns {
            let index = part.variables.len();
            column.image.iter().for_each(|&(sum, amount)| meaning[sum].push((index, amount)));
            if column.is_ray() {
                part.variables.push(variable(0.0, f64::INFINITY, false));
            } else {
                part.variables.push(variable(0.0, copies(column.block), true));
                part.rows[column.block].terms.push((index, 1.0));
            }
        }
        for row in &self.master.shared {
            let terms =
                row.terms.iter().flat_map(|&(sum, factor)| meaning[sum].iter().map(move |&(at, x)| (at, factor * x)));
            part.rows.push(Row { terms: collect_like(terms.collect()), ..*row });
        }
        part
    }
}
