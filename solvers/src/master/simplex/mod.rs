//! A simplex method for masters: programs of few rows that are solved thousands of times, a few pivots at a time.
//!
//! General solvers spend most of such a solve on setting up. This one keeps its basis inverse between solves, and
//! has no set-up. Each row has a logical variable for its activity, so the program is `A x - s = 0` with bounds. The
//! dual method restores feasibility, and the primal method, with steepest edges, restores optimality.
//!
//! Every verdict is verified against the program's own data. Whatever cannot be verified is a fault, as are large
//! and ill-scaled programs: the caller then turns to HiGHS.

mod basis;
mod dense;
mod dual;
mod edit;
mod inverse;
mod markowitz;
mod primal;
mod sparse;

use self::dense::DenseInverse;
use self::inverse::Inverse;
use self::markowitz::Elimination;
use crate::matrix::Matrix;
use crate::tolerance::{ROUNDING, SIMPLEX};
use crate::{LpSolution, Standing, Stop};

/// Beyond this HiGHS is faster, because it makes use of sparse solutions.
const MAX_ROWS: usize = 2500;
/// Beyond this the dense inverse loses to sparse factors.
const MAX_DENSE_ROWS: usize = 200;
/// Each pass removes the last one's perturbation.
const MAX_PASSES: usize = 10;

/// Why pivoting ended short of an optimum.
enum Halt {
    Infeasible,
    Stopped,
    /// Numerical trouble, or an unbounded program.
    Unsure,
}

#[derive(Clone, Copy)]
struct Unknown {
    cost: f64,
    lower: f64,
    upper: f64,
    standing: Standing,
    value: f64,
    reduced: f64,
    /// The squared length of its edge, or 0 while that is not known.
    weight: f64,
}

/// A basic variable, with its bounds as perturbed.
#[derive(Clone, Copy)]
struct Basic {
    unknown: usize,
    value: f64,
    lower: f64,
    upper: f64,
    /// An estimate of the squared length of its row of the inverse, for the dual method.
    weight: f64,
}

pub struct Simplex {
    rows: usize,
    /// The logical variables, and then the columns.
    unknowns: Vec<Unknown>,
    matrix: Matrix,
    /// Empty while the inverse must be rebuilt from the standings.
    basics: Vec<Basic>,
    inverse: Inverse,
    elimination: Elimination,
    duals: Vec<f64>,
    /// The variables that are neither basic nor fixed.
    movable: Vec<usize>,
    /// The entering column and the leaving row, in terms of the basis.
    column: Vec<f64>,
    row: Vec<f64>,
    /// A running mean of the edges' weights.
    usual_weight: f64,
    dual_tolerance: f64,
    pivots_left: usize,
    ill_scaled: bool,
    random: fastrand::Rng,
}

impl Default for Simplex {
    fn default() -> Self {
        Self {
            rows: 0,
            unknowns: Vec::new(),
            matrix: Matrix::default(),
            basics: Vec::new(),
            inverse: Inverse::Dense(DenseInverse::logical(0)),
            elimination: Elimination::default(),
            duals: Vec::new(),
            movable: Vec::new(),
            column: Vec::new(),
            row: Vec::new(),
            usual_weight: 1.0,
            dual_tolerance: SIMPLEX,
            pivots_left: 0,
            ill_scaled: false,
            random: fastrand::Rng::with_seed(1),
        }
    }
}

impl Unknown {
    fn new(cost: f64, lower: f64, upper: f64, standing: Standing) -> Self {
        Self { cost, lower, upper, standing, value: 0.0, reduced: 0.0, weight: 0.0 }
    }

    fn is_free(&self) -> bool {
        self.lower == f64::NEG_INFINITY && self.upper == f64::INFINITY
    }

    /// How fast the cost falls as this nonbasic variable leaves its bound.
    #[inline]
    fn gain(&self) -> f64 {
        match self.standing {
            Standing::AtUpper => self.reduced,
            _ if self.lower == f64::NEG_INFINITY => self.reduced.abs(),
            _ => -self.reduced,
        }
    }
}

impl Basic {
    fn new(index: usize, unknown: &Unknown) -> Self {
        Self { unknown: index, value: unknown.value, lower: unknown.lower, upper: unknown.upper, weight: 1.0 }
    }

    /// How far it is outside its bounds, beyond the tolerance for its size.
    fn excess(&self) -> f64 {
        (self.lower - self.value).max(self.value - self.upper) - SIMPLEX - ROUNDING * self.value.abs()
    }
}

impl Simplex {
    fn optimise(&mut self, stop: &Stop) -> Result<LpSolution, Halt> {
        if self.rows > MAX_ROWS || self.ill_scaled {
            return Err(Halt::Unsure);
        }
        let largest_cost = self.unknowns.iter().fold(0.0, |largest, unknown| unknown.cost.abs().max(largest));
        self.dual_tolerance = SIMPLEX + ROUNDING * largest_cost;
        self.pivots_left = 1000 + 50 * self.rows + 2 * self.unknowns.len();
        for _ in 0..MAX_PASSES {
            self.refresh()?;
            let outcome = if self.basics.iter().any(|basic| basic.excess() > 0.0) {
                self.run_dual(stop)
            } else if self.movable.iter().any(|&index| self.unknowns[index].gain() > self.dual_tolerance) {
                self.run_primal(stop)
            } else {
                return Ok(self.solution());
            };
            self.store_values();
            match outcome {
                Err(Halt::Unsure) if self.pivots_left > 0 => self.basics.clear(),
                outcome => outcome?,
            }
        }
        Err(Halt::Unsure)
    }

    fn count_pivot(&mut self, stop: &Stop) -> Result<(), Halt> {
        self.pivots_left = self.pivots_left.checked_sub(1).ok_or(Halt::Unsure)?;
        if self.pivots_left.is_multiple_of(64) && stop.is_due() { Err(Halt::Stopped) } else { Ok(()) }
    }

    fn solution(&self) -> LpSolution {
        let columns = &self.unknowns[self.rows..];
        LpSolution {
            objective: columns.iter().map(|column| column.cost * column.value).sum(),
            values: columns.iter().map(|column| column.value).collect(),
            duals: self.duals.clone(),
        }
    }
}
