//! The adapter for HiGHS's MIP solver.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

use highs::{ColProblem, HighsOptionValue, Model};
use highs_sys::*;

use super::ray::steepest_escape;
use super::{Backend, Event, Job, Purpose};
use crate::highs_start::start_highs;
use crate::packed::Packed;
use crate::tolerance::{SMALLEST_ENTRY, TIGHT};
use crate::{Fault, MipAnswer, Status};

#[derive(Clone, Copy)]
pub(crate) struct Highs;

/// What the callback needs.
struct Watcher<'a> {
    job: &'a Job<'a>,
    listener: &'a mut dyn FnMut(Event),
    has_column: bool,
}

impl Backend for Highs {
    const NAME: &'static str = "highs";

    fn run(self, job: &Job, listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, Fault> {
        start_highs();
        let mut model = Model::try_new(ColProblem::default()).map_err(|_| fault("could not start"))?;
        let integer = job.purpose != Purpose::Relaxation && job.request.part.variables.iter().any(|it| it.integer);
        configure(&mut model, job, integer)?;
        load(&mut model, job, integer)?;
        let mut watcher = Watcher { job, listener, has_column: false };
        let highs = model.as_mut_ptr();
        // SAFETY: `highs` is live, and calls back only within `Highs_run`, which `watcher` outlives. A start has a
        // value for each column.
        let status = unsafe {
            Highs_setCallback(highs, Some(callback), (&raw mut watcher).cast());
            for kind in [kHighsCallbackSimplexInterrupt, kHighsCallbackMipInterrupt, kHighsCallbackMipImprovingSolution]
            {
                Highs_startCallback(highs, kind);
            }
            if let Some(start) = job.request.start.filter(|start| integer && start.len() == job.request.costs.len()) {
                Highs_setSolution(highs, start.as_ptr(), ptr::null(), ptr::null(), ptr::null());
            }
            Highs_run(highs);
            Highs_getModelStatus(highs)
        };
        read_answer(&model, status, job, integer)
    }
}

fn fault(what: &str) -> Fault {
    Fault(format!("HiGHS {what}"))
}

fn set(model: &mut Model, option: &str, value: impl HighsOptionValue) -> Result<(), Fault> {
    model.try_set_option(option, value).map_err(|_| fault(&format!("refused the option {option}")))
}

fn configure(model: &mut Model, job: &Job, integer: bool) -> Result<(), Fault> {
    let settings = job.request.settings;
    // All instances on a thread must agree on this, and more threads would make the answer depend on their number.
    set(model, "threads", 1)?;
    set(model, "random_seed", (settings.seed % i32::MAX as u64) as i32)?;
    set(model, "mip_rel_gap", 0.0)?;
    set(model, "mip_abs_gap", 0.0)?;
    set(model, "small_matrix_value", SMALLEST_ENTRY)?;
    if let Some(remaining) = settings.stop.remaining() {
        set(model, "time_limit", remaining.as_secs_f64())?;
    }
    if let Some(nodes) = job.request.node_limit {
        set(model, "mip_max_nodes", nodes.clamp(1, i32::MAX as u64) as i32)?;
    }
    if integer && job.request.cutoff.is_finite() {
        set(model, "objective_bound", job.request.cutoff)?;
    }
    if job.tight {
        set(model, "mip_feasibility_tolerance", TIGHT)?;
        set(model, "primal_feasibility_tolerance", TIGHT)?;
    }
    if job.purpose == Purpose::Relaxation {
        set(model, "presolve", if job.tight { "off" } else { "on" })?;
    }
    // These cost milliseconds however small the problem is.
    let pricing = matches!(job.purpose, Purpose::Pricing | Purpose::AnyColumn);
    if pricing || job.request.costs.len() < 200 {
        set(model, "mip_heuristic_run_feasibility_jump", false)?;
    }
    if pricing {
        for option in ["rins", "rens", "root_reduced_cost"] {
            set(model, &format!("mip_heuristic_run_{option}"), false)?;
        }
        set(model, "mip_detect_symmetry", false)?;
        set(model, "mip_allow_restart", false)?;
    }
    Ok(())
}

fn load(model: &mut Model, job: &Job, integer: bool) -> Result<(), Fault> {
    let part = job.request.part;
    let count = |length: usize| HighsInt::try_from(length).map_err(|_| fault("cannot hold a model this large"));
    let (lower, upper): (Vec<_>, Vec<_>) = part.variables.iter().map(|it| (it.lower, it.upper)).unzip();
    let kinds: Vec<_> = part.variables.iter().map(|variable| HighsInt::from(integer && variable.integer)).collect();
    let Packed { lower: row_lower, upper: row_upper, starts, indices, values } = Packed::rows(&part.rows);
    let costs = &job.request.costs[..lower.len()];
    // SAFETY: the instance is live, each array has the length that the counts state, and HiGHS copies them.
    let status = unsafe {
        Highs_passMip(
            model.as_mut_ptr(),
            count(lower.len())?,
            count(row_lower.len())?,
            count(values.len())?,
            MATRIX_FORMAT_ROW_WISE,
            OBJECTIVE_SENSE_MINIMIZE,
            0.0,
            costs.as_ptr(),
            lower.as_ptr(),
            upper.as_ptr(),
            row_lower.as_ptr(),
            row_upper.as_ptr(),
            starts.as_ptr(),
            indices.as_ptr(),
            values.as_ptr(),
            if integer { kinds.as_ptr() } else { ptr::null() },
        )
    };
    if status == STATUS_ERROR { Err(fault("refused the model: it takes coefficients up to 1e15")) } else { Ok(()) }
}

unsafe extern "C" fn callback(
    kind: c_int,
    _message: *const c_char,
    news: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    watcher: *mut c_void,
) {
    // SAFETY: `watcher` is the one that `run` registered, and HiGHS passes valid pointers on the calling thread.
    let (watcher, news, reply) = unsafe { (&mut *watcher.cast::<Watcher>(), &*news, reply.as_mut()) };
    let request = &watcher.job.request;
    if kind == kHighsCallbackMipImprovingSolution {
        if !news.mip_solution.is_null() && news.mip_solution_size as usize == request.costs.len() {
            // SAFETY: HiGHS has just said that the solution has this length.
            let values = unsafe { slice::from_raw_parts(news.mip_solution, request.costs.len()) };
            watcher.has_column |= news.objective_function_value < request.cutoff;
            (watcher.listener)(Event::Solution(values));
        }
        return;
    }
    if kind == kHighsCallbackMipInterrupt {
        (watcher.listener)(Event::Progress { bound: news.mip_dual_bound, nodes: news.mip_node_count.max(0) as u64 });
    }
    let enough = watcher.has_column && watcher.job.purpose == Purpose::AnyColumn && kind == kHighsCallbackMipInterrupt;
    if let Some(reply) = reply {
        // HiGHS keeps the flag between calls.
        reply.user_interrupt = c_int::from(enough || request.settings.stop.is_due());
    }
}

fn read_answer(model: &Model, status: HighsInt, job: &Job, integer: bool) -> Result<MipAnswer, Fault> {
    let highs = model.as_ptr();
    let (mut feasible, mut nodes, mut bound) = (0, 0, f64::NEG_INFINITY);
    let mut values = vec![0.0; job.request.costs.len()];
    let name = CStr::as_ptr;
    // SAFETY: `highs` is live, each name has the type asked for, and `values` has room for every column.
    unsafe {
        Highs_getIntInfoValue(highs, name(c"primal_solution_status"), &mut feasible);
        if integer {
            Highs_getInt64InfoValue(highs, name(c"mip_node_count"), &mut nodes);
            Highs_getDoubleInfoValue(highs, name(c"mip_dual_bound"), &mut bound);
        }
        if feasible != SOLUTION_STATUS_NONE {
            Highs_getSolution(highs, values.as_mut_ptr(), ptr::null_mut(), ptr::null_mut(), ptr::null_mut());
        }
    }
    let solved = status == MODEL_STATUS_OPTIMAL && feasible != SOLUTION_STATUS_NONE;
    let values = (solved || feasible == SOLUTION_STATUS_FEASIBLE).then_some(values);
    let nodes = nodes.max(0) as u64;
    match status {
        MODEL_STATUS_OPTIMAL if solved => {
            let bound = if integer { bound } else { values.as_deref().map_or(bound, |values| job.cost(values)) };
            Ok(MipAnswer { status: Status::Optimal, values, bound, nodes })
        }
        MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE if steepest_escape(&job.request) > 0.0 => {
            Err(fault("cannot tell whether the model is unbounded or infeasible"))
        }
        MODEL_STATUS_INFEASIBLE | MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE | MODEL_STATUS_OBJECTIVE_BOUND => {
            Ok(MipAnswer { nodes, ..MipAnswer::infeasible(job.request.cutoff) })
        }
        MODEL_STATUS_REACHED_TIME_LIMIT | MODEL_STATUS_REACHED_INTERRUPT | MODEL_STATUS_REACHED_SOLUTION_LIMIT => {
            let status = if values.is_some() { Status::Feasible } else { Status::Unknown };
            // Before the root is solved the figure is a placeholder.
            let bound = if bound.is_finite() && (nodes > 0 || bound != 0.0) { bound } else { f64::NEG_INFINITY };
            Ok(MipAnswer { status, values, bound, nodes })
        }
        _ => Err(fault(&format!("failed with model status {status}"))),
    }
}
