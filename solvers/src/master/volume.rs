//! The volume master: the volume algorithm (Barahona and Anbil) for early duals, and an LP solver for the proof.
//!
//! The algorithm climbs the Lagrangian function of the restricted master along a running average of subgradients.
//! It hands over for good once a round of pricing adds no column, or after a fixed number of rounds. It uses nothing
//! but the public [`LinearSolver`] trait.

use crate::{Basis, Fault, LinearSolver, LpColumn, LpResult, Row, Stop};

const ROUNDS: usize = 12;
const STEPS: usize = 100;
/// The weight of the newest subgradient in the direction.
const BLEND: f64 = 0.1;

/// A copy of the program, kept until the hand-over.
#[derive(Default)]
struct Program {
    sides: Vec<(f64, f64)>,
    columns: Vec<LpColumn>,
    duals: Vec<f64>,
    /// While the program is infeasible its Lagrangian function has no top, so the climb needs a limit.
    largest_dual: f64,
    rounds: usize,
    grown: bool,
}

impl Program {
    /// A finite stand-in for a column's infinite bound: the most that any of its rows could call for.
    fn reach(&self, column: &LpColumn) -> f64 {
        let needs = column.entries.iter().map(|&(row, entry)| {
            let (lower, upper) = self.sides[row];
            let side = if lower.is_finite() { lower } else { upper };
            if side.is_finite() { (side / entry).abs() } else { f64::INFINITY }
        });
        needs.filter(|need| need.is_finite()).reduce(f64::min).unwrap_or(1.0).max(1.0)
    }

    /// The Lagrangian function at `duals`, and a subgradient.
    fn evaluate(&self, duals: &[f64], reaches: &[f64]) -> (f64, Vec<f64>) {
        let (mut value, mut activity) = (0.0, vec![0.0; duals.len()]);
        for (column, &reach) in self.columns.iter().zip(reaches) {
            let reduced = column.cost - column.entries.iter().map(|&(row, entry)| entry * duals[row]).sum::<f64>();
            let wanted = if reduced < 0.0 { reach } else { -reach };
            let level = wanted.clamp(column.lower, column.upper);
            value += reduced * level;
            column.entries.iter().for_each(|&(row, entry)| activity[row] += entry * level);
        }
        let slopes = activity.iter().zip(duals).zip(&self.sides).map(|((&activity, &dual), &(lower, upper))| {
            let side = match dual {
                0.0 => activity.clamp(lower, upper),
                _ if dual > 0.0 => lower,
                _ => upper,
            };
            value += dual * side;
            side - activity
        });
        let slopes = slopes.collect();
        (value, slopes)
    }

    fn climb(&mut self) {
        let reaches: Vec<_> = self.columns.iter().map(|column| self.reach(column)).collect();
        self.largest_dual = self.columns.iter().fold(1.0, |largest, column| column.cost.abs().max(largest));
        self.duals = self.moved(&vec![0.0; self.sides.len()], 0.0);
        let (mut best, mut direction) = self.evaluate(&self.duals, &reaches);
        let mut boldness = 0.1;
        for _ in 0..STEPS {
            let length: f64 = direction.iter().map(|slope| slope * slope).sum();
            if length == 0.0 {
                break;
            }
            let trial = self.moved(&direction, boldness * best.abs().max(1.0) / length);
            let (value, slopes) = self.evaluate(&trial, &reaches);
            direction.iter_mut().zip(slopes).for_each(|(mean, slope)| *mean += BLEND * (slope - *mean));
            if value > best {
                (best, self.duals) = (value, trial);
                boldness *= 1.3;
            } else {
                boldness *= 0.85;
            }
        }
    }

    /// The duals after a step, with the signs that the rows allow.
    fn moved(&self, direction: &[f64], step: f64) -> Vec<f64> {
        let limit = |side: f64| if side.is_finite() { self.largest_dual } else { 0.0 };
        let moved = self.duals.iter().zip(direction).map(|(dual, slope)| dual + step * slope);
        moved.zip(&self.sides).map(|(dual, &(lower, upper))| dual.clamp(-limit(upper), limit(lower))).collect()
    }
}

pub struct Volume {
    early: Option<Program>,
    exact: Box<dyn LinearSolver>,
}

impl Volume {
    pub fn new(exact: Box<dyn LinearSolver>) -> Self {
        Self { early: Some(Program::default()), exact }
    }
}

impl LinearSolver for Volume {
    fn name(&self) -> &str {
        "volume"
    }

    fn add_rows(&mut self, rows: &[Row]) {
        if let Some(program) = &mut self.early {
            for row in rows {
                let index = program.sides.len();
                row.terms.iter().for_each(|&(column, entry)| program.columns[column].entries.push((index, entry)));
                program.sides.push((row.lower, row.upper));
                program.duals.push(0.0);
            }
        }
        self.exact.add_rows(rows);
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        if let Some(program) = &mut self.early {
            program.columns.extend_from_slice(columns);
            program.grown |= !columns.is_empty();
        }
        self.exact.add_columns(columns);
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        self.early = None;
        self.exact.remove_rows(rows);
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        self.early = None;
        self.exact.remove_columns(columns);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        if let Some(program) = &mut self.early {
            program.sides[row] = (lower, upper);
        }
        self.exact.set_row_bounds(row, lower, upper);
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        if let Some(program) = &mut self.early {
            (program.columns[column].lower, program.columns[column].upper) = (lower, upper);
        }
        self.exact.set_column_bounds(column, lower, upper);
    }

    fn set_costs(&mut self, costs: &[f64]) {
        if let Some(program) = &mut self.early {
            program.columns.iter_mut().zip(costs).for_each(|(column, &cost)| column.cost = cost);
        }
        self.exact.set_costs(costs);
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        self.early.take_if(|program| !program.grown || program.rounds == ROUNDS);
        let Some(program) = &mut self.early else { return self.exact.solve(stop) };
        (program.grown, program.rounds) = (false, program.rounds + 1);
        program.climb();
        Ok(LpResult::Estimate(program.duals.clone()))
    }

    fn basis(&self) -> Option<Basis> {
        self.exact.basis()
    }

    fn set_basis(&mut self, basis: &Basis) {
        self.exact.set_basis(basis);
    }
}
