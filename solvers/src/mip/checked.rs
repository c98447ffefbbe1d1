//! Minimises with a back end, and believes it only as far as its tolerances allow.
//!
//! Every solution is rounded and checked exactly. A proof is accepted if the rows are not [`Width::Wide`] and the
//! solution that goes with it passes. Otherwise the solve is repeated with tight tolerances, then with the rows
//! narrowed by the best solution's cost, and at last by a method that needs no integrality tolerance.

use super::ray::{Recession, recession};
use super::width::{Width, narrowed};
use super::{Backend, Event, Job, Purpose, splitting};
use crate::tolerance::{FEASIBILITY, TIGHT};
use crate::{Fault, MipAnswer, MipRequest, Part, Status, Terms};

/// Fractional costs are scaled up to about this, since the back ends compare costs to an absolute tolerance.
const COST_SCALE: f64 = 1024.0;

pub(super) struct Verdict {
    /// Its solution is whole where it must be, and has passed [`Part::check`].
    pub answer: MipAnswer,
    /// Present if the status is `Unbounded`.
    pub ray: Option<Terms>,
}

/// The listener hears of checked solutions only, each better than the last.
pub(super) fn minimise(backend: impl Backend, job: &Job, listener: &mut dyn FnMut(Event)) -> Result<Verdict, Fault> {
    let request = job.request;
    let ray = match recession(backend, job)? {
        Recession::Bounded => return Ok(Verdict { answer: minimise_scaled(backend, job, listener)?, ray: None }),
        Recession::Stopped => return Ok(Verdict { answer: MipAnswer::unknown(), ray: None }),
        Recession::Ray(ray) => ray,
    };
    let costs = vec![0.0; request.costs.len()];
    let job = Job { request: MipRequest { costs: &costs, cutoff: f64::INFINITY, ..request }, ..*job };
    let answer = minimise_scaled(backend, &job, &mut |_| {})?;
    Ok(match answer.status {
        Status::Infeasible => Verdict { answer, ray: None },
        _ if answer.values.is_none() => Verdict { answer: MipAnswer::unknown(), ray: None },
        _ => Verdict {
            answer: MipAnswer { status: Status::Unbounded, bound: f64::NEG_INFINITY, ..answer },
            ray: Some(ray),
        },
    })
}

fn minimise_scaled(backend: impl Backend, job: &Job, listener: &mut dyn FnMut(Event)) -> Result<MipAnswer, Fault> {
    let MipRequest { costs, cutoff, part, .. } = job.request;
    let largest = costs.iter().fold(0.0, |most: f64, cost| most.max(cost.abs()));
    // Scaling would also magnify a ray whose cost was taken for zero.
    let bounded = part.variables.iter().all(|variable| (variable.upper - variable.lower).is_finite());
    // A model's own costs may all be tiny. A pricer's are then only the master's noise.
    let is_tiny = largest < 1e-3 && job.purpose == Purpose::Optimum;
    let scaled = costs.iter().any(|cost| cost.fract() != 0.0) && (bounded || is_tiny);
    let scale = if scaled { 2f64.powi((COST_SCALE / largest).log2().clamp(0.0, 40.0) as i32) } else { 1.0 };
    let costs: Vec<_> = costs.iter().map(|cost| cost * scale).collect();
    let job = Job { request: MipRequest { costs: &costs, cutoff: cutoff * scale, ..job.request }, ..*job };
    let mut listener = |event: Event| match event {
        Event::Progress { bound, nodes } => listener(Event::Progress { bound: bound / scale, nodes }),
        solution => listener(solution),
    };
    let mut solve = Solve { backend, job, listener: &mut listener, best: None, cost: job.request.cutoff, nodes: 0 };
    let (proved, bound) = solve.run()?;
    let bound = if proved { solve.cost } else { bound.min(solve.cost) } / scale;
    Ok(MipAnswer { status: Status::of(proved, solve.best.is_some()), values: solve.best, bound, nodes: solve.nodes })
}

/// One minimisation with a bounded relaxation.
pub(super) struct Solve<'a, B> {
    pub backend: B,
    pub job: Job<'a>,
    listener: &'a mut dyn FnMut(Event),
    best: Option<Vec<f64>>,
    /// That of the best solution, or else the cutoff.
    pub cost: f64,
    pub nodes: u64,
}

/// How one run of the back end ended.
pub(super) enum Attempt {
    /// The part has nothing better than the best solution.
    Proved,
    /// A limit was reached, at this bound.
    Limited(f64),
    /// The back end failed, or its claim does not stand.
    Doubted,
}

