//! Gives a whole model to a MIP solver.

use super::ray::{Recession, recession};
use super::{Backend, Checked, Event, Job, Purpose, checked};
use crate::minimisation::Minimisation;
use crate::{
    DesignModel, Fault, MipAnswer, MipRequest, Observer, Outcome, Refusal, Sense, Settings, SolveError, Status,
    WholeSolver,
};

/// Up to this many coefficients, solving the relaxation once more for its bound costs little beside the MIP.
const CHEAP_RELAXATION: usize = 100_000;

impl<B: Backend> WholeSolver for Checked<B> {
    fn solve(
        &self,
        model: &DesignModel,
        settings: &Settings,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, SolveError> {
        let part = &model.master;
        if !part.constraints.is_empty() {
            return Err(Refusal::not_linear(B::NAME).into());
        }
        let satisfy = model.objective.sense == Sense::Satisfy;
        if satisfy && settings.all_solutions {
            observer.warning(&format!("\"{}\" finds one solution; \"fd\" can list them all", B::NAME));
        }
        let costs = Minimisation::costs(model);
        let mut run = Minimisation::new(model, observer);
        let mut request =
            MipRequest { part, costs: &costs, start: None, cutoff: f64::INFINITY, node_limit: None, settings };
        let cheap = part.rows.iter().map(|row| row.terms.len()).sum::<usize>() <= CHEAP_RELAXATION;
        let root_bound = if !satisfy && (cheap || settings.root_only) { root_bound(self.0, &request) } else { None };
        if settings.root_only {
            let answer = MipAnswer { bound: root_bound.unwrap_or(f64::NEG_INFINITY), ..MipAnswer::unknown() };
            return Ok(run.finish(answer, root_bound, B::NAME));
        }
        let start = complete_start(self.0, model, &request)?;
        request.start = start.as_deref();
        let verdict = checked::minimise(self.0, &Job::new(request, Purpose::Optimum), &mut |event| match event {
            Event::Solution(values) => run.solution(values),
            Event::Progress { bound, nodes } => run.progress(bound, nodes),
        })?;
        let mut answer = verdict.answer;
        if satisfy && answer.status == Status::Optimal {
            answer.status = Status::Feasible;
        }
        Ok(run.finish(answer, root_bound, B::NAME))
    }
}

/// The optimum of the linear relaxation, if it has one.
fn root_bound(backend: impl Backend, request: &MipRequest) -> Option<f64> {
    if request.costs.is_empty()
        || !matches!(recession(backend, &Job::new(*request, Purpose::Optimum)), Ok(Recession::Bounded))
    {
        return None;
    }
    let answer = backend.run(&Job::new(*request, Purpose::Relaxation), &mut |_| {}).ok()?;
    (answer.status == Status::Optimal).then_some(answer.bound)
}

/// A solution that agrees with the warm start, which may leave values out.
fn complete_start(backend: impl Backend, model: &DesignModel, request: &MipRequest) -> Result<Option<Vec<f64>>, Fault> {
    const NODES: u64 = 1000;
    let Some(start) = &model.strategy.warm_start else { return Ok(None) };
    let given: Vec<_> = start.master.iter().copied().enumerate().filter(|(_, value)| !value.is_nan()).collect();
    let Some(part) = crate::presolve::simplify(request.part, &given) else { return Ok(None) };
    let request = MipRequest { part: &part, node_limit: Some(NODES), ..*request };
    Ok(checked::minimise(backend, &Job::new(request, Purpose::Pricing), &mut |_| {})?.answer.values)
}
