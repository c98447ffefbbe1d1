//! The default master: our own simplex method while it is in its element, and HiGHS from then on.

use super::highs::HighsMaster;
use super::simplex::Simplex;
use crate::{Basis, Fault, LinearSolver, LpColumn, LpResult, Row, Stop};

pub enum Automatic {
    Own(Box<Simplex>),
    Highs(HighsMaster),
}

impl Default for Automatic {
    fn default() -> Self {
        Self::Own(Box::default())
    }
}

impl Automatic {
    fn current(&self) -> &dyn LinearSolver {
        match self {
            Self::Own(simplex) => simplex.as_ref(),
            Self::Highs(highs) => highs,
        }
    }

    fn current_mut(&mut self) -> &mut dyn LinearSolver {
        match self {
            Self::Own(simplex) => simplex.as_mut(),
            Self::Highs(highs) => highs,
        }
    }
}

impl LinearSolver for Automatic {
    fn name(&self) -> &str {
        self.current().name()
    }

    fn add_rows(&mut self, rows: &[Row]) {
        self.current_mut().add_rows(rows);
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        self.current_mut().add_columns(columns);
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        self.current_mut().remove_rows(rows);
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        self.current_mut().remove_columns(columns);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.current_mut().set_row_bounds(row, lower, upper);
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.current_mut().set_column_bounds(column, lower, upper);
    }

    fn set_costs(&mut self, costs: &[f64]) {
        self.current_mut().set_costs(costs);
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        if let Self::Own(simplex) = self {
            if let Ok(result) = simplex.solve(stop) {
                return Ok(result);
            }
            let mut highs = HighsMaster::new();
            simplex.copy_into(&mut highs);
            *self = Self::Highs(highs);
        }
        self.current_mut().solve(stop)
    }

    fn basis(&self) -> Option<Basis> {
        self.current().basis()
    }

    fn set_basis(&mut self, basis: &Basis) {
        self.current_mut().set_basis(basis);
    }
}
