//! The master's solver: a linear program that changes a little between solves.

use crate::{Fault, Row, Stop, Terms};

/// A variable of a linear program.
#[derive(Clone, Debug, PartialEq)]
pub struct LpColumn {
    /// Its coefficient in the objective, which is minimised.
    pub cost: f64,
    /// May be `f64::NEG_INFINITY`.
    pub lower: f64,
    /// May be `f64::INFINITY`.
    pub upper: f64,
    /// Its coefficients by row.
    pub entries: Terms,
}

/// An optimum of a linear program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LpSolution {
    /// The least cost.
    pub objective: f64,
    /// The value of each column.
    pub values: Vec<f64>,
    /// The price of each row: a column's reduced cost is its cost less its entries times these.
    pub duals: Vec<f64>,
}

/// How a solve of a linear program ended.
#[derive(Clone, Debug, PartialEq)]
pub enum LpResult {
    /// Solved.
    Optimal(LpSolution),
    /// Not solved yet, but here are rough duals to price with. Solving again with no new column must give more.
    Estimate(Vec<f64>),
    /// It has no solution.
    Infeasible,
    /// It has solutions, and no least cost.
    Unbounded,
    /// The stop came first.
    Stopped,
}

/// Where a column, or a row's activity, stands in a simplex basis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// In the basis.
    Basic,
    /// At its lower bound, or at zero if it is free.
    AtLower,
    /// At its upper bound.
    AtUpper,
}

/// A simplex basis.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Basis {
    /// One for each column.
    pub columns: Vec<Standing>,
    /// One for each row.
    pub rows: Vec<Standing>,
}

impl Basis {
    /// Whether it is a basis of a program of this size, with a basic entry for each row.
    pub fn fits(&self, rows: usize, columns: usize) -> bool {
        let basic = self.columns.iter().chain(&self.rows).filter(|&&standing| standing == Standing::Basic).count();
        (self.rows.len(), self.columns.len(), basic) == (rows, columns, rows)
    }
}

/// An incremental solver of linear programs that gives duals. It starts empty, and each solve starts from the last.
pub trait LinearSolver {
    /// The back end's name, for the statistics.
    fn name(&self) -> &str;

    /// Appends rows, whose terms are by column.
    fn add_rows(&mut self, rows: &[Row]);

    /// Appends columns.
    fn add_columns(&mut self, columns: &[LpColumn]);

    /// Removes rows, given in ascending order. The others keep their order.
    fn remove_rows(&mut self, rows: &[usize]);

    /// Removes columns, given in ascending order. The others keep their order.
    fn remove_columns(&mut self, columns: &[usize]);

    /// Changes a row's sides.
    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64);

    /// Changes a column's bounds.
    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64);

    /// Changes the cost of every column.
    fn set_costs(&mut self, costs: &[f64]);

    /// Solves. An edit that failed is reported here.
    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault>;

    /// The basis of the last solve, if the solver has one.
    fn basis(&self) -> Option<Basis> {
        None
    }

    /// Suggests a basis for the next solve. It may have too few or too many basic entries, and may be ignored.
    fn set_basis(&mut self, _basis: &Basis) {}
}
