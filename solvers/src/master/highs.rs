//! HiGHS as a master, through its C interface: the safe crate cannot delete, or give bases.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null_mut;

use highs_sys::*;

use crate::highs_start::start_highs;
use crate::packed::{Packed, indices};
use crate::tolerance::{LP_FEASIBILITY, SMALLEST_ENTRY};
use crate::{Basis, Fault, LinearSolver, LpColumn, LpResult, LpSolution, Row, Standing, Stop};

const CHOOSE_SIMPLEX: HighsInt = 0;
const PRIMAL_SIMPLEX: HighsInt = 4;

pub struct HighsMaster {
    highs: *mut c_void,
    /// HiGHS does not look at the rows of a program with no columns, so we do.
    row_admits_zero: Vec<bool>,
    columns: usize,
    /// The first edit that HiGHS rejected.
    rejected: Option<&'static str>,
}

/// Calls a function of HiGHS on the instance, and gives its result.
macro_rules! call {
    ($master:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: the instance lives until `drop`, and each caller passes arrays of the lengths that it states.
        unsafe { $function($master.highs, $($argument),*) }
    };
}

impl HighsMaster {
    pub fn new() -> Self {
        start_highs();
        // SAFETY: its constructors have run.
        let highs = unsafe { Highs_create() };
        let master = Self { highs, row_admits_zero: Vec::new(), columns: 0, rejected: None };
        call!(master, Highs_setBoolOptionValue(c"output_flag".as_ptr(), 0));
        call!(master, Highs_setStringOptionValue(c"presolve".as_ptr(), c"off".as_ptr()));
        call!(master, Highs_setStringOptionValue(c"solver".as_ptr(), c"simplex".as_ptr()));
        call!(master, Highs_setIntOptionValue(c"threads".as_ptr(), 1));
        master.set_option(c"primal_feasibility_tolerance", LP_FEASIBILITY);
        master.set_option(c"dual_feasibility_tolerance", LP_FEASIBILITY);
        master.set_option(c"small_matrix_value", SMALLEST_ENTRY);
        master.set_option(c"large_matrix_value", f64::INFINITY);
        master
    }

    fn set_option(&self, name: &CStr, value: f64) {
        call!(self, Highs_setDoubleOptionValue(name.as_ptr(), value));
    }

    fn record(&mut self, edit: &'static str, status: HighsInt) {
        if status == STATUS_ERROR {
            self.rejected.get_or_insert(edit);
        }
    }

    fn run(&mut self, strategy: HighsInt, stop: &Stop) -> HighsInt {
        call!(self, Highs_setIntOptionValue(c"simplex_strategy".as_ptr(), strategy));
        // The callback reads `stop` only during the run below.
        call!(self, Highs_setCallback(Some(interrupt), std::ptr::from_ref(stop).cast_mut().cast()));
        call!(self, Highs_startCallback(kHighsCallbackSimplexInterrupt));
        if call!(self, Highs_run()) == STATUS_ERROR {
            return MODEL_STATUS_SOLVE_ERROR;
        }
        call!(self, Highs_getModelStatus())
    }

    fn solution(&self) -> Option<LpSolution> {
        let (mut values, mut duals) = (vec![0.0; self.columns], vec![0.0; self.row_admits_zero.len()]);
        let status = call!(self, Highs_getSolution(values.as_mut_ptr(), null_mut(), null_mut(), duals.as_mut_ptr()));
        (status != STATUS_ERROR).then(|| LpSolution {
            objective: call!(self, Highs_getObjectiveValue()),
            values,
            duals,
        })
    }

    fn result(&self, status: HighsInt) -> Option<LpResult> {
        match status {
            MODEL_STATUS_OPTIMAL => self.solution().map(LpResult::Optimal),
            MODEL_STATUS_INFEASIBLE => Some(LpResult::Infeasible),
            MODEL_STATUS_UNBOUNDED => Some(LpResult::Unbounded),
            MODEL_STATUS_REACHED_INTERRUPT => Some(LpResult::Stopped),
            _ => None,
        }
    }
}

unsafe extern "C" fn interrupt(
    _: c_int,
    _: *const c_char,
    _: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    stop: *mut c_void,
) {
    // SAFETY: `run` passes a `Stop` that outlives the run, and HiGHS passes its own reply structure.
    unsafe {
        if let Some(reply) = reply.as_mut() {
            reply.user_interrupt = c_int::from((*stop.cast::<Stop>()).is_due());
        }
    }
}

impl Drop for HighsMaster {
    fn drop(&mut self) {
        call!(self, Highs_destroy());
    }
}

impl LinearSolver for HighsMaster {
    fn name(&self) -> &str {
        "highs"
    }