impl<B: Backend> Solve<'_, B> {
    /// Returns whether the best solution, or its absence, is proved, and otherwise a bound.
    fn run(&mut self) -> Result<(bool, f64), Fault> {
        let MipRequest { part, costs, start, .. } = self.job.request;
        start.into_iter().for_each(|start| _ = self.offer(start));
        if part.variables.is_empty() {
            self.offer(&[]);
            return Ok((true, self.cost));
        }
        if part.variables.iter().any(|it| it.lower > it.upper) || part.rows.iter().any(|row| row.lower > row.upper) {
            return Ok((true, self.cost));
        }
        let mut attempt = if Width::of(part) == Width::Narrow { self.attempt(part, false) } else { Attempt::Doubted };
        let mut narrowed_at = None;
        while matches!(attempt, Attempt::Doubted) {
            let Some(part) = narrowed(part, costs, self.cost) else { return Ok((true, self.cost)) };
            let no_use = narrowed_at.is_some_and(|cost| cost == self.cost || Width::of(&part) == Width::Wide);
            if no_use {
                return splitting::prove(self, part);
            }
            narrowed_at = Some(self.cost);
            attempt = self.attempt(&part, true);
        }
        Ok(if let Attempt::Limited(bound) = attempt { (false, bound) } else { (true, self.cost) })
    }

    /// Runs the back end on a part whose solutions are the request's, or some of them.
    pub fn attempt(&mut self, part: &Part, tight: bool) -> Attempt {
        let credible = !tight || Width::of(part) != Width::Wide;
        let start = self.best.clone().filter(|best| part.check(best).is_ok());
        let cutoff = if start.is_some() { self.job.request.cutoff } else { self.cost };
        let job = Job {
            request: MipRequest { part, start: start.as_deref(), cutoff, ..self.job.request },
            tight,
            ..self.job
        };
        let (backend, earlier_nodes) = (self.backend, self.nodes);
        let answer = backend.run(&job, &mut |event| match event {
            Event::Solution(values) => _ = self.offer(values),
            Event::Progress { bound, nodes } => {
                let bound = if credible { bound.min(self.cost) } else { f64::NEG_INFINITY };
                (self.listener)(Event::Progress { bound, nodes: earlier_nodes + nodes });
            }
        });
        let Ok(answer) = answer else { return Attempt::Doubted };
        self.nodes += answer.nodes;
        if let Some(values) = answer.values.as_deref().filter(|values| !self.offer(values)) {
            self.repair(values);
        }
        match answer.status {
            Status::Optimal if credible && self.meets(answer.bound) => Attempt::Proved,
            Status::Infeasible if credible && start.is_none() => Attempt::Proved,
            Status::Feasible | Status::Unknown if credible => Attempt::Limited(answer.bound),
            Status::Feasible | Status::Unknown => Attempt::Limited(f64::NEG_INFINITY),
            _ => Attempt::Doubted,
        }
    }

    /// Whether the best cost is down to `bound`, but for the noise in a back end's figures.
    pub fn meets(&self, bound: f64) -> bool {
        let MipRequest { part, costs, .. } = self.job.request;
        let whole =
            part.variables.iter().zip(costs).all(|(it, cost)| *cost == 0.0 || it.integer && cost.fract() == 0.0);
        if whole {
            // A cutoff need not be whole.
            self.cost.ceil() - bound <= 0.5 || self.cost - bound <= FEASIBILITY
        } else {
            self.cost - bound <= 10.0 * FEASIBILITY + 100.0 * TIGHT * bound.abs()
        }
    }

    /// Keeps `values`, rounded, if they are the best solution yet. Returns whether they are a solution at all.
    pub fn offer(&mut self, values: &[f64]) -> bool {
        let part = self.job.request.part;
        let rounded = part.variables.iter().zip(values).map(|(variable, value)| match variable.integer {
            true => value.round() + 0.0,
            false => value.max(variable.lower).min(variable.upper) + 0.0,
        });
        let values: Vec<_> = rounded.collect();
        let valid = part.check(&values).is_ok();
        if valid && self.job.cost(&values) < self.cost {
            self.cost = self.job.cost(&values);
            (self.listener)(Event::Solution(&values));
            self.best = Some(values);
        }
        valid
    }

    /// Keeps the rounded values of the integer variables, or of the 0/1 variables if all are integers, and solves
    /// for the rest.
    fn repair(&mut self, values: &[f64]) {
        let request = self.job.request;
        let mixed = request.part.variables.iter().any(|variable| !variable.integer);
        let kept = request
            .part
            .variables
            .iter()
            .enumerate()
            .filter(|(_, it)| it.integer && (mixed || it.upper - it.lower <= 1.0));
        let fixed: Vec<_> = kept.map(|(index, _)| (index, values[index].round())).collect();
        let Some(part) = crate::presolve::simplify(request.part, &fixed) else { return };
        let request = MipRequest { part: &part, start: None, node_limit: Some(100), ..request };
        let job = Job { tight: true, ..Job::new(request, if mixed { Purpose::Relaxation } else { Purpose::Pricing }) };
        if let Ok(MipAnswer { values: Some(values), .. }) = self.backend.run(&job, &mut |_| {}) {
            self.offer(&values);
        }
    }
}
