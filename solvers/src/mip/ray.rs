//! Finds a direction in which the cost falls without end.
//!
//! The back ends disagree on how they report an unbounded MIP, and give no ray for one. So the question is settled
//! first, by a linear program over the rows' recession cone cut off at the unit box.

use super::{Backend, Job, Purpose};
use crate::presolve::exact_multiplier;
use crate::tolerance::{RAY_COST, ROUNDING, ZERO};
use crate::{Fault, MipRequest, Part, Row, Status, Terms, Variable};

pub(super) enum Recession {
    Bounded,
    /// Whole in its integer variables, unless that would take a huge multiple.
    Ray(Terms),
    Stopped,
}

/// The largest cost of a variable that no bound of its own keeps from gaining without end, or 0.
pub(super) fn steepest_escape(request: &MipRequest) -> f64 {
    let escapes = |(variable, cost): &(&Variable, &f64)| {
        (*cost * variable.lower).min(*cost * variable.upper) == f64::NEG_INFINITY
    };
    request.part.variables.iter().zip(request.costs).filter(escapes).fold(0.0, |most, (_, cost)| cost.abs().max(most))
}

pub(super) fn recession(backend: impl Backend, job: &Job) -> Result<Recession, Fault> {
    let (request, steepest) = (&job.request, steepest_escape(&job.request));
    if steepest == 0.0 {
        return Ok(Recession::Bounded);
    }
    // A pricer's slight gain is the master's noise. A model's own is real, so its scale must not hide it.
    let (part, is_own) = (request.part, job.purpose == Purpose::Optimum);
    let scale = if is_own { steepest.min(1.0) } else { 1.0 };
    let costs: &Vec<f64> = &request.costs.iter().map(|cost| cost / scale).collect();
    let reach = |bound: f64, far: f64| if bound.is_finite() { 0.0 } else { far.copysign(bound) };
    let direction = |(it, &cost): (&Variable, &f64)| {
        let far = if is_own && cost == 0.0 { f64::INFINITY } else { 1.0 };
        Variable { lower: reach(it.lower, far), upper: reach(it.upper, far), ..it.clone() }
    };
    let side = |bound| reach(bound, f64::INFINITY);
    let cone = Part {
        variables: part.variables.iter().zip(costs).map(direction).collect(),
        rows: part
            .rows
            .iter()
            .map(|row| Row { terms: row.terms.clone(), lower: side(row.lower), upper: side(row.upper) })
            .collect(),
        constraints: Vec::new(),
    };
    let request = MipRequest { part: &cone, costs, start: None, cutoff: f64::INFINITY, ..*request };
    let job = Job { tight: true, ..Job::new(request, Purpose::Relaxation) };
    let answer = backend.run(&job, &mut |_| {})?;
    let Some(values) = answer.values.filter(|_| answer.status == Status::Optimal) else {
        return Ok(Recession::Stopped);
    };
    let size: f64 = values.iter().zip(costs).map(|(value, cost)| (value * cost).abs()).sum();
    if job.cost(&values) >= -RAY_COST - ROUNDING * size {
        return Ok(Recession::Bounded);
    }
    let mut ray: Terms = values.into_iter().enumerate().filter(|term| term.1.abs() > 1e-3 * ZERO).collect();
    let integer = |index: usize| part.variables[index].integer;
    if let Some(multiplier) = exact_multiplier(ray.iter().filter(|term| integer(term.0)).map(|term| term.1)) {
        for (index, value) in &mut ray {
            *value = if integer(*index) { (*value * multiplier).round() } else { *value * multiplier };
        }
    }
    Ok(Recession::Ray(ray))
}
