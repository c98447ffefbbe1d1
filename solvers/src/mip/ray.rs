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

pub(super) fn recession(backend: impl Backend, request: &MipRequest) -> Result<Recession, Fault> {
    let MipRequest { part, costs, .. } = *request;
    let escapes =
        |(variable, cost): (&Variable, &f64)| (cost * variable.lower).min(cost * variable.upper) == f64::NEG_INFINITY;
    if !part.variables.iter().zip(costs).any(escapes) {
        return Ok(Recession::Bounded);
    }
    let reach = |bound: f64, far: f64| if bound.is_finite() { 0.0 } else { far.copysign(bound) };
    let direction = |it: &Variable| Variable { lower: reach(it.lower, 1.0), upper: reach(it.upper, 1.0), ..it.clone() };
    let side = |bound| reach(bound, f64::INFINITY);
    let cone = Part {
        variables: part.variables.iter().map(direction).collect(),
        rows: part
            .rows
            .iter()
            .map(|row| Row { terms: row.terms.clone(), lower: side(row.lower), upper: side(row.upper) })
            .collect(),
        constraints: Vec::new(),
    };
    let request = MipRequest { part: &cone, start: None, cutoff: f64::INFINITY, ..*request };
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