    fn add_rows(&mut self, rows: &[Row]) {
        let packed = Packed::rows(rows);
        let Packed { lower, upper, starts, indices, values } = &packed;
        let status = call!(
            self,
            Highs_addRows(
                packed.count(),
                lower.as_ptr(),
                upper.as_ptr(),
                values.len() as HighsInt,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr()
            )
        );
        self.record("new rows", status);
        self.row_admits_zero.extend(rows.iter().map(|row| row.lower <= 0.0 && row.upper >= 0.0));
    }

    fn add_columns(&mut self, columns: &[LpColumn]) {
        let packed = Packed::columns(columns);
        let Packed { lower, upper, starts, indices, values } = &packed;
        let costs: Vec<_> = columns.iter().map(|column| column.cost).collect();
        let status = call!(
            self,
            Highs_addCols(
                packed.count(),
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                values.len() as HighsInt,
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr()
            )
        );
        self.record("new columns", status);
        self.columns += columns.len();
    }

    fn remove_rows(&mut self, rows: &[usize]) {
        let set = indices(rows);
        let status = call!(self, Highs_deleteRowsBySet(set.len() as HighsInt, set.as_ptr()));
        self.record("the removal of rows", status);
        crate::sparse::remove_sorted(&mut self.row_admits_zero, rows);
    }

    fn remove_columns(&mut self, columns: &[usize]) {
        let set = indices(columns);
        let status = call!(self, Highs_deleteColsBySet(set.len() as HighsInt, set.as_ptr()));
        self.record("the removal of columns", status);
        self.columns -= columns.len();
    }

    fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        let status = call!(self, Highs_changeRowBounds(row as HighsInt, lower, upper));
        self.record("a row's bounds", status);
        self.row_admits_zero[row] = lower <= 0.0 && upper >= 0.0;
    }

    fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let status = call!(self, Highs_changeColBounds(column as HighsInt, lower, upper));
        self.record("a column's bounds", status);
    }

    fn set_costs(&mut self, costs: &[f64]) {
        if !costs.is_empty() {
            let status = call!(self, Highs_changeColsCostByRange(0, costs.len() as HighsInt - 1, costs.as_ptr()));
            self.record("the costs", status);
        }
    }

    fn solve(&mut self, stop: &Stop) -> Result<LpResult, Fault> {
        if let Some(edit) = self.rejected {
            return Err(Fault(format!("HiGHS rejected {edit}")));
        }
        if self.columns == 0 {
            let feasible = self.row_admits_zero.iter().all(|&admits| admits);
            let empty = LpSolution { duals: vec![0.0; self.row_admits_zero.len()], ..LpSolution::default() };
            return Ok(if feasible { LpResult::Optimal(empty) } else { LpResult::Infeasible });
        }
        let status = self.run(CHOOSE_SIMPLEX, stop);
        if let Some(result) = self.result(status) {
            return Ok(result);
        }
        // Primal simplex from no basis gets past most trouble, and tells unbounded from infeasible.
        call!(self, Highs_clearSolver());
        let status = self.run(PRIMAL_SIMPLEX, stop);
        self.result(status).ok_or_else(|| Fault(format!("HiGHS failed on a linear program, with status {status}")))
    }

    fn basis(&self) -> Option<Basis> {
        let (mut columns, mut rows) = (vec![0; self.columns], vec![0; self.row_admits_zero.len()]);
        if self.columns == 0 || call!(self, Highs_getBasis(columns.as_mut_ptr(), rows.as_mut_ptr())) == STATUS_ERROR {
            return None;
        }
        let standing = |status: HighsInt| match status {
            _ if status == kHighsBasisStatusBasic => Standing::Basic,
            _ if status == kHighsBasisStatusUpper => Standing::AtUpper,
            _ => Standing::AtLower,
        };
        Some(Basis {
            columns: columns.into_iter().map(standing).collect(),
            rows: rows.into_iter().map(standing).collect(),
        })
    }

    fn set_basis(&mut self, basis: &Basis) {
        if !basis.fits(self.row_admits_zero.len(), self.columns) {
            return;
        }
        let status = |standing: &Standing| match standing {
            Standing::Basic => kHighsBasisStatusBasic,
            Standing::AtLower => kHighsBasisStatusLower,
            Standing::AtUpper => kHighsBasisStatusUpper,
        };
        let columns: Vec<_> = basis.columns.iter().map(status).collect();
        let rows: Vec<_> = basis.rows.iter().map(status).collect();
        // A basis that HiGHS rejects only costs time.
        call!(self, Highs_setBasis(columns.as_ptr(), rows.as_ptr()));
    }
}
