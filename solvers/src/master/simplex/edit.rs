//! The simplex method as a [`LinearSolver`].

use super::{Halt, MAX_ROWS, Simplex, Unknown};
use crate::matrix::Matrix;
use crate::sparse::remove_sorted;
use crate::tolerance::WELL_SCALED;
use crate::{Basis, Fault, LinearSolver, LpColumn, LpResult, Row, Standing, Stop};

impl Simplex {
    /// Builds the same program in an empty solver.
    pub fn copy_into(&self, other: &mut dyn LinearSolver) {
        let (logicals, columns) = self.unknowns.split_at(self.rows);
        let row = |logical: &Unknown| Row { terms: Vec::new(), lower: logical.lower, upper: logical.upper };
        other.add_rows(&logicals.iter().map(row).collect::<Vec<_>>());
        let column = |(index, &Unknown { cost, lower, upper, .. })| LpColumn {
            cost,
            lower,
            upper,
            entries: self.matrix.entries(index).collect(),
        };
        other.add_columns(&(self.rows..).zip(columns).map(column).collect::<Vec<_>>());
    }

    fn note_scale(&mut self, entries: &[(usize, f64)]) {
        self.ill_scaled |= entries.iter().any(|(_, entry)| !WELL_SCALED.contains(&entry.abs()));
    }

    /// Rebuilds the matrix for a new number of rows. `entries` gives each column's, from its index and old ones.
    fn rebuild(&mut self, rows: usize, mut entries: impl FnMut(usize, &mut Vec<(usize, f64)>)) {
        let (mut matrix, mut column) = (Matrix::default(), Vec::new());
        (0..rows).for_each(|row| matrix.push([(row, -1.0)]));
        for index in 0..self.unknowns.len() - rows {
            column.extend(self.matrix.entries(self.rows + index));
            entries(index, &mut column);
            matrix.push(column.drain(..));
        }
        (self.matrix, self.rows) = (matrix, rows);
        self.basics.clear();
    }
}

impl LinearSolver for Simplex {
    fn name(&self) -> &str {
        "simplex"
    }

    fn add_rows(&mut self, rows: &[Row]) {
        let mut added = vec![Vec::new(); self.unknowns.len() - self.rows];
        for (index, row) in (self.rows..).zip(rows) {
            self.note_scale(&row.terms);
            row.terms.iter().for_each(|&(column, entry)| added[column].push((index, entry)));
        }
        let logicals = rows.iter().map(|row| Unknown::new(0.0, row.lower, row.upper, Standing::Basic));
        self.unknowns.splice(self.rows..self.rows, logicals);
        self.rebuild(self.rows + rows.len(), |column, entries| entries.append(&mut added[column]));
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        for column in columns {
            self.note_scale(&column.entries);
            self.matrix.push(column.entries.iter().copied());
            self.unknowns.push(Unknown::new(column.cost, column.lower, column.upper, Standing::AtLower));
        }
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        remove_sorted(&mut self.unknowns, rows);
        self.rebuild(self.rows - rows.len(), |_, entries| {
            entries.retain_mut(|(row, _)| rows.binary_search(row).map_err(|earlier| *row -= earlier).is_err());
        });
        if self.rows == 0 {
            self.reset();
        }
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        let doomed: Vec<_> = columns.iter().map(|column| self.rows + column).collect();
        if doomed.iter().any(|&index| self.unknowns[index].standing == Standing::Basic) {
            self.basics.clear();
        }
        for basic in &mut self.basics {
            basic.unknown -= doomed.partition_point(|&index| index < basic.unknown);
        }
        remove_sorted(&mut self.unknowns, &doomed);
        self.matrix.remove(&doomed);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        (self.unknowns[row].lower, self.unknowns[row].upper) = (lower, upper);
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let unknown = &mut self.unknowns[self.rows + column];
        if unknown.lower == unknown.upper {
            // The edges of fixed variables are not kept up.
            unknown.weight = 0.0;
            if unknown.standing == Standing::AtUpper && unknown.lower == lower {
                unknown.standing = Standing::AtLower;
            }
        }
        (unknown.lower, unknown.upper) = (lower, upper);
    }

    fn set_costs(&mut self, costs: &[f64]) {
        self.unknowns[self.rows..].iter_mut().zip(costs).for_each(|(unknown, &cost)| unknown.cost = cost);
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        match self.optimise(stop) {
            Ok(solution) => Ok(LpResult::Optimal(solution)),
            Err(Halt::Infeasible) => Ok(LpResult::Infeasible),
            Err(Halt::Stopped) => Ok(LpResult::Stopped),
            Err(Halt::Unsure) => Err(Fault("the linear program is beyond the built-in simplex method".to_owned())),
        }
    }

    fn basis(&self) -> Option<Basis> {
        let standings = |unknowns: &[Unknown]| unknowns.iter().map(|unknown| unknown.standing).collect();
        let (logicals, columns) = self.unknowns.split_at(self.rows);
        Some(Basis { columns: standings(columns), rows: standings(logicals) })
    }

    fn set_basis(&mut self, basis: &Basis) {
        if self.rows <= MAX_ROWS {
            self.install(&[basis.rows.as_slice(), &basis.columns].concat());
        }
    }
}
