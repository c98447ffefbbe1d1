//! The `cbc` master. CBC gives no duals, so this calls its LP solver, Clp.

use std::ffi::{c_int, c_void};

use crate::packed::{Packed, finite, indices};
use crate::sparse::remove_sorted;
use crate::tolerance::LP_FEASIBILITY;
use crate::{Basis, Fault, LinearSolver, LpColumn, LpResult, LpSolution, Row, Standing, Stop};

unsafe extern "C" {
    fn Clp_newModel() -> *mut c_void;
    fn Clp_deleteModel(model: *mut c_void);
    fn Clp_setLogLevel(model: *mut c_void, level: c_int);
    fn Clp_scaling(model: *mut c_void, mode: c_int);
    fn Clp_setPrimalTolerance(model: *mut c_void, tolerance: f64);
    fn Clp_setDualTolerance(model: *mut c_void, tolerance: f64);
    fn Clp_setMaximumSeconds(model: *mut c_void, seconds: f64);
    fn Clp_addRows(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn Clp_addColumns(
        model: *mut c_void,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    );
    fn Clp_deleteRows(model: *mut c_void, count: c_int, which: *const c_int);
    fn Clp_deleteColumns(model: *mut c_void, count: c_int, which: *const c_int);
    fn Clp_chgRowLower(model: *mut c_void, bounds: *const f64);
    fn Clp_chgRowUpper(model: *mut c_void, bounds: *const f64);
    fn Clp_chgColumnLower(model: *mut c_void, bounds: *const f64);
    fn Clp_chgColumnUpper(model: *mut c_void, bounds: *const f64);
    fn Clp_chgObjCoefficients(model: *mut c_void, costs: *const f64);
    fn Clp_primal(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_dual(model: *mut c_void, values_pass: c_int) -> c_int;
    fn Clp_numberIterations(model: *mut c_void) -> c_int;
    fn Clp_status(model: *mut c_void) -> c_int;
    fn Clp_secondaryStatus(model: *mut c_void) -> c_int;
    fn Clp_getColSolution(model: *mut c_void) -> *const f64;
    fn Clp_getRowPrice(model: *mut c_void) -> *const f64;
    fn Clp_statusExists(model: *mut c_void) -> c_int;
    fn Clp_getColumnStatus(model: *mut c_void, column: c_int) -> c_int;
    fn Clp_getRowStatus(model: *mut c_void, row: c_int) -> c_int;
    fn Clp_setColumnStatus(model: *mut c_void, column: c_int, status: c_int);
    fn Clp_setRowStatus(model: *mut c_void, row: c_int, status: c_int);
}

/// Calls a function of Clp on the model, and gives its result.
macro_rules! call {
    ($master:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: the model lives until `drop`, and each caller passes arrays and indices that fit its size.
        unsafe { $function($master.model, $($argument),*) }
    };
}

const OPTIMAL: c_int = 0;
const INFEASIBLE: c_int = 1;
const DUAL_INFEASIBLE: c_int = 2;
const OUT_OF_TIME: c_int = 3;
/// Secondary statuses that say that only the scaled program was solved.
const ONLY_SCALED: std::ops::RangeInclusive<c_int> = 2..=4;
/// Secondary statuses under which the main one is only a guess: no proof, flagged variables, and bad elements.
const UNPROVED: [c_int; 3] = [1, 5, 8];
const FAILED: c_int = 4;
const LARGEST_ENTRY: f64 = 1e10;
const LARGEST_COST: f64 = 1e20;
/// Clp has no interrupt, so it runs in slices of this many seconds.
const SLICE: f64 = 0.2;

/// Clp's C interface changes bounds a whole array at a time, so they are kept here.
#[derive(Default)]
struct Sides {
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Sides {
    fn extend(&mut self, packed: &Packed) {
        self.lower.extend(&packed.lower);
        self.upper.extend(&packed.upper);
    }

    fn remove(&mut self, which: &[usize]) {
        remove_sorted(&mut self.lower, which);
        remove_sorted(&mut self.upper, which);
    }

    fn set(&mut self, index: usize, lower: f64, upper: f64) {
        (self.lower[index], self.upper[index]) = (finite(lower), finite(upper));
    }
}

pub struct ClpMaster {
    model: *mut c_void,
    rows: Sides,
    columns: Sides,
    costs: Vec<f64>,
    /// Whether the last basis may have lost primal feasibility, which calls for the dual simplex method.
    tightened: bool,
    /// Whether it has been given a number that Clp might abort the process on.
    too_large: bool,
}

impl ClpMaster {
    pub fn new() -> Self {
        // SAFETY: it has no preconditions.
        let model = unsafe { Clp_newModel() };
        let master = Self {
            model,
            rows: Sides::default(),
            columns: Sides::default(),
            costs: Vec::new(),
            tightened: true,
            too_large: false,
        };
        call!(master, Clp_setLogLevel(0));
        call!(master, Clp_setPrimalTolerance(LP_FEASIBILITY));
        call!(master, Clp_setDualTolerance(LP_FEASIBILITY));
        master
    }

    /// Runs the simplex method, and gives Clp's status.
    fn run(&mut self, dual: bool, stop: &Stop) -> c_int {
        let mut slice = SLICE;
        loop {
            call!(self, Clp_setMaximumSeconds(slice));
            let _ = if dual { call!(self, Clp_dual(0)) } else { call!(self, Clp_primal(0)) };
            let status = call!(self, Clp_status());
            if status != OUT_OF_TIME || stop.is_due() {
                return if UNPROVED.contains(&call!(self, Clp_secondaryStatus())) { FAILED } else { status };
            }
            // Setting up a large program may take a whole slice.
            slice *= if call!(self, Clp_numberIterations()) == 0 { 2.0 } else { 1.0 };
        }
    }

    /// Clp's verdicts other than "optimal" can come from its own artificial bounds and weights. With no costs
    /// neither is in play, so that settles feasibility, and the primal method goes on from there.
    fn run_with_care(&mut self, stop: &Stop) -> c_int {
        call!(self, Clp_scaling(0));
        let zeros = vec![0.0; self.costs.len()];
        call!(self, Clp_chgObjCoefficients(zeros.as_ptr()));
        let feasibility = self.run(false, stop);
        call!(self, Clp_chgObjCoefficients(self.costs.as_ptr()));
        match feasibility {
            OPTIMAL => Some(self.run(false, stop)).filter(|&status| status != INFEASIBLE).unwrap_or(FAILED),
            status => status,
        }
    }

    fn solution(&self) -> LpSolution {
        let copy = |array: *const f64, length: usize| match length {
            0 => Vec::new(),
            // SAFETY: after a solve, Clp holds a value for each column and a price for each row.
            _ => unsafe { std::slice::from_raw_parts(array, length) }.to_vec(),
        };
        let values = copy(call!(self, Clp_getColSolution()), self.costs.len());
        let objective = values.iter().zip(&self.costs).map(|(value, cost)| value * cost).sum();
        LpSolution { objective, values, duals: copy(call!(self, Clp_getRowPrice()), self.rows.lower.len()) }
    }
}

impl Drop for ClpMaster {
    fn drop(&mut self) {
        call!(self, Clp_deleteModel());
    }
}

impl LinearSolver for ClpMaster {
    fn name(&self) -> &str {
        "cbc"
    }

    fn add_rows(&mut self, rows: &[Row]) {
        let packed = Packed::rows(rows);
        let Packed { lower, upper, starts, indices, values } = &packed;
        let (lower, upper) = (lower.as_ptr(), upper.as_ptr());
        call!(self, Clp_addRows(packed.count(), lower, upper, starts.as_ptr(), indices.as_ptr(), values.as_ptr()));
        self.too_large |= values.iter().any(|entry| entry.abs() > LARGEST_ENTRY);
        self.rows.extend(&packed);
        self.tightened = true;
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        let packed = Packed::columns(columns);
        let Packed { lower, upper, starts, indices, values } = &packed;
        let first = self.costs.len();
        self.costs.extend(columns.iter().map(|column| column.cost));
        let (count, lower, upper, costs) =
            (packed.count(), lower.as_ptr(), upper.as_ptr(), self.costs[first..].as_ptr());
        call!(self, Clp_addColumns(count, lower, upper, costs, starts.as_ptr(), indices.as_ptr(), values.as_ptr()));
        self.too_large |= values.iter().any(|entry| entry.abs() > LARGEST_ENTRY);
        self.columns.extend(&packed);
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        let which = indices(rows);
        call!(self, Clp_deleteRows(which.len() as c_int, which.as_ptr()));
        self.rows.remove(rows);
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        let which = indices(columns);
        call!(self, Clp_deleteColumns(which.len() as c_int, which.as_ptr()));
        self.columns.remove(columns);
        remove_sorted(&mut self.costs, columns);
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.rows.set(row, lower, upper);
        self.tightened = true;
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.columns.set(column, lower, upper);
        self.tightened = true;
    }

    fn set_costs(&mut self, costs: &[f64]) {
        self.costs.copy_from_slice(costs);
        call!(self, Clp_chgObjCoefficients(self.costs.as_ptr()));
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        if self.too_large || self.costs.iter().any(|cost| cost.abs() > LARGEST_COST) {
            return Err(Fault("the master's coefficients are too large for \"cbc\"; use \"highs\"".to_owned()));
        }
        if self.costs.is_empty() {
            let feasible = self.rows.lower.iter().zip(&self.rows.upper).all(|(&low, &high)| low <= 0.0 && high >= 0.0);
            let empty = LpSolution { duals: vec![0.0; self.rows.lower.len()], ..LpSolution::default() };
            return Ok(if feasible { LpResult::Optimal(empty) } else { LpResult::Infeasible });
        }
        let dual = std::mem::take(&mut self.tightened);
        if dual {
            call!(self, Clp_chgRowLower(self.rows.lower.as_ptr()));
            call!(self, Clp_chgRowUpper(self.rows.upper.as_ptr()));
            call!(self, Clp_chgColumnLower(self.columns.lower.as_ptr()));
            call!(self, Clp_chgColumnUpper(self.columns.upper.as_ptr()));
        }
        let mut status = self.run(dual, stop);
        if status != OPTIMAL || ONLY_SCALED.contains(&call!(self, Clp_secondaryStatus())) {
            status = self.run_with_care(stop);
        }
        match status {
            OPTIMAL => Ok(LpResult::Optimal(self.solution())),
            INFEASIBLE => Ok(LpResult::Infeasible),
            DUAL_INFEASIBLE => Ok(LpResult::Unbounded),
            OUT_OF_TIME => Ok(LpResult::Stopped),
            _ => Err(Fault(format!("Clp failed on a linear program, with status {status}"))),
        }
    }

    fn basis(&self) -> Option<Basis> {
        if self.costs.is_empty() || call!(self, Clp_statusExists()) == 0 {
            return None;
        }
        let standing = |status| match status {
            1 => Standing::Basic,
            2 => Standing::AtUpper,
            _ => Standing::AtLower,
        };
        let columns = (0..self.costs.len() as c_int).map(|column| standing(call!(self, Clp_getColumnStatus(column))));
        let rows = (0..self.rows.lower.len() as c_int).map(|row| standing(call!(self, Clp_getRowStatus(row))));
        Some(Basis { columns: columns.collect(), rows: rows.collect() })
    }

    fn set_basis(&mut self, basis: &Basis) {
        if !basis.fits(self.rows.lower.len(), self.costs.len()) || call!(self, Clp_statusExists()) == 0 {
            return;
        }
        let status = |standing: Standing| match standing {
            Standing::Basic => 1,
            Standing::AtUpper => 2,
            Standing::AtLower => 3,
        };
        for (column, &standing) in basis.columns.iter().enumerate() {
            let (column, status) = (column as c_int, status(standing));
            call!(self, Clp_setColumnStatus(column, status));
        }
        for (row, &standing) in basis.rows.iter().enumerate() {
            let (row, status) = (row as c_int, status(standing));
            call!(self, Clp_setRowStatus(row, status));
        }
        self.tightened = true;
    }
}
